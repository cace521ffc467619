noinst_LIBRARIES += libindex.a
libindex_a_SOURCES = \
	src/index/backward_search.c src/index/backward_search.h \
	src/index/bwt.c src/index/bwt.h \
	src/index/bwt_column.c src/index/bwt_column.h \
	src/index/bwt_extract.c src/index/bwt_extract.h \
	src/index/bwt_locate.c src/index/bwt_locate.h \
	src/index/bwt_types.h \
	src/index/choice.c src/index/choice.h \
	src/index/chunk_marker.c src/index/chunk_marker.h \
	src/index/chunks.c src/index/chunks.h \
	src/index/fm.c src/index/fm.h \
	src/index/fm_block.c src/index/fm_block.h \
	src/index/fm_build.c \
	src/index/fm_extract.c \
	src/index/fm_flat.c \
	src/index/fm_mark.c \
	src/index/index.c src/index/index.h \
	src/index/lz77.c src/index/lz77.h \
	src/index/lz77_build.c \
	src/index/lz77_count.c \
	src/index/lz77_locate.c \
	src/index/lz77_parse.c \
	src/index/lz78.c src/index/lz78.h \
	src/index/lz78_build.c \
	src/index/lz78_count.c \
	src/index/lz78_edges.c src/index/lz78_edges.h \
	src/index/lz78_extract.c \
	src/index/lz78_locate.c \
	src/index/lz78_parse.c src/index/lz78_parse.h \
	src/index/lz78_search.c \
	src/index/meter.h \
	src/index/needle.h \
	src/index/phrases.h \
	src/index/r_index.c \
	src/index/rare_part.c src/index/rare_part.h \
	src/index/rlfm.c \
	src/index/run_length.c src/index/run_length.h \
	src/index/suffixes.c src/index/suffixes.h \
	src/index/variants.c src/index/variants.h
