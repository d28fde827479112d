// Sums, products and inverses, in every pair of formats.

#include "support/agree.h"

enum { N = 37 };

static void check_result(const qs_matrix *result, qs_format format, dense expected) {
    CHECK(format_of(result) == format);
    check_entries(result, expected);
    CHECK(same_matrix(result, build(expected, QS_CB)));
}

static void two_operands(dense a, qs_format first, dense b, qs_format second) {
    qs_matrix *x = build(a, first), *y = build(b, second), *xy = MATRIX(qs_mul, x, y);
    check_result(MATRIX(qs_add, x, y), first, sum(a, b));
    check_result(MATRIX(qs_sub, x, y), first, sum(a, scaled(b, a.p - 1)));
    check_result(xy, first, product(a, b));
    check_structure(xy, product(a, b));
    check_structure(MATRIX(qs_sub, x, build(a, second)), zeros(a.p, N, N));
    CHECK(!same_matrix(x, y));
}

static void one_operand(dense a, qs_format format) {
    qs_matrix *x = build(a, format);
    dense d = random_dense(a.p, N, 1);
    uint64_t alpha = residue(-5, a.p);
    check_result(MATRIX(qs_transpose, x), format, transposed(a));
    check_result(MATRIX(qs_scale, x, INTEGER(-5)), format, scaled(a, alpha));
    check_result(MATRIX(qs_add_identity, x, INTEGER(-5)), format, sum(a, scaled(identity(a.p, N), alpha)));
    check_result(MATRIX(qs_add_diagonal, x, in(d)), format, sum(a, diagonal_matrix(d)));
    check_structure(MATRIX(qs_scale, x, INTEGER(0)), zeros(a.p, N, N));
    check_inverse(x, a);
}

int main(void) {
    EACH(uint64_t, p, PRIMES)
        EACH(qs_format, first, FORMATS) {
            begin_case("p = %ju, format %d", (uintmax_t)p, first);
            dense a = sample(SCATTERED, p, N, 3), b = sample(GENERIC, p, N, 2);
            one_operand(a, first);
            EACH(qs_format, second, FORMATS) two_operands(a, first, b, second);
        }
}
