// qsmat/flint.h on dense matrices of any shape and without structure, against FLINT's own eliminations.

#include <qsmat/flint.h>

#include "check.h"
#include "flint_random.h"
#include "flint_versions.h"

// Frees the factorization.
static slong rank_of(qs_factorization *lu) {
    size_t rank = 0;
    CHECK_OK(qs_factorization_rank(lu, &rank));
    qs_free(lu);
    return (slong)rank;
}

static void words(slong rows, slong cols, ulong p) {
    nmod_mat_t a, x, b, image, foreign;
    nmod_mat_init(a, rows, cols, p);
    nmod_mat_init(x, cols, 2, p);
    nmod_mat_init(b, rows, 2, p);
    nmod_mat_init(image, rows, 2, p);
    nmod_mat_init(foreign, cols, 2, 5);
    const slong rank = below(FLINT_MIN(rows, cols) + 1);
    nmod_mat_randrank(a, state, rank);
    nmod_mat_randops(a, STATE_AND_COUNT(state, 20 * (rows + cols)));
    if (rows > 2 && below(2)) nmod_mat_swap_rows(a, NULL, 0, 2);

    qs_factorization *lu;
    CHECK_OK(qs_nmod_mat_factorize(a, &lu));
    CHECK(rank_of(lu) == rank);
    nmod_mat_randfull(x, state);
    nmod_mat_mul(b, a, x);
    CHECK_OK(qs_nmod_mat_dense_solve(a, QS_NO_TRANS, b, x));
    nmod_mat_mul(image, a, x);
    CHECK(nmod_mat_equal(image, b));
    CHECK_FAILS(QS_ERR_FIELD, "moduli differ", qs_nmod_mat_dense_solve(a, QS_NO_TRANS, b, foreign));

    nmod_mat_struct *const all[] = {a, x, b, image, foreign};
    for (size_t k = 0; k < COUNT(all); ++k) nmod_mat_clear(all[k]);
}

// Entries of up to 62 bits are read in place.
static void integers(slong n, flint_bitcnt_t bits) {
    fmpz_mat_t a, b;
    fmpq_mat_t ours, theirs;
    fmpz_t det, expected;
    fmpz_mat_init(a, n, n);
    fmpz_mat_init(b, n, 1);
    fmpq_mat_init(ours, n, 1);
    fmpq_mat_init(theirs, n, 1);
    fmpz_init(det);
    fmpz_init(expected);
    fmpz_mat_randbits(a, state, bits);
    fmpz_mat_randbits(b, state, bits);

    qs_factorization *lu;
    CHECK_OK(qs_fmpz_mat_factorize(a, &lu));
    CHECK(rank_of(lu) == fmpz_mat_rank(a));
    CHECK_OK(qs_fmpz_mat_dense_det(a, det));
    fmpz_mat_det(expected, a);
    CHECK(fmpz_equal(det, expected));
    CHECK_OK(qs_fmpz_mat_dense_solve(a, QS_NO_TRANS, b, ours));
    CHECK(fmpq_mat_solve_fmpz_mat(theirs, a, b) && fmpq_mat_equal(ours, theirs));

    fmpz_mat_clear(a);
    fmpz_mat_clear(b);
    fmpq_mat_clear(ours);
    fmpq_mat_clear(theirs);
    fmpz_clear(det);
    fmpz_clear(expected);
}

static void fractions(slong n) {
    fmpq_mat_t a, x, b, ours;
    fmpq_t det, expected;
    fmpq_mat_init(a, n, n);
    fmpq_mat_init(x, n, 1);
    fmpq_mat_init(b, n, 1);
    fmpq_mat_init(ours, n, 1);
    fmpq_init(det);
    fmpq_init(expected);
    fmpq_mat_randbits(a, state, 9);
    fmpq_mat_randbits(x, state, 9);
    fmpq_mat_mul(b, a, x);

    qs_factorization *lu;
    CHECK_OK(qs_fmpq_mat_factorize(a, &lu));
    CHECK(rank_of(lu) == n);
    CHECK_OK(qs_fmpq_mat_dense_det(a, det));
    fmpq_mat_det(expected, a);
    CHECK(fmpq_equal(det, expected));
    CHECK_OK(qs_fmpq_mat_dense_solve(a, QS_NO_TRANS, b, ours));
    CHECK(fmpq_mat_equal(ours, x));

    fmpq_mat_struct *const all[] = {a, x, b, ours};
    for (size_t k = 0; k < COUNT(all); ++k) fmpq_mat_clear(all[k]);
    fmpq_clear(det);
    fmpq_clear(expected);
}

static void with_a_context(void) {
    qs_factorization *lu;
    fmpz_t p;
    fmpz_init_set_ui(p, 7);

    fq_nmod_ctx_t extension;
    fq_nmod_mat_t a;
    fq_nmod_ctx_init(extension, p, 3, "x");
    fq_nmod_mat_init(a, 9, 14, extension);
    fq_nmod_mat_randrank(a, state, 6, extension);
    fq_nmod_mat_randops(a, STATE_AND_COUNT(state, 200), extension);
    CHECK_OK(qs_fq_nmod_mat_factorize(extension, a, &lu));
    CHECK(rank_of(lu) == 6);
    fq_nmod_mat_clear(a, extension);
    fq_nmod_ctx_clear(extension);

    // Its determinant is -7.
    fmpz_mod_ctx_t residues;
    fmpz_mod_mat_t b;
    fmpz_mod_ctx_init(residues, p);
    fmpz_mod_mat_init(b, 2, 2, MODULUS(residues));
    const ulong entries[] = {1, 3, 4, 5};
    for (slong k = 0; k < 4; ++k) fmpz_set_ui(fmpz_mod_mat_entry(b, k / 2, k % 2), entries[k]);
    CHECK_OK(qs_fmpz_mod_mat_factorize(residues, b, &lu));
    CHECK(rank_of(lu) == 1);
    WITH_CONTEXT(residues, fmpz_mod_mat_clear, b);
    fmpz_mod_ctx_clear(residues);
    fmpz_clear(p);
}

int main(void) {
    flint_rand_init(state);
    const ulong primes[] = {2, 3, 251, 131071};
    const slong sizes[] = {1, 30, 65, 260};
    for (size_t k = 0; k < COUNT(primes) * COUNT(sizes); ++k)
        words(sizes[k / COUNT(primes)], sizes[below(COUNT(sizes))], primes[k % COUNT(primes)]);
    integers(4, 10);
    integers(90, 10);
    integers(12, 100);
    fractions(11);
    with_a_context();
    flint_rand_clear(state);
}
