// Baseline 3: FFPACK::PLUQ of a copy of each off-diagonal block, down to leaves of s.
#pragma once

#include "inputs/matrix.hpp"

namespace bench {

class RrrOnPluq {
public:
    RrrOnPluq(const Matrix<double> &a, size_t leaf_size);

    // The timed work. It reuses one buffer and stores no factor, which can only flatter the baseline.
    void factor();

    // A x by way of the same factorizations, to check them.
    Matrix<double> factor_and_apply(const Matrix<double> &x);

private:
    struct Block {
        size_t first_row, first_col, rows, cols;
    };

    void split(size_t begin, size_t size, size_t leaf_size);
    void copy(const Block &block, double *target, size_t ld) const;

    template <class Visit>
    void for_each_factorization(Visit visit);

    const Matrix<double> &a_;
    std::vector<Block> off_diagonal_, leaves_;
    Matrix<double> buffer_;
};

}  // namespace bench
