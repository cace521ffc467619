#!/usr/bin/env bats
# --and and --not, against a pipeline of greps.

load helpers

# like_pipeline OPTIONS MAIN AND NOT: on the file f.
like_pipeline() {
    local mode
    grep "$1" -e "$2" f | grep "$1" -e "$3" | { grep "$1" -v -e "$4" || true; } >want
    for mode in never always; do
        capture got "$IDXGREP" --index=$mode "$1" -e "$2" --and="$3" --not="$4" f
        { cat want && echo "status $([ -s want ] && echo 0 || echo 1)"; } |
            cmp - "$BATS_TEST_TMPDIR/got.out"
    done
}

@test "they select what a pipeline selects, with each syntax and each type of index" {
    make_text 3000 >f
    for type in words fm lz77; do
        idxgrep --build-index --index-type=$type --segment-size=32K f
        like_pipeline -F lock id12 error
        like_pipeline -Fi ERROR $'open\nclose' a.b
        like_pipeline -Fw lock 404 the
        like_pipeline -G '^the' 'id[0-9]*7x' 'a.b\|->'
        like_pipeline -E '[a-z]{7}' '(.)\1' ''
        like_pipeline -Ex '.*open.*' 'the.*' '.*1x'
        like_pipeline -P 'read(?= write)' '\d{3}x' 'time'
        like_pipeline -F '' absent the
    done
}

@test "they may be repeated, and -v inverts the whole" {
    make_text 3000 >f
    idxgrep --build-index f
    conditions=(--and=open --not=404 --and=the --not=read)
    grep -n lock f | grep open | grep the | grep -v ' 404\|:404' | grep -v read >want
    [ -s want ]
    idxgrep -n lock "${conditions[@]}" f | cmp - want
    idxgrep -n lock "${conditions[@]}" <(cat f) | cmp - want
    idxgrep -nv lock "${conditions[@]}" f | cmp - <(grep -n '' f | grep -vxFf want)
    [ "$(idxgrep --index=always -vc lock "${conditions[@]}" f)" = $((3000 - $(wc -l <want))) ]
    [ "$(idxgrep -vc '' --not=lock f)" = "$(grep -c lock f)" ]
}

@test "colour and -o show the main patterns and every --and, and context is kept" {
    printf '%s\n' 'one' 'bb a bb cc' 'a cc' 'a bb dd' >f
    [ "$(idxgrep -ob a --and='b*' --and=cc --not=dd f | xargs)" = '4:bb 7:a 9:bb 12:cc 15:a 17:cc' ]
    [ "$(idxgrep -o 'a b' --and='a bb' --and='bb c' f)" = $'a bb' ]
    idxgrep --color=always a --and=bb --not=dd f | cmp - <(sed -n 2p f | grep --color=always 'a\|bb')
    [ "$(idxgrep -nC1 a --and=bb --not=dd f | xargs)" = '1-one 2:bb a bb cc 3-a cc' ]
}

@test "the index narrows by all the patterns together" {
    { make_text 20000 | sed '1,10001s/^/left /; 10000,$s/$/ right/'; } >f
    idxgrep --build-index f
    [ "$(idxgrep -c left --and=right f)" = 2 ]
    [ "$(stat_of 'text bytes read' --index=always -c left --and=right f)" -lt 20000 ]
}

@test "under -z the parts may lie far apart" {
    { echo left && make_text 5000 && echo right; } >f
    idxgrep --build-index --segment-size=32K f
    [ "$(idxgrep --index=always -zc left --and=right f)" = 1 ]
}

@test "a condition alone can call for the locale" {
    printf 'x é\n' >f
    LC_ALL=C.UTF-8 idxgrep -q x --and='^x .$' f
}

@test "a bad condition is an error" {
    echo 'a' | tee f >patterns
    refused 'idxgrep: Unmatched [' -f patterns --and='[ab' f
    refused 'Trailing backslash' a --not="\\" f
    refused 'cannot be combined with --and' --occurrences=count a --and=b f
}

@test "long matches that others overlap do not take quadratic time" {
    { repeat 100000 x | sed 's/x/abcd /g' && echo z; } >f
    [ "$(ulimit -t 60 && idxgrep -oE abcd --and='b.*z' f | wc -l)" = 100000 ]
}

@test "--stats gives no count for a literal that was not counted" {
    make_text 20000 >f
    idxgrep --build-index f
    [ "$(stat_of literal nowhere --and=timeout f)" = $'"nowhere", 0 places\n"timeout"' ]
}
