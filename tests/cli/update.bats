#!/usr/bin/env bats
# Updates do work in proportion to the change; and the commands that look after indexes.

load helpers

# sorted ARGUMENT...: build, and print how much text had to be sorted.
sorted() {
    stat_of 'text bytes sorted' --build-index "$@"
}

segments() {
    find "${1-.}/.idxgrep" -name '*.seg' | wc -l
}

small_files() {
    mkdir t
    for i in $(seq 40); do
        make_text 200 "$i" >"t/$i"
    done
    idxgrep --build-index t
}

@test "text that is unchanged, touched or copied is not sorted again" {
    small_files
    make_text 60000 >t/large
    idxgrep --build-index t
    [ "$(sorted t)" = 0 ]
    touch t/*
    mv t/1 t/renamed
    cp t/large t/copy
    [ "$(sorted t)" = 0 ]
    cp -a t u
    [ "$(sorted u)" = 0 ]
    MODES=always like_grep_unordered -rn id150x t u
    idxgrep --check-index t u
}

@test "a rotated log keeps its segments" {
    make_text 20000 >log
    idxgrep --build-index --segment-size=128K log
    mv log log.1
    make_text 10 2 >log
    [ "$(sorted --segment-size=128K log log.1)" = "$(wc -c <log)" ]
    idxgrep --remove-index log
    like_grep_indexed -n id19000x log.1
}

@test "an edit in a large file rebuilds only the segments that it touches" {
    make_text 60000 >f
    idxgrep --build-index --segment-size=128K f
    sed -i '30000s/^/inserted /' f
    [ "$(sorted f)" -lt 140000 ]
    like_grep_indexed -nb -e inserted -e id59000x f
}

@test "an edit in a pack adds a small segment, until a quarter of the pack is waste" {
    small_files
    echo fresh >>t/7
    [ "$(sorted t)" = "$(wc -c <t/7)" ]
    [ "$(segments t)" = 2 ]
    rm t/1? t/2?
    [ "$(sorted t)" -gt 50000 ]
    MODES=always like_grep_unordered -rn -e fresh -e id150x t
}

@test "many updates do not leave many segments" {
    small_files
    make_text 100 >log
    for i in $(seq 30); do
        echo "fresh $i" | tee -a log >"t/new$i"
        idxgrep --build-index --append-only t log
    done
    [ "$(segments t)" -le 10 ]
    [ "$(segments)" -le 10 ]
    MODES=always like_grep_unordered -rn fresh t log
}

@test "with --append-only, a grown file is its index and a scan of the tail" {
    make_text 60000 >log
    printf 'cut in the mid' >>log
    idxgrep --build-index --append-only log
    printf 'dle id59000x\nlast id59000x' >>log
    for flags in -nb -c -cv -nB1 -zc; do
        like_grep_indexed "$flags" -e id59000x -e middle -e 'in the' log
    done
    [ "$(stat_of 'text bytes read' id59000x log)" -lt 60000 ]
    [[ $(idxgrep --index-status log || true) == 'log: grown'* ]]
    [ "$(sorted log)" = 26 ]
    like_grep_indexed -nb middle log
    idxgrep --index-status log
}

@test "a log that was indexed while empty may grow into any form" {
    : | tee plain >wide
    idxgrep --build-index --append-only --encoding=auto plain wide
    echo hit >>plain
    echo hit | iconv -t UTF-16 >>wide
    like_grep -z hit plain
    [ "$(idxgrep -s --encoding=auto hit wide)" = hit ]
}

@test "an --index-dir inside the tree is not indexed, and outlives no tree that is removed" {
    small_files
    idxgrep --build-index --index-dir=t/indexes t
    [ "$(sorted --index-dir=t/indexes t)" = 0 ]
    idxgrep --build-index --index-dir=far t
    rm -r t
    idxgrep --remove-index --index-dir=far t
    [ -z "$(ls far)" ]
}

@test "an appended NUL makes the lines near it binary" {
    make_text 100 >log
    idxgrep --build-index --append-only log
    printf 'x\0\n' >>log
    like_grep_indexed id5x log
}

@test "an append-only file that was rewritten is scanned, as is any grown file without the flag" {
    make_text 3000 | tee plain >log
    idxgrep --build-index plain
    idxgrep --build-index --append-only log
    make_text 4000 2 >log
    echo more >>plain
    for file in log plain; do
        like_grep -n id2000x $file
        [ "$(stat_of plan id2000x $file)" = scan ]
    done
}

@test "a longer file is not taken for grown if it differs at its start, its old end or its inode" {
    mkdir t
    make_text 3000 >original
    echo other >t/other
    size=$(wc -c <original)
    for target in t t/log; do
        for place in 10 $((size - 100)) $((size / 2)); do
            rm -rf t/.idxgrep
            cp original t/log
            idxgrep --build-index --append-only $target
            if ((place == size / 2)); then
                cp t/log copy
                mv copy t/log
            fi
            overwrite t/log "$place" needle
            echo more >>t/log
            refused 'changed since it was indexed' --index=always -r needle $target
            like_grep_unordered -rn needle $target
            idxgrep --build-index $target
            MODES=always like_grep_unordered -rn needle $target
        done
    done
}

@test "a compressed file that gains a member is not taken for grown" {
    make_text 300 | gzip >log.gz
    idxgrep --build-index --append-only --decompress log.gz
    echo needle | gzip >>log.gz
    [ "$(idxgrep -s --decompress -n needle log.gz)" = 301:needle ]
    idxgrep --build-index log.gz
    [ "$(idxgrep --index=always --decompress -n needle log.gz)" = 301:needle ]
}

@test "an append-only file that changed but kept its size is not taken for grown" {
    make_text 3000 >log
    idxgrep --build-index --append-only log
    overwrite log 40000 needle
    refused 'changed since it was indexed' --index=always needle log
    like_grep -n needle log
}

@test "a log that was indexed halfway through its signature may grow into a compressed file" {
    need xz
    make_text 300 | xz >whole
    head -c 3 whole >log
    idxgrep --build-index --append-only --decompress log
    tail -c +4 whole >>log
    [ "$(idxgrep -s --decompress -c id7x log)" = 1 ]
}

@test "what was appended is found among the small files of a tree, and counted by occurrence" {
    mkdir t
    make_text 200 | tee t/a t/b >t/c
    idxgrep --build-index --index-type=fm t
    # The flag takes effect on files that have not changed, too.
    idxgrep --build-index --append-only t
    echo 'fresh id7x' >>t/b
    [[ $(idxgrep --index-status t/b || true) == 't/b: grown'* ]]
    MODES=always like_grep_unordered -rn fresh t
    MODES=always like_grep_unordered -rc id7x t
    [ "$(idxgrep --index=always --occurrences=count -F id7x t/b)" = 2 ]
}

# bats test_tags=native
@test "an append-only file can be indexed while it grows" {
    make_text 10000 >log
    interrupted change 12 'ls .idxgrep >made; echo more >>log' \
        -j1 --build-index --append-only --segment-size=64K log
    grep -q seg made
    [[ $(idxgrep --index-status log || true) == 'log: grown'* ]]
    like_grep_indexed -c -e more -e id5x log
}

@test "an interrupted build resumes from its finished segments" {
    make_text 60000 >f
    idxgrep --build-index --segment-size=128K f
    rm .idxgrep/f.idx .idxgrep/f.3.seg .idxgrep/f.1?.seg
    missing=$(sorted --segment-size=128K f)
    [ "$missing" -gt 131072 ]
    [ "$missing" -lt 1000000 ]
    idxgrep --check-index f
}

# bats test_tags=native
@test "a file that changes while its text is being recognised is refused" {
    make_text 40000 | tee f >original
    idxgrep --build-index original
    # This read is in the middle of the hashing, and no later step opens the file.
    run -2 interrupted read 7 'echo more >>f' -j1 --build-index f
    fired
    [[ $output == *'changed while it was being indexed'* ]]
    cp original f
    [ "$(stat_of 'text bytes sorted' --build-index f)" = 0 ]
}

@test "an update does not keep a segment that another of the same length has replaced" {
    echo 'the first' >f
    echo 'the other' >g
    idxgrep --build-index f g
    mv .idxgrep/g.*.seg .idxgrep/f.*.seg
    idxgrep --build-index f
    like_grep_indexed first f
    idxgrep --check-index f
}

# bats test_tags=native
@test "builds that run at once take turns" {
    make_text 10000 >f
    mkfifo begun
    { read -r <begun && idxgrep --stats --build-index f; } 2>second &
    interrupted change 4 'echo >begun; timeout 60 sh -c "until grep -q waiting second; do sleep 0.01; done"' \
        --build-index f || true
    fired || echo >begun
    wait $!
    grep -q 'waiting for another build' second
    grep -qx 'text bytes sorted: 0' second
    idxgrep --check-index f
}

@test "--index-status says why each file is not fresh" {
    small_files
    run idxgrep --index-status t t/5
    [ "$status" = 0 ]
    [[ $output == 't: 40 fresh; words; '*' of the text'*'words: 1 segment, n = '*', words = '*'t/5: fresh; words'* ]]
    echo more >>t/1
    touch t/2
    chmod +x t/3
    cp t/4 t/new && mv t/new t/4
    rm t/5
    echo new >t/$'new\e[2J'
    run idxgrep --index-status t
    [ "$status" = 1 ]
    [ "${lines[0]}" = 't/5: deleted' ]
    [ "${lines[1]}" = 't/1: stale (its size changed)' ]
    [ "${lines[2]}" = 't/2: stale (its modification time changed)' ]
    [ "${lines[3]}" = 't/3: stale (its status-change time changed)' ]
    [ "${lines[4]}" = 't/4: stale (it was replaced by another file)' ]
    [ "${lines[5]}" = 't/new\033[2J: unindexed (no build has taken it in)' ]
    [[ ${lines[6]} == 't: 35 fresh, 4 stale, 1 unindexed, 1 deleted; words'* ]]
    run idxgrep --index-status missing
    [ "$status" = 2 ]
}

@test "--check-index finds damage, and text that changed behind its stamp's back" {
    make_text 9000 >f
    run idxgrep --check-index f
    [ "$status" = 1 ]
    idxgrep --build-index --append-only f
    [ "$(idxgrep --check-index f)" = 'f: fresh; sound' ]
    overwrite f 50000 changed
    echo more >>f
    run idxgrep --check-index f
    [ "$status" = 1 ]
    idxgrep --build-index --segment-size=1M f
    overwrite .idxgrep/*.seg 20000 changed
    run idxgrep --check-index f
    [ "$status" = 1 ]
    [[ $output == *damaged* ]]
    idxgrep --build-index f
    idxgrep --check-index f
}

@test "--remove-index deletes the index and nothing else" {
    small_files
    echo hit | tee f f.0 >gone
    idxgrep --build-index f f.0 gone
    rm gone
    idxgrep --remove-index f gone
    like_grep_indexed hit f.0
    [ "$(segments)" = 1 ]
    echo mine >.idxgrep/notes
    idxgrep --remove-index f.0 t
    [ "$(cat .idxgrep/notes)" = mine ]
    [ ! -e t/.idxgrep ]
    [ "$(find t -type f | wc -l)" = 40 ]
    [[ $(notes_of --remove-index f) == *'f has no index of its own'* ]]
}

@test "an update reads only the segments that were touched, as a search does that finds damage" {
    make_text 9000 >f
    idxgrep --build-index f
    segment=$(echo .idxgrep/*.seg)
    size=$(wc -c <"$segment")
    overwrite "$segment" $((size - 20)) rot
    # A disk that loses bits sets no timestamp: the catalog stays the later of the two.
    sleep 0.05
    touch .idxgrep/f.idx
    [ "$(stat_of 'text bytes sorted' --build-index f)" = 0 ]
    [[ $(notes_of id77x f) == *'its index is damaged'* ]]
    [ "$(stat_of 'text bytes sorted' --build-index f)" = "$(wc -c <f)" ]
    idxgrep --check-index f
}

@test "an update sees every kind of change among files that it does not open" {
    mkdir -p t/a/b t/c t/d
    for f in t/1 t/a/2 t/a/b/3 t/c/4 t/c/5 t/d/6; do
        echo "hit $f" >$f
    done
    gzip t/d/6
    idxgrep --build-index t
    echo 'hit again' >>t/a/b/3
    rm -r t/c/4 t/1
    mkdir t/1
    echo hit | tee t/1/7 >t/c/8
    idxgrep --build-index t
    [[ $(idxgrep --index-status t) == 't: 6 fresh;'* ]]
    MODES=always like_grep_unordered -r hit t --exclude='*.gz'
    idxgrep --build-index --decompress t
    [ "$(idxgrep --index=always --decompress -r d/6 t)" = 't/d/6.gz:hit t/d/6' ]
    idxgrep --build-index t
    idxgrep --check-index t
}
