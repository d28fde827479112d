// FLINT's nmod_mat_t as views. Not part of the interface.
//
// Entries are reached through nmod_mat_entry alone, which hides that FLINT has row pointers up to 3.2 and a
// stride from 3.3.

#ifndef QSMAT_DETAIL_NMOD_H
#define QSMAT_DETAIL_NMOD_H

#include <stdlib.h>
#include <string.h>

#include <flint/nmod_mat.h>

#include "fmpz.h"

static inline uint64_t *qs_detail_nmod_row(const nmod_mat_t a, size_t i) {
    return (uint64_t *)&nmod_mat_entry(a, (slong)i, 0);
}

// Views a where it lies. Returns 0 if its rows are not evenly spaced, and the view then has only its shape.
static inline int qs_detail_nmod_view(const nmod_mat_t a, qs_view_mut *view) {
    *view = qs_view_mut_u64(NULL, (size_t)a->r, (size_t)a->c, (size_t)a->c);
    if (view->rows == 0 || view->cols == 0) return 1;

    const ptrdiff_t stride = a->r > 1 ? qs_detail_nmod_row(a, 1) - qs_detail_nmod_row(a, 0) : a->c;
    for (size_t i = 2; i < view->rows; ++i)
        if (qs_detail_nmod_row(a, i) - qs_detail_nmod_row(a, i - 1) != stride) return 0;
    view->data = qs_detail_nmod_row(a, 0);
    view->row_stride = stride;
    return 1;
}

static inline qs_view qs_detail_read_only(qs_view_mut v) {
    const qs_view view = {v.data, v.rows, v.cols, v.row_stride, v.col_stride, v.type};
    return view;
}

static inline int qs_detail_nmod_fill(void *user, size_t row, size_t col, qs_view_mut block) {
    const nmod_mat_struct *a = *(const nmod_mat_struct **)user;
    for (size_t i = 0; i < block.rows; ++i)
        memcpy((uint64_t *)block.data + i * (size_t)block.row_stride, qs_detail_nmod_row(a, row + i) + col,
               block.cols * sizeof(uint64_t));
    return 0;
}

// An operand as the library sees it: in place, or where its rows are permuted, in a buffer for free().
typedef struct {
    qs_view_mut view;
    uint64_t *buffer;
} qs_detail_nmod_operand;

// An output that is in place, or else in a new buffer.
static inline qs_status qs_detail_nmod_room(const nmod_mat_t y, qs_detail_nmod_operand *operand) {
    if (qs_detail_nmod_view(y, &operand->view)) return QS_OK;
    operand->buffer = (uint64_t *)calloc(operand->view.rows * operand->view.cols, sizeof(uint64_t));
    operand->view.data = operand->buffer;
    return operand->buffer ? QS_OK : qs_detail_out_of_memory();
}

static inline qs_status qs_detail_nmod_read(const nmod_mat_struct *x, qs_detail_nmod_operand *operand) {
    const qs_status status = qs_detail_nmod_room(x, operand);
    if (operand->buffer) qs_detail_nmod_fill(&x, 0, 0, operand->view);
    return status;
}

// The same two, for operands of the handle a.
static inline qs_status qs_detail_nmod_output(const qs_matrix *a, const nmod_mat_t y,
                                              qs_detail_nmod_operand *operand) {
    const qs_status status = qs_detail_require_field(a, y->mod.n);
    return status == QS_OK ? qs_detail_nmod_room(y, operand) : status;
}

static inline qs_status qs_detail_nmod_input(const qs_matrix *a, const nmod_mat_struct *x,
                                             qs_detail_nmod_operand *operand) {
    const qs_status status = qs_detail_require_field(a, x->mod.n);
    return status == QS_OK ? qs_detail_nmod_read(x, operand) : status;
}

// Ends the call that wrote to operand, and passes its status on.
static inline qs_status qs_detail_nmod_finish(qs_status status, qs_detail_nmod_operand operand,
                                              nmod_mat_t y) {
    const size_t cols = operand.view.cols;
    if (status == QS_OK && operand.buffer)
        for (size_t i = 0; i < operand.view.rows; ++i)
            memcpy(qs_detail_nmod_row(y, i), operand.buffer + i * cols, cols * sizeof(uint64_t));
    free(operand.buffer);
    return status;
}

static inline qs_status qs_detail_nmod_map(qs_detail_map map, const qs_matrix *a, qs_op op,
                                           const nmod_mat_t x, nmod_mat_t y) {
    qs_detail_nmod_operand in = {{NULL, 0, 0, 0, 0, 0}, NULL}, out = in;
    qs_status status = qs_detail_nmod_input(a, x, &in);
    if (status == QS_OK) status = qs_detail_nmod_output(a, y, &out);
    if (status == QS_OK) status = qs_detail_map_run(map, a, op, qs_detail_read_only(in.view), out.view);
    free(in.buffer);
    return qs_detail_nmod_finish(status, out, y);
}

// qs_expand.
static inline qs_status qs_detail_nmod_expand(const qs_matrix *a, nmod_mat_t y) {
    qs_detail_nmod_operand out = {{NULL, 0, 0, 0, 0, 0}, NULL};
    qs_status status = qs_detail_nmod_output(a, y, &out);
    if (status == QS_OK) status = qs_expand(a, out.view);
    return qs_detail_nmod_finish(status, out, y);
}

static inline qs_status qs_detail_nmod_build(qs_format format, const nmod_mat_struct *a, qs_matrix **out) {
    qs_field *f = NULL;
    qs_view_mut view;
    if (out) *out = NULL;
    qs_status status = qs_field_prime(a->mod.n, &f);
    if (status != QS_OK) return status;

    if (qs_detail_nmod_view(a, &view))
        status = qs_build(f, format, qs_detail_read_only(view), out);
    else
        status = qs_detail_build(f, format, view.rows, view.cols, QS_U64, qs_detail_nmod_fill, &a, out);
    qs_free(f);
    return status;
}

#endif  // QSMAT_DETAIL_NMOD_H
