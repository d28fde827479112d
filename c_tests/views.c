// Views of machine numbers: every type, balanced residues, any strides, and outputs that overlap inputs.

#include <math.h>

#include "support/agree.h"

enum { N = 21, T = 3 };

static qs_view_mut balanced(qs_view_mut view) {
    view.type |= QS_BALANCED;
    return view;
}

// Residues go in shifted by p, below zero where the type allows, and come out plain and balanced.
// The two views are of `data`.
#define ROUND_TRIP(type, is_signed, source, target)                                                      \
    do {                                                                                                 \
        begin_case(#type);                                                                               \
        dense a = sample(GENERIC, PRIME_17, N, 2);                                                       \
        int64_t p = (int64_t)a.p, *entries = (int64_t *)a.entries;                                       \
        type data[N * N];                                                                                \
        for (size_t k = 0; k < N * N; k++) data[k] = (type)(entries[k] + (is_signed && k % 2 ? -p : p)); \
        qs_matrix *handle = MATRIX(qs_build, prime_field(a.p), QS_CB, source);                           \
        OK(qs_expand(handle, target));                                                                   \
        for (size_t k = 0; k < N * N; k++) CHECK(data[k] == (type)entries[k]);                           \
        CHECK(qs_expand(handle, balanced(target)) == (is_signed ? QS_OK : QS_ERR_RANGE));                \
        for (size_t k = 0; k < N * N; k++)                                                               \
            CHECK(data[k] == (type)(entries[k] - (is_signed && entries[k] > p / 2 ? p : 0)));            \
    } while (0)

static void every_type(void) {
    ROUND_TRIP(uint64_t, false, qs_view_u64(data, N, N, N), qs_view_mut_u64(data, N, N, N));
    ROUND_TRIP(int64_t, true, qs_view_i64(data, N, N, N), qs_view_mut_i64(data, N, N, N));
    ROUND_TRIP(uint32_t, false, qs_view_u32(data, N, N, N), qs_view_mut_u32(data, N, N, N));
    ROUND_TRIP(int32_t, true, qs_view_i32(data, N, N, N), qs_view_mut_i32(data, N, N, N));
    ROUND_TRIP(double, true, qs_view_f64(data, N, N, N), qs_view_mut_f64(data, N, N, N));
    ROUND_TRIP(float, true, qs_view_f32(data, N, N, N), qs_view_mut_f32(data, N, N, N));
}

// Any byte is reduced on the way in. An output takes a field of up to 256 elements, or integers up to 255.
static void as_bytes(uint64_t p) {
    begin_case("bytes, p = %ju", (uintmax_t)p);
    uint8_t data[N * N], result[N * N];
    dense a = zeros(p, N, N);
    for (size_t k = 0; k < N * N; k++) {
        data[k] = (uint8_t)(k * k % 257);
        a.entries[k] = data[k] % p;
    }
    qs_matrix *handle = MATRIX(qs_build, prime_field(p), QS_CB, qs_view_u8(data, N, N, N));
    check_entries(handle, a);
    CHECK(qs_expand(handle, qs_view_mut_u8(result, N, N, N)) == (p < 256 ? QS_OK : QS_ERR_RANGE));
    for (size_t k = 0; k < N * N && p < 256; k++) CHECK(result[k] == a.entries[k]);

    qs_matrix *integers = MATRIX(qs_build, rationals(), QS_CB, qs_view_u8(data, N, N, N));
    OK(qs_expand(integers, qs_view_mut_u8(result, N, N, N)));
    for (size_t k = 0; k < N * N; k++) CHECK(result[k] == data[k]);
    qs_matrix *doubled = MATRIX(qs_add, integers, integers);
    FAILS(qs_expand(doubled, qs_view_mut_u8(result, N, N, N)), QS_ERR_RANGE, "a byte cannot hold");
}

// Column-major data is built through its transpose, which must not show in the result or in a message.
static void column_major(sample_kind kind, qs_format format) {
    begin_case("column-major, kind %d, format %d", kind, format);
    dense a = sample(kind, PRIME_17, 70, 5);
    qs_view by_columns = in(transposed(a));
    by_columns.col_stride = by_columns.row_stride;
    by_columns.row_stride = 1;
    qs_field *field = prime_field(a.p);
    qs_matrix *handle = MATRIX(qs_build, field, format, by_columns);
    check_entries(handle, a);
    check_pieces(handle, a);
    check_structure(handle, a);
    CHECK(same_matrix(handle, build(a, format)));
    check_entries(MATRIX(qs_build_sketched, field, format, by_columns, 1), a);

    const double halves[] = {1, 0.5, 2, 3};
    qs_view bad = {halves, 2, 2, 1, 2, QS_F64};
    REFUSES(qs_matrix, QS_ERR_VALUE, "a[1][0]", qs_build, field, format, bad);
}

static uint64_t reduced(qs_view scalar, uint64_t p) {
    return expansion(MATRIX(qs_build, prime_field(p), QS_CB, scalar), p).entries[0];
}

static uint64_t power_of_two(int exponent, uint64_t p) {
    return exponent ? mul_mod(2, power_of_two(exponent - 1, p), p) : 1;
}

static void extreme_inputs(uint64_t p) {
    begin_case("extreme inputs, p = %ju", (uintmax_t)p);
    CHECK(reduced(qs_view_u64(&(uint64_t){UINT64_MAX}, 1, 1, 1), p) == UINT64_MAX % p);
    CHECK(reduced(INTEGER(INT64_MIN), p) == residue(INT64_MIN, p));
    CHECK(reduced(qs_view_u32(&(uint32_t){UINT32_MAX}, 1, 1, 1), p) == UINT32_MAX % p);
    CHECK(reduced(qs_view_i32(&(int32_t){INT32_MIN}, 1, 1, 1), p) == residue(INT32_MIN, p));
    CHECK(reduced(qs_view_f64(&(double){-0.0}, 1, 1, 1), p) == 0);
    CHECK(reduced(qs_view_f64(&(double){0x1p1023}, 1, 1, 1), p) == power_of_two(1023, p));
    CHECK(reduced(qs_view_f32(&(float){-0x1p127f}, 1, 1, 1), p) == mul_mod(p - 1, power_of_two(127, p), p));
}

static qs_status write_minus_one(uint64_t p, qs_type type) {
    qs_matrix *a = MATRIX(qs_build, prime_field(p), QS_CB, INTEGER(-1));
    return qs_expand(a, (qs_view_mut){ARRAY(uint64_t, 1), 1, 1, 1, 1, type});
}

// The largest prime whose residues each type holds, and the next prime.
static void widest_outputs(void) {
    static const struct limit {
        qs_type type;
        uint64_t last, next;
    } LIMITS[] = {
        {QS_U8, 251, 257},
        {QS_U32, 4294967291, 4294967311},
        {QS_I32, 2147483647, 2147483659},
        {QS_I32 | QS_BALANCED, 4294967291, 4294967311},
        {QS_I64, 9223372036854775783u, 9223372036854775837u},
        {QS_F32, 16777213, 16777259},
        {QS_F32 | QS_BALANCED, 33554393, 33554467},
        {QS_F64, 9007199254740881, 9007199254740997},
    };
    EACH(struct limit, limit, LIMITS) {
        begin_case("the range of type %d", limit.type);
        OK(write_minus_one(limit.last, limit.type));
        FAILS(write_minus_one(limit.next, limit.type), QS_ERR_RANGE, "cannot hold");
    }
    OK(write_minus_one(PRIME_64, QS_I64 | QS_BALANCED));
}

typedef struct {
    ptrdiff_t down, across;
} strides;

static const strides LAYOUTS[] = {{N, 1},   {1, N},         {-N, 1},    {N + 2, -1},
                                  {-1, -N}, {2 * N + 1, 2}, {-3, 3 * N}};

enum { ROOM = 8 * N * N };

// Lays m out around the middle of a row whose other entries are p.
static qs_view_mut laid_out(dense m, strides layout) {
    uint64_t *origin = constant(m.p, 1, ROOM, m.p).entries + ROOM / 2;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)m.rows; i++)
        for (ptrdiff_t j = 0; j < (ptrdiff_t)m.cols; j++)
            origin[i * layout.down + j * layout.across] = AT(m, i, j);
    return (qs_view_mut){origin, m.rows, m.cols, layout.down, layout.across, QS_U64};
}

// The gaps too must be as they were.
static bool holds(qs_view_mut view, dense m) {
    qs_view_mut expected = laid_out(m, (strides){view.row_stride, view.col_stride});
    return memcmp((uint64_t *)view.data - ROOM / 2, (uint64_t *)expected.data - ROOM / 2, 8 * ROOM) == 0;
}

static void any_strides(uint64_t p, qs_format format) {
    begin_case("strides, p = %ju, format %d", (uintmax_t)p, format);
    dense a = sample(GENERIC, p, N, 2), x = random_dense(p, N, T);
    EACH(strides, from, LAYOUTS) {
        qs_matrix *handle = MATRIX(qs_build, prime_field(p), format, as_input(laid_out(a, from)));
        qs_view_mut entries = laid_out(zeros(p, N, N), from), input = laid_out(x, from);
        OK(qs_expand(handle, entries));
        CHECK(holds(entries, a));
        EACH(strides, to, LAYOUTS) {
            qs_view_mut y = laid_out(zeros(p, N, T), to);
            OK(qs_apply(handle, QS_NO_TRANS, as_input(input), y));
            CHECK(holds(y, product(a, x)));
        }
        CHECK(holds(input, x));
    }
}

static void inputs_may_repeat_entries(void) {
    begin_case("strides of zero");
    qs_view threes = {&(int32_t){3}, N, N, 0, 0, QS_I32};
    check_entries(MATRIX(qs_build, prime_field(5), QS_CB, threes), constant(5, N, N, 3));
}

static void overlap(uint64_t p, qs_format format, size_t shift) {
    begin_case("overlap by all but %zu rows, p = %ju, format %d", shift, (uintmax_t)p, format);
    dense a = sample(GENERIC, p, N, 2), both = random_dense(p, N + shift, T);
    qs_matrix *handle = build(a, format);
    dense top = {p, N, T, both.entries}, bottom = {p, N, T, &AT(both, shift, 0)};

    dense expected = product(a, top);
    OK(qs_apply(handle, QS_NO_TRANS, in(top), out(bottom)));
    CHECK(equal(bottom, expected));
    OK(qs_solve(handle, QS_NO_TRANS, in(bottom), out(top)));
    CHECK(equal(product(a, top), expected));

    // Here alpha and beta lie in y as well.
    expected = sum(scaled(product(a, bottom), top.entries[0]), scaled(top, top.entries[1]));
    qs_view alpha = qs_view_u64(&top.entries[0], 1, 1, 1), beta = qs_view_u64(&top.entries[1], 1, 1, 1);
    OK(qs_gemm(handle, QS_NO_TRANS, alpha, in(bottom), beta, out(top)));
    CHECK(equal(top, expected));
}

static void a_zero_beta_leaves_y_unread(void) {
    begin_case("beta = 0");
    double y = NAN;
    OK(qs_gemm(build(constant(7, 1, 1, 2), QS_CB), QS_NO_TRANS, INTEGER(1), INTEGER(3), INTEGER(7),
               qs_view_mut_f64(&y, 1, 1, 1)));
    CHECK(y == 6);
}

int main(void) {
    for (sample_kind kind = GENERIC; kind < SAMPLE_KINDS; kind++)
        EACH(qs_format, format, FORMATS) column_major(kind, format);
    every_type();
    as_bytes(2);
    as_bytes(251);
    as_bytes(PRIME_17);
    widest_outputs();
    inputs_may_repeat_entries();
    a_zero_beta_leaves_y_unread();
    EACH(uint64_t, p, PRIMES) {
        extreme_inputs(p);
        EACH(qs_format, format, FORMATS) {
            any_strides(p, format);
            overlap(p, format, 0);
            overlap(p, format, 1);
        }
    }
}
