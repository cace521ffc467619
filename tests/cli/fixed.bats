#!/usr/bin/env bats
# Searching for fixed strings, by index and by scan, against grep.

load helpers

@test "each output option matches grep" {
    make_text 30000 >f
    idxgrep --build-index --segment-size=64K f
    for pattern in id29999x 'lock 404' d123 absent e ''; do
        for flags in -n -b -c -nv -cv -ob -nm3 -cm7 -vm2 -l -L -q -Hn -a; do
            like_grep_indexed -F "$flags" -e "$pattern" f
        done
    done
}

@test "patterns come from -e, -f and newlines alike" {
    make_text 3000 >f
    printf 'id7x\nid2999x' >patterns
    idxgrep --build-index f
    like_grep_indexed -Fn -f patterns -e id15x f
    like_grep_indexed -Fn $'id7x\nid8x' f
    like_grep_indexed -Fo -e id1 -e id12 -e d123 f
    like_grep_indexed -Fc -f /dev/null f
    like_grep_indexed -Fcv -f /dev/null f
    like_grep_indexed -Fcv '' f
    like_grep -F -f missing f
}

@test "several files, standard input and unreadable operands" {
    make_text 500 >a
    make_text 40000 2 >b
    mkdir folder
    idxgrep --build-index b
    for flags in -n -hn -c -l -L -s -q; do
        INPUT=a like_grep -F "$flags" id400x a missing - folder '' b
    done
    INPUT=b like_grep -Fnb id39000x
    [ "$(make_text 40000 2 | idxgrep -Fnb id39000x)" = "$(grep -Fnb id39000x b)" ]
}

@test "many operands keep their order" {
    for i in $(seq 150); do
        make_text $((i % 7 * 30)) "$i" >"f$i"
    done
    like_grep -Fn id20x f*
    like_grep -Fc timeout f*
}

@test "empty files, a missing final newline and CR LF" {
    : >empty
    printf 'one\ntwo' >open
    printf 'one\r\ntwo\r\n' >crlf
    printf '\n' >blank
    idxgrep --build-index empty open crlf blank
    for pattern in two $'two\r' ''; do
        for flags in -nb -c -v -cv -o; do
            like_grep_indexed -F "$flags" -e "$pattern" empty open crlf blank
        done
    done
}

@test "a match that straddles the cut in a line longer than a segment is found" {
    for shift in 4090 4093 4096 8189; do
        { echo first && repeat "$shift" - && printf needle && repeat 9000 - && echo && echo needle; } >f
        idxgrep --build-index --segment-size=4K f
        like_grep_indexed -Fnob needle f
        like_grep_indexed -Fcv needle f
    done
}

@test "a line that is cut between segments is reported once, however many are asked at a time" {
    for i in $(seq 40); do
        echo "needle $i $(repeat 5000 -) needle"
    done >f
    idxgrep --build-index --segment-size=4K f
    for flags in -n -c -nm39 -cm39; do
        like_grep_indexed -F $flags needle f
    done
}

@test "lines longer than a block are whole, numbered and in order" {
    {
        make_text 100
        repeat 700000 a && echo needle
        repeat 200000 b && echo
        printf needle && repeat 1500000 c && echo
        make_text 100
        repeat 400000 d && printf needle
    } >f
    idxgrep --build-index --segment-size=256K f
    for flags in -nb -nv -c -ob; do
        like_grep_indexed -F "$flags" -e needle -e id50x f
    done
    [ "$(idxgrep -Fn needle < <(cat f) | cksum)" = "$(grep -Fn needle f | cksum)" ]
}

@test "all 256 byte values can be indexed and found" {
    for byte in $(seq 0 255); do
        printf '<%b>\n' "\\0$(printf %03o "$byte")"
    done >f
    idxgrep --build-index f
    like_grep_indexed -Fan -f f f
    printf '<\0>\n<\377>\n' >patterns
    like_grep_indexed -Fan -f patterns f
}

@test "a NUL makes a file binary, and ends a line in it" {
    printf 'hit 1\nx\0hit 2\0y\nhit 3\n' >f
    idxgrep --build-index f
    for flags in -n -c -cv -l -L -an -ac -acv -q -s; do
        like_grep_indexed -F "$flags" hit f
        like_grep_indexed -F "$flags" absent f
    done
}

@test "-cv counts the lines that NULs end, and all those in later segments" {
    { printf 'a\0b\0c\n' && make_text 3000; } >f
    idxgrep --build-index --segment-size=16K f
    like_grep_indexed -Fcv id2000x f
}

@test "lines that end before the 96 KiB block with the first NUL still print" {
    { yes 'hit 456789abcde' | head -c $((3 * 98304 + 160)) && printf '\0\nhit\n'; } >f
    idxgrep --build-index --segment-size=64K f
    for mode in never always; do
        run --separate-stderr idxgrep --index=$mode -F hit f
        [ "$status" = 0 ]
        [ "${#lines[@]}" = $((3 * 98304 / 16)) ]
        [ "$(notes_of --index=$mode -F hit f)" = 'idxgrep: f: binary file matches' ]
    done
}

# bats test_tags=unsanitized
@test "offsets and line numbers pass 4 GiB" {
    # A sanitizer would take too long.
    truncate -s 4G f
    printf 'needle\n' >>f
    [ "$(idxgrep -Fzobn needle f | tr -d '\0')" = 4294967297:4294967296:needle ]
}

@test "the number of threads does not change the output" {
    make_text 120000 >f
    for threads in 1 2 7; do
        [ "$(idxgrep -j$threads -Fnb timeout f | cksum)" = "$(grep -Fnb timeout f | cksum)" ]
    done
}

@test "-l, -q and -m stop early" {
    make_text 150000 >f
    for flags in -l -q -m1; do
        [ "$(stat_of 'text bytes read' -F $flags id5x f)" -lt 400000 ]
    done
}

@test "a closed pipe ends the search" {
    run timeout 20 bash -c "yes needle | '$IDXGREP' -F needle | head -n 1"
    [ "$status" = 0 ]
    [ "${lines[0]}" = needle ]
}

@test "files that the kernel makes up are read to their end" {
    like_grep -F Linux /proc/version /proc/version
}

@test "a file is not searched into itself" {
    echo hit >f
    run bash -c "'$IDXGREP' -F hit f >>f"
    [ "$status" = 2 ]
    [ "$output" = 'idxgrep: f: input file is also the output' ]
    [ "$(cat f)" = hit ]
}
