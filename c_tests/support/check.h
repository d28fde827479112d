// Assertions, and the memory and handles of the case under test.

#ifndef CHECK_H
#define CHECK_H

#include <qsmat.h>
#include <stdbool.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))

#define OK(call) expect_status(call, QS_OK, "", __FILE__, __LINE__, #call)

// The call gives this status, and a message that contains these words.
#define FAILS(call, status, words) expect_status(call, status, words, __FILE__, __LINE__, #call)

// The handle that function(..., &out) gives. It lasts until the end of the case.
#define MAKE(type, function, ...)         \
    __extension__({                       \
        type *made;                       \
        OK(function(__VA_ARGS__, &made)); \
        (type *)keep(made);               \
    })

#define MATRIX(...) MAKE(qs_matrix, __VA_ARGS__)
#define LOWRANK(...) MAKE(qs_lowrank, __VA_ARGS__)

// As FAILS for function(..., &out), which must also leave out NULL.
#define REFUSES(type, status, words, function, ...)            \
    do {                                                       \
        type *refused = (type *)&refused;                      \
        FAILS(function(__VA_ARGS__, &refused), status, words); \
        CHECK(refused == NULL);                                \
    } while (0)

// An array of zeros that lasts until the end of the case.
#define ARRAY(type, count) ((type *)zeroed(count, sizeof(type)))

// Ends this thread's case, and names the next one for the report of a failure. The last ends at exit.
void begin_case(const char *format, ...) __attribute__((format(printf, 1, 2)));
void end_case(void);

// Adds to the report of a failure, until the next note or case.
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

void *keep(void *handle);
void *zeroed(size_t count, size_t size);

// Has qs_free_values called on the view at the end of the case.
qs_view_mut keep_values(qs_view_mut values);

void fail(const char *file, int line, const char *what) __attribute__((noreturn));
void expect_status(qs_status got, qs_status wanted, const char *words, const char *file, int line,
                   const char *call);

static inline bool same_text(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

#endif
