#include "check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

// One of the three is set.
typedef struct holding {
    void *memory;
    void *handle;
    qs_view_mut values;
    struct holding *older;
} holding;

static __thread holding *newest;
static __thread char case_name[200], case_note[200];

static void hold(holding item) {
    holding *copy = malloc(sizeof *copy);
    CHECK(copy != NULL);
    *copy = item;
    copy->older = newest;
    newest = copy;
}

void *keep(void *handle) {
    hold((holding){.handle = handle});
    return handle;
}

// A block of its own and of the exact size, so that a memory checker sees any access past it.
void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count, size);
    CHECK(memory != NULL);
    hold((holding){.memory = memory});
    return memory;
}

qs_view_mut keep_values(qs_view_mut values) {
    hold((holding){.values = values});
    return values;
}

__attribute__((destructor)) void end_case(void) {
    while (newest) {
        holding *item = newest;
        newest = item->older;
        if (item->values.data) qs_free_values(item->values);
        qs_free(item->handle);
        free(item->memory);
        free(item);
    }
    case_name[0] = case_note[0] = '\0';
}

void begin_case(const char *format, ...) {
    end_case();
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(case_name, sizeof case_name, format, arguments);
    va_end(arguments);
}

void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(case_note, sizeof case_note, format, arguments);
    va_end(arguments);
}

// Aborting is what makes a fuzzer keep the input.
void fail(const char *file, int line, const char *what) {
    fprintf(stderr, "%s:%d: failed: %s\n  in case: %s %s\n  last error: %s\n", file, line, what, case_name,
            case_note, qs_last_error());
    abort();
}

void expect_status(qs_status got, qs_status wanted, const char *words, const char *file, int line,
                   const char *call) {
    if (got == wanted && strstr(qs_last_error(), words)) return;
    fprintf(stderr, "got %s, wanted %s \"%s\"\n", qs_status_name(got), qs_status_name(wanted), words);
    fail(file, line, call);
}
