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

# A tree for which a search asks the index. It would rather scan the small one.
indexed_tree() {
    small_tree
    make_text 20000 >t/large
    idxgrep --build-index --segment-size=256K "$@" t
    [[ $(stat_of plan "$@" -r id55x t) == @(index|mixed) ]]
}

# right_or_refused COMMAND...: it gives what `want` captured, or status 2 and a reason.
right_or_refused() {
    local -
    set +T # as in like_grep
    capture got "$@"
    same_outcome want got >/dev/null && return
    grep -qx 'status 2' "$BATS_TEST_TMPDIR/got.out" && [ -s "$BATS_TEST_TMPDIR/got.complaints" ] && return
    echo "neither right nor refused: $*"
    same_outcome want got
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
        noticed=0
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
            query=(-nb -e "id$((RANDOM % 2500))x" -e 'lock 404 open' f)
            # Left to itself, a search may find a scan cheaper and never reach the damage.
            if ((round % 2)); then
                capture want grep "${query[@]}"
                right_or_refused "$IDXGREP" --index=always "${query[@]}"
            else
                like_grep "${query[@]}"
            fi
            [ ! -s "$BATS_TEST_TMPDIR/got.err" ] || noticed=$((noticed + 1))
            run -1 idxgrep --check-index f
            cp sound "$file"
        done
        # A search reads only some of the pages.
        [ "$noticed" -gt 0 ]
        idxgrep --check-index f
    done
}

# bats test_tags=native
@test "kill -9 at any step of a build or an update loses nothing, and the next build clears up" {
    small_tree
    make_text 1500 >t/large
    UNORDERED=1 capture want grep -rn id55x t
    declare -A mode=([nothing]=auto [old]=always)
    for start in nothing old; do
        littered=0
        for ((step = 0; ; step++)); do
            rm -rf t/.idxgrep
            [ $start = nothing ] || cp -a old t/.idxgrep
            # shellcheck disable=SC2016 # the inner shell expands it
            run interrupted change $step 'kill -KILL $PPID' -j1 --build-index --segment-size=24K t
            fired || break
            [ "$status" = 137 ]
            [ -z "$(find t -name '@new.*')" ] || littered=$((littered + 1))
            UNORDERED=1 capture got "$IDXGREP" --index="${mode[$start]}" -rn id55x t
            same_outcome want got
            idxgrep --build-index --segment-size=24K t
            no_litter t/.idxgrep t
            idxgrep --check-index t
        done
        [[ $status == 0 && $step -gt 8 ]]
        idxgrep --build-index --segment-size=32K t
        rm -rf old
        mv t/.idxgrep old
    done
    # An update's catalog has a temporary name just before it takes the old one's place.
    [ "$littered" -gt 0 ]
}

# bats test_tags=unsanitized
@test "a disk that fills at any point leaves the old index intact" {
    small_tree
    idxgrep --build-index --segment-size=32K t
    before=$(fingerprint t/.idxgrep)
    make_text 4000 9 >t/large
    for ((writes = 0; ; writes++)); do
        run with_fault write "$writes" "$IDXGREP" --build-index t
        fired || break
        [ "$status" = 2 ]
        [[ $output == *'No space left on device'* ]]
        [ "$(fingerprint t/.idxgrep)" = "$before" ]
    done
    [[ $status == 0 && $writes -gt 3 ]]
    idxgrep --check-index t
}

# bats test_tags=unsanitized
@test "a failed allocation in a search gives the answer or an error" {
    mkdir t
    make_text 60 2 | gzip >t/small.gz
    indexed_tree --decompress
    capture want "$IDXGREP" --index=never --decompress -rnE -C1 'id5[05]x|(lock|open) id9x' t
    refusals=0
    for ((count = 0; ; count += 2)); do
        right_or_refused with_fault allocation "$count" \
            "$IDXGREP" -j1 --decompress -rnE -C1 'id5[05]x|(lock|open) id9x' t
        fired || break
        [ ! -s "$BATS_TEST_TMPDIR/got.complaints" ] || refusals=$((refusals + 1))
    done
    same_outcome want got
    [[ $count -gt 50 && $refusals -gt 0 ]]
}

# bats test_tags=unsanitized
@test "a failed allocation in a build leaves every answer right" {
    mkdir t
    make_text 200 >t/a
    for type in "${TYPES[@]}"; do
        refusals=0
        for ((count = ${#type}; ; count += 7)); do
            echo "id7x $count" >t/b
            run with_fault allocation "$count" "$IDXGREP" -j1 --build-index --index-type="$type" t
            fired || break
            [ "$status" = 0 ] || [[ $status == 2 && $output == idxgrep:* ]]
            refusals=$((refusals + (status == 2)))
            [ "$(idxgrep -rsc id7x t | xargs)" = 't/a:1 t/b:1' ]
            [ "$status" = 2 ] || [ "$(idxgrep --index=always -rc id7x t | xargs)" = 't/a:1 t/b:1' ]
        done
        [[ $status == 0 && $refusals -gt 0 ]]
    done
    no_litter t/.idxgrep t
}

@test "a low limit on open files gives the answer or an error" {
    indexed_tree
    capture want "$IDXGREP" --index=never -rn id55x t
    [[ $(limited 5 --stats -r id55x t 2>&1) == *'plan: scan'* ]]
    refusals=0
    for limit in $(seq 5 14); do
        right_or_refused limited "$limit" -rn id55x t
        touch t/large
        run limited "$limit" --build-index t
        [ "$status" = 0 ] || [[ $status == 2 && $output == idxgrep:* ]]
        refusals=$((refusals + (status == 2)))
        capture got "$IDXGREP" -rn id55x t
        same_outcome want got
    done
    [[ $status == 0 && $refusals -gt 0 ]]
    [ "$(limited 14 -j2 -rn id55x t | wc -l)" = 3 ]
}

# bats test_tags=native
@test "a file that is truncated or replaced during a search gives only its own lines" {
    make_text 40000 >original
    grep -n lock original >want
    for change in 'truncate -s 700000 f' 'mv other f' 'rm -r .idxgrep'; do
        cp original f
        echo other >other
        idxgrep --build-index --segment-size=256K f
        # By this read the file and its catalog are open, and no text has been read.
        interrupted read 2 "$change" -j2 -sn lock f >got
        fired
        if [[ $change == truncate* ]]; then
            grep -n lock f | cmp - got
        else
            cmp got want
        fi
    done
}

# bats test_tags=native
@test "a search stays right wherever an update overtakes it" {
    indexed_tree
    mv t/.idxgrep old
    UNORDERED=1 capture want grep -rn id55x t
    overtaken=0
    for ((reads = 0; ; reads += 1 + reads / 4)); do
        rm -rf t/.idxgrep
        cp -a old t/.idxgrep
        UNORDERED=1 capture got interrupted read $reads \
            "'$IDXGREP' --build-index --segment-size=320K t" -j1 -rn id55x t
        same_outcome want got
        fired || break
        # The note is about a segment that the update has removed.
        [ ! -s "$BATS_TEST_TMPDIR/got.err" ] || overtaken=$((overtaken + 1))
    done
    [ "$overtaken" -gt 0 ]
}

@test "links planted in a store are neither followed nor believed" {
    echo hit | tee f >victim
    mkdir .idxgrep elsewhere
    for name in f.idx f.0.seg .gitignore CACHEDIR.TAG; do
        ln -s ../victim .idxgrep/$name
    done
    mkfifo .idxgrep/f.1.seg
    [[ $(notes_of hit f) == *'not an idxgrep index'* ]]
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
