libindex_a_SOURCES += \
	src/index/bwt.c src/index/bwt.h \
	src/index/bwt_column.c src/index/bwt_column.h \
	src/index/bwt_extract.c src/index/bwt_extract.h \
	src/index/bwt_locate.c src/index/bwt_locate.h \
	src/index/bwt_types.h \
	src/index/chunk_marker.c src/index/chunk_marker.h \
	src/index/fm_flat.c \
	src/index/r_index.c \
	src/index/rlfm.c \
	src/index/run_length.c src/index/run_length.h

unit_tests += tests/unit/bwt_test
tests_unit_bwt_test_SOURCES = tests/unit/bwt_test.c $(index_fixture)
tests_unit_bwt_test_LDADD = $(index_libs) $(CMOCKA_LIBS)
