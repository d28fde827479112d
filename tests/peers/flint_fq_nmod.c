// qsmat/flint.h on fq_nmod_mat_t, against FLINT's dense arithmetic.

#include <qsmat/flint.h>

// FLINT 2.9 needs nmod_poly.h first, which the adapter has included.
#include <flint/nmod_poly_factor.h>

#include "check.h"
#include "flint_random.h"

static fq_nmod_ctx_t ctx;

// The polynomial is random, and its leading coefficient is -1.
static void use_field(ulong p, slong degree) {
    nmod_poly_t polynomial;
    nmod_poly_init(polynomial, p);
    do nmod_poly_randtest_monic(polynomial, state, degree + 1);
    while (!nmod_poly_is_irreducible(polynomial));
    nmod_poly_neg(polynomial, polynomial);
    fq_nmod_ctx_init_modulus(ctx, polynomial, "t");
    nmod_poly_clear(polynomial);
}

static void init_band(fq_nmod_mat_t a, slong rows, slong cols, slong width) {
    fq_nmod_mat_init(a, rows, cols, ctx);
    for (slong i = 0; i < rows; ++i)
        for (slong j = 0; j < cols; ++j)
            if (labs(i - j) <= width) fq_nmod_rand(fq_nmod_mat_entry(a, i, j), state, ctx);
}

static void products(const qs_matrix *a, const fq_nmod_mat_t dense, slong n) {
    fq_nmod_mat_t parent, x, b, y;
    init_band(parent, n + 1, 5, n + 5);
    init_band(b, n, 3, 0);
    init_band(y, n, 3, 0);
    fq_nmod_mat_window_init(x, parent, 1, 1, n + 1, 4, ctx);
    fq_nmod_mat_mul(b, dense, x, ctx);
    CHECK_OK(qs_fq_nmod_mat_apply(ctx, a, QS_NO_TRANS, x, x));
    CHECK(fq_nmod_mat_equal(x, b, ctx));

    CHECK_OK(qs_fq_nmod_mat_solve(ctx, a, QS_NO_TRANS, b, x));
    fq_nmod_mat_mul(y, dense, x, ctx);
    CHECK(fq_nmod_mat_equal(y, b, ctx));
    fq_nmod_mat_window_clear(x, ctx);
    fq_nmod_mat_clear(y, ctx);
    fq_nmod_mat_clear(b, ctx);
    fq_nmod_mat_clear(parent, ctx);
}

static void polynomials(const qs_matrix *a, const fq_nmod_mat_t dense, slong n) {
    fq_nmod_poly_t ours, theirs;
    fq_nmod_t det, expected;
    fq_nmod_poly_init(ours, ctx);
    fq_nmod_poly_init(theirs, ctx);
    fq_nmod_init(det, ctx);
    fq_nmod_init(expected, ctx);
    fq_nmod_mat_charpoly(theirs, dense, ctx);
    CHECK_OK(qs_fq_nmod_mat_charpoly(ctx, a, ours));
    CHECK(fq_nmod_poly_equal(ours, theirs, ctx));

    fq_nmod_poly_get_coeff(expected, theirs, 0, ctx);
    if (n % 2 == 1) fq_nmod_neg(expected, expected, ctx);
    CHECK_OK(qs_fq_nmod_mat_det(ctx, a, det));
    CHECK(fq_nmod_equal(det, expected, ctx));

    // det(A + x A) = det(A) (1 + x)^n.
    const qs_matrix *const terms[] = {a, a};
    fq_nmod_poly_gen(ours, ctx);
    fq_nmod_poly_add_si(ours, ours, 1, ctx);
    fq_nmod_poly_pow(theirs, ours, (ulong)n, ctx);
    fq_nmod_poly_scalar_mul_fq_nmod(theirs, theirs, expected, ctx);
    CHECK_OK(qs_fq_nmod_mat_det_polynomial(ctx, 2, terms, ours));
    CHECK(fq_nmod_poly_equal(ours, theirs, ctx));
    fq_nmod_clear(expected, ctx);
    fq_nmod_clear(det, ctx);
    fq_nmod_poly_clear(theirs, ctx);
    fq_nmod_poly_clear(ours, ctx);
}

static void compare(slong n, qs_format format) {
    fq_nmod_mat_t dense, expanded;
    qs_matrix *a = NULL;
    init_band(dense, n, n, 2);
    init_band(expanded, n, n, n);
    CHECK_OK(qs_fq_nmod_mat_build(ctx, format, dense, &a));
    CHECK_OK(qs_fq_nmod_mat_expand(ctx, a, expanded));
    CHECK(fq_nmod_mat_equal(expanded, dense, ctx));
    products(a, dense, n);
    polynomials(a, dense, n);
    qs_free(a);
    fq_nmod_mat_clear(expanded, ctx);
    fq_nmod_mat_clear(dense, ctx);
}

// The 3 x 3 matrix a is over another field than that of ctx.
static void is_refused(const qs_matrix *a) {
    fq_nmod_mat_t x;
    fq_nmod_poly_t polynomial;
    init_band(x, 3, 3, 1);
    fq_nmod_poly_init(polynomial, ctx);
    CHECK_FAILS(QS_ERR_FIELD, "different fields", qs_fq_nmod_mat_apply(ctx, a, QS_TRANS, x, x));
    CHECK_FAILS(QS_ERR_FIELD, "different fields", qs_fq_nmod_mat_expand(ctx, a, x));
    CHECK_FAILS(QS_ERR_FIELD, "different fields", qs_fq_nmod_mat_det(ctx, a, fq_nmod_mat_entry(x, 0, 0)));
    CHECK_FAILS(QS_ERR_FIELD, "different fields", qs_fq_nmod_mat_charpoly(ctx, a, polynomial));
    CHECK(qs_fq_nmod_mat_det_polynomial(ctx, 0, NULL, polynomial) == QS_ERR_ARGUMENT);
    fq_nmod_poly_clear(polynomial, ctx);
    fq_nmod_mat_clear(x, ctx);
}

static void refusals(void) {
    qs_field *f = NULL;
    qs_matrix *a = NULL;
    use_field(101, 5);
    CHECK_OK(qs_fq_nmod_field(ctx, &f));
    CHECK_OK(qs_build_random(f, QS_CB, 3, 1, 1, 1, &a));
    qs_free(f);
    fq_nmod_ctx_clear(ctx);

    // The second has the same size, and another polynomial.
    static const slong degrees[] = {1, 5, 6, 70};
    for (size_t k = 0; k < COUNT(degrees); ++k) {
        use_field(101, degrees[k]);
        is_refused(a);
        fq_nmod_ctx_clear(ctx);
    }
    use_field(2, 65);
    CHECK(qs_fq_nmod_field(ctx, &f) == QS_ERR_RANGE && !f);
    fq_nmod_ctx_clear(ctx);
    qs_free(a);
}

int main(void) {
    static const struct {
        ulong p;
        slong degree;
    } fields[] = {{7, 1}, {2, 8}, {2, 64}, {3, 5}, {4294967291, 2}};
    static const slong sizes[] = {0, 1, 2, 15};
    flint_rand_init(state);
    for (size_t k = 0; k < COUNT(fields); ++k) {
        use_field(fields[k].p, fields[k].degree);
        for (size_t size = 0; size < COUNT(sizes); ++size)
            for (size_t format = 0; format < COUNT(formats); ++format) compare(sizes[size], formats[format]);
        fq_nmod_ctx_clear(ctx);
    }
    refusals();
    flint_rand_clear(state);
    return 0;
}
