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

static bool print_polynomial(const qs_matrix *a, bool is_minimal) {
    size_t n = qs_dim(a), degree = n;
    char **coefficients = calloc(n + 1, sizeof *coefficients);
    if (!coefficients) return fail("out of memory");
    qs_view_mut column = qs_view_mut_string(coefficients, n + 1, 1, 1);
    bool ok = succeeded(is_minimal ? qs_minpoly(a, column, &degree) : qs_charpoly(a, column))
           && print_terms(is_minimal ? "minpoly" : "charpoly", coefficients, degree);
    qs_free_values(column);
    free(coefficients);
    return ok;
}

bool print_charpoly(const qs_matrix *a) {
    return print_polynomial(a, false);
}

bool print_minpoly(const qs_matrix *a) {
    return print_polynomial(a, true);
}
