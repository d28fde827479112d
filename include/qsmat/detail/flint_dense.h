// qs_dense_factorize on FLINT's matrices. Not part of the interface.

#ifndef QSMAT_DETAIL_FLINT_DENSE_H
#define QSMAT_DETAIL_FLINT_DENSE_H

#include "fmpz.h"
#include "fmpz_mod.h"
#include "fq_nmod.h"
#include "nmod.h"

// Words

static inline qs_status qs_detail_nmod_factorize(const nmod_mat_t a, qs_factorization **out) {
    qs_field *f = NULL;
    qs_detail_nmod_operand in = {{NULL, 0, 0, 0, 0, 0}, NULL};
    if (out) *out = NULL;
    qs_status status = qs_field_prime(a->mod.n, &f);
    if (status == QS_OK) status = qs_detail_nmod_read(a, &in);
    if (status == QS_OK) status = qs_dense_factorize(f, qs_detail_read_only(in.view), out);
    free(in.buffer);
    qs_free(f);
    return status;
}

static inline qs_status qs_detail_nmod_dense_solve(const nmod_mat_t a, qs_op op, const nmod_mat_t b,
                                                   nmod_mat_t x) {
    if (b->mod.n != a->mod.n || x->mod.n != a->mod.n)
        return qs_set_error(QS_ERR_FIELD, "the operands are over different fields: their moduli differ");
    qs_factorization *lu = NULL;
    qs_detail_nmod_operand in = {{NULL, 0, 0, 0, 0, 0}, NULL}, out = in;
    qs_status status = qs_detail_nmod_factorize(a, &lu);
    if (status == QS_OK) status = qs_detail_nmod_read(b, &in);
    if (status == QS_OK) status = qs_detail_nmod_room(x, &out);
    if (status == QS_OK) status = qs_factorization_solve(lu, op, qs_detail_read_only(in.view), out.view);
    free(in.buffer);
    qs_free(lu);
    return qs_detail_nmod_finish(status, out, x);
}

static inline qs_status qs_detail_fq_factorize(const fq_nmod_ctx_t ctx, const fq_nmod_mat_t a,
                                               qs_factorization **out) {
    qs_detail_fq_source source = {a, qs_detail_fq_prime(ctx)};
    qs_field *f = NULL;
    if (out) *out = NULL;
    const qs_view_mut codes = qs_detail_fq_buffer(a);
    qs_status status = codes.data ? qs_detail_fq_field(ctx, &f) : qs_detail_out_of_memory();
    if (status == QS_OK) {
        qs_detail_fq_fill(&source, 0, 0, codes);
        status = qs_dense_factorize(f, qs_detail_read_only(codes), out);
    }
    free(codes.data);
    qs_free(f);
    return status;
}

// Integers and fractions

// An input as the library sees it, with two arrays for free().
typedef struct {
    qs_view view;
    void *values;
    uint64_t *words;
} qs_detail_exact_operand;

// A small fmpz is the word of its own value. Returns 0 unless all entries are such, in evenly spaced rows.
static inline int qs_detail_fmpz_view(qs_detail_exact a, qs_view *view) {
    if (!a.integers || a.rows == 0 || a.cols == 0) return 0;
    const fmpz *first = fmpz_mat_entry(a.integers, 0, 0);
    const ptrdiff_t stride = a.rows > 1 ? fmpz_mat_entry(a.integers, 1, 0) - first : (ptrdiff_t)a.cols;
    for (size_t i = 0; i < a.rows; ++i) {
        const fmpz *row = fmpz_mat_entry(a.integers, (slong)i, 0);
        int is_unfit = row - first != (ptrdiff_t)i * stride;
        for (size_t j = 0; j < a.cols; ++j) is_unfit |= COEFF_IS_MPZ(row[j]);
        if (is_unfit) return 0;
    }
    *view = qs_view_i64((const int64_t *)first, a.rows, a.cols, a.cols);
    view->row_stride = stride;
    return 1;
}

static inline qs_status qs_detail_exact_read(qs_detail_exact a, qs_detail_exact_operand *operand) {
    if (qs_detail_fmpz_view(a, &operand->view)) return QS_OK;
    qs_detail_exact_source source = {a, NULL, 0};
    const qs_view_mut limbs = qs_detail_exact_buffer(a);
    const int is_read = limbs.data && qs_detail_exact_fill(&source, 0, 0, limbs) == 0;
    operand->view = qs_detail_read_only(limbs);
    operand->values = limbs.data;
    operand->words = source.words;
    return is_read ? QS_OK : qs_detail_out_of_memory();
}

static inline qs_status qs_detail_exact_factorize(qs_detail_exact a, qs_factorization **out) {
    qs_field *f = NULL;
    qs_detail_exact_operand in = {{NULL, 0, 0, 0, 0, 0}, NULL, NULL};
    if (out) *out = NULL;
    qs_status status = qs_detail_exact_field(a.modulus, &f);
    if (status == QS_OK) status = qs_detail_exact_read(a, &in);
    if (status == QS_OK) status = qs_dense_factorize(f, in.view, out);
    free(in.values);
    free(in.words);
    qs_free(f);
    return status;
}

static inline qs_status qs_detail_fmpz_mod_factorize(const fmpz_mod_ctx_t ctx, const fmpz_mod_mat_t a,
                                                     qs_factorization **out) {
    qs_detail_exact residues;
    if (out) *out = NULL;
    const qs_status status = qs_detail_residues(ctx, a, &residues);
    return status == QS_OK ? qs_detail_exact_factorize(residues, out) : status;
}

static inline qs_status qs_detail_exact_dense_solve(qs_detail_exact a, qs_op op, qs_detail_exact b,
                                                    qs_detail_exact x) {
    qs_factorization *lu = NULL;
    qs_detail_exact_operand in = {{NULL, 0, 0, 0, 0, 0}, NULL, NULL};
    const qs_view_mut out = qs_detail_exact_buffer(x);
    qs_status status = out.data ? qs_detail_exact_factorize(a, &lu) : qs_detail_out_of_memory();
    if (status == QS_OK) status = qs_detail_exact_read(b, &in);
    if (status == QS_OK) status = qs_factorization_solve(lu, op, in.view, out);
    free(in.values);
    free(in.words);
    qs_free(lu);
    return qs_detail_exact_finish(status, out, x);
}

// Writes the determinant to an integer if a has integers, and else to a fraction. The other pointer is NULL.
static inline qs_status qs_detail_exact_dense_det(qs_detail_exact a, fmpz *integer, fmpq *fraction) {
    qs_factorization *lu = NULL;
    qs_limbs det = {0, 0, NULL, 0, NULL};
    const qs_view_mut out = qs_view_mut_limbs(&det, 1, 1, 1);
    qs_status status = qs_detail_exact_factorize(a, &lu);
    if (status == QS_OK) status = qs_factorization_det(lu, out);
    if (status == QS_OK && integer) qs_detail_fmpz_set(det.sign, det.num_len, det.num, integer);
    if (status == QS_OK && fraction) qs_detail_fmpq_set(&det, fraction);
    qs_free_values(out);
    qs_free(lu);
    return status;
}

#endif  // QSMAT_DETAIL_FLINT_DENSE_H
