// Carries GP's numbers to the library and back.
//
// They cross as uint64_t where the characteristic of a field fits a word, and otherwise as qs_limbs. Arrays go by columns,
// as GP's matrices do.

#ifndef QSMAT_GP_VALUES_H
#define QSMAT_GP_VALUES_H

#include "domain.h"

// A t_INT or a t_FRAC. The result points into x and into PARI's stack.
qs_limbs to_limbs(GEN x);

// A rows x cols array of zeros, which lasts until the call ends.
qs_view_mut new_values(Call *call, Domain domain, size_t rows, size_t cols);

// Sets the value at the given place of such an array to x, which survey has accepted.
void set_value(Domain domain, qs_view_mut values, size_t at, GEN x);

qs_view read_only(qs_view_mut values);

// Every entry of the t_MAT matrix, which has the given number of rows.
qs_view dense_values(Call *call, Domain domain, GEN matrix, size_t rows);

// Makes call->results, for the library to write to, and returns it.
qs_view_mut new_results(Call *call, Domain domain, size_t rows, size_t cols);

// call->results as a t_MAT.
GEN results_to_matrix(Call *call, Domain domain);

#endif
