#include "agree.h"

void check_entries(const qs_matrix *handle, dense a) {
    CHECK(equal(expansion(handle, a.p), a));
}

void check_pieces(const qs_matrix *handle, dense a) {
    size_t n = a.rows, row = random_below(n + 1), col = random_below(n + 1);
    size_t rows = random_below(n - row + 1), cols = random_below(n - col + 1);
    dense block = constant(a.p, rows, cols, a.p), diagonal = constant(a.p, n, 1, a.p), one = zeros(a.p, 1, 1);
    OK(qs_expand_block(handle, row, col, out(block)));
    CHECK(equal(block, block_of(a, row, col, rows, cols)));
    if (row < n && col < n) {
        OK(qs_entry(handle, row, col, out(one)));
        CHECK(AT(one, 0, 0) == AT(a, row, col));
    }

    OK(qs_diagonal(handle, out(diagonal)));
    OK(qs_trace(handle, out(one)));
    uint64_t trace = 0;
    for (size_t i = 0; i < n; i++) {
        CHECK(AT(diagonal, i, 0) == AT(a, i, i));
        trace = add_mod(trace, AT(a, i, i), a.p);
    }
    CHECK(AT(one, 0, 0) == trace);
}

static size_t pivots_in_corner(pivots all, qs_part part, size_t i, size_t j) {
    size_t count = 0;
    for (size_t k = 0; k < all.count; k++)
        count +=
            part == QS_LOWER ? all.rows[k] >= i && all.cols[k] <= j : all.rows[k] <= i && all.cols[k] >= j;
    return count;
}

static void check_triangle(const qs_matrix *handle, dense a, qs_part part, size_t order) {
    size_t cuts = a.rows ? a.rows - 1 : 0, *ranks = ARRAY(size_t, cuts), largest = 0;
    bool lower = part == QS_LOWER;
    pivots all = pivots_of(handle, part);
    for (size_t k = 1; k < all.count; k++) CHECK(all.rows[k - 1] < all.rows[k]);

    OK(qs_cut_ranks(handle, part, cuts, ranks));
    for (size_t k = 0; k < cuts; k++) {
        CHECK(ranks[k] == cut_rank(a, part, k));
        CHECK(ranks[k] == pivots_in_corner(all, part, k + lower, k + !lower));
        if (ranks[k] > largest) largest = ranks[k];
    }
    CHECK(order == largest);

    for (int trial = 0; trial < 8 && cuts; trial++) {
        size_t first = random_below(cuts), last = first + 1 + random_below(cuts - first);
        size_t i = lower ? last : first, j = lower ? first : last;
        CHECK(pivots_in_corner(all, part, i, j) == corner_rank(a, part, i, j));
    }
}

void check_structure(const qs_matrix *handle, dense a) {
    size_t lower, upper;
    OK(qs_orders(handle, &lower, &upper));
    check_triangle(handle, a, QS_LOWER, lower);
    check_triangle(handle, a, QS_UPPER, upper);
}

void check_apply(const qs_matrix *handle, dense a, qs_op op, dense x) {
    dense y = constant(a.p, x.rows, x.cols, a.p);
    OK(qs_apply(handle, op, in(x), out(y)));
    CHECK(equal(y, product(with_op(a, op), x)));
}

void check_rank_and_det(const qs_matrix *handle, dense a) {
    size_t rank;
    dense det = constant(a.p, 1, 1, a.p);
    OK(qs_rank(handle, &rank));
    OK(qs_det(handle, out(det)));
    CHECK(rank == rank_of(a));
    CHECK(AT(det, 0, 0) == determinant(a));
}

void check_solve(const qs_matrix *handle, dense a, qs_op op, dense b) {
    dense x = constant(a.p, b.rows, b.cols, 1);
    a = with_op(a, op);
    if (rank_of(side_by_side(a, b)) == rank_of(a)) {
        OK(qs_solve(handle, op, in(b), out(x)));
        CHECK(equal(product(a, x), b));
    } else {
        FAILS(qs_solve(handle, op, in(b), out(x)), QS_ERR_INCONSISTENT, "no solution");
        CHECK(equal(x, constant(a.p, b.rows, b.cols, 1)));
    }
}

void check_nullspace(const qs_matrix *handle, dense a, qs_op op) {
    size_t n = a.rows, nullity, again;
    OK(qs_nullspace(handle, op, qs_view_mut_u64(NULL, n, 0, 0), &nullity));
    CHECK(nullity == n - rank_of(a));

    dense room = constant(a.p, n, nullity + 1, a.p);
    OK(qs_nullspace(handle, op, out(room), &again));
    dense basis = block_of(room, 0, 0, n, nullity);
    CHECK(again == nullity && rank_of(basis) == nullity);
    CHECK(equal(product(with_op(a, op), basis), zeros(a.p, n, nullity)));
    CHECK(equal(block_of(room, 0, nullity, n, 1), constant(a.p, n, 1, a.p)));
}

qs_matrix *check_inverse(const qs_matrix *handle, dense a) {
    if (determinant(a) == 0) {
        REFUSES(qs_matrix, QS_ERR_SINGULAR, "singular", qs_inverse, handle);
        return NULL;
    }
    qs_matrix *inverse = MATRIX(qs_inverse, handle);
    CHECK(equal(product(a, expansion(inverse, a.p)), identity(a.p, a.rows)));
    return inverse;
}
