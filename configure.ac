AC_PREREQ([2.69])
AC_INIT([idxgrep], [0.2.0])
AC_CONFIG_SRCDIR([src/base/status.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
AC_CHECK_TOOL([OBJDUMP], [objdump], [false])
PKG_PROG_PKG_CONFIG
AC_SEARCH_LIBS([dlopen], [dl])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [AC_SUBST([WERROR_CFLAGS], [-Werror])])
AC_ARG_ENABLE([assertions],
  [AS_HELP_STRING([--enable-assertions], [check invariants as the program runs, for tests])])
AS_IF([test "x$enable_assertions" != xyes], [AC_SUBST([ASSERT_CPPFLAGS], [-DNDEBUG])])
AC_ARG_ENABLE([extensions],
  [AS_HELP_STRING([--disable-extensions], [use nothing that only Linux or glibc has])])

dnl Each library that is linked costs every search its load time, so xxHash is compiled in
dnl from its header, and those that most searches never call are loaded on first use.
PKG_CHECK_MODULES([XXHASH], [libxxhash >= 0.8.0])
IDXGREP_LAZY_LIBRARIES([libraries.list])

dnl src/os has a fallback for each of these.
IDXGREP_EXTENSION([ABSTRACT_SOCKETS], [linux/magic.h sys/socket.h],
  [struct ucred c = {0}; return accept4(0, 0, 0, SOCK_CLOEXEC) + SO_PEERCRED + c.pid;])
IDXGREP_EXTENSION([AFFINITY], [pthread.h sched.h],
  [pthread_attr_t a; cpu_set_t s; return pthread_attr_setaffinity_np(&a, 1, &s) + sched_getcpu();])
IDXGREP_EXTENSION([COARSE_CLOCK], [time.h], [return CLOCK_REALTIME_COARSE;])
IDXGREP_EXTENSION([CPU_FEATURE_ACTIVE], [sys/platform/x86.h], [return CPU_FEATURE_ACTIVE(AVX2);])
IDXGREP_EXTENSION([F_SETLEASE], [fcntl.h], [return F_SETLEASE + F_SETSIG;])
IDXGREP_EXTENSION([F_SETPIPE_SZ], [fcntl.h], [return F_SETPIPE_SZ;])
IDXGREP_EXTENSION([FSTATFS], [linux/magic.h sys/vfs.h], [struct statfs s; return fstatfs(0, &s);])
IDXGREP_EXTENSION([GETDENTS64], [dirent.h], [struct dirent64 d; return getdents64(0, &d, 1) < 0;])
IDXGREP_EXTENSION([GNU_STRINGS], [string.h],
  [void *(*volatile f)(const void *, int) = rawmemchr; return !f || !memrchr || !memmem;])
IDXGREP_EXTENSION([INOTIFY], [linux/magic.h sys/inotify.h], [return inotify_init1(IN_CLOEXEC);])
IDXGREP_EXTENSION([MADVISE], [sys/mman.h], [return madvise(0, 0, MADV_HUGEPAGE);])
IDXGREP_EXTENSION([MREMAP], [sys/mman.h], [return !mremap(0, 0, 0, MREMAP_MAYMOVE);])
IDXGREP_EXTENSION([O_PATH], [fcntl.h], [return O_PATH;])
IDXGREP_EXTENSION([O_TMPFILE], [fcntl.h], [return O_TMPFILE;])
IDXGREP_EXTENSION([PDEATHSIG], [sys/prctl.h], [return prctl(PR_SET_PDEATHSIG, 0);])
IDXGREP_EXTENSION([PROC], [linux/magic.h], [return PROC_SUPER_MAGIC;])
IDXGREP_EXTENSION([QSORT_R], [stdlib.h],
  [void qsort_r(void *, size_t, size_t, int (*)(const void *, const void *, void *), void *);
   qsort_r("", 0, 1, 0, 0);])
IDXGREP_EXTENSION([RE_MATCH], [regex.h], [return re_match(0, "", 0, 0, 0);])
IDXGREP_EXTENSION([SEEK_HOLE], [unistd.h], [return SEEK_HOLE;])
IDXGREP_EXTENSION([STATX], [sys/stat.h], [struct statx s; return statx(0, "", 0, STATX_BTIME, &s);])
IDXGREP_EXTENSION([SYSCONF_SIZES], [unistd.h], [return _SC_PHYS_PAGES + _SC_NPROCESSORS_ONLN;])
IDXGREP_EXTENSION([TIOCGWINSZ], [sys/ioctl.h], [struct winsize s; return ioctl(2, TIOCGWINSZ, &s);])
IDXGREP_EXTENSION([WRITEBACK], [fcntl.h linux/fiemap.h linux/fs.h unistd.h],
  [return sync_file_range(0, 0, 0, 0) + syncfs(0) + FIEMAP_FLAG_SYNC;])
IDXGREP_EXTENSION([XATTR], [sys/xattr.h], [return fgetxattr(0, "", 0, 0) < 0;])
AC_SUBST([enable_extensions])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])
AC_CHECK_PROGS([BATS], [bats])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
