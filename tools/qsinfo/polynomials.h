// The characteristic and the minimal polynomial, as text that computer algebra systems read.
#ifndef QSINFO_POLYNOMIALS_H
#define QSINFO_POLYNOMIALS_H

#include <qsmat.h>
#include <stdbool.h>

// Each prints a line such as "charpoly     x^3 - 1/2*x + 4".
bool print_charpoly(const qs_matrix *a);
bool print_sparse_charpoly(const qs_sparse *x, size_t n);
bool print_minpoly(const qs_matrix *a);

#endif
