// The calls that take integer matrices only, on FLINT's fmpz_mat_t. Not part of the interface.

#ifndef QSMAT_DETAIL_FMPZ_SMITH_H
#define QSMAT_DETAIL_FMPZ_SMITH_H

#include <stdlib.h>

#include "fmpz.h"

static inline qs_status qs_detail_fmpz_sparse_build(const fmpz_mat_t a, qs_sparse **out) {
    size_t count = 0;
    for (slong i = 0; i < a->r; ++i)
        for (slong j = 0; j < a->c; ++j) count += !fmpz_is_zero(fmpz_mat_entry(a, i, j));

    // The spare item keeps an empty array from being NULL.
    size_t *rows = (size_t *)calloc(count + 1, sizeof *rows);
    size_t *cols = (size_t *)calloc(count + 1, sizeof *cols);
    uint64_t *words = (uint64_t *)calloc(count + 1, sizeof *words);
    qs_limbs *values = (qs_limbs *)calloc(count + 1, sizeof *values);
    qs_field *f = NULL;
    if (out) *out = NULL;
    qs_status status = rows && cols && words && values ? qs_field_rationals(&f) : qs_detail_out_of_memory();
    if (status == QS_OK) {
        size_t k = 0;
        for (slong i = 0; i < a->r; ++i)
            for (slong j = 0; j < a->c; ++j) {
                if (fmpz_is_zero(fmpz_mat_entry(a, i, j))) continue;
                rows[k] = (size_t)i;
                cols[k] = (size_t)j;
                values[k] = qs_detail_fmpz_limbs(fmpz_mat_entry(a, i, j), &words[k]);
                ++k;
            }
        const qs_view column = qs_view_limbs(values, count, 1, 1);
        status = qs_sparse_build(f, (size_t)a->r, (size_t)a->c, rows, cols, column, out);
    }
    qs_free(f);
    free(values);
    free(words);
    free(cols);
    free(rows);
    return status;
}

static inline qs_status qs_detail_fmpz_smith(const qs_matrix *a, qs_detail_exact diagonal) {
    const qs_view_mut out = qs_detail_exact_buffer(diagonal);
    return qs_detail_exact_finish(out.data ? qs_smith(a, out) : qs_detail_out_of_memory(), out, diagonal);
}

static inline qs_status qs_detail_fmpz_sparse_smith(const qs_sparse *x, qs_detail_exact diagonal) {
    const qs_view_mut out = qs_detail_exact_buffer(diagonal);
    return qs_detail_exact_finish(out.data ? qs_sparse_smith(x, out) : qs_detail_out_of_memory(), out, diagonal);
}

static inline qs_status qs_detail_fmpz_solve_integer(const qs_sparse *a, const fmpz_t modulus, qs_detail_exact b,
                                                     qs_detail_exact x) {
    uint64_t word = 0;
    const qs_limbs m = qs_detail_fmpz_limbs(modulus, &word);
    qs_detail_exact_source source = {b, NULL, 0};
    const qs_view_mut in = qs_detail_exact_buffer(b), out = qs_detail_exact_buffer(x);
    const qs_view sides = qs_view_limbs((const qs_limbs *)in.data, b.rows, b.cols, b.cols);
    const qs_status status = in.data && out.data && qs_detail_exact_fill(&source, 0, 0, in) == 0
                                 ? qs_sparse_solve_integer(a, qs_view_limbs(&m, 1, 1, 1), sides, out)
                                 : qs_detail_out_of_memory();
    free(source.words);
    free(in.data);
    return qs_detail_exact_finish(status, out, x);
}

#endif  // QSMAT_DETAIL_FMPZ_SMITH_H
