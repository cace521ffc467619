dnl IDXGREP_LAZY_LIBRARY(PREFIX, pkg-config module, a function of the library)
dnl Finds a library that idxgrep loads on first use, and defines PREFIX_SONAME as the name
dnl that the linker would have recorded for it.
AC_DEFUN([IDXGREP_LAZY_LIBRARY], [
PKG_CHECK_MODULES([$1], [$2])
AC_CACHE_CHECK([for the run-time name of $2], [idxgrep_cv_soname_$1], [
  idxgrep_saved_LIBS=$LIBS
  LIBS="$$1_LIBS $LIBS"
  idxgrep_stem=`echo " $$1_LIBS" | sed 's/.* -l\([[^ ]]*\).*/lib\1/'`
  AC_LINK_IFELSE([AC_LANG_CALL([], [$3])],
    [idxgrep_cv_soname_$1=`$OBJDUMP -p conftest$EXEEXT |
       sed -n "s/^ *NEEDED *\($idxgrep_stem\.so.*\)/\1/p"`])
  LIBS=$idxgrep_saved_LIBS])
AS_IF([test -z "$idxgrep_cv_soname_$1"], [AC_MSG_ERROR([$2 is needed as a shared library])])
AC_DEFINE_UNQUOTED([$1_SONAME], ["$idxgrep_cv_soname_$1"], [The name to load $2 by.])
])
