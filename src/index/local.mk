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
	src/index/repetition.c src/index/repetition.h \
	src/index/rlfm.c \
	src/index/run_length.c src/index/run_length.h \
	src/index/suffixes.c src/index/suffixes.h \
	src/index/variants.c src/index/variants.h \
	src/index/words/build.c \
	src/index/words/chunk_list.c src/index/words/chunk_list.h \
	src/index/words/collection.c src/index/words/collection.h \
	src/index/words/dictionary.c src/index/words/dictionary.h \
	src/index/words/dictionary_writer.c src/index/words/dictionary_writer.h \
	src/index/words/inversion.c src/index/words/inversion.h \
	src/index/words/postings.c src/index/words/postings.h \
	src/index/words/split.c src/index/words/split.h \
	src/index/words/terms.c src/index/words/terms.h \
	src/index/words/vocabulary.c src/index/words/vocabulary.h \
	src/index/words/word_set.c src/index/words/word_set.h \
	src/index/words/words.c src/index/words/words.h
