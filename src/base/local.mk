noinst_LIBRARIES += libbase.a
libbase_a_SOURCES = \
	src/base/array.c src/base/array.h \
	src/base/bytes.h \
	src/base/clock.h \
	src/base/costs.h \
	src/base/file.c src/base/file.h \
	src/base/hash.c src/base/hash.h \
	src/base/library.c src/base/library.h \
	src/base/memory.c src/base/memory.h \
	src/base/neon.h \
	src/base/page_reader.c \
	src/base/page_writer.c \
	src/base/pages.h \
	src/base/status.h \
	src/base/threads.c src/base/threads.h \
	src/base/text/bytescan.c src/base/text/bytescan.h \
	src/base/text/kmp.c src/base/text/kmp.h \
	src/base/text/locale.c src/base/text/locale.h \
	src/base/text/utf8.c src/base/text/utf8.h
