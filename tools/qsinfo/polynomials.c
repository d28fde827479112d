#include "polynomials.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "failure.h"
#include "progress.h"

// What a term takes beside its coefficient: " + ", "*x^" and the digits of the power.
enum { TERM_ROOM = 32 };

// Writes a term that is not zero, and returns its end. The leading term has no sign, since it is monic.
static char *write_term(char *end, const char *coefficient, size_t power, bool is_leading) {
    bool is_negative = coefficient[0] == '-';
    const char *magnitude = coefficient + is_negative;
    if (!is_leading) end += sprintf(end, " %c ", is_negative ? '-' : '+');
    if (power == 0) return end + sprintf(end, "%s", magnitude);
    if (strcmp(magnitude, "1") != 0) end += sprintf(end, "%s*", magnitude);
    return end + (power == 1 ? sprintf(end, "x") : sprintf(end, "x^%zu", power));
}

static bool print_terms(const char *name, char *const *coefficients, size_t degree) {
    size_t room = 0;
    for (size_t power = 0; power <= degree; power++) room += strlen(coefficients[power]) + TERM_ROOM;
    char *text = malloc(room), *end = text;
    if (!text) return fail("out of memory");
    for (size_t power = degree + 1; power-- > 0;)
        if (strcmp(coefficients[power], "0") != 0)
            end = write_term(end, coefficients[power], power, power == degree);
    print_above_bar("%-12s %s\n", name, text);
    free(text);
    return true;
}

typedef enum { CHARPOLY, SPARSE_CHARPOLY, MINPOLY } polynomial;

// The matrix is n x n, and is a qs_sparse for SPARSE_CHARPOLY and otherwise a qs_matrix.
static bool print_polynomial(polynomial which, const void *matrix, size_t n) {
    size_t degree = n;
    char **coefficients = calloc(n + 1, sizeof *coefficients);
    if (!coefficients) return fail("out of memory");
    qs_view_mut column = qs_view_mut_string(coefficients, n + 1, 1, 1);
    qs_status status = which == MINPOLY    ? qs_minpoly(matrix, column, &degree)
                       : which == CHARPOLY ? qs_charpoly(matrix, column)
                                           : qs_sparse_charpoly(matrix, column);
    bool ok = succeeded(status) && print_terms(which == MINPOLY ? "minpoly" : "charpoly", coefficients, degree);
    qs_free_values(column);
    free(coefficients);
    return ok;
}

bool print_charpoly(const qs_matrix *a) {
    return print_polynomial(CHARPOLY, a, qs_dim(a));
}

bool print_sparse_charpoly(const qs_sparse *x, size_t n) {
    return print_polynomial(SPARSE_CHARPOLY, x, n);
}

bool print_minpoly(const qs_matrix *a) {
    return print_polynomial(MINPOLY, a, qs_dim(a));
}
