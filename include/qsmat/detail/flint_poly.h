// FLINT's polynomials as results. Not part of the interface.

#ifndef QSMAT_DETAIL_FLINT_POLY_H
#define QSMAT_DETAIL_FLINT_POLY_H

#include <stdlib.h>

#include "fmpz.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod_poly.h>

// A call of qs_det_polynomial, or of another function on the one term.
typedef struct {
    qs_status (*of_one)(const qs_matrix *a, qs_view_mut coefficients);
    size_t count;
    const qs_matrix *const *terms;
} qs_detail_polynomial;

static inline qs_detail_polynomial qs_detail_charpoly(const qs_matrix *const *a) {
    const qs_detail_polynomial call = {qs_charpoly, 1, a};
    return call;
}

static inline qs_status qs_detail_padded_minpoly(const qs_matrix *a, qs_view_mut coefficients) {
    size_t degree = 0;
    return qs_minpoly(a, coefficients, &degree);
}

static inline qs_detail_polynomial qs_detail_minpoly(const qs_matrix *const *a) {
    const qs_detail_polynomial call = {qs_detail_padded_minpoly, 1, a};
    return call;
}

static inline qs_detail_polynomial qs_detail_det_polynomial(size_t count, const qs_matrix *const *terms) {
    const qs_detail_polynomial call = {NULL, count, terms};
    return call;
}

// The term whose field the caller checks, or NULL if there is none.
static inline const qs_matrix *qs_detail_first_term(qs_detail_polynomial call) {
    return call.count != 0 && call.terms ? call.terms[0] : NULL;
}

// Makes the call, if that check gave QS_OK, into a new column of QS_U64 or of QS_LIMBS, for free().
static inline qs_status qs_detail_polynomial_run(qs_detail_polynomial call, qs_status field_check, qs_type type,
                                                 qs_view_mut *column) {
    *column = type == QS_U64 ? qs_view_mut_u64(NULL, 0, 1, 1) : qs_view_mut_limbs(NULL, 0, 1, 1);
    // The library has the words for these.
    if (call.count == 0 || !call.terms) return qs_det_polynomial(call.count, call.terms, *column);

    if (field_check != QS_OK) return field_check;
    const size_t length = (call.of_one ? 1 : call.count - 1) * qs_dim(call.terms[0]) + 1;
    column->data = calloc(length, type == QS_U64 ? sizeof(uint64_t) : sizeof(qs_limbs));
    if (!column->data) return qs_detail_out_of_memory();
    column->rows = length;
    if (call.of_one) return call.of_one(call.terms[0], *column);
    return qs_det_polynomial(call.count, call.terms, *column);
}

static inline qs_status qs_detail_nmod_poly(qs_detail_polynomial call, nmod_poly_t out) {
    qs_view_mut column;
    const qs_status field_check = qs_detail_require_field(qs_detail_first_term(call), nmod_poly_modulus(out));
    const qs_status status = qs_detail_polynomial_run(call, field_check, QS_U64, &column);
    if (status == QS_OK) {
        nmod_poly_zero(out);
        for (size_t k = column.rows; k-- > 0;)
            nmod_poly_set_coeff_ui(out, (slong)k, ((const uint64_t *)column.data)[k]);
    }
    free(column.data);
    return status;
}

static inline qs_status qs_detail_fmpz_poly(qs_detail_polynomial call, const fmpz *modulus, fmpz_poly_t out) {
    qs_view_mut column;
    const qs_status field_check = qs_detail_exact_require(qs_detail_first_term(call), modulus);
    qs_status status = qs_detail_polynomial_run(call, field_check, QS_LIMBS, &column);
    const qs_limbs *values = (const qs_limbs *)column.data;
    for (size_t k = 0; status == QS_OK && k < column.rows; ++k) status = qs_detail_require_integer(&values[k]);
    if (status == QS_OK) {
        fmpz_t coefficient;
        fmpz_init(coefficient);
        fmpz_poly_zero(out);
        for (size_t k = column.rows; k-- > 0;) {
            qs_detail_fmpz_set(values[k].sign, values[k].num_len, values[k].num, coefficient);
            fmpz_poly_set_coeff_fmpz(out, (slong)k, coefficient);
        }
        fmpz_clear(coefficient);
    }
    if (values) qs_free_values(column);
    free(column.data);
    return status;
}

// FLINT keeps one denominator. Setting the coefficients one by one would rescale all the others each time.
static inline void qs_detail_fmpq_poly_set(const qs_limbs *values, size_t length, fmpq_poly_t out) {
    fmpq_t value;
    fmpz_t common, numerator;
    fmpz_poly_t numerators;
    fmpq_init(value);
    fmpz_init_set_ui(common, 1);
    fmpz_init(numerator);
    fmpz_poly_init(numerators);

    for (size_t k = 0; k < length; ++k) {
        qs_detail_fmpq_set(&values[k], value);
        fmpz_lcm(common, common, fmpq_denref(value));
    }
    for (size_t k = length; k-- > 0;) {
        qs_detail_fmpq_set(&values[k], value);
        fmpz_divexact(numerator, common, fmpq_denref(value));
        fmpz_mul(numerator, numerator, fmpq_numref(value));
        fmpz_poly_set_coeff_fmpz(numerators, (slong)k, numerator);
    }
    fmpq_poly_set_fmpz_poly(out, numerators);
    fmpq_poly_scalar_div_fmpz(out, out, common);

    fmpz_poly_clear(numerators);
    fmpz_clear(numerator);
    fmpz_clear(common);
    fmpq_clear(value);
}

static inline qs_status qs_detail_fmpq_poly(qs_detail_polynomial call, fmpq_poly_t out) {
    qs_view_mut column;
    const qs_status field_check = qs_detail_require_field(qs_detail_first_term(call), 0);
    const qs_status status = qs_detail_polynomial_run(call, field_check, QS_LIMBS, &column);
    if (status == QS_OK) qs_detail_fmpq_poly_set((const qs_limbs *)column.data, column.rows, out);
    if (column.data) qs_free_values(column);
    free(column.data);
    return status;
}

#endif  // QSMAT_DETAIL_FLINT_POLY_H
