#include "minor_operations.h"

enum { MOST_PIVOTS = 64, BIDIAGONAL_ARRAYS = 5 };

outcome roomy_outcome(const workload *work) {
    workload larger = *work;
    larger.n = 2 * work->n;
    outcome result = blank_outcome(&larger);
    result.n = BIDIAGONAL_ARRAYS * work->n;
    result.order = ARRAY(size_t, result.n);
    return result;
}

// The outcome's values from this column on, so that several outputs can lie side by side.
static qs_view_mut values_from(const outcome *o, size_t column, size_t rows, size_t cols) {
    qs_view_mut view = values_corner(o, rows, cols);
    size_t width = view.type == QS_STRING ? sizeof(char *) : sizeof(uint64_t);
    view.data = (char *)view.data + column * width;
    return view;
}

// A triangle of rank one below a band.
static int fill_block(void *user, size_t row, size_t col, qs_view_mut block) {
    (void)user;
    int64_t *entries = block.data;
    for (size_t i = 0; i < block.rows; i++) {
        for (size_t j = 0; j < block.cols; j++) {
            bool is_zero = col + j > row + i + 2;
            size_t entry = is_zero ? 0 : (row + i + 1) * (col + j + 2);
            entries[i * block.row_stride + j * block.col_stride] = (int64_t)entry;
        }
    }
    return 0;
}

// Blocks of size 2, and 2 states.
static qs_status run_build_sss(const workload *w, outcome *o) {
    qs_view all = corner(w->entries, w->n, 2);
    qs_view links = corner(w->entries, w->n - 2, 2);
    qs_view inner = corner(w->entries, w->n - 4, 2);
    qs_sss generator = {.p = links, .q = links, .r = inner, .u = links, .v = links, .w = inner, .d = all};
    return qs_build_sss(w->field, w->format, generator, &o->matrix);
}

static qs_status run_get_sss(const workload *w, outcome *o) {
    size_t n = w->n;
    qs_sss_mut generator = {
        .p = values_from(o, 0, n - 2, 2),
        .q = values_from(o, 2, n - 2, 2),
        .r = values_from(o, 4, n - 4, 2),
        .u = values_from(o, 6, n - 2, 2),
        .v = values_from(o, 8, n - 2, 2),
        .w = values_from(o, 10, n - 4, 2),
        .d = values_from(o, 12, n, 2),
    };
    return qs_get_sss(w->a, generator);
}

// One pivot in each triangle, whose lengths add up to n - 1.
static qs_status run_build_bruhat(const workload *w, outcome *o) {
    const size_t rows[] = {w->n / 2, 1};
    const size_t cols[] = {0, w->n / 2};
    qs_view diagonal = corner(w->entries, w->n, 1);
    qs_view vectors = corner(w->entries, w->n - 1, 1);
    return qs_build_bruhat(w->field, w->format, diagonal, 2, rows, cols, vectors, vectors, &o->matrix);
}

static qs_status run_get_bruhat(const workload *w, outcome *o) {
    size_t rows[MOST_PIVOTS];
    size_t cols[MOST_PIVOTS];
    size_t count;
    qs_status status = qs_pivots(w->a, QS_LOWER, MOST_PIVOTS, rows, cols, &count);
    if (status != QS_OK) return status;
    size_t length = 0;
    for (size_t k = 0; k < count; k++) length += rows[k] - cols[k];
    return qs_get_bruhat(w->a, QS_LOWER, values_from(o, 0, length, 1), values_from(o, 1, length, 1));
}

static qs_status run_get_bidiagonal(const workload *w, outcome *o) {
    size_t n = w->n;
    qs_bidiagonal c = {values_from(o, 0, n, 2), values_from(o, 2, n, 2), o->order, o->order + n};
    qs_bidiagonal e = {values_from(o, 4, n, 2), values_from(o, 6, n, 2), o->order + 2 * n, o->order + 3 * n};
    return qs_get_bidiagonal(w->a, QS_UPPER, n, c, e, o->order + 4 * n);
}

// Of a singular matrix that is no band.
static qs_status run_nullspace(const workload *w, outcome *o) {
    qs_matrix *a;
    qs_status status = qs_sparse_compress(w->sparse, w->format, NULL, &a);
    if (status == QS_OK) status = qs_nullspace(a, QS_NO_TRANS, values_corner(o, w->n, 2), &o->counts[0]);
    qs_free(a);
    return status;
}

// Hands on the status, with the size of a sparse result, which it frees.
static qs_status counted(qs_status status, qs_sparse **result, outcome *o) {
    if (status == QS_OK) status = qs_sparse_shape(*result, &o->order[0], &o->order[1], &o->order[2]);
    qs_free(*result);
    return status;
}

static qs_status run_sparse_echelon(const workload *w, outcome *o) {
    qs_sparse *form;
    return counted(qs_sparse_echelon(w->sparse, &form), &form, o);
}

static qs_status run_sparse_nullspace(const workload *w, outcome *o) {
    qs_sparse *basis;
    return counted(qs_factorization_sparse_nullspace(w->sparse_factors, QS_TRANS, &basis), &basis, o);
}

// A column that may be longer than n.
static qs_view_mut long_column(const outcome *o, size_t rows) {
    qs_view_mut column = values_corner(o, rows, 1);
    column.row_stride = 1;
    return column;
}

static qs_status run_sparse_entries(const workload *w, outcome *o) {
    static size_t rows[4 * 64], cols[4 * 64];
    size_t m, n, count;
    qs_status status = qs_sparse_shape(w->sparse, &m, &n, &count);
    return status != QS_OK ? status : qs_sparse_get_entries(w->sparse, rows, cols, long_column(o, count));
}

static qs_status run_kept_pivots(const workload *w, outcome *o) {
    static size_t rows[64];
    return qs_factorization_pivots(w->sparse_factors, w->n, rows, o->order);
}

// The left null space of a ladder's Laplacian, which is long enough to be marched.
static qs_status run_marching(const workload *w, outcome *o) {
    enum { N = 200, COUNT = 5 * N };
    static size_t rows[COUNT], cols[COUNT];
    static int64_t values[COUNT];
    for (size_t k = 0; k < COUNT; k++) {
        const size_t row = k / 5, neighbours[] = {row, row ^ 1, (row + 2) % N, (row + N - 2) % N, row};
        rows[k] = row;
        cols[k] = neighbours[k % 5];
        values[k] = k % 5 == 0 ? 2 : k % 5 == 4 ? 1 : -1;
    }
    qs_sparse *ladder, *basis = NULL;
    qs_factorization *lu = NULL;
    qs_status status = qs_sparse_build(w->field, N, N, rows, cols, qs_view_i64(values, COUNT, 1, 1), &ladder);
    if (status == QS_OK) status = qs_sparse_factorize(ladder, &lu);
    if (status == QS_OK) status = qs_factorization_sparse_nullspace(lu, QS_TRANS, &basis);
    qs_free(lu);
    qs_free(ladder);
    return counted(status, &basis, o);
}

static qs_status run_equal_across_formats(const workload *w, outcome *o) {
    qs_matrix *copy;
    int equal;
    qs_status status = qs_convert(w->a, w->format == QS_RRR ? QS_SSS : QS_RRR, &copy);
    if (status == QS_OK) status = qs_equal(w->a, copy, &equal);
    if (status == QS_OK) CHECK(equal == 1);
    qs_free(copy);
    return (void)o, status;
}

static qs_status run_lowrank_get_factors(const workload *w, outcome *o) {
    return qs_lowrank_get_factors(w->lowrank, values_from(o, 0, w->n, 2), values_from(o, 2, 2, w->n));
}

// Tells a new field's degree, and frees it.
static qs_status degree_of(qs_status status, qs_field **field, outcome *o) {
    if (status == QS_OK) status = qs_field_degree(*field, &o->counts[0]);
    else CHECK(*field == NULL);
    qs_free(*field);
    return status;
}

#define FIELD_OPERATION(name, call)                              \
    static qs_status run_##name(const workload *w, outcome *o) { \
        qs_field *field;                                         \
        return (void)w, degree_of(call, &field, o);              \
    }

static const uint32_t MODULUS_OF_GF_256[] = {1, 0, 1, 1, 1, 0, 0, 0, 1};
static const uint32_t MODULUS_OF_GF_243[] = {1, 2, 0, 0, 0, 1};
static const uint32_t X_SQUARED_PLUS_1[] = {1, 0, 1};

#define COLUMN(array) qs_view_u32(array, COUNT(array), 1, 1)

FIELD_OPERATION(get_field, qs_get_field(w->a, &field))
FIELD_OPERATION(prime_field, qs_field_prime(PRIME_64, &field))
FIELD_OPERATION(binary_field, qs_field_extension(2, COLUMN(MODULUS_OF_GF_256), &field))
FIELD_OPERATION(small_extension, qs_field_extension(3, COLUMN(MODULUS_OF_GF_243), &field))
FIELD_OPERATION(large_extension, qs_field_extension(PRIME_17, COLUMN(X_SQUARED_PLUS_1), &field))
FIELD_OPERATION(big_prime_field, qs_field_big_prime(TEXT(PRIME_521), &field))
FIELD_OPERATION(rational_field, qs_field_rationals(&field))

// A prime field has no polynomial to tell.
static qs_status run_field_polynomial(const workload *w, outcome *o) {
    size_t degree;
    qs_status status = qs_field_degree(w->field, &degree);
    if (status != QS_OK || degree == 1) return status;
    return qs_field_polynomial(w->field, values_corner(o, degree + 1, 1));
}

// A matrix over a finite field has none.
static qs_status run_minor_bound(const workload *w, outcome *o) {
    qs_status status = qs_minor_bound(w->a, values_corner(o, 1, 1), &o->counts[0]);
    return status == QS_ERR_FIELD ? QS_OK : status;
}

static qs_status run_read_with_form(const workload *w, outcome *o) {
    const char *form = NULL;
    qs_status status = qs_write(w->a, QS_SMS, "form.sms");
    if (status == QS_OK) status = qs_sparse_read_with_form(w->field, "form.sms", &form, &o->sparse);
    CHECK((form != NULL) == (status == QS_OK));
    return status;
}

static qs_status run_get_format(const workload *w, outcome *o) {
    qs_format format;
    qs_status status = qs_get_format(w->a, &format);
    if (status == QS_OK) o->counts[0] = (size_t)format;
    return status;
}

// By the call that is named after the format, where there is one.
static qs_status run_transposed_apply(const workload *w, outcome *o) {
    qs_view x = corner(w->entries, w->n, 1);
    qs_view_mut y = values_corner(o, w->n, 1);
    if (w->format == QS_RRR) return qs_rrr_apply(w->a, QS_TRANS, x, y);
    if (w->format == QS_CB) return qs_cb_apply(w->a, QS_TRANS, x, y);
    return qs_apply(w->a, QS_TRANS, x, y);
}

OPERATION(characteristic, qs_field_characteristic(w->field, values_corner(o, 1, 1)))
OPERATION(callback, qs_build_callback(w->field, w->format, w->n, QS_I64, fill_block, NULL, &o->matrix))
OPERATION(rrr_build, qs_rrr_build(w->field, w->entries, &o->matrix))
OPERATION(cb_build, qs_cb_build(w->field, w->entries, &o->matrix))
OPERATION(reduce, qs_reduce(w->a, w->field, &o->matrix))
OPERATION(clone, qs_clone(w->a, &o->matrix))
OPERATION(pivots, qs_pivots(w->a, QS_UPPER, w->n, o->order, o->order + w->n, &o->counts[0]))
OPERATION(cut_ranks, qs_cut_ranks(w->a, QS_LOWER, w->n, o->order))
OPERATION(storage, qs_storage(w->a, &o->counts[0], &o->counts[1]))
OPERATION(expand_block, qs_expand_block(w->a, 3, 1, values_corner(o, 4, 5)))
OPERATION(diagonal, qs_diagonal(w->a, values_corner(o, w->n, 1)))
OPERATION(trace, qs_trace(w->a, values_corner(o, 1, 1)))
OPERATION(sub, qs_sub(w->a, w->b, &o->matrix))
OPERATION(add_identity, qs_add_identity(w->a, INTEGER(5), &o->matrix))
OPERATION(add_diagonal, qs_add_diagonal(w->a, corner(w->entries, w->n, 1), &o->matrix))
OPERATION(kept_det, qs_factorization_det(w->factors, values_corner(o, 1, 1)))
OPERATION(kept_rank, qs_factorization_rank(w->factors, &o->counts[0]))
OPERATION(sparse_det, qs_factorization_det(w->sparse_factors, values_corner(o, 1, 1)))
OPERATION(lowrank_factors,
          qs_lowrank_build_factors(w->field, w->panel, corner(w->entries, 2, w->n), &o->lowrank))
OPERATION(lowrank_add, qs_lowrank_add(w->lowrank, w->lowrank, &o->lowrank))
OPERATION(lowrank_mul, qs_lowrank_mul(w->lowrank, w->lowrank, &o->lowrank))
OPERATION(lowrank_mul_right, qs_lowrank_mul_right(w->lowrank, w->a, &o->lowrank))
OPERATION(saved_size, qs_save_memory(w->a, 0, NULL, &o->counts[0]))
OPERATION(sparse_rank, qs_sparse_rank(w->sparse, &o->counts[0]))
OPERATION(unkept_sparse_det, qs_sparse_det(w->sparse, values_corner(o, 1, 1)))
OPERATION(sparse_charpoly, qs_sparse_charpoly(w->sparse, long_column(o, w->n + 1)))
OPERATION(sparse_apply, qs_sparse_apply(w->sparse, QS_NO_TRANS, w->panel, values_corner(o, w->n, w->order)))
OPERATION(sparse_shape, qs_sparse_shape(w->sparse, &o->order[0], &o->order[1], &o->order[2]))
OPERATION(lowrank_shape, qs_lowrank_shape(w->lowrank, &o->order[0], &o->order[1], &o->order[2]))

const operation MINOR_OPERATIONS[] = {
    ENTRY(get_field),
    ENTRY(characteristic),
    ENTRY(field_polynomial),
    ENTRY(callback),
    ENTRY(rrr_build),
    ENTRY(cb_build),
    ENTRY(clone),
    ENTRY(build_sss),
    ENTRY(get_sss),
    ENTRY(build_bruhat),
    ENTRY(get_bruhat),
    ENTRY(get_bidiagonal),
    ENTRY(pivots),
    ENTRY(cut_ranks),
    ENTRY(storage),
    ENTRY(minor_bound),
    ENTRY(expand_block),
    ENTRY(diagonal),
    ENTRY(trace),
    ENTRY(transposed_apply),
    ENTRY(sub),
    ENTRY(add_identity),
    ENTRY(add_diagonal),
    ENTRY(equal_across_formats),
    ENTRY(nullspace),
    ENTRY(kept_det),
    ENTRY(kept_rank),
    ENTRY(sparse_det),
    ENTRY(lowrank_factors),
    ENTRY(lowrank_get_factors),
    ENTRY(lowrank_add),
    ENTRY(lowrank_mul),
    ENTRY(lowrank_mul_right),
    ENTRY(saved_size),
    ENTRY(get_format),
    ENTRY(sparse_shape),
    ENTRY(read_with_form),
    ENTRY(sparse_rank),
    ENTRY(unkept_sparse_det),
    ENTRY(sparse_charpoly),
    ENTRY(sparse_apply),
    ENTRY(sparse_entries),
    ENTRY(sparse_echelon),
    ENTRY(sparse_nullspace),
    ENTRY(kept_pivots),
    ENTRY(marching),
    ENTRY(lowrank_shape),
};

const operation WORD_SIZE_FIELDS[] = {
    ENTRY(prime_field),
    ENTRY(binary_field),
    ENTRY(small_extension),
    ENTRY(large_extension),
};

const operation BIG_NUMBER_FIELDS[] = {ENTRY(big_prime_field), ENTRY(rational_field)};

const operation REDUCTION = ENTRY(reduce);

// The sparse matrix has repeated eigenvalues.
static qs_status run_minpoly(const workload *w, outcome *o) {
    qs_matrix *a;
    qs_view_mut coefficients = values_corner(o, w->n + 1, 1);
    coefficients.row_stride = 1;
    qs_status status = qs_sparse_compress(w->sparse, w->format, NULL, &a);
    if (status == QS_OK) status = qs_minpoly(a, coefficients, &o->counts[0]);
    qs_free(a);
    return status;
}

OPERATION(power, qs_apply_power(w->b, QS_TRANS, INTEGER(-70), w->panel, values_corner(o, w->n, w->order)))
OPERATION(smith, qs_smith(w->a, values_corner(o, w->n, 1)))
OPERATION(sparse_smith, qs_sparse_smith(w->sparse, values_corner(o, w->n, 1)))
OPERATION(solve_integer, qs_sparse_solve_integer(w->sparse, INTEGER(0), w->sparse_image, values_corner(o, w->n, 1)))
OPERATION(solve_modulo, qs_sparse_solve_integer(w->sparse, INTEGER(60), w->sparse_image, values_corner(o, w->n, 1)))

const operation POWER_OPERATIONS[] = {ENTRY(minpoly), ENTRY(power)};

const operation INTEGER_OPERATIONS[] = {
    ENTRY(smith),
    ENTRY(sparse_smith),
    ENTRY(solve_integer),
    ENTRY(solve_modulo),
};
