libsuccinct_a_SOURCES += \
	src/succinct/block_tree.c src/succinct/block_tree.h \
	src/succinct/block_tree_build.c

libindex_a_SOURCES += \
	src/index/lz77.c src/index/lz77.h \
	src/index/lz77_build.c \
	src/index/lz77_count.c \
	src/index/lz77_locate.c \
	src/index/lz77_parse.c

unit_tests += tests/unit/lz77_test
tests_unit_lz77_test_SOURCES = tests/unit/lz77_test.c $(index_fixture)
tests_unit_lz77_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
