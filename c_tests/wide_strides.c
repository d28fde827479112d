// Offsets past 32 bits, through large strides on a mapping of which only a few pages are ever touched.

#include <sys/mman.h>

#include "support/agree.h"

enum { N = 19 };

// The last rows lie past 2^32 elements.
static const ptrdiff_t STRIDE = 1 << 28;

static uint32_t *entry(qs_view_mut view, size_t i, size_t j) {
    return (uint32_t *)view.data + (ptrdiff_t)i * view.row_stride + (ptrdiff_t)j * view.col_stride;
}

static void store(qs_view_mut view, dense m) {
    for (size_t i = 0; i < N; i++)
        for (size_t j = 0; j < N; j++) *entry(view, i, j) = (uint32_t)AT(m, i, j);
}

static dense fetch(qs_view_mut view) {
    dense m = zeros(PRIME_17, N, N);
    for (size_t i = 0; i < N; i++)
        for (size_t j = 0; j < N; j++) AT(m, i, j) = *entry(view, i, j);
    return m;
}

static void check_through(qs_view_mut view, qs_format format) {
    begin_case("strides (%td, %td), format %d", view.row_stride, view.col_stride, format);
    dense a = sample(GENERIC, PRIME_17, N, 3);
    store(view, a);
    qs_matrix *handle = MATRIX(qs_build, prime_field(a.p), format, as_input(view));
    check_entries(handle, a);
    OK(qs_apply(handle, QS_NO_TRANS, as_input(view), view));
    CHECK(equal(fetch(view), product(a, a)));
    OK(qs_expand(handle, view));
    CHECK(equal(fetch(view), a));
}

// Products of two indices pass 32 bits.
static void far_corners(qs_format format) {
    begin_case("far corners, format %d", format);
    const size_t n = 70000, rows[] = {n - 1, 1}, cols[] = {0, n - 2};
    qs_view values = qs_view_i32((const int32_t[]){5, 7}, 2, 1, 1);
    qs_matrix *a = MATRIX(qs_build_sparse, prime_field(PRIME_17), format, n, rows, cols, values);
    dense x = random_dense(PRIME_17, n, 1), y = zeros(PRIME_17, n, 1), expected = zeros(PRIME_17, n, 1);
    AT(expected, n - 1, 0) = mul_mod(5, AT(x, 0, 0), PRIME_17);
    AT(expected, 1, 0) = mul_mod(7, AT(x, n - 2, 0), PRIME_17);
    OK(qs_apply(a, QS_NO_TRANS, in(x), out(y)));
    CHECK(equal(y, expected));
}

int main(void) {
    // Only writable pages count against the system's memory, so the rest stays out of reach.
    size_t size = N * STRIDE * sizeof(uint32_t);
    uint32_t *first = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(first != MAP_FAILED);
    for (ptrdiff_t i = 0; i < N; i++) CHECK(mprotect(first + i * STRIDE, 4096, PROT_READ | PROT_WRITE) == 0);

    uint32_t *last = first + (N - 1) * STRIDE;
    EACH(qs_format, format, FORMATS) {
        check_through((qs_view_mut){first, N, N, STRIDE, 1, QS_U32}, format);
        check_through((qs_view_mut){first, N, N, 1, STRIDE, QS_U32}, format);
        check_through((qs_view_mut){last, N, N, -STRIDE, 1, QS_U32}, format);
        check_through((qs_view_mut){last, N, N, 1, -STRIDE, QS_U32}, format);
        far_corners(format);
    }
    CHECK(munmap(first, size) == 0);
}
