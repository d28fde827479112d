// Each kind of bad argument gives its status and a message that names it, and changes nothing.

#include <math.h>

#include "support/agree.h"

enum { N = 4, UNKNOWN = 77, UNTOUCHED = 0x5a };

static qs_field *field;
static qs_matrix *a;
static qs_lowrank *lowrank;
static qs_factorization *lu;
static dense entries;
static qs_view square, x, one;

// Every output of every call here lies in this.
static struct {
    uint64_t values[N * N];
    size_t sizes[N];
    int flag;
} outputs;

static qs_view_mut y, scalar;
static size_t *const size = outputs.sizes;

static void check_untouched(void) {
    for (size_t k = 0; k < sizeof outputs; k++) CHECK(((unsigned char *)&outputs)[k] == UNTOUCHED);
}

#define BAD(status, words, call) (FAILS(call, QS_ERR_##status, words), check_untouched())
#define NO_MATRIX(status, ...) REFUSES(qs_matrix, QS_ERR_##status, __VA_ARGS__)
#define NO_LOWRANK(status, ...) REFUSES(qs_lowrank, QS_ERR_##status, __VA_ARGS__)

static qs_view_mut output(size_t rows, size_t cols) {
    return qs_view_mut_u64(outputs.values, rows, cols, cols);
}

static void bad_matrix(const void *bad, const char *words) {
    qs_bidiagonal factor = {output(N, 2), output(N, 2), size, size};
    NO_MATRIX(ARGUMENT, words, qs_clone, bad);
    NO_MATRIX(ARGUMENT, words, qs_convert, bad, QS_CB);
    NO_MATRIX(ARGUMENT, words, qs_reduce, bad, field);
    NO_MATRIX(ARGUMENT, words, qs_add, bad, a);
    NO_MATRIX(ARGUMENT, words, qs_add, a, bad);
    NO_MATRIX(ARGUMENT, words, qs_sub, a, bad);
    NO_MATRIX(ARGUMENT, words, qs_mul, a, bad);
    NO_MATRIX(ARGUMENT, words, qs_inverse, bad);
    NO_MATRIX(ARGUMENT, words, qs_transpose, bad);
    NO_MATRIX(ARGUMENT, words, qs_scale, bad, one);
    NO_MATRIX(ARGUMENT, words, qs_add_identity, bad, one);
    NO_MATRIX(ARGUMENT, words, qs_add_diagonal, bad, x);
    NO_MATRIX(ARGUMENT, words, qs_add_lowrank, bad, lowrank);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_mul_left, bad, lowrank);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_mul_right, lowrank, bad);
    REFUSES(qs_field, QS_ERR_ARGUMENT, words, qs_get_field, bad);
    REFUSES(qs_factorization, QS_ERR_ARGUMENT, words, qs_factorize, bad);
    BAD(ARGUMENT, words, qs_get_format(bad, &outputs.flag));
    BAD(ARGUMENT, words, qs_orders(bad, size, size));
    BAD(ARGUMENT, words, qs_pivots(bad, QS_LOWER, N, size, size, size));
    BAD(ARGUMENT, words, qs_cut_ranks(bad, QS_LOWER, N, size));
    BAD(ARGUMENT, words, qs_storage(bad, size, size));
    BAD(ARGUMENT, words, qs_apply(bad, QS_NO_TRANS, x, y));
    BAD(ARGUMENT, words, qs_rrr_apply(bad, QS_NO_TRANS, x, y));
    BAD(ARGUMENT, words, qs_cb_apply(bad, QS_NO_TRANS, x, y));
    BAD(ARGUMENT, words, qs_gemm(bad, QS_NO_TRANS, one, x, one, y));
    BAD(ARGUMENT, words, qs_expand(bad, output(N, N)));
    BAD(ARGUMENT, words, qs_expand_block(bad, 0, 0, y));
    BAD(ARGUMENT, words, qs_entry(bad, 0, 0, scalar));
    BAD(ARGUMENT, words, qs_diagonal(bad, y));
    BAD(ARGUMENT, words, qs_trace(bad, scalar));
    BAD(ARGUMENT, words, qs_equal(a, bad, &outputs.flag));
    BAD(ARGUMENT, words, qs_det(bad, scalar));
    BAD(ARGUMENT, words, qs_rank(bad, size));
    BAD(ARGUMENT, words, qs_solve(bad, QS_NO_TRANS, x, y));
    BAD(ARGUMENT, words, qs_nullspace(bad, QS_NO_TRANS, y, size));
    BAD(ARGUMENT, words, qs_get_sss(bad, (qs_sss_mut){y, y, y, y, y, y, y}));
    BAD(ARGUMENT, words, qs_get_bruhat(bad, QS_LOWER, y, y));
    BAD(ARGUMENT, words, qs_get_bidiagonal(bad, QS_LOWER, N, factor, factor, size));
    BAD(ARGUMENT, words, qs_write(bad, QS_SMS, "unwritten"));
    BAD(ARGUMENT, words, qs_save(bad, "unwritten"));
    BAD(ARGUMENT, words, qs_save_memory(bad, sizeof outputs.values, outputs.values, size));
    BAD(ARGUMENT, "threads", qs_set_num_threads(1025));
    CHECK(qs_dim(bad) == 0 && strstr(qs_last_error(), words));
}

static void bad_field(const void *bad, const char *words) {
    NO_MATRIX(ARGUMENT, words, qs_build, bad, QS_CB, square);
    NO_MATRIX(ARGUMENT, words, qs_rrr_build, bad, square);
    NO_MATRIX(ARGUMENT, words, qs_cb_build, bad, square);
    NO_MATRIX(ARGUMENT, words, qs_build_band, bad, QS_CB, 1, 2, square);
    NO_MATRIX(ARGUMENT, words, qs_build_sparse, bad, QS_CB, N, size, size, x);
    NO_MATRIX(ARGUMENT, words, qs_build_callback, bad, QS_CB, N, QS_U64, NULL, NULL);
    NO_MATRIX(ARGUMENT, words, qs_build_random, bad, QS_CB, N, 1, 1, 0);
    NO_MATRIX(ARGUMENT, words, qs_build_sss, bad, QS_CB, ((qs_sss){x, x, x, x, x, x, x}));
    NO_MATRIX(ARGUMENT, words, qs_build_bruhat, bad, QS_CB, x, 0, NULL, NULL, x, x);
    NO_MATRIX(ARGUMENT, words, qs_reduce, a, bad);
    NO_MATRIX(ARGUMENT, words, qs_read, bad, QS_CB, "unread");
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_build, bad, square);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_build_factors, bad, square, square);
    BAD(ARGUMENT, words, qs_dense_orders(bad, square, size, size));
    BAD(ARGUMENT, words, qs_field_characteristic(bad, scalar));
}

static void bad_lowrank(const void *bad, const char *words) {
    NO_MATRIX(ARGUMENT, words, qs_add_lowrank, a, bad);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_add, lowrank, bad);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_mul, bad, lowrank);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_mul_right, bad, a);
    NO_LOWRANK(ARGUMENT, words, qs_lowrank_mul_left, a, bad);
    BAD(ARGUMENT, words, qs_lowrank_shape(bad, size, size, size));
    BAD(ARGUMENT, words, qs_lowrank_get_factors(bad, y, y));
}

static void bad_factorization(const void *bad, const char *words) {
    BAD(ARGUMENT, words, qs_factorization_solve(bad, QS_NO_TRANS, x, y));
    BAD(ARGUMENT, words, qs_factorization_det(bad, scalar));
    BAD(ARGUMENT, words, qs_factorization_rank(bad, size));
}

static void bad_handles(void) {
    void (*const kinds[])(const void *, const char *) = {bad_matrix, bad_field, bad_lowrank,
                                                         bad_factorization};
    const void *handles[] = {a, field, lowrank, lu};
    const char *names[] = {"but qs_matrix", "but qs_field", "but qs_lowrank", "but qs_factorization"};
    for (size_t wanted = 0; wanted < COUNT(kinds); wanted++) {
        kinds[wanted](NULL, "is NULL");
        kinds[wanted](entries.entries, "no handle at all");
        kinds[wanted]((char *)entries.entries + 1, "not aligned");
        for (size_t given = 0; given < COUNT(kinds); given++)
            if (given != wanted) kinds[wanted](handles[given], names[given]);
    }
}

static void null_pointers(void) {
    BAD(ARGUMENT, "out is NULL", qs_field_prime(7, NULL));
    BAD(ARGUMENT, "out is NULL", qs_field_rationals(NULL));
    BAD(ARGUMENT, "out is NULL", qs_build(field, QS_CB, square, NULL));
    BAD(ARGUMENT, "out is NULL", qs_clone(a, NULL));
    BAD(ARGUMENT, "format is NULL", qs_get_format(a, NULL));
    BAD(ARGUMENT, "upper is NULL", qs_orders(a, size, NULL));
    BAD(ARGUMENT, "bytes is NULL", qs_storage(a, size, NULL));
    BAD(ARGUMENT, "cols is NULL", qs_pivots(a, QS_LOWER, N, size, NULL, size));
    BAD(ARGUMENT, "count is NULL", qs_pivots(a, QS_LOWER, N, size, size, NULL));
    BAD(ARGUMENT, "ranks is NULL", qs_cut_ranks(a, QS_LOWER, N, NULL));
    BAD(ARGUMENT, "equal is NULL", qs_equal(a, a, NULL));
    BAD(ARGUMENT, "rank is NULL", qs_rank(a, NULL));
    BAD(ARGUMENT, "rank is NULL", qs_lowrank_shape(lowrank, size, size, NULL));
    BAD(ARGUMENT, "nullity is NULL", qs_nullspace(a, QS_NO_TRANS, y, NULL));
    BAD(ARGUMENT, "buffer is NULL", qs_save_memory(a, 1000, NULL, size));
    BAD(ARGUMENT, "path is NULL", qs_save(a, NULL));
    BAD(ARGUMENT, "path is NULL", qs_write(a, QS_SMS, NULL));
    BAD(ARGUMENT, "x is 4 x 1, and its data is NULL",
        qs_apply(a, QS_NO_TRANS, qs_view_u64(NULL, N, 1, 1), y));
    BAD(ARGUMENT, "y is 4 x 1, and its data is NULL",
        qs_apply(a, QS_NO_TRANS, x, qs_view_mut_u64(NULL, N, 1, 1)));
    NO_MATRIX(ARGUMENT, "path is NULL", qs_read, field, QS_CB, NULL);
    NO_MATRIX(ARGUMENT, "path is NULL", qs_load, NULL);
    NO_MATRIX(ARGUMENT, "data is NULL", qs_load_memory, NULL, 100);
    NO_MATRIX(ARGUMENT, "fill is NULL", qs_build_callback, field, QS_CB, N, QS_U64, NULL, NULL);
    NO_MATRIX(ARGUMENT, "rows is NULL", qs_build_sparse, field, QS_CB, N, NULL, size, x);
}

static void unknown_constants(void) {
    NO_MATRIX(ARGUMENT, "77 is not a qs_format", qs_build, field, UNKNOWN, square);
    NO_MATRIX(ARGUMENT, "0 is not a qs_format", qs_convert, a, 0);
    NO_MATRIX(ARGUMENT, "77 is not a qs_type", qs_build_callback, field, QS_CB, N, UNKNOWN, NULL, NULL);
    BAD(ARGUMENT, "77 is not a qs_op", qs_apply(a, UNKNOWN, x, y));
    BAD(ARGUMENT, "-1 is not a qs_op", qs_solve(a, -1, x, y));
    BAD(ARGUMENT, "77 is not a qs_part", qs_pivots(a, UNKNOWN, N, size, size, size));
    BAD(ARGUMENT, "77 is not a qs_text_format", qs_write(a, UNKNOWN, "unwritten"));
    BAD(ARGUMENT, "x: 0 is not a qs_type", qs_apply(a, QS_NO_TRANS, (qs_view){x.data, N, 1, 1, 1, 0}, y));
    BAD(ARGUMENT, "out: 256 is not a qs_type", qs_det(a, (qs_view_mut){y.data, 1, 1, 1, 1, QS_BALANCED}));
}

static void wrong_shapes(void) {
    const size_t inside[] = {0, 1, 2, 3}, outside[] = {0, 1, 2, N};
    BAD(DIMENSION, "x has 1 rows, the matrix has 4 columns", qs_apply(a, QS_NO_TRANS, one, y));
    BAD(DIMENSION, "y is 4 x 2, and must be 4 x 1", qs_apply(a, QS_NO_TRANS, x, output(N, 2)));
    BAD(DIMENSION, "beta is 4 x 1, and must be 1 x 1", qs_gemm(a, QS_NO_TRANS, one, x, x, y));
    BAD(DIMENSION, "out is 4 x 1, and must be 4 x 4", qs_expand(a, y));
    BAD(DIMENSION, "out is 4 x 1, and must be 1 x 1", qs_det(a, y));
    BAD(DIMENSION, "out is 4 x 1, and must be 1 x 1", qs_entry(a, 0, 0, y));
    BAD(DIMENSION, "x is 1 x 1, and must be 4 x 1", qs_solve(a, QS_NO_TRANS, x, scalar));
    BAD(DIMENSION, "basis is 1 x 1, and must be 4 x 1", qs_nullspace(a, QS_NO_TRANS, scalar, size));
    BAD(DIMENSION, "right is 4 x 1, and must be 4 x 4", qs_lowrank_get_factors(lowrank, output(N, N), y));
    BAD(DIMENSION, "l is 1 x 1", qs_get_bruhat(a, QS_LOWER, scalar, scalar));
    BAD(DIMENSION, "at (0, 4) is outside", qs_entry(a, 0, N, scalar));
    BAD(DIMENSION, "at (1, 0) is outside", qs_expand_block(a, 1, 0, y));
    BAD(DIMENSION, "capacity of 2, and needs 3", qs_cut_ranks(a, QS_LOWER, 2, size));
    BAD(DIMENSION, "must be square", qs_dense_orders(field, x, size, size));
    NO_MATRIX(DIMENSION, "a is 4 x 1, and must be square", qs_build, field, QS_CB, x);
    NO_MATRIX(DIMENSION, "bands has 4 rows", qs_build_band, field, QS_CB, 1, 1, square);
    NO_MATRIX(DIMENSION, "entry 3 is at (3, 4)", qs_build_sparse, field, QS_CB, N, inside, outside, x);
    NO_MATRIX(DIMENSION, "values is 4 x 4", qs_build_sparse, field, QS_CB, N, inside, inside, square);
    NO_MATRIX(DIMENSION, "the most is 2", qs_build_random, field, QS_CB, N, 3, 1, 0);
    NO_MATRIX(DIMENSION, "d is 1 x 1, and must be 4 x 1", qs_add_diagonal, a, one);
    NO_MATRIX(DIMENSION, "p is 4 x 1", qs_build_sss, field, QS_CB, ((qs_sss){x, x, x, x, x, x, x}));
    NO_MATRIX(DIMENSION, "is at (0, 4), outside", qs_build_bruhat, field, QS_CB, x, 1, inside, &outside[3], x,
              x);
    NO_MATRIX(ARGUMENT, "on the diagonal", qs_build_bruhat, field, QS_CB, x, 1, inside, inside, x, x);
    NO_LOWRANK(DIMENSION, "right is 4 x 4, and must be 1 x 4", qs_lowrank_build_factors, field, x, square);
}

static void bad_layouts(void) {
    void *odd = (char *)outputs.values + 4;
    BAD(ARGUMENT, "x is not aligned", qs_apply(a, QS_NO_TRANS, (qs_view){odd, N, 1, 1, 1, QS_F64}, y));
    BAD(ARGUMENT, "y is not aligned", qs_apply(a, QS_NO_TRANS, x, (qs_view_mut){odd, N, 1, 1, 1, QS_U64}));
    BAD(ARGUMENT, "overlap", qs_apply(a, QS_NO_TRANS, x, qs_view_mut_u64(outputs.values, N, 1, 0)));
    BAD(ARGUMENT, "overlap", qs_expand(a, qs_view_mut_u64(outputs.values, N, N, N - 1)));
    BAD(ARGUMENT, "overlap", qs_expand(a, (qs_view_mut){&outputs.values[6], N, N, 3, -2, QS_U64}));
}

static void bad_values(void) {
    const double not_integers[] = {NAN, INFINITY, 0.5, 0x1p-1074};
    EACH(double, value, not_integers) {
        double column[N] = {1, 2, value, 4}, matrix[N * N] = {[N + 3] = value};
        BAD(VALUE, "x[2][0]", qs_apply(a, QS_NO_TRANS, qs_view_f64(column, N, 1, 1), y));
        BAD(VALUE, "b[2][0]", qs_solve(a, QS_NO_TRANS, qs_view_f64(column, N, 1, 1), y));
        NO_MATRIX(VALUE, "a[1][3]", qs_build, field, QS_CB, qs_view_f64(matrix, N, N, N));
        NO_MATRIX(VALUE, "a[1][3]", qs_build, rationals(), QS_RRR, qs_view_f64(matrix, N, N, N));
    }
    NO_MATRIX(VALUE, "NaN is not an integer", qs_scale, a, qs_view_f32(&(float){NAN}, 1, 1, 1));
    NO_MATRIX(VALUE, "\"12x\" is not a number", qs_scale, a, TEXT("12x"));
    NO_MATRIX(VALUE, "zero denominator", qs_scale, a, TEXT("1/0"));
    NO_MATRIX(VALUE, "the string is NULL", qs_scale, a, TEXT(NULL));
    NO_MATRIX(VALUE, "denominator is zero in GF(", qs_scale, a, TEXT("1/18446744073709551557"));
    const qs_limbs over_zero = {1, 0, NULL, 1, &(uint64_t){0}}, missing = {1, 1, NULL, 0, NULL};
    NO_MATRIX(VALUE, "the denominator is zero", qs_scale, a, qs_view_limbs(&over_zero, 1, 1, 1));
    NO_MATRIX(VALUE, "num is NULL", qs_scale, a, qs_view_limbs(&missing, 1, 1, 1));
}

static void narrow_outputs(void) {
    const qs_type narrow[] = {QS_I64, QS_U32, QS_I32, QS_F64, QS_F32, QS_U64 | QS_BALANCED};
    EACH(qs_type, type, narrow) {
        qs_view_mut column = {outputs.values, N, 1, 1, 1, type}, all = {outputs.values, N, N, N, 1, type};
        BAD(RANGE, "cannot hold", qs_apply(a, QS_NO_TRANS, x, column));
        BAD(RANGE, "cannot hold", qs_solve(a, QS_NO_TRANS, x, column));
        BAD(RANGE, "cannot hold", qs_expand(a, all));
        BAD(RANGE, "right: ", qs_lowrank_get_factors(lowrank, output(N, N), all));
    }
}

static void overflowing_sizes(void) {
    const size_t wraps = (size_t)1 << 32;
    NO_MATRIX(DIMENSION, "address space", qs_build, field, QS_CB, qs_view_u64(x.data, wraps, wraps, wraps));
    NO_MATRIX(DIMENSION, "address space", qs_build, field, QS_CB,
              ((qs_view){x.data, wraps, wraps, 0, 0, QS_U64}));
    NO_MATRIX(DIMENSION, "address space", qs_build, field, QS_CB, qs_view_u64(x.data, N, N, SIZE_MAX));
    NO_MATRIX(DIMENSION, "kl + ku + 1", qs_build_band, field, QS_CB, SIZE_MAX, N, square);
    NO_MATRIX(DIMENSION, "cannot have", qs_build_bruhat, field, QS_CB, x, SIZE_MAX / 8, size, size, x, x);
    NO_MATRIX(DIMENSION, "cannot have", qs_load_memory, x.data, SIZE_MAX);
    BAD(DIMENSION, "address space",
        qs_apply(a, QS_NO_TRANS, (qs_view){x.data, N, 1, PTRDIFF_MIN, 1, QS_U64}, y));
    BAD(DIMENSION, "address space", qs_apply(a, QS_NO_TRANS, x, output(N, SIZE_MAX / N + 1)));
    BAD(DIMENSION, "outside", qs_expand_block(a, SIZE_MAX - 1, 0, y));
}

int main(void) {
    entries = random_dense(PRIME_64, N, N);
    field = prime_field(entries.p);
    square = in(entries);
    x = qs_view_u64(entries.entries, N, 1, 1);
    one = qs_view_u64(entries.entries, 1, 1, 1);
    a = build(entries, QS_CB);
    lowrank = LOWRANK(qs_lowrank_build, field, square);
    lu = MAKE(qs_factorization, qs_factorize, a);
    y = output(N, 1);
    scalar = output(1, 1);
    memset(&outputs, UNTOUCHED, sizeof outputs);

    bad_handles();
    null_pointers();
    unknown_constants();
    wrong_shapes();
    bad_layouts();
    bad_values();
    narrow_outputs();
    overflowing_sizes();
    check_entries(a, entries);
}
