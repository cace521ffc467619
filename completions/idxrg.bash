# bash completion for idxrg. The flags and the types come from the program.

_idxrg() {
    local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} words=
    # Readline makes three words of --name=value.
    if [[ $word == = ]]; then
        word=
    elif [[ $flag == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    COMPREPLY=()
    case $flag in
    --color) words='auto never always ansi' ;;
    --engine) words='default pcre2 auto' ;;
    --index) words='auto always never' ;;
    --sort | --sortr) words='none path modified accessed created' ;;
    -E | --encoding) words='auto none utf-8 utf-16le utf-16be latin1' ;;
    -t | --type | -T | --type-not | --type-clear) words=$(command "$1" --type-list | cut -d: -f1) ;;
    --index-dir)
        compopt +o default -o dirnames
        return
        ;;
    *) [[ $word != -* ]] ||
        words=$(command "$1" --help | sed -nE 's/^ +((-.), )?(--[-a-z0-9]+=?).*/\2 \3/p') ;;
    esac
    [[ -n $words ]] || return 0
    compopt +o default
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
    [[ ${COMPREPLY[*]} != *= ]] || compopt -o nospace
}

complete -o default -F _idxrg idxrg
