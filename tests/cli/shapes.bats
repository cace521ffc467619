#!/usr/bin/env bats
# Regexes with no useful literal, which a words index answers from its vocabulary.

load helpers
load rg

# apart: each line of standard input in a chunk of its own, so that no other can bring it in.
apart() {
    awk '{ printf "%s\n%4100s\n", $0, "" }'
}

# indexed LINE...
indexed() {
    { printf '%b\n' "$@" && seq -f 'w%g' 40; } | apart >f
    idxgrep --build-index --index-type=words f
}

# narrows ARGUMENT...: as like_grep, and less than half of f is read.
narrows() {
    capture want grep "$@" f
    capture got "$IDXGREP" --index=always "$@" f
    same_outcome want got || { echo "differs: $*" && return 1; }
    [ "$(stat_of 'text bytes read' --index=always "$@" f)" -lt $(($(wc -c <f) / 2)) ]
}

# random_cases SEED: lines of long words go to "lines", and to "patterns" regexes made from stretches
# of them, which keep the classes and loosen the counts.
random_cases() {
    awk -v seed="$1" 'function draw(bound) { return (seed = seed * 16807 % 2147483647) % bound }
    function counted(class, count,    least) {
        least = count - draw(count < 3 ? count + 1 : 3)
        how = draw(7)
        if (how == 0) return class "{" least ",}"
        if (how == 1) return class "{" least "," count + draw(3) "}"
        if (how == 2) return class "+"
        if (how == 3) return "(" class "{" count "}|[J-M]{" 1 + draw(9) "})"
        if (how == 4 && count % 2 == 0) return "(" class class "){" count / 2 "}"
        return class "{" count "}"
    }
    BEGIN {
        split("[A-Z] [a-z] [0-9] [0-9a-f] [-=+] _", classes)
        split("AQZ gmz 059 3ac -=+ _", members)
        for (line = 1; line <= 150; line++) {
            text = ""
            for (run = 1; run <= 12; run++) {
                kind[run] = draw(10) ? 1 + draw(4) : 5 + draw(2)
                size[run] = 1 + draw(draw(4) ? 9 : 70)
                for (i = 0; i < size[run]; i++)
                    text = text substr(members[kind[run]], 1 + draw(length(members[kind[run]])), 1)
            }
            print text >"lines"
            pattern = ""
            first = 1 + draw(8)
            for (run = first + 2 + draw(3); run >= first; run--)
                pattern = counted(classes[kind[run]], size[run]) pattern
            print pattern >"patterns"
        }
    }'
}

@test "random shapes in long words are all found, and most narrow the search" {
    random_cases 1
    apart <lines >f
    idxgrep --build-index --index-type=words f
    local narrowed=0 kernels=(portable best) number=0 pattern
    while read -r pattern; do
        grep -nE -e "$pattern" f >want
        IDXGREP_KERNELS=${kernels[number++ % 2]} idxgrep --index=always --stats -nE -e "$pattern" f >got 2>stats
        cmp want got || { echo "differs: $pattern" && false; }
        [[ $(<stats) =~ to\ ([0-9]+)\ chunk.*shape:[^$'\n']*located ]] || continue
        ((BASH_REMATCH[1] > 50)) || narrowed=$((narrowed + 1))
    done <patterns
    [ "$narrowed" -gt 70 ]
}

@test "a shape is found wherever the index cuts its word" {
    local pad end
    end=Q$(repeat 30 m)$(repeat 12 Z)7
    for pad in $(seq 0 130) $(seq 6040 3 6150); do
        printf "%${pad}s%s\n" '' "$end"
    done | tr ' ' 5 >lines
    { cat lines && seq -f 'w%g' 600; } | apart >f
    idxgrep --build-index --index-type=words f
    for pattern in '[A-Z][a-z]{30}[A-Z]{12}' '[A-Z][a-z]+[A-Z]{12}[0-9]' '[A-Z][a-z]{2,30}[A-Z]+[0-9]{1}[A-Z]?' \
        '[a-z]{13}[A-Z]{12}' '[a-z]{12}[A-Z]{12}' '[0-9]{70}[A-Z]' '[0-9]{200}'; do
        narrows -cE "$pattern"
    done
}

@test "only what lies inside one word is a shape" {
    indexed ABCDEFGHIJKL_abcdef a_b_c_d_e_f_g_h_i_j_k_l_m_n_o_p 'x -=+*-=+* y' 'A-B+C=D*E' ABCDEFGHabcd
    [ "$(stat_of shape -E '[A-Z]{12}_[a-z]{6}' f | cut -d, -f1)" = '[A-Z]{12}' ]
    narrows -nE '[A-Z]{12}_[a-z]{6}'
    narrows -nE '[A-Z]{8}_?[a-z]{4}'
    narrows -nE '[[:punct:]]{7}'
    narrows -nE -e '[[:punct:]]{7}' -e '[A-Z]{8}[a-z]'
    for pattern in '\w{30}' '[a-z_]{30}' '([A-Z][[:punct:]]){4}' '[A-Z]{12}|.{30}' '([A-Z]{12})?'; do
        like_grep_indexed -cE "$pattern" f
        [ -z "$(stat_of shape -E "$pattern" f)" ]
    done
}

@test "options, back-references and -P keep their shapes" {
    indexed 'an ABCDEFGHIJKLMNOP' abcdefghijklmnopq 'QWERTY QWERTY' '123456789012 x' 'a\0ZZZZZZ\0b'
    narrows -aniE '[a-z]{16}'
    narrows -anwE '[A-Z]{16}'
    narrows -anxE '[a-z]{17}'
    narrows -aobE '[0-9]{5}'
    like_grep_indexed -acvE '[0-9]{12}' f
    narrows -anE '([A-Z]{6}) \1'
    narrows -anP '\d{12}(?= )'
    narrows -anP '(?<=[A-Z]{6} )[A-Z]{3}(?![0-9]{9})'
    like_grep_indexed -zcE '[A-Z]{16}.*[0-9]{12}' f
    like_grep_indexed -zE '^[A-Z]{6}$' f
}

@test "a class may hold characters beyond ASCII, and CJK ones part words" {
    indexed ABCDEFÉHIJKL ABCDEF漢字HIJKL abcdefſhıjklmnop 'ABCDEF\377GHIJKL' абвгдежзиклмнопр 漢字漢字漢字 \
        '-=+«-=+' 'ABC\344DEF'
    for locale in C C.UTF-8; do
        for pattern in '[[:upper:]]{12}' '[[:alpha:]]{13}' '[A-Z漢字]{13}' '[[:punct:]]{7}' \
            '[абвгдежзиклмнопр]{16}' $'[A-Z]{6}\377[A-Z]{6}'; do
            LC_ALL=$locale narrows -anE "$pattern"
        done
        LC_ALL=$locale narrows -aniE '[a-z]{16}'
        LC_ALL=$locale like_grep_indexed -anE '[漢字]{6}' f
    done
    narrows -anE $'[A-Z\344]{7}'
}

@test "ranges that collate keep their accented members" {
    export LOCPATH=$BATS_TEST_TMPDIR
    localedef -i en_US -f UTF-8 "$LOCPATH/en_US.UTF-8" ||
        skip "needs localedef and the sources of locales"
    indexed ABCDÉFGHIJKLabcdèf ABCDEFGHIJKLabcdef 'AB12½45678' 123456789
    for pattern in '[A-Z]{12}[a-z]{6}' '[A-Z]{2}[0-9]{8}' '[0-9]{8}' '\b[0-9]{8}'; do
        LC_ALL=en_US.UTF-8 narrows -nE "$pattern"
        LC_ALL=en_US.UTF-8 narrows -oE "$pattern"
    done
}

@test "ripgrep's patterns have shapes too" {
    indexed ABCDEFGHIJKLabcdef 12345٦789012 'abcdefghij\342\204\252lmnop' 'ABCDEF\377GHIJKL' 'QWERTYUI\nASDFGHJK'
    for pattern in '[A-Z]{12}[a-z]{6}' '\d{12}' '(?i)[a-z]{16}' '\p{Lu}{12}' '(?-u)[A-Z\xff]{13}'; do
        like_rg_indexed -n "$pattern" f
        [ "$(rg_stat_of plan --index=always "$pattern" f)" = index ]
    done
    like_rg_indexed -nU '[A-Z]{8}\n[A-Z]{8}' f
    like_rg_indexed -nP '[A-Z]{12}(?=[a-z])' f
}

@test "a shape is used unasked if it is rare, and not if it is common or a literal will do" {
    { yes 'the lock 1234567 is open' | head -n 200000 && echo ABCDEFGHIJKLabcdef; } >f
    idxgrep --build-index --index-type=words f
    [ "$(stat_of shape -E '[A-Z]{12}[a-z]{6}' f)" = '[A-Z]{12}[a-z]{6}, 1 places, located' ]
    [ "$(stat_of plan -cE '[0-9]{6}' f)" = scan ]
    [ -z "$(stat_of shape -cE '[a-z]{5}' f)" ]
    [ -z "$(stat_of shape -E 'ABCD[A-Z]{8}' f)" ]
}

@test "other index types scan" {
    { make_text 2000 && echo ABCDEFGHIJKLabcdef; } >f
    idxgrep --build-index --index-type=fm f
    like_grep_indexed -nE '[A-Z]{12}[a-z]{6}' f
    like_grep_indexed -nE 'L[a-z]{6}|[A-Z]{9}' f
    [ "$(stat_of why -E '[A-Z]{12}[a-z]{6}' f)" = 'the pattern requires no literal (1 scanned)' ]
}
