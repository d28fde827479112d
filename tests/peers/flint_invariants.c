// Minimal polynomials, powers, Smith forms and integer solutions against FLINT's, through the adapter.

#include <qsmat/flint.h>

#include "check.h"
#include "flint_families.h"
#include "flint_versions.h"

static qs_format any_format(void) { return formats[below(COUNT(formats))]; }

// A member of the family, its strict lower triangle, or two copies of one.
static void sample(fmpz_mat_t a, Family family, slong n, slong bits) {
    const slong kind = below(3), copies = kind == 2 ? 2 : 1;
    fmpz_mat_t single;
    fmpz_mat_init(single, n, n);
    fill_family(single, family, bits);
    fmpz_mat_init(a, copies * n, copies * n);
    for (slong i = 0; i < a->r; ++i)
        for (slong j = i % copies; j < (kind == 1 ? i : a->c); j += copies)
            fmpz_set(fmpz_mat_entry(a, i, j), fmpz_mat_entry(single, i / copies, j / copies));
    fmpz_mat_clear(single);
}

static void modular(const fmpz_mat_t integers, ulong p) {
    const slong n = integers->r;
    nmod_mat_t dense, power, x, ours, theirs;
    nmod_poly_t our_polynomial, their_polynomial;
    qs_matrix *a;
    nmod_mat_init(dense, n, n, p);
    fmpz_mat_get_nmod_mat(dense, integers);
    nmod_poly_init(our_polynomial, p);
    nmod_poly_init(their_polynomial, p);
    CHECK_OK(qs_nmod_mat_build(any_format(), dense, &a));
    CHECK_OK(qs_nmod_mat_minpoly(a, our_polynomial));
    nmod_mat_minpoly(their_polynomial, dense);
    CHECK(nmod_poly_equal(our_polynomial, their_polynomial));

    const fmpz_t exponent = {1000003};
    nmod_mat_init(power, n, n, p);
    nmod_mat_init(x, n, 2, p);
    nmod_mat_init(ours, n, 2, p);
    nmod_mat_init(theirs, n, 2, p);
    nmod_mat_randfull(x, state);
    nmod_mat_pow(power, dense, fmpz_get_ui(exponent));
    nmod_mat_mul(theirs, power, x);
    CHECK_OK(qs_nmod_mat_apply_power(a, QS_NO_TRANS, exponent, x, ours));
    CHECK(nmod_mat_equal(ours, theirs));

    qs_free(a);
    nmod_mat_clear(theirs);
    nmod_mat_clear(ours);
    nmod_mat_clear(x);
    nmod_mat_clear(power);
    nmod_mat_clear(dense);
    nmod_poly_clear(their_polynomial);
    nmod_poly_clear(our_polynomial);
}

// FLINT's own minimal polynomial over Z stops by a heuristic, and is wrong for a zero matrix. That modulo a large
// prime is the image of the right one.
static void exact_minpoly(const fmpz_mat_t dense) {
    const ulong p = UWORD_MAX - 58;
    qs_matrix *a;
    fmpz_poly_t ours;
    fmpq_poly_t fractions;
    nmod_mat_t residues;
    nmod_poly_t image, theirs;
    fmpz_poly_init(ours);
    fmpq_poly_init(fractions);
    nmod_poly_init(image, p);
    nmod_poly_init(theirs, p);
    nmod_mat_init(residues, dense->r, dense->c, p);
    CHECK_OK(qs_fmpz_mat_build(any_format(), dense, &a));
    CHECK_OK(qs_fmpz_mat_minpoly(a, ours));
    CHECK_OK(qs_fmpq_mat_minpoly(a, fractions));
    CHECK(fmpq_poly_degree(fractions) == fmpz_poly_degree(ours));
    fmpz_mat_get_nmod_mat(residues, dense);
    nmod_mat_minpoly(theirs, residues);
    fmpz_poly_get_nmod_poly(image, ours);
    CHECK(nmod_poly_equal(image, theirs));

    qs_free(a);
    nmod_mat_clear(residues);
    nmod_poly_clear(theirs);
    nmod_poly_clear(image);
    fmpq_poly_clear(fractions);
    fmpz_poly_clear(ours);
}

static void exact_power(const fmpz_mat_t dense) {
    const fmpz_t exponent = {150};
    qs_matrix *a;
    fmpz_mat_t power, x, theirs;
    fmpz_mat_init(power, dense->r, dense->r);
    fmpz_mat_init(x, dense->r, 1);
    fmpz_mat_init(theirs, dense->r, 1);
    fmpz_mat_randbits(x, state, 70);
    fmpz_mat_pow(power, dense, fmpz_get_ui(exponent));
    fmpz_mat_mul(theirs, power, x);
    CHECK_OK(qs_fmpz_mat_build(any_format(), dense, &a));
    CHECK_OK(qs_fmpz_mat_apply_power(a, QS_NO_TRANS, exponent, x, x));
    CHECK(fmpz_mat_equal(x, theirs));

    qs_free(a);
    fmpz_mat_clear(theirs);
    fmpz_mat_clear(x);
    fmpz_mat_clear(power);
}

static void smith(const fmpz_mat_t dense) {
    const slong count = FLINT_MIN(dense->r, dense->c);
    qs_sparse *x;
    qs_matrix *a = NULL;
    fmpz_mat_t ours, hermite, theirs;
    fmpz_mat_init(ours, count, 1);
    fmpz_mat_init(hermite, dense->r, dense->c);
    fmpz_mat_init(theirs, dense->r, dense->c);
    // Without the first step, FLINT's entries swell in a singular matrix.
    fmpz_mat_hnf(hermite, dense);
    fmpz_mat_snf(theirs, hermite);
    CHECK_OK(qs_fmpz_mat_sparse_build(dense, &x));
    if (dense->r == dense->c) CHECK_OK(qs_fmpz_mat_build(any_format(), dense, &a));
    for (int is_compressed = 0; is_compressed <= (a != NULL); ++is_compressed) {
        fmpz_mat_zero(ours);
        CHECK_OK(is_compressed ? qs_fmpz_mat_smith(a, ours) : qs_fmpz_mat_sparse_smith(x, ours));
        for (slong k = 0; k < count; ++k) CHECK(fmpz_equal(fmpz_mat_entry(ours, k, 0), fmpz_mat_entry(theirs, k, k)));
    }

    qs_free(a);
    qs_free(x);
    fmpz_mat_clear(theirs);
    fmpz_mat_clear(hermite);
    fmpz_mat_clear(ours);
}

static void solve(const fmpz_mat_t dense, const fmpz_t modulus) {
    qs_sparse *a;
    fmpz_mat_t x, b, residual;
    fmpz_mat_init(x, dense->c, 2);
    fmpz_mat_init(b, dense->r, 2);
    fmpz_mat_init(residual, dense->r, 2);
    fmpz_mat_randbits(x, state, 5);
    fmpz_mat_mul(b, dense, x);
    fmpz_mat_zero(x);
    CHECK_OK(qs_fmpz_mat_sparse_build(dense, &a));
    CHECK_OK(qs_fmpz_mat_sparse_solve_integer(a, modulus, b, x));
    fmpz_mat_mul(residual, dense, x);
    fmpz_mat_sub(residual, residual, b);
    if (!fmpz_is_zero(modulus)) fmpz_mat_scalar_mod_fmpz(residual, residual, modulus);
    CHECK(fmpz_mat_is_zero(residual));

    qs_free(a);
    fmpz_mat_clear(residual);
    fmpz_mat_clear(b);
    fmpz_mat_clear(x);
}

// The types that have a context, on the Jordan block J of 1, for which (x - 1)^2 is minimal and J^-1 J is 1.
static void with_contexts(void) {
    const fmpz_t p = {5}, minus_one = {-1};
    qs_matrix *a;
    fmpz_mod_ctx_t ring;
    fmpz_mod_mat_t residues;
    fmpz_mod_poly_t polynomial;
    fmpz_mod_ctx_init(ring, p);
    fmpz_mod_poly_init(polynomial, ring);
    fmpz_mod_mat_init(residues, 3, 3, MODULUS(ring));
    for (slong k = 0; k < 4; ++k) fmpz_one(fmpz_mod_mat_entry(residues, k % 3, k == 3 ? 1 : k));
    CHECK_OK(qs_fmpz_mod_mat_build(ring, QS_CB, residues, &a));
    CHECK_OK(qs_fmpz_mod_mat_minpoly(ring, a, polynomial));
    CHECK_OK(qs_fmpz_mod_mat_apply_power(ring, a, QS_NO_TRANS, minus_one, residues, residues));
    CHECK(fmpz_mod_poly_degree(polynomial, ring) == 2 && fmpz_is_zero(fmpz_mod_mat_entry(residues, 0, 1)));
    qs_free(a);
    WITH_CONTEXT(ring, fmpz_mod_mat_clear, residues);
    fmpz_mod_poly_clear(polynomial, ring);
    fmpz_mod_ctx_clear(ring);

    nmod_poly_t modulus;
    fq_nmod_ctx_t field;
    fq_nmod_mat_t elements;
    fq_nmod_poly_t minimal;
    nmod_poly_init(modulus, 2);
    for (slong k = 0; k < 3; ++k) nmod_poly_set_coeff_ui(modulus, k, 1);
    fq_nmod_ctx_init_modulus(field, modulus, "t");
    fq_nmod_mat_init(elements, 3, 3, field);
    fq_nmod_poly_init(minimal, field);
    for (slong k = 0; k < 4; ++k) fq_nmod_one(fq_nmod_mat_entry(elements, k % 3, k == 3 ? 1 : k), field);
    CHECK_OK(qs_fq_nmod_mat_build(field, QS_CB, elements, &a));
    CHECK_OK(qs_fq_nmod_mat_minpoly(field, a, minimal));
    CHECK_OK(qs_fq_nmod_mat_apply_power(field, a, QS_NO_TRANS, minus_one, elements, elements));
    CHECK(fq_nmod_poly_degree(minimal, field) == 2 && fq_nmod_is_zero(fq_nmod_mat_entry(elements, 0, 1), field));
    qs_free(a);
    fq_nmod_poly_clear(minimal, field);
    fq_nmod_mat_clear(elements, field);
    fq_nmod_ctx_clear(field);
    nmod_poly_clear(modulus);
}

int main(void) {
    const ulong primes[] = {2, 2, 3, 131071, UWORD_MAX - 58};
    const slong sizes[] = {2, 3, 7, 12, 40, 75};
    const fmpz moduli[] = {0, 360, WORD(1) << 61};
    flint_rand_init(state);
    for (int family = 0; family < FAMILIES; ++family)
        for (size_t k = 0; k < COUNT(sizes); ++k) {
            fmpz_mat_t a, wide;
            for (size_t i = 0; i < COUNT(primes); ++i) {
                sample(a, (Family)family, sizes[k], 9);
                modular(a, primes[i]);
                fmpz_mat_clear(a);
            }
            if (sizes[k] > 12) continue;
            sample(a, (Family)family, sizes[k], sizes[k] < 7 ? 70 : 3);
            fmpz_mat_window_init(wide, a, 0, 0, a->r - 1, a->c);
            exact_minpoly(a);
            exact_power(a);
            smith(a);
            smith(wide);
            for (size_t i = 0; i < COUNT(moduli); ++i) solve(wide, &moduli[i]);
            fmpz_mat_window_clear(wide);
            fmpz_mat_clear(a);
        }
    with_contexts();
    flint_rand_clear(state);
    flint_cleanup();
}
