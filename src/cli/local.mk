bin_PROGRAMS = idxgrep
idxgrep_SOURCES = \
	src/main.c \
	src/cli/cli.c src/cli/cli.h \
	src/cli/libbsd.c src/cli/libbsd.h \
	src/cli/messages.c src/cli/messages.h \
	src/cli/name.c src/cli/name.h \
	src/cli/values.c src/cli/values.h \
	src/cli/commands/build.c src/cli/commands/build.h \
	src/cli/commands/content_notes.c src/cli/commands/content_notes.h \
	src/cli/commands/index_notes.c src/cli/commands/index_notes.h \
	src/cli/commands/inspect.c \
	src/cli/commands/print_text.c \
	src/cli/commands/progress.c src/cli/commands/progress.h \
	src/cli/commands/remove.c \
	src/cli/commands/search.c \
	src/cli/commands/stats.c src/cli/commands/stats.h \
	src/cli/commands/watch.c \
	src/cli/grep/colors.c src/cli/grep/colors.h \
	src/cli/grep/option_rules.c \
	src/cli/grep/option_table.c src/cli/grep/option_table.h \
	src/cli/grep/options.c src/cli/grep/options.h \
	src/cli/grep/parser.h \
	src/cli/grep/patterns.c src/cli/grep/patterns.h
idxgrep_LDADD = libwatch.a $(search_libs)

dist_man_MANS = man/idxgrep.1
