// Characteristic polynomials and polynomial determinants: closed forms, and the calls that are refused.

#include "support/handles.h"

enum { LARGE = 10000 };

static dense charpoly(const qs_matrix *a, uint64_t p) {
    dense coefficients = constant(p, qs_dim(a) + 1, 1, 1);
    OK(qs_charpoly(a, out(coefficients)));
    return coefficients;
}

static dense det_polynomial(size_t count, const qs_matrix *const *terms, uint64_t p) {
    dense coefficients = constant(p, (count - 1) * qs_dim(terms[0]) + 1, 1, 1);
    OK(qs_det_polynomial(count, terms, out(coefficients)));
    return coefficients;
}

static dense monomial(uint64_t p, size_t length, size_t power) {
    dense coefficients = zeros(p, length, 1);
    AT(coefficients, power, 0) = 1;
    return coefficients;
}

static qs_matrix *path_graph(const qs_field *field, qs_format format, size_t n) {
    dense bands = constant(2, 3, n, 1);
    for (size_t j = 0; j < n; j++) AT(bands, 1, j) = 0;
    return MATRIX(qs_build_band, field, format, 1, 1, in(bands));
}

// U_n(x / 2), for the Chebyshev polynomial of the second kind: each is x times the last, less the one before.
static dense chebyshev(uint64_t p, size_t n) {
    dense last = monomial(p, n + 1, 0), before = zeros(p, n + 1, 1);
    for (size_t degree = 1; degree <= n; degree++) {
        for (size_t k = degree % 2; k <= degree; k += 2) {
            uint64_t shifted = k > 0 ? last.entries[k - 1] : 0, older = before.entries[k];
            before.entries[k] = shifted >= older ? shifted - older : shifted + (p - older);
        }
        dense next = before;
        before = last;
        last = next;
    }
    return last;
}

// Ones below the diagonal, and the negated coefficients in the last column.
static qs_matrix *companion(dense monic, qs_format format) {
    size_t n = monic.rows - 1, count = 2 * n - 1;
    size_t *rows = ARRAY(size_t, count), *cols = ARRAY(size_t, count);
    dense values = constant(monic.p, count, 1, 1);
    for (size_t i = 0; i < n; i++) {
        rows[i] = i;
        cols[i] = n - 1;
        AT(values, i, 0) = mul_mod(AT(monic, i, 0), monic.p - 1, monic.p);
    }
    for (size_t j = 0; j + 1 < n; j++) {
        rows[n + j] = j + 1;
        cols[n + j] = j;
    }
    return MATRIX(qs_build_sparse, prime_field(monic.p), format, n, rows, cols, in(values));
}

static void large_closed_forms(uint64_t p, qs_format format) {
    begin_case("closed forms, p = %ju, format %d", (uintmax_t)p, format);
    CHECK(equal(charpoly(path_graph(prime_field(p), format, LARGE), p), chebyshev(p, LARGE)));

    dense monic = random_dense(p, LARGE + 1, 1);
    AT(monic, LARGE, 0) = 1;
    qs_matrix *a = companion(monic, format);
    CHECK(equal(charpoly(a, p), monic));
    CHECK(equal(charpoly(MATRIX(qs_transpose, a), p), monic));
}

// Jordan blocks of these sizes, in a basis that fills the matrix.
static void nilpotent(uint64_t p, qs_format format) {
    static const size_t SIZES[] = {11, 8, 8, 4, 2, 1, 1};
    enum { N = 35 };
    begin_case("nilpotent, p = %ju, format %d", (uintmax_t)p, format);
    dense jordan = zeros(p, N, N), basis = identity(p, N);
    size_t start = 0;
    EACH(size_t, size, SIZES) {
        for (size_t i = start; i + 1 < start + size; i++) AT(jordan, i, i + 1) = 1;
        start += size;
    }
    for (size_t i = 1; i < N; i++) AT(basis, i, i - 1) = 1 + random_below(p - 1);
    qs_matrix *change = build(basis, format), *a = build(jordan, format);
    qs_matrix *similar = MATRIX(qs_mul, MATRIX(qs_mul, change, a), MATRIX(qs_inverse, change));
    CHECK(equal(charpoly(a, p), monomial(p, N + 1, N)));
    CHECK(equal(charpoly(similar, p), monomial(p, N + 1, N)));
}

static void singular_terms(uint64_t p, qs_format format) {
    enum { N = 40 };
    begin_case("singular terms, p = %ju, format %d", (uintmax_t)p, format);
    dense shift = zeros(p, N, N), corner = zeros(p, N, N);
    for (size_t i = 0; i + 1 < N; i++) AT(shift, i, i + 1) = 1;
    AT(corner, N - 1, 0) = p - 1;
    const qs_matrix *zero = build(zeros(p, N, N), QS_CB);
    const qs_matrix *s = build(shift, format), *c = build(corner, QS_SSS);

    // One cycle through all the indices, which is odd.
    const qs_matrix *cubic[] = {c, zero, s, zero};
    CHECK(equal(det_polynomial(4, cubic, p), monomial(p, 3 * N + 1, 2 * (N - 1))));
    CHECK(equal(det_polynomial(2, (const qs_matrix *[]){s, c}, p), monomial(p, N + 1, 1)));
    CHECK(equal(det_polynomial(3, (const qs_matrix *[]){s, s, zero}, p), zeros(p, 2 * N + 1, 1)));
    CHECK(equal(det_polynomial(1, &s, p), zeros(p, 1, 1)));
}

static void empty_matrices(const char *characteristic) {
    begin_case("n = 0, p = %.20s", characteristic);
    const qs_matrix *empty = MATRIX(qs_build, field_named(characteristic), QS_CB, qs_view_i64(NULL, 0, 0, 0));
    qs_view_mut charpoly_text = strings(1, 1), det_text = strings(1, 1);
    OK(qs_charpoly(empty, charpoly_text));
    OK(qs_det_polynomial(3, (const qs_matrix *[]){empty, empty, empty}, det_text));
    CHECK(same_text(string_at(charpoly_text, 0), "1") && same_text(string_at(det_text, 0), "1"));
}

static void over_the_rationals(void) {
    begin_case("fractions");
    const char *entries[] = {"1/2", "1/3", "-5", "1e20"};
    qs_matrix *a = MATRIX(qs_build, rationals(), QS_CB, qs_view_string(entries, 2, 2, 2));
    qs_view_mut text = strings(3, 1);
    OK(qs_charpoly(a, text));
    CHECK(same_text(string_at(text, 0), "150000000000000000005/3"));
    CHECK(same_text(string_at(text, 1), "-200000000000000000001/2") && same_text(string_at(text, 2), "1"));

    int64_t narrow[3] = {7, 7, 7};
    FAILS(qs_charpoly(a, qs_view_mut_i64(narrow, 3, 1, 1)), QS_ERR_RANGE, "coefficients");
    CHECK(narrow[0] == 7 && narrow[1] == 7 && narrow[2] == 7);

    // Its coefficients take several primes. Read modulo another, they are that field's.
    enum { N = 400 };
    qs_view_mut exact = strings(N + 1, 1);
    OK(qs_charpoly(path_graph(rationals(), QS_CB, N), exact));
    qs_matrix *zero = build(zeros(PRIME_64, N + 1, N + 1), QS_CB);
    qs_matrix *diagonal = MATRIX(qs_add_diagonal, zero, as_input(exact));
    CHECK(equal(expansion(diagonal, PRIME_64), diagonal_matrix(chebyshev(PRIME_64, N))));
}

// The minors are 1, 1/2, 3, -5, 7 and 37/2.
static void the_bound_on_minors(void) {
    begin_case("the bound on minors");
    const char *const entries[] = {"1/2", "3", "-5", "7"};
    const qs_matrix *a = MATRIX(qs_build, rationals(), QS_CB, qs_view_string(entries, 2, 2, 2));
    int64_t denominator;
    size_t bits;
    qs_view_mut one = qs_view_mut_i64(&denominator, 1, 1, 1);
    OK(qs_minor_bound(a, one, &bits));
    CHECK(denominator == 2 && bits >= 6 && bits <= 7);
    FAILS(qs_minor_bound(build(identity(7, 3), QS_CB), one, &bits), QS_ERR_FIELD, "GF(7)");
    FAILS(qs_minor_bound(a, one, NULL), QS_ERR_ARGUMENT, "bits is NULL");
}

static void refusals(void) {
    begin_case("refusals");
    const qs_matrix *a = build(identity(7, 3), QS_CB);
    const qs_matrix *larger = build(identity(7, 4), QS_CB), *modulo_5 = build(identity(5, 3), QS_CB);
    const qs_matrix *exact = path_graph(rationals(), QS_CB, 3);
    dense room = constant(7, 4, 1, 6);
    qs_view_mut four = out(room);

    FAILS(qs_charpoly(NULL, four), QS_ERR_ARGUMENT, "a is NULL");
    FAILS(qs_charpoly(larger, four), QS_ERR_DIMENSION, "coefficients");
    FAILS(qs_det_polynomial(0, NULL, four), QS_ERR_ARGUMENT, "no terms");
    FAILS(qs_det_polynomial(2, NULL, four), QS_ERR_ARGUMENT, "terms is NULL");
    FAILS(qs_det_polynomial(2, (const qs_matrix *[]){a, NULL}, four), QS_ERR_ARGUMENT, "terms[1] is NULL");
    FAILS(qs_det_polynomial(2, (const qs_matrix *[]){a, larger}, four), QS_ERR_DIMENSION,
          "terms[1] has dimension 4");
    FAILS(qs_det_polynomial(2, (const qs_matrix *[]){a, modulo_5}, four), QS_ERR_FIELD, "GF(7) and GF(5)");
    FAILS(qs_det_polynomial(2, (const qs_matrix *[]){exact, a}, four), QS_ERR_FIELD, "different fields");
    FAILS(qs_det_polynomial(3, (const qs_matrix *[]){a, a, a}, four), QS_ERR_DIMENSION, "coefficients");
    CHECK(equal(room, constant(7, 4, 1, 6)));

    uint32_t narrow[4];
    FAILS(qs_charpoly(build(identity(PRIME_64, 3), QS_CB), qs_view_mut_u32(narrow, 4, 1, 1)), QS_ERR_RANGE,
          "cannot hold");
}

int main(void) {
    large_closed_forms(2, QS_SSS);
    large_closed_forms(PRIME_17, QS_CB);
    large_closed_forms(PRIME_64, QS_RRR);
    EACH(uint64_t, p, PRIMES)
        EACH(qs_format, format, FORMATS) {
            nilpotent(p, format);
            singular_terms(p, format);
        }
    empty_matrices("2");
    empty_matrices("0");
    empty_matrices(PRIME_521);
    over_the_rationals();
    the_bound_on_minors();
    refusals();
}
