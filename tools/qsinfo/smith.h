// The invariant factors of an integer matrix.
#ifndef QSINFO_SMITH_H
#define QSINFO_SMITH_H

#include <qsmat.h>
#include <stdbool.h>

// Prints a line such as "smith        1 (7 times), 3, 12, 0 (2 times)".
bool print_smith(const qs_sparse *x);

#endif
