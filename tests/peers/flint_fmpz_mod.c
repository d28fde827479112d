// qsmat/flint.h on fmpz_mod_mat_t, against FLINT's dense arithmetic.

#include <qsmat/flint.h>

#include "check.h"
#include "flint_random.h"
#include "flint_versions.h"

static fmpz_mod_ctx_t ctx;

static void use_modulus(ulong bits, slong offset) {
    fmpz_t p;
    fmpz_init_set_ui(p, 1);
    fmpz_mul_2exp(p, p, bits);
    fmpz_add_si(p, p, offset);
    fmpz_mod_ctx_init(ctx, p);
    fmpz_clear(p);
}

static void init_band(fmpz_mod_mat_t a, slong rows, slong cols, slong width) {
    fmpz_mod_mat_init(a, rows, cols, MODULUS(ctx));
    for (slong i = 0; i < rows; ++i)
        for (slong j = 0; j < cols; ++j)
            if (labs(i - j) <= width) fmpz_randm(fmpz_mod_mat_entry(a, i, j), state, fmpz_mod_ctx_modulus(ctx));
}

static void products(const qs_matrix *a, const fmpz_mod_mat_t dense, slong n) {
    fmpz_mod_mat_t x, b, y;
    init_band(x, n, 3, n + 3);
    init_band(b, n, 3, 0);
    init_band(y, n, 3, 0);
    WITH_CONTEXT(ctx, fmpz_mod_mat_mul, b, dense, x);
    CHECK_OK(qs_fmpz_mod_mat_apply(ctx, a, QS_NO_TRANS, x, x));
    CHECK(WITH_CONTEXT(ctx, fmpz_mod_mat_equal, x, b));

    CHECK_OK(qs_fmpz_mod_mat_solve(ctx, a, QS_NO_TRANS, b, x));
    WITH_CONTEXT(ctx, fmpz_mod_mat_mul, y, dense, x);
    CHECK(WITH_CONTEXT(ctx, fmpz_mod_mat_equal, y, b));
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, y);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, b);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, x);
}

static void polynomials(const qs_matrix *a, const fmpz_mod_mat_t dense, slong n) {
    fmpz_mod_poly_t ours, theirs;
    fmpz_t det, expected;
    fmpz_mod_poly_init(ours, ctx);
    fmpz_mod_poly_init(theirs, ctx);
    fmpz_init(det);
    fmpz_init(expected);
    fmpz_mod_mat_charpoly(theirs, dense, ctx);
    CHECK_OK(qs_fmpz_mod_mat_charpoly(ctx, a, ours));
    CHECK(fmpz_mod_poly_equal(ours, theirs, ctx));

    fmpz_mod_poly_get_coeff_fmpz(expected, theirs, 0, ctx);
    if (n % 2 == 1) fmpz_mod_neg(expected, expected, ctx);
    CHECK_OK(qs_fmpz_mod_mat_det(ctx, a, det));
    CHECK(fmpz_equal(det, expected));

    // det(A + x A) = det(A) (1 + x)^n.
    const qs_matrix *const terms[] = {a, a};
    fmpz_mod_poly_one(ours, ctx);
    fmpz_mod_poly_set_coeff_ui(ours, 1, 1, ctx);
    fmpz_mod_poly_pow(theirs, ours, (ulong)n, ctx);
    fmpz_mod_poly_scalar_mul_fmpz(theirs, theirs, expected, ctx);
    CHECK_OK(qs_fmpz_mod_mat_det_polynomial(ctx, 2, terms, ours));
    CHECK(fmpz_mod_poly_equal(ours, theirs, ctx));
    fmpz_clear(expected);
    fmpz_clear(det);
    fmpz_mod_poly_clear(theirs, ctx);
    fmpz_mod_poly_clear(ours, ctx);
}

static void compare(slong n, qs_format format) {
    fmpz_mod_mat_t dense, expanded;
    qs_matrix *a = NULL;
    init_band(dense, n, n, 2);
    init_band(expanded, n, n, n);
    CHECK_OK(qs_fmpz_mod_mat_build(ctx, format, dense, &a));
    CHECK_OK(qs_fmpz_mod_mat_expand(ctx, a, expanded));
    CHECK(WITH_CONTEXT(ctx, fmpz_mod_mat_equal, expanded, dense));
    products(a, dense, n);
    polynomials(a, dense, n);
    qs_free(a);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, expanded);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, dense);
}

static void refusals(void) {
    fmpz_mod_mat_t first, wide, other, composite;
    fmpz_t det;
    qs_matrix *a = NULL;
    qs_matrix *refused = NULL;
    fmpz_init_set_ui(det, 7);
    use_modulus(127, -1);
    init_band(first, 3, 3, 1);
    init_band(wide, 3, 4, 1);
    CHECK_OK(qs_fmpz_mod_mat_build(ctx, QS_CB, first, &a));
    CHECK_FAILS(QS_ERR_DIMENSION, "square", qs_fmpz_mod_mat_build(ctx, QS_CB, wide, &refused));
    CHECK(qs_fmpz_mod_mat_apply(ctx, a, QS_NO_TRANS, first, wide) == QS_ERR_DIMENSION);
    CHECK_FAILS(QS_ERR_FIELD, "big prime", qs_fmpz_mat_det(a, det));
    fmpz_mod_ctx_clear(ctx);

    use_modulus(89, -1);
    init_band(other, 3, 3, 1);
    CHECK_FAILS(QS_ERR_FIELD, "big prime", qs_fmpz_mod_mat_det(ctx, a, det));
    CHECK_FAILS(QS_ERR_FIELD, "big prime", qs_fmpz_mod_mat_solve(ctx, a, QS_TRANS, other, other));
    CHECK_FAILS(QS_ERR_FIELD, "big prime", qs_fmpz_mod_mat_expand(ctx, a, other));
#if __FLINT_RELEASE < 30100
    CHECK_FAILS(QS_ERR_FIELD, "context", qs_fmpz_mod_mat_build(ctx, QS_CB, first, &refused));
#endif
    fmpz_mod_ctx_clear(ctx);

    use_modulus(128, 1);
    init_band(composite, 3, 3, 1);
    CHECK(qs_fmpz_mod_mat_build(ctx, QS_CB, composite, &refused) == QS_ERR_NOT_PRIME);
    CHECK(!refused && fmpz_equal_ui(det, 7));
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, composite);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, other);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, wide);
    WITH_CONTEXT(ctx, fmpz_mod_mat_clear, first);
    fmpz_mod_ctx_clear(ctx);
    fmpz_clear(det);
    qs_free(a);
}

int main(void) {
    static const struct {
        ulong bits;
        slong offset;
    } primes[] = {{1, 0}, {16, 1}, {64, -59}, {64, 13}, {255, -19}};
    static const slong sizes[] = {0, 1, 2, 21};
    flint_rand_init(state);
    for (size_t k = 0; k < COUNT(primes); ++k) {
        use_modulus(primes[k].bits, primes[k].offset);
        for (size_t size = 0; size < COUNT(sizes); ++size)
            for (size_t format = 0; format < COUNT(formats); ++format) compare(sizes[size], formats[format]);
        fmpz_mod_ctx_clear(ctx);
    }
    refusals();
    flint_rand_clear(state);
    return 0;
}
