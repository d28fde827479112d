// The matrix of a call, as one of the library's handles.

#ifndef QSMAT_GP_OPERAND_H
#define QSMAT_GP_OPERAND_H

#include "domain.h"

typedef struct {
    // Holds the entries of the right-hand side too.
    Domain domain;
    size_t rows;
    size_t cols;
    size_t nonzeros;
} Operand;

typedef enum { ANY_SHAPE, SQUARE } Shape;
typedef enum { GIVEN_NUMBERING, ANY_NUMBERING } Numbering;

// Checks the types and the shapes of the call's arguments, and sets call->field.
Operand inspect(Call *call, Shape shape);

// call->rhs as a t_MAT.
GEN rhs_matrix(const Call *call);

// The nonzero entries. The handle belongs to the call.
const qs_sparse *build_sparse(Call *call, Operand a);

// Whether the matrix is square, and so full that the places of its entries tell nothing.
int is_dense_square(Operand a);

// The square matrix, compressed. The handle belongs to the call.
const qs_matrix *compress(Call *call, Operand a, Numbering numbering);

// The elimination of the matrix. The handle belongs to the call.
const qs_factorization *factorize(Call *call, Operand a);

#endif
