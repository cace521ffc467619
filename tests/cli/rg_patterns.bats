#!/usr/bin/env bats
# What idxrg's patterns mean. For more random cases: SEED=7 CASES=5000 make check TESTS=...
# shellcheck disable=SC2016,SC1003 # dollar signs and backslashes are for the program

load helpers
load rg
load text

# spans [FLAG...]: for each pattern on standard input, the same matches and groups in the file t.
spans() {
    local pattern
    while IFS= read -r pattern; do
        like_rg -nbo -r '$0|$1|$2' "$@" -e "$pattern" t || return
    done
}

# loads_pcre ARGUMENT...: whether a search that finds something loads PCRE2.
loads_pcre() {
    LD_DEBUG=libs "$IDXRG" "$@" >/dev/null 2>loaded || echo failed
    grep -q libpcre2 loaded && echo yes || echo no
}

# at_random text|cases SEED COUNT: lines of text, or of arguments that are parted by tabs.
at_random() {
    LC_ALL=C awk -v what="$1" -v seed="$2" -v count="$3" '
    function below(n) { seed = seed * 16807 % 2147483647; return int(seed / 7) % n }
    function one_of(list,    items) { return items[1 + below(split(list, items, " "))] }
    function letter() {
        return one_of(below(3) ? "a a b b c A k s _" : "B K 1 % é É ſ \342\204\252 σ ς Σ 中 ٣ € ı")
    }
    function class(depth,    text, n) {
        text = below(4) ? "[" : "[^"
        for (n = below(3); n >= 0; n--) {
            text = text (below(2) ? letter() : depth < 2 && !below(4) ? class(depth + 1) : \
                one_of("a-c A-Z à-ÿ \\w \\W \\d \\s \\p{Lu} \\P{Ll} [:alpha:] [:^upper:] \\n"))
            if (n && !below(4))
                text = text one_of("&& -- ~~")
        }
        return text "]"
    }
    function atom(depth,    kind) {
        kind = below(20)
        if (kind < 2)
            return class(0)
        if (kind < 4)
            return one_of(". . \\w \\w \\W \\d \\s \\S \\pL \\n \\xe9 (?-u:.) (?-u:\\xc3)")
        if (kind < 6)
            return one_of("^ $ \\b \\b \\B \\< \\> \\b{start-half} \\b{end-half} (?-u:\\b)")
        if (kind < 9 && depth < 2)
            return one_of("( ( ( (?: (?i: (?-i: (?s: (?U: (?R: ((?i)") choice(depth + 1) ")"
        return letter()
    }
    function choice(depth,    text, n) {
        for (n = below(4); n >= 0; n--)
            text = text atom(depth) (below(4) ? "" : one_of("* + ? *? +? ?? {2} {0,2} {1,2}? {2,}"))
        return below(4) ? text : text "|" choice(depth + 1)
    }
    function maybe(n, flags) { return below(n) ? "" : one_of(flags) "\t" }
    function line(    text, n) {
        for (n = below(12); n > 0; n--)
            text = text (below(6) ? letter() : below(8) ? " " : one_of("\377 \303 \342\202 \r"))
        return text (below(5) ? "" : "\r")
    }
    BEGIN {
        while (count--)
            print what == "text" ? line() : maybe(3, "-i -S") maybe(5, "-w -w -x") \
                maybe(3, "--crlf -U -U --no-unicode") (below(5) ? "" : "-e\t" choice(0) "\t") \
                "-e\t" choice(0)
    }'
}

@test "classes, escapes and flags" {
    printf '%s\n' 'abc XYZ_09 a.b-c]^' 'École ٣ σς ſ K 中文 €' $'a\tb\xff\xc3 é' >t
    spans <<'END'
\w+|\s
\d|[[:punct:]]+
\p{Greek}+|\p{ uppercase-LETTER }|\p{sc=Han}
\PL\p{gc=Lu}
[\w&&[^a-b]--\d]+
[a-c~~b-z]+|[]^-]+
(?i)[[:upper:]]+
(?i)Σ|s|k|\u00e9
(?i-u)[^a-k]+
(?-u:\xff\W)|\x{4e2d}\U00006587
(?x) a \t [ b ] | \x 5f 0 {1, 2}
END
}

@test "the first alternative wins, repeats may be lazy, and groups are captured" {
    printf '%s\n' 'aab abab' 'xfooybarz' '' >t
    spans <<'END'
a|aa|aab
(a+?)(a*b)??
(?U)(a+)(.*?)
(?:(a)|(b))+
(a*)*
(|a)+b
.*foo|.*bar
\b|b
END
    like_rg -o -r '$two-${one}' '(?<one>a+)(?P<two>b)' t
    like_rg -o -e a -e ab -e '(?i)X' -e Z t
}

@test "words, whole lines and smart case" {
    printf '%s\n' 'foo foo_ éfoo -foo-' 'FOO' $'\xfffoo foo\xff' 'Été ÉTÉ' >t
    spans -w <<<$'foo\n-foo|fo+\n'
    spans -w --no-unicode <<<foo
    spans -x <<<'F|FOO'
    spans -S <<<$'foo\nFoo\nété\nÉté\n\\p{Lu}\nf\\w\\W\n\\x46oo'
    spans <<<$'\\<.|.\\>\n\\B\n\\b{start-half}'
    printf 'a\n\251foo\nfoo\n' >t
    like_rg -nw foo t
}

@test "line ends: CR, NUL and patterns that span lines" {
    printf 'ab\r\nb\ra\n\r\n\nab' >t
    spans --crlf <<<$'.$\n^.\n^$\nb\\s|a'
    spans -U <<<$'b\\s+(.)\n\\n\\n\n^a|b$\n\\Aa|b\\z'
    spans -U --multiline-dotall <<<'a.*?a'
    printf 'a\nb\0b\0' >t
    like_rg -c --null-data '^b$' t
    like_rg -c --null-data -F $'a\nb' t
}

@test "what ripgrep rejects is rejected" {
    echo ab >t
    spans <<'END'
a{,2}
(?i)*
(?ii)a
(?<n>a)(?<n>b)
[b-a]
[a-\d]
[\b]
[a
\e
\x{d800}
(?-u:\pL)
\p{Xan}
a\nb
[\n]
[\n&&[^a]]
\x00
(a)\1
a(?=b)
END
    like_rg $'\xff' t
    like_rg --crlf 'a\r' t
    like_rg "$(repeat 250 '(')a$(repeat 250 ')')" t
    spans <<<$'a)(b\na|\\n\n\\n{0}b'
}

@test "what cannot be matched exactly is left to ripgrep" {
    need_ripgrep
    echo ab >t
    for pattern in '\p{Age=3.0}' 'a{0,40000}'; do
        PATH=/nowhere run -2 "$IDXRG" "$pattern" t
        PATH=${RIPGREP%/*} run -0 "$IDXRG" "$pattern" t
    done
}

@test "PCRE2, by request or when the default engine fails" {
    printf '%s\n' 'aab Éa ٣' $'a\xffb\r' 'a.b' >t
    spans -P <<<$'(a)\\1\n(?<=a)\\W|\\d\na\\K.\n('
    spans -P -w -S <<<'éa|a'
    spans -P -x --crlf <<<'a.*b'
    spans -PU <<<'\d\n(a)'
    spans -PF <<<'a.b'
    spans --engine=auto <<<$'a(?!a)\n\\<a'
    like_rg -Po -r '$n' -e '(?<n>a)b' -e '\.' t
}

@test "the locale makes no difference" {
    printf '%s\n' 'ÉCOLE' 'été' >t
    LC_ALL=C spans -i <<<$'école\n\\bt|^\\w'
}

@test "an index finds the literals of a pattern" {
    mkdir d
    make_text 3000 >d/a
    printf 'Kelvin \342\204\252iſs\nnext\n' >d/b
    idxgrep --build-index d
    for pattern in '(?i)kiss' '\bid77x\b' 'id12+?3x|Kelv.n'; do
        like_rg_indexed -n "$pattern" d
        [ "$(rg_stat_of 'text bytes read' --index=always "$pattern" d)" -lt "$(wc -c <d/a)" ]
    done
    like_rg_indexed -U 'Kelvin.*[\nx]next' d
    like_rg_indexed -P --crlf 'next[\nx]' d
}

@test "PCRE2 is loaded only for the properties of characters beyond ASCII" {
    printf '%s\n' 'Foo(bar) x' 'Été' >t
    [ "$(loads_pcre --json -iw foo t)" = no ]
    [ "$(loads_pcre --column -S été t)" = no ]
    [ "$(loads_pcre -r '$1' '\bFoo\((\w+)\)' t)" = no ]
    [ "$(loads_pcre '\wt' t)" = yes ]
}

@test "no pattern takes more than linear time to find a span" {
    repeat 20000 a >t
    printf ' ab\n' >>t
    run -0 timeout 60 "$IDXRG" -o -r '$1' '(a*)*(?:a|aa)*b' t
}

@test "random patterns and texts, with and without an index" {
    mkdir d
    for name in 1 2 3; do
        at_random text $((${SEED-1} * 3 + name)) 12 >d/$name
    done
    idxgrep --build-index d
    local arguments faults=0 count=0
    while IFS=$'\t' read -ra arguments; do
        like_rg_indexed --json -r '$1|$2' "${arguments[@]}" d || faults=$((faults + 1))
        count=$((count + 1))
    done < <(at_random cases "${SEED-1}" "${CASES-50}")
    [ $count = "${CASES-50}" ]
    [ $faults = 0 ]
}
