#!/usr/bin/env bats
# Context, colour, prefixes, binary files and standard input, against grep.

load helpers

@test "context reaches beyond the chunks that the index chose" {
    make_text 40000 >f
    printf 'last id9x' >>f
    idxgrep --build-index --segment-size=64K f
    for flags in -A2 -B2 -C700 -3 -12 -0 '-A0 -C1' '-m1 -A900' '-o -C1' '-v -m5 -B1' '-c -C1' \
        '-C1 --no-group-separator' '-C1 --group-separator=~'; do
        # shellcheck disable=SC2086 # several options
        like_grep_indexed -nb $flags -e id9x -e 'id2000[05]x' -e id1x f f
    done
    [ "$(idxgrep -nB9000 -A3 id30000x < <(cat f) | cksum)" = "$(grep -nB9000 -A3 id30000x f | cksum)" ]
}

@test "context lines may be longer than any buffer" {
    { repeat 500000 a && printf '\nhit\n' && repeat 500000 b; } >f
    idxgrep --build-index --segment-size=64K f
    like_grep_indexed -nC1 hit f
}

@test "trailing context stops where a file turns binary" {
    { repeat $((2 * 98304 - 4)) '\n' && printf 'hit\nafter\n\0\n'; } >f
    idxgrep --build-index f
    [ "$(idxgrep --index=never -m1 -A5 hit f)" = hit ]
    [ "$(idxgrep --index=always -m1 -A5 hit f)" = hit ]
}

@test "colours follow GREP_COLORS" {
    printf 'one hit, two hits\r\nnone\n\nhit\n' >f
    idxgrep --build-index f
    for colors in '' 'sl=1:cx=2' 'mt=4:ne' 'rv:sl=1:cx=2:mc=7' 'ms=:sl=3' 'fn=:ln=1:bn=2:se=' 'sl=1:x=y:cx=2'; do
        for flags in -HnbC1 -vC1 -on -cH -l; do
            GREP_COLORS=$colors like_grep_indexed --color=always "$flags" hit f
        done
    done
    GREP_COLOR=1 like_grep --color=always hit f
    like_grep --color=auto hit f
}

@test "-T, -Z, --label and options after operands" {
    make_text 200 >f
    for flags in -Tn -THb -Tno -ZH -Zl -ZcH; do
        INPUT=f like_grep 404 f - "$flags" --label=in
    done
}

@test "-T leaves room for one line more than there are bytes, and puts no tab before an empty line" {
    printf 'hit\n\nhit\n' >f
    for flags in -Tn -Tb -TH; do
        like_grep $flags '' f
    done
}

@test "-T leaves room for the largest offset where the size is unknown" {
    for flags in -Tn -Tb; do
        [ "$(echo hit | idxgrep $flags hit)" = "$(echo hit | grep $flags hit)" ]
    done
}

@test "a match in a binary file is set apart from the next file's context" {
    printf 'hit\0\n' >binary
    printf 'before\nhit\n' >text
    like_grep -C1 hit binary text
}

@test "--binary-files, -I and -U" {
    printf 'hit 1\nx\0y\nhit 2\n' >f
    idxgrep --build-index f
    for flags in -I -Ic -IL -Il -U --binary-files=text --binary-files=without-match -zc; do
        like_grep_indexed "$flags" hit f
    done
}

@test "with -m, seekable standard input is left after the last match" {
    make_text 60000 >f
    for flags in -m1 -m300 '-m2 -A3' '-cm2' -c; do
        # shellcheck disable=SC2086 # several options
        [ "$({ read -r && idxgrep -b $flags 404 && cat; } <f | cksum)" = \
            "$({ read -r && grep -b $flags 404 && cat; } <f | cksum)" ]
    done
}

@test "a line from a pipe is printed before the next arrives" {
    mkfifo in out
    idxgrep --line-buffered hit <in >out &
    exec {to}>in {from}<out
    echo 'first hit' >&"$to"
    read -r -t 20 line <&"$from"
    exec {to}>&- {from}<&-
    wait
    [ "$line" = 'first hit' ]
}

@test "a pipe is read to its end when the output is thrown away" {
    make_text 60000 >f
    bash -o pipefail -c "cat f | '$IDXGREP' id1x >/dev/null"
}

@test "a withheld line does not part a group of lines that -v selects" {
    printf 'hit\none\ntwo\xff\nthree\xff\nfour\nhit\nhit\nhit\nhit\nfive\xff\nsix\n' >f
    for context in -C0 -B1 -B2; do
        LC_ALL=C.UTF-8 like_grep -vn "$context" hit f
    done
}
