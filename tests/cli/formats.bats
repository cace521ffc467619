#!/usr/bin/env bats
# Sidecars in format 1 still open, whole.

load helpers

# unpack FIXTURE
unpack() {
    need xz
    rm -rf t
    base64 -d "$BATS_TEST_DIRNAME/../$1.txz.base64" | tar -xJp --no-same-owner
    # A build that cannot share an index keeps only private segments.
    has_extensions || chmod -R go= t/.idxgrep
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

@test "an earlier release's index answers only for text that this release would make too" {
    export LC_ALL=C.UTF-8
    unpack format-1-words/other-text
    "$RESTAMP" t/.idxgrep/@tree.idx t t/{padded.gz,sound.gz,unknown.bz2}
    for f in garbled sound; do
        "$RESTAMP" .idxgrep/$f.idx $f
    done
    idxgrep --index-status t garbled sound
    for round in earlier updated; do
        for options in -r '-r --trust-index'; do
            # shellcheck disable=SC2086 # several options
            [ "$(idxgrep $options --decompress id7x t | cut -d : -f 1 | xargs)" = "$(echo t/*)" ]
        done
        [ "$(idxgrep --decompress -h id7x t/unknown.bz2 t/padded.gz | wc -l)" = 2 ]
        [ "$(idxgrep --encoding=SHIFT_JIS -c エラー garbled sound | xargs)" = 'garbled:1 sound:1' ]
        idxgrep --index=always --decompress id7x t/sound.gz
        idxgrep --index=always --encoding=SHIFT_JIS エラー sound
        [ $round = updated ] || idxgrep --build-index t garbled sound
    done
    idxgrep --index=always --decompress -r id7x t
    idxgrep --index=always --encoding=SHIFT_JIS エラー garbled
    idxgrep --check-index t garbled sound
}

@test "a search without a sweep finds what is not indexed, with a table of those entries or without" {
    for name in with without; do
        unpack format-1-notable/$name
        "$RESTAMP" t/.idxgrep/@tree.idx t t/{a,a/left.o,a/plain,b,b/link,b/marked}
        idxgrep --check-index t
        [ "$(idxgrep --trust-index -Rl id7x t | xargs)" = 't/a/left.o t/b/link' ]
        [[ $(notes_of --trust-index --index=always -r id7x t/b) == *'marked starts with a UTF-16'* ]]
        [ "$(stat_of files --trust-index --index=always -r id7x t/b)" = 1 ]
    done
}

@test "a catalog that remembers --gitignore opens, and its update leaves the same files out" {
    unpack format-1-gitignore/tree
    [ "$(stat_of 'text bytes sorted' --build-index t)" = 0 ]
    [[ $(idxgrep --index-status t) == *'t: 2 fresh;'* ]]
    idxgrep --check-index --gitignore t
    [ "$(idxgrep --trust-index -rl id7x t | xargs)" = 't/kept t/left.o t/out/below' ]
}
