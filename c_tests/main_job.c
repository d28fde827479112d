// Learn the orders, compress and multiply: in each format, on each kernel.
// With an argument, that must be the kernel which the library chooses by itself.

#include "support/agree.h"
#include "support/process.h"

static const size_t WIDTHS[] = {1, 3, 17};

static void check_gemm(const qs_matrix *handle, dense a) {
    dense x = random_dense(a.p, a.rows, 2), y = random_dense(a.p, a.rows, 2);
    dense expected = sum(scaled(product(transposed(a), x), residue(-3, a.p)), scaled(y, residue(5, a.p)));
    OK(qs_gemm(handle, QS_TRANS, INTEGER(-3), in(x), INTEGER(5), out(y)));
    CHECK(equal(y, expected));
}

static void check_named_formats(dense a) {
    dense x = random_dense(a.p, a.rows, 2), y = zeros(a.p, a.rows, 2);
    OK(qs_rrr_apply(MATRIX(qs_rrr_build, prime_field(a.p), in(a)), QS_NO_TRANS, in(x), out(y)));
    CHECK(equal(y, product(a, x)));
    OK(qs_cb_apply(MATRIX(qs_cb_build, prime_field(a.p), in(a)), QS_TRANS, in(x), out(y)));
    CHECK(equal(y, product(transposed(a), x)));
}

static void compress_and_apply(dense a) {
    size_t lower, upper;
    OK(qs_dense_orders(prime_field(a.p), in(a), &lower, &upper));
    EACH(qs_format, format, FORMATS) {
        note("format %d", format);
        qs_matrix *handle = build(a, format);
        size_t own_lower, own_upper;
        OK(qs_orders(handle, &own_lower, &own_upper));
        CHECK(qs_dim(handle) == a.rows && format_of(handle) == format);
        CHECK(own_lower == lower && own_upper == upper);
        check_entries(handle, a);
        check_pieces(handle, a);
        EACH(size_t, width, WIDTHS) {
            check_apply(handle, a, QS_NO_TRANS, random_dense(a.p, a.rows, width));
            check_apply(handle, a, QS_TRANS, random_dense(a.p, a.rows, width));
        }
        check_gemm(handle, a);
    }
    check_structure(build(a, QS_CB), a);
    check_named_formats(a);
}

static void storage_is_linear(void) {
    enum { N = 1000, S = 4 };
    begin_case("storage");
    size_t elements, heap_bytes;
    OK(qs_storage(MATRIX(qs_build_random, prime_field(PRIME_17), QS_CB, N, S, S, 1), &elements, &heap_bytes));
    CHECK(2 * S * (N - S) <= elements && elements <= (5 * S + 32) * N);
    CHECK(elements * sizeof(uint32_t) <= heap_bytes && heap_bytes < elements * sizeof(uint64_t));
}

static void main_job(void) {
    EACH(uint64_t, p, PRIMES)
        for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++) {
            size_t n = kind == GENERIC || kind == SCATTERED ? 67 : 35;
            begin_case("p = %ju, kind %d, on %s", (uintmax_t)p, kind, qs_kernel_name());
            compress_and_apply(sample(kind, p, n, 5));
        }
    storage_is_linear();
}

int main(int argc, char **argv) {
    on_each_kernel(main_job);
    if (argc > 1) CHECK(same_text(qs_kernel_name(), argv[1]));
}
