// FLINT's integers and fractions as qs_limbs. Not part of the interface.

#ifndef QSMAT_DETAIL_FMPZ_H
#define QSMAT_DETAIL_FMPZ_H

#include <stdlib.h>

#include <gmp.h>

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

#include "common.h"

// A matrix of integers or of fractions; the other pointer is NULL. Integers with a modulus are residues.
typedef struct {
    const fmpz_mat_struct *integers;
    const fmpq_mat_struct *fractions;
    size_t rows;
    size_t cols;
    const fmpz *modulus;
} qs_detail_exact;

static inline qs_detail_exact qs_detail_integers(const fmpz_mat_t a) {
    const qs_detail_exact exact = {a, NULL, (size_t)a->r, (size_t)a->c, NULL};
    return exact;
}

static inline qs_detail_exact qs_detail_fractions(const fmpq_mat_t a) {
    const qs_detail_exact exact = {NULL, a, (size_t)a->r, (size_t)a->c, NULL};
    return exact;
}

// FLINT to qsmat

// Lends the limbs of |z|, at least one. A small fmpz has none, so its magnitude goes to *word.
static inline const uint64_t *qs_detail_fmpz_lend(const fmpz_t z, uint64_t *word, size_t *length) {
    if (COEFF_IS_MPZ(*z)) {
        *length = mpz_size(COEFF_TO_PTR(*z));
        return (const uint64_t *)mpz_limbs_read(COEFF_TO_PTR(*z));
    }
    *length = 1;
    *word = (uint64_t)(*z < 0 ? -*z : *z);
    return word;
}

static inline qs_limbs qs_detail_exact_entry(qs_detail_exact a, size_t i, size_t j, uint64_t words[2]) {
    const fmpq *fraction = a.fractions ? fmpq_mat_entry(a.fractions, (slong)i, (slong)j) : NULL;
    const fmpz *num = fraction ? fmpq_numref(fraction) : fmpz_mat_entry(a.integers, (slong)i, (slong)j);
    qs_limbs value = {fmpz_sgn(num), 0, NULL, 0, NULL};
    value.num = qs_detail_fmpz_lend(num, &words[0], &value.num_len);
    if (fraction) {
        value.den = qs_detail_fmpz_lend(fmpq_denref(fraction), &words[1], &value.den_len);
        if (fmpz_sgn(fmpq_denref(fraction)) < 0) value.sign = -value.sign;
    }
    return value;
}

// An integer as a value, whose magnitude may go to *word.
static inline qs_limbs qs_detail_fmpz_limbs(const fmpz_t z, uint64_t *word) {
    qs_limbs value = {fmpz_sgn(z), 0, NULL, 0, NULL};
    value.num = qs_detail_fmpz_lend(z, word, &value.num_len);
    return value;
}

// A call of qs_apply or qs_solve, or where there is an exponent, of qs_apply_power.
typedef struct {
    qs_detail_map_fn function;
    const fmpz *exponent;
} qs_detail_map;

static inline qs_detail_map qs_detail_plain(qs_detail_map_fn function) {
    const qs_detail_map map = {function, NULL};
    return map;
}

static inline qs_detail_map qs_detail_power(const fmpz_t exponent) {
    const qs_detail_map map = {NULL, exponent};
    return map;
}

static inline qs_status qs_detail_map_run(qs_detail_map map, const qs_matrix *a, qs_op op, qs_view in,
                                          qs_view_mut out) {
    if (map.function) return map.function(a, op, in, out);
    uint64_t word = 0;
    const qs_limbs exponent = qs_detail_fmpz_limbs(map.exponent, &word);
    return qs_apply_power(a, op, qs_view_limbs(&exponent, 1, 1, 1), in, out);
}

// A matrix being read, and the words, for free(), that its latest block points to.
typedef struct {
    qs_detail_exact matrix;
    uint64_t *words;
    int out_of_memory;
} qs_detail_exact_source;

static inline int qs_detail_exact_fill(void *user, size_t row, size_t col, qs_view_mut block) {
    qs_detail_exact_source *source = (qs_detail_exact_source *)user;
    free(source->words);
    uint64_t *words = source->words = (uint64_t *)calloc(block.rows * block.cols + 1, 2 * sizeof *words);
    if (!words) return source->out_of_memory = 1;

    for (size_t i = 0; i < block.rows; ++i) {
        qs_limbs *line = (qs_limbs *)block.data + i * (size_t)block.row_stride;
        for (size_t j = 0; j < block.cols; ++j, words += 2)
            line[j] = qs_detail_exact_entry(source->matrix, row + i, col + j, words);
    }
    return 0;
}

// qsmat to FLINT

static inline void qs_detail_fmpz_set(int sign, size_t length, const uint64_t *limbs, fmpz_t out) {
    if (length == 0)
        fmpz_zero(out);
    else
        fmpz_set_ui_array(out, (const ulong *)limbs, (slong)length);
    if (sign < 0) fmpz_neg(out, out);
}

static inline void qs_detail_fmpq_set(const qs_limbs *value, fmpq_t out) {
    qs_detail_fmpz_set(value->sign, value->num_len, value->num, fmpq_numref(out));
    if (value->den_len == 0)
        fmpz_one(fmpq_denref(out));
    else
        qs_detail_fmpz_set(1, value->den_len, value->den, fmpq_denref(out));
}

// Zeroed values in the shape of a, for free(). The spare one keeps an empty array from being NULL.
static inline qs_view_mut qs_detail_exact_buffer(qs_detail_exact a) {
    qs_limbs *values = (qs_limbs *)calloc(a.rows * a.cols + 1, sizeof *values);
    return qs_view_mut_limbs(values, a.rows, a.cols, a.cols);
}

// Ends the call that wrote results: copies all of them to y or none, frees them, and gives the status.
static inline qs_status qs_detail_exact_finish(qs_status status, qs_view_mut results, qs_detail_exact y) {
    const qs_limbs *values = (const qs_limbs *)results.data;
    const size_t count = y.rows * y.cols;
    for (size_t k = 0; status == QS_OK && y.integers && k < count; ++k)
        status = qs_detail_require_integer(&values[k]);

    for (size_t k = 0; status == QS_OK && k < count; ++k) {
        const qs_limbs *value = &values[k];
        const slong i = (slong)(k / y.cols), j = (slong)(k % y.cols);
        if (y.integers)
            qs_detail_fmpz_set(value->sign, value->num_len, value->num, fmpz_mat_entry(y.integers, i, j));
        else
            qs_detail_fmpq_set(value, fmpq_mat_entry(y.fractions, i, j));
    }
    if (values) qs_free_values(results);
    free(results.data);
    return status;
}

// The field: Z/pZ for a modulus p, and Q for NULL

static inline qs_status qs_detail_exact_field(const fmpz *modulus, qs_field **out) {
    if (!modulus) return qs_field_rationals(out);
    uint64_t word = 0;
    const qs_limbs p = qs_detail_fmpz_limbs(modulus, &word);
    return qs_field_big_prime(qs_view_limbs(&p, 1, 1, 1), out);
}

static inline qs_status qs_detail_exact_require(const qs_matrix *a, const fmpz *modulus) {
    if (!modulus) return qs_detail_require_field(a, 0);
    uint64_t word = 0;
    return qs_detail_require_big_field(a, qs_detail_fmpz_limbs(modulus, &word));
}

// The calls

static inline qs_status qs_detail_exact_build(qs_format format, qs_detail_exact a, qs_matrix **out) {
    qs_detail_exact_source source = {a, NULL, 0};
    qs_field *f = NULL;
    if (out) *out = NULL;
    qs_status status = qs_detail_exact_field(a.modulus, &f);
    if (status == QS_OK)
        status = qs_detail_build(f, format, a.rows, a.cols, QS_LIMBS, qs_detail_exact_fill, &source, out);
    free(source.words);
    qs_free(f);
    return source.out_of_memory ? qs_detail_out_of_memory() : status;
}

static inline qs_status qs_detail_exact_map(qs_detail_map map, const qs_matrix *a, qs_op op,
                                            qs_detail_exact x, qs_detail_exact y) {
    qs_status status = qs_detail_exact_require(a, x.modulus);
    if (status == QS_OK) status = qs_detail_exact_require(a, y.modulus);
    if (status != QS_OK) return status;

    qs_detail_exact_source source = {x, NULL, 0};
    const qs_view_mut in = qs_detail_exact_buffer(x), out = qs_detail_exact_buffer(y);
    if (!in.data || !out.data || qs_detail_exact_fill(&source, 0, 0, in) != 0)
        status = qs_detail_out_of_memory();
    else
        status = qs_detail_map_run(map, a, op, qs_view_limbs((const qs_limbs *)in.data, x.rows, x.cols, x.cols), out);
    free(source.words);
    free(in.data);
    return qs_detail_exact_finish(status, out, y);
}

static inline qs_status qs_detail_exact_expand(const qs_matrix *a, qs_detail_exact y) {
    const qs_status status = qs_detail_exact_require(a, y.modulus);
    if (status != QS_OK) return status;
    const qs_view_mut out = qs_detail_exact_buffer(y);
    return qs_detail_exact_finish(out.data ? qs_expand(a, out) : qs_detail_out_of_memory(), out, y);
}

// Writes the determinant to an integer or to a fraction; the other pointer is NULL.
static inline qs_status qs_detail_exact_det(const qs_matrix *a, const fmpz *modulus, fmpz *integer,
                                            fmpq *fraction) {
    qs_limbs det = {0, 0, NULL, 0, NULL};
    const qs_view_mut out = qs_view_mut_limbs(&det, 1, 1, 1);
    qs_status status = qs_detail_exact_require(a, modulus);
    if (status == QS_OK) status = qs_det(a, out);
    if (status == QS_OK && integer) status = qs_detail_require_integer(&det);
    if (status == QS_OK && integer) qs_detail_fmpz_set(det.sign, det.num_len, det.num, integer);
    if (status == QS_OK && fraction) qs_detail_fmpq_set(&det, fraction);
    qs_free_values(out);
    return status;
}

#endif  // QSMAT_DETAIL_FMPZ_H
