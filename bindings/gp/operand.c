#include "operand.h"

#include "values.h"

// A square matrix counts as dense if more than one entry in this many is not zero. Its structure then lies in
// its values, so a numbering chosen from the places of its entries could only harm it.
enum { DENSE_SHARE = 4 };

// With at most one in this many, the library would take a matrix as sparse, so its zeros are not converted.
enum { SPARSE_SHARE = 64 };

static size_t row_count(GEN matrix) { return lg(matrix) == 1 ? 0 : (size_t)nbrows(matrix); }

GEN rhs_matrix(const Call *call) { return typ(call->rhs) == t_COL ? mkmat(call->rhs) : call->rhs; }

static void inspect_rhs(Call *call, Operand *a) {
    if (typ(call->rhs) != t_COL && typ(call->rhs) != t_MAT) pari_err_TYPE(call->name, call->rhs);
    GEN rhs = rhs_matrix(call);
    // In GP, a matrix without columns has no number of rows.
    if (lg(rhs) > 1 && row_count(rhs) != a->rows) pari_err_DIM(call->name);
    survey(call, &a->domain, rhs);
}

Operand inspect(Call *call, Shape shape) {
    if (typ(call->matrix) != t_MAT) pari_err_TYPE(call->name, call->matrix);
    Operand a = {.rows = row_count(call->matrix), .cols = (size_t)lg(call->matrix) - 1};
    if (shape == SQUARE && a.rows != a.cols) pari_err_DIM(call->name);
    a.nonzeros = survey(call, &a.domain, call->matrix);
    if (call->rhs) inspect_rhs(call, &a);
    open_field(call, &a.domain);
    return a;
}

int is_dense_square(Operand a) { return a.rows == a.cols && a.nonzeros > a.rows * a.cols / DENSE_SHARE; }

const qs_sparse *build_sparse(Call *call, Operand a) {
    size_t *rows = allocate(call, a.nonzeros, sizeof *rows);
    size_t *cols = allocate(call, a.nonzeros, sizeof *cols);
    const qs_view_mut values = new_values(call, a.domain, a.nonzeros, 1);
    size_t count = 0;
    for (size_t j = 0; j < a.cols; ++j) {
        poll_signals(call);
        for (size_t i = 0; i < a.rows; ++i) {
            GEN entry = gcoeff(call->matrix, i + 1, j + 1);
            if (is_zero(entry)) continue;
            rows[count] = i;
            cols[count] = j;
            set_value(a.domain, values, count, entry);
            ++count;
        }
    }
    check(call, qs_sparse_build(call->field, a.rows, a.cols, rows, cols, read_only(values), &call->sparse));
    return call->sparse;
}

const qs_matrix *compress(Call *call, Operand a, Numbering numbering) {
    if (is_dense_square(a)) {
        const qs_view entries = dense_values(call, a.domain, call->matrix, a.rows);
        check(call, qs_build(call->field, QS_CB, entries, &call->compressed));
        return call->compressed;
    }
    const qs_sparse *sparse = build_sparse(call, a);
    size_t *order = NULL;
    if (numbering == ANY_NUMBERING) {
        order = allocate(call, a.rows, sizeof *order);
        check(call, qs_sparse_ordering(sparse, a.rows, order));
    }
    check(call, qs_sparse_compress(sparse, QS_CB, order, &call->compressed));
    return call->compressed;
}

const qs_factorization *factorize(Call *call, Operand a) {
    if (a.nonzeros > a.rows * a.cols / SPARSE_SHARE) {
        const qs_view entries = dense_values(call, a.domain, call->matrix, a.rows);
        check(call, qs_dense_factorize(call->field, entries, &call->factorization));
    } else {
        check(call, qs_sparse_factorize(build_sparse(call, a), &call->factorization));
    }
    return call->factorization;
}
