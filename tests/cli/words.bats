#!/usr/bin/env bats
# The words index: what auto makes of different texts, --lean, and text that does not suit it.

load helpers

# type_of PATH: the types in its index, such as words+fm.
type_of() {
    idxgrep --index-status "$1" | sed -n '1s/^[^;]*; \([^;]*\);.*/\1/p'
}

# noise BYTES: seeded, with all 256 values.
noise() {
    awk -v left="$1" 'BEGIN {
        for (seed = 1; left-- > 0;)
            printf "%c", int((seed = seed * 16807 % 2147483647) / 256) % 256
    }'
}

# cjk_text LINES: without spaces, and with some characters much commoner than others.
cjk_text() {
    awk -v lines="$1" 'function draw(bound) { return (seed = seed * 16807 % 2147483647) % bound }
    BEGIN {
        seed = 1
        for (k = 1; k <= lines * 30; k++) {
            c = draw(1 + draw(1 + draw(3000)))
            printf "%c%c%c%s", 229, 128 + int(c / 64), 128 + c % 64, k % 30 ? "" : "\n"
        }
    }'
}

# builds_within MIB OPTION... FILE
builds_within() {
    local limit=$(($1 * 1024))
    # A sanitizer needs far more address space than memory.
    runs_bare || limit=unlimited
    (ulimit -d "$limit" && idxgrep --build-index -j1 --memory="$1M" "${@:2}")
}

@test "auto takes words for prose, CJK and logs of identifiers, and fm for base64 and DNA" {
    make_text 9000 >prose
    cjk_text 9000 >cjk
    noise 144000 | od -An -v -tx8 | sed 's/^ \(.*\) /GET a page for user=\1 took 3 ms, trace /' >log
    noise 200000 | base64 >encoded
    noise 200000 | tr '\0-\377' '[A*64][C*64][G*64][T*]' | fold -w 70 >dna
    idxgrep --build-index prose cjk log encoded dna
    [ "$(for f in prose cjk log encoded dna; do type_of $f; done | xargs)" = 'words words words fm fm' ]
    for f in cjk log; do
        for cut in 22-33 25-39; do
            string=$(sed -n 4321p $f | cut -b $cut)
            LC_ALL=C.UTF-8 like_grep_indexed -nF -e "$string" $f
            [ "$(stat_of 'text bytes read' -F -e "$string" $f)" -lt 30000 ]
        done
    done
}

@test "any substring is found, and one with no word in it is scanned for" {
    { make_text 3000 && printf 'x >>= 2;\t\tfoo_Bar(é)\n' && make_text 3000 2; } >f
    idxgrep --build-index f
    for string in '>>=' 'x >' ' 2;' $';\t\t' 'oo_B' '_Bar(' 'r(é' $'\251)' 'd299' '99x' 'k open id'; do
        MODES='auto always' like_grep -nbF -e "$string" f
        LC_ALL=C.UTF-8 MODES='auto always' like_grep -ciF -e "${string/$'\251'/}" f
    done
    [ "$(stat_of 'text bytes read' -F '>>=' f)" -lt 9000 ]
    [ "$(stat_of plan -F $';\t\t' f)" = scan ]
}

@test "--lean leaves the copy out, is remembered, and prints from a fresh file only" {
    make_text 9000 | tee original >f
    full=$(stat_of 'index bytes' --build-index f)
    lean=$(stat_of 'index bytes' --build-index --lean f)
    [ $((full - lean)) -gt 40000 ]
    like_grep_indexed -n id4321x f
    idxgrep --check-index f
    idxgrep --print-text=70:9000 f | cmp - <(tail -c +71 original | head -c 8930)

    echo more | tee -a original >>f
    refused 'has changed or gone, and its index was built with --lean' --print-text=0: f
    [ "$(idxgrep --print-text=0: f 2>&1 | wc -l)" = 1 ]
    [ "$(stat_of 'index bytes' --build-index f)" -lt $((lean + 30000)) ]
    idxgrep --print-text=0: f | cmp - original
    rm f
    refused 'built with --lean' --print-text=0:1 f
    refused 'goes with --build-index' --lean x original
}

@test "--lean keeps what cannot be read from the file, and serves one that has only grown" {
    make_text 3000 >plain
    gzip -k plain
    idxgrep --build-index --lean --decompress --append-only plain plain.gz
    cp plain original
    echo more >>plain
    idxgrep -s --print-text=0: plain | cmp - original
    rm plain.gz
    idxgrep -s --print-text=0: plain.gz | cmp - original
}

@test "--check-index finds a lean index's file changed behind its stamp" {
    make_text 3000 >f
    idxgrep --build-index --lean --append-only f
    overwrite f 30000 '#'
    echo more >>f
    run -1 idxgrep --check-index f
    [[ $output == *'stale'*FAILED* ]]
}

@test "one huge word, one word repeated, all new words and all bytes build within --memory" {
    { repeat 9000000 a && echo needle && repeat 3000000 b; } >huge
    noise 2000000 | tee bytes | base64 -w 0 | tr +/ xy >varied
    yes word | head -n 2000000 >same
    seq 100000 900000 >new
    for type in auto words; do
        for f in huge varied same new bytes; do
            builds_within 32 --index-type=$type $f
            idxgrep --check-index $f
            for string in aneedle "$(tail -c +1234567 $f | tr '\0\n' '  ' | head -c 5)" \
                "$(tail -c +700001 varied | head -c 90)" 765432; do
                like_grep_indexed -caF -e "$string" $f
            done
        done
    done
    [ "$(type_of huge)" = words ]
    [[ $(type_of new) == *fm ]]
}

@test "the segments are the same however many threads share the memory" {
    { for seed in {1..5}; do make_text 60000 "$seed"; done && seq 100000 900000 && noise 1000000 | base64; } >f
    for threads in 1 16; do
        idxgrep --build-index --index-dir=$threads -j$threads --memory=80M --segment-size=8M f
        [[ $(idxgrep --index-status --index-dir=$threads f) == *words+fm* ]]
    done
    [ "$(fingerprint 1)" = "$(fingerprint 16)" ]
}

@test "without libzstd, auto makes a self-index" {
    make_text 3000 >f
    mkdir lib
    : >lib/libzstd.so.1
    LD_LIBRARY_PATH=$PWD/lib refused 'cannot load libzstd' --build-index --index-type=words f
    LD_LIBRARY_PATH=$PWD/lib idxgrep --build-index --index-type=auto f
    [ "$(type_of f)" = fm ]
}
