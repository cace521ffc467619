#!/usr/bin/env bats
# Compressed files, other encodings, CR LF, and the notes that explain a miss.
# shellcheck disable=SC2016 # patterns have dollars

load helpers

# like_plain PLAIN FILE ARGUMENT...: with $FORM, FILE gives what grep finds in PLAIN.
like_plain() {
    local mode
    INPUT=$1 capture want grep --label="$2" "${@:3}" -
    for mode in ${MODES-never always}; do
        capture got "$IDXGREP" --index="$mode" "$FORM" "${@:3}" "$2"
        same_outcome want got || return
    done
}

@test "gzip, xz and zstd files are known by their first bytes, and may have several members" {
    FORM=--decompress
    make_text 9000 >one
    { make_text 300 2 && printf 'no end id7x'; } >two
    cat one two >plain
    for tool in gzip xz zstd; do
        have $tool || continue
        { $tool <one && $tool </dev/null && $tool <two; } >"$tool.data"
        idxgrep --build-index --decompress --segment-size=64K "$tool.data"
        for flags in -Hnb -c -cv -nC3 '-m2 -A900' -l -zc; do
            # shellcheck disable=SC2086 # several options
            like_plain plain "$tool.data" $flags -e id7x -e id8999x
        done
        [ "$(idxgrep --decompress -n id7x <"$tool.data")" = "$(grep -n id7x plain)" ]
        [ "$(dd if="$tool.data" bs=1 status=none | idxgrep --decompress -c e)" = "$(grep -c e plain)" ]
        idxgrep --print-text=0: "$tool.data" | cmp - plain
        idxgrep --check-index "$tool.data"
        like_grep -c id7x "$tool.data"
    done
    skip_if_lacking
}

@test "the output is zgrep's, trailing bytes and all" {
    make_text 100 | tee plain | gzip >a.gz
    { cat a.gz && echo 'id7x after the end'; } >b.gz
    gzip </dev/null >empty.gz
    idxgrep --build-index --decompress a.gz b.gz empty.gz plain
    for flags in -n -c -l -h; do
        [ "$(idxgrep --index=always --decompress $flags id7x a.gz plain empty.gz b.gz)" = \
            "$(zgrep $flags id7x a.gz plain empty.gz b.gz)" ]
    done
}

@test "an indexed search inflates only what it reads, with every type" {
    FORM=--decompress
    make_text 9000 | tee plain | gzip >f.gz
    for type in words fm fm-flat rlfm r lz78 lz77; do
        idxgrep --build-index --decompress --index-type=$type f.gz
        like_plain plain f.gz -nB1 id8000x
        [ "$(stat_of 'text bytes read' --index=always --decompress id8000x f.gz)" -lt 30000 ]
        [ "$(idxgrep --decompress --occurrences=count -F lock f.gz)" = "$(grep -o lock plain | wc -l)" ]
    done
}

@test "a tree may mix plain and compressed files, and rotation sorts nothing again" {
    need xz
    mkdir t
    make_text 3000 | tee t/log | gzip >t/log.1.gz
    make_text 2000 2 | xz >t/log.2.xz
    want=$(idxgrep -r --decompress -n id1500x t)
    [ "$(wc -l <<<"$want")" = 3 ]
    idxgrep --build-index --decompress t
    [ "$(idxgrep --index=always -r --decompress -n id1500x t)" = "$want" ]
    [ "$(idxgrep --trust-index -r --decompress -n id1500x t)" = "$want" ]
    like_grep_unordered -rc id1500x t
    mv t/log.1.gz t/log.3.gz
    [ "$(stat_of 'text bytes sorted' --build-index t)" = 0 ]
    [ "$(idxgrep --index=always -r --decompress -l id1500x t | xargs)" = 't/log t/log.2.xz t/log.3.gz' ]
}

@test "an index built for one reading is never used for another" {
    mkdir t
    echo hit | gzip >t/f.gz
    printf 'caf\351\n' >t/latin
    idxgrep --build-index t
    [ "$(idxgrep -s --trust-index --decompress -r hit t)" = t/f.gz:hit ]
    [[ $(notes_of --decompress hit t/f.gz) == *'another --decompress'*'--build-index --decompress'* ]]
    idxgrep --build-index --encoding=latin1 t/latin
    [ "$(idxgrep --index=always --encoding=LATIN1 café t/latin)" = café ]
    [ "$(idxgrep -s --encoding=KOI8-R caf t/latin)" = cafИ ]
    like_grep $'caf\351' t/latin
}

@test "--trust-index rules no file out by an index of another reading" {
    mkdir t
    { make_text 20000 && printf 'caf\351\n'; } >t/latin
    idxgrep --build-index --encoding=KOI8-R t
    [ "$(stat_of files --trust-index --encoding=KOI8-R -r café t)" = 0 ]
    [ "$(idxgrep -s --trust-index --encoding=latin1 -r café t)" = t/latin:café ]
}

@test "a damaged archive gives its earlier matches, the cause and status 2, and no index" {
    make_text 60000 >plain
    for tool in gzip xz zstd; do
        have $tool || continue
        $tool <plain >whole
        head -c -2000 whole >truncated
        cp whole corrupt
        overwrite corrupt $(($(wc -c <whole) - 3000)) 'damage damage'
        for file in truncated corrupt; do
            run idxgrep --decompress -e id7x $file
            [ "$status" = 2 ]
            [ "${lines[0]}" = "$(grep id7x plain)" ]
            [[ ${lines[-1]} == "idxgrep: $file: the compressed data is "* ]]
            refused "$file: the compressed data is" --build-index --decompress --segment-size=256K $file
            [ ! -e .idxgrep ]
        done
    done
    skip_if_lacking
}

@test "a zstd file with a bad checksum still gives all its lines" {
    need zstd
    make_text 300 | zstd >f
    overwrite f $(($(wc -c <f) - 4)) 'none'
    run idxgrep --decompress -c id f
    [ "$status" = 2 ]
    [ "${lines[-1]}" = 300 ]
}

@test "the rule for binary files does not depend on how text is decoded" {
    FORM=--decompress
    for distance in 5000 98000; do
        { echo hit && repeat $distance '\n' && printf '\0'; } | tee plain | gzip >f.gz
        idxgrep --build-index --decompress f.gz plain
        for flags in -n -I; do
            like_plain plain plain $flags hit
            like_plain plain f.gz $flags hit
        done
    done
    refused 'past the end' --decompress --index=never --occurrences=first --within=0:999999 hit f.gz
}

@test "an archive that demands too much memory is refused" {
    for command in 'xz --lzma2=dict=256MiB,mf=hc3' 'zstd -q --long=28'; do
        have "${command%% *}" || continue
        echo hit | $command >f
        refused 'limit of 130 MiB' --decompress hit f
    done
    skip_if_lacking
}

@test "if the sidecar's copy of the text is damaged, no line is lost or repeated" {
    FORM=--decompress
    make_text 30000 | tee plain | gzip >f.gz
    idxgrep --build-index --decompress --segment-size=256K f.gz
    for page in 2 5 8; do
        overwrite .idxgrep/f.gz.1.seg $((page * 4096)) damage
    done
    for flags in -n -c -cv -nC40 '-m20 -A9000' -ob; do
        # shellcheck disable=SC2086 # several options
        MODES=auto like_plain plain f.gz $flags '00x'
    done
    [[ $(notes_of --decompress 00x f.gz) == *damaged* ]]
}

@test "--encoding=auto goes by the byte-order mark, and drops it" {
    FORM=--encoding=auto
    export LC_ALL=C.UTF-8
    { echo 'première 𝄞' && make_text 5000 && echo 'café'; } >plain
    for encoding in UTF-8 UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
        { printf '\357\273\277' && cat plain; } | iconv -f UTF-8 -t $encoding >f
        idxgrep --build-index --encoding=auto f
        like_plain plain f -nb -e '^première' -e 𝄞 -e 'café$' -e id4000x
        [ "$(gzip <f | idxgrep --decompress --encoding=auto -c '^prem')" = 1 ]
    done
    MODES=never like_plain plain plain -n café
}

@test "an undecodable byte does not hide the lines after it" {
    printf 'a\0\0\330\n\0h\0i\0t\0\n\0x' >f
    [ "$(idxgrep --encoding=UTF-16LE -n '' f | xargs)" = '1:a� 2:hit 3:�' ]
    [ "$(printf '\377\nhit\n' | idxgrep --encoding=UTF-8 -n hit)" = 2:hit ]
    refused 'unknown encoding' --encoding=klingon hit f
    refused 'unknown encoding' --build-index --encoding= f
}

# decodes ENCODING BYTES TEXT, both as for printf %b: from a file, and a byte at a time.
decodes() {
    printf %b "$2" >f
    printf '%b\n' "$3" >want
    idxgrep -a --encoding="$1" '' f | diff want -
    dd if=f bs=1 status=none | idxgrep -a --encoding="$1" '' | diff want -
}

@test "only the character that cannot be mapped is lost" {
    decodes SHIFT_JIS '\x87\x8a\x83\x47\x87\x40\x83\x47\xfb\xfc\x83\x47\xff\x83\x47' '�エ�エ�エ�エ'
    decodes CP932 '\x85\x40\x83\x47\x85\x9f\x83\x47' '�エ�エ'
    decodes EUC-JP '\xad\xa1\xa4\xa2\x8f\xa1\xa1\xa4\xa2\x8e\xe5\xa4\xa2\xa4x' '�あ�あ�あ�x'
    decodes EUC-KR '\xc9\xa1\xb0\xa1\xfe\xfe\xb0\xa1' '�가�가'
    decodes EUC-TW '\x8e\xad\xa1\xa1\xc4\xa1' '�一'
    decodes GB2312 '\xaa\xa1\xb0\xa1\x81\xb0\xb0\xa1' '�啊�啊'
    decodes GBK '\xa1\x40\xb0\xa1\x81\x30\x81\x30\xb0\xa1' '�啊�啊'
    decodes GB18030 '\x85\x30\x81\x30\xb0\xa1\x81\x30 x' '�啊�0 x'
    decodes BIG5 '\x88\x62\xa4\x40\xfa\xa4\xa4\x40' '�一�一'
    decodes CP949 '\xa2\xe8\xb0\xa1\xc9\xa1\xb0\xa1\xa2\xe8a' '�가�가�a'
    decodes JOHAB '\xd8\x31\x88\x61' '�가'
    decodes ISO-2022-JP '\e$B-!$"\e(Ba\xffb' '�あa�b'
    decodes ISO-2022-KR '\e$)C\x0eI!0!\x0fa' '�가a'
    decodes ISO-2022-CN '\e$)A\x0e*!0!\e$*H\eN~~0!\x0fa' '�啊�啊a'
    decodes IBM939 '\x0e\xfe\xfe\x45\x41\x0f\x81' '�一a'
    decodes UTF-7 '+AOnYPQDp3gAA6Q-a\xffb+-~' 'é�é�éa�b+~'
    decodes UTF-16 '\xfe\xff\0a\xd8\0\0b\xdc\0\0c' 'a�b�c'
    decodes UTF-32LE 'a\0\0\0\0\0\x11\0b\0\0\0c\0' 'a�b�'
    decodes CP1255 '\xe0\xff\xe1' 'א�ב'
}

@test "a character that is cut short does not take the line end with it" {
    for encoding in SHIFT_JIS EUC-JP EUC-KR GBK GB18030 BIG5 CP949 JOHAB UTF-8; do
        decodes $encoding 'a\xe0\nb\xe0\r\nc\xe0' 'a�\nb�\r\nc�'
    done
    decodes CP949 '\xa2\xe8\nb' '�\nb'
    decodes GB18030 '\x81\x30\n' '�0'
    decodes UTF-7 '+AOkA\nb+2D0\nc+AOk\nd+A' 'é�\nb�\ncé\nd�'
    decodes UTF-7-IMAP '&AOk-&-\nb' 'é&\nb'
    decodes ISO-2022-JP '\e$B$"$\n\e(Bb' 'あ�\nb'
    decodes ISO-2022-JP-2 '\e.A\eNi\eN\nb' 'é�N\nb'
    decodes ISO-2022-KR '\e$)C\x0e0! 0!\r\nab\x0e0\ncd' '가 가\r\nab�\ncd'
    decodes ISO-2022-CN '\e$)A\x0e0!\nab\x0e0!\n' '啊\nab啊'
    decodes IBM939 '\x0e\x45\x41\x45\x25\x81\x82' '一�\nab'
}

@test "it does not matter where in a character a buffer ends" {
    # Each is an encoding, a line of an odd length, and its text.
    for case in 'SHIFT_JIS \x87\x40\x83\x47 �エ' 'GB18030 \x85\x30\x81\x30\xb0\xa1 �啊' \
        'SHIFT_JISX0213 \x82\xf5\x82\xf5 か゚か゚' 'TSCII \x82\x82 ஸ்ரீஸ்ரீ'; do
        read -r encoding bytes text <<<"$case"
        yes "$(printf %b "$bytes")" | head -n 70000 >f
        [ "$(idxgrep --encoding="$encoding" -cxF "$text" f)" = 70000 ]
    done
}

@test "--encoding takes the names that iconv lists, and none of its options" {
    echo hit >f
    # Those with odd characters, and a share of the rest.
    names=$(iconv -l | awk '!/^[-_.:A-Z0-9]*\/\/$/ || NR % 40 == 0')
    [ -n "$names" ]
    for name in $names; do
        bare=${name%/}
        idxgrep --encoding="$name" -q '' f
        idxgrep --encoding="${bare%/}" -q '' f
    done
    idxgrep --build-index --encoding=LATIN1// f
    [ "$(idxgrep --index=always --encoding=latin1 hit f 2>&1)" = hit ]
    for name in // /UTF-8 UTF-8//IGNORE ISO-10646/UTF8/IGNORE; do
        refused 'unknown encoding' --encoding=$name hit f
    done
}

@test "--crlf lets CR LF end a line" {
    printf 'ready\r\nnot ready \r\n\r\nready\nready\r\r\n' >f
    idxgrep --build-index f
    numbers() { idxgrep --index=always --crlf -n "$@" f | cut -d: -f1 | xargs; }
    [ "$(numbers 'ready$')" = '1 4' ]
    [ "$(numbers -xF ready)" = '1 4' ]
    [ "$(numbers -P 'y$')" = '1 4' ]
    [ "$(numbers '^$')" = 3 ]
    [ "$(numbers '\s$')" = '2 5' ]
    [ "$(idxgrep --crlf -m1 -o 'a.*' f)" = ady ]
    [ "$(idxgrep --crlf -m1 'y$' f)" = $'ready\r' ]
}

@test "a miss that a file's form causes is explained, with or without an index" {
    mkdir t
    echo hit | gzip >t/zip
    printf 'hit\r\n' >t/crlf
    printf '\357\273\277hit\n' >t/mark
    printf 'caf\351\n' >t/latin
    printf '\377\376h\0i\0\n\0' >wide
    for round in scanned indexed; do
        [[ $(notes_of absent t/zip) == 'idxgrep: note: t/zip is compressed; use --decompress'* ]]
        [[ $(notes_of 'hit$' t/crlf) == *'CR LF'*--crlf ]]
        [[ $(notes_of -P 'hit$' t/crlf) == *--crlf ]]
        [[ $(notes_of '^hit' t/mark) == *'byte-order mark'*--encoding=auto ]]
        [[ $(notes_of café t/latin) == *'not UTF-8'*--encoding=* ]]
        [[ $(notes_of hit wide t/crlf) == *'wide starts with a UTF-16'*--encoding=auto* ]]
        [ "$(notes_of --trust-index -rx café t | wc -l)" = 2 ]
        [ "$(notes_of --trust-index -rx hit t | wc -l)" = 3 ]
        [ -z "$(notes_of absent t/crlf t/mark t/latin)$(notes_of -r hit t --exclude=zip)" ]
        [ -z "$(notes_of -s absent t/zip wide)$(notes_of 'absent$' t/crlf t/mark)" ]
        like_grep -c 'hit$' t/* wide
        [ $round = indexed ] || idxgrep --build-index t wide
    done
}

@test "--trust-index notes a compressed file that the index has ruled out" {
    mkdir t
    make_text 20000 >t/plain
    echo needle | gzip >t/zip
    idxgrep --build-index t
    [ "$(stat_of plan --trust-index -r absent t)" = index ]
    [[ $(notes_of --trust-index -r absent t) == 'idxgrep: note: t/zip is compressed; use --decompress'* ]]
}
