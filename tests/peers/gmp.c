// qsmat/gmp.h, against closed forms that GMP evaluates.

#include <qsmat/gmp.h>

#include "check.h"

enum { N = 40, LD = N + 3 };

static qs_field *rationals;

// det rho^|i - j| = (1 - rho^2)^(n - 1).
static void determinant_of_fractions(const char *rho_text, qs_format format) {
    mpq_t entries[N * LD], rho, det, expected;
    qs_matrix *a = NULL;
    qs_limbs result;
    const qs_view_mut out = qs_view_mut_limbs(&result, 1, 1, 1);
    mpq_inits(rho, det, expected, NULL);
    CHECK(mpq_set_str(rho, rho_text, 10) == 0);
    for (int k = 0; k < N * LD; ++k) {
        const unsigned distance = (unsigned)abs(k / LD - k % LD);
        mpq_init(entries[k]);
        mpz_pow_ui(mpq_numref(entries[k]), mpq_numref(rho), distance);
        mpz_pow_ui(mpq_denref(entries[k]), mpq_denref(rho), distance);
    }
    mpq_canonicalize(rho);
    mpq_mul(rho, rho, rho);
    mpq_set_ui(expected, 1, 1);
    mpq_sub(expected, expected, rho);
    mpz_pow_ui(mpq_numref(expected), mpq_numref(expected), N - 1);
    mpz_pow_ui(mpq_denref(expected), mpq_denref(expected), N - 1);

    CHECK_OK(qs_mpq_build(rationals, format, N, entries[0], LD, &a));
    CHECK_OK(qs_det(a, out));
    qs_mpq_set(&result, det);
    CHECK(mpq_equal(det, expected));
    qs_free_values(out);

    // The determinant is even in rho, so an entry has to vouch for the sign.
    CHECK_OK(qs_entry(a, 0, 1, out));
    qs_mpq_set(&result, det);
    mpq_canonicalize(entries[1]);
    CHECK(mpq_equal(det, entries[1]));
    qs_free_values(out);
    qs_free(a);
    for (int k = 0; k < N * LD; ++k) mpq_clear(entries[k]);
    mpq_clears(rho, det, expected, NULL);
}

// det c min(i, j) = c^n, for indices from 1 and here c = -3^50, over Q or modulo p.
static void determinant_of_integers(const char *p_text) {
    enum { ODD = N - 1 };
    mpz_t entries[ODD * LD], c, p, det, expected;
    qs_field *f = NULL;
    qs_matrix *a = NULL;
    qs_limbs result;
    const qs_view_mut out = qs_view_mut_limbs(&result, 1, 1, 1);
    mpz_inits(c, p, det, expected, NULL);
    CHECK(mpz_set_str(p, p_text, 10) == 0);
    mpz_ui_pow_ui(c, 3, 50);
    mpz_neg(c, c);
    for (int k = 0; k < ODD * LD; ++k) {
        mpz_init(entries[k]);
        mpz_mul_si(entries[k], c, 1 + (k / LD < k % LD ? k / LD : k % LD));
    }
    mpz_pow_ui(expected, c, ODD);
    if (mpz_sgn(p) != 0) {
        const qs_limbs modulus = qs_mpz_limbs(p);
        CHECK_OK(qs_field_big_prime(qs_view_limbs(&modulus, 1, 1, 1), &f));
        mpz_mod(expected, expected, p);
    }

    CHECK_OK(qs_mpz_build(f ? f : rationals, QS_CB, ODD, entries[0], LD, &a));
    CHECK_OK(qs_det(a, out));
    CHECK_OK(qs_mpz_set(&result, det));
    CHECK(mpz_cmp(det, expected) == 0);
    qs_free_values(out);
    qs_free(a);
    qs_free(f);
    for (int k = 0; k < ODD * LD; ++k) mpz_clear(entries[k]);
    mpz_clears(c, p, det, expected, NULL);
}

static void refusals(void) {
    mpq_t q;
    mpz_t z;
    qs_matrix *a = NULL;
    mpq_init(q);
    mpz_init_set_ui(z, 7);
    mpq_set_ui(q, 3, 4);
    const qs_limbs fraction = qs_mpq_limbs(q);
    CHECK_FAILS(QS_ERR_RANGE, "3/4", qs_mpz_set(&fraction, z));
    CHECK(mpz_cmp_ui(z, 7) == 0);

    mpz_set_ui(mpq_denref(q), 0);
    CHECK(qs_mpq_build(rationals, QS_CB, 1, q, 1, &a) == QS_ERR_VALUE);
    CHECK(qs_mpz_build(rationals, QS_CB, 1, NULL, 1, &a) == QS_ERR_ARGUMENT);
    mpz_clear(z);
    mpq_clear(q);
}

int main(void) {
    const char *const rhos[] = {"0", "-1", "5", "6/-4", "-36893488147419103233/18446744073709551616"};
    CHECK_OK(qs_field_rationals(&rationals));
    for (size_t r = 0; r < COUNT(rhos); ++r) determinant_of_fractions(rhos[r], formats[r % 3]);
    determinant_of_integers("0");
    determinant_of_integers("101");
    determinant_of_integers("170141183460469231731687303715884105727");
    refusals();
    qs_free(rationals);
    return 0;
}
