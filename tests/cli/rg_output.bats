#!/usr/bin/env bats
# What idxrg prints, and how it takes binary, marked, encoded and compressed files.
# shellcheck disable=SC2016 # dollar signs are for the program

load helpers
load rg

# for_each_flags ARGUMENT...: like_rg, after each line of standard input in turn.
for_each_flags() {
    local line
    while IFS= read -r line; do
        eval "like_rg $line \"\$@\"" || return
    done
}

make_texts() {
    mkdir t
    printf 'one fish\n  two fish, fish\nred\n\nblue\ngreen\nlast fish' >t/a
    printf 'fish\r\nfowl\r\n' >t/crlf
    printf 'nothing\n' >t/none
}

# filler BYTES: lines of 100 bytes that match nothing.
filler() {
    yes -- "$(repeat 99 -)" | head -c "$1"
}

@test "lines have ripgrep's prefixes, separators and colours" {
    make_texts
    for_each_flags 'f(?P<i>i)sh' t <<'END'
--heading -n -b --column -C1
--vimgrep -0 --path-separator '|'
-o -b -r '[$i${1}x$1x$$]'
-p --trim -A1 --colors highlight:bg:7 --colors match:fg:1,2,0xff --colors path:style:intense
--crlf --heading -o
--null-data -n
--passthru -m1 --field-context-separator '\t' --field-match-separator ''
-m1 -A2 -n
-m1 -A2 -P
-m1 -v --passthru
-v -C1 --column --context-separator ==
--stop-on-nonmatch -A2
END
}

@test "files are set apart as by ripgrep with many threads" {
    make_texts
    UNORDERED=1 like_rg -j2 --crlf --heading fish t
    UNORDERED=1 like_rg -j2 --crlf -A1 fish t
}

@test "a long line is omitted, or cut between characters as a reader sees them" {
    printf 'fish\ne\314\201e\314\201e\314\201\377\360\237 fish fish\n🇩🇪🇫🇷🇩🇪🇫🇷🇩🇪 fish\nlong context\n' >f
    for_each_flags -A1 fish f <<'END'
-M5
-M5 --column
-M4 --max-columns-preview
-M8 --max-columns-preview --color=always
END
}

@test "summaries and totals are ripgrep's, though an index rules files out" {
    make_texts
    idxgrep --build-index -s t
    MODES='never always' for_each_flags fish t <<'END'
-c
-c -v --include-zero
--count-matches -0
-l --stats
--files-without-match
-q --stats
--json -C1 -r '$0s'
END
}

@test "JSON holds any name and any line" {
    printf 'a "q" \\ \1\t\177\r\na \377\na \364\220\200\200\na 😀' >$'n\n"\377'
    like_rg --json a .
    need python3
    idxrg --json a . | python3 -c 'import json, sys; [json.loads(line) for line in sys.stdin]'
}

@test "a NUL ends the search of a file in a walk, at the read that brings it" {
    mkdir t
    printf 'fish\nfish\0\nfish\n' >t/early
    for size in 131000 262000; do
        { echo fish; filler "$size"; yes fish | head -n 150; printf '\0fish\nfish\n'; } >"t/$size"
    done
    idxgrep --build-index -s t
    MODES='never always' for_each_flags fish t <<'END'
-n
-c
-l
-l -v
--mmap -n
--binary --json
-a -c
END
    like_rg_indexed -n fish t/early t/262000
    like_rg_indexed --no-mmap -n fish t/262000
    INPUT=t/early like_rg fish
    like_rg_indexed --files-without-match -g 262000 fish t
}

@test "an index of the bytes hides nothing in a file with a byte-order mark" {
    mkdir -p t/sub
    printf '\357\273\277fish\nfish \377\n' >t/utf8
    printf '\377\376f\0i\0s\0h\0\n\0\0\330f\0i\0s\0h\0' >t/sub/little
    printf '\376\377\0f\0i\0s\0h' >t/sub/big
    printf '\357\273\277' >t/bare
    gzip <t/sub/big >t/big.gz
    for build in --index-type=words --decompress; do
        idxgrep --build-index -s "$build" t
        like_rg -b '^fish' t
        like_rg -z -b '^fish' t
        [ "$(idxrg --trust-index -l '^fish' t | wc -l)" = 3 ]
        like_rg -c -v fish t
        like_rg -E none -a -b '^fish' t
    done
}

@test "-E decodes every byte as ripgrep does" {
    need python3
    python3 -c 'import sys
sys.stdout.buffer.write(b"".join(bytes([n, 32, n, 65, n, 176]) for n in range(256)) + b"\xf0\x9f\x98 ")' >f
    for label in utf-8 UTF-16 utf-16be latin1 windows-{874,125{0..4},125{6..8}} ibm866 koi8-r \
        iso-8859-{{2..11},{13..16}} sjis euc-kr; do
        like_rg -a -E "$label" '' f
    done
}

@test "-z goes by the name of a file" {
    mkdir t
    for name in a.gz b.tgz c.txt; do
        printf 'one\nfish\n' | gzip >"t/$name"
    done
    echo fish >t/plain.gz
    like_rg -z --heading -n -B1 fish t
    for build in --index-type=words --decompress; do
        idxgrep --build-index -s "$build" t
        like_rg -z --stats fish t
        like_rg -z one t
    done
}

@test "many compressed files at once are set apart and counted" {
    mkdir t
    seq 20000 | gzip >t/0.gz
    for name in {1..24}; do
        cp t/0.gz "t/$name.gz"
    done
    like_rg -j4 -z --heading --stats -n 7777 t
    like_rg -j4 -z --json 7777 t
}

@test "matches span lines under -U, and the chunks of an index too" {
    make_texts
    { echo first; filler 300000; echo final; } >t/long
    idxgrep --build-index -s t
    MODES='never always' for_each_flags -U 'fish\s+\w+' t <<'END'
-n --column -C1
-o -b
--vimgrep
-r X -n
-c
-v
-m1 -A2
--json
END
    like_rg -U -n -B1 '^$' t/crlf
    like_rg -U -n '^r|^ed\n\nb' t/a
    like_rg_indexed -U -c '(?s)first.*final' t
}

@test "the context of a match after the last line is that file's own" {
    mkdir t
    printf 'one\ntwo\n' >t/a
    printf 'three\nfour\n' >t/b
    like_rg -U -n -B1 -x '\B' t
}

@test "--json reads only the candidates of an index" {
    mkdir t
    for name in a b c; do
        seq 100000 >"t/$name"
    done
    echo needle >>t/b
    idxgrep --build-index -s t
    [ "$(rg_stat_of 'text bytes read' --index=always --json needle t)" -lt 100000 ]
}

@test "the output is not searched in a walk, and cannot feed a search that names it" {
    echo fish >a
    idxrg -c --include-zero fish . >out
    [ "$(cat out)" = ./a:1 ]
    yes fish | head -n 5000 >log
    # shellcheck disable=SC2094 # that is the point
    timeout 10 "$IDXRG" fish log >>log
    [ "$(wc -l <log)" = 10000 ]
}

@test "random texts and output flags give what ripgrep gives" {
    need python3
    need_ripgrep
    "$BATS_TEST_DIRNAME/../compare_rg_output.py" "$IDXGREP" "$RIPGREP" 1 4
}
