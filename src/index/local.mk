noinst_LIBRARIES += libindex.a
libindex_a_SOURCES = \
	src/index/backward_search.c src/index/backward_search.h \
	src/index/chunks.h \
	src/index/fm.c src/index/fm.h \
	src/index/fm_block.c src/index/fm_block.h \
	src/index/fm_build.c \
	src/index/fm_extract.c \
	src/index/fm_mark.c \
	src/index/index.c src/index/index.h \
	src/index/needle.h \
	src/index/suffixes.c src/index/suffixes.h
