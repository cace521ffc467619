dnl IDXGREP_SONAME(linker flags, a function of the library)
dnl Sets idxgrep_soname to the name that the linker would have recorded for a library, or to nothing.
AC_DEFUN([IDXGREP_SONAME], [
idxgrep_soname=
idxgrep_saved_LIBS=$LIBS
LIBS="$1 $LIBS"
idxgrep_stems=`echo " $1" | tr ' ' '\n' | sed -n 's/^-l\(.*\)/lib\1.so/p'`
AC_LINK_IFELSE([AC_LANG_CALL([], [$2])],
  [idxgrep_soname=`$OBJDUMP -p conftest$EXEEXT | sed -n 's/^ *NEEDED *//p' |
     grep -F "$idxgrep_stems" | sed 1q`])
LIBS=$idxgrep_saved_LIBS
])

dnl IDXGREP_LIBRARY_FLAGS(pkg-config module or linker flag, least version or -)
dnl Sets idxgrep_libs, to nothing if the module is missing or too old, and adds to LAZY_CFLAGS.
AC_DEFUN([IDXGREP_LIBRARY_FLAGS], [
idxgrep_libs=
idxgrep_wanted=$1
AS_IF([test "$2" != -], [idxgrep_wanted="$1 >= $2"])
AS_CASE([$1],
  [-l*], [idxgrep_libs=$1],
  [PKG_CHECK_EXISTS([$idxgrep_wanted], [
     idxgrep_libs=`$PKG_CONFIG --libs "$1"`
     LAZY_CFLAGS="$LAZY_CFLAGS `$PKG_CONFIG --cflags "$1"`"])])
])

dnl IDXGREP_LAZY_LIBRARIES(file)
dnl Finds each library in the list, and defines EACH_LIBRARY for base/library.h.
AC_DEFUN([IDXGREP_LAZY_LIBRARIES], [
idxgrep_rows=
LAZY_CFLAGS=
while read -r lazy_name lazy_module lazy_least lazy_function lazy_build_package lazy_package \
    lazy_relation lazy_use <&8; do
  AS_CASE([$lazy_name], ['' | '@%:@'*], [continue])
  AC_MSG_CHECKING([for the run-time name of $lazy_module])
  IDXGREP_LIBRARY_FLAGS([$lazy_module], [$lazy_least])
  IDXGREP_SONAME([$idxgrep_libs], [$lazy_function])
  AS_IF([test -z "$idxgrep_libs" || test -z "$idxgrep_soname"],
    [AC_MSG_RESULT([not found])
     AC_MSG_ERROR([$idxgrep_wanted is needed as a shared library (Debian: $lazy_build_package)])])
  AC_MSG_RESULT([$idxgrep_soname])
  idxgrep_rows="$idxgrep_rows DO($lazy_name, \"$idxgrep_soname\", \"$lazy_package\", \"$lazy_use\")"
done 8<"$srcdir/$1"
AC_DEFINE_UNQUOTED([EACH_LIBRARY(DO)], [$idxgrep_rows],
  [DO(name, soname, package, what it is needed for) for each line of $1.])
AC_SUBST([LAZY_CFLAGS])
AC_SUBST([CONFIG_STATUS_DEPENDENCIES], ['$(top_srcdir)/$1'])
])
