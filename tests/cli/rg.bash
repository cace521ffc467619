# Shared by the tests of idxrg, which load this after helpers.bash.

setup_file() {
    RIPGREP=$("$BATS_TEST_DIRNAME/../find-ripgrep") || RIPGREP=
    # Neither program is to see the settings of whoever runs the tests.
    export RIPGREP HOME=$BATS_FILE_TMPDIR/home
    unset RIPGREP_CONFIG_PATH XDG_CONFIG_HOME GIT_CONFIG_GLOBAL GIT_CONFIG_SYSTEM NO_COLOR
    mkdir "$HOME"
}

# like_rg calls this. A test does so itself if it uses $RIPGREP, or like_rg in a subshell.
need_ripgrep() {
    [ -n "$RIPGREP" ] || skip "needs ripgrep 15"
}

idxrg() {
    "$IDXRG" "$@"
}

# rg_outcome NAME COMMAND...: keep the output, the status and whether there was a complaint.
# Nothing is on its PATH, so idxrg cannot pass a test by handing the command over.
rg_outcome() {
    local to=$BATS_TEST_TMPDIR/$1 code=0
    shift
    PATH=${RG_PATH-/nowhere} "$@" <"${INPUT-/dev/null}" >"$to.out" 2>"$to.err" || code=$?
    if [[ " $* " == *' --'@(json|stats)' '* ]]; then
        sed -Ei -e 's/"elapsed(_total)?":\{[^}]*\}|"bytes_(searched|printed)":[0-9]+/_/g' \
            -e 's/^[0-9.]+ (seconds|bytes (searched|printed))/_ \1/' "$to.out"
    fi
    [ -z "${UNORDERED-}" ] || sort -o "$to.out" "$to.out"
    echo "status $code" >>"$to.out"
    [ ! -s "$to.err" ] || echo complained >>"$to.out"
}

# like_rg ARGUMENT...: the same output and status as ripgrep, and a complaint only if it has one, in
# each of $MODES. ripgrep's files come in order of path, unless $UNORDERED has the lines sorted.
# Times and byte counts are left out. Standard input is $INPUT, or /dev/null.
like_rg() {
    local mode to=$BATS_TEST_TMPDIR order=(--sort=path)
    need_ripgrep
    [ -z "${UNORDERED-}" ] || order=()
    # ripgrep needs the PATH for -z.
    RG_PATH=$PATH rg_outcome want "$RIPGREP" "${order[@]}" --iglob='!.idxgrep/' "$@"
    for mode in ${MODES-auto}; do
        rg_outcome got "$IDXRG" --index="$mode" "${order[@]}" "$@"
        cmp -s "$to/want.out" "$to/got.out" && continue
        echo "differs with --index=$mode: ${*@Q}"
        diff -a "$to/want.out" "$to/got.out" | head -n 20 | cut -c -300 | cat -v
        head -n 3 "$to/want.err" "$to/got.err"
        return 1
    done
}

# like_rg_indexed ARGUMENT...: as like_rg, by scanning and by index.
like_rg_indexed() {
    MODES='never always' like_rg "$@"
}

# rg_stat_of KEY ARGUMENT...: one value from --debug, such as "plan" or "text bytes read".
rg_stat_of() {
    local to=$BATS_TEST_TMPDIR/stats
    "$IDXRG" --debug "${@:2}" </dev/null >"$to.out" 2>"$to.err" || [ $? = 1 ] || return
    sed -n "s/^$1: //p" "$to.err"
}
