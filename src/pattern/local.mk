noinst_LIBRARIES += libpattern.a
libpattern_a_SOURCES = \
	src/pattern/finder.c src/pattern/finder.h \
	src/pattern/frequency.c src/pattern/frequency.h \
	src/pattern/keys.c src/pattern/keys.h \
	src/pattern/occurrence.c src/pattern/occurrence.h \
	src/pattern/pattern.c src/pattern/pattern.h \
	src/pattern/prefixes.c src/pattern/prefixes.h \
	src/pattern/probes.c src/pattern/probes.h \
	src/pattern/query.h \
	src/pattern/sieve.h \
	src/pattern/teddy.c src/pattern/teddy.h \
	src/pattern/trie.c src/pattern/trie.h \
	src/pattern/windows.c src/pattern/windows.h
