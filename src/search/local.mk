noinst_LIBRARIES += libsearch.a
libsearch_a_SOURCES = \
	src/search/block.c src/search/block.h \
	src/search/children.c src/search/children.h \
	src/search/consult.c src/search/consult.h \
	src/search/costs.h \
	src/search/hidden.c src/search/hidden.h \
	src/search/indexed.c src/search/indexed.h \
	src/search/input.c src/search/input.h \
	src/search/item.h \
	src/search/matchers.c src/search/matchers.h \
	src/search/neighbours.c src/search/neighbours.h \
	src/search/occurrences.c src/search/occurrences.h \
	src/search/output.c src/search/output.h \
	src/search/planner.c src/search/planner.h \
	src/search/prepare.c src/search/prepare.h \
	src/search/printer.c src/search/printer.h \
	src/search/range.h \
	src/search/read_ahead.c src/search/read_ahead.h \
	src/search/report.c src/search/report.h \
	src/search/round.c src/search/round.h \
	src/search/scanner.c src/search/scanner.h \
	src/search/search.c src/search/search.h \
	src/search/searcher.c src/search/searcher.h \
	src/search/stream.c src/search/stream.h \
	src/search/text.c src/search/text.h \
	src/search/trail.c src/search/trail.h \
	src/search/walker.c src/search/walker.h
