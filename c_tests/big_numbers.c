// Strings and limbs, over the rationals and a prime past 64 bits.

#include "support/agree.h"

#define PRIME_89 "618970019642690137449562111"

static bool spells(qs_view_mut values, const char *const *expected) {
    for (size_t k = 0; k < values.rows * values.cols; k++)
        if (!same_text(string_at(values, k), expected[k])) return false;
    return true;
}

#define SPELLS(values, ...) spells(values, (const char *const[]){__VA_ARGS__})

static qs_matrix *hilbert(const qs_field *field, qs_format format) {
    static const char *const ANTIDIAGONALS[] = {"1", "0.5", "1/3", "25e-2", "2/10"};
    return MATRIX(qs_build, field, format, ((qs_view){ANTIDIAGONALS, 3, 3, 1, 1, QS_STRING}));
}

static void exact_results(qs_format format) {
    begin_case("the Hilbert matrix, format %d", format);
    qs_matrix *a = hilbert(rationals(), format), *inverse = MATRIX(qs_inverse, a);
    qs_view_mut det = strings(1, 1), x = strings(3, 1);
    OK(qs_det(a, det));
    CHECK(SPELLS(det, "1/2160"));
    OK(qs_solve(a, QS_NO_TRANS, qs_view_string((const char *[]){"1/7", "0", "-1"}, 3, 1, 1), x));
    CHECK(SPELLS(x, "-201/7", "1224/7", "-1230/7"));

    int32_t entries[9];
    OK(qs_expand(inverse, qs_view_mut_i32(entries, 3, 3, 3)));
    CHECK(memcmp(entries, (int32_t[]){9, -36, 30, -36, 192, -180, 30, -180, 180}, sizeof entries) == 0);
    // The first entry fits, and is not written either.
    FAILS(qs_expand(a, qs_view_mut_i32(entries, 3, 3, 3)), QS_ERR_RANGE, "cannot hold 1/2");
    CHECK(entries[0] == 9);

    CHECK(same_matrix(MATRIX(qs_reduce, a, prime_field(7)), hilbert(prime_field(7), QS_CB)));
    REFUSES(qs_matrix, QS_ERR_VALUE, "denominator", qs_reduce, a, prime_field(5));
}

// Reduction commutes with the arithmetic, which brings the oracle to bear on the rationals.
static void images_agree(qs_format format) {
    begin_case("images, format %d", format);
    dense a = sample(BANDED, 101, 20, 2);
    qs_matrix *exact = MATRIX(qs_build, rationals(), format, in(a));
    a.p = PRIME_64;
    qs_field *field = prime_field(a.p);
    check_entries(MATRIX(qs_reduce, MATRIX(qs_mul, exact, exact), field), product(a, a));
    check_entries(MATRIX(qs_reduce, MATRIX(qs_inverse, exact), field),
                  expansion(check_inverse(build(a, QS_CB), a), a.p));

    qs_field *big = field_named(PRIME_521);
    qs_matrix *image = MATRIX(qs_build, big, format, in(a));
    CHECK(same_matrix(MATRIX(qs_reduce, MATRIX(qs_inverse, exact), big), MATRIX(qs_inverse, image)));
    qs_view_mut det = strings(1, 1), signed_det = strings(1, 1);
    signed_det.type |= QS_BALANCED;
    OK(qs_det(exact, det));
    OK(qs_det(image, signed_det));
    CHECK(SPELLS(signed_det, string_at(det, 0)));
    check_entries(MATRIX(qs_build, field, QS_CB, as_input(det)), constant(a.p, 1, 1, determinant(a)));
}

// More rows than the library expands at once.
static void a_tall_block(void) {
    enum { N = 4200, WIDTH = 64, FIRST = 3 };
    begin_case("a block of several panels");
    dense d = random_dense(100, N, 1), block = constant(100, N - FIRST, WIDTH, 100);
    qs_matrix *a = MATRIX(qs_build_band, rationals(), QS_CB, 0, 0, in(transposed(d)));
    OK(qs_expand_block(a, FIRST, N - WIDTH, out(block)));
    for (size_t i = FIRST; i < N; i++)
        for (size_t j = N - WIDTH; j < N; j++)
            CHECK(AT(block, i - FIRST, j - (N - WIDTH)) == (i == j ? AT(d, i, 0) : 0));
}

static void limbs_in_and_out(void) {
    begin_case("limbs");
    // -(3 2^64) / 6 with a leading zero limb, 0, 5 / (3 2^64), and 7.
    const uint64_t big[] = {0, 3, 0}, small[] = {6, 5, 7};
    const qs_limbs given[] = {{-9, 3, big, 1, &small[0]},
                              {1, 0, NULL, 0, NULL},
                              {1, 1, &small[1], 2, big},
                              {0, 1, &small[2], 0, NULL}};
    qs_matrix *a = MATRIX(qs_build, rationals(), QS_CB, qs_view_limbs(given, 2, 2, 2));
    qs_view_mut text = strings(2, 2);
    OK(qs_expand(a, text));
    CHECK(SPELLS(text, "-9223372036854775808", "0", "5/55340232221128654848", "7"));

    qs_limbs got[4];
    qs_view_mut view = qs_view_mut_limbs(got, 2, 2, 2);
    OK(qs_expand(a, view));
    CHECK(got[0].sign == -1 && got[0].num_len == 1 && got[0].num[0] == UINT64_C(1) << 63 &&
          got[0].den_len == 0);
    CHECK(got[1].sign == 0 && got[1].num_len == 0 && got[1].den_len == 0);
    CHECK(got[2].sign == 1 && got[2].num[0] == 5 && got[2].den_len == 2 && got[2].den[1] == 3);

    qs_free_values(view);
    EACH(qs_limbs, freed, got)
        CHECK(!freed.sign && !freed.num_len && !freed.num && !freed.den_len && !freed.den);
    qs_free_values(view);
}

static void only_the_view_is_freed(void) {
    begin_case("qs_free_values");
    char literal[] = "not from malloc", *cells[] = {literal, literal, literal, literal, literal};
    qs_view_mut backwards = {&cells[4], 3, 1, -2, 1, QS_STRING};
    OK(qs_diagonal(hilbert(rationals(), QS_CB), backwards));
    CHECK(same_text(cells[4], "1") && same_text(cells[2], "1/3") && same_text(cells[0], "1/5"));
    qs_free_values(backwards);
    CHECK(!cells[0] && !cells[2] && !cells[4] && cells[1] == literal && cells[3] == literal);

    uint64_t word = 5;
    qs_free_values(qs_view_mut_u64(&word, 1, 1, 1));
    CHECK(word == 5);
}

static void a_prime_past_64_bits(void) {
    begin_case("2^89 - 1");
    const qs_limbs p = {1, 2, (const uint64_t[]){UINT64_MAX, (1 << 25) - 1}, 0, NULL};
    qs_field *field = MAKE(qs_field, qs_field_big_prime, qs_view_limbs(&p, 1, 1, 1));
    qs_matrix *a = MATRIX(qs_build, field, QS_CB, INTEGER(-2));
    qs_view_mut characteristic = strings(1, 1), entry = strings(1, 1);
    OK(qs_field_characteristic(field, characteristic));
    OK(qs_entry(a, 0, 0, entry));
    CHECK(SPELLS(characteristic, PRIME_89) && SPELLS(entry, "618970019642690137449562109"));
    FAILS(qs_entry(a, 0, 0, out(zeros(2, 1, 1))), QS_ERR_RANGE, PRIME_89);
}

int main(void) {
    EACH(qs_format, format, FORMATS) {
        exact_results(format);
        images_agree(format);
    }
    a_tall_block();
    limbs_in_and_out();
    only_the_view_is_freed();
    a_prime_past_64_bits();
}
