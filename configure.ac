AC_PREREQ([2.69])
AC_INIT([idxgrep], [0.1.0])
AC_CONFIG_SRCDIR([src/base/status.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_CHECK_TOOL([OBJDUMP], [objdump], [false])
PKG_PROG_PKG_CONFIG
AC_SEARCH_LIBS([dlopen], [dl])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "x$enable_werror" = xyes], [AC_SUBST([WERROR_CFLAGS], [-Werror])])

dnl Each library that is linked costs every search its load time, so xxHash is compiled in
dnl from its header, and those that most searches never call are loaded on first use.
PKG_CHECK_MODULES([XXHASH], [libxxhash >= 0.8.0])
IDXGREP_LAZY_LIBRARY([BSD], [libbsd], [strtonum])
IDXGREP_LAZY_LIBRARY([DIVSUFSORT], [libdivsufsort], [divsufsort])
IDXGREP_LAZY_LIBRARY([PCRE2], [libpcre2-8 >= 10.34], [pcre2_compile_8])
IDXGREP_LAZY_LIBRARY([ZLIB], [zlib], [inflate])
IDXGREP_LAZY_LIBRARY([LZMA], [liblzma], [lzma_code])
IDXGREP_LAZY_LIBRARY([ZSTD], [libzstd >= 1.4.0], [ZSTD_decompressStream])
IDXGREP_LAZY_LIBRARY([LZ4], [liblz4 >= 1.8.0], [LZ4F_decompress])
IDXGREP_LAZY_LIBRARY([BROTLI], [libbrotlidec >= 1.0.3], [BrotliDecoderDecompressStream])
IDXGREP_LAZY_LIBRARY([LIBARCHIVE], [libarchive >= 3.0.0], [archive_read_data_block])
dnl bzip2 comes without a file for pkg-config.
AC_CHECK_HEADER([bzlib.h], [], [AC_MSG_ERROR([bzlib.h is needed (Debian: libbz2-dev)])])
IDXGREP_SONAME([BZIP2], [libbz2], [-lbz2], [BZ2_bzDecompress])

dnl glibc 2.33 has the header, but calls the macro something else.
AC_CHECK_DECLS([CPU_FEATURE_ACTIVE], [], [], [[#include <sys/platform/x86.h>]])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])
AC_CHECK_PROGS([BATS], [bats])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
