#!/usr/bin/env bats
# Building a file's index, finding it again, and doing without it when it is bad.

load helpers

indexed_text() {
    make_text 60000 >f
    idxgrep --build-index --segment-size=512K f
}

# one_note TEXT: the answer is grep's, with one note that has TEXT and the remedy, which works.
one_note() {
    like_grep -Fn id59000x f f
    local notes
    notes=$(notes_of -F id59000x f f)
    [[ $notes == "idxgrep: note: f"*"$1"*"idxgrep --build-index f" && $notes != *$'\n'* ]]
    [ -z "$(notes_of -sF id59000x f)$(notes_of -qF id59000x f)" ]
    run idxgrep --index=always -qF id59000x f
    [ "$status" = 2 ]
    idxgrep --build-index f
    like_grep_indexed -Fn id59000x f
}

@test "a piped build is quiet, leaves the text alone, and hides its folder from git" {
    make_text 100 >f
    before=$(stat -c '%s %y %z' f)
    run idxgrep --build-index f
    [ "$status" = 0 ]
    [ -z "$output" ]
    [ "$(stat -c '%s %y %z' f)" = "$before" ]
    [ "$(cat .idxgrep/.gitignore)" = '*' ]
    [ "$(head -c 43 .idxgrep/CACHEDIR.TAG)" = 'Signature: 8a477f597d28d172789f06886806bc55' ]
}

@test "a build on a terminal ends with a summary" {
    need script
    make_text 1000 >f
    run script -qec "'$IDXGREP' --build-index f" /dev/null
    [[ $output == *'Indexed '*'iB: the index is '*' of the text, and took '* ]]
    [[ $output != *note:* ]]
    gzip -k f
    run script -qec "'$IDXGREP' --build-index f f.gz" /dev/null
    [[ $output == *'note: to index the text inside 1 compressed file, add --decompress'* ]]
    run script -qec "'$IDXGREP' --build-index --decompress f f.gz" /dev/null
    [[ $output == *'Indexed '* && $output != *note:* ]]
}

@test "a rare literal reads little text, and a frequent one is scanned" {
    indexed_text
    [ "$(stat_of plan -F id59000x f)" = index ]
    [ "$(stat_of 'text bytes read' -F id59000x f)" -lt 60000 ]
    [ "$(stat_of plan -F e f)" = scan ]
    [ "$(stat_of plan --index=always -F e f)" = index ]
    [ "$(stat_of 'index bytes read' --index=never -F id59000x f)" = 0 ]
    [ "$(IDXGREP_INDEX=never stat_of plan -F id59000x f)" = scan ]
}

@test "lines that share only the last word of a long literal are not read" {
    make_text 60000 | sed '0~20000s/$/ goes nowhere/' >f
    idxgrep --build-index --index-type=fm f
    [ "$(stat_of 'text bytes read' -F 'a long way that leads_nowhere' f)" = 0 ]
    like_grep_indexed -nF 'id40000x goes nowhere' f
}

@test "any spelling of the path finds the index" {
    mkdir -p a/b
    make_text 100 >a/f
    ln -s a/f link
    ln -s a folder
    idxgrep --build-index link
    for path in a/f ./a//f a/b/../f "$PWD/a/f" link folder/f; do
        like_grep_indexed -Fn id7x "$path"
    done
}

@test "awkward names get sidecars of their own" {
    names=(@tree @@tree f f.0 f.0.seg f.idx $'new\nline' "$(repeat 255 n)" "$(repeat 254 n)m")
    for name in "${names[@]}"; do
        echo "text of $name" >"$name"
    done
    idxgrep --build-index "${names[@]}"
    like_grep_indexed -Fc 'of f' "${names[@]}"
}

@test "--index=always is an error without an index, except for empty files and pipes" {
    echo hit >f
    : >empty
    run idxgrep --index=always -F hit f
    [ "$status" = 2 ]
    [[ $output == *'f has no index'*'idxgrep --build-index f'* ]]
    INPUT=f MODES=always like_grep -F hit empty -
}

@test "a file that changed is scanned" {
    indexed_text
    echo id59000x >>f
    one_note 'changed since it was indexed'
}

@test "a change that keeps the size and the mtime is noticed" {
    indexed_text
    touch -r f stamp
    overwrite f 100 id59000x
    touch -r stamp f
    one_note 'changed since it was indexed'
}

@test "an older file moved over an indexed one is noticed" {
    make_text 60000 2 >older
    indexed_text
    mv older f
    one_note 'changed since it was indexed'
}

@test "a write straight after a build is noticed" {
    for round in $(seq 10 40); do
        echo "old $round" >f
        idxgrep --build-index f
        echo "new $round" 1<>f
        [ "$(idxgrep -sF new f)" = "new $round" ]
    done
}

# bats test_tags=unsanitized
@test "a write straight after a build is noticed where timestamps have whole seconds" {
    echo old >f
    with_fault seconds 0 "$IDXGREP" --build-index f
    with_fault seconds 0 "$IDXGREP" --index=always -q old f
    run -1 idxgrep --index-status f
    echo new 1<>f
    run -0 with_fault seconds 0 "$IDXGREP" new f
    [[ $output == *'changed since it was indexed'* ]]
}

@test "a damaged catalog gives a note and a scan" {
    indexed_text
    overwrite .idxgrep/f.idx 300 '\0377'
    one_note damaged
}

@test "a truncated segment gives a note and a scan" {
    indexed_text
    truncate -s 8192 .idxgrep/f.1.seg
    one_note damaged
}

@test "a segment with zeroed pages gives a note and a scan" {
    indexed_text
    pages=$(($(stat -c %s .idxgrep/f.0.seg) / 4096))
    dd if=/dev/zero of=.idxgrep/f.0.seg bs=4096 seek=1 count=$((pages - 1)) conv=notrunc status=none
    one_note damaged
}

@test "a missing or swapped segment gives a note and a scan" {
    indexed_text
    mv .idxgrep/f.0.seg .idxgrep/f.2.seg
    one_note damaged
}

@test "a foreign sidecar gives a note and a scan" {
    indexed_text
    make_text 50 >.idxgrep/f.idx
    one_note 'not an idxgrep index'
}

@test "a sidecar of a newer format gives a note and a scan" {
    indexed_text
    overwrite .idxgrep/f.idx 8 '\02'
    one_note 'newer release'
}

@test "--index-dir keeps the index away from the text" {
    mkdir a b
    make_text 100 >a/f
    make_text 200 2 >b/f
    idxgrep --build-index --index-dir=far/away a/f b/f
    [ ! -e a/.idxgrep ]
    IDXGREP_INDEX_DIR=far/away like_grep_indexed -Fn id150x a/f b/f
}

@test "an unwritable folder suggests --index-dir" {
    need_second_user
    echo hit >f
    run as_nobody "$IDXGREP" --build-index f
    [ "$status" = 2 ]
    [[ $output == *'Permission denied'*--index-dir* ]]
}

@test "a failed write leaves the old index intact and no litter" {
    indexed_text
    before=$(fingerprint)
    run bash -c "ulimit -f 100 && '$IDXGREP' --build-index --segment-size=1M f"
    [ "$status" = 2 ]
    [[ $output == *'cannot write its index'* ]]
    [ "$(fingerprint)" = "$before" ]
    rm -r .idxgrep
    run bash -c "ulimit -f 100 && '$IDXGREP' --build-index f"
    [[ $status == 2 && $output == *'cannot write its index'* ]]
    [ ! -e .idxgrep ]
}

# bats test_tags=native
@test "Ctrl-C leaves the old index intact and no litter" {
    indexed_text
    before=$(fingerprint)
    # shellcheck disable=SC2016 # the inner shell expands it
    run interrupted change 2 'kill -INT $PPID' --build-index --segment-size=64M f
    fired
    [ "$status" = 130 ]
    [ "$(fingerprint | grep -v '/@new\.')" = "$before" ]
    # Only a file without a name goes with its process.
    ! has_extensions || [ "$(fingerprint)" = "$before" ]
}

# bats test_tags=native
@test "a file that changes during the build is refused, and leaves no litter" {
    make_text 10000 >f
    run interrupted change 12 'ls .idxgrep >made; echo more >>f' -j1 --build-index --segment-size=64K f
    grep -q seg made
    [ "$status" = 2 ]
    [[ $output == *'changed while it was being indexed'* ]]
    [ ! -e .idxgrep ]
}

@test "what cannot be indexed is named, and the rest is indexed" {
    mkfifo fifo
    echo hit >f
    run idxgrep --build-index missing fifo f
    [ "$status" = 2 ]
    [ "${lines[0]}" = 'idxgrep: missing: No such file or directory' ]
    [ "${lines[1]}" = 'idxgrep: fifo: only regular files and folders can be indexed' ]
    like_grep_indexed -F hit f
}

@test "a low --memory makes smaller segments, whatever the threads" {
    make_text 100000 >f
    idxgrep --build-index --memory=16M -j1 f
    [ "$(find .idxgrep -name '*.seg' | wc -l)" -gt 3 ]
    like_grep_indexed -Fn id99999x f
    before=$(fingerprint)
    rm -r .idxgrep
    idxgrep --build-index --memory=16M -j4 f
    [ "$(fingerprint)" = "$before" ]
}

@test "the remedy in a note can be pasted into a shell, whatever the file is called" {
    for name in -dash '-two words' "it's" $'tab\there' "\$(false)"; do
        echo hit >"./$name"
        idxgrep --build-index -- "$name"
        echo again >>"./$name"
        note=$(notes_of hit -- "$name")
        eval "${note#*; run }"
        idxgrep --index-status -- "$name"
    done
}
