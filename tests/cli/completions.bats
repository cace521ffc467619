#!/usr/bin/env bats
# The completions, each in its own shell; and that every list of the options is the same.

load helpers

TOP=$BATS_TEST_DIRNAME/../..

# Each line is what is typed, with a tab at its end, and the arguments that it must become.
CASES=(
    '--build-i|--build-index'
    '--index-type=fm-|--index-type=fm-flat'
    '--color=al|--color=always'
    '--occ\tof|--occurrences=offsets'
    '-d rec|-d recurse'
    '-f some-f|-f some-file'
    'word some-fi|word some-file'
)

RG_CASES=(
    '--smart|--smart-case'
    '--no-head|--no-heading'
    '--sortr=mod|--sortr=modified'
    '--eng\tpc|--engine=pcre2'
    '-t mark|-t markdown'
    'word some-fi|word some-file'
)

# type_into SHELL_COMMAND SET_UP: type every case into an interactive shell on a terminal, as the
# arguments of $PROGRAM.
type_into() {
    need script "${1%% *}"
    touch some-file
    local PROGRAM=${PROGRAM-idxgrep}
    {
        echo "$2"
        echo "$PROGRAM"'() { echo "$*" >>typed; }'
        for case in "${CASES[@]}"; do
            printf '%s %b\t\n' "$PROGRAM" "${case%|*}"
        done
        echo exit
    } | HOME=$PWD TERM=xterm timeout 60 script -qec "$1" /dev/null >prefilter
    printf '%s\n' "${CASES[@]#*|}" | diff - typed
}

@test "bash completes options, values and paths" {
    type_into 'bash --norc -i' "source '$TOP/completions/idxgrep.bash'"
}

@test "zsh completes options, values and paths" {
    type_into 'zsh -fi' "fpath=('$TOP/completions' \$fpath); autoload compinit; compinit -uD"
}

@test "fish completes options, values and paths" {
    need fish
    touch some-file
    mkdir some-folder
    offers() {
        HOME=$PWD fish -N -c "source '$TOP/completions/idxgrep.fish'; function idxgrep; end
            complete -C 'idxgrep $1'" | cut -f1 | xargs
    }
    [ "$(offers --build-i)" = --build-index ]
    [ "$(offers --index-type=lz)" = '--index-type=lz77 --index-type=lz78' ]
    [ "$(offers --color=al)" = --color=always ]
    [ "$(offers --index-dir=some)" = --index-dir=some-folder/ ]
    [ "$(offers 'word some-fi')" = some-file ]
}

type_idxrg_into() {
    PATH=${IDXRG%/*}:$PATH
    CASES=("${RG_CASES[@]}")
    PROGRAM=idxrg type_into "$@"
}

@test "bash completes idxrg's flags, values and types" {
    type_idxrg_into 'bash --norc -i' "source '$TOP/completions/idxrg.bash'"
}

@test "zsh completes idxrg's flags, values and types" {
    type_idxrg_into 'zsh -fi' "fpath=('$TOP/completions' \$fpath); autoload compinit; compinit -uD"
}

@test "fish completes idxrg's flags, values and types" {
    need fish
    PATH=${IDXRG%/*}:$PATH
    touch some-file
    HOME=$PWD fish -N -c "source '$TOP/completions/idxrg.fish'
        for typed in --smart --no-head --sortr=mod '-t markd' 'word some-fi'
            complete -C \"idxrg \$typed\"
        end" | cut -f1 >offers
    [ "$(xargs <offers)" = '--smart-case --no-heading --sortr=modified markdown some-file' ]
}

# The options in the text on standard input, sorted.
options_in() {
    grep -oE -- '(^|[ {,*])(-[A-Za-z]\>|--[a-z][-a-z]+)' | sed 's/^[^-]//' | sort -u
}

@test "the option table, --help, the manual and the completions agree" {
    # --help is printed from the table.
    idxgrep --help | grep '^ *-' | cut -c -31 | options_in >want
    [ "$(wc -l <want)" -gt 90 ]
    grep '^\.It Fl' "$TOP/man/idxgrep.1" | sed 's/Fl Ar//; s/Fl /-/g' | options_in | diff want -
    sed -n "/local options='/,/'\$/p" "$TOP/completions/idxgrep.bash" | options_in | diff want -
    sed -n '/^  /s/\[.*//p' "$TOP/completions/_idxgrep" | options_in | diff want -
    sed -n "s/^complete -c idxgrep//; s/ -[adfrx] .*//; s/-l \([a-z]\)/--\1/; s/-s /-/; /^ -/p" \
        "$TOP/completions/idxgrep.fish" | options_in | diff want -
}

@test "the completions offer the values that the program accepts" {
    for option in index index-type occurrences binary-files directories devices; do
        values=$(notes_of "--$option=?" | sed 's/.*ones are: //; s/,//g')
        for file in "$TOP"/completions/{idxgrep.bash,_idxgrep,idxgrep.fish}; do
            grep -E -- "(--|-l )${option}[ =)}].*['(]${values}[')]" "$file"
        done
    done
}
