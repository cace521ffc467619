noinst_LIBRARIES += libdecode.a
libdecode_a_SOURCES = \
	src/decode/codec.c src/decode/codec.h \
	src/decode/content.c src/decode/content.h \
	src/decode/members.c \
	src/decode/source.c src/decode/source.h \
	src/decode/stage.c src/decode/stage.h \
	src/decode/text_flags.c src/decode/text_flags.h \
	src/decode/charset/character_length.c src/decode/charset/character_length.h \
	src/decode/charset/transcode.c \
	src/decode/charset/web_encodings.c \
	src/decode/charset/utf7.c \
	src/decode/codecs/brotli.c \
	src/decode/codecs/bzip2.c \
	src/decode/codecs/compress.c \
	src/decode/codecs/deflate.c \
	src/decode/codecs/libzstd.h \
	src/decode/codecs/lz4.c \
	src/decode/codecs/lz4_legacy.c \
	src/decode/codecs/skippable.c \
	src/decode/codecs/xz.c \
	src/decode/codecs/zip.c \
	src/decode/codecs/zip_records.c src/decode/codecs/zip_records.h \
	src/decode/codecs/zstd.c
