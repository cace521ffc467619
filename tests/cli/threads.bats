#!/usr/bin/env bats
# Every path that runs on several threads. CI runs this file under ThreadSanitizer too.

load helpers

# threaded ARGUMENT...: run the program, and fail if it found too little work for a second thread.
threaded() {
    traced --seccomp-bpf -e trace=clone,clone3 -- -j4 "$@"
    [ "$(calls 'clone3?\(')" -gt 0 ]
}

@test "building, updating, checking and searching on four threads" {
    need script
    need_strace
    mkdir -p t/a t/b
    for i in $(seq 150); do
        make_text $((i % 40)) "$i" | tee "t/a/$i" >"t/b/$i"
    done
    make_text 30000 | tee t/large | gzip >t/large.gz
    script -qec "'$IDXGREP' -j4 --build-index --decompress --segment-size=32K t" /dev/null
    touch t/a/* t/large.gz
    echo id7x >>t/large
    threaded --build-index t
    threaded --check-index t
    for options in -rn -rcv '-rnC2 --color=always' '-rl --index=never' '-rn --index=always -i'; do
        read -ra words <<<"$options"
        threaded --decompress "${words[@]}" -E 'id7x|lock 404' t >many
        idxgrep -j1 --decompress "${words[@]}" -E 'id7x|lock 404' t >one
        cmp many one
    done
}

@test "scanning one file on four threads, to its end or not" {
    need_strace
    make_text 150000 >f
    { cat f && repeat 900000 x && echo ' lock' && cat f; } >long
    # With a literal in it, the scan would be priced too low for a second thread.
    pattern='[a-z]* *[l-z][n-p][b-d][j-l]'
    for options in -n -c -m9000 -oP; do
        threaded $options "$pattern" long >got
        grep $options "$pattern" long | cmp - got
    done
}
