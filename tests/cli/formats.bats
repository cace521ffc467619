#!/usr/bin/env bats
# Sidecars in format 1 still open, whole.

load helpers

@test "the fixture of every type gives its text, and its segments answer searches" {
    for type in fm fm-flat rlfm r lz78 lz77; do
        rm -rf t
        base64 -d "$BATS_TEST_DIRNAME/../format-1/$type.txz.base64" | tar -xJp --no-same-owner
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
