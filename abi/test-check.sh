#!/bin/sh
# test-check.sh HEADER shows that check.sh notices each kind of change, on edited copies of the header and
# on stand-ins for the library.
set -eu
header=$1 here=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# check_edited HEADER_EDIT EXPORTS_EDIT, each a sed script.
check_edited() {
    sed "$1" "$header" >"$scratch/qsmat.h"
    sed -n 's/^export //p' "$here/record.txt" | sed "$2" | sed 's/.*/void &(void) {}/' |
        ${CC:-cc} -shared -fPIC -x c - -o "$scratch/library.so"
    "$here/check.sh" "$scratch/qsmat.h" "$scratch/library.so"
}

# noticed WORDS HEADER_EDIT EXPORTS_EDIT
noticed() {
    if check_edited "$2" "$3" 2>"$scratch/report" || ! grep -qF "$1" "$scratch/report"; then
        echo "the ABI check did not report \"$1\" after the edit $2 $3" >&2
        exit 1
    fi
}

check_edited 's|// The rank\..*|// A comment may change.|' ''
noticed 'constant QS_CB = 2' 's/QS_CB 2/QS_CB 4/' ''
noticed 'constant QS_SMS = 2' '/define QS_SMS/d' ''
noticed 'qs_field_prime(uint64_t p' 's/qs_field_prime(uint64_t/qs_field_prime(uint32_t/' ''
noticed 'qs_orders(' '/qs_orders(/s/\*lower, size_t \*upper/*upper, size_t *lower/' ''
noticed 'typedef int32_t qs_op' 's/int32_t qs_op/int64_t qs_op/' ''
noticed '(*qs_progress_fn)' 's/double fraction/float fraction/' ''
noticed 'struct qs_limbs: int sign at 0' 's/  int sign;/  int flags; int sign;/' ''
noticed 'struct qs_view: 48 bytes' 's/^} qs_view;/  size_t more; &/' ''
noticed 'export qs_trace' '' '/qs_trace/d'
noticed 'Exported outside qs_' '' 's/qs_trace/&\nhelper/'
noticed 'Only one of declared and exported' '' 's/qs_trace/&\nqs_private/'
noticed 'New, and kept for good' 's/^size_t qs_dim.*/& void qs_more(void);/' 's/qs_trace/&\nqs_more/'
