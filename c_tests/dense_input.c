// Dense input whose structure is not known: qs_dense_factorize and qs_build_bounded.

#include <sys/resource.h>

#include "support/agree.h"

static size_t rank_kept(const qs_factorization *lu) {
    size_t rank;
    OK(qs_factorization_rank(lu, &rank));
    return rank;
}

static void check_factors(dense a) {
    qs_factorization *lu = MAKE(qs_factorization, qs_dense_factorize, prime_field(a.p), in(a));
    size_t rank = rank_of(a), nullity;
    CHECK(rank_kept(lu) == rank);

    dense det = zeros(a.p, 1, 1);
    CHECK(qs_factorization_det(lu, out(det)) == (a.rows == a.cols ? QS_OK : QS_ERR_DIMENSION));
    CHECK(a.rows != a.cols || det.entries[0] == determinant(a));

    dense b = product(a, random_dense(a.p, a.cols, 2)), x = zeros(a.p, a.cols, 2);
    OK(qs_factorization_solve(lu, QS_NO_TRANS, in(b), out(x)));
    CHECK(equal(product(a, x), b));

    dense basis = zeros(a.p, a.rows, a.rows - rank);
    OK(qs_factorization_nullspace(lu, QS_TRANS, out(basis), &nullity));
    CHECK(nullity == basis.cols && rank_of(basis) == nullity && rank_of(product(transposed(a), basis)) == 0);
}

static void any_matrix(uint64_t p) {
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++) {
        begin_case("dense input, kind %d, p = %ju", kind, (uintmax_t)p);
        dense a = sample(kind, p, 131, 3);
        check_factors(a);
        check_factors(block_of(a, 0, 0, 131, 129));
        check_factors(block_of(a, 0, 0, 20, 131));
        check_factors(block_of(a, 0, 0, 3, 0));
    }
}

static void bounded(qs_format format) {
    begin_case("bounded, format %d", format);
    qs_field *field = prime_field(PRIME_17);
    dense a = sample(GENERIC, PRIME_17, 90, 5);
    check_entries(MATRIX(qs_build_bounded, field, format, in(a), 5), a);
    REFUSES(qs_matrix, QS_ERR_ORDER, "above the bound of 4", qs_build_bounded, field, format, in(a), 4);
    REFUSES(qs_matrix, QS_ERR_DIMENSION, "square", qs_build_bounded, field, format, in(zeros(PRIME_17, 2, 3)), 9);
}

// A matrix without structure is refused from its corner, so a bad value in its middle is never read.
static void bad_values(void) {
    begin_case("bad values");
    enum { N = 200 };
    qs_field *field = prime_field(PRIME_17);
    double *entries = ARRAY(double, N * N);
    for (size_t k = 0; k < N * N; k++) entries[k] = (double)random_below(PRIME_17);
    entries[120 * N + 90] = 0.5;
    qs_view view = qs_view_f64(entries, N, N, N);
    REFUSES(qs_matrix, QS_ERR_ORDER, "bound of 8", qs_build_bounded, field, QS_CB, view, 8);
    REFUSES(qs_factorization, QS_ERR_VALUE, "a[120][90]", qs_dense_factorize, field, view);
    REFUSES(qs_factorization, QS_ERR_VALUE, "a[120][90]", qs_dense_factorize, prime_field(2), view);
    REFUSES(qs_factorization, QS_ERR_VALUE, "a[120][90]", qs_dense_factorize, rationals(), view);
}

static size_t peak_bytes(void) {
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return (size_t)usage.ru_maxrss * 1024;
}

// Both views are of one short array, so the growth of the process is the library's own.
static void memory(void) {
    begin_case("memory");
    enum { N = 4000 };
    qs_field *binary = prime_field(2), *large = prime_field(PRIME_17);
    uint8_t *bits = ARRAY(uint8_t, 2 * N);
    uint32_t *sums = ARRAY(uint32_t, 2 * N + 1);
    for (size_t k = 0; k < 2 * N; k++) bits[k] = (uint8_t)random_below(2);
    for (size_t k = 0; k <= 2 * N; k++) sums[k] = (uint32_t)k;
    const size_t before = peak_bytes();

    // A random Hankel matrix has no small order, and nearly full rank. As residues it would take 32 MB.
    qs_view hankel = {bits, N, N, 1, 1, QS_U8};
    CHECK(rank_kept(MAKE(qs_factorization, qs_dense_factorize, binary, hankel)) > N - 20);
    qs_view tall = {sums, N + 1, N, 1, 1, QS_U32};
    CHECK(rank_kept(MAKE(qs_factorization, qs_dense_factorize, large, tall)) == 2);
    CHECK(peak_bytes() - before < 24 << 20);
}

int main(void) {
    memory();
    EACH(uint64_t, p, PRIMES) any_matrix(p);
    EACH(qs_format, format, FORMATS) bounded(format);
    bad_values();
}
