// qsmat for GMP's mpz_t and mpq_t, in C99 and C++. MIT OR Apache-2.0.
//
// Numbers cross as qs_limbs, which every function of qsmat.h takes and gives, over any field. The
// conventions and the common errors of qsmat.h hold.

#ifndef QSMAT_GMP_H
#define QSMAT_GMP_H

#include <gmp.h>

#include "../qsmat.h"
#include "detail/common.h"

#if GMP_NUMB_BITS != 64
#error "qsmat/gmp.h needs a GMP with 64-bit limbs"
#endif

// z as an input, in O(1). The result borrows from z, lasts until z changes, and is not to be freed.
static inline qs_limbs qs_mpz_limbs(mpz_srcptr z) {
    const qs_limbs value = {mpz_sgn(z), mpz_size(z), (const uint64_t *)mpz_limbs_read(z), 0, NULL};
    return value;
}

// The same for q, which need not be canonical. The call that reads a zero denominator gives QS_ERR_VALUE.
static inline qs_limbs qs_mpq_limbs(mpq_srcptr q) {
    static const uint64_t zero = 0;  // spelled out, since a denominator of no limbs would mean 1
    const qs_limbs den = qs_mpz_limbs(mpq_denref(q));
    qs_limbs value = qs_mpz_limbs(mpq_numref(q));
    if (den.sign < 0) value.sign = -value.sign;
    value.den_len = den.sign == 0 ? 1 : den.num_len;
    value.den = den.sign == 0 ? &zero : den.num;
    return value;
}

static inline void qs_detail_set_mpz(int sign, size_t length, const uint64_t *limbs, mpz_ptr out) {
    mpz_import(out, length, -1, sizeof *limbs, 0, 0, limbs);
    if (sign < 0) mpz_neg(out, out);
}

// Copies a result to the initialized out, in linear time. The result is still to be released with
// qs_free_values. Errors: QS_ERR_RANGE unless it is an integer.
static inline qs_status qs_mpz_set(const qs_limbs *result, mpz_ptr out) {
    const qs_status status = qs_detail_require_integer(result);
    if (status == QS_OK) qs_detail_set_mpz(result->sign, result->num_len, result->num, out);
    return status;
}

// The same for any result. Cannot fail.
static inline void qs_mpq_set(const qs_limbs *result, mpq_ptr out) {
    qs_detail_set_mpz(result->sign, result->num_len, result->num, mpq_numref(out));
    if (result->den_len == 0)
        mpz_set_ui(mpq_denref(out), 1);
    else
        qs_detail_set_mpz(1, result->den_len, result->den, mpq_denref(out));
}

// A row-major array of integers or of fractions; the other pointer is NULL.
typedef struct {
    mpz_srcptr integers;
    mpq_srcptr fractions;
    size_t ld;
} qs_detail_gmp_array;

static inline int qs_detail_gmp_fill(void *user, size_t row, size_t col, qs_view_mut block) {
    const qs_detail_gmp_array *a = (const qs_detail_gmp_array *)user;
    for (size_t i = 0; i < block.rows; ++i) {
        qs_limbs *line = (qs_limbs *)block.data + i * (size_t)block.row_stride;
        for (size_t j = 0, at = (row + i) * a->ld + col; j < block.cols; ++j, ++at)
            line[j] = a->integers ? qs_mpz_limbs(a->integers + at) : qs_mpq_limbs(a->fractions + at);
    }
    return 0;
}

static inline qs_status qs_detail_gmp_build(const qs_field *f, qs_format format, size_t n,
                                            qs_detail_gmp_array a, qs_matrix **out) {
    if (!a.integers && !a.fractions) return qs_build(f, format, qs_view_limbs(NULL, n, n, n), out);
    return qs_build_callback(f, format, n, QS_LIMBS, qs_detail_gmp_fill, &a, out);
}

// qs_build for the n x n matrix whose entry (i, j) is a + i * ld + j, without a copy of it. For an array
// `mpz_t entries[]`, a is entries[0]. O(n^2 s). Free *out with qs_free.
static inline qs_status qs_mpz_build(const qs_field *f, qs_format format, size_t n, mpz_srcptr a, size_t ld,
                                     qs_matrix **out) {
    const qs_detail_gmp_array array = {a, NULL, ld};
    return qs_detail_gmp_build(f, format, n, array, out);
}

// The same for fractions. Errors: QS_ERR_VALUE for a denominator that is zero in f.
static inline qs_status qs_mpq_build(const qs_field *f, qs_format format, size_t n, mpq_srcptr a, size_t ld,
                                     qs_matrix **out) {
    const qs_detail_gmp_array array = {NULL, a, ld};
    return qs_detail_gmp_build(f, format, n, array, out);
}

#endif  // QSMAT_GMP_H
