#!/usr/bin/env bats
# idxrg's command line, and the options that idxgrep has from the same parts.
# shellcheck disable=SC2016 # dollar signs are for the program

load helpers
load rg
load watching

# A small checkout, as the working folder.
make_checkout() {
    mkdir -p .git src/net out
    printf 'out/\n*.log\n' >.gitignore
    printf '%s\n' '#include "pool.h"' '' 'static int pool_open(struct pool *pool)' '{' \
        '    /* TODO: retry */' '    return pool_grow(pool) + pool_grow(NULL);' '}' \
        'LICENSE("BSD");' >src/pool.c
    printf 'struct pool {\r\n    int size;\r\n};\r\nint pool_grow(struct pool *);\r\n' >src/pool.h
    printf 'def pool_grow():\n    pass  # todo\n' >src/net/tool.py
    printf 'pool_grow\n' | tee out/pool.c build.log .hidden >.git/config
    printf 'pool_grow\0\n' >src/pool.o
}

# each_like_rg: like_rg for each line of standard input, which is in shell quoting.
each_like_rg() {
    local line
    while IFS= read -r line; do
        eval "like_rg $line" || return
    done
}

# fake_rg FOLDER: an rg there that prints its arguments, and the file that a leading -f names.
fake_rg() {
    mkdir "$1"
    printf '%s\n' '#!/bin/sh' '[ "$1" != -f ] || exec /bin/cat "$2"' 'echo "real $*"' 'exit 7' >"$1/rg"
    chmod +x "$1/rg"
}

# shellcheck disable=SC2154 # `run` sets the variables
rg_refuses() {
    PATH=/nowhere "$IDXRG" "${@:2}" >"$BATS_TEST_TMPDIR/said" 2>&1 </dev/null && return 1
    [ $? = 2 ]
    grep -F -- "$1" "$BATS_TEST_TMPDIR/said"
}

@test "the command lines of editors and agents, with and without an index" {
    make_checkout
    idxgrep --build-index .
    MODES='never always' each_like_rg <<'END'
--hidden --no-require-git -i -g '!**/.git' --no-ignore-parent --follow --crlf -F --no-config --json -- POOL_grow .
--hidden -s -g '!**/.git' --engine auto --crlf --regexp '\bgrow\(\w+\)|size;$' --json -B 1 -A 1 -- .
--engine auto --json -e 'pool_(?=grow)' -- src
--files --hidden --no-require-git -g '!**/.git' --follow --no-config --no-ignore-global
--vimgrep --smart-case pool_grow
--color=never --no-heading --with-filename --line-number --column --smart-case -- 'TODO|size'
--column --line-number --no-heading --color=always -S --max-columns=30 -e 'grow\(?'
--null --line-buffered --color=never --path-separator / -S --no-heading -Hn --search-zip -e todo .
--null -nH --no-heading --no-messages -g '!*/' -e pool_grow -- src/pool.c src/pool.h
--hidden --glob '!.git' --max-columns 500 -l -i pool_grow
-n -C 2 --type c 'static int \w+_open\('
-c --glob '*.{c,h}' 'pool_grow\(.*?\)'
-n -U --multiline-dotall 'struct pool \{.{0,30}?size' src
-n -w -F -e pool -e size --max-count 2 src out
-o --no-filename -r '$1' 'LICENSE\("([^"]+)"\)'
-uu --heading -n -T c -S pool_grow
END
}

@test "every flag of ripgrep is known" {
    need_ripgrep
    "$RIPGREP" --help | grep -oE -- '--[a-z][-a-z0-9]+' | sort -u | grep -vx -- --print0 >flags
    "$RIPGREP" -h | sed -n 's/^  \(-.\), .*/\1/p' >>flags
    [ "$(wc -l <flags)" -gt 180 ]
    # Whether or not a value is wanted, one of these two words is a bad flag or a bad value.
    while read -r flag; do
        echo "$flag: $(idxrg "$flag=" --bogus 2>&1)"
    done <flags >said
    run -1 grep -vE 'no value can follow|invalid argument|unrecognized flag --bogus' said
}

@test "clusters, values, negations and the order of flags" {
    make_checkout
    each_like_rg <<'END'
-inA1 todo
-nC=1 -e=TODO -e==x
--max-count +1 --n grow
src/pool.c -n --regexp grow
-- -n src
-i -S -s todo
-w -x pool_grow -uu
-x -w pool_grow
-A2 -C1 TODO
-A1 --passthru -B1 TODO
-C1 --passthru TODO src/pool.c
-l -c grow
--json --no-json grow
--files -l grow
-c --files src
--no-ignore --ignore-vcs grow
-uuu --no-hidden grow
-a --no-binary grow
--vimgrep --no-column --heading grow
--column -N grow
-p --no-heading --color=never grow
--null-data --crlf 'size;$'
-U --stop-on-nonmatch 'a\nb'
-P --no-pcre2 '(?=a)'
--pre cat --no-pre --pre-glob '*.c' --hyperlink-format=vscode --dfa-size-limit 1K grow
--hyperlink-format 'my-editor://{host}{path}:{line}' grow
--hyperlink-format 'file://{path}:{column}' grow
--hyperlink-format 'file://{path}{other}' grow
-n --field-match-separator '\t\x41\q\\\0' --context-separator '' -A1 grow
--sortr path --no-sort-files grow src/pool.c
END
}

@test "bad flags and values are errors, with the cause" {
    rg_refuses 'at least one pattern'
    rg_refuses 'unrecognized flag --ignore-c' --ignore-c x
    rg_refuses 'unrecognized flag -y' -ny x
    rg_refuses 'no value can follow -n' -n=1 x
    rg_refuses 'a value must follow --glob' x --glob
    rg_refuses "'-1' for --after-context" -A -1 x
    rg_refuses 'too large' -m 18446744073709551616 x
    rg_refuses 'too large' --max-filesize 99999999999G x
    rg_refuses "'1k' for --max-filesize" --max-filesize 1k x
    rg_refuses 'auto, never, always, ansi' --color=yes x
    rg_refuses "'match:fg:pink' for --colors" --colors match:fg:pink x
    rg_refuses 'one byte' --path-separator // x
    rg_refuses 'three times' -uuuu x
    rg_refuses 'UTF-8' $'\xff'
    rg_refuses 'unknown encoding' -E bogus x
    rg_refuses 'bogus: unrecognized file type' -t bogus x
    rg_refuses '{a: the glob has a {' -g '{a' x
    rg_refuses "of 'a(b'" 'a(b'
    rg_refuses --pcre2 '(?=a)'
    printf 'a\nb(\n' >list
    rg_refuses list:2: -f list
    rg_refuses 'only once' -f - -f - list
    rg_refuses 'both the patterns and the text' -f - -
}

@test "patterns come from -e, -f and standard input" {
    make_checkout
    printf 'TODO\r\nsize' >../list
    each_like_rg <<'END'
-f ../list -e LICENSE
-f /dev/null
-c -v -f /dev/null
-f missing
-m0 '('
END
    INPUT=../list like_rg -f -
}

@test "standard input is searched if it is a file or a pipe, and no path is given" {
    make_checkout
    INPUT=src/pool.c each_like_rg <<'END'
grow
-H grow
--vimgrep grow
grow src/net
grow - src/pool.h
--files
END
    [ "$(echo grown | idxrg grow)" = grown ]
    [ "$(idxrg -l todo <&-)" = src/net/tool.py ]
    INPUT=src like_rg grow
}

@test "exit statuses" {
    make_checkout
    ln -s . src/net/loop
    each_like_rg <<'END'
absent
grow missing src
--no-messages grow missing src
-q grow missing src
-q absent missing src
--files-without-match grow src/pool.c
-L grow
-g '*.none' grow
-g '*.none' --no-messages grow
-g '*.none' grow .
-g '*.none' --files
END
}

@test "a closed pipe ends the search in silence, and a full disk does not" {
    need_ripgrep
    seq 200000 | tee a >b
    for operands in a 'a b'; do
        for program in "$RIPGREP" "$IDXRG"; do
            # shellcheck disable=SC2086 # one operand or two
            "$program" -j2 . $operands 2>>said | head -n 1 >/dev/null
            echo "${PIPESTATUS[0]}"
        done
    done >statuses
    [ "$(xargs <statuses)" = '1 1 0 0' ]
    [ ! -s said ]
    run -2 bash -c '"$0" . a >/dev/full' "$IDXRG"
    [ "$output" = 'idxrg: write error: No space left on device' ]
}

@test "a terminal gets headings, numbers and colours, as the environment allows" {
    need script
    need_ripgrep
    make_checkout
    on_terminal() {
        script -qec "TERM=xterm; ${2/RG/$1 --sort=path}" /dev/null </dev/null
    }
    for line in 'RG grow' 'NO_COLOR= RG grow' 'TERM=dumb RG grow' 'env -u TERM RG grow' \
        'RG grow src/pool.c' 'RG grow <src/pool.c' 'RG --vimgrep grow' 'RG -c grow' 'RG --files'; do
        on_terminal "$RIPGREP" "$line" >../want
        on_terminal "$IDXRG" "$line" | diff ../want -
        [ -s ../want ]
    done
}

@test "the configuration file comes before the arguments" {
    make_checkout
    export RIPGREP_CONFIG_PATH=$PWD/../config
    like_rg todo
    like_rg --no-messages todo
    printf '# a comment\n\n  --smart-case \r\n-n\xc2\xa0\n--glob\n!*.h\n--type-add=my:*.py' >../config
    each_like_rg <<'END'
todo
-s -N todo
-t my grow
--no-config todo
END
    printf -- '-n\n--bogus\n' >../config
    rg_refuses "--bogus at $RIPGREP_CONFIG_PATH:2" x
    printf -- '\n-A\nmany\n' >../config
    rg_refuses "--after-context at $RIPGREP_CONFIG_PATH:3" x
    idxrg --version
}

@test "the locale has no effect" {
    printf 'CAF\xc3\x89\n\xff caf\n' >f
    for locale in C C.UTF-8; do
        [ "$(LC_ALL=$locale idxrg -io 'caf\w' f)" = CAFÉ ]
        [ "$(LC_ALL=$locale idxrg -c caf f)" = 1 ]
        [ "$(LC_ALL=$locale idxrg x é 2>&1)" = 'idxrg: é: No such file or directory' ]
    done
}

@test "--help, --version, and a link named rg" {
    ln -s "$IDXGREP" rg
    [[ $(./rg --version) == 'ripgrep 15.'*'+pcre2' ]]
    [ "$(idxrg -V | wc -l)" = 1 ]
    [[ $(idxrg --pcre2-version) == 'PCRE2 10.'*' is available ('* ]]
    [[ $(idxrg --help) == Usage:*--heading*--no-heading* ]]
    [[ $(idxrg -h) != *--no-heading* ]]
    [ "$(idxrg --help | wc -L)" -le 80 ]
    [ "$(idxrg --type-clear c --type-add 'c:*.x' --type-list | grep ^c:)" = 'c: *.x' ]
}

@test "indexes are used and passed over in silence, unless --debug asks" {
    mkdir tree
    make_text 20000 >tree/text
    echo needle >>tree/text
    idxgrep --build-index --index-dir=store tree
    [ "$(rg_stat_of plan needle tree)" = scan ]
    [ "$(rg_stat_of plan --index-dir store needle tree)" = index ]
    export IDXGREP_INDEX_DIR=store
    [ "$(rg_stat_of plan --trust-index needle tree)" = index ]
    [ "$(IDXGREP_INDEX=never rg_stat_of plan needle tree)" = scan ]
    echo needle >tree/text
    gzip -k tree/text
    [ "$(idxrg needle tree/text 2>&1)" = needle ]
    [ -z "$(idxrg absent tree 2>&1)" ]
    rg_refuses 'changed since it was indexed' --index=always needle tree
}

# bats test_tags=extensions
@test "a watcher is used, and with --gitignore leaves out what git ignores" {
    make_checkout
    start_watcher --gitignore .
    patiently watcher_answers idxrg --debug pool_grow .
    idxrg --index=always -q pool_grow src
    rg_refuses --index=always --index=always pool_grow out/pool.c
    echo pool_grow >src/new.c
    echo '*.h' >.gitignore
    like_rg pool_grow
    like_rg --files
}

@test "what is not implemented is refused by name, if there is no ripgrep" {
    rg_refuses --pre --pre cat x
    rg_refuses --generate --generate man
    rg_refuses --hyperlink-format --color=always --hyperlink-format=default x
    rg_refuses --regex-size-limit --regex-size-limit 1K x
    rg_refuses --path-separator --path-separator '\0' x
}

@test "it is handed to a real rg, and never to a link, a copy or a wrapper of ours" {
    fake_rg real
    mkdir link copy wrapper
    ln -s "$IDXGREP" link/rg
    cp "$IDXGREP" copy/rg
    printf '#!/bin/sh\n"%s" "$@"\n' "$IDXRG" >wrapper/rg
    chmod +x wrapper/rg
    ours=$PWD/link:$PWD/copy:$PWD/wrapper
    run -2 env PATH="$ours" link/rg --pre cat x
    run -7 env PATH="$ours:$PWD/real" copy/rg -n --index never --pre cat --trust-index -- --index
    [ "$output" = 'real -n --pre cat -- --index' ]
    printf -- '--index=never\n-i\n' >config
    run -7 env PATH=real RIPGREP_CONFIG_PATH=config "$IDXRG" --pre=cat x
    [ "$output" = 'real --no-config -i --pre=cat x' ]
}

@test "patterns that were read from a pipe reach the real rg" {
    fake_rg real
    [ "$(echo one | PATH=real "$IDXRG" -f - --pre cat)" = one ]
    [ "$(PATH=real "$IDXRG" -f <(echo two) --pre cat)" = two ]
}

@test "idxgrep --gitignore passes over what git ignores, in searches and builds" {
    make_checkout
    kept='.hidden src/net/tool.py src/pool.c src/pool.h src/pool.o'
    [ "$(idxgrep -rl --gitignore pool_grow | xargs)" = "$kept" ]
    [ "$(idxgrep -l --gitignore pool_grow build.log)" = build.log ]
    [ "$(stat_of files --build-index --gitignore .)" = 6 ]
    [ "$(idxgrep -rl --index=always --gitignore pool_grow | xargs)" = "$kept" ]
    like_grep_unordered -rl pool_grow
}

@test "idxgrep --column and --json" {
    need_ripgrep
    printf 'no\nan "a+b" and a+b\n' >f
    [ "$(idxgrep --column a+b f)" = '2:5:an "a+b" and a+b' ]
    [ "$(idxgrep --column -ob a+b f | xargs)" = '2:5:7:a+b 2:14:16:a+b' ]
    RG_PATH=$PATH rg_outcome want "$RIPGREP" --json -B1 'a\+b' f
    rg_outcome got "$IDXGREP" --json -B1 a+b f
    diff "$BATS_TEST_TMPDIR"/{want,got}.out
    [ -z "$(idxgrep --json -q a+b f)" ]
    refused '--json cannot be combined' --json -c a f
}

@test "random trees, ignore files, flags and patterns: unindexed, indexed and stale" {
    need python3
    need_ripgrep
    run -0 "$BATS_TEST_DIRNAME/../compare_rg.py" "$IDXGREP" "$RIPGREP" 1 4
    [[ $output == *'status 0: '*'status 1: '* ]]
}
