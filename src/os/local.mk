noinst_LIBRARIES += libos.a
libos_a_SOURCES = \
	src/os/cgroup.c src/os/cgroup.h \
	src/os/cpu.c src/os/cpu.h \
	src/os/filesystem.c src/os/filesystem.h
