#!/usr/bin/env bats
# What a library costs when it cannot be loaded, for each line of libraries.list.
# An emulator would lose the library too.
# bats file_tags=native
# shellcheck disable=SC2154,SC2030,SC2031 # `run` and `lose` set the variables

load helpers
load watching

LIST=$BATS_TEST_DIRNAME/../../libraries.list

library_names() {
    awk '/^[A-Z]/ { print $1 }' "$LIST"
}

# lose NAME: `lacking` now runs a command for which that library is an empty file.
lose() {
    SONAME=$(sed -n "s/.*DO($1, \"\([^\"]*\)\".*/\1/p" "${IDXGREP%/*}/config.h")
    PACKAGE=$(awk -v name="$1" '$1 == name { print $6 }' "$LIST")
    [[ $SONAME && $PACKAGE ]]
    LOST=$BATS_TEST_TMPDIR/without-$1
    mkdir -p "$LOST"
    : >"$LOST/$SONAME"
}

lacking() {
    LD_LIBRARY_PATH=$LOST "$@"
}

# blames START TEXT: it is one line, which starts so and names the lost library and its package.
blames() {
    [[ $2 == "$1"*"cannot load $SONAME "*"install the package $PACKAGE" && $2 != *$'\n'* ]]
}

# fails START COMMAND...
fails() {
    run -2 --separate-stderr lacking "${@:2}"
    blames "$1" "$stderr"
}

# The suffix of a format that needs the library, if there is one.
suffix_of() {
    case $1 in
    ZSTD) echo zst ;;
    ZLIB) echo gz ;;
    LZMA) echo xz ;;
    BZIP2) echo bz2 ;;
    LZ4) echo lz4 ;;
    BROTLI) echo br ;;
    ARCHIVE) echo Z ;;
    esac
}

# t/plain, and the same text in each of those formats.
make_packed_files() {
    need zstd gzip xz bzip2 lz4 brotli compress
    mkdir t
    { seq 300 && echo hit; } >t/plain
    zstd -q <t/plain >t/f.zst
    gzip <t/plain >t/f.gz
    xz -0 <t/plain >t/f.xz
    bzip2 -1 <t/plain >t/f.bz2
    lz4 -q <t/plain >t/f.lz4
    brotli -q 4 <t/plain >t/f.br
    compress -cf <t/plain >t/f.Z
}

# use_feature NAME: something that needs the library, and prints "hit".
use_feature() {
    case $1 in
    PCRE2) "$IDXGREP" -P 'h(?=i)it' t/plain ;;
    DIVSUFSORT)
        "$IDXGREP" --build-index --index-dir="$LOST/index" t/plain &&
            "$IDXGREP" --index=always --index-dir="$LOST/index" hit t/plain
        ;;
    *) "$IDXGREP" --decompress hit "t/f.$(suffix_of "$1")" ;;
    esac
}

@test "each library costs its own feature, and no other" {
    make_packed_files
    for name in $(library_names); do
        lose "$name"
        fails 'idxgrep: ' use_feature "$name"
        for other in $(library_names); do
            # libarchive is itself linked with most of the others.
            [[ $other == "$name" || $other == ARCHIVE ]] ||
                [ "$(lacking use_feature "$other" 2>&1)" = hit ]
        done
    done
}

@test "options, messages and searches by index need no library" {
    make_text 3000 >f
    idxgrep --build-index f
    mkdir none
    for name in $(library_names); do
        lose "$name"
        cp "$LOST/$SONAME" none
    done
    LOST=$PWD/none
    run -2 lacking idxgrep -P x f
    [ "$(lacking idxgrep -j4 --index=always -nE 'id7x|id9x' f)" = "$(grep -nE 'id7x|id9x' f)" ]
    [ "$(lacking "$IDXRG" -j4 -i 'ID7\w' f)" = "$(grep -i 'ID7\w' f)" ]
    [[ $(lacking idxgrep --index-status f) == 'f: fresh; words; '*' KiB, '* ]]
    [[ $(lacking "$IDXRG" --version) == 'ripgrep 15'* ]]
    lacking refused 'a\033b\377: No such file' x $'a\033b\377'
    lacking refused 'must be at least' --build-index --memory=1K f
}

@test "among many files and threads, each error names its own file and library" {
    make_packed_files
    rm t/f.Z
    for number in {10..29}; do
        cp t/f.xz "t/$number.xz"
        cp t/f.bz2 "t/$number.bz2"
    done
    lose LZMA
    cp -r "$LOST" both
    lose BZIP2
    cp "$LOST/$SONAME" both
    for command in "$IDXGREP -r --decompress" "$IDXRG -z"; do
        # shellcheck disable=SC2086 # a list of words
        LOST=$PWD/both run -2 --separate-stderr lacking $command -j4 -l hit t
        [ "$(sort <<<"$output" | xargs)" = 't/f.br t/f.gz t/f.lz4 t/f.zst t/plain' ]
        [ "${#stderr_lines[@]}" = 42 ]
        [ "$(grep -c ': t/[0-9f]*\.xz: cannot load liblzma' <<<"$stderr")" = 21 ]
        [ "$(grep -c ': t/[0-9f]*\.bz2: cannot load libbz2' <<<"$stderr")" = 21 ]
    done
}

@test "a build leaves out the file that it cannot decode, and no later search misses it" {
    make_packed_files
    rm t/f.Z
    for name in $(library_names); do
        suffix=$(suffix_of "$name")
        [[ -e t/f.$suffix && $name != ZSTD ]] || continue
        rm -rf .idxgrep t/.idxgrep
        lose "$name"
        fails "idxgrep: t/f.$suffix: " idxgrep --build-index --decompress t
        [[ $(idxgrep --index-status t) == *'t: 6 fresh, 1 unindexed'* ]]
        [ "$(idxgrep -r --decompress hit t | wc -l)" = 7 ]
        [ "$(idxgrep -r --decompress --trust-index hit t | wc -l)" = 7 ]
        [ "$("$IDXRG" -z hit t | wc -l)" = 7 ]
        idxgrep --build-index t
        [ "$(idxgrep -r --decompress --index=always hit t | wc -l)" = 7 ]
    done
}

@test "a file that is indexed is searched without its library, but cannot be checked" {
    make_packed_files
    idxgrep --build-index --decompress t/f.xz
    lose LZMA
    fails 'idxgrep: t/f.xz: ' idxgrep --check-index t/f.xz
    [ -z "$output" ]
    [ "$(lacking idxgrep --decompress --index=always -n hit t/f.xz)" = 301:hit ]
}

# With POSIX alone an ACL cannot be ruled out, so an update opens every file again.
# bats test_tags=extensions
@test "an update keeps an unchanged file without its library" {
    make_packed_files
    idxgrep --build-index --decompress t/f.xz
    lose LZMA
    lacking idxgrep --build-index t/f.xz
    [ "$(lacking idxgrep --decompress --index=always -n hit t/f.xz)" = 301:hit ]
}

@test "without libzstd, an index is passed over but neither blamed nor changed" {
    mkdir t
    make_text 3000 | tee t/plain | gzip >t/f.gz
    idxgrep --build-index --decompress t
    before=$(fingerprint .)
    lose ZSTD
    run -0 --separate-stderr lacking idxgrep --decompress -n id7x t/f.gz
    blames 'idxgrep: note: t/f.gz: its index could not be read, so it was scanned: ' "$stderr"
    [ "$output" = "$(grep -n id7x t/plain)" ]
    [ "$(lacking idxgrep -r --decompress id7x t)" = "$(idxgrep -r --decompress id7x t)" ]
    [ "$(lacking "$IDXRG" -z --sort=path id7x t)" = "$("$IDXRG" -z --sort=path id7x t)" ]
    [ "$(lacking idxgrep --index=always id7x t/plain 2>&1)" = "$(grep id7x t/plain)" ]
    for operand in t t/plain; do
        fails "idxgrep: $operand: " idxgrep --check-index "$operand"
        [ -z "$output" ]
    done
    fails 'idxgrep: t/plain: ' idxgrep --print-text=0: t/plain
    [ "$(fingerprint .)" = "$before" ]
    lacking idxgrep --build-index --stats t 2>stats
    grep -x 'text bytes sorted: 0' stats
    idxgrep --check-index t
}

@test "without libzstd, a build takes in all but the files whose text it would have to keep" {
    mkdir t
    make_text 3000 | tee t/plain | gzip >t/f.gz
    lose ZSTD
    fails 'idxgrep: t/f.gz: ' idxgrep --build-index --decompress t
    [[ $(idxgrep --index-status t) == *'t: 1 fresh, 1 unindexed; fm'* ]]
    [ "$(idxgrep -rl --decompress id7x t | sort | xargs)" = 't/f.gz t/plain' ]
}

@test "without libdivsufsort, an update fails and leaves the index as it was" {
    make_text 3000 >f
    idxgrep --build-index f
    before=$(fingerprint)
    make_text 3000 2 >f
    lose DIVSUFSORT
    fails 'idxgrep: f: ' idxgrep --build-index f
    [ "$(fingerprint)" = "$before" ]
}

@test "without PCRE2, a pattern that needs it is an error and never a miss" {
    printf 'abab\n\303\251t\303\251\n' >f
    lose PCRE2
    fails 'idxgrep: ' idxgrep '\(ab\)\1' f
    fails 'idxrg: ' "$IDXRG" -P ab f
    fails 'idxrg: ' "$IDXRG" '\p{Greek}' f
    fails 'idxrg: ' "$IDXRG" --pcre2-version
    # These ask about a character only once they meet it.
    for flags in -n -o -c -w -U; do
        fails 'idxrg: f: ' "$IDXRG" "$flags" '^\wt\w' f
    done
    fails 'idxrg: f: ' "$IDXRG" -w t f
    [ "$(LC_ALL=C.UTF-8 lacking idxgrep -c '^\wt\w' f)" = 1 ]
}

# bats test_tags=extensions
@test "a watcher does without a file that it cannot decode, and searches still find it" {
    make_packed_files
    rm t/f.Z
    lose LZMA
    UNDER="env LD_LIBRARY_PATH=$LOST" start_watcher --decompress t
    blames "idxgrep: $(pwd -P)/t/f.xz: " "$(sed 1q "$SAID")"
    cp t/f.xz t/new.xz
    [ "$(idxgrep -r --decompress hit t | wc -l)" = 8 ]
}

@test "a watcher that can build nothing says why" {
    mkdir t
    make_text 300 >t/f
    lose DIVSUFSORT
    run -2 timeout 60 env LD_LIBRARY_PATH="$LOST" "$IDXGREP" --watch t
    blames "idxgrep: $(pwd -P)/t: " "$(grep -v -m1 '^idxgrep: note: ' <<<"$output")"
}
