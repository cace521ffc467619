#!/usr/bin/env bats
# The command line itself.

load helpers

@test "--help and --version succeed" {
    run idxgrep --help
    [ "$status" = 0 ]
    [[ $output == Usage:*--build-index* ]]
    [ "$(idxgrep --help | wc -L)" -le 80 ]
    [[ $(idxgrep --version) == 'idxgrep '[0-9]* ]]
}

@test "bad options are refused, with the cause" {
    refused Usage:
    refused "unrecognized option '--bogus'" --bogus x
    refused 'invalid max count' -m x y
    refused 'auto, always, never' --index=sometimes -F x
    refused 'auto, words, fm' --build-index --index-type=btree f
    refused "invalid size '1x'" --build-index --memory=1x f
    refused "invalid size '-1'" --build-index --memory=-1 f
    refused '--segment-size must be at least 4' --build-index --segment-size=1K f
    refused '--segment-size must be at most 1' --build-index --segment-size=2G f
    refused '--memory must be at least' --build-index --memory=1M f
    refused 'invalid number of threads' -j0 -F x
    refused '--memory goes with --build-index' --memory=1G -F x
    refused 'at least one file' --build-index
    IDXGREP_INDEX=sometimes refused IDXGREP_INDEX -F x
}

@test "idxgrep's own options make none of grep's abbreviations ambiguous" {
    echo hit >f
    like_grep --fixed-s --wi --o --m=1 --t hit f
}

@test "a write error is status 2" {
    echo hit >f
    run bash -c "'$IDXGREP' -F hit f >/dev/full"
    [ "$status" = 2 ]
    [ "$output" = 'idxgrep: write error: No space left on device' ]
    run bash -c "'$IDXGREP' --help >/dev/full"
    [ "$status" = 2 ]
}
