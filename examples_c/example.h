// What the longer examples share: they stop at the first failure, and take sizes as arguments.
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <qsmat.h>
#include <stdio.h>
#include <stdlib.h>

static inline void require(qs_status status) {
    if (status == QS_OK) return;
    fprintf(stderr, "%s: %s\n", qs_status_name(status), qs_last_error());
    exit(EXIT_FAILURE);
}

static inline void *allocate_zeros(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (memory) return memory;
    fputs("out of memory\n", stderr);
    exit(EXIT_FAILURE);
}

// The library's limit.
#define MAX_DIMENSION ((size_t)1 << 27)

// The number from 1 to MAX_DIMENSION that text spells, or else 0.
static inline size_t parse_size(const char *text) {
    char *end;
    long long size = strtoll(text, &end, 10);
    return *end == '\0' && size > 0 && size <= (long long)MAX_DIMENSION ? (size_t)size : 0;
}

#endif
