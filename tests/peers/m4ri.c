// The packed elimination over GF(2) against M4RI, at sizes on both sides of a word, a vector and a block.

#include <m4ri/m4ri.h>

#include "check.h"

static const rci_t SIZES[] = {63, 64, 65, 255, 256, 257, 511, 512, 513};
enum { SIZE_COUNT = sizeof SIZES / sizeof *SIZES };

// Of rank at most `inner`, with a repeated column, so that the pivots are not the first columns.
static mzd_t *random_matrix(rci_t rows, rci_t cols, rci_t inner) {
    mzd_t *left = mzd_init(rows, inner), *right = mzd_init(inner, cols);
    mzd_randomize(left);
    mzd_randomize(right);
    for (rci_t i = 0; i < inner; i++) mzd_write_bit(right, i, cols / 3, mzd_read_bit(right, i, 1));
    mzd_t *a = mzd_mul(NULL, left, right, 0);
    mzd_free(left);
    mzd_free(right);
    return a;
}

static qs_factorization *factorize(const qs_field *field, const mzd_t *a) {
    uint8_t *bytes = malloc((size_t)a->nrows * a->ncols);
    CHECK(bytes);
    for (rci_t i = 0; i < a->nrows; i++)
        for (rci_t j = 0; j < a->ncols; j++) bytes[i * a->ncols + j] = mzd_read_bit(a, i, j);
    qs_factorization *lu;
    CHECK_OK(qs_dense_factorize(field, qs_view_u8(bytes, a->nrows, a->ncols, a->ncols), &lu));
    free(bytes);
    return lu;
}

// The reduced null basis has a vector for each column without a pivot, which the reduced echelon form spells out.
static void has_the_null_basis_of(const qs_factorization *lu, const mzd_t *echelon, rci_t rank) {
    size_t cols = echelon->ncols, nullity = cols - rank, found;
    uint8_t *basis = malloc(cols * nullity), *expected = calloc(cols, nullity);
    size_t *pivot_cols = malloc(cols * sizeof *pivot_cols);
    CHECK(basis && expected && pivot_cols);
    CHECK_OK(qs_factorization_nullspace(lu, QS_NO_TRANS, qs_view_mut_u8(basis, cols, nullity, nullity), &found));
    CHECK(found == nullity);

    rci_t pivots = 0;
    for (size_t col = 0; col < cols; col++) {
        if (pivots < rank && mzd_read_bit(echelon, pivots, col)) {
            pivot_cols[pivots++] = col;
            continue;
        }
        size_t vector = col - pivots;
        expected[col * nullity + vector] = 1;
        for (rci_t i = 0; i < pivots; i++)
            expected[pivot_cols[i] * nullity + vector] = mzd_read_bit(echelon, i, col);
    }
    CHECK(memcmp(basis, expected, cols * nullity) == 0);
    free(basis);
    free(expected);
    free(pivot_cols);
}

static void agrees(const qs_field *field, rci_t rows, rci_t cols, rci_t inner) {
    mzd_t *a = random_matrix(rows, cols, inner);
    qs_factorization *lu = factorize(field, a);
    size_t rank;
    CHECK_OK(qs_factorization_rank(lu, &rank));
    CHECK(rank == (size_t)mzd_echelonize(a, 1));
    has_the_null_basis_of(lu, a, rank);
    qs_free(lu);
    mzd_free(a);
}

int main(void) {
    qs_field *field;
    CHECK_OK(qs_field_prime(2, &field));
    for (size_t i = 0; i < SIZE_COUNT; i++) {
        for (size_t j = 0; j < SIZE_COUNT; j++) {
            agrees(field, SIZES[i], SIZES[j], 600);
            agrees(field, SIZES[i], SIZES[j], SIZES[i] / 2 + j);
        }
    }
    qs_free(field);
    return 0;
}
