#!/usr/bin/env bats
# Indexed trees: whatever happens to the files, a search gives grep's answer.

load helpers

indexed_tree() {
    mkdir -p t/src/deep t/doc t/empty
    local n=0
    for file in t/a.c t/b.h t/src/c.c t/src/d.c t/src/deep/e.c t/doc/f.txt; do
        n=$((n + 1))
        make_text $((n * 300)) $n >"$file"
    done
    make_text 30000 >t/src/large
    printf 'no final id250x' >t/open
    printf 'id250x\0binary\n' >t/binary
    : >t/nothing
    ln -s ../doc t/src/link
    idxgrep --build-index --pack-below=100K --segment-size=256K "$@" t
}

agrees() {
    # A search that had given up on the whole index would agree too.
    [[ $(stat_of plan -r id250x t) == @(index|mixed) ]]
    for flags in -rn -rc -rL -rcv -Rb '-rnC2' '-rv -m3' -rzc -rlI; do
        # shellcheck disable=SC2086 # several options
        like_grep_unordered $flags --no-group-separator -e id250x -e fresh t
    done
}

@test "a fresh tree is answered from its index" {
    indexed_tree
    MODES='never auto always' agrees
    [ "$(stat_of 'text bytes read' --index=always -r id29999x t)" -lt 30000 ]
    [ -z "$(notes_of -ra id250x t)" ]
}

@test "rare hits among many files are traced to them, copies and cut lines included" {
    mkdir t
    awk -v filler="$(repeat 2000 -)" 'BEGIN {
        for (i = 1; i <= 400; i++) {
            print "word" i "x " filler >("t/" i)
            close("t/" i)
        }
    }'
    { repeat 65533 - && echo word7x; } >t/long
    idxgrep --build-index --segment-size=64K t
    cp t/7 t/copy
    mv t/300 t/0
    idxgrep --build-index t
    MODES=always like_grep_unordered -rc -e word7x -e word300x t
    [ "$(idxgrep --index=always --trust-index -rl -e word7x -e word300x t | xargs)" = 't/0 t/7 t/copy t/long' ]
}

@test "a file or subfolder uses the tree's index, and so does a search from above" {
    indexed_tree
    export MODES=always
    like_grep_unordered -rn id250x t/src t/src/deep/e.c t/src/link/ ./t//doc/..
    like_grep_unordered -rn id250x
    cd t/src/deep
    like_grep_unordered -rn id250x . ../large
}

@test "a file's own index serves in a recursive search" {
    mkdir t
    make_text 30000 >t/large
    echo id29999x >t/small
    idxgrep --build-index t/large
    like_grep_unordered -rn id29999x t
    [ "$(stat_of 'text bytes read' -r id29999x t)" -lt 30000 ]
}

@test "small files share segments unless --pack-below=0" {
    indexed_tree --segment-size=4M
    [ "$(find t/.idxgrep -name '*.seg' | wc -l)" = 2 ]
    idxgrep --build-index --pack-below=0 t
    [ "$(find t/.idxgrep -name '*.seg' | wc -l)" = 9 ]
    MODES=always agrees
}

@test "added, changed and deleted files" {
    indexed_tree
    echo fresh >t/src/deep/new
    mkdir -p t/empty/new/newer
    echo fresh >t/empty/new/newer/file
    echo fresh >>t/a.c
    echo fresh >t/nothing
    overwrite t/src/large 500000 fresh
    rm -r t/doc/f.txt t/src/c.c
    agrees
    [[ $(notes_of -r fresh t) == 'idxgrep: note: t/a.c changed since'*"--build-index $(realpath t)" ]]
}

@test "renamed and swapped files and folders" {
    indexed_tree
    swap() { mv "$1" t/swap && mv "$2" "$1" && mv t/swap "$2"; }
    swap t/a.c t/b.h
    swap t/src/deep t/empty
    mv t/src/large t/doc/large
    agrees
}

# bats test_tags=unsanitized
@test "files that differ only in their inodes are told apart when their folders are swapped" {
    mkdir -p t/a t/b
    # Both must be written in one second.
    until [ -n "$(stat -c '%Y %Z' t/[ab]/f 2>/dev/null | uniq -d)" ]; do
        echo one >t/a/f
        echo two >t/b/f
    done
    with_fault seconds 0 "$IDXGREP" --build-index t
    with_fault seconds 0 "$IDXGREP" --index=always -q one t/a/f
    mv t/a t/c && mv t/b t/a
    run -2 with_fault seconds 0 "$IDXGREP" --index=always two t/a/f
    [[ $output == *'changed since it was indexed'* ]]
}

@test "a file is found in a folder whose mtime was put back, as tar and rsync do" {
    indexed_tree
    touch -r t/doc stamp
    echo fresh >t/doc/new
    touch -r stamp t/doc
    like_grep_unordered -r fresh t
}

@test "files, folders and links that take each other's place" {
    indexed_tree
    rm -r t/a.c t/b.h t/src/deep t/src/link t/open
    mkdir t/a.c
    echo fresh | tee t/a.c/inner t/src/deep t/src/link >outside
    ln -s ../outside t/b.h
    ln t/doc/f.txt t/open
    agrees
}

@test "globs at build time limit what is indexed, not what is found, and are remembered" {
    indexed_tree --exclude='*.h' --exclude-dir=doc
    agrees
    echo fresh >t/new.h
    idxgrep --build-index t
    agrees
    run idxgrep --index-status t
    [ "$status" = 1 ]
    [[ $output == *"t/new.h: unindexed (the build's globs"*'t: 8 fresh, 3 unindexed'* ]]
    MODES=always like_grep_unordered -rn --exclude='*.h' --exclude-dir=doc id250x t
}

@test "--trust-index skips the sweep, but checks files that hold candidates" {
    indexed_tree --exclude=d.c
    for flags in -rn -rc -rL -rcv; do
        [ "$(idxgrep --trust-index $flags id250x t)" = "$(idxgrep --index=never $flags id250x t)" ]
    done
    [ "$(stat_of files --index=always --exclude=d.c --trust-index -r id29999x t)" = 1 ]
    echo 'id1700x was here' >t/doc/f.txt
    rm t/src/large
    echo 'id1700x unseen' >t/src/deep/new
    run idxgrep --trust-index -rs id1700x t
    [ "$status" = 0 ]
    [ "$output" = 't/doc/f.txt:id1700x was here' ]
}

@test "--trust-index searches what the build left out, however deep" {
    mkdir -p t/a/b
    # With less text, the search would not ask the index.
    make_text 20000 >t/a/b/indexed
    echo hit >t/a/b/left.out
    idxgrep --build-index --exclude='*.out' t
    [ "$(idxgrep --trust-index -rs hit t)" = t/a/b/left.out:hit ]
}

@test "damage to a tree's index gives one note and the right answer" {
    indexed_tree
    for file in t/.idxgrep/*.seg t/.idxgrep/@tree.idx; do
        truncate -s 100 "$file"
        like_grep_unordered -rn id250x t
    done
    [[ $(notes_of -r id250x t) == 'idxgrep: note: t: its index is damaged'* ]]
    idxgrep --build-index t
    MODES=always agrees
}

@test "among many files, the few of a missing segment are scanned" {
    mkdir t
    seq 200 | (cd t && split -l 1)
    make_text 20000 >t/large
    idxgrep --build-index --pack-below=100K t
    for segment in t/.idxgrep/*.seg; do
        [ "$(od -An -tu4 -j48 -N4 "$segment")" -ne "$(wc -c <t/large)" ] || rm "$segment"
    done
    like_grep_unordered -rn id2000x t
    [[ $(notes_of -r id2000x t) == *'its index is damaged'* ]]
}

@test "FIFOs, link loops and strange names" {
    mkdir t
    mkfifo t/fifo
    ln -s . t/loop
    ln -s self t/self
    echo hit | tee t/$'new\nline' t/$'\xff\xfe' t/-n "t/$(repeat 255 n)" >t/.idxgrep-not
    timeout 60 "$IDXGREP" --build-index t
    for LC_ALL in C C.UTF-8; do
        MODES=always like_grep_unordered -rZ hit t
    done
    idxgrep --check-index t
}

@test "nesting beyond PATH_MAX" {
    name=$(repeat 200 d)
    mkdir t
    (
        cd t
        for _ in $(seq 45); do
            mkdir "$name" && cd "$name" && echo hit >f
        done
    )
    like_grep_unordered -rn hit t
    idxgrep --build-index t
    MODES=always like_grep_unordered -rn hit t
    idxgrep --index-status t
    idxgrep --check-index t
}

@test "a seeded sequence of edits and updates never changes an answer" {
    RANDOM=${IDXGREP_TEST_SEED-7}
    indexed_tree --segment-size=32K --pack-below=12K
    folders=(t t/src t/doc t/src/deep)
    for step in $(seq 120); do
        file=${folders[RANDOM % 4]}/n$((RANDOM % 5))
        other=${folders[RANDOM % 4]}/n$((RANDOM % 5))
        count=$((RANDOM % 3 ? RANDOM % 300 : RANDOM % 4000))
        case $((RANDOM % 11)) in
        0 | 1) rm -rf "$file" && make_text $count "$step" >"$file" ;;
        2) [ -d "$file" ] || make_text $count "$step" >>"$file" ;;
        3) [ -d "$file" ] || printf 'id%d' $count >>"$file" ;;
        4) rm -rf "$file" ;;
        5) [ ! -f "$file" ] || [ -d "$other" ] || [ "$file" = "$other" ] || mv "$file" "$other" ;;
        6) [ ! -f "$file" ] || [ -e "$other" ] || cp -a "$file" "$other" ;;
        7) [ ! -f "$file" ] || sed -i "$((count + 1))s/^/id7x /" "$file" ;;
        8) rm -rf "$file" && mkdir "$file" && make_text 20 "$step" >"$file/inner" ;;
        *)
            idxgrep --build-index t
            MODES=always like_grep_unordered -rnb "id$((RANDOM % 300))x" t
            ;;
        esac
        flags=(-rn -rc -rL -rcv -rob)
        like_grep_unordered "${flags[RANDOM % 5]}" -e "id$((RANDOM % 300))x" -e id7x t
    done
    idxgrep --build-index t
    idxgrep --check-index t
}
