#!/usr/bin/env bats
# Sidecars in format 1 still open, whole.

load helpers

# unpack FIXTURE
unpack() {
    rm -rf t
    base64 -d "$BATS_TEST_DIRNAME/../$1.txz.base64" | tar -xJp --no-same-owner
}

@test "the fixture of every type gives its text, and its segments answer searches" {
    for type in fm fm-flat rlfm r lz78 lz77; do
        unpack format-1/$type
        idxgrep -s --print-text=0: t/large | cmp - t/large
        idxgrep -s --print-text=0: t/sub/small | cmp - t/sub/small
        idxgrep -s --print-text=0: t/sub/old.gz | cmp - <(gzip -d <t/sub/old.gz)
        # Unpacking changed the stamps. An update renews them, and must keep every segment.
        [ "$(stat_of 'text bytes sorted' --build-index t)" = 0 ]
        [[ $(idxgrep --index-status t) == "t: 3 fresh; $type;"* ]]
        idxgrep --check-index t
        [ "$(idxgrep --index=always --decompress -rn id7x t)" = "$(zgrep -n id7x t/large t/sub/*)" ]
    done
}

@test "the fixtures of words, whole and lean, do too" {
    for name in lean words; do
        unpack format-1-words/$name
        idxgrep -s --print-text=0: t/sub/old.gz | cmp - <(gzip -d <t/sub/old.gz)
        [ "$(stat_of 'text bytes sorted' --build-index t)" = 0 ]
        [[ $(idxgrep --index-status t) == "t: 3 fresh; words;"* ]]
        idxgrep --check-index t
        for string in id7x d39 ' id123x' '>>=' 文 00007; do
            [ "$(idxgrep --index=always --decompress -rnF "$string" t)" = "$(zgrep -nF "$string" t/large t/sub/*)" ]
        done
    done
    mv t/large .
    idxgrep -s --print-text=0: t/large | cmp - large
}

@test "an update keeps the fm segments that auto once made, and adds words beside them" {
    unpack format-1-words/auto-as-fm
    make_text 900 3 >t/new
    [ "$(stat_of 'text bytes sorted' --build-index t)" = "$(wc -c <t/new)" ]
    [[ $(idxgrep --index-status t) == 't: 4 fresh; words+fm;'* ]]
    idxgrep --check-index t
    [ "$(idxgrep --index=always --decompress -rn id7x t)" = "$(zgrep -n id7x t/large t/new t/sub/*)" ]
}
