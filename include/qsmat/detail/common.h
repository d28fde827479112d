// What the adapters share, mostly checks. Not part of the interface.
//
// Only the library writes qs_last_error, so each refusal is the outcome of a small call to it.

#ifndef QSMAT_DETAIL_COMMON_H
#define QSMAT_DETAIL_COMMON_H

#include "../../qsmat.h"

// qs_apply or qs_solve.
typedef qs_status (*qs_detail_map_fn)(const qs_matrix *a, qs_op op, qs_view in, qs_view_mut out);

// Z/pZ, or the rationals for p = 0.
static inline qs_status qs_detail_field(uint64_t p, qs_field **out) {
    return p == 0 ? qs_field_rationals(out) : qs_field_prime(p, out);
}

// Fails unless a has characteristic p. O(1).
static inline qs_status qs_detail_require_field(const qs_matrix *a, uint64_t p) {
    qs_field *f = NULL;
    qs_matrix *empty = NULL;
    uint64_t own = 0;
    int equal = 0;

    qs_status status = qs_get_field(a, &f);
    if (status != QS_OK) return status;
    status = qs_field_characteristic(f, qs_view_mut_u64(&own, 1, 1, 1));
    qs_free(f);
    if (status == QS_OK && own == p) return QS_OK;

    status = qs_detail_field(p, &f);
    if (status == QS_OK) status = qs_cb_build(f, qs_view_u64(NULL, 0, 0, 0), &empty);
    if (status == QS_OK) status = qs_equal(a, empty, &equal);
    qs_free(empty);
    qs_free(f);
    return status;
}

// qs_build_callback, for a source that may not be square.
static inline qs_status qs_detail_build(const qs_field *f, qs_format format, size_t rows, size_t cols,
                                        qs_type type, qs_block_fn fill, void *user, qs_matrix **out) {
    const uint64_t zero = 0;
    const qs_view oblong = {&zero, rows, cols, 0, 0, QS_U64};
    if (rows != cols) return qs_build(f, format, oblong, out);
    return qs_build_callback(f, format, rows, type, fill, user, out);
}

// Fails unless value, which is in lowest terms, is an integer.
static inline qs_status qs_detail_require_integer(const qs_limbs *value) {
    qs_field *f = NULL;
    qs_matrix *single = NULL;
    int64_t integer = 0;
    if (value->den_len == 0) return QS_OK;

    qs_status status = qs_field_rationals(&f);
    if (status == QS_OK) status = qs_cb_build(f, qs_view_limbs(value, 1, 1, 1), &single);
    if (status == QS_OK) status = qs_expand(single, qs_view_mut_i64(&integer, 1, 1, 1));
    qs_free(single);
    qs_free(f);
    return status;
}

#endif  // QSMAT_DETAIL_COMMON_H
