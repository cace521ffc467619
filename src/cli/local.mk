bin_PROGRAMS = idxgrep
idxgrep_SOURCES = \
	src/main.c \
	src/cli/cli.c src/cli/cli.h \
	src/cli/messages.c src/cli/messages.h \
	src/cli/name.c src/cli/name.h \
	src/cli/values.c src/cli/values.h \
	src/cli/commands/build.c src/cli/commands/build.h \
	src/cli/commands/content_notes.c src/cli/commands/content_notes.h \
	src/cli/commands/filter_faults.c src/cli/commands/filter_faults.h \
	src/cli/commands/index_notes.c src/cli/commands/index_notes.h \
	src/cli/commands/inspect.c \
	src/cli/commands/print_text.c \
	src/cli/commands/progress.c src/cli/commands/progress.h \
	src/cli/commands/remove.c \
	src/cli/commands/run_search.c src/cli/commands/run_search.h \
	src/cli/commands/search.c \
	src/cli/commands/stats.c src/cli/commands/stats.h \
	src/cli/commands/watch.c \
	src/cli/grep/colors.c src/cli/grep/colors.h \
	src/cli/grep/option_rules.c \
	src/cli/grep/option_table.c src/cli/grep/option_table.h \
	src/cli/grep/options.c src/cli/grep/options.h \
	src/cli/grep/parser.h \
	src/cli/grep/patterns.c src/cli/grep/patterns.h \
	src/cli/rg/about.c src/cli/rg/about.h \
	src/cli/rg/defaults.c src/cli/rg/defaults.h \
	src/cli/rg/file_flags.c \
	src/cli/rg/flag.h \
	src/cli/rg/flag_values.c src/cli/rg/flag_values.h \
	src/cli/rg/general_flags.c \
	src/cli/rg/hand_over.c src/cli/rg/hand_over.h \
	src/cli/rg/hyperlinks.c src/cli/rg/hyperlinks.h \
	src/cli/rg/input_flags.c \
	src/cli/rg/output_flags.c \
	src/cli/rg/parse.c src/cli/rg/parse.h \
	src/cli/rg/pattern_flags.c \
	src/cli/rg/patterns.c src/cli/rg/patterns.h \
	src/cli/rg/rg.c src/cli/rg/rg.h \
	src/cli/rg/settings.h \
	src/cli/rg/words.c src/cli/rg/words.h
idxgrep_LDADD = libwatch.a $(search_libs)

# idxrg is the same program under another name.
all-local: idxrg$(EXEEXT)
idxrg$(EXEEXT): idxgrep$(EXEEXT)
	$(AM_V_GEN)rm -f $@ && $(LN_S) idxgrep$(EXEEXT) $@
CLEANFILES += idxrg$(EXEEXT)

# A user who puts this folder first on the PATH gets the program under each of these names.
linksdir = $(pkglibexecdir)
link_names = grep egrep fgrep zgrep rg
installed_name = `echo idxgrep | sed '$(transform)'`$(EXEEXT)

install-exec-hook:
	cd '$(DESTDIR)$(bindir)' && rm -f idxrg$(EXEEXT) && $(LN_S) "$(installed_name)" idxrg$(EXEEXT)
	$(MKDIR_P) '$(DESTDIR)$(linksdir)'
	cd '$(DESTDIR)$(linksdir)' && for name in $(link_names); do \
		rm -f $$name && $(LN_S) "$(bindir)/$(installed_name)" $$name || exit; \
	done

uninstall-hook:
	rm -f '$(DESTDIR)$(bindir)/idxrg$(EXEEXT)'
	for name in $(link_names); do rm -f '$(DESTDIR)$(linksdir)'/$$name || exit; done
	-rmdir '$(DESTDIR)$(linksdir)'

dist_man_MANS = man/idxgrep.1 man/idxrg.1
