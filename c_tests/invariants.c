// Minimal polynomials, powers, the Smith form and integer solutions: known values, and the calls that are refused.

#include "support/handles.h"

static qs_matrix *square(const qs_field *field, qs_format format, size_t n, const int64_t *entries) {
    return MATRIX(qs_build, field, format, qs_view_i64(entries, n, n, n));
}

static qs_sparse *one_row(const qs_field *field, const char *first, const char *second) {
    const size_t rows[] = {0, 0}, cols[] = {0, 1};
    const char *values[] = {first, second};
    return MAKE(qs_sparse, qs_sparse_build, field, 1, 2, rows, cols, qs_view_string(values, 2, 1, 1));
}

static void minimal_polynomials(qs_format format) {
    begin_case("minimal polynomials, format %d", format);
    const qs_matrix *a = square(prime_field(2), format, 3, (int64_t[]){1, 1, 0, 0, 1, 0, 0, 0, 1});
    uint64_t coefficients[] = {9, 9, 9, 9};
    size_t degree = 9;
    FAILS(qs_minpoly(a, qs_view_mut_u64(coefficients, 3, 1, 1), &degree), QS_ERR_DIMENSION, "coefficients");
    FAILS(qs_minpoly(a, qs_view_mut_u64(coefficients, 4, 1, 1), NULL), QS_ERR_ARGUMENT, "degree");
    CHECK(degree == 9 && coefficients[0] == 9);
    OK(qs_minpoly(a, qs_view_mut_u64(coefficients, 4, 1, 1), &degree));
    CHECK(degree == 2 && memcmp(coefficients, (uint64_t[]){1, 0, 1, 0}, sizeof coefficients) == 0);

    OK(qs_minpoly(square(rationals(), format, 0, NULL), qs_view_mut_u64(coefficients, 1, 1, 1), &degree));
    CHECK(degree == 0 && coefficients[0] == 1);
}

static void powers(qs_format format) {
    begin_case("powers, format %d", format);
    const int64_t fibonacci[] = {1, 1, 1, 0};
    int64_t x[] = {1, 0};
    const qs_view input = qs_view_i64(x, 2, 1, 1);
    const qs_view_mut output = qs_view_mut_i64(x, 2, 1, 1);
    const qs_matrix *a = square(prime_field(1000000007), format, 2, fibonacci);
    OK(qs_apply_power(a, QS_NO_TRANS, TEXT("1e18"), input, output));
    CHECK(x[1] == 209783453);
    OK(qs_apply_power(a, QS_TRANS, TEXT("-1e18"), input, output));
    CHECK(x[0] == 1 && x[1] == 0);

    a = square(rationals(), format, 2, fibonacci);
    FAILS(qs_apply_power(a, QS_NO_TRANS, TEXT("1/2"), input, output), QS_ERR_VALUE, "exponent is 1/2");
    FAILS(qs_apply_power(a, QS_NO_TRANS, INTEGER(92), input, output), QS_ERR_RANGE, "y[0][0]");
    FAILS(qs_apply_power(a, QS_NO_TRANS, TEXT("1e18"), input, strings(2, 1)), QS_ERR_MEMORY, "cannot be held");
    OK(qs_apply_power(a, QS_NO_TRANS, INTEGER(91), input, output));
    CHECK(x[0] == INT64_C(7540113804746346429));

    a = square(prime_field(7), format, 2, (int64_t[]){1, 2, 2, 4});
    FAILS(qs_apply_power(a, QS_NO_TRANS, INTEGER(-1), input, output), QS_ERR_SINGULAR, "negative power");
    FAILS(qs_apply_power(a, QS_NO_TRANS, TEXT("-1e30"), input, output), QS_ERR_SINGULAR, "negative power");
}

static void smith_forms(void) {
    begin_case("Smith forms");
    const int64_t entries[] = {2, 4, 4, -6, 6, 12, 10, -4, -16};
    int64_t diagonal[3] = {0};
    const qs_view_mut three = qs_view_mut_i64(diagonal, 3, 1, 1), one = qs_view_mut_i64(diagonal, 1, 1, 1);
    OK(qs_smith(square(rationals(), QS_CB, 3, entries), three));
    CHECK(diagonal[0] == 2 && diagonal[1] == 6 && diagonal[2] == 12);
    OK(qs_smith(square(rationals(), QS_CB, 0, NULL), qs_view_mut_i64(NULL, 0, 1, 1)));
    OK(qs_sparse_smith(one_row(rationals(), "-15", "6"), one));

    FAILS(qs_smith(square(prime_field(7), QS_CB, 3, entries), three), QS_ERR_FIELD, "GF(7)");
    FAILS(qs_smith(MATRIX(qs_build, rationals(), QS_CB, TEXT("1/2")), one), QS_ERR_VALUE, "must be an integer");
    FAILS(qs_sparse_smith(one_row(rationals(), "1", "2/3"), one), QS_ERR_VALUE, "a[0][1] is 2/3");
    FAILS(qs_sparse_smith(one_row(prime_field(7), "1", "2"), one), QS_ERR_FIELD, "GF(7)");
    FAILS(qs_sparse_smith(one_row(rationals(), "1", "2"), three), QS_ERR_DIMENSION, "diagonal");
    FAILS(qs_sparse_smith(one_row(rationals(), "1e30", "0"), one), QS_ERR_RANGE, "diagonal");
    CHECK(diagonal[0] == 3);
}

static void integer_solutions(void) {
    begin_case("integer solutions");
    int64_t x[2];
    qs_view_mut output = qs_view_mut_i64(x, 2, 1, 1);
    const qs_sparse *a = one_row(rationals(), "2", "3"), *even = one_row(rationals(), "2", "4");
    OK(qs_sparse_solve_integer(a, INTEGER(0), INTEGER(1), output));
    CHECK(2 * x[0] + 3 * x[1] == 1);
    OK(qs_sparse_solve_integer(a, INTEGER(6), INTEGER(1), output));
    CHECK((2 * x[0] + 3 * x[1]) % 6 == 1 && x[0] >= 0 && x[1] >= 0);
    OK(qs_sparse_solve_integer(a, INTEGER(1), INTEGER(1), output));

    FAILS(qs_sparse_solve_integer(even, INTEGER(0), INTEGER(1), output), QS_ERR_INCONSISTENT, "in integers");
    FAILS(qs_sparse_solve_integer(even, INTEGER(6), INTEGER(1), output), QS_ERR_INCONSISTENT, "modulo 6");
    FAILS(qs_sparse_solve_integer(a, INTEGER(-6), INTEGER(1), output), QS_ERR_VALUE, "modulus is -6");
    FAILS(qs_sparse_solve_integer(a, TEXT("1/2"), INTEGER(1), output), QS_ERR_VALUE, "modulus is 1/2");
    FAILS(qs_sparse_solve_integer(a, INTEGER(6), TEXT("1/5"), output), QS_ERR_VALUE, "b[0][0] is 1/5");
    FAILS(qs_sparse_solve_integer(a, INTEGER(6), as_input(output), output), QS_ERR_DIMENSION, "b has 2 rows");
    CHECK(x[0] == 0 && x[1] == 0);

    output.type |= QS_BALANCED;
    OK(qs_sparse_solve_integer(one_row(rationals(), "3", "0"), INTEGER(26), INTEGER(-3), output));
    CHECK(x[0] == -1);
    REFUSES(qs_field, QS_ERR_NOT_PRIME, "26 is not a prime", qs_field_prime, 26);
}

int main(void) {
    EACH(qs_format, format, FORMATS) minimal_polynomials(format);
    EACH(qs_format, format, FORMATS) powers(format);
    smith_forms();
    integer_solutions();
}
