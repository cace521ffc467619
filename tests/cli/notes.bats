#!/usr/bin/env bats
# Notes about bytes that hide a match: given where a line shows it, and only there.

load helpers

# noted WORDS ARGUMENT...: one note, by scan, by index and from a pipe, whose last operand is `f`.
noted() {
    idxgrep --build-index f
    local notes
    for notes in "$(notes_of --index=never "${@:2}" f)" "$(notes_of --index=always "${@:2}" f)" \
        "$(notes_of --label=f "${@:2}" < <(cat f))"; do
        if [ -n "$1" ]; then
            [[ $notes == 'idxgrep: note: f '*"$1"* && $notes != *$'\n'* ]]
        else
            [ -z "$notes" ]
        fi
    done
    like_grep_indexed "${@:2}" f
}

@test "CR LF is noted though other lines match, and only if it hides one" {
    { make_text 9000 && printf 'job 1 done\njob 2 done\r\nundone job\r\n'; } >f
    noted 'CR LF line end; use --crlf' 'done$'
    noted --crlf -cx 'job 2 done'
    noted --crlf -vP 'done$'
    noted '' '1 done$'
    noted '' 'absent$'
    noted '' $'done\r$'
    noted '' 'done'
    noted '' -s 'done$'
    [ -z "$(notes_of --crlf 'done$' f)$(notes_of -l 'done$' f)" ]
    [[ $(idxgrep 'done$' f 2>&1 >/dev/null) == *--crlf ]]
}

@test "a byte-order mark is noted only if it hides the first line" {
    printf '\357\273\277id=1\nid=2\nother\n' >f
    noted 'byte-order mark; use --encoding=auto' '^id'
    noted --encoding=auto -x id=1
    noted '' '^other'
    noted '' '^id=2'
    noted '' id
}

@test "lone carriage returns are noted, with a remedy that works" {
    printf 'one\rtwo\rthree\r' >f
    noted 'carriage return' '^two'
    noted 'carriage return' 'one$'
    noted '' '^one'
    noted '' '^wo'
    noted '' two
    remedy=$(notes_of '^two' f | sed 's/.*pipe it through //')
    [ "$(eval "$remedy" <f | grep '^two')" = two ]
}

@test "colour codes are noted, with a remedy that works" {
    { printf 'ERROR disk slow\n\033[1;31mERROR\033[0m disk full\033[K\n' && make_text 9000; } >f
    noted 'colour codes' 'ERROR disk'
    noted 'colour codes' -w ERROR
    noted 'colour codes' 'full$'
    noted '' ERROR
    noted '' 'ERROR tape'
    noted '' 'disk full'
    remedy=$(notes_of 'ERROR disk' f | sed 's/.*pipe it through //')
    [ "$(eval "$remedy" <f | grep -c 'ERROR disk')" = 2 ]
}

@test "causes that hide a line together are all named, each once in a tree" {
    mkdir t
    printf '\357\273\277\033[1mhit\033[m\r\n' | tee t/a >t/b
    printf 'hit\r\n\0' >t/0-binary
    for round in scan index; do
        [ "$(notes_of -rx hit t | sed 's/.* t.\(.\) has.*\(CR LF\|mark\|colour\).*/\1 \2/' | xargs)" = 'a CR LF a mark a colour' ]
        [ $round = index ] || idxgrep --build-index t
    done
}
