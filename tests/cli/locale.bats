#!/usr/bin/env bats
# Collation, multibyte encodings and parts of characters, against grep.
# shellcheck disable=SC1003,SC2016 # patterns are full of backslashes and dollars

load helpers

# Make a locale, once for the whole file.
need_locale() {
    export LOCPATH=$BATS_FILE_TMPDIR LANGUAGE=C
    [ -d "$LOCPATH/$1" ] || localedef -i "${1%.*}" -f "${1#*.}" "$LOCPATH/$1" || true
    [ "$(LC_ALL=$1 locale charmap)" = "${1#*.}" ] || skip "needs localedef and the sources of locales"
}

use_locale() {
    need_locale "$1"
    LOCALE=$1
}

# Text in the encoding of $LOCALE. The shell itself stays in "C".
encoded() {
    iconv -f UTF-8 -t "${LOCALE#*.}"
}

indexed() {
    printf '%s\n' "$@" | encoded >f
    idxgrep --build-index f
}

# each OPTIONS PATTERN...
each() {
    local pattern
    for pattern in "${@:2}"; do
        encoded <<<"$pattern" >list
        LC_ALL=$LOCALE like_grep_indexed "$1" -f list f
    done
}

@test "ranges and equivalence classes follow the collation" {
    for name in en_US.UTF-8 en_US.ISO-8859-1; do
        use_locale $name
        indexed café cafe CAFÉ Zoë ß 'éé èe' ñandú '½' 'a-b' ÉéE
        each -nE '^[a-z]+$' 'caf[d-f]' '[[=e=]]$' '[^a-z]' '[[.a.]-[.f.]]{4}' '[à-ï]' '[[=é=]]{2}'
        each -obiE '[a-f]+' '[^A-Z]' '[[=E=]]' '([d-f])\1'
        each -nwE '[a-z]{3}' '[A-Z][a-z]+'
        each -obE '([a-z])\1' '([[=e=]]+) [^a-d]\1?'
    done
}

@test "the collation decides which ranges and symbols are valid" {
    use_locale en_US.UTF-8
    indexed a B é
    each -n '[a-B]' '[Z-a]' '[é-f]' '[f-é]' '[9-0]' '[[.ab.]]' '[[=ab=]]' '[[=a=]-z]'
}

@test "a range of digits is read in grep's two ways" {
    for name in en_US.UTF-8 en_US.ISO-8859-1; do
        use_locale $name
        indexed '½' 'a½' 'a½ 5' '1½²' a7 '²²' '²² 3'
        each -nE '[0-9]' '^[0-9]+$' '[a-z][0-9]' '[^0-9]$' '([0-9])\1' '[0-9a-f]{2}' '[^x][0-9]'
        each -obE '[0-9]+' '[a-z][0-9]'
    done
}

@test "a range of digits keeps its literals" {
    use_locale en_US.UTF-8
    make_text 20000 >f
    idxgrep --build-index f
    for pattern in 'id1900[0-9]x' '\<id1900[0-9]x'; do
        [[ $(LC_ALL=$LOCALE stat_of literal --index=always "$pattern" f) == *id1900*x* ]]
    done
}

@test "a collating symbol may have several characters" {
    use_locale cs_CZ.ISO-8859-2
    indexed chata cata hata Chata
    each -ob '^[[.ch.]]a' '^[[.ch.]h]a'
}

@test "LC_COLLATE may differ from LC_CTYPE" {
    use_locale en_US.UTF-8
    indexed é e
    unset LC_ALL
    [ "$(LANG=C.UTF-8 LC_COLLATE=$LOCALE idxgrep -c '[a-z]' f)" = 2 ]
    [ "$(LANG=$LOCALE LC_COLLATE=C idxgrep -c '[a-z]' f)" = 1 ]
    LANG=C LC_COLLATE=$LOCALE like_grep_indexed -n '[a-z]' f
    LANG=$LOCALE LC_TIME=missing like_grep_indexed -n '[a-z]' f
}

@test "globs follow the collation" {
    use_locale en_US.UTF-8
    echo text | tee é e >E
    LC_ALL=$LOCALE like_grep --include='[a-z]' text é e E
}

@test "a multibyte locale matches by character" {
    for name in ja_JP.SHIFT_JIS ja_JP.EUC-JP zh_CN.GBK zh_TW.BIG5; do
        use_locale $name
        indexed '表功 A\B' '功功 表' '十 x功' 'Ａａ' '人大' 'a|b@' '' '大人 a'
        each -obF '\' 功 '|' @ 人大
        each -n '^..$' '[^功]$' '\\' '^[功十]' '[[:alpha:]]\{2\}'
        each -obiE 'ａ+' '(.)\1' '\<.' 'X功|A'
        each -nw 功 表 a
        each --color=always '功.'
    done
}

@test "a multibyte locale withholds invalid lines, and needs no note" {
    use_locale ja_JP.SHIFT_JIS
    printf 'k \203\134\nk \203 z\nk \343\201\202\377\n\203\nk\n' >f
    idxgrep --build-index f
    for pattern in k z '^k .$' 'k.*z' $'\203' $'\203$' $'k \203* z' $'\\(\\)\\1\203'; do
        for flags in -n -an -c; do
            LC_ALL=$LOCALE like_grep_indexed "$flags" "$pattern" f
        done
    done
    [ -z "$(LC_ALL=$LOCALE notes_of -a k f)" ]
}

@test "a multibyte locale keeps the index, and the places of faults" {
    use_locale ja_JP.SHIFT_JIS
    { make_text 20000 && echo 'ソース Kit' | encoded; } >f
    idxgrep --build-index f
    encoded <<<'ソース k.t' >pattern
    [ "$(LC_ALL=$LOCALE idxgrep --index=always -icf pattern f)" = 1 ]
    (($(LC_ALL=$LOCALE stat_of 'text bytes read' --index=always -if pattern f) < 60000))
    printf 'ソース\nソ[\n表\n' | encoded >patterns
    LC_ALL=$LOCALE like_grep -f patterns f
    LC_ALL=$LOCALE like_grep -P a f
}

@test "part of a character matches in every engine" {
    printf 'é\n€ x\nxéy\n\303 \251\ne\n' >f
    idxgrep --build-index f
    LC_ALL=C.UTF-8
    for part in $'\303' $'\251' $'\342\202' $'\254' $'x\303'; do
        for flags in -aob -cw -cx; do
            like_grep_indexed -F "$flags" "$part" f
            for pattern in "$part" "\\($part\\)" "\\(\\)\\1$part" "$part\\|[q]z*"; do
                [ "$(idxgrep "$flags" "$pattern" f)" = "$(idxgrep -F "$flags" "$part" f)" ]
            done
        done
    done
    for pattern in $'^\303' $'\251$' $'\303.' $'.\303' $'\303\\(\251\\)y' $'[x]\303' $'\\(.\\)\\1*\303'; do
        like_grep_indexed -aob "$pattern" f
    done
    like_grep_indexed -an $'[\200-\377]' f
}

@test "a stray Latin-1 letter is part of a word, except to -w" {
    printf 'caf\351 x\ncaf\251\n\351t\351\n\351\n' >f
    idxgrep --build-index f
    LC_ALL=C.UTF-8
    for pattern in 'caf\>' 'f\B' '\bt' '\<' '\(f\)\1*\B' $'\\<\351' $'\\(\\)\\1\\<\351'; do
        like_grep_indexed -an "$pattern" f
    done
    like_grep_indexed -anw 'ca.' f
}
