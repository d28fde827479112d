// The oracle: dense matrices over Z/pZ, by the textbook. Each lasts until the end of the case.

#ifndef DENSE_H
#define DENSE_H

#include "check.h"

typedef struct {
    uint64_t p;
    size_t rows, cols;
    uint64_t *entries;
} dense;

#define AT(a, i, j) ((a).entries[(i) * (a).cols + (j)])

uint64_t add_mod(uint64_t a, uint64_t b, uint64_t p);
uint64_t mul_mod(uint64_t a, uint64_t b, uint64_t p);
uint64_t residue(int64_t value, uint64_t p);

dense zeros(uint64_t p, size_t rows, size_t cols);
dense identity(uint64_t p, size_t n);
dense diagonal_matrix(dense column);
dense block_of(dense a, size_t row, size_t col, size_t rows, size_t cols);
dense transposed(dense a);
dense with_op(dense a, qs_op op);
dense scaled(dense a, uint64_t alpha);
dense sum(dense a, dense b);
dense product(dense a, dense b);
dense side_by_side(dense a, dense b);

bool equal(dense a, dense b);
size_t rank_of(dense a);
uint64_t determinant(dense a);

// The rank of the triangle's corner that reaches as far as (i, j).
size_t corner_rank(dense a, qs_part part, size_t i, size_t j);

// The rank of the block that the cut after index k leaves in the triangle.
size_t cut_rank(dense a, qs_part part, size_t k);
size_t order_of(dense a, qs_part part);

qs_view in(dense a);
qs_view_mut out(dense a);

#endif
