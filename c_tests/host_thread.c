// What the host decides for the calling thread: its floating-point mode, and the size of its stack.

#include <pthread.h>

#include "support/agree.h"
#include "support/process.h"

// The last is the largest prime whose block products a kernel does in doubles.
static const uint64_t SMALL_PRIMES[] = {3, PRIME_17, 5908607};

enum { STACK_BYTES = 128 << 10 };

#ifdef __x86_64__
// Rounding down, up and toward zero, and subnormals taken for zero, as -ffast-math leaves it.
static const unsigned MODES[] = {0x3f80, 0x5f80, 0x7f80, 0x9fc0};
#define SET_MODE(mode) __builtin_ia32_ldmxcsr(mode)
#define CURRENT_MODE() (__builtin_ia32_stmxcsr() & ~0x3fu)
#else
static const unsigned MODES[] = {0};
#define SET_MODE(mode) (void)(mode)
#define CURRENT_MODE() 0
#endif

static void modular_results(uint64_t p) {
    dense a = sample(GENERIC, p, 70, 13);
    qs_matrix *handle = build(a, QS_CB);
    check_entries(handle, a);
    check_apply(handle, a, QS_NO_TRANS, random_dense(p, a.rows, 19));
}

static void floats_as_input(const qs_field *field) {
    static const int64_t integers[] = {-1, 0, INT64_C(1) << 60, 5};
    static const double doubles[] = {-1, -0.0, 0x1p60, 5, 0x1p-1074};
    static const float floats[] = {-1, -0.0f, 0x1p60f, 5, 0x1p-149f};
    qs_matrix *expected = MATRIX(qs_build, field, QS_CB, qs_view_i64(integers, 2, 2, 2));
    CHECK(same_matrix(MATRIX(qs_build, field, QS_CB, qs_view_f64(doubles, 2, 2, 2)), expected));
    CHECK(same_matrix(MATRIX(qs_build, field, QS_CB, qs_view_f32(floats, 2, 2, 2)), expected));

    const qs_view subnormals[] = {qs_view_f64(&doubles[4], 1, 1, 1), qs_view_f32(&floats[4], 1, 1, 1)};
    EACH(qs_view, view, subnormals)
        REFUSES(qs_matrix, QS_ERR_VALUE, "not an integer", qs_build, field, QS_CB, view);
}

// An integer band's determinant goes through doubles too.
static void integer_determinant(void) {
    dense a = sample(BANDED, PRIME_17, 20, 3);
    qs_view_mut det = strings(1, 1);
    OK(qs_det(MATRIX(qs_build, rationals(), QS_CB, in(a)), det));
    qs_matrix *image = MATRIX(qs_build, prime_field(a.p), QS_CB, as_input(det));
    check_entries(image, constant(a.p, 1, 1, determinant(a)));
}

static void *in_each_mode(void *unused) {
    EACH(unsigned, mode, MODES) {
        begin_case("mode %#x, on %s", mode, qs_kernel_name());
        SET_MODE(mode);
        unsigned before = CURRENT_MODE();
        EACH(uint64_t, p, SMALL_PRIMES) modular_results(p);
        integer_determinant();
        floats_as_input(prime_field(PRIME_17));
        floats_as_input(rationals());
        CHECK(CURRENT_MODE() == before);
    }
    modular_results(PRIME_64);
    end_case();
    return unused;
}

static void on_a_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0);
    CHECK(pthread_create(&thread, &attributes, in_each_mode, NULL) == 0 && pthread_join(thread, NULL) == 0);
    CHECK(pthread_attr_destroy(&attributes) == 0);
}

int main(void) {
    on_each_kernel(on_a_small_stack);
}
