#include "smith.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "failure.h"
#include "progress.h"

// What a run of equal factors takes beside its value: ", ", " ( times)" and the digits of its length.
enum { RUN_ROOM = 32 };

static size_t run_length(char *const *factors, size_t count) {
    size_t length = 1;
    while (length < count && strcmp(factors[length], factors[0]) == 0) length++;
    return length;
}

static bool print_runs(char *const *factors, size_t count) {
    size_t room = 1;
    for (size_t k = 0; k < count; k += run_length(factors + k, count - k)) room += strlen(factors[k]) + RUN_ROOM;
    char *text = malloc(room), *end = text;
    if (!text) return fail("out of memory");
    for (size_t k = 0, length; k < count; k += length) {
        length = run_length(factors + k, count - k);
        end += sprintf(end, "%s%s", k > 0 ? ", " : "", factors[k]);
        if (length > 1) end += sprintf(end, " (%zu times)", length);
    }
    print_above_bar("smith        %s\n", count > 0 ? text : "none");
    free(text);
    return true;
}

bool print_smith(const qs_sparse *x) {
    size_t rows, cols, nonzeros;
    if (!succeeded(qs_sparse_shape(x, &rows, &cols, &nonzeros))) return false;
    size_t count = rows < cols ? rows : cols;
    char **factors = calloc(count + 1, sizeof *factors);
    if (!factors) return fail("out of memory");
    qs_view_mut column = qs_view_mut_string(factors, count, 1, 1);
    bool ok = succeeded(qs_sparse_smith(x, column)) && print_runs(factors, count);
    qs_free_values(column);
    free(factors);
    return ok;
}
