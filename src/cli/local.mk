bin_PROGRAMS = idxgrep
idxgrep_SOURCES = \
	src/main.c \
	src/cli/advice.c src/cli/advice.h \
	src/cli/cli.c src/cli/cli.h \
	src/cli/colors.c src/cli/colors.h \
	src/cli/command_build.c \
	src/cli/command_inspect.c \
	src/cli/command_print.c \
	src/cli/command_remove.c \
	src/cli/command_search.c \
	src/cli/hints.c src/cli/hints.h \
	src/cli/libbsd.c src/cli/libbsd.h \
	src/cli/messages.c src/cli/messages.h \
	src/cli/name.c src/cli/name.h \
	src/cli/option_table.c src/cli/option_table.h \
	src/cli/options.c src/cli/options.h \
	src/cli/parser.h \
	src/cli/patterns.c src/cli/patterns.h \
	src/cli/progress.c src/cli/progress.h \
	src/cli/settle.c \
	src/cli/stats.c src/cli/stats.h \
	src/cli/values.c src/cli/values.h
idxgrep_LDADD = $(search_libs)

dist_man_MANS = man/idxgrep.1
