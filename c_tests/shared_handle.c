// Many threads use the same handles at once.

#include <pthread.h>

#include "support/agree.h"
#include "support/operations.h"

enum { THREADS = 8, N = 48, CLONES = 300 };

static pthread_barrier_t start;
static workload work;
static uint64_t digests[COUNT(OPERATIONS)];

// The result of RRR arithmetic, whose orders the threads race to compute.
static qs_matrix *lazy;
static size_t lazy_lower, lazy_upper;

// Each thread is handed one reference to `lazy`, and whichever ends last frees it.
static void *use_and_release(void *index) {
    pthread_barrier_wait(&start);
    size_t lower, upper;
    OK(qs_orders(lazy, &lower, &upper));
    CHECK(lower == lazy_lower && upper == lazy_upper);

    outcome result = blank_outcome(&work);
    for (size_t step = 0; step < COUNT(OPERATIONS); step++) {
        size_t k = (step + (uintptr_t)index) % COUNT(OPERATIONS);
        note("%s", OPERATIONS[k].name);
        CHECK(digest_of(OPERATIONS[k], &work, &result) == digests[k]);
    }
    for (int k = 0; k < CLONES; k++) CHECK(qs_dim(MATRIX(qs_clone, lazy)) == N);
    qs_free(lazy);
    end_case();
    return NULL;
}

static void share(qs_format format) {
    begin_case("format %d", format);
    work = make_workload("131071", format, N, 3);
    outcome result = blank_outcome(&work);
    for (size_t k = 0; k < COUNT(OPERATIONS); k++) digests[k] = digest_of(OPERATIONS[k], &work, &result);

    OK(qs_mul(MATRIX(qs_convert, work.a, QS_RRR), work.b, &lazy));
    dense twin = product(expansion(work.a, PRIME_17), expansion(work.b, PRIME_17));
    lazy_lower = order_of(twin, QS_LOWER);
    lazy_upper = order_of(twin, QS_UPPER);
    for (int k = 1; k < THREADS; k++) OK(qs_clone(lazy, &(qs_matrix *){NULL}));

    pthread_t threads[THREADS];
    for (uintptr_t k = 0; k < THREADS; k++)
        CHECK(pthread_create(&threads[k], NULL, use_and_release, (void *)k) == 0);
    EACH(pthread_t, thread, threads) CHECK(pthread_join(thread, NULL) == 0);
    // A pointer left here would hide a leak from the checkers.
    lazy = NULL;
}

int main(void) {
    CHECK(pthread_barrier_init(&start, NULL, THREADS) == 0);
    EACH(qs_format, format, FORMATS) share(format);
}
