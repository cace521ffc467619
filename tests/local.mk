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

TESTS = $(cli_tests) $(check_PROGRAMS)
TEST_EXTENSIONS = .bats
BATS_LOG_COMPILER = $(srcdir)/tests/run-bats
# Both kinds of test report in TAP, which tests/totals counts.
AM_TESTS_ENVIRONMENT = \
	export IDXGREP='$(abs_builddir)/idxgrep$(EXEEXT)' BATS='$(BATS)' CMOCKA_MESSAGE_OUTPUT=TAP;

EXTRA_DIST += bootstrap .clang-format .clang-tidy tests/lint tests/run-bats tests/totals

# By pattern, so that a new test or helper cannot be left out of a release.
dist-hook:
	target=`cd '$(distdir)' && pwd` && cd '$(srcdir)' && \
	find tests \( -name '*.h' -o -name '*.bats' -o -name '*.bash' \) \
		-exec cp -f --parents -t "$$target" {} +

.PHONY: lint test-programs
test-programs: $(check_PROGRAMS)

lint: config.h
	$(srcdir)/tests/lint $(DEFS) -I'$(abs_builddir)' -I'$(abs_srcdir)/src' \
		$(AM_CPPFLAGS) $(CPPFLAGS) -std=c11
