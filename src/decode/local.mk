noinst_LIBRARIES += libdecode.a
libdecode_a_SOURCES = \
	src/decode/codec.h \
	src/decode/decompress.c \
	src/decode/form.c src/decode/form.h \
	src/decode/libzstd.c src/decode/libzstd.h \
	src/decode/source.c src/decode/source.h \
	src/decode/text_facts.c src/decode/text_facts.h \
	src/decode/transcode.c
