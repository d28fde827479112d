# Assertions on a command's status and output, for the test scripts to source.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    printf 'FAILED: %s\n%s\n' "$last_command" "$1" >&2
    cut -c 1-200 "$scratch/out" "$scratch/err" >&2
    exit 1
}

# run STATUS COMMAND...
run() {
    expected=$1
    shift
    last_command=$* status=0
    "$@" >"$scratch/out" 2>"$scratch/err" || status=$?
    [ "$status" = "$expected" ] || fail "the status is $status, not $expected"
    [ "$status" != 0 ] || [ ! -s "$scratch/err" ] || fail "it succeeded, but wrote to standard error"
}

# prints LINE...: each is a whole line of the last command's output.
prints() {
    for line; do grep -Fqx -- "$line" "$scratch/out" || fail "no line reads: $line"; done
}

prints_match() {
    grep -Eq -- "$1" "$scratch/out" || fail "no line matches: $1"
}

complains() {
    grep -Fq -- "$1" "$scratch/err" || fail "standard error lacks: $1"
}
