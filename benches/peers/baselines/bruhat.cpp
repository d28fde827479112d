#include "baselines/bruhat.hpp"

#include <algorithm>

namespace bench {
namespace {

enum class Part { lower, upper };

ffpack::CompactBruhat compress(const Matrix<double> &a, Part part, FfpackBruhat::Workspace &workspace) {
    const size_t n = a.rows();
    for (size_t i = 0; i < n; ++i) {
        double *const row = workspace.triangle[i];
        double *const antidiagonal = part == Part::lower ? std::copy_n(a[n - 1 - i], n - 1 - i, row)
                                                         : std::reverse_copy(a[i] + i + 1, a[i] + n, row);
        std::fill(antidiagonal, row + n, 0.0);
    }
    return {workspace.triangle, workspace.scratch};
}

}  // namespace

FfpackBruhat::FfpackBruhat(const Matrix<double> &a, Workspace &workspace)
    : lower_(compress(a, Part::lower, workspace)), upper_(compress(a, Part::upper, workspace)) {
    for (size_t i = 0; i < a.rows(); ++i) diagonal_.push_back(a[i][i]);
}

void FfpackBruhat::apply(const Matrix<double> &x, Matrix<double> &y) {
    const size_t n = x.rows(), t = x.cols();
    if (reversed_.cols() != t) reversed_ = Matrix<double>(n, t);

    for (size_t i = 0; i < n; ++i) std::copy_n(x[n - 1 - i], t, reversed_[i]);
    upper_.apply(reversed_, y);
    lower_.apply(x, reversed_);
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j < t; ++j) y[i][j] += reversed_[n - 1 - i][j] + diagonal_[i] * x[i][j];
    ffpack::reduce(y);
}

}  // namespace bench
