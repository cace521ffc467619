libindex_a_SOURCES += src/index/variants.c src/index/variants.h
