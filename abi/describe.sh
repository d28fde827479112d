#!/bin/sh
# describe.sh HEADER LIBRARY prints all that a compiled program relies on, one fact a line.
set -eu
header=$1 library=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The header's own declarations, one a line, without comments or needless blanks.
sed '/^#include/d' "$header" | ${CC:-cc} -E -P -x c - | tr -s '\n ' ' ' |
    sed 's/\([;{]\) */\1\n/g; s/^ //' >"$scratch/declarations"

# A program that prints them, with the compiler's word on each value, size and offset.
{
    echo '#include <stdio.h>'
    echo 'int main(void) {'
    sed -n '/^#define QS_VERSION_/d
        s/^#define \(QS_[A-Z0-9_]*\) .*/printf("constant \1 = %d\\n", \1);/p' "$header"
    awk '
        /{$/ { in_struct = 1; count = 0; next }
        /^}/ {
            name = $2; sub(/;/, "", name)
            printf "printf(\"struct %s: %%zu bytes\\n\", sizeof(%s));\n", name, name
            for (k = 0; k < count; k++) {
                member = members[k]; sub(/.*[ *]/, "", member)
                printf "printf(\"struct %s: %s at %%zu\\n\", offsetof(%s, %s));\n",
                    name, members[k], name, member
            }
            in_struct = 0; next
        }
        { sub(/;$/, "") }
        in_struct { members[count++] = $0; next }
        NF { printf "puts(\"%s%s\");\n", /^typedef/ ? "" : "function ", $0 }
    ' "$scratch/declarations"
    echo '}'
} >"$scratch/facts.c"

${CC:-cc} -include "$header" "$scratch/facts.c" -o "$scratch/facts"
"$scratch/facts"
nm -D --defined-only "$library" >"$scratch/symbols"
awk '{ print "export", $NF }' "$scratch/symbols"
