#!/usr/bin/env bats
# The name that the program is run by.

load helpers

link_names() {
    mkdir bin
    for name in grep egrep fgrep zgrep zegrep zfgrep other; do
        ln -s "$IDXGREP" bin/$name
    done
    printf 'a.c\nabc\na(b|x)c\n' >f
    gzip -k f
}

@test "egrep, fgrep and zgrep act as those do" {
    link_names
    for name in grep egrep fgrep zgrep zegrep zfgrep; do
        for pattern in a.c 'a(b|x)c' 'a\(b\|x\)c'; do
            [ "$(bin/$name -n "$pattern" f f.gz 2>said)" = "$($name -n "$pattern" f f.gz 2>said)" ]
        done
    done
    [ "$(bin/other -c a.c f f.gz | xargs)" = 'f:2 f.gz:0' ]
    run -2 bin/egrep -F a f
    [ "$output" = 'egrep: conflicting matchers specified' ]
}

@test "messages start with the name" {
    link_names
    for name in grep zgrep other; do
        [ "$(bin/$name x missing 2>&1)" = "$name: missing: No such file or directory" ]
        run -2 bin/$name --no-such-option
        [[ ${lines[0]} == "$name: "* && ${lines[1]} == "Usage: $name "* ]]
    done
    [[ $(bin/grep absent f.gz 2>&1) == 'grep: note: '* ]]
    [ "$(idxgrep x missing 2>&1)" = 'idxgrep: missing: No such file or directory' ]
}
