// The library is loaded, used with threads and unloaded, in a loop. This program is not linked to it.

#include <assert.h>
#include <dlfcn.h>
#include <pthread.h>
#include <qsmat.h>
#include <stdlib.h>
#include <string.h>

#include "support/thread_count.h"

#ifdef NDEBUG
#error "the assertions are the test"
#endif

#define LIBRARY "libqsmat.so"

// The loaded library's function of this name.
#define CALL(function) (__extension__(__typeof__(function) *) dlsym(library, #function))

enum { ROUNDS = 4, N = 400, ORDER = 100, T = 300 };

static void *library;
static pthread_barrier_t turn;
static uint32_t x[N * T], y[N * T], first_y[N * T];

static int carry_on(void *user, const char *stage, double fraction) {
    (void)user, (void)stage, (void)fraction;
    return 0;
}

// Touches all that the library keeps for a thread.
static void use_library(void) {
    qs_field *field;
    qs_matrix *a;
    assert(CALL(qs_field_prime)(4, &field) == QS_ERR_NOT_PRIME && strstr(CALL(qs_last_error)(), "4"));
    CALL(qs_set_progress)(carry_on, NULL);
    assert(CALL(qs_field_prime)(131071, &field) == QS_OK);
    assert(CALL(qs_build_random)(field, QS_CB, N, ORDER, ORDER, 1, &a) == QS_OK);

    size_t before = threads_started();
    memset(y, 0, sizeof y);
    qs_view_mut product = {y, N, T, T, 1, QS_U32};
    assert(CALL(qs_apply)(a, QS_NO_TRANS, (qs_view){x, N, T, T, 1, QS_U32}, product) == QS_OK);
    assert(threads_started() > before);
    CALL(qs_free)(a);
    CALL(qs_free)(field);
}

// Ends only when the library is gone, so a destructor that it had left for this thread would crash.
static void *use_and_outlive(void *unused) {
    use_library();
    pthread_barrier_wait(&turn);
    pthread_barrier_wait(&turn);
    return unused;
}

static void load_use_and_unload(void) {
    library = dlopen(LIBRARY, RTLD_NOW);
    assert(library && CALL(qs_num_threads)() == 1);
    assert(CALL(qs_set_num_threads)(3) == QS_OK);

    pthread_t thread;
    assert(pthread_create(&thread, NULL, use_and_outlive, NULL) == 0);
    pthread_barrier_wait(&turn);
    use_library();

    assert(dlclose(library) == 0);
    assert(dlopen(LIBRARY, RTLD_NOW | RTLD_NOLOAD) == NULL);
    pthread_barrier_wait(&turn);
    assert(pthread_join(thread, NULL) == 0);
}

int main(void) {
    assert(pthread_barrier_init(&turn, NULL, 2) == 0);
    for (size_t k = 0; k < N * T; k++) x[k] = (uint32_t)(k * k);
    for (int round = 0; round < ROUNDS; round++) {
        load_use_and_unload();
        if (round == 0) memcpy(first_y, y, sizeof y);
        assert(y[0] != 0 && memcmp(first_y, y, sizeof y) == 0);
    }
}
