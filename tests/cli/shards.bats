#!/usr/bin/env bats
# The recipe of docs/scaling.md, over two local shards.

load helpers

@test "a search over shards merges the output and gives grep's status" {
    [[ $(parallel --version </dev/null) == 'GNU parallel'* ]] || skip "needs GNU parallel"
    # shellcheck disable=SC1090,SC2016 # the functions come from the page itself
    source <(sed -n '/^```sh$/,/^```$/{/```/!p}' "$BATS_TEST_DIRNAME/../../docs/scaling.md")
    PATH=$(dirname "$IDXGREP"):$PATH
    export HOME=$PWD
    mkdir one 'two too'
    make_text 300 >one/a
    make_text 900 2 >'two too/b'
    printf ':\t%s\n' "$PWD/one" "$PWD/two too" >shards
    build_shards shards
    for pattern in id7x 'id800x$' 'lock 404' absent; do
        capture want grep -rn --exclude-dir=.idxgrep "$pattern" "$PWD/one" "$PWD/two too"
        capture got search_shards shards --index=always -n "$pattern"
        same_outcome want got
    done
    printf ':\t%s\n' "$PWD/missing" >>shards
    run search_shards shards id7x
    [ "$status" = 2 ]
}
