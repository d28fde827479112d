// Baseline 1: FFPACK's compact Bruhat generator, on both triangles.
#pragma once

#include "baselines/ffpack.hpp"

namespace bench {

class FfpackBruhat {
public:
    // Allocated by the caller, so that the baseline's time includes none of its page faults.
    struct Workspace {
        explicit Workspace(size_t n) : triangle(n, ffpack::padded(n)), scratch(n, n) {}
        Matrix<double> triangle, scratch;
    };

    FfpackBruhat(const Matrix<double> &a, Workspace &workspace);

    void apply(const Matrix<double> &x, Matrix<double> &y);

private:
    // FFPACK takes left triangular matrices: the lower triangle upside down, and the upper one mirrored.
    ffpack::CompactBruhat lower_, upper_;
    std::vector<double> diagonal_;
    Matrix<double> reversed_;
};

}  // namespace bench
