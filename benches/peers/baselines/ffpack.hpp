// The routines of FFLAS-FFPACK that the baselines call, over ModularBalanced<double> at the grid's prime.
// Its headers are slow to compile, so they stay behind this one.
#pragma once

#include <string>

#include "inputs/matrix.hpp"

namespace bench::ffpack {

std::string version();

// Rows that lie a power of two apart compete for the same cache sets.
inline size_t padded(size_t cols) { return (cols + 7) / 8 * 8 + 8; }

enum class Update { overwrite, add };

// c = a b or c += a b, where b and c have t columns and no gaps between their rows. A single column goes
// to fgemv, which is the faster there.
void fgemm(const Matrix<double> &a, const double *b, size_t t, Update update, double *c);

void reduce(Matrix<double> &a);

// Destroys a.
double determinant(Matrix<double> &a);

// A block, factored in place as P L U Q.
class Pluq {
public:
    Pluq(size_t rows, size_t cols, double *block, size_t ld);

    // y += P L U Q x, where x and y have t columns.
    void add_product(const double *x, size_t t, double *y) const;

private:
    size_t rows_, cols_;
    const double *factors_;
    size_t ld_;
    std::vector<size_t> p_, q_;
    size_t rank_;
};

// The compact Bruhat generator of an n x n matrix that is zero on and below its antidiagonal.
class CompactBruhat {
public:
    // Destroys the matrix, whose rows may be padded, and the n x n scratch space.
    CompactBruhat(Matrix<double> &left_triangular, Matrix<double> &scratch);

    void apply(const Matrix<double> &x, Matrix<double> &y) const;

private:
    struct Echelon {
        Matrix<double> blocks;
        size_t block_count = 0;
        std::vector<size_t> block_starts, permutation, folding;
    };

    size_t n_;
    std::vector<size_t> pivot_rows_, pivot_cols_;
    size_t rank_, order_;
    Echelon l_, u_;
};

}  // namespace bench::ffpack
