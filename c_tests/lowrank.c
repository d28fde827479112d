// Rank revealing factorizations, among themselves and with matrices.

#include "support/agree.h"

enum { M = 13, N = 29 };

static void check_lowrank(const qs_lowrank *x, dense a) {
    size_t rows, cols, rank;
    OK(qs_lowrank_shape(x, &rows, &cols, &rank));
    CHECK(rows == a.rows && cols == a.cols && rank == rank_of(a));
    CHECK(equal(lowrank_expansion(x, a.p), a));
}

static qs_lowrank *factored(dense a) {
    qs_lowrank *x = LOWRANK(qs_lowrank_build, prime_field(a.p), in(a));
    check_lowrank(x, a);
    return x;
}

static void check_all(uint64_t p, size_t inner) {
    begin_case("p = %ju, inner dimension %zu", (uintmax_t)p, inner);
    dense left = random_dense(p, M, inner), right = random_dense(p, inner, N), wide = product(left, right);
    dense tall = transposed(wide), other = random_dense(p, M, N), square = product(tall, wide);
    qs_lowrank *x = LOWRANK(qs_lowrank_build_factors, prime_field(p), in(left), in(right));
    check_lowrank(x, wide);
    check_lowrank(LOWRANK(qs_lowrank_add, x, factored(other)), sum(wide, other));
    check_lowrank(LOWRANK(qs_lowrank_add, x, factored(scaled(wide, p - 1))), zeros(p, M, N));
    check_lowrank(LOWRANK(qs_lowrank_mul, factored(tall), x), square);

    dense a = sample(SCATTERED, p, N, 2);
    EACH(qs_format, format, FORMATS) {
        qs_matrix *handle = build(a, format);
        check_lowrank(LOWRANK(qs_lowrank_mul_right, x, handle), product(wide, a));
        check_lowrank(LOWRANK(qs_lowrank_mul_left, handle, factored(tall)), product(a, tall));
        check_entries(MATRIX(qs_add_lowrank, handle, factored(square)), sum(a, square));
    }
}

int main(void) {
    EACH(uint64_t, p, PRIMES) {
        check_all(p, 0);
        check_all(p, 3);
        check_all(p, 2 * M);
    }
}
