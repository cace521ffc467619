#!/usr/bin/env bats
# BREs and EREs, -i, -w and -x, against grep.
# shellcheck disable=SC1003,SC2016 # patterns are full of backslashes and dollars

load helpers

indexed() {
    printf '%s\n' "$@" >f
    idxgrep --build-index f
}

# each OPTIONS PATTERN...
each() {
    local pattern
    for pattern in "${@:2}"; do
        like_grep_indexed "$1" -e "$pattern" f
    done
}

@test "operators are special only where grep says so" {
    indexed '*a' a +a '{1}a' 'a{' 'a{1' ')' 'a^b' 'a$b' '\' ']' aa 'a|b' '^a' 'a}' d -
    each -n '*a' '\(*a\)' '^*a' '\{1\}a' 'a^b' 'a$b' '^^a' 'a|b' 'a\|b' 'a\+' '\+a' 'a\{2\}' \
        'a\{,1\}$' '\(^a$\)' '[\]' '[]]' '[^]a]' '[a-]' '[[.a.]]' '[[=a=]]' '\d' '\-' 'a\}' 'a**'
    each -nxE '*a' '+a' '?a' '{1}a' '**a' 'a{' 'a{1' 'a{x}' 'a{,2}' 'a{,}' ')' 'a|' '()a' '(?:a)' \
        'a^b' '^*a' 'a{1}{2}' '{' '(|a)+'
}

@test "a malformed pattern gives grep's message and status" {
    indexed a
    each -n '[' '[^' '[a' '[]' '[[:foo:]]' '[[:alpha:]' '[[.ab.]]' '[z-a]' '[a-b-c]' '[:space:]' \
        '[[:alpha:]-z]' 'a\' '\(' '\)' 'a\{1' 'a\{x\}' 'a\{\}' 'a\{2,1\}' 'a\{32768\}' '\1'
    each -E '(' 'a{}' 'a{2,1}' 'a{1,2,3}' 'a{99999999999}' '(a\1)' '(a)|\1' '\1(a)'
    printf 'good\n[bad\nworse\\\n' >patterns
    like_grep -f patterns f
    like_grep -E -e '(a)' -e '\1' f
    like_grep -E -F a f
}

@test "-o and --color give the leftmost-longest span" {
    indexed abcd aaa snoo north/ab/cd
    each -obE 'a|ab|abc' '(a|ab)(c|bcd)?' 'x*' '[bd]*' '^a' '\<a' 'a*+a' 'a{1,2}?' '.noo|o' \
        '([a-z]+/)?[a-z]{1,2}/[a-z]{2}'
    like_grep_indexed --color=always -e a -e 'ab.' f
}

@test "-w tries shorter and later matches, and -x takes the whole line" {
    indexed 'foobar foo' 'ab-cd_' 'ab-cd' 'x ab-cd_' '' 'a  b' 'a@@a' ' @@ ' 'done!x' 'done!' $'ready\r'
    each -nwE foo 'ab(-cd)?' 'ab|ab-cd' '' '^' @@ 'done!' '.*oo' ready
    each -obwE foo 'ab(-cd)?' 'ab|ab-cd'
    each -nx foo 'ab-cd' 'ab.*' '' ready
    each -vx ''
    like_grep_indexed -owF -e x -e ab -e ab-cd f
    like_grep_indexed -nwx ' @@ ' f
}

@test "-w keeps grep's habits with empty and adjacent matches" {
    indexed -a '$vab' 'a -b' '-é' 'err=' 'ess=' '=a=a' ''
    for LC_ALL in C C.UTF-8; do
        each -nwE '-?' '^.{0,2}' 'x*' '(-|$)'
        each -nowF '=a' $'err\n='
        each -nowi $'err\n=' $'ess\n='
    done
}

@test "no required literal loses a line" {
    indexed 'id ab:c:de:f up' 'key=port;end' NET_LOG NetLog '12 fuzzzz' ticktick kkk 'hit the mark' \
        color colour ac abbbc
    each -nE '([a-f]{1,2}:){3}[a-f]{1,2}' 'key=([m-t]+;end)' '[a-z]{3}zzz' '(tick){2,}' 'k+k+k+' \
        '^mark|mark$' 'colou?r' 'ab*c' 'a(b{0}|x)c' '(zebra|)ac' 'ab{2,}c'
    each -niE 'net.log|netlog'
}

@test "back-references" {
    indexed aA aa b ab abab moon aa0
    each -nE '(a)\1' '(a)?b\1' '(ab)\1' '^(.*)\1$' '(a)\10'
    each -oE '(a|ab)\1*'
    each -ni '\(a\)\1'
    like_grep_indexed -E -e '(z)ebra' -e '(o)\1' f
}

@test "case, classes and words follow the locale" {
    indexed s S ſ k K K i I ı İ ß ẞ σ ς Σ éa É étude ǅem ǆem _ ٣ $'a\xe2\x80\x83b'
    for LC_ALL in C C.UTF-8; do
        each -ni s k I ı ß σ é ǅem '[s]' '[^s]' '[[:upper:]]' 's$' '[a-k]'
        each -no '\w*' . '[[:digit:]]' '\s' '\<.' '[éσ]' '[^é]a'
        each -nw a tude '[a]'
    done
}

@test "a line of invalid UTF-8 is withheld, and matches no dot" {
    printf 'k 1\nk \377 z\nk 3\n\377ab\n\303\251\n' >f
    idxgrep --build-index f
    LC_ALL=C.UTF-8
    for flags in -n -on -I -c -an; do
        each "$flags" k z 'k.*z' 'k [^x] z' '^ab' $'\377'
    done
    each -c $'\251' $'\303'
    each -nA2 1
    each -cx '.*'
    each -cw ab z
}

@test "with -z a match may cross newlines, chunks and segments" {
    { echo start && make_text 2000 && printf 'end\n\0a\nb\0d'; } >f
    idxgrep --build-index --segment-size=8K f
    each -zcn 'start.*end' 'a[^x]b' 'a\sb' '^b' 'end$' 'id5x.*id1999x' 'absent' ''
    each -zn 'a.b$' '^d'
}

@test "a regex with a literal reads little text" {
    make_text 60000 >f
    idxgrep --build-index f
    for pattern in 'id5900[0-9]x' '[a-z]+59000x' 'id59000x|id41000x' '(lock|open) .*id59000x'; do
        each -nE "$pattern"
        [ "$(stat_of 'text bytes read' -E "$pattern" f)" -lt 60000 ]
    done
    [ "$(stat_of 'text bytes read' -iw ID59000X f)" -lt 60000 ]
    [[ $(stat_of literal -E '[a-z]+59000x' f) == '"59000x", '*' places, located' ]]
    [ "$(stat_of plan -E '^[a-z ]+$' f)" = scan ]
}

@test "100,000 fixed strings work by index and by scan" {
    make_text 5000 >f
    idxgrep --build-index f
    seq -f 'id%gx' 4900 104899 >patterns
    MODES='auto never always' like_grep -Fn -f patterns f
    like_grep -iwc -f patterns f
}

@test "patterns that make backtrackers explode end with the right answer" {
    { repeat 1000000 a && echo c; } >f
    for pattern in '(a*)*b' '(a|aa)+$' '(a*)*[bd]' '(.*){20}x'; do
        run timeout 60 "$IDXGREP" -cE "$pattern" f
        [ "$status" = 1 ]
    done
    [ "$(timeout 60 "$IDXGREP" -oE '(a|aa)+c' f | wc -c)" = 1000002 ]
}

@test "a pattern past the limits is refused" {
    indexed a
    run idxgrep -E '((a{1000}){1000}){1000}' f
    [ "$status" = 2 ]
    [ "$output" = 'idxgrep: Regular expression too big' ]
    for pattern in "$(repeat 50000 '(')a$(repeat 50000 ')')" "a$(repeat 50000 '*')"; do
        run idxgrep -E "$pattern" f
        [ "$status" = 2 ]
        [ "$output" = 'idxgrep: Regular expression too deeply nested' ]
    done
    like_grep_indexed -E "$(repeat 1000 '(')a$(repeat 1000 ')')" f
}

@test "a faulty pattern is reported once, at its first place" {
    printf 'a\n[\n[\nb\na\n\\\n[\n' >patterns
    like_grep -f patterns -f patterns -e '[' /dev/null
    like_grep -e '[' -f patterns /dev/null
    like_grep -E -e '*a' -e '*b|+c' -e '*a' -e '*b|+c' /dev/null
}

@test "a sequence above U+10FFFF matches no dot" {
    indexed $'a\xf4\x90\x80\x80b' $'a\xf8\x88\x80\x80\x80b' $'a\xf4\x8f\xbf\xbfb'
    LC_ALL=C.UTF-8
    each -n a.b '^.*$' '\(a\).b\1*' '\<a.b' 'a[^x]b' '\(a\)[^x]b\1*' a
}
