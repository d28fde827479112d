// Holds what a handle gives to what the oracle does, for the dense matrix that it should stand for.

#ifndef AGREE_H
#define AGREE_H

#include "handles.h"

void check_entries(const qs_matrix *handle, dense a);

// A random block and entry, the diagonal and the trace.
void check_pieces(const qs_matrix *handle, dense a);

// The rank at every cut, the orders, and the pivots in those corners and in some random ones.
void check_structure(const qs_matrix *handle, dense a);

void check_apply(const qs_matrix *handle, dense a, qs_op op, dense x);
void check_rank_and_det(const qs_matrix *handle, dense a);

// Whether or not there is a solution.
void check_solve(const qs_matrix *handle, dense a, qs_op op, dense b);
void check_nullspace(const qs_matrix *handle, dense a, qs_op op);

// Gives the inverse, or NULL if there is rightly none.
qs_matrix *check_inverse(const qs_matrix *handle, dense a);

#endif
