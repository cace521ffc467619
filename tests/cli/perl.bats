#!/usr/bin/env bats
# What PCRE2 matches, against grep: -P, and back-references.

load helpers

@test "Perl patterns match as in grep, by index and by scan" {
    make_text 3000 >f
    idxgrep --build-index f
    for pattern in 'id\d+9x' '\block\b' '(?i)ERROR 4' 'open|clo+?se' '\Qa.b\E ->' '^$' '' '^\w+$' \
        '(?<=id)\d{4}' 'the \K\w+' '\s\d+\s' '[^a-z]{5}' '(\w+) \1' '(?x) r e a d' 'x\s+the' 'k*'; do
        for flags in -n -ob -ciw -cx -cv; do
            like_grep_indexed -P "$flags" -e "$pattern" f
        done
    done
}

@test "a Perl pattern's literals use the index" {
    make_text 30000 >f
    idxgrep --build-index f
    (($(stat_of 'text bytes read' --index=always -iP '\bID2999\dx' f) < 100000))
}

@test "-o keeps the context of each Perl match" {
    printf 'aaa ab\n\nb\n' >f
    for pattern in '^a' '\Aa' '\Ga' '(?<=a)a' '\ba' 'a\K|b' 'a|ab' 'b*' 'a\z' '(*NOTEMPTY)b*?'; do
        like_grep -obP "$pattern" f
        like_grep -nP "$pattern" f
    done
}

@test "under -z a newline is no end for a Perl pattern" {
    printf 'a\nb\0b\na\n\0a\0' >f
    for pattern in 'a$' '^a' 'a.b' '(?s)a.b' 'a\nb' '(?m)^a$' 'a\Z' 'b\0b'; do
        like_grep -zbP "$pattern" f
        like_grep -zxP "$pattern" f
    done
}

@test "Perl patterns follow the locale, and pass over stray bytes" {
    printf 'é\nÉa\n\377ab\nk \377 z\n\377\na\303\n\342\204\252\n\305\277\n' >f
    idxgrep --build-index f
    for LC_ALL in C C.UTF-8; do
        for pattern in é '^.$' '^ab' 'k.*z' '$' '^$' 'a$' k s '\w+' '[^a]' '\xff'; do
            for flags in -an -aoi -cw; do
                like_grep_indexed -P "$flags" "$pattern" f
            done
        done
    done
}

@test "negated types match non-ASCII characters, which grep 3.8 misses" {
    printf 'é\n\377é\n' >f
    for pattern in '\W' '\D' '\S'; do
        [ "$(LC_ALL=C.UTF-8 idxgrep -cP "$pattern" f)" = 2 ]
    done
}

@test "a bad Perl pattern is refused in PCRE2's words" {
    for pattern in '(' 'a)' '[a' '*' 'a{2,1}' '(?<=a*)' '\8' $'\377' $'a\nb'; do
        LC_ALL=C.UTF-8 like_grep -P "$pattern"
        like_grep -wP "$pattern"
    done
}

@test "a Perl pattern may need a deep stack, but not endless time" {
    { repeat 300000 a && echo; } >f
    like_grep -cP '^(a|b)*$' f
    { repeat 50 a && echo cb; } >f
    run -2 idxgrep -P '^(a+)+$' f
    [[ $output == *"backtracking limit"* ]]
}

@test "back-references give the longest match" {
    printf 'aa aA abab\nabcabcd moon\nb\nxx-xx_\n\n' >f
    for pattern in '(a)\1' '(a|ab|abc)\1?' '(a)?b\1' '(.+)\1' '\<(\w+)\W\1' '(o|x)\1\b' '()\1'; do
        for flags in -n -ob -oi -cw -cx -zc; do
            like_grep -E "$flags" "$pattern" f
        done
    done
}

@test "back-references cope with UTF-8 and stray bytes" {
    printf 'éé Éé\n\377\377 éé\377aa\na\377a\377\n' >f
    for pattern in '(.)\1' '([[:alpha:]])\1' '([^a])\1' $'(a\377)\\1'; do
        LC_ALL=C.UTF-8 like_grep -aobE "$pattern" f
    done
    LC_ALL=C.UTF-8 like_grep -aoiE '(é)\1' f
}

@test "back-references reach no limit on a long line" {
    { repeat 1000000 a && echo; } >f
    for pattern in '\(a\)\1' '\(.*\)\1' '^\(.*\)\1$' '^\(a\)\1*$' '^\(a\|b\)*\1$'; do
        [ "$(idxgrep -c "$pattern" f)" = 1 ]
        [ "$(idxgrep -o "$pattern" f | tr -d '\n' | wc -c)" = 1000000 ]
    done
}

@test "the longest match is found without trying exponentially many ways" {
    { repeat 60 a && echo ' b.'; } >f
    for pattern in '(a*)*\1' '(\w+ ?)+\1' '(a)(a|aa)*\1'; do
        [ "$(idxgrep -oE "$pattern" f)" = "$(repeat 60 a)" ]
    done
}

@test "a back-reference pattern too large for PCRE2 is refused" {
    run -2 idxgrep -E '((ab|c){200}){200}\1' /dev/null
    [[ $output == *"too big"* ]]
}

@test "negated types are quick on a long line of invalid UTF-8" {
    { printf 'caf\351 ' && printf 'word %.0s' {1..2000} && echo end; } >f
    LC_ALL=C.UTF-8
    for pattern in '\S.*word.*end\d|end$' '\D.*word.*end\d|end\z' '\W.*word.*end\d|\Aend'; do
        like_grep -acP "$pattern" f
    done
    { printf '\351 ' && repeat 300000 a | sed 's/a/a /g'; } >f
    [ "$(timeout 20 "$IDXGREP" -aoP '\S+' f | wc -l)" = 300000 ]
}

@test "a stray byte is no end of the line for a negated type" {
    printf 'ab\351cd\n\377ef\ngh\303\n\351\351ij\\A\351k\n' >f
    for pattern in '^\S' '\A\S' '\S$' '\S\z' '\S\Z' '\S+' '\S\S\S' '(?<=\S)\w' '\b\D' '\\A|\Wx' \
        '\S\Q\A\E' '(?#\A)\S\z'; do
        LC_ALL=C.UTF-8 like_grep -aobP "$pattern" f
        LC_ALL=C.UTF-8 like_grep -anxP "$pattern" f
    done
}
