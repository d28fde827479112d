// qsmat/flint.h on nmod_mat_t: products, determinant, rank and solve against FLINT's.

#include <qsmat/flint.h>

#include "check.h"
#include "flint_random.h"

typedef enum { PLAIN, WINDOW, PERMUTED, REVERSED, LAYOUTS } Layout;

// A matrix laid out inside its parent.
typedef struct {
    nmod_mat_t parent;
    nmod_mat_t m;
} Placed;

static void place(Placed *a, slong rows, slong cols, ulong p, Layout layout) {
    const slong margin = layout == PLAIN ? 0 : 2;
    nmod_mat_init(a->parent, rows + 2 * margin, cols + 2 * margin, p);
    nmod_mat_randfull(a->parent, state);
    nmod_mat_window_init(a->m, a->parent, margin, margin, margin + rows, margin + cols);
    if (layout == REVERSED && cols > 0) nmod_mat_invert_rows(a->m, NULL);
    if (layout == PERMUTED && cols > 0)
        for (slong i = 1; i < rows; ++i) nmod_mat_swap_rows(a->m, NULL, i, below(i + 1));
}

static void release(Placed *a) {
    nmod_mat_window_clear(a->m);
    nmod_mat_clear(a->parent);
}

// A band plus a matrix of rank one; or, if singular, a matrix of any rank below n.
static void randomize(nmod_mat_t a, int singular) {
    const slong n = a->r;
    if (n == 0) return;
    const slong rank = singular ? below(n) : 1;
    nmod_mat_t left, right;
    nmod_mat_init(left, n, rank, a->mod.n);
    nmod_mat_init(right, rank, n, a->mod.n);
    nmod_mat_randtest(left, state);
    nmod_mat_randtest(right, state);
    nmod_mat_mul(a, left, right);
    for (slong i = 0; i < n && !singular; ++i)
        for (slong j = FLINT_MAX(0, i - 2); j < FLINT_MIN(n, i + 4); ++j)
            nmod_mat_entry(a, i, j) = n_randint(state, a->mod.n);
    nmod_mat_clear(right);
    nmod_mat_clear(left);
}

static int solved, inconsistent;

// dense is op(A).
static void compare_products_and_systems(const qs_matrix *a, qs_op op, const nmod_mat_t dense) {
    const slong n = dense->r, t = 1 + below(4);
    const ulong p = dense->mod.n;
    Placed b, x;
    nmod_mat_t expected, before;
    place(&b, n, t, p, (Layout)below(LAYOUTS));
    place(&x, n, t, p, (Layout)below(LAYOUTS));
    nmod_mat_init(expected, n, t, p);

    nmod_mat_mul(expected, dense, b.m);
    CHECK_OK(qs_nmod_mat_apply(a, op, b.m, x.m));
    CHECK(nmod_mat_equal(x.m, expected));
    if (below(2)) {
        CHECK_OK(qs_nmod_mat_apply(a, op, b.m, b.m));
        CHECK(nmod_mat_equal(b.m, expected));
    }

    nmod_mat_init_set(before, x.parent);
    if (nmod_mat_can_solve(expected, dense, b.m)) {
        CHECK_OK(qs_nmod_mat_solve(a, op, b.m, x.m));
        nmod_mat_mul(expected, dense, x.m);
        CHECK(nmod_mat_equal(expected, b.m));
        ++solved;
    } else {
        CHECK(qs_nmod_mat_solve(a, op, b.m, x.m) == QS_ERR_INCONSISTENT);
        CHECK(nmod_mat_equal(x.parent, before));
        ++inconsistent;
    }
    nmod_mat_clear(before);
    nmod_mat_clear(expected);
    release(&x);
    release(&b);
}

static void compare(slong n, ulong p, Layout layout, int singular) {
    Placed source, expanded;
    nmod_mat_t dense;
    qs_matrix *a = NULL;
    uint64_t det = 0;
    size_t rank = 0;
    place(&source, n, n, p, layout);
    place(&expanded, n, n, p, (Layout)below(LAYOUTS));
    randomize(source.m, singular);
    nmod_mat_init(dense, n, n, p);
    nmod_mat_set(dense, source.m);

    CHECK_OK(qs_nmod_mat_build(formats[below(3)], source.m, &a));
    CHECK_OK(qs_nmod_mat_expand(a, expanded.m));
    CHECK(nmod_mat_equal(expanded.m, dense));
    CHECK_OK(qs_det(a, qs_view_mut_u64(&det, 1, 1, 1)));
    CHECK(det == nmod_mat_det(dense));
    CHECK_OK(qs_rank(a, &rank));
    CHECK((slong)rank == nmod_mat_rank(dense));

    compare_products_and_systems(a, QS_NO_TRANS, dense);
    nmod_mat_transpose(dense, source.m);
    compare_products_and_systems(a, QS_TRANS, dense);
    qs_free(a);
    nmod_mat_clear(dense);
    release(&expanded);
    release(&source);
}

static void refusals(Layout layout) {
    Placed square, oblong, other, composite;
    qs_matrix *a = NULL;
    place(&square, 9, 9, 101, layout);
    place(&oblong, 8, 9, 101, layout);
    place(&other, 9, 9, 103, layout);
    place(&composite, 9, 9, 91, layout);
    CHECK_OK(qs_nmod_mat_build(QS_CB, square.m, &a));

    qs_matrix *refused = a;
    CHECK_FAILS(QS_ERR_NOT_PRIME, "91", qs_nmod_mat_build(QS_CB, composite.m, &refused));
    CHECK(refused == NULL);
    CHECK_FAILS(QS_ERR_DIMENSION, "8", qs_nmod_mat_build(QS_CB, oblong.m, &refused));
    CHECK_FAILS(QS_ERR_FIELD, "103", qs_nmod_mat_apply(a, QS_NO_TRANS, other.m, square.m));
    CHECK_FAILS(QS_ERR_DIMENSION, "8", qs_nmod_mat_apply(a, QS_NO_TRANS, oblong.m, square.m));
    CHECK_FAILS(QS_ERR_FIELD, "103", qs_nmod_mat_solve(a, QS_NO_TRANS, square.m, other.m));
    CHECK_FAILS(QS_ERR_DIMENSION, "8", qs_nmod_mat_expand(a, oblong.m));
    CHECK_FAILS(QS_ERR_FIELD, "103", qs_nmod_mat_expand(a, other.m));
    CHECK_FAILS(QS_ERR_ARGUMENT, "NULL", qs_nmod_mat_expand(NULL, square.m));
    qs_free(a);
    release(&composite);
    release(&other);
    release(&oblong);
    release(&square);
}

int main(void) {
    const ulong primes[] = {2, 3, 65521, 131071, UWORD(4294967311), UWORD(18446744073709551557)};
    const slong sizes[] = {0, 1, 2, 3, 17, 70, 150};
    flint_rand_init(state);
    for (int layout = 0; layout < LAYOUTS; ++layout) {
        for (size_t p = 0; p < COUNT(primes); ++p)
            for (size_t n = 0; n < COUNT(sizes); ++n)
                for (int singular = 0; singular < 2; ++singular)
                    compare(sizes[n], primes[p], (Layout)layout, singular);
        refusals((Layout)layout);
    }
    CHECK(solved > 100 && inconsistent > 100);
    flint_rand_clear(state);
    flint_cleanup();
    return 0;
}
