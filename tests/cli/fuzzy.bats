#!/usr/bin/env bats
# --fuzzy, against tre-agrep. tests/unit/fuzzy_test.c holds it to brute force.

load helpers

@test "it selects what tre-agrep selects, by scanning and by each type of index" {
    need tre-agrep
    export LC_ALL=C.UTF-8
    # tre-agrep allows no insertion at the very end of a line.
    { make_text 1500 && printf '%s\n' 'größe 中文字符' 'GRÖSSE 中字符'; } | sed 's/$/ ./' >f
    cases=('1 spn_lock op' '2 timeuot id12' '3 close id1234x' '4 404 read id77x' '1 grße' '1 中X字符')
    for type in words fm r; do
        idxgrep --build-index --index-type=$type --segment-size=16K f
        for case in "${cases[@]}"; do
            for options in -n -in -vc; do
                want=want.${case// /_}$options
                [ -e "$want" ] || tre-agrep -k "-${case%% *}" $options "${case#* }" f >"$want"
                for mode in never always; do
                    idxgrep --index=$mode -F --fuzzy="${case%% *}" $options "${case#* }" f | cmp - "$want"
                done
            done
        done
    done
}

@test "-o and colour show the closest part" {
    echo 'xx hibernation hibernaton, hybernation' >f
    [ "$(idxgrep -ob --fuzzy=2 hibernation f | xargs)" = '3:hibernation 15:hibernaton 27:hybernation' ]
    idxgrep --color=always --fuzzy=2 hibernation f | cmp - <(grep --color=always 'h[a-z]*' f)
    [ "$(printf 'abcd\r\n' | idxgrep -o --crlf --fuzzy=1 abcde)" = abcd ]
}

@test "it takes several patterns, and --and and --not stay exact" {
    printf '%s\n' 'colour red' 'colur rod' 'flavor red' 'other red' >f
    [ "$(idxgrep --fuzzy=1 -e color -e flavour --and=red f | xargs)" = 'colour red flavor red' ]
    [ "$(idxgrep --fuzzy=1 color --not=red f)" = 'colur rod' ]
    [ "$(idxgrep --fuzzy=1 -x 'colur red' f | xargs)" = 'colour red colur rod' ]
    [ "$(idxgrep --fuzzy=1 -cw colo f)" = 0 ]
}

@test "edits are counted in the locale's characters" {
    echo 'a中b' >f
    [ "$(LC_ALL=C.UTF-8 idxgrep -c --fuzzy=1 -x axb f)" = 1 ]
    [ "$(idxgrep -c --fuzzy=1 -x axb f)" = 0 ]
}

@test "the index is asked for pieces" {
    { make_text 20000 && echo hibernation_header_save; } >f
    idxgrep --build-index f
    [ "$(idxgrep -n --fuzzy=2 hibernaton_heder_save f)" = 20001:hibernation_header_save ]
    [ "$(stat_of 'text bytes read' --fuzzy=2 hibernaton_heder_save f)" -lt 20000 ]
}

@test "what it cannot do is refused with the reason" {
    echo text >f
    refused 'not regular expressions; use -F' --fuzzy=1 'te.t' f
    refused 'not regular expressions' -P --fuzzy=1 text f
    refused 'K characters or fewer' --fuzzy=2 -e text -e te f
    LC_ALL=C.UTF-8 refused 'K characters or fewer' --fuzzy=1 é f
    for count in 0 5 11 x ''; do
        refused 'from 1 to 4' --fuzzy="$count" text f
    done
}
