#include "allocator.h"

#include <errno.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// glibc's own allocator, under the names that it keeps for this purpose.
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

// Stands just before each block. Counting requested sizes makes a budget mean the same in every run.
typedef struct {
    size_t size, offset;
} label;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool scarce;
static shortage kind;
static size_t limit, in_use, in_use_at_first;
static shortage_report report;

void begin_shortage(shortage new_kind, size_t new_limit) {
    kind = new_kind;
    limit = new_limit;
    in_use_at_first = in_use;
    report = (shortage_report){.budget_wanted = SIZE_MAX};
    scarce = true;
}

shortage_report end_shortage(void) {
    scarce = false;
    return report;
}

size_t bytes_in_use(void) {
    return in_use;
}

static bool refuses(size_t size) {
    size_t index = report.allocations++;
    if (kind != PAST_A_BUDGET) return index == limit || (index > limit && kind == FROM_THE_KTH_ON);
    if (in_use + size <= in_use_at_first + limit) return false;
    size_t wanted = in_use + size - in_use_at_first;
    if (wanted < report.budget_wanted) report.budget_wanted = wanted;
    return true;
}

static void *allocate(size_t alignment, size_t size) {
    size_t offset = alignment > sizeof(label) ? alignment : sizeof(label);
    pthread_mutex_lock(&lock);
    bool refused = scarce && refuses(size);
    char *start = refused || size > PTRDIFF_MAX ? NULL : __libc_memalign(offset, offset + size);
    report.refusals += refused;
    if (start) in_use += size;
    pthread_mutex_unlock(&lock);
    if (!start) {
        errno = ENOMEM;
        return NULL;
    }
    ((label *)(start + offset))[-1] = (label){size, offset};
    return start + offset;
}

static label *label_of(void *block) {
    return (label *)((uintptr_t)block - sizeof(label));
}

static void forget(size_t size) {
    pthread_mutex_lock(&lock);
    in_use -= size;
    pthread_mutex_unlock(&lock);
}

void free(void *block) {
    if (!block) return;
    forget(label_of(block)->size);
    __libc_free((char *)block - label_of(block)->offset);
}

void *malloc(size_t size) {
    return allocate(1, size);
}

void *calloc(size_t count, size_t size) {
    void *block = size && count > SIZE_MAX / size ? NULL : allocate(1, count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = allocate(alignment, size);
    return *block ? 0 : ENOMEM;
}

// As in glibc, shrinking cannot fail.
void *realloc(void *block, size_t size) {
    if (!block) return allocate(1, size);
    label *old = label_of(block);
    if (size <= old->size) {
        forget(old->size - size);
        old->size = size;
        return block;
    }
    void *larger = allocate(1, size);
    if (!larger) return NULL;
    memcpy(larger, block, old->size);
    free(block);
    return larger;
}
