#!/usr/bin/env bats
# Corners of idxrg that the random comparisons do not reach. The right values are spelled out, so
# these need no ripgrep.
# shellcheck disable=SC2016 # dollar signs are for the program

load helpers
load rg

@test "a repeated pattern adds no groups" {
    echo 'a b' >t
    printf '(a)\n(a)\r\n' >twice
    for engine in default pcre2; do
        [ "$(idxrg --engine=$engine -r '[$1|$2]' -e '(a)' -e '(a)' -e '(b)' t)" = '[a|] [|b]' ]
        [ "$(idxrg --engine=$engine -r '[$1|$2]' -f twice -e '(b)' -e '(a)' t)" = '[a|] [|b]' ]
        [ "$(idxrg --engine=$engine -r '[$x]' -e '(?<x>a)' -e '(?<x>a)' t)" = '[a] b' ]
    done
}

@test "patterns that differ only by a last NUL are both kept" {
    echo a >t
    printf '(a)\0\n(a)\n' >patterns
    [ "$(idxrg -a -r '[$2]' -f patterns t)" = '[a]' ]
}

@test "empty braces match no name" {
    mkdir -p tree/sub
    touch tree/a tree/sub/b
    for glob in '{}' '{,}' '**/{}'; do
        echo "$glob" >tree/.ignore
        [ "$(idxrg --files tree)" = $'tree/a\ntree/sub/b' ]
        [ "$(idxrg --files -g "!$glob" tree)" = $'tree/a\ntree/sub/b' ]
        run -1 idxrg --files -g "$glob" tree
    done
}

@test "Unicode's white space is dropped from settings, ignore rules and (?x) patterns" {
    mkdir tree
    echo ab | tee tree/kept >tree/ignored
    for space in '\t' '\xc2\x85' '\xe2\x80\x8a' '\xe3\x80\x80'; do
        printf '%b-n%b\n' "$space" "$space" >config
        printf 'ignored%b\n' "$space" >tree/.ignore
        pattern=$(printf '(?x)a%bb' "$space")
        [ "$(RIPGREP_CONFIG_PATH=config idxrg "$pattern" tree)" = tree/kept:1:ab ]
    done
}

@test "--index=always advises only a build that would help" {
    echo a | tee plain | gzip >packed.gz
    run -2 idxrg --index=always -z a packed.gz
    [[ $output == *'run idxgrep --build-index --decompress packed.gz'* ]]
    idxgrep --build-index --decompress packed.gz plain
    run -0 idxrg --index=always -z a packed.gz
    run -2 idxrg --index=always -E latin1 a plain
    [[ $output == *'no index serves a search that names an encoding'* && $output != *--build-index* ]]
}
