noinst_LIBRARIES += libsearch.a
libsearch_a_SOURCES = \
	src/search/batch.h \
	src/search/indexed_tree.c src/search/indexed_tree.h \
	src/search/list_files.c src/search/list_files.h \
	src/search/range.h \
	src/search/read_ahead.c src/search/read_ahead.h \
	src/search/search.c src/search/search.h \
	src/search/search_batch.c src/search/search_batch.h \
	src/search/search_file.c src/search/search_file.h \
	src/search/search_indexed.c src/search/search_indexed.h \
	src/search/search_unindexed.c src/search/search_unindexed.h \
	src/search/sink.h \
	src/search/stats.h \
	src/search/list/search_names.c \
	src/search/list/sorted_items.c src/search/list/sorted_items.h \
	src/search/plan/plan_segments.c src/search/plan/plan_segments.h \
	src/search/plan/planner.c src/search/plan/planner.h \
	src/search/plan/query_segment.c src/search/plan/query_segment.h \
	src/search/scan/block.c src/search/scan/block.h \
	src/search/scan/context_lines.c src/search/scan/context_lines.h \
	src/search/scan/hidden_bytes.c src/search/scan/hidden_bytes.h \
	src/search/scan/matchers.c src/search/scan/matchers.h \
	src/search/scan/occurrences.c src/search/scan/occurrences.h \
	src/search/scan/report.c src/search/scan/report.h \
	src/search/scan/rg_binary.c src/search/scan/rg_binary.h \
	src/search/scan/rg_report.c src/search/scan/rg_report.h \
	src/search/scan/scan_options.h \
	src/search/scan/scanner.c src/search/scan/scanner.h \
	src/search/scan/stream.c src/search/scan/stream.h \
	src/search/scan/text.c src/search/scan/text.h
