noinst_LIBRARIES += libdecode.a
libdecode_a_SOURCES = \
	src/decode/brotli.c \
	src/decode/bzip2.c \
	src/decode/codec.h \
	src/decode/compress.c src/decode/compress.h \
	src/decode/deflate.c \
	src/decode/form.c src/decode/form.h \
	src/decode/libz.c src/decode/libz.h \
	src/decode/libzstd.c src/decode/libzstd.h \
	src/decode/lz4.c \
	src/decode/lz4_legacy.c \
	src/decode/members.c src/decode/members.h \
	src/decode/reader.c src/decode/reader.h \
	src/decode/scheme.c src/decode/scheme.h \
	src/decode/skippable.c \
	src/decode/source.c src/decode/source.h \
	src/decode/text_facts.c src/decode/text_facts.h \
	src/decode/transcode.c \
	src/decode/utf7.c \
	src/decode/xz.c \
	src/decode/zip.c src/decode/zip.h \
	src/decode/zip_records.c src/decode/zip_records.h \
	src/decode/zstd.c
