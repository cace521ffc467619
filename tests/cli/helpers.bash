# Shared by the tests of the command. Each test runs in an empty folder of its own.

bats_require_minimum_version 1.5.0
load text

setup() {
    export LC_ALL=C
    unset GREP_COLOR GREP_COLORS POSIXLY_CORRECT
    mkdir "$BATS_TEST_TMPDIR/work"
    cd "$BATS_TEST_TMPDIR/work" || return
}

idxgrep() {
    "$IDXGREP" "$@"
}

# repeat COUNT CHARACTER
repeat() {
    head -c "$1" /dev/zero | tr '\0' "$2"
}

# capture NAME COMMAND...: keep the output, the complaints and the status, reading $INPUT if set.
capture() {
    local to=$BATS_TEST_TMPDIR/$1 code=0
    shift
    "$@" <"${INPUT-/dev/null}" >"$to.out" 2>"$to.err" || code=$?
    echo "status $code" >>"$to.out"
    : >"$to.complaints"
    [ ! -s "$to.err" ] || sed -e '/^idxgrep: note: /d' -e 's/^idxgrep:/grep:/' "$to.err" >"$to.complaints"
    if [ -n "${UNORDERED-}" ]; then
        sort -o "$to.out" "$to.out"
        [ ! -s "$to.complaints" ] || sort -o "$to.complaints" "$to.complaints"
    fi
}

# same_outcome NAME NAME
same_outcome() {
    local left=$BATS_TEST_TMPDIR/$1 right=$BATS_TEST_TMPDIR/$2
    if cmp -s "$left.out" "$right.out"; then
        [[ -s $left.complaints || -s $right.complaints ]] || return 0
        cmp -s "$left.complaints" "$right.complaints" && return
    fi
    diff -a "$left.out" "$right.out" | head -n 10 | cut -c -200
    diff -a "$left.complaints" "$right.complaints" | head -n 10
    return 1
}

# like_grep ARGUMENT...: the same output, complaints and status as grep, in each of $MODES.
like_grep() {
    # Bats notes every command in the functions that inherit its trap, which can take longer than
    # the searches do.
    local -
    set +T
    capture want grep "$@"
    local mode
    for mode in ${MODES-auto}; do
        capture got "$IDXGREP" --index="$mode" "$@"
        same_outcome want got || {
            echo "differs with --index=$mode: $*"
            return 1
        }
    done
}

# like_grep_indexed ARGUMENT...: as like_grep, by scanning and by index.
like_grep_indexed() {
    MODES='never always' like_grep "$@"
}

# stat_of KEY ARGUMENT...: one value from --stats. A run that fails has read little, so it gives none.
stat_of() {
    local to=$BATS_TEST_TMPDIR/stats
    "$IDXGREP" --stats "${@:2}" >"$to.out" 2>"$to.err" || [ $? = 1 ] || return
    sed -n "s/^$1: //p" "$to.err"
}

# notes_of ARGUMENT...: what goes to standard error. A crash does not pass for silence.
notes_of() {
    local code=0
    { "$IDXGREP" "$@" >"$BATS_TEST_TMPDIR/notes.out" || code=$?; } 2>&1
    ((code <= 2)) || echo "status $code"
}

# overwrite FILE OFFSET BYTES, with BYTES as for printf %b.
overwrite() {
    printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# The names and contents of everything in a store.
fingerprint() {
    (cd "${1-.idxgrep}" && find . -type f -exec cksum {} + | sort)
}

# limited COUNT ARGUMENT...: run the program with that many descriptors, and only 0 to 2 in use.
limited() (
    eval "exec $(printf '%d>&- ' {3..200})"
    ulimit -n "$1" && exec "$IDXGREP" "${@:2}"
)

# False in a build that was configured with --disable-extensions.
has_extensions() {
    [ "${EXTENSIONS-yes}" != no ]
}

# False under a sanitizer or an emulator, which are slow and take memory of their own.
runs_bare() {
    [ -z "${IDXGREP_SANITIZED-}${IDXGREP_EMULATED-}" ]
}

# have TOOL...: whether they are all installed. A test that goes on without one ends with
# skip_if_lacking. Neither works in a subshell.
have() {
    local tool code=0
    for tool; do
        type -P "$tool" >/dev/null && continue
        [[ "${LACKING-}," == *" $tool,"* ]] || LACKING+=", $tool"
        code=1
    done
    return "$code"
}

skip_if_lacking() {
    [ -z "${LACKING-}" ] || skip "needs ${LACKING#, }"
}

# need TOOL...: skip the test unless they are all installed.
need() {
    have "$@" || skip_if_lacking
}

# with_fault KIND COUNT COMMAND...: see tests/inject.c. The test is tagged "unsanitized".
with_fault() {
    rm -f "$BATS_TEST_TMPDIR/fired"
    LD_PRELOAD=$INJECT INJECT_KIND=$1 INJECT_AFTER=$2 INJECT_PROOF=$BATS_TEST_TMPDIR/fired "${@:3}"
}

# interrupted KIND COUNT SHELL_COMMAND ARGUMENT...: run the program; see tests/interrupt.c.
# The test is tagged "native".
interrupted() {
    rm -f "$BATS_TEST_TMPDIR/fired"
    # A shell's background jobs start with SIGINT ignored.
    env --default-signal=INT LD_PRELOAD="$INTERRUPT" INTERRUPT_KIND="$1" INTERRUPT_AFTER="$2" \
        INTERRUPT_COMMAND=": >'$BATS_TEST_TMPDIR/fired'; $3" \
        ASAN_OPTIONS="${ASAN_OPTIONS-}:verify_asan_link_order=0" "$IDXGREP" "${@:4}"
}

# Whether the last with_fault or interrupted got as far as its fault.
fired() {
    [ -e "$BATS_TEST_TMPDIR/fired" ]
}

# traced STRACE_OPTION... -- ARGUMENT...: run the program, and leave its system calls in $TRACE.
traced() {
    local options=()
    while [ "$1" != -- ]; do
        options+=("$1")
        shift
    done
    ASAN_OPTIONS=detect_leaks=0 strace -f -o "$TRACE" "${options[@]}" "$IDXGREP" "${@:2}"
}

need_strace() {
    TRACE=$BATS_TEST_TMPDIR/trace
    need strace
    strace -o /dev/null true || skip "needs permission to trace a process"
}

# calls PATTERN: how many lines of the trace match.
calls() {
    grep -cE "$1" "$TRACE" || true
}

# Run a command as a user without privileges. The test's folders must let that user in.
as_nobody() {
    setpriv --reuid=65534 --regid=65534 --clear-groups "$@"
}

# Move to a folder that a second user can reach, with a copy of the program in $IDXGREP.
need_second_user() {
    if [ "$(id -u)" != 0 ] || ! as_nobody true; then
        skip "needs root, to act as a second user"
    fi
    SHARED=$(mktemp -d /tmp/idxgrep-test.XXXXXX)
    chmod 755 "$SHARED"
    install -m 755 "$IDXGREP" "$SHARED/idxgrep"
    IDXGREP=$SHARED/idxgrep
    umask 022
    mkdir "$SHARED/work"
    cd "$SHARED/work" || return
}

teardown() {
    [ -z "${SHARED-}" ] || rm -rf "$SHARED"
}

# like_grep_unordered ARGUMENT...: as like_grep, for recursion, where grep's order is arbitrary.
like_grep_unordered() {
    UNORDERED=1 like_grep --exclude-dir=.idxgrep "$@"
}

# refused TEXT ARGUMENT...
# shellcheck disable=SC2154 # `run` sets the variables
refused() {
    run idxgrep "${@:2}"
    [ "$status" = 2 ]
    [[ $output == *"$1"* ]]
}
