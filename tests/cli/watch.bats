#!/usr/bin/env bats
# --watch: the watcher, and searches that ask it.

load helpers
load watching

is_current() {
    idxgrep --index-status "$@" >/dev/null
}

# client SCRIPT: run Python with `address`, that of this user's watcher of t.
client() {
    python3 -c "import os, socket, struct, sys, time
address = b'\0' + sys.argv[1].encode()
def connect():
    peer = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    peer.connect(address)
    return peer
$1" "$ADDRESS"
}

learn_address() {
    traced -e trace=connect -- -r absent t || [ $? = 1 ]
    ADDRESS=$(sed -n 's/.*sun_path=@"\([^"]*\)".*/\1/p' "$TRACE" | sed 1q)
    [ -n "$ADDRESS" ]
}

# bats test_tags=extensions
@test "a search asks the watcher, and looks at no file that it need not" {
    make_watched_tree
    idxgrep --build-index t
    freshness_is sweep
    [ "$(stat_of files -r absent t)" = 200 ]
    [[ $(idxgrep --index-status t) != *watcher* ]]
    start_watcher t
    [ "$(cat "$SAID")" = 'idxgrep: watching t' ]
    freshness_is watcher
    freshness_is watcher t/c
    has_no_suspects
    [ "$(stat_of freshness --trust-index -r absent t)" = trusted ]
    [[ $(idxgrep --index-status t/c) == *"  watcher: process $WATCHER, of $(realpath t)" ]]
    echo needle >>t/c/17.c
    [ "$(idxgrep -rn needle t 2>&1)" = t/c/17.c:402:needle ]
}

# bats test_tags=extensions
@test "every kind of search sees changes at once" {
    make_watched_tree
    mkdir t/skipped
    ln -s ../a/10.c t/b/link
    start_watcher --exclude-dir=skipped t
    echo needle | tee -a t/a/10.c t/b/new.h t/skipped/file >/dev/null
    rm t/d/11.c
    mv t/e t/c/moved
    for options in -rn -Rn -rc -rL -rl -rvc '-r --include=*.c' '-r --exclude=*.c'; do
        for operand in t t/b t/c/moved; do
            # shellcheck disable=SC2086 # several words
            like_grep_unordered $options -e needle -e d11word -e e12word $operand
        done
    done
    freshness_is watcher
}

@test "the watcher updates the index, at low priority and with its build options" {
    need_strace
    make_watched_tree
    UNDER="env ASAN_OPTIONS=detect_leaks=0 strace -D -f -e trace=setpriority -o $TRACE" \
        start_watcher --index-type=fm --exclude='*.o' --index-dir=store t
    mkdir t/new
    echo needle | tee t/new/file t/new/file.o t/a/10.c >/dev/null
    eventually is_current --index-dir=store --exclude='*.o' t
    [[ $(idxgrep --index-dir=store --index-status t) == *'201 fresh, 1 unindexed; fm;'* ]]
    [ ! -e t/.idxgrep ]
    [ "$(calls 'setpriority.*19')" -ge 1 ]
}

@test "logs that grow and are rotated stay indexed" {
    seq 1000 >log
    seq 5 >log.1
    start_watcher --append-only log log.1 ./log
    seq 2000 >>log
    eventually is_current log
    mv log log.1
    eventually grep -q 'log is gone' "$SAID"
    echo needle >log
    eventually is_current log log.1
    like_grep_indexed -c -e 999 -e needle log log.1
}

@test "SIGINT and SIGTERM end the watcher with status 0, and searches sweep again" {
    make_watched_tree
    for signal in INT TERM; do
        start_watcher t
        stop_watcher $signal
        freshness_is sweep
    done
}

# bats test_tags=extensions
@test "a second watcher, a missing path and an index that cannot be written are errors" {
    make_watched_tree
    start_watcher t
    ln -s t alias
    refused "alias is already being watched, by process $WATCHER" --watch alias
    refused 'cannot watch nowhere: No such file' --watch nowhere
    refused 'name at least one' --watch
    touch t/a/.idxgrep
    refused 'must be a real folder' --watch t/a
    freshness_is watcher
}

# bats test_tags=extensions
@test "a watcher that is stopped or killed costs no line" {
    need_strace
    make_watched_tree
    start_watcher t
    kill -STOP "$WATCHER"
    echo needle >>t/a/10.c
    like_grep_unordered -r needle t
    freshness_is sweep
    traced -e trace=connect -- -r needle t/a t/b t/c
    [ "$(calls 'connect.*= 0')" -le 2 ]
    stop_watcher KILL || true
    like_grep_unordered -r needle t
    start_watcher t
    freshness_is watcher
}

# bats test_tags=extensions
@test "an index that someone else rebuilt is taken up" {
    make_watched_tree
    start_watcher t
    idxgrep --remove-index t
    mv t/a t/z
    idxgrep --build-index t
    echo needle >>t/z/10.c
    like_grep_unordered -r needle t
    eventually freshness_is watcher
    echo needle >>t/b/10.c
    like_grep_unordered -r needle t
}

# bats test_tags=extensions
@test "a copy that takes the place of the root, or of a folder above it, is not vouched for" {
    mkdir above
    (cd above && make_watched_tree)
    start_watcher above/t
    for moved in above/t above; do
        eventually freshness_is watcher above/t
        mv $moved gone
        cp -a gone $moved
        echo "needle in $moved" >>above/t/a/10.c
        like_grep_unordered -r needle above/t
        rm -r gone
        idxgrep --build-index above/t
    done
    eventually freshness_is watcher above/t
}

# bats test_tags=extensions
@test "what has no watch stays suspect, and the watcher says once what would help" {
    need_strace
    make_watched_tree
    UNDER="env ASAN_OPTIONS=detect_leaks=0 strace -D -o $TRACE -e trace=inotify_add_watch
        -e inject=inotify_add_watch:error=ENOSPC:when=47+" start_watcher t
    patiently stat_is files 160 t
    freshness_is watcher
    echo needle >>t/e/49.c
    like_grep_unordered -r needle t
    eventually is_current t
    [ "$(grep -c 'raise fs.inotify.max_user_watches' "$SAID")" = 1 ]
}

# bats test_tags=extensions
@test "a mount inside the tree is swept" {
    need unshare nsenter mount
    unshare -rm mount -t tmpfs none . 2>/dev/null || skip "needs a mount namespace"
    make_watched_tree
    echo needle >other
    start_watcher t
    # shellcheck disable=SC2016 # for the inner shell
    run -0 unshare -rm sh -c 'mount --bind other t/a/10.c && "$0" -rl needle t 2>&-' "$IDXGREP"
    [ "$output" = t/a/10.c ]
    stop_watcher

    UNDER='unshare -rm' start_watcher t
    inside=(nsenter -t "$WATCHER" -U -m --preserve-credentials -w)
    "${inside[@]}" mount --bind other t/a/10.c
    "${inside[@]}" mount -t tmpfs none t/b
    "${inside[@]}" cp other t/b/new
    [ "$("${inside[@]}" "$IDXGREP" -rl -e needle -e b10word t | xargs)" = 't/a/10.c t/b/new' ]
    eventually grep -q 'has mounts inside it' "$SAID"
    patiently watcher_answers "${inside[@]}" "$IDXGREP" --stats -r needle t
}

# bats test_tags=extensions
@test "a file system that can change unseen is swept" {
    need_strace
    make_watched_tree
    UNDER="env ASAN_OPTIONS=detect_leaks=0 strace -D -o $TRACE -e trace=fstatfs
        -e inject=fstatfs:error=EIO" start_watcher t
    grep -q 'can change without' "$SAID"
    freshness_is sweep
}

# bats test_tags=extensions
@test "a store through a mapping is seen once the file is closed" {
    need python3
    make_watched_tree
    [ "$(stat -f -c %T .)" != tmpfs ] || skip "needs TMPDIR outside tmpfs"
    start_watcher t
    python3 -c 'import mmap
with open("t/a/10.c", "r+b") as file, mmap.mmap(file.fileno(), 0) as text: text[:6] = b"needle"'
    like_grep_unordered -r needle t
}

# bats test_tags=extensions
@test "a file that is open for writing stays suspect, since a mapping raises no event" {
    need python3
    make_watched_tree
    [ "$(stat -f -c %T .)" != tmpfs ] || skip "needs TMPDIR outside tmpfs"
    exec 7<>t/a/10.c
    start_watcher t 7>&-
    run -0 python3 -c 'import mmap, subprocess, sys
(text := mmap.mmap(7, 0))[:6] = b"needle"
subprocess.run([sys.argv[1], "-rl", "needle", "t"])' "$IDXGREP"
    [ "$output" = t/a/10.c ]
    freshness_is watcher
}

@test "a new folder is indexed soon, although another file is never quiet" {
    make_watched_tree
    start_watcher t
    mkdir t/new
    echo needle >t/new/file
    append_and_look() {
        echo more >>t/a/10.c
        is_current t/new/file
    }
    PATIENCE=40 eventually append_and_look
}

# bats test_tags=extensions
@test "the watcher mends an index that has lost a segment, once it looks" {
    need python3
    need_strace
    make_watched_tree
    start_watcher t
    learn_address
    rm t/.idxgrep/*.seg
    # A question about another catalog makes it look now, and not at its next sweep.
    client 'connect().send(struct.pack("6Q", 1, 0, 0, 0, 0, 0))'
    PATIENCE=40 eventually idxgrep -s --check-index t
}

@test "an update that keeps failing is reported once" {
    need_strace
    need_second_user
    make_watched_tree
    chown -R 65534 t
    UNDER="env ASAN_OPTIONS=detect_leaks=0 strace -D -f -e trace=setpriority -o $TRACE
        setpriv --reuid=65534 --regid=65534 --clear-groups" start_watcher t
    chmod a-w t/.idxgrep
    head -c 9M /dev/zero >>t/a/10.c
    append_and_count() {
        echo more >>t/a/10.c
        [ "$(calls 'exited with 1')" -ge 2 ]
    }
    eventually append_and_count
    [ "$(grep -c 'cannot write its index' "$SAID")" = 1 ]
}

# bats test_tags=extensions
@test "an indexed file that is also the output is refused, as by grep" {
    make_watched_tree
    start_watcher t
    status=0
    idxgrep -r absent t 2>said >>t/a/10.c || status=$?
    [ $status = 2 ]
    grep -q 'input file is also the output' said
}

# bats test_tags=extensions
@test "clients that send rubbish or nothing hold nobody up, and are told nothing" {
    need python3
    need_strace
    make_watched_tree
    start_watcher t
    learn_address
    # shellcheck disable=SC2016 # for Python's shell
    client '
root, space = os.stat("t"), os.stat("/proc/self/ns/mnt")
without_salt = struct.pack("6Q", 1, 0, root.st_dev, root.st_ino, space.st_ino, 0)
for message in b"x", b"x" * 48, b"x" * 100000, without_salt:
    (peer := connect()).send(message)
    assert peer.recv(100) == b""
silent = [connect() for _ in range(200)]
search = "$IDXGREP --stats -r absent t 2>&1 | grep -q freshness:.watcher"
assert any(os.system(search) == 0 for _ in range(20))'
}

# bats test_tags=extensions
@test "a reply of another version, or that makes no sense, is not believed" {
    need python3
    need_strace
    make_watched_tree
    idxgrep --build-index t
    learn_address
    run -0 client '
import subprocess
listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
listener.bind(address)
listener.listen()
for reply in (2,), (1, 7), (1, 9, 5), (1, 5, 9, 1, 2), (1, 1, 2):
    command = [os.environ["IDXGREP"], "--stats", "-r", "absent", "t"]
    for attempt in range(10):
        search = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        peer = listener.accept()[0]
        try:
            peer.recv(100)
            peer.send(struct.pack(f"Q{len(reply) - 1}I", *reply))
        except OSError:
            pass
        if is_believed := "freshness: watcher" in search.communicate()[1]:
            break
    print(is_believed, end=" ")'
    [ "$output" = 'False False False False True ' ]
}

# bats test_tags=extensions
@test "another user's watcher is believed only if that user owns the tree" {
    need_second_user
    make_watched_tree
    idxgrep --build-index t
    chmod 777 t/.idxgrep
    UNDER='setpriv --reuid=65534 --regid=65534 --clear-groups' start_watcher t
    freshness_is sweep
    stop_watcher
    chown -R 65534 t
    UNDER='setpriv --reuid=65534 --regid=65534 --clear-groups' start_watcher t
    freshness_is watcher
}

# bats test_tags=extensions
@test "a stranger who takes the watcher's address is not believed, and does not stop it" {
    need python3
    need_strace
    need_second_user
    make_watched_tree
    idxgrep --build-index t
    learn_address
    client '
os.seteuid(65534)
listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
listener.bind(address)
listener.listen()
os.seteuid(0)
open("listening", "w")
listener.settimeout(0.1)
while os.path.exists("listening"):
    try:
        (peer := listener.accept()[0]).send(struct.pack("Q", 1))
    except OSError:
        pass' 3>&- &
    eventually test -e listening
    start_watcher t
    grep -q 'cannot reach the watcher' "$SAID"
    freshness_is sweep
    rm listening
}

# bats test_tags=extensions
@test "files that the searcher may no longer open are reported, as by grep" {
    need_second_user
    make_watched_tree
    start_watcher t
    chmod 744 t/b
    chmod 600 t/a/10.c
    UNORDERED=1 capture want as_nobody grep -r --exclude-dir=.idxgrep e10word t
    UNORDERED=1 capture got as_nobody "$IDXGREP" -r e10word t
    same_outcome want got
    [ "$(wc -l <"$BATS_TEST_TMPDIR/got.complaints")" = 41 ]
}
