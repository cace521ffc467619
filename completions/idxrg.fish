# fish completion for idxrg. The flags and the types come from the program.

set -l row '^ +(?:-(?<letter>.), )?--(?<name>[-a-z0-9]+)(?<value>=[A-Z:]+)? *(?<help>.*)'
for line in (command idxrg --help)
    set -l letter; set -l name; set -l value; set -l help
    string match -qr -- $row $line; or continue
    set -l spec -l $name -d "$help"
    test -n "$letter"; and set -a spec -s $letter
    switch $name
        case color
            set -a spec -x -a 'auto never always ansi'
        case encoding
            set -a spec -x -a 'auto none utf-8 utf-16le utf-16be latin1'
        case engine
            set -a spec -x -a 'default pcre2 auto'
        case index
            set -a spec -x -a 'auto always never'
        case sort sortr
            set -a spec -x -a 'none path modified accessed created'
        case type type-not type-clear
            set -a spec -x -a '(command idxrg --type-list | string replace ": " \t)'
        case file ignore-file index-dir
            set -a spec -r
        case '*'
            test -n "$value"; and set -a spec -x
    end
    complete -c idxrg $spec
end
