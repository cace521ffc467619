noinst_LIBRARIES += libpattern.a
libpattern_a_SOURCES = \
	src/pattern/alphabet.c src/pattern/alphabet.h \
	src/pattern/automaton.c src/pattern/automaton.h \
	src/pattern/backref.c \
	src/pattern/bracket.c src/pattern/bracket.h \
	src/pattern/characters.c src/pattern/characters.h \
	src/pattern/charset.c src/pattern/charset.h \
	src/pattern/collation.c src/pattern/collation.h \
	src/pattern/compiled.h \
	src/pattern/dfa.c src/pattern/dfa.h \
	src/pattern/dfa_lines.c src/pattern/dfa_lines.h \
	src/pattern/dfa_spans.c src/pattern/dfa_spans.h \
	src/pattern/digit_ranges.c src/pattern/digit_ranges.h \
	src/pattern/empty_word.c src/pattern/empty_word.h \
	src/pattern/engine.h \
	src/pattern/finder.c src/pattern/finder.h \
	src/pattern/fixed.c src/pattern/fixed.h \
	src/pattern/fragments.c src/pattern/fragments.h \
	src/pattern/frequency.c src/pattern/frequency.h \
	src/pattern/interner.c src/pattern/interner.h \
	src/pattern/keys.c src/pattern/keys.h \
	src/pattern/literals.c src/pattern/literals.h \
	src/pattern/matcher.c \
	src/pattern/multibyte.c src/pattern/multibyte.h \
	src/pattern/nfa.c src/pattern/nfa.h \
	src/pattern/occurrence.c src/pattern/occurrence.h \
	src/pattern/pattern.c src/pattern/pattern.h \
	src/pattern/pcre.h \
	src/pattern/pcre_library.c src/pattern/pcre_library.h \
	src/pattern/perl.c \
	src/pattern/perl_atoms.c \
	src/pattern/perl_parser.c src/pattern/perl_parser.h \
	src/pattern/posix_parser.c \
	src/pattern/prefixes.c src/pattern/prefixes.h \
	src/pattern/probes.c src/pattern/probes.h \
	src/pattern/query.h \
	src/pattern/reader.h \
	src/pattern/recoding.c src/pattern/recoding.h \
	src/pattern/respelling.c src/pattern/respelling.h \
	src/pattern/sieve.h \
	src/pattern/subset.c src/pattern/subset.h \
	src/pattern/syntax.c src/pattern/syntax.h \
	src/pattern/table.c src/pattern/table.h \
	src/pattern/teddy.c src/pattern/teddy.h \
	src/pattern/translation.c src/pattern/translation.h \
	src/pattern/trie.c src/pattern/trie.h \
	src/pattern/units.c src/pattern/units.h \
	src/pattern/windows.c src/pattern/windows.h
