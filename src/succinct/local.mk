noinst_LIBRARIES += libsuccinct.a
libsuccinct_a_SOURCES = \
	src/succinct/bit_page.c src/succinct/bit_page.h \
	src/succinct/folded_bits.c src/succinct/folded_bits.h \
	src/succinct/sparse_set.c src/succinct/sparse_set.h \
	src/succinct/wavelet_build.c src/succinct/wavelet_tree.c src/succinct/wavelet_tree.h

unit_tests += tests/unit/succinct_test
tests_unit_succinct_test_LDADD = $(succinct_libs) $(CMOCKA_LIBS)
