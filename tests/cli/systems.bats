#!/usr/bin/env bats
# Builds among mapped writers, holes, deep trees, containers and odd file systems.

load helpers

small_tree() {
    mkdir -p t/sub
    make_text 900 >t/a
    make_text 90 2 >t/sub/b
}

# with_mapping FILE COMMAND...: run it between two stores to one page of a mapping, of which the
# second writes "needle". The mapping's descriptor is closed. Says whether the stamp changed.
with_mapping() {
    python3 - "$@" <<'PY'
import ctypes, os, subprocess, sys
libc = ctypes.CDLL(None)
libc.mmap.restype = ctypes.c_void_p
fd = os.open(sys.argv[1], os.O_RDWR)
page = libc.mmap(None, ctypes.c_size_t(4096), 3, 1, fd, ctypes.c_long(0))
os.close(fd)
ctypes.memmove(page, b"A", 1)
before = os.stat(sys.argv[1]).st_ctime_ns
subprocess.run(sys.argv[2:], check=True)
ctypes.memmove(page + 20, b"needle", 6)
print("unstamped" if os.stat(sys.argv[1]).st_ctime_ns == before else "stamped")
PY
}

# stores_go_unstamped FILE: one try cannot tell, since the kernel may write the page back meanwhile.
stores_go_unstamped() {
    for _ in {1..50}; do
        [ "$(with_mapping "$1" sleep 0.02)" = stamped ] || return 0
    done
    return 1
}

# Work in a folder on tmpfs.
move_to_memory() {
    [ "$(stat -f -c %T /dev/shm)" = tmpfs ] || skip "needs tmpfs at /dev/shm"
    # shellcheck disable=SC2034 # teardown removes it
    SHARED=$(mktemp -d /dev/shm/idxgrep-test.XXXXXX)
    cd "$SHARED" || return
}

@test "a store through a mapping is found, in new text and in text known by its hash" {
    need python3
    small_tree
    stores_go_unstamped t/a || skip "needs a file system that stamps only the first store to a page"
    for target in t t t/a t/a; do
        make_text 900 | sed '1s/^./A/' >t/a
        with_mapping t/a "$IDXGREP" --build-index "$target"
        [ "$(idxgrep -rhc needle "$target" | head -n 1)" = 1 ]
    done
}

# bats test_tags=extensions
@test "without leases, a mapped file is flushed all the same" {
    need python3
    need_strace
    small_tree
    with_mapping t/a env ASAN_OPTIONS=detect_leaks=0 strace -f -o "$TRACE" -P "$(pwd -P)/t/a" \
        -e inject=fcntl:error=EINVAL -e inject=sync_file_range:error=ENOSYS "$IDXGREP" --build-index t
    [ "$(calls 'F_SETSIG.*INJECTED')" = 1 ]
    like_grep_unordered -rc needle t
}

# bats test_tags=extensions
@test "files that nobody writes to are not flushed, and an update does not open them" {
    need_strace
    small_tree
    [ "$(stat -f -c %T .)" != overlayfs ] || skip "needs TMPDIR outside an overlay"
    traced -- --build-index t
    [ "$(calls 'sync_file_range|fdatasync|syncfs')" = 0 ]
    traced -- --build-index t
    [ "$(calls '"(.*/)?[ab]"')" = 2 ]
    [ "$(calls 'stat.*"[ab]"')" = 2 ]
}

# bats test_tags=extensions
@test "on tmpfs, a file that is open for writing is left to be scanned" {
    need python3
    move_to_memory
    small_tree
    for target in t t/a; do
        make_text 900 >t/a
        run with_mapping t/a "$IDXGREP" --build-index "$target"
        [[ $output == 'idxgrep: note: t/a '*' open for writing'*$'\nunstamped' ]]
        like_grep_unordered -rn needle "$target"
        [[ $(idxgrep --index-status "$target") == 't/a: unindexed'* ]]
    done
    idxgrep --index=always -q id5x t/sub/b
    idxgrep --build-index t
    idxgrep --index=always -q needle t/a
}

# mapped_on_overlay TOP: the upper layer is in the folder TOP, which is disk or memory.
mapped_on_overlay() {
    need python3 unshare mount
    mkdir -p lower disk/{upper,work} memory merged
    unshare -m mount -t overlay -o lowerdir=lower,upperdir=disk/upper,workdir=disk/work none merged ||
        skip "needs permission to mount an overlay"
    export -f with_mapping
    # With less text, the search would not ask the index.
    make_text 20000 >text
    # shellcheck disable=SC2016 # the inner shell expands them
    unshare -m bash -ec 'mount -t tmpfs none memory && mkdir memory/{upper,work}
        mount -t overlay -o "lowerdir=lower,upperdir=$1/upper,workdir=$1/work" none merged
        cp text merged/mapped && cp text merged/other
        with_mapping merged/mapped "$IDXGREP" -s --build-index merged >/dev/null
        "$IDXGREP" -sc needle merged/mapped
        "$IDXGREP" --index=always -c id5x merged/other' - "$1" >said 2>&1
    [ "$(cat said)" = $'1\n1' ]
}

@test "on an overlay over a disk, a mapped file is flushed, and the others are indexed" {
    mapped_on_overlay disk
}

# bats test_tags=extensions
@test "on an overlay over tmpfs, a mapped file is left out, and the others are indexed" {
    mapped_on_overlay memory
}

# bats test_tags=extensions
@test "a file that the kernel makes up is never vouched for" {
    [ -r /proc/self/mounts ] || skip "needs /proc"
    for file in /proc/sys/net/core/rps_default_mask /proc/self/mounts /proc/cmdline \
        /proc/sys/kernel/ostype /sys/devices/system/cpu/online /proc/sys/kernel/random; do
        [ -r "$file" ] || continue
        refused 'only regular files' --build-index --index-dir=indexes "$file"
    done
    [ -z "$(ls -A indexes)" ]
}

@test "a file that gives more than its size is known by that alone" {
    need_strace
    file=/proc/sys/net/core/rps_default_mask
    [ -r "$file" ] || file=/proc/sys/kernel/ostype
    run traced -e inject=fstatfs:error=EIO -- --build-index --index-dir=indexes "$file"
    ! has_extensions || [ "$(calls 'fstatfs.*INJECTED')" -gt 0 ]
    [[ $status == 2 && $output == *'only regular files'* ]]
}

# bats test_tags=extensions
@test "an access list that cannot be read is taken to shut everyone out" {
    need_strace
    small_tree
    chmod -R a+rX t
    for error in EIO ENOMEM EACCES E2BIG; do
        traced -e inject=fgetxattr:error=$error -- --build-index t t/a
        [ "$(calls 'fgetxattr.*INJECTED')" -gt 0 ]
        [ -z "$(find t/.idxgrep \( -name '*.idx' -o -name '*.seg' \) -perm /044)" ]
        rm -r t/.idxgrep
    done
    traced -e inject=fgetxattr:error=EIO -- --build-index --index-dir=indexes t
    [ "$(stat -c %a indexes/*)" = 700 ]
}

# bats test_tags=unsanitized
@test "private text is not indexed where modes mean nothing" {
    echo swordfish >private
    chmod 600 private
    LD_PRELOAD=$INJECT INJECT_KIND=modes INJECT_AFTER=0 refused 'not permitted' --build-index private
    [ ! -e .idxgrep ]
}

# bats test_tags=extensions,unsanitized
@test "public text is indexed where modes mean nothing" {
    echo swordfish >public
    chmod 644 public
    LD_PRELOAD=$INJECT INJECT_KIND=modes INJECT_AFTER=0 idxgrep --build-index public
}

# bats test_tags=unsanitized
@test "a file system that counts no links can be indexed, updated and cleared" {
    small_tree
    need_strace
    export INJECT_KIND=links INJECT_AFTER=0
    # The store is looked up by name only when it seems to have no links.
    traced -E LD_PRELOAD="$INJECT" -- --build-index t
    [ "$(calls 'stat.*/\.idxgrep", .*NOFOLLOW')" = 1 ]
    for command in --build-index --check-index --remove-index; do
        timeout 60 env LD_PRELOAD="$INJECT" "$IDXGREP" $command t
    done
    [ ! -e t/.idxgrep ]
}

# builds_despite FAULT...: each as for strace's inject=.
builds_despite() {
    for fault; do
        size=1M
        [[ $fault != syncfs* ]] || size=4K
        for round in first second; do
            echo "$round id5x" >t/private
            chmod 600 t/private
            make_text 9000 "${#round}" >t/long
            traced --seccomp-bpf -e trace="${fault%%:*}" -e inject="$fault" -- --build-index --segment-size=$size t
            [ "$(calls INJECTED)" -gt 0 ]
        done
        idxgrep --check-index t
        [ "$(stat -c %a t/.idxgrep/@tree.idx)" = 600 ]
        [ "$(stat_of 'index bytes' --build-index t)" = "$(cat t/.idxgrep/{@tree.idx,*.seg} | wc -c)" ]
        idxgrep --remove-index t
    done
}

@test "a file system that cannot sync a file is no reason to fail, but a failed sync is" {
    need_strace
    small_tree
    run traced -e inject=fsync:error=EIO -- --build-index t
    [[ $status == 2 && $output == *'Input/output error'* ]]
    builds_despite fsync:error={EINVAL,EOPNOTSUPP}
}

# bats test_tags=extensions
@test "a file system that cannot sync itself or link is no reason to fail" {
    need_strace
    small_tree
    builds_despite syncfs:error={ENOSYS,EOPNOTSUPP} linkat:error={EPERM,ENOENT}
}

# vanishes 'CALL PATH'...: that call does not find that path, in a build of t.
vanishes() {
    for fault; do
        traced -P "${fault#* }" -e inject="${fault%% *}":error=ENOENT -- --build-index t >said 2>&1
        [ "$(calls INJECTED)" -gt 0 ]
        [[ $(cat said) != *idxgrep:* ]]
        like_grep_unordered -rn id5x t
        idxgrep --remove-index t
    done
}

@test "what vanishes during a build is no failure, and is not vouched for" {
    need_strace
    small_tree
    vanishes "openat $(pwd -P)/t/sub" "openat b" "openat $(pwd -P)/t/sub/b"
}

# readdir takes this error for the end of the folder.
# bats test_tags=extensions
@test "a folder that vanishes while it is listed is no failure, and is not vouched for" {
    need_strace
    small_tree
    vanishes "getdents64 $(pwd -P)/t/sub" "getdents64 $(pwd -P)/t"
}

@test "short of descriptors, a build takes fewer threads and all the files" {
    mkdir t
    for folder in $(seq 12); do
        mkdir "t/$folder"
        seq 100 | (cd "t/$folder" && split -l 1)
        make_text 2000 "$folder" >"t/$folder/long"
    done
    for limit in 9 12 20; do
        limited $limit -j16 --build-index --segment-size=$((limit * 8))K t
        [[ $(idxgrep --index-status t) == 't: 1212 fresh;'* ]]
    done
}

# cgroups LINE [FILE TEXT]...: what /proc/self/cgroup says, and files below /sys/fs/cgroup.
cgroups() {
    export INJECT_ROOT=$BATS_TEST_TMPDIR/root
    rm -rf "$INJECT_ROOT"
    mkdir -p "$INJECT_ROOT/proc/self"
    echo "$1" >"$INJECT_ROOT/proc/self/cgroup"
    while shift && [ $# -gt 0 ]; do
        install -D <(echo "$2") "$INJECT_ROOT/sys/fs/cgroup/$1"
        shift
    done
}

threads_started() {
    traced -E LD_PRELOAD="$INJECT" -- "$@" >/dev/null
    calls 'clone3?\('
}

# bats test_tags=extensions,unsanitized
@test "the default number of threads heeds the cgroup's quota, which a small search does not read" {
    need_strace
    [ "$(nproc)" -gt 1 ] || skip "needs two CPUs"
    make_text 3000 >f
    build() { rm -rf .idxgrep && threads_started --build-index --segment-size=64K "$@" f; }
    cgroups 0::/a/b a/b/cpu.max 'max 100000' a/cpu.max '150000 100000'
    [ "$(build)" -gt 0 ]
    cgroups 0::/a/b a/b/cpu.max 'max 100000' a/cpu.max '50000 100000'
    [ "$(build)" = 0 ]
    [ "$(build -j2)" -gt 0 ]
    cgroups 3:cpu,cpuacct:/docker/unseen cpu/cpu.cfs_quota_us -1 cpu/cpu.cfs_period_us 100000
    [ "$(build)" -gt 0 ]
    cgroups 3:cpu,cpuacct:/docker/unseen cpu/cpu.cfs_quota_us 100000 cpu/cpu.cfs_period_us 100000
    [ "$(build)" = 0 ]
    [ "$(threads_started id5x f)" = 0 ]
    [ "$(calls /cgroup)" = 0 ]
}

# segments COMMAND...: how many it makes of f.
segments() {
    rm -rf .idxgrep && "$@" --build-index f && find .idxgrep -name '*.seg' | wc -l
}

# bats test_tags=unsanitized
@test "the default memory heeds the limit on data" {
    need prlimit
    make_text 100000 >f
    [ "$(segments prlimit --data=$((32 << 20)) "$IDXGREP")" -gt 1 ]
}

# bats test_tags=extensions,unsanitized
@test "the default memory heeds the cgroup's limits" {
    make_text 100000 >f
    cgroups 0::/a a/memory.high max a/memory.max max
    [ "$(segments env LD_PRELOAD="$INJECT" "$IDXGREP")" = 1 ]
    cgroups 0::/a a/memory.high $((32 << 20)) a/memory.max max
    [ "$(segments env LD_PRELOAD="$INJECT" "$IDXGREP")" -gt 1 ]
    cgroups 4:memory:/a memory/a/memory.limit_in_bytes $((32 << 20))
    [ "$(segments env LD_PRELOAD="$INJECT" "$IDXGREP")" -gt 1 ]
}

@test "the work on a deep tree grows with its depth, and no faster" {
    need python3
    need_strace
    names=()
    for depth in 600 1200; do
        mkdir $depth
        cd $depth
        python3 -c 'import os, sys
for level in range(int(sys.argv[1])):
    os.mkdir("d"); os.chdir("d")
    for name in "a", "z": open(name, "w").write(f"{name} {level}\n")' $depth
        for command in --build-index --build-index --check-index; do
            (ulimit -n 64 && traced --seccomp-bpf -s 5000 -e trace=openat,newfstatat -- $command d)
            names+=("$(tr -cd / <"$TRACE" | wc -c)")
        done
    done
    echo "names looked up: ${names[*]}"
    # With whole paths, twice the depth would take four times the names.
    for i in 0 1 2; do
        [ "${names[i + 3]}" -lt $((3 * names[i])) ]
    done
    [[ $(idxgrep --index-status d) == 'd: 2400 fresh;'* ]]
    [ "$(idxgrep --index=always -rhx '[az] 1199' d | xargs)" = 'a 1199 z 1199' ]
}

need_holes() {
    truncate -s 1G probe
    [ "$(stat -c %b probe)" -lt 1000 ] || skip "needs a file system with holes"
    rm probe
}

# islands FILE COUNT STEP: lines that start and end at holes, with a hole at each end of the file.
islands() {
    local i
    for i in $(seq "$2"); do
        make_text 400 "$i" | head -c $((4096 * (1 + i % 3))) |
            dd of="$1" bs=4096 seek=$((i * $3 / 4096)) conv=notrunc status=none
    done
    truncate -s $((($2 + 1) * $3 + 77)) "$1"
}

store_bytes() {
    cat "$1"/*.{idx,seg} | wc -c
}

# bats test_tags=extensions
@test "a hole is never read, and takes little room" {
    need_holes
    need_strace
    echo first >f
    truncate -s 100G f
    printf '\nneedle\n' >>f
    for command in --build-index --check-index --build-index; do
        traced --seccomp-bpf -P "$(pwd -P)/f" -e trace=read,pread64 -- $command f
        read=$(awk '{ total += $NF } END { print total + 0 }' "$TRACE")
        [[ $read -gt 0 && $read -lt 100000 ]]
        [ "$(store_bytes .idxgrep)" -lt 1000000 ]
        [ $command = --build-index ] || touch f
    done
    touch f
    [ "$(stat_of 'text bytes sorted' --build-index f)" = 0 ]
    [ "$(idxgrep --print-text=$(((100 << 30) - 2)): f | tr '\0\n' 0/)" = 00/needle/ ]
}

@test "a sparse file gives grep's answers, whatever the type and the size of segment" {
    need_holes
    islands f 9 $((100 << 10))
    for options in --index-type={auto,fm,lz77} '--segment-size=4K --index-type=words' --lean; do
        # shellcheck disable=SC2086 # some are two options
        idxgrep --build-index $options f
        idxgrep --check-index f
        for flags in -c -anb -acv -aC1 -zc; do
            like_grep_indexed $flags id5x f
        done
        like_grep_indexed -acP '\x00\w|\w\x00' f
        idxgrep --print-text=0: f | cmp - f
    done
}

# bats test_tags=extensions
@test "the text between holes shares a segment, and updates follow holes that come and go" {
    need_holes
    mkdir t
    islands t/large 30 $((256 << 10))
    islands t/small 3 $((64 << 10))
    idxgrep --build-index --pack-below=1M t
    [ "$(find t/.idxgrep -name '*.seg' | wc -l)" = 3 ]
    for round in $(seq 14); do
        overwrite t/large $((round * 262144 + 100000)) "\\nneedle $round\\n"
        ((round % 5)) || fallocate --punch-hole -o $((round * 262144)) -l 65536 t/large || skip "needs to punch holes"
        [ "$(stat_of 'text bytes sorted' --build-index t)" -lt 400000 ]
    done
    [ "$(find t/.idxgrep -name '*.seg' | wc -l)" -le 11 ]
    idxgrep --check-index t
    MODES=always like_grep_unordered -ranb -e needle -e id5x t
}

# bats test_tags=extensions
@test "the holes of a private file are private, and damage to their segment is mended" {
    need_holes
    mkdir t
    truncate -s 8M t/public t/private
    chmod 755 t
    chmod 644 t/*
    idxgrep --build-index t
    chmod 600 t/private
    idxgrep --build-index t
    [ "$(stat -c %a t/.idxgrep/*.seg | sort | xargs)" = '600 644' ]
    for segment in t/.idxgrep/*.seg; do
        overwrite "$segment" 5000 damage
    done
    run -1 idxgrep --check-index t
    [ "$(stat_of 'text bytes sorted' --build-index t)" -lt 1000000 ]
    idxgrep --check-index t
}

@test "--check-index finds text that was put in a hole behind the stamp's back" {
    need_holes
    make_text 900 >f
    truncate -s 4M f
    echo last >>f
    truncate -s +8K f
    idxgrep --build-index --append-only f
    overwrite f $((2 << 20)) needle
    echo grown >>f
    [[ $(idxgrep --index-status f) == 'f: grown'* ]]
    run -1 idxgrep --check-index f
}

# bats test_tags=extensions
@test "a file that is made private while it is left out takes its text from the public index" {
    move_to_memory
    mkdir -m 755 t
    make_text 9000 >t/public
    echo swordfish >t/secret
    chmod 644 t/*
    idxgrep --build-index t
    chmod 600 t/secret
    [[ $(notes_of --build-index t 4>>t/secret) == *'t/secret '*' open for writing'* ]]
    [ "$(od -An -tu4 -j48 -N4 t/.idxgrep/*.seg)" -eq "$(wc -c <t/public)" ]
}

@test "a folder that is mounted inside itself is entered once" {
    need unshare mount
    small_tree
    mkdir t/sub/again
    unshare -m mount --bind t t/sub/again || skip "needs permission to mount"
    # shellcheck disable=SC2016 # the inner shell expands it
    run -2 unshare -m sh -c 'mount --bind t t/sub/again && "$IDXGREP" --build-index t'
    [ "$output" = 'idxgrep: t/sub/again: Too many levels of symbolic links' ]
}
