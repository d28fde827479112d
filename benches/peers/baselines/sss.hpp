// Baseline 2: a block SSS generator with blocks of s, applied with seven fgemm calls a block.
#pragma once

#include "inputs/quasiseparable.hpp"

namespace bench {

class SssOnFgemm {
public:
    // The diagonal blocks are read from dense, which is a.dense().
    SssOnFgemm(const Quasiseparable &a, const Matrix<double> &dense);

    void apply(const Matrix<double> &x, Matrix<double> &y);

private:
    // One block of one triangle: y += output state, then state = transition state + input x.
    struct Step {
        size_t first_row;
        Matrix<double> output, transition, input;
    };

    static Step lower_step(const Triangle &triangle, const Modulus &modulus, size_t begin, size_t end);
    void sweep(const std::vector<Step> &steps, const Matrix<double> &x, Matrix<double> &y);

    size_t s_;
    std::vector<Matrix<double>> diagonal_;
    std::vector<Step> downward_, upward_;
    Matrix<double> state_, next_state_;
};

}  // namespace bench
