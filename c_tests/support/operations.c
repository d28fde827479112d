#include "operations.h"

#include <stdlib.h>

qs_view corner(qs_view view, size_t rows, size_t cols) {
    view.rows = rows;
    view.cols = cols;
    return view;
}

qs_view_mut values_corner(const outcome *result, size_t rows, size_t cols) {
    qs_view_mut view = result->values;
    view.rows = rows;
    view.cols = cols;
    return view;
}

// From a fresh factorization, since the first request does work that later ones find done.
static qs_status first_left_null_vectors(const workload *w, outcome *o) {
    qs_factorization *lu;
    qs_status status = qs_sparse_factorize(w->sparse, &lu);
    qs_view_mut basis = values_corner(o, w->n, 3);
    if (status == QS_OK) status = qs_factorization_nullspace(lu, QS_TRANS, basis, &o->counts[0]);
    qs_free(lu);
    return status;
}

// A column that may be longer than n.
static qs_view_mut coefficients(const outcome *result, size_t count) {
    qs_view_mut view = values_corner(result, count, 1);
    view.row_stride = 1;
    return view;
}

// Runs `work` on a fresh band with this many diagonals below the main one, or as many as the entries supply.
static qs_status on_band(const workload *w, outcome *o, size_t kl,
                         qs_status (*work)(const qs_matrix *, const workload *, outcome *)) {
    if (kl + 2 > w->n) kl = w->n - 2;
    qs_matrix *band;
    qs_status status = qs_build_band(w->field, w->format, kl, 1, corner(w->entries, kl + 2, w->n), &band);
    if (status == QS_OK) status = work(band, w, o);
    qs_free(band);
    return status;
}

static qs_status left_null_vectors(const qs_matrix *a, const workload *w, outcome *o) {
    return qs_nullspace(a, QS_TRANS, values_corner(o, w->n, 2), &o->counts[0]);
}

static qs_status squared(const qs_matrix *a, const workload *w, outcome *o) {
    return (void)w, qs_mul(a, a, &o->matrix);
}

static qs_status found_orders(const qs_matrix *a, const workload *w, outcome *o) {
    return (void)w, qs_orders(a, &o->counts[0], &o->counts[1]);
}

// Of a fresh product, which makes its canonical panels for that.
static qs_status farthest_entry(const qs_matrix *a, const workload *w, outcome *o) {
    qs_matrix *product;
    qs_status status = qs_mul(a, w->a, &product);
    if (status == QS_OK) status = qs_entry(product, w->n - 1, 0, values_corner(o, 1, 1));
    qs_free(product);
    return status;
}

static qs_status dense_rank(const workload *w, outcome *o, qs_view entries) {
    qs_factorization *lu;
    qs_status status = qs_dense_factorize(w->field, entries, &lu);
    if (status == QS_OK) status = qs_factorization_rank(lu, &o->counts[0]);
    qs_free(lu);
    return status;
}

static qs_status compared(const workload *w, outcome *o) {
    int equal;
    qs_status status = qs_equal(w->a, w->b, &equal);
    if (status == QS_OK) o->counts[0] = 1 + (size_t)equal;
    return status;
}

// Two indices in every three.
static qs_status on_most_indices(const workload *w, outcome *o,
                                 qs_status (*piece)(const qs_matrix *, size_t, const size_t *, qs_matrix **)) {
    size_t indices[w->n], count = 0;
    for (size_t i = 0; i < w->n; i++)
        if (i % 3 != 1) indices[count++] = i;
    return piece(w->b, count, indices, &o->matrix);
}

// The product by the cyclic shift, which moves values of any type and allocates nothing.
static int shifted_rows(void *user, qs_op op, qs_view x, qs_view_mut y) {
    size_t row_bytes = x.cols * (x.type == QS_STRING ? sizeof(char *) : sizeof(uint64_t));
    for (size_t i = 0; i < x.rows; i++) {
        size_t from = (i + (op == QS_TRANS ? x.rows - 1 : 1)) % x.rows;
        memcpy((char *)y.data + i * row_bytes, (const char *)x.data + from * row_bytes, row_bytes);
    }
    return (void)user, 0;
}

OPERATION(build, qs_build(w->field, w->format, w->entries, &o->matrix))
OPERATION(sketched, qs_build_sketched(w->field, w->format, w->entries, 1, &o->matrix))
OPERATION(bounded, qs_build_bounded(w->field, w->format, w->entries, w->n / 2, &o->matrix))
OPERATION(dense_factorize, dense_rank(w, o, w->entries))
OPERATION(tall_factorize, dense_rank(w, o, w->panel))
OPERATION(band, qs_build_band(w->field, w->format, 2, 1, corner(w->entries, 4, w->n), &o->matrix))
OPERATION(sparse,
          qs_build_sparse(w->field, w->format, w->n, w->rows, w->cols, corner(w->panel, w->n, 1), &o->matrix))
OPERATION(narrow_nullspace, on_band(w, o, 3, left_null_vectors))
OPERATION(wide_nullspace, on_band(w, o, 10, left_null_vectors))
OPERATION(band_square, on_band(w, o, 2, squared))
OPERATION(band_orders, on_band(w, o, 2, found_orders))
OPERATION(far_entry, on_band(w, o, 2, farthest_entry))
OPERATION(equal, compared(w, o))
OPERATION(random, qs_build_random(w->field, w->format, w->n, w->order, 1, 7, &o->matrix))
OPERATION(dense_orders, qs_dense_orders(w->field, w->entries, &o->counts[0], &o->counts[1]))
OPERATION(convert, qs_convert(w->a, w->format == QS_CB ? QS_RRR : QS_CB, &o->matrix))
OPERATION(apply, qs_apply(w->a, QS_NO_TRANS, w->panel, values_corner(o, w->n, w->order)))
OPERATION(gemm,
          qs_gemm(w->a, QS_TRANS, INTEGER(-3), w->panel, INTEGER(0), values_corner(o, w->n, w->order)))
OPERATION(expand, qs_expand(w->a, o->values))
OPERATION(add, qs_add(w->a, w->b, &o->matrix))
OPERATION(mul, qs_mul(w->a, w->b, &o->matrix))
OPERATION(inverse, qs_inverse(w->a, &o->matrix))
OPERATION(transpose, qs_transpose(w->a, &o->matrix))
OPERATION(scale, qs_scale(w->a, TEXT("-2/3"), &o->matrix))
OPERATION(add_lowrank, qs_add_lowrank(w->a, w->lowrank, &o->matrix))
OPERATION(submatrix, on_most_indices(w, o, qs_submatrix))
OPERATION(schur_complement, on_most_indices(w, o, qs_schur_complement))
OPERATION(block_diagonal, qs_block_diagonal(2, (const qs_matrix *[]){w->a, w->b}, &o->matrix))
OPERATION(blackbox, qs_build_blackbox(w->field, w->format, w->n, o->values.type, shifted_rows, NULL, 2, 1,
                                      &o->matrix))
OPERATION(det, qs_det(w->a, values_corner(o, 1, 1)))
OPERATION(rank, qs_rank(w->a, &o->counts[0]))
OPERATION(solve, qs_solve(w->b, QS_TRANS, corner(w->panel, w->n, 2), values_corner(o, w->n, 2)))
OPERATION(factorize, qs_factorize(w->a, &o->factors))
OPERATION(solve_again, qs_factorization_solve(w->factors, QS_NO_TRANS, corner(w->panel, w->n, 2),
                                              values_corner(o, w->n, 2)))
OPERATION(sparse_build,
          qs_sparse_build(w->field, w->n, w->n, w->rows, w->cols, corner(w->panel, w->n, 1), &o->sparse))
OPERATION(sparse_ordering, qs_sparse_ordering(w->sparse, w->n, o->order))
OPERATION(sparse_compress, qs_sparse_compress(w->sparse, w->format, NULL, &o->matrix))
OPERATION(sparse_factorize, qs_sparse_factorize(w->sparse, &o->sparse_factors))
OPERATION(sparse_solve,
          qs_factorization_solve(w->sparse_factors, QS_NO_TRANS, w->sparse_image, values_corner(o, w->n, 1)))
OPERATION(kept_nullspace, first_left_null_vectors(w, o))
OPERATION(charpoly, qs_charpoly(w->a, coefficients(o, w->n + 1)))
OPERATION(det_polynomial, qs_det_polynomial(2, (const qs_matrix *[]){w->a, w->b}, coefficients(o, w->n + 1)))
OPERATION(lowrank, qs_lowrank_build(w->field, w->panel, &o->lowrank))
OPERATION(mul_lowrank, qs_lowrank_mul_left(w->a, w->lowrank, &o->lowrank))
OPERATION(load_memory, qs_load_memory(w->saved.data, w->saved.size, &o->matrix))
OPERATION(write, qs_write(w->a, QS_MATRIX_MARKET, "workload.mtx"))
OPERATION(write_gzip, qs_write(w->a, QS_SMS, "workload.sms.gz"))
OPERATION(sparse_write, qs_sparse_write(w->sparse, QS_SMS, "sparse.sms"))
OPERATION(save, qs_save(w->a, "workload.qsm"))
OPERATION(read, qs_read(w->field, w->format, "workload.mtx", &o->matrix))
OPERATION(sparse_read, qs_sparse_read(w->field, "workload.mtx", &o->sparse))
OPERATION(load, qs_load("workload.qsm", &o->matrix))

const operation OPERATIONS[] = {
    ENTRY(build),
    ENTRY(sketched),
    ENTRY(bounded),
    ENTRY(dense_factorize),
    ENTRY(tall_factorize),
    ENTRY(band),
    ENTRY(sparse),
    ENTRY(narrow_nullspace),
    ENTRY(wide_nullspace),
    ENTRY(band_square),
    ENTRY(band_orders),
    ENTRY(far_entry),
    ENTRY(equal),
    ENTRY(random),
    ENTRY(dense_orders),
    ENTRY(convert),
    ENTRY(apply),
    ENTRY(gemm),
    ENTRY(add),
    ENTRY(mul),
    ENTRY(inverse),
    ENTRY(transpose),
    ENTRY(scale),
    ENTRY(add_lowrank),
    ENTRY(submatrix),
    ENTRY(schur_complement),
    ENTRY(block_diagonal),
    ENTRY(blackbox),
    ENTRY(det),
    ENTRY(rank),
    ENTRY(solve),
    ENTRY(factorize),
    ENTRY(solve_again),
    ENTRY(sparse_build),
    ENTRY(sparse_ordering),
    ENTRY(sparse_compress),
    ENTRY(sparse_factorize),
    ENTRY(sparse_solve),
    ENTRY(kept_nullspace),
    ENTRY(charpoly),
    ENTRY(det_polynomial),
    ENTRY(lowrank),
    ENTRY(mul_lowrank),
    ENTRY(load_memory),
    {"expand", run_expand, true},
};

const operation FILE_OPERATIONS[] = {
    ENTRY(write), ENTRY(write_gzip), ENTRY(sparse_write), ENTRY(save),
    ENTRY(read), ENTRY(sparse_read), ENTRY(load),
};

operation operation_named(const char *name) {
    EACH(operation, op, OPERATIONS)
        if (same_text(op.name, name)) return op;
    EACH(operation, op, FILE_OPERATIONS)
        if (same_text(op.name, name)) return op;
    fail(__FILE__, __LINE__, name);
}

static qs_view_mut square_of_values(const workload *work) {
    size_t n = work->n;
    uint64_t p;
    bool word_size = qs_field_characteristic(work->field, qs_view_mut_u64(&p, 1, 1, 1)) == QS_OK && p != 0;
    return word_size ? out(zeros(p, n, n)) : strings(n, n);
}

// The Laplacian of a shuffled ring, and three more indices: one with a dense row, one with a diagonal entry
// alone, and one with nothing.
static void add_sparse_matrix(workload *w) {
    size_t n = w->n;
    size_t ring = n > 3 ? n - 3 : 0;
    size_t *names = ARRAY(size_t, n);
    for (size_t k = 0; k < n; k++) names[k] = k % 2 == 0 ? k / 2 : n - 1 - k / 2;

    size_t *rows = ARRAY(size_t, 4 * n);
    size_t *cols = ARRAY(size_t, 4 * n);
    int64_t *entries = ARRAY(int64_t, 4 * n);
    int64_t *first_column = ARRAY(int64_t, n);
    size_t count = 0;
    for (size_t k = 0; k < ring; k++) {
        const size_t crossings[] = {k, (k + 1) % ring, (k + ring - 1) % ring, ring};
        for (size_t j = 0; j < COUNT(crossings); j++, count++) {
            rows[count] = names[crossings[j]];
            cols[count] = names[k];
            entries[count] = j == 0 ? 2 : -1;
            if (k == 0) first_column[rows[count]] += entries[count];
        }
    }
    rows[count] = cols[count] = names[ring + 1];
    entries[count++] = 5;

    qs_view column = qs_view_i64(entries, count, 1, 1);
    w->sparse = MAKE(qs_sparse, qs_sparse_build, w->field, n, n, rows, cols, column);
    w->sparse_factors = MAKE(qs_factorization, qs_sparse_factorize, w->sparse);
    w->sparse_image = qs_view_i64(first_column, n, 1, 1);
}

workload make_workload(const char *characteristic, qs_format format, size_t n, size_t order) {
    workload w = {.field = field_named(characteristic), .format = format, .n = n, .order = order};
    w.a = MATRIX(qs_build_random, w.field, format, n, order, order, 1);
    w.b = MATRIX(qs_build_random, w.field, format, n, order - 1, order, 2);
    w.factors = MAKE(qs_factorization, qs_factorize, w.b);
    w.saved = saved(w.a);

    qs_view_mut entries = square_of_values(&w);
    OK(qs_expand(w.a, entries));
    w.entries = as_input(entries);
    w.panel = corner(w.entries, n, order);
    w.lowrank = LOWRANK(qs_lowrank_build_factors, w.field, corner(w.entries, n, 2), corner(w.entries, 2, n));

    w.rows = ARRAY(size_t, n);
    w.cols = ARRAY(size_t, n);
    for (size_t k = 0; k < n; k++) {
        w.rows[k] = k;
        w.cols[k] = (k + random_below(order + 1)) % n;
    }
    add_sparse_matrix(&w);
    return w;
}

outcome blank_outcome(const workload *work) {
    return (outcome){.values = square_of_values(work), .order = ARRAY(size_t, work->n), .n = work->n};
}

static uint64_t mixed(uint64_t hash, uint64_t word) {
    return (hash ^ word) * UINT64_C(0x100000001b3) + 1;
}

// Zero if all the values are, and leaves them so.
static uint64_t take_values(qs_view_mut all) {
    uint64_t hash = 0, *words = all.data;
    for (size_t k = 0; k < all.rows * all.cols; k++) {
        if (all.type == QS_STRING) {
            for (const char *digit = string_at(all, k); digit && *digit; digit++)
                hash = mixed(hash + k, *digit);
        } else if (words[k]) {
            hash = mixed(hash + k, words[k]);
            words[k] = 0;
        }
    }
    qs_free_values(all);
    return hash;
}

// Equal matrices are saved as equal bytes.
static uint64_t matrix_digest(const qs_matrix *a) {
    size_t size;
    OK(qs_save_memory(a, 0, NULL, &size));
    unsigned char *buffer = malloc(size);
    OK(qs_save_memory(a, size, buffer, &size));
    uint64_t hash = 0;
    for (size_t k = 0; k < size; k++) hash = mixed(hash, buffer[k]);
    free(buffer);
    return hash;
}

static uint64_t lowrank_digest(const qs_lowrank *x, outcome *room) {
    size_t rows, cols, rank;
    OK(qs_lowrank_shape(x, &rows, &cols, &rank));
    // Side by side, with the right factor transposed.
    CHECK(2 * rank <= room->values.cols);
    qs_view_mut right = values_corner(room, rank, cols);
    right.data = (char *)right.data + rank * (right.type == QS_STRING ? sizeof(char *) : sizeof(uint64_t));
    right.col_stride = right.row_stride;
    right.row_stride = 1;
    OK(qs_lowrank_get_factors(x, values_corner(room, rows, rank), right));
    return take_values(room->values);
}

// Zero if the whole order is, and leaves it so.
static uint64_t take_order(outcome *result) {
    uint64_t hash = 0;
    for (size_t k = 0; k < result->n; k++) {
        if (result->order[k]) hash = mixed(hash + k, result->order[k]);
        result->order[k] = 0;
    }
    return hash;
}

uint64_t take_digest(const workload *work, outcome *result) {
    if (result->factors) {
        qs_view b = corner(work->entries, work->n, 1);
        OK(qs_factorization_solve(result->factors, QS_TRANS, b, values_corner(result, work->n, 1)));
    }
    if (result->sparse_factors) {
        qs_view_mut x = values_corner(result, work->n, 1);
        OK(qs_factorization_solve(result->sparse_factors, QS_NO_TRANS, work->sparse_image, x));
    }
    if (result->sparse) OK(qs_sparse_compress(result->sparse, QS_CB, NULL, &result->matrix));
    uint64_t hash = mixed(mixed(take_values(result->values), result->counts[0]), result->counts[1]);
    hash = mixed(hash, take_order(result));
    if (result->matrix) hash = mixed(hash, matrix_digest(result->matrix));
    if (result->lowrank) hash = mixed(hash, lowrank_digest(result->lowrank, result));
    qs_free(result->matrix);
    qs_free(result->lowrank);
    qs_free(result->factors);
    qs_free(result->sparse_factors);
    qs_free(result->sparse);
    *result = (outcome){.values = result->values, .order = result->order, .n = result->n};
    return hash;
}

void check_left_blank(operation op, outcome *result) {
    CHECK(!result->matrix && !result->lowrank && !result->factors && !result->counts[0] &&
          !result->counts[1]);
    CHECK(!result->sparse && !result->sparse_factors && take_order(result) == 0);
    CHECK(take_values(result->values) == 0 || (op.writes_in_pieces && result->values.type != QS_STRING));
}

uint64_t digest_of(operation op, const workload *work, outcome *result) {
    OK(op.run(work, result));
    return take_digest(work, result);
}
