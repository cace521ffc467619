noinst_LIBRARIES += libpattern.a
libpattern_a_SOURCES = \
	src/pattern/combination_engine.c \
	src/pattern/compiled.h \
	src/pattern/engine.c src/pattern/engine.h \
	src/pattern/interner.c src/pattern/interner.h \
	src/pattern/matcher.c \
	src/pattern/pattern.c src/pattern/pattern.h \
	src/pattern/query.h \
	src/pattern/table_memory.c src/pattern/table_memory.h \
	src/pattern/dfa/alphabet.c src/pattern/dfa/alphabet.h \
	src/pattern/dfa/bit_nfa.c src/pattern/dfa/bit_nfa.h \
	src/pattern/dfa/bit_rules.c src/pattern/dfa/bit_rules.h \
	src/pattern/dfa/dfa.c src/pattern/dfa/dfa.h \
	src/pattern/dfa/dfa_engine.c \
	src/pattern/dfa/empty_word.c \
	src/pattern/dfa/find_lines.c \
	src/pattern/dfa/find_spans.c src/pattern/dfa/find_spans.h \
	src/pattern/dfa/find_stretch.c \
	src/pattern/dfa/nfa.c src/pattern/dfa/nfa.h \
	src/pattern/dfa/subset.c src/pattern/dfa/subset.h \
	src/pattern/fuzzy/cuts.c src/pattern/fuzzy/cuts.h \
	src/pattern/fuzzy/distance.c src/pattern/fuzzy/distance.h \
	src/pattern/fuzzy/fuzzy_engine.c \
	src/pattern/literals/literals.c src/pattern/literals/literals.h \
	src/pattern/literals/needle_units.c src/pattern/literals/needle_units.h \
	src/pattern/multibyte/multibyte_engine.c \
	src/pattern/multibyte/needles_from_utf8.c \
	src/pattern/multibyte/to_utf8.c src/pattern/multibyte/to_utf8.h \
	src/pattern/parse/bracket.c \
	src/pattern/parse/characters.c src/pattern/parse/characters.h \
	src/pattern/parse/charset.c src/pattern/parse/charset.h \
	src/pattern/parse/collation.c src/pattern/parse/collation.h \
	src/pattern/parse/cursor.h \
	src/pattern/parse/digit_ranges.c src/pattern/parse/digit_ranges.h \
	src/pattern/parse/perl_atoms.c \
	src/pattern/parse/perl_parser.c src/pattern/parse/perl_parser.h \
	src/pattern/parse/posix_parser.c \
	src/pattern/parse/syntax.c src/pattern/parse/syntax.h \
	src/pattern/pcre/backref_engine.c \
	src/pattern/pcre/fragments.c src/pattern/pcre/fragments.h \
	src/pattern/pcre/library.c src/pattern/pcre/library.h \
	src/pattern/pcre/perl_engine.c \
	src/pattern/pcre/translation.c src/pattern/pcre/translation.h \
	src/pattern/rg/assertions.c src/pattern/rg/assertions.h \
	src/pattern/rg/byte_tree.c src/pattern/rg/byte_tree.h \
	src/pattern/rg/compile.c \
	src/pattern/rg/engines.h \
	src/pattern/rg/pcre_engine.c \
	src/pattern/rg/pike_engine.c \
	src/pattern/rg/steps.c src/pattern/rg/steps.h \
	src/pattern/rg/strings_engine.c \
	src/pattern/rg/survey.c src/pattern/rg/survey.h \
	src/pattern/rg/parse/brackets.c \
	src/pattern/rg/parse/class.c src/pattern/rg/parse/class.h \
	src/pattern/rg/parse/common_start.c src/pattern/rg/parse/common_start.h \
	src/pattern/rg/parse/escapes.c \
	src/pattern/rg/parse/joined_text.c src/pattern/rg/parse/joined_text.h \
	src/pattern/rg/parse/parser.c src/pattern/rg/parse/parser.h \
	src/pattern/rg/parse/property_names.c src/pattern/rg/parse/property_names.h \
	src/pattern/rg/parse/unicode.c src/pattern/rg/parse/unicode.h \
	src/pattern/shapes/outline.c src/pattern/shapes/outline.h \
	src/pattern/shapes/shapes.c src/pattern/shapes/shapes.h \
	src/pattern/strings/fallback/aho_corasick.c src/pattern/strings/fallback/aho_corasick.h \
	src/pattern/strings/byte_frequency.c src/pattern/strings/byte_frequency.h \
	src/pattern/strings/fallback/byte_groups.c src/pattern/strings/fallback/byte_groups.h \
	src/pattern/strings/fallback/fallback.c src/pattern/strings/fallback/fallback.h \
	src/pattern/strings/finder.c src/pattern/strings/finder.h \
	src/pattern/strings/fixed_engine.c \
	src/pattern/strings/keys.c src/pattern/strings/keys.h \
	src/pattern/strings/needle_at.c src/pattern/strings/needle_at.h \
	src/pattern/strings/prefix_filter.c src/pattern/strings/prefix_filter.h \
	src/pattern/strings/sieve.h \
	src/pattern/strings/sieve_hashed.c src/pattern/strings/sieve_hashed.h \
	src/pattern/strings/sieve_rare_bytes.c src/pattern/strings/sieve_rare_bytes.h \
	src/pattern/strings/sieve_teddy.c src/pattern/strings/sieve_teddy.h \
	src/pattern/strings/trie.c src/pattern/strings/trie.h
