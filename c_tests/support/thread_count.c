#include "thread_count.h"

#include <dlfcn.h>
#include <pthread.h>

typedef int create_fn(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

static create_fn *next_create;
static size_t started;

// Before any test makes memory scarce.
__attribute__((constructor)) static void find_next_create(void) {
    next_create = __extension__(create_fn *) dlsym(RTLD_NEXT, "pthread_create");
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *user) {
    int status = next_create(thread, attributes, start, user);
    __atomic_fetch_add(&started, status == 0, __ATOMIC_RELAXED);
    return status;
}

size_t threads_started(void) {
    return __atomic_load_n(&started, __ATOMIC_RELAXED);
}
