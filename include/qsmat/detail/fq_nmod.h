// FLINT's fq_nmod_mat_t, through buffers of words. Not part of the interface.
//
// An fq_nmod_t is an nmod_poly_t c0 + c1 x + ..., and the library's code for it is the integer c0 + c1 p + ...

#ifndef QSMAT_DETAIL_FQ_NMOD_H
#define QSMAT_DETAIL_FQ_NMOD_H

#include <stdlib.h>

#include "flint_poly.h"

#include <flint/fq_nmod.h>
#include <flint/fq_nmod_mat.h>
#include <flint/fq_nmod_poly.h>

// The field

static inline uint64_t qs_detail_fq_prime(const fq_nmod_ctx_t ctx) { return nmod_poly_modulus(ctx->modulus); }

// Initializes monic to the polynomial of ctx, for nmod_poly_clear. FLINT's need not be monic.
static inline void qs_detail_fq_polynomial(const fq_nmod_ctx_t ctx, nmod_poly_t monic) {
    nmod_poly_init(monic, qs_detail_fq_prime(ctx));
    nmod_poly_make_monic(monic, ctx->modulus);
}

static inline qs_status qs_detail_fq_field(const fq_nmod_ctx_t ctx, qs_field **out) {
    const uint64_t p = qs_detail_fq_prime(ctx);
    const size_t degree = (size_t)fq_nmod_ctx_degree(ctx);
    if (degree == 1) return qs_field_prime(p, out);

    nmod_poly_t monic;
    qs_detail_fq_polynomial(ctx, monic);
    const qs_view coefficients = qs_view_u64((const uint64_t *)monic->coeffs, degree + 1, 1, 1);
    const qs_status status = qs_field_extension(p, coefficients, out);
    nmod_poly_clear(monic);
    return status;
}

static inline qs_status qs_detail_fq_require(const fq_nmod_ctx_t ctx, const qs_matrix *a) {
    const uint64_t p = qs_detail_fq_prime(ctx);
    const size_t degree = (size_t)fq_nmod_ctx_degree(ctx);
    if (degree == 1) return qs_detail_require_field(a, p);

    nmod_poly_t monic;
    qs_detail_fq_polynomial(ctx, monic);
    const qs_status status = qs_detail_require_extension(a, p, degree, (const uint64_t *)monic->coeffs);
    nmod_poly_clear(monic);
    return status;
}

// Elements

static inline uint64_t qs_detail_fq_code(const fq_nmod_t x, uint64_t p) {
    uint64_t code = 0;
    for (slong k = x->length; k-- > 0;) code = code * p + x->coeffs[k];
    return code;
}

static inline void qs_detail_fq_set(uint64_t code, uint64_t p, fq_nmod_t out) {
    nmod_poly_zero(out);
    for (slong k = 0; code != 0; ++k, code /= p) nmod_poly_set_coeff_ui(out, k, code % p);
}

// Matrices

typedef struct {
    const fq_nmod_mat_struct *matrix;
    uint64_t p;
} qs_detail_fq_source;

static inline int qs_detail_fq_fill(void *user, size_t row, size_t col, qs_view_mut block) {
    const qs_detail_fq_source *source = (const qs_detail_fq_source *)user;
    for (size_t i = 0; i < block.rows; ++i) {
        uint64_t *line = (uint64_t *)block.data + i * (size_t)block.row_stride;
        for (size_t j = 0; j < block.cols; ++j) {
            const fq_nmod_struct *entry = fq_nmod_mat_entry(source->matrix, (slong)(row + i), (slong)(col + j));
            line[j] = qs_detail_fq_code(entry, source->p);
        }
    }
    return 0;
}

// Words in the shape of a, for free(). The spare one keeps an empty array from being NULL.
static inline qs_view_mut qs_detail_fq_buffer(const fq_nmod_mat_t a) {
    const size_t rows = (size_t)a->r;
    const size_t cols = (size_t)a->c;
    return qs_view_mut_u64((uint64_t *)calloc(rows * cols + 1, sizeof(uint64_t)), rows, cols, cols);
}

// Ends the call that wrote codes: copies them to y if it succeeded, frees them, and passes its status on.
static inline qs_status qs_detail_fq_finish(qs_status status, qs_view_mut codes, uint64_t p, fq_nmod_mat_t y) {
    for (size_t i = 0; status == QS_OK && i < codes.rows; ++i) {
        const uint64_t *line = (const uint64_t *)codes.data + i * codes.cols;
        for (size_t j = 0; j < codes.cols; ++j)
            qs_detail_fq_set(line[j], p, fq_nmod_mat_entry(y, (slong)i, (slong)j));
    }
    free(codes.data);
    return status;
}

// The calls

static inline qs_status qs_detail_fq_build(const fq_nmod_ctx_t ctx, qs_format format, const fq_nmod_mat_t a,
                                           qs_matrix **out) {
    qs_detail_fq_source source = {a, qs_detail_fq_prime(ctx)};
    qs_field *f = NULL;
    if (out) *out = NULL;
    qs_status status = qs_detail_fq_field(ctx, &f);
    if (status == QS_OK)
        status = qs_detail_build(f, format, (size_t)a->r, (size_t)a->c, QS_U64, qs_detail_fq_fill, &source, out);
    qs_free(f);
    return status;
}

static inline qs_status qs_detail_fq_map(qs_detail_map map, const fq_nmod_ctx_t ctx, const qs_matrix *a,
                                         qs_op op, const fq_nmod_mat_t x, fq_nmod_mat_t y) {
    qs_status status = qs_detail_fq_require(ctx, a);
    if (status != QS_OK) return status;

    qs_detail_fq_source source = {x, qs_detail_fq_prime(ctx)};
    const qs_view_mut in = qs_detail_fq_buffer(x);
    const qs_view_mut out = qs_detail_fq_buffer(y);
    if (in.data && out.data) {
        qs_detail_fq_fill(&source, 0, 0, in);
        status = qs_detail_map_run(map, a, op, qs_view_u64((const uint64_t *)in.data, in.rows, in.cols, in.cols), out);
    } else {
        status = qs_detail_out_of_memory();
    }
    free(in.data);
    return qs_detail_fq_finish(status, out, source.p, y);
}

static inline qs_status qs_detail_fq_expand(const fq_nmod_ctx_t ctx, const qs_matrix *a, fq_nmod_mat_t y) {
    qs_status status = qs_detail_fq_require(ctx, a);
    if (status != QS_OK) return status;
    const qs_view_mut out = qs_detail_fq_buffer(y);
    status = out.data ? qs_expand(a, out) : qs_detail_out_of_memory();
    return qs_detail_fq_finish(status, out, qs_detail_fq_prime(ctx), y);
}

static inline qs_status qs_detail_fq_det(const fq_nmod_ctx_t ctx, const qs_matrix *a, fq_nmod_t out) {
    uint64_t code = 0;
    qs_status status = qs_detail_fq_require(ctx, a);
    if (status == QS_OK) status = qs_det(a, qs_view_mut_u64(&code, 1, 1, 1));
    if (status == QS_OK) qs_detail_fq_set(code, qs_detail_fq_prime(ctx), out);
    return status;
}

static inline qs_status qs_detail_fq_poly(const fq_nmod_ctx_t ctx, qs_detail_polynomial call,
                                          fq_nmod_poly_t out) {
    qs_view_mut column;
    const qs_status field_check = qs_detail_fq_require(ctx, qs_detail_first_term(call));
    const qs_status status = qs_detail_polynomial_run(call, field_check, QS_U64, &column);
    if (status == QS_OK) {
        fq_nmod_t coefficient;
        fq_nmod_init(coefficient, ctx);
        fq_nmod_poly_zero(out, ctx);
        for (size_t k = column.rows; k-- > 0;) {
            qs_detail_fq_set(((const uint64_t *)column.data)[k], qs_detail_fq_prime(ctx), coefficient);
            fq_nmod_poly_set_coeff(out, (slong)k, coefficient, ctx);
        }
        fq_nmod_clear(coefficient, ctx);
    }
    free(column.data);
    return status;
}

#endif  // QSMAT_DETAIL_FQ_NMOD_H
