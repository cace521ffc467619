libpattern_a_SOURCES += \
	src/pattern/alphabet.c src/pattern/alphabet.h \
	src/pattern/automaton.c src/pattern/automaton.h \
	src/pattern/dfa.c src/pattern/dfa.h \
	src/pattern/dfa_lines.c src/pattern/dfa_lines.h \
	src/pattern/dfa_spans.c src/pattern/dfa_spans.h \
	src/pattern/interner.c src/pattern/interner.h \
	src/pattern/nfa.c src/pattern/nfa.h \
	src/pattern/subset.c src/pattern/subset.h

unit_tests += tests/unit/automaton_test
tests_unit_automaton_test_SOURCES = tests/unit/automaton_test.c tests/unit/random.h tests/unit/unit.h
tests_unit_automaton_test_LDADD = $(pattern_libs) $(CMOCKA_LIBS)
