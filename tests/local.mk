# `make check` runs the cmocka programs in $(unit_tests) and the bats files in $(cli_tests).
# Each layer lists its own in its local.mk. For just one: make check TESTS=tests/unit/pages_test

unit_tests += tests/unit/base_test tests/unit/pages_test
tests_unit_base_test_LDADD = $(base_libs) $(CMOCKA_LIBS)
tests_unit_pages_test_LDADD = $(base_libs) $(CMOCKA_LIBS)

if HAVE_CMOCKA
check_PROGRAMS += $(unit_tests)
else
check-local:
	@echo "cmocka is missing: install it (Debian: libcmocka-dev) and run configure again" >&2
	@exit 1
endif

# Not a program but a library to preload, which spares the build a dependency on libtool.
check_PROGRAMS += tests/inject.so
tests_inject_so_SOURCES = tests/inject.c
tests_inject_so_CFLAGS = $(AM_CFLAGS) -fPIC -fno-builtin
tests_inject_so_LDFLAGS = -shared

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
endif
TEST_EXTENSIONS = .bats
BATS_LOG_COMPILER = $(srcdir)/tests/run-bats
# Both kinds of test report in TAP, which tests/totals counts.
AM_TESTS_ENVIRONMENT = \
	export IDXGREP='$(abs_builddir)/idxgrep$(EXEEXT)' BATS='$(BATS)' CMOCKA_MESSAGE_OUTPUT=TAP \
		INJECT='$(abs_builddir)/tests/inject.so';

EXTRA_DIST += bootstrap .clang-format .clang-tidy tests/lint tests/run-bats tests/totals \
	tests/check-arm64 tests/check-release tests/format-1 tests/fuzz/run

# By pattern, so that a new test or helper cannot be left out of a release.
dist-hook:
	target=`cd '$(distdir)' && pwd` && cd '$(srcdir)' && \
	find tests \( -name '*.h' -o -name '*.bats' -o -name '*.bash' \) \
		-exec cp -f --parents -t "$$target" {} +

.PHONY: fuzzers lint test-programs
test-programs: $(check_PROGRAMS)

lint: config.h
	$(srcdir)/tests/lint $(DEFS) -I'$(abs_builddir)' -I'$(abs_srcdir)/src' \
		$(AM_CPPFLAGS) $(CPPFLAGS) -std=c11
