#!/usr/bin/env bats
# Every index type serves every kind of query; --occurrences, --within and --print-text.

load helpers

TYPES=(words fm fm-flat rlfm r lz78 lz77)

# offsets_of STRING FILE: by brute force, overlapping ones too.
offsets_of() {
    awk -v sought="$1" '{
        for (from = 1; (at = index(substr($0, from), sought)) > 0; from += at)
            print base + from + at - 2
        base += length($0) + 1
    }' "$2"
}

# occurrences_agree STRING FILE OPTION...
occurrences_agree() {
    offsets_of "$1" "$2" >want
    idxgrep --occurrences=offsets "${@:3}" -Fe "$1" "$2" >got || [ ! -s want ]
    cmp want got
    [ "$(idxgrep --occurrences=count "${@:3}" -Fe "$1" "$2")" = "$(wc -l <want)" ]
    [ "$(idxgrep --occurrences=first "${@:3}" -Fe "$1" "$2")" = "$(head -n 1 want)" ]
    [ "$(idxgrep --occurrences=last "${@:3}" -Fe "$1" "$2")" = "$(tail -n 1 want)" ]
}

@test "every type serves grep's options, trees and updates" {
    mkdir t
    make_text 6000 >t/large
    for type in "${TYPES[@]}"; do
        make_text 90 "${#type}" >"t/$type"
        idxgrep --build-index --index-type="$type" --segment-size=64K t
        for flags in -rn -rciw -rcv -rbC1; do
            MODES=always like_grep_unordered -E "$flags" --no-group-separator -e 'id[58]9x' -e 'Error 404 lock' t
        done
        [ "$(stat_of 'text bytes read' --index=always id5999x t/large)" -lt 30000 ]
        [[ $(idxgrep --index-status t) == *"; $type; "*"$type: "*' segments, n = '*', '@(r|z|words)' = '* ]]
        idxgrep --check-index t
    done
}

@test "occurrences overlap, and straddle the cuts in a long line" {
    { echo abababa && repeat 4090 - && repeat 20 a && repeat 9000 - && echo aaab && make_text 300; } >f
    for type in "${TYPES[@]}"; do
        idxgrep --build-index --index-type="$type" --segment-size=4K f
        for string in aba aaa a--- id29 absent "a$(repeat 9000 -)a"; do
            occurrences_agree "$string" f --index=always
        done
    done
    occurrences_agree aaa f --index=never
    [ "$(idxgrep --occurrences=count -F aaa <f)" = 19 ]
}

@test "on the BWT types a count reads no text" {
    make_text 9000 >f
    for type in fm fm-flat rlfm r; do
        idxgrep --build-index --index-type=$type --segment-size=64K f
        [ "$(stat_of 'text bytes read' --occurrences=count -F lock f)" = 0 ]
        occurrences_agree lock f
    done
}

@test "--within keeps the occurrences that lie wholly inside" {
    printf 'abababa\n\0aba' >f
    idxgrep --build-index f
    for mode in never always; do
        within() { idxgrep --index=$mode --occurrences="$1" --within="$2" -F aba f | xargs; }
        [ "$(within offsets 0:)" = '0 2 4 9' ]
        [ "$(within offsets 1:7)" = '2 4' ]
        [ "$(within count 2:6)" = 1 ]
        [ "$(within count 12:12)" = 0 ]
        [ "$(within first 3:)" = 4 ]
        [ "$(within last 0:11)" = 4 ]
    done
    [ "$(idxgrep --occurrences=offsets --within=1:7 aba < <(cat f) | xargs)" = '2 4' ]
    [ "$(idxgrep --occurrences=count aba f f | xargs)" = 'f:4 f:4' ]
}

@test "--print-text needs nothing but the index" {
    { make_text 3000 && printf '\0\377end'; } >original
    for type in "${TYPES[@]}"; do
        cp original f
        idxgrep --build-index --index-type="$type" --segment-size=32K f
        idxgrep --print-text=0: f | cmp - original
        idxgrep --print-text=32000:33001 f | cmp - <(tail -c +32001 original | head -c 1001)
        [ -z "$(idxgrep --print-text=7:7 f)" ]
        rm f
        idxgrep -s --print-text=0: f | cmp - original
        [[ $(notes_of --print-text=0:1 f) == *'as it was'* ]]
    done
}

@test "one byte can be indexed by every type" {
    printf x >f
    for type in "${TYPES[@]}"; do
        idxgrep --build-index --index-type="$type" f
        like_grep_indexed -n x f
        [ "$(idxgrep --print-text=0:1 f)" = x ]
    done
}

@test "auto takes r for near-copies, and words for other text" {
    make_text 600 >once
    for i in $(seq 150); do
        sed "${i}s/^/edit /" once
    done >copies
    idxgrep --build-index once copies
    [[ $(idxgrep --index-status once) == 'once: fresh; words;'* ]]
    [[ $(idxgrep --index-status copies) == 'copies: fresh; r;'* ]]
    like_grep_indexed -n 'edit .*id77x' copies
}

@test "bad ranges, patterns and types are clear errors" {
    echo abc | tee unindexed >f
    idxgrep --build-index f
    refused 'past the end of the text, which has 4 bytes' --print-text=0:5 f
    refused 'past the end' --print-text=5: f
    refused 'past the end' --occurrences=count --within=0:5 -F a f
    refused 'ends before it starts' --print-text=3:2 f
    refused 'START:END' --print-text=3 f
    refused 'has no index' --print-text=0: unindexed
    refused 'No such file' --print-text=0: missing
    refused 'not a regular expression' --occurrences=count -E abc f
    refused 'not a regular expression' --occurrences=count 'a.c' f
    refused 'not empty' --occurrences=count -F '' f
    refused 'one pattern' --occurrences=count -F -e a -e b f
    refused 'cannot be combined' --occurrences=count -Fi a f
    refused 'goes with --occurrences' --within=0:1 -F a f
    refused 'auto, words, fm, fm-flat, rlfm, r, lz78, lz77' --build-index --index-type=btree f
}
