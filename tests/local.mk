# `make check` runs the cmocka programs in $(unit_tests) and the bats files in $(cli_tests).
# For just one: make check TESTS=tests/unit/pages_test

cli_tests = \
	tests/cli/archives.bats \
	tests/cli/cliffs.bats \
	tests/cli/completions.bats \
	tests/cli/conditions.bats \
	tests/cli/decode.bats \
	tests/cli/faults.bats \
	tests/cli/fixed.bats \
	tests/cli/formats.bats \
	tests/cli/fuzzy.bats \
	tests/cli/index.bats \
	tests/cli/libraries.bats \
	tests/cli/locale.bats \
	tests/cli/names.bats \
	tests/cli/notes.bats \
	tests/cli/output.bats \
	tests/cli/perl.bats \
	tests/cli/privacy.bats \
	tests/cli/recursion.bats \
	tests/cli/regex.bats \
	tests/cli/rg.bats \
	tests/cli/rg_corners.bats \
	tests/cli/rg_files.bats \
	tests/cli/rg_output.bats \
	tests/cli/rg_patterns.bats \
	tests/cli/shapes.bats \
	tests/cli/shards.bats \
	tests/cli/suite.bats \
	tests/cli/systems.bats \
	tests/cli/threads.bats \
	tests/cli/tree.bats \
	tests/cli/types.bats \
	tests/cli/update.bats \
	tests/cli/usage.bats \
	tests/cli/watch.bats \
	tests/cli/watch_race.bats \
	tests/cli/words.bats

unit_tests = \
	tests/unit/base_test \
	tests/unit/kernels_test \
	tests/unit/pages_test \
	tests/unit/succinct_test \
	tests/unit/paged_test \
	tests/unit/index_test \
	tests/unit/bwt_test \
	tests/unit/lz77_test \
	tests/unit/lz78_test \
	tests/unit/words_test \
	tests/unit/finder_test \
	tests/unit/pattern_test \
	tests/unit/fuzzy_test \
	tests/unit/automaton_test \
	tests/unit/perl_test

index_fixture = tests/unit/index_fixture.c
tests_unit_base_test_LDADD = libwalk.a $(base_libs) $(CMOCKA_LIBS)
tests_unit_kernels_test_LDADD = libpattern.a $(index_libs) $(CMOCKA_LIBS)
tests_unit_pages_test_LDADD = $(base_libs) $(CMOCKA_LIBS)
tests_unit_succinct_test_LDADD = $(succinct_libs) $(CMOCKA_LIBS)
tests_unit_paged_test_LDADD = $(succinct_libs) $(CMOCKA_LIBS)
tests_unit_index_test_SOURCES = tests/unit/index_test.c $(index_fixture)
tests_unit_index_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
tests_unit_bwt_test_SOURCES = tests/unit/bwt_test.c $(index_fixture)
tests_unit_bwt_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
tests_unit_lz77_test_SOURCES = tests/unit/lz77_test.c $(index_fixture)
tests_unit_lz77_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
tests_unit_lz78_test_SOURCES = tests/unit/lz78_test.c $(index_fixture)
tests_unit_lz78_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
tests_unit_words_test_SOURCES = tests/unit/words_test.c $(index_fixture)
tests_unit_words_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
tests_unit_finder_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)
tests_unit_pattern_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)
tests_unit_fuzzy_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)
tests_unit_automaton_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)
tests_unit_perl_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)

if HAVE_CMOCKA
check_PROGRAMS += $(unit_tests)
endif

# Not programs but libraries to preload, which spares the build a dependency on libtool.
check_PROGRAMS += tests/inject.so tests/interrupt.so
tests_inject_so_SOURCES = tests/inject.c
tests_inject_so_CFLAGS = $(AM_CFLAGS) -fPIC -fno-builtin
tests_inject_so_LDFLAGS = -shared
tests_interrupt_so_SOURCES = tests/interrupt.c
tests_interrupt_so_CFLAGS = $(AM_CFLAGS) -fPIC
tests_interrupt_so_LDFLAGS = -shared

check_PROGRAMS += tests/restamp
tests_restamp_LDADD = $(sidecar_libs)

# These need clang: see docs/testing.md.
fuzzers = tests/fuzz/pattern tests/fuzz/sidecar
EXTRA_PROGRAMS += $(fuzzers)
tests_fuzz_pattern_LDADD = $(pattern_libs)
tests_fuzz_pattern_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_sidecar_LDADD = $(search_libs)
tests_fuzz_sidecar_LDFLAGS = -fsanitize=fuzzer
fuzzers: $(fuzzers)

TESTS = $(cli_tests)
if HAVE_CMOCKA
TESTS += $(unit_tests)
else
TESTS += tests/unit/without-cmocka
endif
TEST_EXTENSIONS = .bats
BATS_LOG_COMPILER = $(srcdir)/tests/run-bats
# Both kinds of test report in TAP, which tests/totals counts.
AM_TESTS_ENVIRONMENT = \
	export IDXGREP='$(abs_builddir)/idxgrep$(EXEEXT)' BATS='$(BATS)' CMOCKA_MESSAGE_OUTPUT=TAP \
		INJECT='$(abs_builddir)/tests/inject.so' INTERRUPT='$(abs_builddir)/tests/interrupt.so' \
		EXTENSIONS='$(enable_extensions)' RESTAMP='$(abs_builddir)/tests/restamp$(EXEEXT)' \
		IDXRG='$(abs_builddir)/idxrg$(EXEEXT)';

# Automake's summary knows only whole files, and no reasons.
check-local: check-TESTS
if HAVE_CMOCKA
	@rm -f tests/unit/without-cmocka.log tests/unit/without-cmocka.trs
endif
	@$(srcdir)/tests/totals --list-skips $(TEST_LOGS:.log=.trs)

EXTRA_DIST += bootstrap .clang-format .clang-tidy tests/lint tests/run-bats tests/totals \
	tests/check-arm64 tests/check-release tests/find-ripgrep tests/format-1 tests/format-1-words \
	tests/format-1-gitignore tests/format-1-notable tests/fuzz/run \
	tests/check-neon tests/emulate.c tests/compare_files.py tests/compare_rg.py \
	tests/compare_rg_output.py tests/unit/without-cmocka

# By pattern, so that a new test or helper cannot be left out of a release.
dist-hook:
	target=`cd '$(distdir)' && pwd` && cd '$(srcdir)' && \
	find tests \( -name '*.h' -o -name '*.bats' -o -name '*.bash' -o -name '*.py' \) \
		-exec cp -f --parents -t "$$target" {} +

.PHONY: fuzzers lint test-programs
test-programs: $(check_PROGRAMS)

lint: config.h
	$(srcdir)/tests/lint $(DEFS) -I'$(abs_builddir)' -I'$(abs_srcdir)/src' \
		$(AM_CPPFLAGS) $(CPPFLAGS) -std=c11
