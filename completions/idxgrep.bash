# bash completion for idxgrep

_idxgrep() {
    local options='
        -G --basic-regexp -E --extended-regexp -F --fixed-strings -P --perl-regexp -e --regexp=
        -f --file= -i --ignore-case --no-ignore-case -w --word-regexp -x --line-regexp -v
        --invert-match -m --max-count= -z --null-data -c --count -l --files-with-matches -L
        --files-without-match -o --only-matching -q --quiet --silent -s --no-messages -n
        --line-number -b --byte-offset -H --with-filename -h --no-filename --label= -T
        --initial-tab -Z --null --color --colour --line-buffered -A --after-context= -B
        --before-context= -C --context= --group-separator= --no-group-separator -r --recursive
        -R --dereference-recursive -d --directories= -D --devices= --include= --exclude=
        --exclude-from= --exclude-dir= --binary-files= -a --text -I -U --binary --decompress
        --encoding= --crlf --index= --index-dir= --trust-index -j --threads= --stats
        --occurrences= --within= --print-text= --and= --not= --fuzzy= --build-index --watch
        --index-type= --segment-size=
        --memory= --pack-below= --append-only --lean --index-status --check-index --remove-index
        --column --json --gitignore --help -V --version'
    local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} words=
    # Readline makes three words of --name=value.
    if [[ $word == = ]]; then
        word=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    elif [[ $option == --colo* ]]; then
        option=
    fi

    COMPREPLY=()
    case $option in
    --color | --colour | --index) words='auto always never' ;;
    -d | --directories) words='read recurse skip' ;;
    -D | --devices) words='read skip' ;;
    --binary-files) words='binary text without-match' ;;
    --index-type) words='auto words fm fm-flat rlfm r lz78 lz77' ;;
    --fuzzy) words='1 2 3 4' ;;
    --occurrences) words='count offsets first last' ;;
    --encoding) words='auto UTF-8 UTF-16LE UTF-16BE UTF-32LE UTF-32BE latin1 CP1252' ;;
    --index-dir)
        compopt +o default -o dirnames
        return
        ;;
    -e | --regexp | -m | --max-count | --label | -A | --after-context | -B | \
        --before-context | -C | --context | --group-separator | --include | --exclude | \
        --exclude-dir | -j | --threads | --within | --print-text | --segment-size | \
        --memory | --pack-below | --and | --not)
        compopt +o default
        return
        ;;
    *) [[ $word != -* ]] || words=$options ;;
    esac
    [[ -n $words ]] || return 0
    compopt +o default
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
    [[ ${COMPREPLY[*]} != *= ]] || compopt -o nospace
}

complete -o default -F _idxgrep idxgrep
