dnl IDXGREP_SONAME(PREFIX, name for messages, linker flags, a function of the library)
dnl Defines PREFIX_SONAME as the name that the linker would have recorded for a library.
AC_DEFUN([IDXGREP_SONAME], [
AC_CACHE_CHECK([for the run-time name of $2], [idxgrep_cv_soname_$1], [
  idxgrep_saved_LIBS=$LIBS
  LIBS="$3 $LIBS"
  idxgrep_stems=`echo " $3" | tr ' ' '\n' | sed -n 's/^-l\(.*\)/lib\1.so/p'`
  AC_LINK_IFELSE([AC_LANG_CALL([], [$4])],
    [idxgrep_cv_soname_$1=`$OBJDUMP -p conftest$EXEEXT | sed -n 's/^ *NEEDED *//p' |
       grep -F "$idxgrep_stems" | sed 1q`])
  LIBS=$idxgrep_saved_LIBS])
AS_IF([test -z "$idxgrep_cv_soname_$1"], [AC_MSG_ERROR([$2 is needed as a shared library])])
AC_DEFINE_UNQUOTED([$1_SONAME], ["$idxgrep_cv_soname_$1"], [The name to load $2 by.])
])

dnl IDXGREP_LAZY_LIBRARY(PREFIX, pkg-config module, a function of the library)
dnl Finds a library that idxgrep loads on first use, and defines PREFIX_SONAME.
AC_DEFUN([IDXGREP_LAZY_LIBRARY], [
PKG_CHECK_MODULES([$1], [$2])
IDXGREP_SONAME([$1], [$2], [$$1_LIBS], [$3])
])
