#!/usr/bin/env bats
# Every path that runs on several threads. CI runs this file under ThreadSanitizer too.

load helpers

@test "building, updating, checking and searching on four threads" {
    mkdir -p t/a t/b
    for i in $(seq 150); do
        make_text $((i % 40)) "$i" | tee "t/a/$i" >"t/b/$i"
    done
    make_text 30000 | tee t/large | gzip >t/large.gz
    script -qec "'$IDXGREP' -j4 --build-index --decompress --segment-size=32K t" /dev/null
    touch t/a/* t/large.gz
    echo id7x >>t/large
    idxgrep -j4 --build-index t
    idxgrep -j4 --check-index t
    for options in -rn -rcv '-rnC2 --color=always' '-rl --index=never' '-rn --index=always -i'; do
        read -ra words <<<"$options"
        idxgrep -j4 --decompress "${words[@]}" -E 'id7x|lock 404' t >many
        idxgrep -j1 --decompress "${words[@]}" -E 'id7x|lock 404' t >one
        cmp many one
    done
}

@test "scanning one file on four threads, to its end or not" {
    make_text 150000 >f
    { cat f && repeat 900000 x && echo ' lock' && cat f; } >long
    for options in -n -c -m9000 -oP; do
        idxgrep -j4 $options '[a-z]* *[l-z]ock' long >got
        grep $options '[a-z]* *[l-z]ock' long | cmp - got
    done
}
