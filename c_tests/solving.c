// Rank, determinant, systems and null spaces, with and without a kept factorization.

#include "support/agree.h"

enum { N = 34 };

static void check_factorization(dense a, qs_format format) {
    qs_matrix *handle;
    OK(qs_build(prime_field(a.p), format, in(a), &handle));
    qs_factorization *lu = MAKE(qs_factorization, qs_factorize, handle);
    qs_free(handle);

    size_t rank;
    dense det = zeros(a.p, 1, 1), x = zeros(a.p, N, 3);
    OK(qs_factorization_rank(lu, &rank));
    OK(qs_factorization_det(lu, out(det)));
    CHECK(rank == rank_of(a) && AT(det, 0, 0) == determinant(a));
    for (qs_op op = QS_NO_TRANS; op <= QS_TRANS; op++) {
        dense b = product(with_op(a, op), random_dense(a.p, N, 3));
        OK(qs_factorization_solve(lu, op, in(b), out(x)));
        CHECK(equal(product(with_op(a, op), x), b));
    }
}

static void check_all(dense a, qs_format format) {
    qs_matrix *handle = build(a, format);
    check_rank_and_det(handle, a);
    check_factorization(a, format);
    for (qs_op op = QS_NO_TRANS; op <= QS_TRANS; op++) {
        check_solve(handle, a, op, random_dense(a.p, N, 2));
        check_solve(handle, a, op, product(with_op(a, op), random_dense(a.p, N, 2)));
        check_nullspace(handle, a, op);
    }
}

int main(void) {
    EACH(uint64_t, p, PRIMES)
        EACH(qs_format, format, FORMATS) {
            begin_case("p = %ju, format %d", (uintmax_t)p, format);
            dense a = sample(SCATTERED, p, N, 3), mask = diagonal_matrix(random_dense(2, N, 1));
            check_all(a, format);
            check_all(product(a, mask), format);
            check_all(sample(PERMUTATION, p, N, 0), format);
        }
}
