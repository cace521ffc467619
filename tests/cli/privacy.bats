#!/usr/bin/env bats
# An index is never readable by someone who cannot read its text, nor believed from a stranger.

load helpers

mixed_tree() {
    need_second_user
    mkdir -p t/open t/closed
    make_text 500 >t/open/public
    echo 'swordfish id5x' | tee t/private t/group >t/closed/secret-name
    chmod 600 t/private
    chmod 700 t/closed
    chgrp 4242 t/group
    chmod 640 t/group
    idxgrep --build-index t
}

# The total length of the text in the segments that a command's user can read.
readable_text() {
    local total=0 segment
    for segment in t/.idxgrep/*.seg; do
        if "$@" test -r "$segment"; then
            total=$((total + $(od -An -tu4 -j48 -N4 "$segment")))
        fi
    done
    echo "$total"
}

as_member() {
    setpriv --reuid=65533 --regid=65533 --groups=4242 "$@"
}

# agrees_as RUNNER ARGUMENT...
agrees_as() {
    UNORDERED=1 capture want "$1" grep --exclude-dir=.idxgrep "${@:2}"
    UNORDERED=1 capture got "$1" "$IDXGREP" "${@:2}"
    same_outcome want got
}

@test "a stranger learns nothing of private text from the index" {
    mixed_tree
    grep -rq secret-name t/.idxgrep
    run -2 as_member grep -rls secret-name t/.idxgrep
    [ -z "$output" ]
    for flags in -rn -rc -rL; do
        agrees_as as_nobody $flags id5x t
        agrees_as as_member $flags id5x t
    done
    agrees_as as_nobody -rc absent t
    run -2 as_nobody "$IDXGREP" --trust-index -rs swordfish t
    [ -z "$output" ]
    has_extensions || [ "$(readable_text as_member)" = 0 ]
}

# bats test_tags=extensions
@test "a stranger can read the index of public text, and a member that of the group's" {
    mixed_tree
    [ "$(readable_text as_nobody)" = "$(wc -c <t/open/public)" ]
    [ "$(readable_text as_member)" = "$(cat t/open/public t/group | wc -c)" ]
    as_nobody "$IDXGREP" --index=always -rq id5x t/open
    as_member "$IDXGREP" --index=always -q id5x t/group
}

# bats test_tags=extensions
@test "a file that is made private, or moved somewhere private, leaves the public index" {
    mixed_tree
    echo 'later private' | tee t/open/a >t/open/b
    make_text 9000 >t/open/public
    idxgrep --build-index t
    chmod 600 t/open/a
    agrees_as as_nobody -rc absent t
    idxgrep --build-index t
    [ "$(readable_text as_nobody)" = "$(cat t/open/public t/open/b | wc -c)" ]
    mv t/open/b t/closed/b
    idxgrep --build-index t
    [ "$(readable_text as_nobody)" = "$(wc -c <t/open/public)" ]
}

# bats test_tags=extensions
@test "no earlier version of a file that is made private stays in the public index" {
    need_second_user
    mkdir t
    make_text 9000 >t/public
    echo 'first version' >t/secret
    idxgrep --build-index t
    echo 'second version' >t/secret
    idxgrep --build-index t
    chmod 600 t/secret
    idxgrep --build-index t
    [ "$(readable_text as_nobody)" = "$(wc -c <t/public)" ]
}

# bats test_tags=extensions
@test "a file that a later build excludes leaves the public index" {
    need_second_user
    mkdir t
    make_text 9000 >t/public
    echo swordfish >t/secret
    idxgrep --build-index t
    [ "$(readable_text as_nobody)" = "$(cat t/* | wc -c)" ]
    idxgrep --build-index --exclude=secret t
    [ "$(readable_text as_nobody)" = "$(wc -c <t/public)" ]
}

# names_seen RUNNER: whether that user can read "secret-name" anywhere in the store.
names_seen() {
    "$1" grep -rqs secret-name t/.idxgrep
}

# bats test_tags=extensions
@test "the names in a folder that can be entered but not listed are private" {
    need_second_user
    mkdir -p t/sub
    echo hit >t/sub/secret-name
    idxgrep --build-index t
    names_seen as_nobody
    chmod 711 t/sub
    idxgrep --build-index t
    run -2 names_seen as_nobody
}

# bats test_tags=extensions
@test "a file that all but its group can read is not indexed for that group" {
    need_second_user
    mkdir t
    echo swordfish >t/f
    chgrp 4242 t/f
    chmod 604 t/f
    idxgrep --build-index t
    run -1 as_member test -r t/f
    [ "$(readable_text as_member)" = 0 ]
}

# bats test_tags=extensions
@test "the files in a folder that can be listed but not entered are private" {
    need_second_user
    mkdir -p t/sub
    echo swordfish >t/sub/f
    chmod 744 t/sub
    idxgrep --build-index t
    run -1 as_nobody test -r t/sub/f
    [ "$(readable_text as_nobody)" = 0 ]
}

# bats test_tags=extensions
@test "the public catalog does not tell the size of a file that it hides" {
    need_second_user
    mkdir t
    repeat $((0x012345)) x >t/private
    chmod 600 t/private
    idxgrep --build-index t
    size='\x45\x23\x01\x00{5}'
    grep -qaP "$size" t/.idxgrep/@tree.idx
    run -1 as_nobody grep -qaP "$size" t/.idxgrep/@tree.public.idx
}

# bats test_tags=extensions
@test "a group that loses a folder loses its view of the names" {
    need_second_user
    mkdir -p t/sub
    echo hit | tee t/private >t/sub/secret-name
    chmod 600 t/private
    chgrp 4242 t/sub
    chmod 750 t/sub
    idxgrep --build-index t
    names_seen as_member
    chmod 700 t/sub
    idxgrep --build-index t
    run -2 names_seen as_member
}

# bats test_tags=extensions
@test "one group's file in another group's folder is indexed for neither" {
    need_second_user
    mkdir -p t/ours t/theirs
    echo swordfish | tee t/ours/theirs >t/theirs/ours
    echo shared >t/ours/ours
    chgrp 4242 t/ours t/*/ours
    chgrp 4243 t/theirs t/*/theirs
    chmod -R o= t/*
    idxgrep --build-index t
    [ "$(readable_text as_member)" = "$(wc -c <t/ours/ours)" ]
}

@test "an index does not inherit the access list of its folder" {
    need setfacl
    need_second_user
    mkdir t
    echo swordfish >t/group
    chgrp 4242 t/group
    chmod 640 t/group
    setfacl -d -m u:65534:rx t || skip "needs a file system with access lists"
    idxgrep --build-index t
    run -1 as_nobody test -r t/group
    [ "$(readable_text as_nobody)" = 0 ]
    ! has_extensions || [ "$(readable_text as_member)" = "$(wc -c <t/group)" ]
}

@test "a single file's index has the file's readers" {
    need_second_user
    echo swordfish | tee private >theirs
    chmod 600 private theirs
    chown 65534 theirs
    idxgrep --build-index private theirs
    [ "$(stat -c '%a %u' .idxgrep/private.* | sort -u)" = '600 0' ]
    [ "$(stat -c '%a %u' .idxgrep/theirs.* | sort -u)" = '600 65534' ]
    as_nobody "$IDXGREP" --index=always -q swordfish theirs
    [ "$(stat_of 'text bytes sorted' --build-index theirs)" = 0 ]
}

@test "a store that root makes does not lock the folder's owner out" {
    need_second_user
    mkdir t
    echo old >t/f
    chown -R 65534 t
    idxgrep --build-index t
    echo new >t/f
    as_nobody "$IDXGREP" --build-index t
    [ "$(idxgrep --index=always -r new t)" = t/f:new ]
}

@test "under --index-dir, the folders above the text count too" {
    need_second_user
    mkdir -p closed/t
    chmod 700 closed
    echo swordfish >closed/t/f
    idxgrep --build-index --index-dir=indexes closed/t closed/t/f
    [ -n "$(find indexes -name '*.seg')" ]
    [ -z "$(as_nobody find indexes -type f 2>/dev/null)" ]
}

@test "unreadable files are reported, and the rest is indexed" {
    mixed_tree
    rm -r t/.idxgrep
    chown 65534 t t/open/public
    run as_nobody "$IDXGREP" --build-index t
    [ "$status" = 2 ]
    [ "${lines[0]}" = 'idxgrep: t/closed: Permission denied' ]
    [ "${#lines[@]}" = 3 ]
    as_nobody "$IDXGREP" --index=always -q id5x t/open/public
    agrees_as as_nobody -rn id5x t
}

@test "a stranger's index is not believed" {
    need_second_user
    mkdir -m 777 t
    echo hit >t/f
    as_nobody "$IDXGREP" --build-index t t/f
    like_grep -n hit t/f
    like_grep_unordered -rn hit t
    [[ $(notes_of hit t/f) == *'belongs to another user'* ]]
    [ "$(stat_of plan -r hit t)" = scan ]
}

@test "a stranger's segment is not believed, though the catalog is the owner's" {
    need_second_user
    echo hit >f
    idxgrep --build-index f
    chown 65534 .idxgrep/f.*.seg
    refused 'belongs to another user' --index=always hit f
    like_grep hit f
}

@test "an update does not keep a stranger's segment" {
    need_second_user
    echo hit >f
    idxgrep --build-index f
    chown 65534 .idxgrep/f.*.seg
    [ "$(stat_of 'text bytes sorted' --build-index f)" = 4 ]
    [ "$(stat -c %u .idxgrep/f.*.seg)" = 0 ]
}

@test "the index of a folder's owner is not believed about other people's files in it" {
    need_second_user
    mkdir t
    echo hit | tee t/own t/a >t/b
    chown 65534 t t/own
    as_nobody "$IDXGREP" --build-index t
    for pattern in hit absent; do
        run -2 idxgrep --index=always -r $pattern t
        [[ $output == *'t/a: '*'belongs to another user'* ]]
    done
    MODES=always like_grep_unordered -r --include=own hit t
}
