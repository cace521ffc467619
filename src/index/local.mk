noinst_LIBRARIES += libindex.a
libindex_a_SOURCES = \
	src/index/backward_search.c src/index/backward_search.h \
	src/index/choice.c src/index/choice.h \
	src/index/chunks.h \
	src/index/fm.c src/index/fm.h \
	src/index/fm_block.c src/index/fm_block.h \
	src/index/fm_build.c \
	src/index/fm_extract.c \
	src/index/fm_mark.c \
	src/index/index.c src/index/index.h \
	src/index/needle.h \
	src/index/rare_part.c src/index/rare_part.h \
	src/index/suffixes.c src/index/suffixes.h

index_fixture = tests/unit/index_fixture.c tests/unit/index_fixture.h
unit_tests += tests/unit/index_test
tests_unit_index_test_SOURCES = tests/unit/index_test.c $(index_fixture)
tests_unit_index_test_LDADD = $(index_libs) $(CMOCKA_LIBS)

include src/index/bwt.mk
include src/index/lz77.mk
include src/index/lz78.mk
