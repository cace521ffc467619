noinst_LIBRARIES += libpattern.a
libpattern_a_SOURCES = \
	src/pattern/bracket.c \
	src/pattern/characters.c src/pattern/characters.h \
	src/pattern/charset.c src/pattern/charset.h \
	src/pattern/empty_word.c src/pattern/empty_word.h \
	src/pattern/engine.h \
	src/pattern/finder.c src/pattern/finder.h \
	src/pattern/fixed.c src/pattern/fixed.h \
	src/pattern/frequency.c src/pattern/frequency.h \
	src/pattern/keys.c src/pattern/keys.h \
	src/pattern/literals.c src/pattern/literals.h \
	src/pattern/occurrence.c src/pattern/occurrence.h \
	src/pattern/pattern.c src/pattern/pattern.h \
	src/pattern/posix_parser.c src/pattern/posix_parser.h \
	src/pattern/prefixes.c src/pattern/prefixes.h \
	src/pattern/probes.c src/pattern/probes.h \
	src/pattern/query.h \
	src/pattern/sieve.h \
	src/pattern/syntax.c src/pattern/syntax.h \
	src/pattern/table.c src/pattern/table.h \
	src/pattern/teddy.c src/pattern/teddy.h \
	src/pattern/trie.c src/pattern/trie.h \
	src/pattern/units.c src/pattern/units.h \
	src/pattern/windows.c src/pattern/windows.h

unit_tests += tests/unit/finder_test
tests_unit_finder_test_SOURCES = tests/unit/finder_test.c tests/unit/random.h tests/unit/unit.h
tests_unit_finder_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)

unit_tests += tests/unit/pattern_test
tests_unit_pattern_test_SOURCES = tests/unit/pattern_test.c tests/unit/unit.h
tests_unit_pattern_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)

include src/pattern/automaton.mk
include src/pattern/pcre.mk
