# Running a watcher in a test. Load this after the helpers.
# A test in which the watcher must answer is tagged "extensions".

# eventually COMMAND...: try it until it succeeds, for a minute or $PATIENCE seconds.
eventually() {
    local deadline=$((SECONDS + ${PATIENCE-60}))
    until "$@"; do
        ((SECONDS < deadline)) || return
        sleep 0.05
    done
}

# start_watcher ARGUMENT...: it runs under the words of $UNDER, if that is set. Its process is
# $WATCHER, and what it says is in $SAID.
start_watcher() {
    SAID=$BATS_TEST_TMPDIR/said
    : >"$SAID"
    ${UNDER-} "$IDXGREP" --watch "$@" 2>>"$SAID" 3>&- &
    WATCHER=$!
    eventually grep -q '^idxgrep: watching' "$SAID"
}

# stop_watcher [SIGNAL]: gives its status.
stop_watcher() {
    local process=$WATCHER
    WATCHER=
    # Any later, this could cancel the stop that LeakSanitizer waits for as the process exits.
    kill -CONT "$process" 2>/dev/null || true
    kill -"${1-TERM}" "$process"
    wait "$process"
}

teardown() {
    local status=0
    [ -z "${WATCHER-}" ] || stop_watcher TERM || status=$?
    [ -z "${SAID-}" ] || cat "$SAID"
    [ -z "${SHARED-}" ] || rm -rf "$SHARED"
    return "$status"
}

# Folders t/a to t/e, with forty files in each. Every file has a word of its own, such as c17word.
make_watched_tree() {
    local folder number filler
    filler=$(seq 400)
    for folder in a b c d e; do
        mkdir -p "t/$folder"
        for number in {10..49}; do
            printf '%s\n' "$folder${number}word" "$filler" >"t/$folder/$number.c"
        done
    done
}

# patiently COMMAND...: for what needs the watcher's answer, which a busy machine can make late.
patiently() {
    for _ in {1..20}; do
        "$@" && return
    done
    return 1
}

# stat_is KEY VALUE OPERAND: in a search for an absent word.
stat_is() {
    [ "$(stat_of "$1" -r absent "$3")" = "$2" ]
}

# freshness_is SOURCE [OPERAND]
freshness_is() {
    if [ "$1" = watcher ]; then
        patiently stat_is freshness watcher "${2-t}"
    else
        stat_is freshness "$1" "${2-t}"
    fi
}

has_no_suspects() {
    patiently stat_is files 0 t
}

# watcher_answers COMMAND...: a search with --stats.
watcher_answers() {
    [[ $("$@" 2>&1) == *'freshness: watcher'* ]]
}
