// FLINT's fmpz_mod_mat_t, as integers with a modulus. Not part of the interface.
//
// From FLINT 3.1 the type is an fmpz_mat_t. Before, it holds one, and a modulus of its own.

#ifndef QSMAT_DETAIL_FMPZ_MOD_H
#define QSMAT_DETAIL_FMPZ_MOD_H

#include "flint_poly.h"
#include "fmpz.h"

#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_mat.h>
#include <flint/fmpz_mod_poly.h>

static inline qs_status qs_detail_residues(const fmpz_mod_ctx_t ctx, const fmpz_mod_mat_t a,
                                           qs_detail_exact *out) {
#if __FLINT_RELEASE >= 30100
    *out = qs_detail_integers(a);
#else
    *out = qs_detail_integers(a->mat);
    if (!fmpz_equal(a->mod, fmpz_mod_ctx_modulus(ctx)))
        return qs_set_error(QS_ERR_FIELD, "an fmpz_mod_mat_t has another modulus than the context");
#endif
    out->modulus = fmpz_mod_ctx_modulus(ctx);
    return QS_OK;
}

static inline qs_status qs_detail_fmpz_mod_build(const fmpz_mod_ctx_t ctx, qs_format format,
                                                 const fmpz_mod_mat_t a, qs_matrix **out) {
    qs_detail_exact residues;
    if (out) *out = NULL;
    const qs_status status = qs_detail_residues(ctx, a, &residues);
    return status == QS_OK ? qs_detail_exact_build(format, residues, out) : status;
}

static inline qs_status qs_detail_fmpz_mod_map(qs_detail_map map, const fmpz_mod_ctx_t ctx, const qs_matrix *a,
                                               qs_op op, const fmpz_mod_mat_t x, fmpz_mod_mat_t y) {
    qs_detail_exact in;
    qs_detail_exact out;
    qs_status status = qs_detail_residues(ctx, x, &in);
    if (status != QS_OK) return status;
    status = qs_detail_residues(ctx, y, &out);
    return status == QS_OK ? qs_detail_exact_map(map, a, op, in, out) : status;
}

static inline qs_status qs_detail_fmpz_mod_expand(const fmpz_mod_ctx_t ctx, const qs_matrix *a, fmpz_mod_mat_t y) {
    qs_detail_exact out;
    const qs_status status = qs_detail_residues(ctx, y, &out);
    return status == QS_OK ? qs_detail_exact_expand(a, out) : status;
}

static inline qs_status qs_detail_fmpz_mod_poly(const fmpz_mod_ctx_t ctx, qs_detail_polynomial call,
                                                fmpz_mod_poly_t out) {
    fmpz_poly_t residues;
    fmpz_poly_init(residues);
    const qs_status status = qs_detail_fmpz_poly(call, fmpz_mod_ctx_modulus(ctx), residues);
    if (status == QS_OK) fmpz_mod_poly_set_fmpz_poly(out, residues, ctx);
    fmpz_poly_clear(residues);
    return status;
}

#endif  // QSMAT_DETAIL_FMPZ_MOD_H
