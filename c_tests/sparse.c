// The sparse handle: any shape, any numbering, and what it refuses.

#include <stdio.h>

#include "support/handles.h"

static qs_sparse *sparse_of(dense a) {
    size_t count = a.rows * a.cols;
    size_t *rows = ARRAY(size_t, count);
    size_t *cols = ARRAY(size_t, count);
    for (size_t k = 0; k < count; k++) {
        rows[k] = k / a.cols;
        cols[k] = k % a.cols;
    }
    qs_view values = qs_view_u64(a.entries, count, 1, 1);
    return MAKE(qs_sparse, qs_sparse_build, prime_field(a.p), a.rows, a.cols, rows, cols, values);
}

static dense scattered(uint64_t p, size_t rows, size_t cols) {
    dense a = random_dense(p, rows, cols);
    for (size_t k = 0; k < rows * cols; k++)
        if (random_below(cols) >= 4) a.entries[k] = 0;
    return a;
}

static dense expanded(uint64_t p, const qs_sparse *x) {
    size_t height, width, count;
    OK(qs_sparse_shape(x, &height, &width, &count));
    size_t *rows = ARRAY(size_t, count);
    size_t *cols = ARRAY(size_t, count);
    dense values = zeros(p, count, 1);
    OK(qs_sparse_get_entries(x, rows, cols, out(values)));
    dense a = zeros(p, height, width);
    for (size_t k = 0; k < count; k++) AT(a, rows[k], cols[k]) = AT(values, k, 0);
    return a;
}

static void check_pivots(const qs_factorization *lu, dense a, size_t rank) {
    size_t *rows = ARRAY(size_t, rank);
    size_t *cols = ARRAY(size_t, rank);
    if (rank > 0) FAILS(qs_factorization_pivots(lu, rank - 1, rows, cols), QS_ERR_DIMENSION, "capacity");
    OK(qs_factorization_pivots(lu, rank, rows, cols));
    dense submatrix = zeros(a.p, rank, rank);
    for (size_t k = 0; k < rank * rank; k++) submatrix.entries[k] = AT(a, rows[k / rank], cols[k % rank]);
    CHECK(rank_of(submatrix) == rank);
}

static void check_without_factors(const qs_sparse *x, dense a) {
    CHECK(equal(expanded(a.p, x), a));
    size_t rank;
    OK(qs_sparse_rank(x, &rank));
    CHECK(rank == rank_of(a));

    dense input = random_dense(a.p, a.rows, 5);
    dense image = zeros(a.p, a.cols, 5);
    OK(qs_sparse_apply(x, QS_TRANS, in(input), out(image)));
    CHECK(equal(image, product(with_op(a, QS_TRANS), input)));

    // Each row of a is the combination of the form's rows that its entries in the pivots' columns give.
    dense form = expanded(a.p, MAKE(qs_sparse, qs_sparse_echelon, x));
    CHECK(form.rows == rank);
    dense at_pivots = zeros(a.p, a.rows, rank);
    for (size_t k = 0, col = 0; k < rank; k++, col++) {
        while (AT(form, k, col) == 0) col++;
        for (size_t i = 0; i < a.rows; i++) AT(at_pivots, i, k) = AT(a, i, col);
    }
    CHECK(equal(product(at_pivots, form), a));

    dense det = zeros(a.p, 1, 1);
    dense coefficients = zeros(a.p, a.rows + 1, 1);
    if (a.rows != a.cols) {
        FAILS(qs_sparse_det(x, out(det)), QS_ERR_DIMENSION, "must be square");
        FAILS(qs_sparse_charpoly(x, out(coefficients)), QS_ERR_DIMENSION, "must be square");
        return;
    }
    OK(qs_sparse_det(x, out(det)));
    CHECK(AT(det, 0, 0) == determinant(a));
    dense unsplit = zeros(a.p, a.rows + 1, 1);
    OK(qs_sparse_charpoly(x, out(coefficients)));
    OK(qs_charpoly(build(a, QS_CB), out(unsplit)));
    CHECK(equal(coefficients, unsplit));
}

static void check_answers(const qs_factorization *lu, dense a) {
    size_t rank;
    OK(qs_factorization_rank(lu, &rank));
    CHECK(rank == rank_of(a));
    check_pivots(lu, a, rank);

    dense det = zeros(a.p, 1, 1);
    if (a.rows == a.cols) {
        OK(qs_factorization_det(lu, out(det)));
        CHECK(AT(det, 0, 0) == determinant(a));
    } else {
        FAILS(qs_factorization_det(lu, out(det)), QS_ERR_DIMENSION, "only a square one has a determinant");
    }

    for (qs_op op = QS_NO_TRANS; op <= QS_TRANS; op++) {
        dense system = with_op(a, op);
        dense b = product(system, random_dense(a.p, system.cols, 2));
        dense x = zeros(a.p, system.cols, 2);
        OK(qs_factorization_solve(lu, op, in(b), out(x)));
        CHECK(equal(product(system, x), b));

        size_t nullity;
        OK(qs_factorization_nullspace(lu, op, qs_view_mut_u64(NULL, 0, 0, 0), &nullity));
        CHECK(nullity == system.cols - rank);
        dense basis = zeros(a.p, system.cols, nullity);
        OK(qs_factorization_nullspace(lu, op, out(basis), &nullity));
        CHECK(rank_of(basis) == nullity && rank_of(product(system, basis)) == 0);
        CHECK(equal(expanded(a.p, MAKE(qs_sparse, qs_factorization_sparse_nullspace, lu, op)), basis));
    }
}

static void any_shape(uint64_t p) {
    static const size_t SHAPES[][2] = {{0, 0}, {0, 5}, {5, 0}, {1, 1}, {40, 40}, {25, 50}, {50, 25}};
    for (size_t k = 0; k < COUNT(SHAPES); k++) {
        begin_case("%zu x %zu, p = %ju", SHAPES[k][0], SHAPES[k][1], (uintmax_t)p);
        dense a = scattered(p, SHAPES[k][0], SHAPES[k][1]);
        check_answers(MAKE(qs_factorization, qs_sparse_factorize, sparse_of(a)), a);
        check_without_factors(sparse_of(a), a);
        for (qs_text_format format = QS_MATRIX_MARKET; format <= QS_SMS; format++) {
            OK(qs_sparse_write(sparse_of(a), format, "written.txt"));
            CHECK(equal(expanded(p, MAKE(qs_sparse, qs_sparse_read, prime_field(p), "written.txt")), a));
        }
        if (a.rows == a.cols) check_answers(MAKE(qs_factorization, qs_factorize, build(a, QS_RRR)), a);
    }
}

static void a_shuffled_path(void) {
    enum { N = 41 };
    begin_case("a shuffled path");
    dense a = identity(PRIME_17, N);
    for (size_t k = 0; k + 1 < N; k++) {
        AT(a, k * 17 % N, (k + 1) * 17 % N) = 2 + k;
        AT(a, (k + 1) * 17 % N, k * 17 % N) = 100 + k;
    }
    qs_sparse *x = sparse_of(a);
    CHECK(equal(expansion(MATRIX(qs_sparse_compress, x, QS_SSS, NULL), a.p), a));

    size_t order[N + 1] = {[N] = 7};
    OK(qs_sparse_ordering(x, N + 1, order));
    CHECK(order[N] == 7);
    dense renumbered = expansion(MATRIX(qs_sparse_compress, x, QS_CB, order), a.p);
    CHECK(order_of(a, QS_LOWER) > 10 && order_of(renumbered, QS_LOWER) == 1);
    for (size_t i = 0; i < N; i++)
        for (size_t j = 0; j < N; j++) CHECK(AT(renumbered, i, j) == AT(a, order[i], order[j]));
}

static void a_rectangular_file(void) {
    begin_case("a rectangular file");
    const char *text = "2 3 M\n1 1 1/2\n1 2 7\n2 2 1\n2 3 5\n2 3 -2\n0 0 0\n";
    FILE *file = fopen("wide.sms", "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);

    size_t rows, cols, nonzeros;
    OK(qs_sparse_shape(MAKE(qs_sparse, qs_sparse_read, prime_field(7), "wide.sms"), &rows, &cols, &nonzeros));
    CHECK(rows == 2 && cols == 3 && nonzeros == 3);

    qs_sparse *x;
    OK(qs_sparse_read(rationals(), "wide.sms", &x));
    qs_factorization *lu = MAKE(qs_factorization, qs_sparse_factorize, x);
    qs_free(x);
    qs_view_mut y = strings(2, 1);
    OK(qs_factorization_solve(lu, QS_TRANS, qs_view_i64((int64_t[]){1, 15, 3}, 3, 1, 1), y));
    CHECK(same_text(string_at(y, 0), "2") && same_text(string_at(y, 1), "1"));
    FAILS(qs_factorization_solve(lu, QS_TRANS, qs_view_i64((int64_t[]){1, 0, 0}, 3, 1, 1), strings(2, 1)),
          QS_ERR_INCONSISTENT, "2 x 3 and of rank 2");

    REFUSES(qs_sparse, QS_ERR_VALUE, "line 2", qs_sparse_read, prime_field(2), "wide.sms");
    const char *form = NULL;
    REFUSES(qs_sparse, QS_ERR_VALUE, "line 2", qs_sparse_read_with_form, prime_field(2), "wide.sms", &form);
    REFUSES(qs_sparse, QS_ERR_ARGUMENT, "form is NULL", qs_sparse_read_with_form, rationals(), "wide.sms", NULL);
    CHECK(form == NULL);
    MAKE(qs_sparse, qs_sparse_read_with_form, rationals(), "wide.sms", &form);
    CHECK(same_text(form, "SMS"));
    REFUSES(qs_sparse, QS_ERR_IO, "absent.sms", qs_sparse_read, rationals(), "absent.sms");
}

static void bad_entries(void) {
    begin_case("bad entries");
    qs_field *f = prime_field(7);
    const size_t zero = 0, two = 2;
    REFUSES(qs_sparse, QS_ERR_DIMENSION, "(2, 0), outside a 2 x 3", qs_sparse_build, f, 2, 3, &two, &zero,
            INTEGER(1));
    REFUSES(qs_sparse, QS_ERR_DIMENSION, "(0, 2), outside a 3 x 2", qs_sparse_build, f, 3, 2, &zero, &two,
            INTEGER(1));
    REFUSES(qs_sparse, QS_ERR_DIMENSION, "limit", qs_sparse_build, f, 1, SIZE_MAX, &zero, &zero, INTEGER(1));
    REFUSES(qs_sparse, QS_ERR_ARGUMENT, "rows is NULL", qs_sparse_build, f, 1, 1, NULL, &zero, INTEGER(1));
    REFUSES(qs_sparse, QS_ERR_VALUE, "values", qs_sparse_build, f, 1, 1, &zero, &zero, TEXT("1/7"));
    REFUSES(qs_factorization, QS_ERR_ARGUMENT, "not a qs_sparse, but qs_field", qs_sparse_factorize,
            (qs_sparse *)f);
}

static void bad_requests(void) {
    begin_case("bad requests");
    qs_sparse *square = sparse_of(identity(7, 3));
    qs_sparse *wide = sparse_of(constant(7, 2, 3, 1));
    size_t order[3] = {2, 0, 2};
    FAILS(qs_sparse_ordering(wide, 3, order), QS_ERR_DIMENSION, "2 x 3, and must be square");
    FAILS(qs_sparse_ordering(square, 2, order), QS_ERR_DIMENSION, "capacity of 2, and needs 3");
    FAILS(qs_sparse_shape(square, order, order + 1, NULL), QS_ERR_ARGUMENT, "nonzeros is NULL");
    CHECK(order[0] == 2 && order[1] == 0 && order[2] == 2);

    REFUSES(qs_matrix, QS_ERR_DIMENSION, "must be square", qs_sparse_compress, wide, QS_CB, NULL);
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "order[0] and order[2] are both 2", qs_sparse_compress, square, QS_CB,
            order);
    order[2] = 3;
    REFUSES(qs_matrix, QS_ERR_DIMENSION, "order[2] is 3", qs_sparse_compress, square, QS_CB, order);
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "qs_format", qs_sparse_compress, square, 99, NULL);

    qs_factorization *lu = MAKE(qs_factorization, qs_sparse_factorize, wide);
    dense two = zeros(7, 2, 1);
    dense three = zeros(7, 3, 1);
    size_t nullity = 9;
    FAILS(qs_factorization_solve(lu, QS_NO_TRANS, in(three), out(three)), QS_ERR_DIMENSION, "2 equations");
    FAILS(qs_factorization_solve(lu, QS_NO_TRANS, in(two), out(two)), QS_ERR_DIMENSION, "must be 3 x 1");
    FAILS(qs_factorization_nullspace(lu, QS_TRANS, out(three), &nullity), QS_ERR_DIMENSION, "must be 2 x 1");
    FAILS(qs_factorization_nullspace(lu, QS_TRANS, out(two), NULL), QS_ERR_ARGUMENT, "nullity is NULL");
    CHECK(nullity == 9);
}

int main(void) {
    EACH(uint64_t, p, PRIMES) any_shape(p);
    a_shuffled_path();
    a_rectangular_file();
    bad_entries();
    bad_requests();
}
