noinst_LIBRARIES += libbase.a
libbase_a_SOURCES = \
	src/base/array.c src/base/array.h \
	src/base/bytes.h \
	src/base/bytescan.c src/base/bytescan.h \
	src/base/cgroup.c src/base/cgroup.h \
	src/base/clock.h \
	src/base/cpu.c src/base/cpu.h \
	src/base/file.c src/base/file.h \
	src/base/filesystem.c src/base/filesystem.h \
	src/base/folder.c src/base/folder.h \
	src/base/globs.c src/base/globs.h \
	src/base/hash.c src/base/hash.h \
	src/base/kmp.c src/base/kmp.h \
	src/base/library.c src/base/library.h \
	src/base/locale.c src/base/locale.h \
	src/base/memory.c src/base/memory.h \
	src/base/page_reader.c \
	src/base/page_writer.c \
	src/base/pages.h \
	src/base/status.h \
	src/base/threads.c src/base/threads.h \
	src/base/utf8.c src/base/utf8.h
