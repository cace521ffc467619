#!/usr/bin/env bats
# The test suite's own tools: what they run, what they skip, and how they count.

load helpers

TESTS_FOLDER=$BATS_TEST_DIRNAME/..

# sample NAME TAGS BODY: add a test to sample.bats.
sample() {
    if [ ! -e sample.bats ]; then
        ln -s "$BATS_TEST_DIRNAME"/{helpers,text}.bash .
        echo 'load helpers' >sample.bats
    fi
    [ -z "$2" ] || echo "# bats test_tags=$2" >>sample.bats
    printf '@%s "%s" {\n%s\n}\n' test "$1" "$3" >>sample.bats
}

# run_sample SETTING...: with no others, and without the folder that bats puts first on the PATH.
run_sample() {
    env -i PATH="${PATH#"$BATS_LIBEXEC":}" TMPDIR="$PWD" BATS="$BATS_ROOT/bin/bats" "$@" \
        "$TESTS_FOLDER/run-bats" sample.bats
}

# logged NAME RESULT LINE...: what make check leaves of a test file.
logged() {
    mkdir -p tests
    echo ":test-result: $2" >"tests/$1.trs"
    printf '%s\n' "${@:3}" >"tests/$1.log"
}

@test "each kind of build leaves out the tests that cannot apply to it, and skips none" {
    sample any '' true
    for tag in extensions native unsanitized; do
        sample $tag $tag true
    done
    passed() { run_sample "$@" | sed -n 's/^ok [0-9]* //p' | xargs; }
    [ "$(passed)" = 'any extensions native unsanitized' ]
    [ "$(passed EXTENSIONS=no)" = 'any native unsanitized' ]
    [ "$(passed IDXGREP_SANITIZED=1)" = 'any extensions native' ]
    [ "$(passed IDXGREP_EMULATED=1 EXTENSIONS=no)" = any ]
}

@test "a missing tool is a skip that names it, and hides no failure" {
    sample present '' 'need sh sed'
    sample absent '' 'need sh no-such-tool nor-this; false'
    sample partly '' 'have no-such-tool || have no-such-tool || true; skip_if_lacking'
    sample failing '' 'have no-such-tool || false; skip_if_lacking'
    run -1 run_sample
    [ "${lines[1]}" = 'ok 1 present' ]
    [ "${lines[2]}" = 'ok 2 absent # skip needs no-such-tool, nor-this' ]
    [ "${lines[3]}" = 'ok 3 partly # skip needs no-such-tool' ]
    [ "${lines[4]}" = 'not ok 4 failing' ]
    run -77 run_sample BATS=no-such-bats
    [[ $output == *'# skip needs bats' ]]
}

@test "idxgrep under their names is not taken for grep or ripgrep" {
    mkdir links real
    for name in grep egrep fgrep zgrep rg; do
        ln -s "$IDXGREP" links/$name
    done
    printf '#!/bin/sh\necho ripgrep 15.0.0\n' >real/rg
    chmod +x real/rg
    # shellcheck disable=SC2016 # the sample expands it
    sample real '' '[[ $(grep -V) == *"(GNU grep)"* && $(zgrep --version) != idxgrep* ]]'
    run -0 run_sample PATH="$PWD/links:${PATH#"$BATS_LIBEXEC":}"
    [ "${lines[1]}" = 'ok 1 real' ]
    [ "$(RIPGREP='' PATH=$PWD/links:$PWD/real:$PATH "$TESTS_FOLDER/find-ripgrep")" = "$PWD/real/rg" ]
}

@test "the totals count the skips of bats and cmocka, list them, or take them for failures" {
    logged cli PASS 'ok 1 one' 'ok 2 two # skip needs zsh'
    logged unit PASS '# skipping: needs a locale' 'not ok 1 # SKIP three' 'ok 2 - four'
    logged whole SKIP
    listed='SKIPPED (needs zsh) ./tests/cli: two
SKIPPED (needs a locale) ./tests/unit: three
SKIPPED (no reason given) ./tests/whole: every test'
    run -0 "$TESTS_FOLDER/totals" .
    [ "$output" = '2 passed, 0 failed, 3 skipped' ]
    run -0 "$TESTS_FOLDER/totals" --list-skips ./tests/*.trs
    [ "$output" = "$listed" ]
    run -1 "$TESTS_FOLDER/totals" --fail-skips .
    [ "$output" = "$listed"$'\n2 passed, 3 failed' ]
    logged crashed FAIL 'ok 1 five'
    run -1 "$TESTS_FOLDER/totals" .
    [ "$output" = '3 passed, 1 failed, 3 skipped' ]
}
