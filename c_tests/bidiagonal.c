// qs_get_bidiagonal, held to the definition of the compact Bruhat representation in section 4.3 of
// Pernet and Storjohann's paper.

#include "support/agree.h"

typedef struct {
    dense d, s;
    size_t *starts, *t;
} factor;

// Columns of S that stand for an older column: the step that only scattered pivots call for.
static size_t columns_moved;

static factor room_for_factor(uint64_t p, size_t n, size_t order, size_t rank) {
    return (factor){constant(p, n, order, 1), constant(p, n, order, 1), ARRAY(size_t, rank),
                    ARRAY(size_t, rank)};
}

static qs_bidiagonal views_of(factor f) {
    return (qs_bidiagonal){out(f.d), out(f.s), f.starts, f.t};
}

// The 0-1 matrix whose row j has its one in column ones[j].
static dense selection(uint64_t p, const size_t *ones, size_t rank) {
    dense m = zeros(p, rank, rank);
    for (size_t j = 0; j < rank; j++) {
        CHECK(ones[j] < rank);
        AT(m, j, ones[j]) = 1;
    }
    return m;
}

// The n x r matrix that has block k of the stack in slice k - shift. What falls outside it must be zero.
static dense spread(dense stack, const size_t *starts, size_t rank, size_t shift) {
    size_t order = stack.cols, block = 0;
    dense m = zeros(stack.p, stack.rows, rank);
    for (size_t i = 0; i < stack.rows; i++) {
        while ((block + 1) * order < rank && starts[block + 1] <= i) block++;
        for (size_t j = 0; j < order; j++) {
            size_t column = (block - shift) * order + j;
            if (block >= shift && column < rank) AT(m, i, column) = AT(stack, i, j);
            else CHECK(AT(stack, i, j) == 0);
        }
    }
    return m;
}

// Leading entries go strictly down, and no row lies within more than `order` columns.
static void check_overlapping_echelon(dense c, size_t order) {
    size_t *depth = ARRAY(size_t, c.rows);
    for (size_t j = 0, earliest = 0; j < c.cols; j++) {
        size_t lead = 0, end = c.rows;
        while (lead < end && AT(c, lead, j) == 0) lead++;
        while (lead < end && AT(c, end - 1, j) == 0) end--;
        CHECK(earliest <= lead && lead < end);
        earliest = lead + 1;
        for (size_t i = lead; i < end; i++) CHECK(++depth[i] <= order);
    }
}

// D + S T, where T is lower triangular and every block but the last has at least s rows.
static dense assembled(factor f, size_t rank) {
    size_t order = f.d.cols;
    CHECK(rank == 0 || f.starts[0] == 0);
    for (size_t k = 1; k * order < rank; k++) CHECK(f.starts[k] >= f.starts[k - 1] + order);
    for (size_t j = 0; j < rank; j++) {
        CHECK(f.t[j] <= j);
        columns_moved += f.t[j] < j;
    }
    dense t = selection(f.d.p, f.t, rank);
    dense c = sum(spread(f.d, f.starts, rank, 0), product(spread(f.s, f.starts, rank, 1), t));
    check_overlapping_echelon(c, order);
    return c;
}

static void check_form(const qs_matrix *handle, dense a, qs_part part) {
    size_t n = a.rows, order = order_of(a, part), rank = pivots_of(handle, part).count,
           *r = ARRAY(size_t, rank);
    factor c = room_for_factor(a.p, n, order, rank), e = room_for_factor(a.p, n, order, rank);
    if (rank > 0) {
        FAILS(qs_get_bidiagonal(handle, part, rank - 1, views_of(c), views_of(e), r), QS_ERR_DIMENSION,
              "capacity");
        CHECK(equal(c.d, constant(a.p, n, order, 1)));
    }
    OK(qs_get_bidiagonal(handle, part, rank, views_of(c), views_of(e), r));

    dense permutation = selection(a.p, r, rank);
    CHECK(rank_of(permutation) == rank);
    dense cre = product(product(assembled(c, rank), permutation), transposed(assembled(e, rank)));
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; i + j + 1 < n; j++)
            CHECK(AT(cre, i, j) == (part == QS_LOWER ? AT(a, n - 1 - i, j) : AT(a, i, n - 1 - j)));
}

int main(void) {
    for (size_t seed = 0; seed < 120; seed++) {
        begin_case("seed %zu", seed);
        seed_random(seed);
        sample_kind kind = seed % 4 ? SCATTERED : seed / 4 % SAMPLE_KINDS;
        uint64_t p = PRIMES[random_below(COUNT(PRIMES))];
        dense a = sample(kind, p, seed / 3, 1 + random_below(5));
        qs_matrix *handle = build(a, FORMATS[seed % COUNT(FORMATS)]);
        check_form(handle, a, QS_LOWER);
        check_form(handle, a, QS_UPPER);
    }
    CHECK(columns_moved > 100);
}
