#!/usr/bin/env bats
# -r, -R and the options that choose files, against grep.

load helpers

make_tree() {
    mkdir -p t/src/deep t/doc t/empty
    for file in t/a.c t/b.h t/.hidden t/src/c.c t/src/deep/d.c t/doc/e.txt outside; do
        echo "hit in $file" >"$file"
    done
    ln -s ../outside t/link
    ln -s ../doc t/src/folder-link
}

@test "-r passes over links and -R follows them" {
    make_tree
    for operand in t t/ t// ./t t/a.c t/link t/src/folder-link; do
        like_grep_unordered -r hit "$operand"
        like_grep_unordered -Rc hit "$operand"
    done
    like_grep_unordered -rh hit t
    like_grep_unordered -r hit
    like_grep_unordered -rL nothing . t/a.c
}

@test "names come in byte order" {
    mkdir -p t/b
    for name in b/x B a b.c é _; do
        echo hit >"t/$name"
    done
    [ "$(idxgrep -rl hit t | tr '\n' ' ')" = 't/B t/_ t/a t/b/x t/b.c t/é ' ]
}

@test "loops and dangling links are reported under -R" {
    make_tree
    ln -s .. t/src/up
    like_grep_unordered -R hit t
    ln -s nowhere t/dangling
    ln -s self t/self
    for flags in -R -Rs -r; do
        like_grep_unordered "$flags" hit t
    done
}

@test "--include, --exclude and --exclude-dir" {
    make_tree
    printf '*.h\n\nd.? \n' >globs
    for flags in --include=*.c --exclude=*.c '--include=*.c --exclude=d*' '--exclude=d* --include=*.c' \
        --exclude-from=globs --exclude-dir=src --exclude-dir=d*/ --exclude-dir=t --exclude=src/c.c \
        --exclude=.* --exclude-dir=.* --include=link; do
        read -ra words <<<"$flags"
        like_grep_unordered -r "${words[@]}" hit t t/src/c.c
        like_grep_unordered -R "${words[@]}" hit
    done
}

@test "-d and -D" {
    make_tree
    mkfifo t/fifo
    for action in read skip recurse rec; do
        like_grep_unordered -c -d "$action" hit t outside
    done
    like_grep_unordered -D skip hit t/fifo outside
    like_grep_unordered -R -D skip hit t
    echo 'hit in a pipe' >t/fifo &
    [ "$(idxgrep -r -D read pipe t)" = 't/fifo:hit in a pipe' ]
    wait
}

@test "many files come out the same on any number of threads" {
    for folder in a b c; do
        mkdir -p "t/$folder"
        for i in $(seq 100); do
            make_text $((i * 3)) "$i" >"t/$folder/$i"
        done
    done
    make_text 90000 >t/b/50-large
    like_grep_unordered -rn -A1 --no-group-separator 'lock 404' t
    idxgrep -j1 -rn timeout t >one
    idxgrep -j5 -rn timeout t >many
    cmp one many
}
