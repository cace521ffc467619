#!/usr/bin/env bats
# Under any fault: grep's answer or a clear error, and nothing lost.

load helpers

TYPES=(words fm fm-flat rlfm r lz78 lz77)

seed_faults() {
    RANDOM=${IDXGREP_TEST_SEED-11}
}

random_below() {
    REPLY=$(((RANDOM << 15 | RANDOM) % $1))
}

small_tree() {
    mkdir -p t/sub
    make_text 4000 >t/large
    make_text 60 2 >t/small
    make_text 90 3 >t/sub/other
}

# right_or_refused COMMAND...: it gives what `want` captured, or status 2 and a reason.
right_or_refused() {
    UNORDERED=1 capture got "$@"
    same_outcome want got >/dev/null && return
    grep -qx 'status 2' "$BATS_TEST_TMPDIR/got.out" && [ -s "$BATS_TEST_TMPDIR/got.complaints" ] && return
    echo "neither right nor refused: $*"
    same_outcome want got
}

# with_fault KIND COUNT COMMAND...: see tests/inject.c.
with_fault() {
    LD_PRELOAD=$INJECT INJECT_KIND=$1 INJECT_AFTER=$2 "${@:3}"
}

need_injection() {
    [ -z "${IDXGREP_SANITIZED-}" ] || skip "sanitizers have their own allocator"
    [ -f "${INJECT-}" ] || skip "needs the library that make check builds"
}

no_litter() {
    [ -z "$(find "$1" -name '@new.*')" ]
    [ "$(stat_of 'index bytes' --build-index "${@:2}")" = "$(cat "$1"/*.{idx,seg} | wc -c)" ]
}

@test "flipped bits and truncation never change an answer, and --check-index catches each" {
    seed_faults
    make_text 2500 >f
    for type in "${TYPES[@]}"; do
        idxgrep --build-index --index-type="$type" --segment-size=48K f
        files=(.idxgrep/f.*)
        for round in $(seq 10); do
            file=${files[round % ${#files[@]}]}
            cp "$file" sound
            random_below "$(wc -c <"$file")"
            if ((round % 4 == 0)); then
                truncate -s "$REPLY" "$file"
            else
                byte=$(od -An -tu1 -j"$REPLY" -N1 "$file")
                overwrite "$file" "$REPLY" "\\0$(printf %03o $((byte ^ 1 << RANDOM % 8)))"
            fi
            like_grep -nb -e "id$((RANDOM % 2500))x" -e 'lock 404 open' f
            run idxgrep --check-index f
            [ "$status" = 1 ]
            cp sound "$file"
        done
        idxgrep --check-index f
    done
}

@test "kill -9 during a build or an update loses nothing, and the next build clears up" {
    seed_faults
    small_tree
    for round in $(seq 12); do
        make_text 20000 "$round" >"t/part$((round % 3))"
        timeout -s KILL "0.0$((RANDOM % 9))$((1 + RANDOM % 9))" \
            "$IDXGREP" --build-index --segment-size=64K t || true
        like_grep_unordered -rn id55x t
        ((round % 4 != 0)) || idxgrep --build-index --segment-size=64K t
    done
    echo litter >t/.idxgrep/@new.1
    idxgrep --build-index t
    no_litter t/.idxgrep t
    idxgrep --check-index t
}

@test "a disk that fills at any point leaves the old index intact" {
    need_injection
    small_tree
    idxgrep --build-index --segment-size=32K t
    before=$(fingerprint t/.idxgrep)
    make_text 4000 9 >t/large
    for writes in $(seq 0 40); do
        run with_fault write "$writes" "$IDXGREP" --build-index t
        [ "$status" != 0 ] || break
        [ "$status" = 2 ]
        [[ $output == *'No space left on device'* ]]
        [ "$(fingerprint t/.idxgrep)" = "$before" ]
    done
    [ "$writes" -gt 3 ]
    idxgrep --check-index t
}

@test "a failed allocation in a search gives the answer or an error" {
    need_injection
    small_tree
    gzip <t/small >t/small.gz
    idxgrep --build-index --decompress --segment-size=64K t
    UNORDERED=1 capture want "$IDXGREP" --decompress -rnE -C1 'id5[05]x|(lock|open) id9x' t
    for count in $(seq 0 2 330); do
        right_or_refused with_fault allocation "$count" \
            "$IDXGREP" -j1 --decompress -rnE -C1 'id5[05]x|(lock|open) id9x' t
    done
}

@test "a failed allocation in a build leaves every answer right" {
    need_injection
    mkdir t
    make_text 200 >t/a
    for type in "${TYPES[@]}"; do
        for count in $(seq "${#type}" 7 130); do
            echo "id7x $count" >t/b
            run with_fault allocation "$count" "$IDXGREP" -j1 --build-index --index-type="$type" t
            [ "$status" = 0 ] || [[ $status == 2 && $output == idxgrep:* ]]
            [ "$(idxgrep -rsc id7x t | xargs)" = 't/a:1 t/b:1' ]
        done
    done
    idxgrep --build-index t
    no_litter t/.idxgrep t
}

@test "a low limit on open files gives the answer or an error" {
    small_tree
    idxgrep --build-index --segment-size=16K t
    UNORDERED=1 capture want grep -rn --exclude-dir=.idxgrep id55x t
    limited() {
        (
            for fd in $(seq 3 30); do exec {fd}>&-; done
            ulimit -n "$1" && exec "$IDXGREP" "${@:2}"
        )
    }
    for limit in $(seq 5 14); do
        right_or_refused limited "$limit" -rn id55x t
        touch t/large
        run limited "$limit" --build-index t
        [ "$status" = 0 ] || [[ $status == 2 && $output == idxgrep:* ]]
        like_grep_unordered -rn id55x t
    done
    [ "$(limited 14 -j2 -rn id55x t | wc -l)" = 3 ]
}

@test "a file that is truncated or replaced during a search gives only its own lines" {
    for change in 'truncate -s 1000000 f' 'mv other f' 'rm -r .idxgrep'; do
        make_text 200000 | tee original >f
        echo other >other
        idxgrep --build-index --segment-size=256K f
        # The search is held up by its full pipe while the change is made.
        idxgrep --index=always -n 'lock' f | { read -r first && echo "$first" && $change && cat; } >got
        grep -n lock original >want
        if [[ $change == truncate* ]]; then
            whole=$(($(wc -l <got) - 1))
            cmp <(head -n "$whole" got) <(head -n "$whole" want)
        else
            cmp got want
        fi
    done
}

@test "eight searches stay right during updates" {
    small_tree
    idxgrep --build-index --segment-size=32K t
    grep -rn --exclude-dir=.idxgrep id55x t | sort >want
    for i in $(seq 8); do
        (while [ ! -e stop ]; do idxgrep -rn id55x t 2>/dev/null | sort | cmp -s - want || touch "wrong$i"; done) &
    done
    for size in 16K 64K 24K 32K 16K 48K; do
        idxgrep --build-index --segment-size=$size t
    done
    touch stop
    wait
    [ -z "$(find . -name 'wrong*')" ]
}

@test "links planted in a store are neither followed nor believed" {
    echo hit | tee f >victim
    mkdir .idxgrep elsewhere
    for name in f.idx f.0.seg .gitignore CACHEDIR.TAG; do
        ln -s ../victim .idxgrep/$name
    done
    mkfifo .idxgrep/f.1.seg
    like_grep hit f
    idxgrep --build-index f
    like_grep_indexed hit f
    idxgrep --remove-index f
    [ "$(cat victim)" = hit ]
    ln -s elsewhere .idxgrep
    refused 'must be a real folder' --build-index f
    [ -z "$(ls -A elsewhere)" ]
}

@test "no name can send escapes to the terminal" {
    name=$'a\e]0;title\a\xc2\x9b2J'
    mkdir t
    echo hit >"t/$name"
    idxgrep --build-index t
    echo more >>"t/$name"
    for LC_ALL in C C.UTF-8; do
        {
            notes_of -r hit t "$name"
            notes_of --build-index "$name"
            idxgrep --index-status t "t/$name" || true
        } >said
        [ "$(grep -c title said)" -ge 5 ]
        run grep -c -e $'\e' -e $'\a' -e $'\xc2\x9b' said
        [ "$output" = 0 ]
    done
}
