libindex_a_SOURCES += src/index/variants.c src/index/variants.h
libindex_a_SOURCES += \
	src/index/lz78.c src/index/lz78.h \
	src/index/lz78_build.c \
	src/index/lz78_count.c \
	src/index/lz78_edges.c src/index/lz78_edges.h \
	src/index/lz78_extract.c \
	src/index/lz78_locate.c \
	src/index/lz78_parse.c src/index/lz78_parse.h \
	src/index/lz78_search.c
libsuccinct_a_SOURCES += src/succinct/parentheses.c src/succinct/parentheses.h

unit_tests += tests/unit/lz78_test
tests_unit_lz78_test_SOURCES = tests/unit/lz78_test.c $(index_fixture)
tests_unit_lz78_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
