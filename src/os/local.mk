noinst_LIBRARIES += libos.a
libos_a_SOURCES = \
	src/os/bracket.c src/os/bracket.h \
	src/os/cgroup.c src/os/cgroup.h \
	src/os/changes.c src/os/changes.h \
	src/os/cpu.c src/os/cpu.h \
	src/os/file.c src/os/file.h \
	src/os/filesystem.c src/os/filesystem.h \
	src/os/local_socket.c src/os/local_socket.h \
	src/os/memory.c src/os/memory.h \
	src/os/mounts.c src/os/mounts.h \
	src/os/scheduler.c src/os/scheduler.h \
	src/os/string.c src/os/string.h \
	src/os/writeback.c src/os/writeback.h
