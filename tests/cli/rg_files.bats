#!/usr/bin/env bats
# Which files idxrg searches, and which idxgrep --gitignore does.

load helpers
load rg
load watching

# make_files PATH...: each holds "hit".
make_files() {
    local path
    for path; do
        [[ $path != */* || -d ${path%/*} ]] || mkdir -p -- "${path%/*}"
        echo hit >"$path"
    done
}

# lines FILE LINE...
lines() {
    printf '%s\n' "${@:2}" >"$1"
}

# listed ARGUMENT...: the output of --files, on one line.
listed() {
    idxrg --files "$@" | paste -sd ' '
}

@test "globs: stars, classes, braces, escapes and trailing spaces" {
    make_files a/b/c/x a/b/y a/x x 'x ' '[x' 'a}' a,b ab abc é 'a]' a- "a\\" '#h' '!n' .h a. .a. $'a\nb'
    for glob in '**' '**/' '/**' 'a/**' 'a/**/x' 'a**/x' '**/**/x' 'a/{**,q}' '{a/**,q}' '{q,**/y}' \
        'ab{,c}' '{a{b,bc},x}' 'a{}b' a,b '??' 'a?b' '[é][é]' 'a[]]' 'a[\]' 'a[a-]' 'a[!b]x' 'a[a-b-c]' \
        '#h' '\#h' '\!n' '' '!' / 'x ' 'x\ ' ./x '!b/' '*.' '[x' 'a}' '{a' "a\\" '[z-a]' $'\xff'; do
        like_rg --files -g "$glob"
    done
    like_rg --files --iglob 'a[!B]'
    like_rg --files --iglob AB -g '!ab'
    like_rg --files --glob-case-insensitive -g '[A-B]B'
}

@test "a glob of many stars or braces takes no time to fail" {
    make_files "$(repeat 200 a)"
    run -1 timeout 20 "$IDXRG" --files -g "$(repeat 50 x | sed 's/x/*a/g')[b]*"
    run -1 timeout 20 "$IDXRG" --files -g "$(repeat 50 x | sed 's/x/{a,a}/g')[b]*"
    run -2 timeout 20 "$IDXRG" --files -g "$(repeat 50000 '{')"
}

@test "each kind of ignore file beats the next, however deep that lies" {
    make_files .git/info/exclude sub/{1,2,3,4,5,6,7} "$HOME/.config/git/ignore"
    lines .rgignore 1
    lines sub/.ignore '!1' '!2'
    lines .gitignore 2 3
    lines .git/info/exclude '!3' '!4'
    lines "$HOME/.config/git/ignore" 4 5
    lines ../named '!5' 6
    [ "$(listed --ignore-file ../named)" = 'sub/2 sub/4 sub/7' ]
    for flag in -u --no-ignore-{dot,vcs,exclude,global,files,parent}; do
        like_rg --files --ignore-file ../named "$flag" sub
    done
    like_rg --files -g 1 -g 3
    rm -r "$HOME/.config"
}

@test "git's files count only inside their own repository" {
    make_files {.,in,in/inner,in/jj}/{a,b} in/.git/HEAD in/inner/.git/HEAD in/jj/.jj/repo
    lines .gitignore a
    lines in/.gitignore b
    [ "$(listed)" = 'a b in/a in/inner/a in/inner/b in/jj/a in/jj/b' ]
    for operand in . in in/inner "$PWD/in/jj"; do
        like_rg --files "$operand"
        like_rg --files --no-require-git "$operand"
    done
}

@test "a linked worktree obeys its repository's info/exclude, and core.excludesFile is found" {
    make_files main/info/exclude main/worktrees/w/commondir w/{a,b,c}
    lines main/info/exclude a
    lines main/worktrees/w/commondir ../..
    lines w/.git "gitdir: $PWD/main/worktrees/w"
    lines mine b
    mkdir -p config/git
    lines config/git/config '[core]' "  excludesfile = \"$PWD/mine\""
    export XDG_CONFIG_HOME=$PWD/config
    [ "$(listed w)" = w/c ]
    like_rg --files w
    lines w/.git 'gitdir: ../main/worktrees/w'
    [ "$(idxgrep -rl --gitignore hit w)" = w/c ]
}

@test "the rules from above apply rightly to each of several operands" {
    make_files {a,b}/{x,y}
    lines .ignore /a/x /b/y
    [ "$(listed a b a/x)" = 'a/y b/x a/x' ]
}

@test "a broken ignore file is named with its line, and its other rules hold" {
    make_files sub/{w,x,y,'[z'}
    printf '\xef\xbb\xbfx\r\n{a\n[z\n\xff\ny\n' >.ignore
    run -0 --separate-stderr idxrg --files
    [ "$output" = $'sub/w\nsub/y' ]
    # shellcheck disable=SC2154 # `run` sets it
    [[ $stderr == *'.ignore: line 2: {a: '*'.ignore: line 4: '* ]]
    like_rg --files sub
    like_rg --files --no-ignore-messages
    like_rg --files --no-ignore-parent sub
    like_rg --files -u --ignore-file .ignore --ignore-file absent --ignore-file sub
    lines .ignore x $'\xff' y
    like_rg --files sub
    rm .ignore
    mkfifo .ignore
    ln -s /dev/zero .rgignore
    repeat 500000 '[' >sub/.ignore
    timeout 20 "$IDXRG" --files
}

@test "types are ripgrep's, and can be added to, included and cleared" {
    need_ripgrep
    cmp <(idxrg --type-list) <("$RIPGREP" --type-list)
    make_files a.c .b.c a.h a.q a.py Makefile sub/c.H.in
    like_rg --type-list --type-add 'c:*.q' --type-add 'new:include:c,py' --type-clear make
    for flags in -tc '-tc -Th' '-Th -tc' -Tall '-tall --type-add=q:*.q' '--type-add=q:*.q -tall' \
        '--type-add=q:include:py,make -tq' '-tc --type-clear=c' '-tc --type-clear=c --type-add=c:a.?' \
        -tnone --type-add={q,q:,all:x,a-b:x,q:x:y,q:include:none} '--type-add=q:[ -tq'; do
        read -ra words <<<"$flags"
        like_rg --files "${words[@]}"
    done
}

@test "links, loops, depths, sizes and operands" {
    make_files d/e/x d/.hidden top
    echo 'a longer hit' >d/large
    ln -s absent d/broken
    ln -s .. d/e/loop
    ln -s ../.. d/e/up
    ln -s /dev/null d/device
    ln -s d/e linked
    lines .ignore broken
    for flags in '' -L '-L d/e' '-L -d1' '-d0 d top' '-d2' '--max-filesize=4' '--max-filesize=1 top' \
        'linked d// ./d/.hidden d/device' 'absent top' '-q' '-g top d/large' -; do
        read -ra words <<<"$flags"
        like_rg --files "${words[@]}"
    done
}

@test "--one-file-system does not follow a link to another" {
    [ -d /dev/shm ] && [ "$(stat -c %d /dev/shm)" != "$(stat -c %d .)" ] || skip "needs /dev/shm"
    SHARED=$(mktemp -d /dev/shm/idxgrep-test.XXXXXX)
    make_files here "$SHARED/there"
    ln -s "$SHARED" away
    [ "$(listed -L)" = 'away/there here' ]
    [ "$(listed -L --one-file-system)" = here ]
    [ "$(listed --one-file-system away)" = away/there ]
}

@test "every order, with and without an index" {
    make_files t/{b,a+,a/z,a/b,c/d/e}
    idxgrep --build-index t
    for order in --sort={path,modified,accessed} --sortr={path,modified,accessed}; do
        day=10
        for file in t/{a/z,c/d/e,b,a/b,a+}; do
            touch -m -d "2001-01-$((day++))" "$file"
            touch -a -d "2001-01-$((40 - day))" "$file"
        done
        like_rg --files "$order" t/c t/a+ ./t/b "$PWD/t/a"
    done
    idxgrep --build-index t
    like_rg_indexed --sortr=modified -n hit t
    like_rg_indexed --sortr=path -c hit t
    [ "$(idxrg --files --sort=created t | wc -l)" = 5 ]
}

@test "an index that rules out every file does not pass for a folder without files" {
    make_files .git/HEAD deep/er/a.c deep/b.py
    lines .gitignore '*.py'
    idxgrep --build-index .
    run -1 idxrg --trust-index absent </dev/null
    run -1 idxrg --trust-index -tc absent </dev/null
    run -2 idxrg --trust-index -tpy absent </dev/null
}

@test "ignore files are read afresh, and opened only where there are some" {
    need_strace
    make_files .git/HEAD {a,b,c}/{x,y}
    lines b/.gitignore x
    idxgrep --build-index .
    lines b/.gitignore y
    [ "$(listed --trust-index)" = 'a/x a/y b/x c/x c/y' ]
    for index in --index=never --index=always --trust-index; do
        ASAN_OPTIONS=detect_leaks=0 strace -f -o "$TRACE" "$IDXRG" --files "$index" >/dev/null
        [ "$(calls '"[abc]/\.')" = 1 ]
    done
}

# bats test_tags=unsanitized
@test "no failed allocation lets an ignored file through, or loses another in silence" {
    make_files .git/info/exclude sub/{a.c,b.c,c.c,d.c,e.h}
    lines .gitignore '/sub/{a,z}.[c]'
    lines .git/info/exclude b.c
    for ((count = 0; ; count++)); do
        run with_fault allocation $count "$IDXRG" --files -j1 --sortr=path -tc -g '!e.*' sub
        [[ $status = 2 && $output == *memory* || $status = 0 && $output == $'sub/d.c\nsub/c.c' ]]
        fired || break
    done
    ((count > 20))
}

@test "--gitignore reads globs as git does, and knows no other files" {
    make_files .git/HEAD sub/{'{a,b}',a,7,.hidden,.git-not,'tab	'} other
    lines .gitignore '{a,b}' '[[:digit:]]' $'tab\t' '[open'
    lines .ignore other
    run -0 --separate-stderr idxgrep -rl --gitignore hit
    [ "${lines[*]}" = 'other sub/.git-not sub/.hidden sub/a' ]
    [[ $stderr == *'.gitignore: line 4: [open: '* ]]
    rm -r .git
    [ "$(idxgrep -srl --gitignore hit | wc -l)" = 4 ]
    [ "$(idxgrep -srl --gitignore hit sub | wc -l)" = 6 ]
}

@test "a build remembers --gitignore, and follows changes to the rules" {
    make_files t/{.git/HEAD,kept,left.o,out/below}
    lines t/.gitignore '*.o' out/
    [ "$(stat_of files --build-index --gitignore t)" = 2 ]
    run -0 idxgrep --index-status t
    [[ $output == 't: 2 fresh;'* ]]
    like_rg_indexed -l hit t
    like_rg -uul hit t
    [ "$(idxgrep --trust-index -rl hit t | wc -l)" = 4 ]
    lines t/.gitignore kept
    like_rg -l hit t
    [ "$(stat_of files --build-index t)" = 3 ]
    like_rg_indexed -l hit t
    idxgrep --check-index --gitignore t
}

# bats test_tags=extensions
@test "under a watcher, a new or changed ignore file counts at once" {
    make_files t/{.git/HEAD,a/x,a/y,out/z}
    lines t/.gitignore out
    start_watcher --gitignore t
    [ "$(listed t)" = 't/a/x t/a/y' ]
    lines t/a/.ignore x
    : >t/.gitignore
    make_files t/out/new
    [ "$(listed t)" = 't/a/y t/out/new t/out/z' ]
    like_rg -l hit t
}

@test "random trees, ignore files and flags choose the files that ripgrep does" {
    need python3
    need_ripgrep
    "$BATS_TEST_DIRNAME/../compare_files.py" "$IDXGREP" 1 6 --ripgrep "$RIPGREP"
}

@test "random trees and ignore files leave --gitignore the files that git has" {
    need git python3
    "$BATS_TEST_DIRNAME/../compare_files.py" "$IDXGREP" 1 6
}
