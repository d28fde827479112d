// Compresses the matrix min(i, j) + 1, and multiplies by it as FFLAS would.

#include <algorithm>
#include <iostream>
#include <vector>

#include <qsmat/fflas.hpp>

using FFLAS::FflasNoTrans;

int main() {
    const Givaro::ModularBalanced<double> field(131071);
    const size_t n = 100;
    std::vector<double> dense(n * n), x(n, field.one), y(n);
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j < n; ++j) field.init(dense[i * n + j], std::min(i, j) + 1);

    const qsmat::Matrix a = qsmat::fflas::build(field, n, dense.data(), n);
    qsmat::fflas::fgemv(field, FflasNoTrans, n, n, field.mOne, a, x.data(), 1, field.zero, y.data(), 1);
    std::cout << "order " << a.orders().lower << "\nlast entry of -A x " << y.back() << '\n';
}
