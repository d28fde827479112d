// Where exact linear algebra tends to break: tiny and uneven sizes, tiny fields, and the largest residues.

#include "support/agree.h"
#include "support/process.h"

static void check_everything(dense a, qs_format format) {
    qs_matrix *handle = build(a, format);
    bytes file = saved(handle);
    check_entries(MATRIX(qs_load_memory, file.data, file.size), a);
    check_pieces(handle, a);
    check_structure(handle, a);
    check_apply(handle, a, QS_TRANS, zeros(a.p, a.rows, 0));
    check_apply(handle, a, QS_NO_TRANS, random_dense(a.p, a.rows, 2));
    check_entries(MATRIX(qs_mul, handle, MATRIX(qs_add, handle, handle)), product(a, sum(a, a)));
    check_rank_and_det(handle, a);
    check_inverse(handle, a);
    check_solve(handle, a, QS_NO_TRANS, random_dense(a.p, a.rows, 1));
    check_nullspace(handle, a, QS_TRANS);
}

// Order 0, orders that do not divide n, and, from the unstructured kind, the largest.
static void awkward_sizes(uint64_t p, qs_format format) {
    const size_t sizes[] = {0, 1, 2, 3, 7, 17};
    EACH(size_t, n, sizes) {
        begin_case("p = %ju, format %d, n = %zu", (uintmax_t)p, format, n);
        check_everything(sample(BANDED, p, n, 0), format);
        check_everything(sample(GENERIC, p, n, n / 2 + 2), format);
        for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
            check_everything(sample(kind, p, n, 3), format);
    }
}

static void null_data_for_no_entries(qs_format format) {
    begin_case("NULL data, format %d", format);
    qs_matrix *empty = MATRIX(qs_build, prime_field(2), format, qs_view_u64(NULL, 0, 0, 0));
    OK(qs_apply(empty, QS_NO_TRANS, qs_view_u64(NULL, 0, 5, 5), qs_view_mut_u64(NULL, 0, 5, 5)));
    OK(qs_expand(empty, qs_view_mut_string(NULL, 0, 0, 0)));
    OK(qs_cut_ranks(empty, QS_LOWER, 0, NULL));
}

// Every leading minor but the last vanishes.
static void the_reversal(uint64_t p, qs_format format) {
    begin_case("the reversal, p = %ju, format %d", (uintmax_t)p, format);
    dense a = zeros(p, 36, 36);
    for (size_t i = 0; i < a.rows; i++) AT(a, i, a.rows - 1 - i) = 1;
    check_everything(a, format);
}

static qs_field *field_or_null(uint64_t n) {
    qs_field *field;
    qs_status status = qs_field_prime(n, &field);
    CHECK(status == (field ? QS_OK : QS_ERR_NOT_PRIME));
    return keep(field);
}

static uint64_t nearest_prime(uint64_t from, int step) {
    while (!field_or_null(from)) from += (uint64_t)step;
    return from;
}

// Diagonal blocks reach the kernel as they are, so every product in their sums is as large as it can be.
static void largest_residues(uint64_t p, qs_format format) {
    enum { N = 70, T = 18 };
    dense a = constant(p, N, N, p - 1), x = constant(p, N, T, p - 1), y = zeros(p, N, T);
    qs_matrix *handle = build(a, format);
    OK(qs_apply(handle, QS_NO_TRANS, in(x), out(y)));
    CHECK(equal(y, constant(p, N, T, N % p)));
    check_apply(handle, a, QS_TRANS, constant(p, N, 1, p - 1));
}

static void around_each_power_of_two(void) {
    for (int bits = 2; bits <= 64; bits++) {
        begin_case("2^%d, on %s", bits, qs_kernel_name());
        uint64_t below = UINT64_MAX >> (64 - bits);
        largest_residues(nearest_prime(below, -1), FORMATS[bits % COUNT(FORMATS)]);
        if (bits < 64) largest_residues(nearest_prime(below + 1, +1), FORMATS[bits % COUNT(FORMATS)]);
    }
}

int main(void) {
    on_each_kernel(around_each_power_of_two);
    const uint64_t primes[] = {2, 3, PRIME_64};
    EACH(qs_format, format, FORMATS) {
        null_data_for_no_entries(format);
        EACH(uint64_t, p, primes) {
            awkward_sizes(p, format);
            the_reversal(p, format);
        }
    }
}
