dnl IDXGREP_EXTENSION(NAME, headers, statements)
dnl Defines HAVE_NAME if the statements link, unless --disable-extensions is given.
AC_DEFUN([IDXGREP_EXTENSION], [
AS_IF([test "x$enable_extensions" != xno], [
  AC_CACHE_CHECK([for m4_tolower([$1])], [idxgrep_cv_have_$1],
    [AC_LINK_IFELSE([AC_LANG_PROGRAM([[#define _GNU_SOURCE]
m4_map_args_w([$2], [@%:@include <], [>
])], [[$3]])], [idxgrep_cv_have_$1=yes], [idxgrep_cv_have_$1=no])])
  AS_IF([test "$idxgrep_cv_have_$1" = yes],
    [AC_DEFINE([HAVE_$1], [1], [Define if src/os may use $1.])])])
])
