noinst_LIBRARIES += libsuccinct.a
libsuccinct_a_SOURCES = \
	src/succinct/bit_page.c src/succinct/bit_page.h \
	src/succinct/bit_vector.c src/succinct/bit_vector.h \
	src/succinct/bits.h \
	src/succinct/block_tree.c src/succinct/block_tree.h \
	src/succinct/block_tree_build.c \
	src/succinct/elias_fano.c src/succinct/elias_fano.h \
	src/succinct/folded_bits.c src/succinct/folded_bits.h \
	src/succinct/packed.c src/succinct/packed.h \
	src/succinct/parentheses.c src/succinct/parentheses.h \
	src/succinct/sparse_set.c src/succinct/sparse_set.h \
	src/succinct/wavelet_build.c \
	src/succinct/wavelet_matrix.c src/succinct/wavelet_matrix.h \
	src/succinct/wavelet_tree.c src/succinct/wavelet_tree.h
