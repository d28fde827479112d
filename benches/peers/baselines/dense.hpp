// The yardstick for arithmetic: FFPACK::Det on the dense matrix.
#pragma once

#include "baselines/ffpack.hpp"
#include "harness/timing.hpp"
#include "inputs/modulus.hpp"

namespace bench {

inline Timed<uint64_t> dense_determinant(const Matrix<double> &a) {
    return timed([&] { return a; },
                 [](Matrix<double> &copy) { return Modulus(grid_prime).decode(ffpack::determinant(copy)); });
}

}  // namespace bench
