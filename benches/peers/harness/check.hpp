// A time counts only if the result is right.
#pragma once

#include <stdexcept>
#include <string>

#include "inputs/modulus.hpp"

namespace bench {

inline void check(bool agrees, const std::string &what) {
    if (!agrees) throw std::runtime_error("wrong result from " + what);
}

// Whether y = A x, where a(v) is A v in scalar arithmetic. One random combination stands for all the
// columns; no weight is zero, so an error confined to one column always shows.
template <class Operator, class T>
bool is_product(const Operator &a, const Modulus &modulus, const Matrix<T> &x, const Matrix<T> &y) {
    Random random;
    Residues combined_x(x.rows()), combined_y(y.rows());
    for (size_t j = 0; j < x.cols(); ++j) {
        const uint64_t weight = modulus.random_nonzero(random);
        for (size_t i = 0; i < x.rows(); ++i) {
            combined_x[i] = modulus.add(combined_x[i], modulus.multiply(weight, modulus.decode(x[i][j])));
            combined_y[i] = modulus.add(combined_y[i], modulus.multiply(weight, modulus.decode(y[i][j])));
        }
    }
    return a(combined_x) == combined_y;
}

template <class T = double>
Matrix<T> random_columns(const Modulus &modulus, size_t n, size_t t) {
    Random random;
    return modulus.random_matrix<T>(n, t, random);
}

}  // namespace bench
