#!/usr/bin/env bats
# Searches of inputs that are large in an unusual way, or that run short of something.

load helpers

make_sparse_file() {
    echo first needle >f
    truncate -s 9000001 f
    printf 'needle\nother\n' >>f
    truncate -s 20M f
    printf 'x\0needle' >>f
    truncate -s 30000123 f
    (($(stat -c %b f) < 1000)) || skip "needs a file system with holes"
}

@test "holes count as grep counts them" {
    make_sparse_file
    for flags in -c -l -cv -n -zn '-zn -C1' '-cI' '-zc -m2'; do
        # shellcheck disable=SC2086 # several options
        like_grep $flags -e 'le$' -e '^needle' f
    done
    for flags in -c -cv -zcv; do
        like_grep $flags '^$' f
    done
    # grep's own offsets go wrong after a hole.
    [ "$(idxgrep -zbo needle <f | xargs -0)" = '6:needle 9000001:needle 20971522:needle' ]
}

# bats test_tags=extensions
@test "holes are not read" {
    make_sparse_file
    truncate -s 50G f
    echo needle >>f
    [ "$(stat_of 'text bytes read' -c needle f)" -lt 4000000 ]
    [ "$(idxgrep -c needle f)" = 4 ]
    [ "$(idxgrep -zn '^needle.$' f | tr -d '\0')" = "$(((50 << 30) - 32)):needle" ]
}

@test "names and wildcards in long lists keep their order of precedence" {
    mkdir -p t/sub t/kept.c.d
    for name in a.c b.c a.o 'x*y' 'x-y' 'back\slash' sub/a.c sub/c.h kept.c.d/e.c; do
        echo hit >"t/$name"
    done
    { seq -f 'skipped-%g.o' 20000 && printf '%s\n' b.c 'x\*y' 'back\\slash' '*.h' sub; } >list
    like_grep_unordered -r --exclude-from=list hit t
    like_grep_unordered -r --exclude-from=list --include=b.c --exclude-dir=kept.c.d hit t
    like_grep_unordered -r --include='*.c' --exclude-from=list --include='[ab].?' --exclude=a.o hit t
    like_grep_unordered -r --include=a.c --exclude='a.*' --include=b.c --exclude-dir=su? hit t
    like_grep --exclude=sub/a.c --exclude-from=list hit t/sub/a.c t/a.c t/b.c t/x-y
    idxgrep --build-index --exclude-from=list t
    [[ $(idxgrep --index-status t) == *'t: 5 fresh, 4 unindexed'* ]]
}

# deep_tree DEPTH: every tenth level has a file on either side of its folder.
deep_tree() {
    python3 -c 'import os, sys
for level in range(int(sys.argv[1])):
    os.mkdir("d" * (1 + level % 7 // 6 * 200))
    os.chdir("d" * (1 + level % 7 // 6 * 200))
    for name in ("a", "z") if level % 10 == 0 else ():
        open(name, "w").write(f"hit {name} {level}\n")' "$1"
}

@test "a deep tree is searched whole, by paths that stay short" {
    need python3
    deep_tree 700
    like_grep_unordered -r hit d
    [ "$(idxgrep -R hit d/)" = "$(idxgrep -r hit d)" ]
    [ "$(ulimit -n 8 && idxgrep -rh hit d | wc -l)" = 140 ]
    need_strace
    traced -s 30000 -e trace=%file -- -rh hit d >out
    [ "$(wc -l <out)" = 140 ]
    # Spelling out each path from the top would take some 20 MB.
    [ "$(wc -c <"$TRACE")" -lt 3000000 ]
    rm -r d
}

@test "files that the kernel makes up are not taken for empty" {
    [ -r /proc/version ] || skip "needs /proc"
    for file in /proc/sys/net/core/{rps_default_mask,flow_limit_cpu_bitmap} /proc/version; do
        [ -r "$file" ] || continue
        like_grep '' "$file" /proc/sys/kernel/ostype "$file"
    done
}

# bats test_tags=unsanitized
@test "short of descriptors, a search drops the index and loses no file" {
    # A sanitizer needs descriptors of its own.
    mkdir -p t/a/b/c
    for folder in t/a/b/c t/a/b t/a t; do
        for i in {1..40}; do
            echo "hit $i" >$folder/"$i"
        done
        idxgrep --build-index $folder $folder/1
    done
    printf 'hit \377\n' >t/invalid
    LC_ALL=C.UTF-8
    grep -r --exclude-dir=.idxgrep hit t 2>/dev/null | sort >want
    # Through POSIX, listing a folder takes a second descriptor.
    fewest=4
    has_extensions || fewest=5
    [[ $(limited $fewest --stats -rc hit t 2>&1) == *'index bytes read: 0'* ]]
    [[ $(limited 100 --stats -rc hit t 2>&1) == *'index bytes read: '[1-9]* ]]
    for limit in $(seq $fewest 6) 8 12 20 24 40 64 100; do
        for operands in t 't/1 t/a/1 t/invalid'; do
            # shellcheck disable=SC2086 # several operands
            limited $limit -sr hit $operands >got 2>said
            [ "$(cat said)" = 'idxgrep: t/invalid: binary file matches' ]
            [ "$operands" != t ] || sort got | cmp - want
        done
        [ "$(xargs <got)" = 't/1:hit 1 t/a/1:hit 1' ]
    done
}

@test "many compressed files are searched side by side, and reported in order" {
    mkdir packed plain
    for i in {10..49}; do
        make_text $((i % 13 == 0 ? 90000 : 900)) "$i" >plain/"$i"
        ((i != 17)) || printf 'lock\0\n' >>plain/"$i"
        ((i != 18)) || printf 'lock \377\n' >>plain/"$i"
        if ((i % 9)); then gzip -1; else cat; fi <plain/"$i" >packed/"$i"
    done
    LC_ALL=C.UTF-8
    for flags in -n -c -l -Lv '-nC2 -m3' -hA1 '-bo --color=always' -q; do
        for pattern in lock id77x; do
            # shellcheck disable=SC2086 # several options
            (cd plain && capture want grep $flags $pattern {10..49})
            # shellcheck disable=SC2086
            (cd packed && capture got idxgrep -j4 --decompress $flags $pattern {10..49})
            same_outcome want got
        done
    done
    truncate -s 3000 packed/20
    idxgrep --build-index --decompress packed/{21,22}
    echo id77x | gzip >>packed/22
    (cd packed && capture want idxgrep -j1 --decompress -n id77x {10..49})
    (cd packed && capture got idxgrep -j4 --decompress -n id77x {10..49})
    same_outcome want got
    cmp "$BATS_TEST_TMPDIR"/{want,got}.err
    [[ $(cat "$BATS_TEST_TMPDIR/got.err") == *'20: the compressed data is truncated'*'22 changed since'* ]]
}
