#!/usr/bin/env bats
# The formats of --decompress, beyond what decode.bats asks of gzip, xz and zstd.

load helpers

# pack SUFFIX: compress standard input.
pack() {
    case $1 in
    gz) gzip ;;
    xz) xz -1 ;;
    lzma) xz -1 --format=lzma ;;
    zst) zstd -q ;;
    bz2) bzip2 -1 ;;
    lz4) lz4 -q -B4 ;;
    legacy) lz4 -q -l ;;
    br) brotli -q 4 ;;
    Z) compress -cf ;;
    zip) zip -q | cat ;;
    esac
}

# can_pack SUFFIX: `have` for its compressor.
can_pack() {
    local -A tools=([gz]=gzip [lzma]=xz [zst]=zstd [bz2]=bzip2 [legacy]=lz4 [br]=brotli [Z]=compress)
    have "${tools[$1]-$1}"
}

# has_text FILE PLAIN
has_text() {
    idxgrep --decompress -a '' "$1" >got
    cmp got "$2"
}

# The same, and also from a pipe that brings a byte at a time.
has_text_piped_too() {
    has_text "$@"
    dd if="$1" bs=1 status=none | idxgrep --decompress -a '' >got
    cmp got "$2"
}

# skippable DIGIT: a skippable frame of that kind, which holds a line.
skippable() {
    printf '%b\x2a\x4d\x18\5\0\0\0note\n' "\\x5$1"
}

# zip_by_python FILE CODE: write `archive` with CODE. To "-", it gets data descriptors.
zip_by_python() {
    python3 -c 'import sys, zipfile
from zipfile import *
with ZipFile(sys.stdout.buffer if sys.argv[1] == "-" else sys.argv[1], "w") as archive:
    exec(sys.argv[2])' "$@" | cat
}

@test "every format is read, indexed and checked" {
    make_text 9000 >plain
    mkdir t
    for suffix in bz2 lzma lz4 legacy br Z zip; do
        can_pack $suffix || continue
        pack $suffix <plain >t/f.$suffix
        has_text t/f.$suffix plain
        grep -Hnb --label=t/f.$suffix -e id7x -e id8999x <plain >>want
    done
    [ -e want ] || skip_if_lacking
    idxgrep --build-index --decompress t
    idxgrep --index=always --decompress -rnb -e id7x -e id8999x t | sort | diff - <(sort want)
    [ "$(stat_of 'text bytes read' --index=always --decompress -r id8000x t)" -lt 250000 ]
    idxgrep --check-index t
    like_grep_unordered -rc id7x t
    skip_if_lacking
}

@test "every format with a signature is known without its name, empty or not" {
    make_text 30 >plain
    for suffix in bz2 lzma lz4 legacy Z zip; do
        can_pack $suffix || continue
        pack $suffix <plain >data
        has_text_piped_too data plain
        [[ $(notes_of absent data) == *'data is compressed; use --decompress'* ]]
        pack $suffix </dev/null >empty
        run -1 idxgrep --decompress -c '' empty
        [ "$output" = 0 ]
    done
    skip_if_lacking
}

@test "the options of each compressor make no difference" {
    { make_text 9000 && make_text 3000 | gzip | base64; } >plain
    for command in 'lz4 -BD -B4' 'lz4 -BX --no-frame-crc' 'compress -b10' 'compress -b12' \
        'xz --format=lzma --lzma1=preset=0,lc=0,lp=2,pb=0' 'bzip2 -9'; do
        have "${command%% *}" || continue
        $command -c <plain >data
        has_text data plain
    done
    need brotli
    brotli -q 4 --large_window=26 <plain >f.br
    has_text f.br plain
    skip_if_lacking
}

@test "an lzma file may have its size in the header, as the LZMA SDK writes it" {
    need xz
    echo hit | tee plain | pack lzma >data
    overwrite data 5 '\4\0\0\0\0\0\0\0'
    has_text data plain
}

@test "streams may be joined, and padded with zeros" {
    make_text 20 >one
    make_text 30 2 >two
    cat one two >plain
    for suffix in gz xz zst bz2 lzma lz4 legacy zip; do
        can_pack $suffix || continue
        { pack $suffix <one && pack $suffix </dev/null && pack $suffix <two; } >joined
        has_text_piped_too joined plain
        { pack $suffix <one && repeat 513 '\0' && pack $suffix <two && repeat 70000 '\0'; } >padded
        has_text padded plain
    done
    if can_pack Z; then
        { pack Z <one && pack Z </dev/null && pack Z <two; } >joined
        has_text_piped_too joined plain
    fi
    if can_pack br; then
        { pack br <one && pack br <two; } >f.br
        has_text f.br plain
    fi
    need bzip2
    { pack gz <one && pack bz2 <two; } >mixed
    has_text mixed plain
    skip_if_lacking
}

@test "zeros after gzip are text if more text follows" {
    { echo one | gzip && printf '\0\0two\n'; } >f.gz
    printf 'one\n\0\0two\n' >plain
    has_text_piped_too f.gz plain
}

@test "all 16 skippable frames may come first, between and last, with zstd and with lz4" {
    printf 'one\ntwo\n' >plain
    for suffix in zst lz4 legacy; do
        can_pack $suffix || continue
        echo one | pack $suffix >one
        echo two | pack $suffix >two
        for kind in {0..9} {a..f}; do
            { skippable "$kind" && cat one && skippable "$kind" && cat two && skippable "$kind"; } >f
            has_text f plain
        done
        has_text_piped_too f plain
    done
    skippable 7 >f
    run -1 idxgrep --decompress note f
    head -c -1 f >short
    refused truncated --decompress note short
    skip_if_lacking
}

@test "a file is brotli by its name, even if it starts like gzip, unless it is gzip" {
    need brotli
    repeat 139 x >plain
    echo >>plain
    brotli -w 24 <plain >f.br
    [ "$(head -c 2 f.br)" = $'\x1f\x8b' ]
    has_text f.br plain
    gzip -n <plain >misnamed.br
    has_text misnamed.br plain
    : >empty.br
    run -1 idxgrep --decompress x empty.br
}

@test "a zip's text is what unzip -p prints" {
    need zip unzip python3
    mkdir -p d/sub
    make_text 40 >d/one
    printf 'no end' >d/two
    : >d/empty
    ln -s one d/link
    zip -q0 d/inner.zip d/one
    echo last >last
    for flags in -6 -0 -fz -fd '-0 -fd' '-Z bzip2' -y; do
        rm -f f.zip
        # shellcheck disable=SC2086 # several options
        zip -qr $flags f.zip d last
        echo 'a comment' | zip -qz f.zip
        unzip -p f.zip >plain
        has_text_piped_too f.zip plain
    done
    for method in ZIP_STORED ZIP_DEFLATED ZIP_BZIP2; do
        zip_by_python - "archive.compression = $method
for wide in False, True:
    for text in b'', b'PK\7\10 is no descriptor here, P\n', b'two\n':
        with archive.open(f'{wide}{len(text)}', 'w', force_zip64=wide) as member:
            member.write(text)" >f.zip
        unzip -p f.zip >plain
        has_text_piped_too f.zip plain
    done
    zip_by_python f.zip pass
    run -1 idxgrep --decompress -c '' f.zip
    [ "$output" = 0 ]
}

@test "a zip's directory says which members there are, and in what order" {
    need unzip python3
    zip_by_python f.zip 'for name in "abc": archive.writestr(name, name + "\n")
archive.filelist[:] = archive.filelist[2], archive.filelist[0]'
    printf 'c\na\n' >plain
    unzip -p f.zip | cmp - plain
    has_text f.zip plain
    zip_by_python f.zip 'archive.writestr("a", "line\n" * 99); archive.filelist *= 9'
    refused corrupt --decompress -c line f.zip
}

@test "a format that cannot be read is an error that names it" {
    printf '7z\xbc\xaf\x27\x1c\0\4hit\n' >7z
    printf 'Rar!\x1a\7\1\0hit\n' >rar
    printf 'LZIP\1\14hit\n' >lzip
    printf '\x89LZO\0\r\n\x1a\nhit\n' >lzop
    echo hit >plain
    forms=(7z rar lzip lzop)
    if have zip; then
        zip -q -P secret - plain >encrypted
        forms+=(encrypted)
    fi
    if have python3; then
        zip_by_python method 'archive.writestr("a", "hit\n", ZIP_LZMA)'
        forms+=(method)
    fi
    for form in "${forms[@]}"; do
        mv "$form" f
        refused "$form" --decompress hit f
        refused "$form" --decompress hit <(cat f)
        refused "$form" --build-index --decompress f
        [[ $(notes_of absent f) != *'use --decompress'* ]]
        like_grep -c hit f plain
        idxgrep --build-index f
        refused "$form" --decompress absent f plain
        rm -r .idxgrep
    done
    skip_if_lacking
}

@test "the readable members of a zip are searched, whatever the others are" {
    need zip
    echo 'hit 1' >one
    echo 'hit 2' >two
    zip -q -P secret f.zip one
    zip -q f.zip two
    run -2 idxgrep --decompress hit f.zip
    [ "${lines[0]}" = 'hit 2' ]
    [[ ${lines[1]} == *'encrypted zip'* ]]
}

@test "text that starts like a signature is text" {
    for start in BZh BZh9 'BZh91AY&SY is how bzip2 starts' PK PK00 'P*M' 7z 'Rar!' LZIP ']' ''; do
        printf '%s\nhit\n' "$start" >f
        has_text f f
        [ -z "$(notes_of absent f)" ]
    done
    { printf ']\0\0' && repeat 20 '\0' && echo; } >f
    has_text f f
}

@test "a first line from a slow pipe is not kept waiting" {
    mkfifo pipe
    for line in '' B BZh PK ']' 7z; do
        exec 7<>pipe
        echo "$line" >&7
        [ "$(timeout 20 "$IDXGREP" --decompress --encoding=auto -c -m1 '' pipe)" = 1 ]
        exec 7>&-
    done
}

@test "damage in any format gives the lines before it, and an error" {
    make_text 20000 >plain
    for suffix in bz2 lzma lz4 legacy br zip; do
        can_pack $suffix || continue
        { [ $suffix != legacy ] || head -n 9 plain | pack legacy; } >whole
        pack $suffix <plain >>whole
        head -c -2000 whole >truncated.$suffix
        cp whole corrupt.$suffix
        overwrite corrupt.$suffix $(($(wc -c <whole) - 3000)) "$(repeat 900 x | sed 's/x/\\xff/g')"
        # This format has no checksum.
        rm -f corrupt.legacy
        for file in *".$suffix"; do
            run -2 idxgrep --decompress -H id7x "$file"
            [ "${lines[0]}" = "$file:$(grep id7x plain)" ]
            refused "$file: the compressed data is" --decompress -c id "$file"
            refused "$file: the compressed data is" --build-index --decompress "$file"
        done
    done
    skip_if_lacking
}

@test "a small damaged file loses no line before the damage" {
    make_text 300 >plain
    for suffix in lz4 Z zip; do
        can_pack $suffix || continue
        pack $suffix <plain >f
        size=$(wc -c <f)
        [ $suffix != zip ] || size=$((size - 140))
        overwrite f $((size - 8)) '\xff\xff\xff\xff\xff\xff'
        run -2 idxgrep --decompress id280x f
        [ "${lines[0]}" = "$(grep id280x plain)" ]
    done
    skip_if_lacking
}

@test "the limit on memory holds for lzma" {
    need xz
    echo hit | pack lzma >f.lzma
    overwrite f.lzma 1 '\0\0\0\x10'
    refused 'limit of 130 MiB' --decompress hit f.lzma
}

@test "the limit on memory holds for lz4" {
    need lz4
    make_text 9 | pack legacy >f.legacy
    repeat 5000000 '\n' | lz4 -q -B7 >f.lz4
    for file in f.legacy f.lz4; do
        refused 'quarter of --memory' --build-index --decompress --memory=16M $file
    done
}

@test "the limit on memory holds for brotli" {
    need brotli
    repeat 5000000 '\n' | brotli -q 2 -w 24 >f.br
    refused 'quarter of --memory' --build-index --decompress --memory=16M f.br
}

@test "a missing library costs only its own format" {
    for suffix in gz bz2 lz4 br Z zip; do
        can_pack $suffix || continue
        echo hit | pack $suffix >f.$suffix
    done
    for missing in libbz2.so.1.0:bz2 liblz4.so.1:lz4 libbrotlidec.so.1:br libarchive.so.13:Z; do
        rm -rf lib
        mkdir lib
        : >"lib/${missing%:*}"
        # libarchive needs some of the others, so f.Z is not among the spared.
        for file in f.{gz,bz2,lz4,br,zip} "f.${missing#*:}"; do
            [ -e "$file" ] || continue
            run env LD_LIBRARY_PATH=lib "$IDXGREP" --decompress hit "$file"
            if [ "$file" = "f.${missing#*:}" ]; then
                [[ $status == 2 && $output == *"cannot load ${missing%:*}"* ]]
            else
                [ "$output" = hit ]
            fi
        done
    done
    skip_if_lacking
}

@test "a brotli file among others is read, whatever index there is" {
    need brotli
    mkdir t
    make_text 300 | tee t/plain | pack br >t/f.br
    for round in unindexed indexed updated; do
        [ "$(idxgrep -s --decompress -rl id7x t | xargs)" = 't/f.br t/plain' ]
        [ "$(idxgrep -s --trust-index --decompress -rl id7x t | xargs)" = 't/f.br t/plain' ]
        [ "$(idxgrep -s --decompress -c id7x t/f.br)" = 1 ]
        [[ $(notes_of -r absent t) == *'f.br is compressed'* ]]
        echo $round >>t/plain
        idxgrep --build-index t
    done
    idxgrep --build-index --decompress t
    [ "$(idxgrep --index=always --decompress -rl id7x t | xargs)" = 't/f.br t/plain' ]
}
