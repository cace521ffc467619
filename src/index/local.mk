noinst_LIBRARIES += libindex.a
libindex_a_SOURCES = \
	src/index/auto_type.c src/index/auto_type.h \
	src/index/byte_set.h \
	src/index/chunk_marker.c src/index/chunk_marker.h \
	src/index/chunks.c src/index/chunks.h \
	src/index/cost_meter.h \
	src/index/index.c src/index/index.h \
	src/index/needle.h \
	src/index/needle_spellings.c src/index/needle_spellings.h \
	src/index/phrases.h \
	src/index/rare_part.c src/index/rare_part.h \
	src/index/repetition.c src/index/repetition.h \
	src/index/shape.h \
	src/index/suffix_array.c src/index/suffix_array.h \
	src/index/bwt/backward_search.c src/index/bwt/backward_search.h \
	src/index/bwt/bwt.c src/index/bwt/bwt.h \
	src/index/bwt/column.c src/index/bwt/column.h \
	src/index/bwt/extract.c \
	src/index/bwt/locate.c \
	src/index/bwt/run_length.c src/index/bwt/run_length.h \
	src/index/bwt/samples.c src/index/bwt/samples.h \
	src/index/fm/block.c src/index/fm/block.h \
	src/index/fm/build.c \
	src/index/fm/descent.c src/index/fm/descent.h \
	src/index/fm/fm.c src/index/fm/fm.h \
	src/index/fm/mark.c \
	src/index/fm/row_sets.c src/index/fm/row_sets.h \
	src/index/fm_flat/fm_flat.c \
	src/index/lz77/build.c \
	src/index/lz77/count.c \
	src/index/lz77/locate.c \
	src/index/lz77/lz77.c src/index/lz77/lz77.h \
	src/index/lz77/parse.c \
	src/index/lz78/build.c \
	src/index/lz78/count.c \
	src/index/lz78/edges.c src/index/lz78/edges.h \
	src/index/lz78/extract.c \
	src/index/lz78/locate.c \
	src/index/lz78/lz78.c src/index/lz78/lz78.h \
	src/index/lz78/parse.c src/index/lz78/parse.h \
	src/index/lz78/search.c \
	src/index/r/r_index.c \
	src/index/rlfm/rlfm.c \
	src/index/words/build.c \
	src/index/words/chunk_list.c src/index/words/chunk_list.h \
	src/index/words/collection.c src/index/words/collection.h \
	src/index/words/dictionary.c src/index/words/dictionary.h \
	src/index/words/dictionary_writer.c src/index/words/dictionary_writer.h \
	src/index/words/inversion.c src/index/words/inversion.h \
	src/index/words/postings.c src/index/words/postings.h \
	src/index/words/shape_search.c src/index/words/shape_search.h \
	src/index/words/split.c src/index/words/split.h \
	src/index/words/terms.c src/index/words/terms.h \
	src/index/words/vocabulary.c src/index/words/vocabulary.h \
	src/index/words/word_set.c src/index/words/word_set.h \
	src/index/words/words.c src/index/words/words.h
