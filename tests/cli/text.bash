# Seeded text for tests.

# make_text LINES [SEED]: lines of common words, each with a word of its own such as id1234x.
make_text() {
    awk -v lines="$1" -v seed="${2-1}" 'BEGIN {
        n = split("the lock spin_lock error Error 404 open close a.b -> read write timeout", words)
        for (i = 1; i <= lines; i++) {
            line = ""
            seed = seed * 16807 % 2147483647
            for (k = seed % 9; k > 0; k--) {
                seed = seed * 16807 % 2147483647
                line = line words[seed % n + 1] " "
            }
            print line "id" i "x"
        }
    }'
}
