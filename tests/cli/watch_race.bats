#!/usr/bin/env bats
# Random changes to a watched tree, each followed at once by a search: see tests/watch_race.py.
# bats file_tags=extensions

load helpers
load watching

race() {
    need python3
    local changes=700
    runs_bare || changes=200
    PATH=${IDXGREP%/*}:$PATH timeout 600 python3 "$BATS_TEST_DIRNAME/../watch_race.py" "$1" $changes "$2" 3>&-
}

@test "no change is missed while updates are published" {
    race 1 updates
}

@test "no change is missed while the watcher is stopped and killed" {
    race 2 signals
}

@test "no change is missed when the queue overflows" {
    race 3 overflow
}
