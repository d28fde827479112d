#!/bin/sh
# check.sh HEADER LIBRARY fails unless they say just what record.txt does.
# With --add it records what is new instead, but still fails on what has changed or gone.
set -eu
export LC_ALL=C
here=$(dirname "$0")
record=$here/record.txt
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$here/describe.sh" "$1" "$2" >"$scratch/now"
sort -o "$scratch/now" "$scratch/now"

# refuse REASON fails if there are any lines on the standard input.
refuse() {
    lines=$(sed 's/^/    /')
    [ -z "$lines" ] || { printf '%s:\n%s\n' "$1" "$lines" >&2; return 1; }
}

sed -n 's/^export //p' "$scratch/now" >"$scratch/exported"
sed -n 's/^function [^(]*[ *]\([a-z0-9_]*\)(.*/\1/p' "$scratch/now" | sort >"$scratch/declared"

grep -v '^qs_' "$scratch/exported" | refuse 'Exported outside qs_'
comm -23 "$record" "$scratch/now" | refuse 'Changed or gone, which breaks programs built on earlier releases'
comm -3 "$scratch/exported" "$scratch/declared" | refuse 'Only one of declared and exported'
if [ "${3-}" = --add ]; then
    cp "$scratch/now" "$record"
else
    comm -13 "$record" "$scratch/now" | refuse 'New, and kept for good once "make abi-record" has added it'
fi
