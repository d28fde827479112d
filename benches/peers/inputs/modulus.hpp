// Scalar arithmetic modulo a prime below 2^62. It makes the inputs and checks the results, so it owes
// nothing to qsmat or to a peer.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <type_traits>
#include <vector>

#include "inputs/matrix.hpp"

namespace bench {

using Random = std::mt19937_64;
using Residues = std::vector<uint64_t>;

// The prime of every comparison with FFLAS-FFPACK.
constexpr uint64_t grid_prime = 131071;

class Modulus {
public:
    explicit Modulus(uint64_t p) : p_(p) {}

    uint64_t prime() const { return p_; }
    uint64_t add(uint64_t a, uint64_t b) const { return a + b >= p_ ? a + b - p_ : a + b; }
    uint64_t negate(uint64_t a) const { return a == 0 ? 0 : p_ - a; }
    uint64_t multiply(uint64_t a, uint64_t b) const { return Wide(a) * b % p_; }

    uint64_t invert(uint64_t a) const {
        uint64_t inverse = 1;
        for (uint64_t exponent = p_ - 2; exponent != 0; exponent /= 2, a = multiply(a, a))
            if (exponent % 2 == 1) inverse = multiply(inverse, a);
        return inverse;
    }

    // For lengths below 2^24.
    uint64_t dot(const uint64_t *a, const uint64_t *b, size_t length) const {
        if (p_ < (1u << 20)) return sum_of_products<uint64_t>(a, b, 0, length) % p_;
        // Sixteen products of 62-bit residues, and one more residue, fit in 128 bits.
        const size_t stride = p_ < (uint64_t{1} << 52) ? length : 16;
        uint64_t sum = 0;
        for (size_t k = 0; k < length; k += stride)
            sum = (sum + sum_of_products<Wide>(a, b, k, std::min(k + stride, length))) % p_;
        return sum;
    }

    uint64_t random_nonzero(Random &random) const { return 1 + random() % (p_ - 1); }

    // A double holds a residue around zero, as Givaro's ModularBalanced does; an integer, in [0, p).
    template <class T>
    T encode(uint64_t residue) const {
        if constexpr (std::is_floating_point_v<T>)
            return residue > p_ / 2 ? -T(p_ - residue) : T(residue);
        else
            return residue;
    }

    template <class T>
    uint64_t decode(T value) const {
        const auto integer = static_cast<int64_t>(value);
        return integer < 0 ? integer + p_ : integer;
    }

    template <class T>
    Matrix<T> random_matrix(size_t rows, size_t cols, Random &random) const {
        Matrix<T> matrix(rows, cols);
        std::generate_n(matrix.data(), matrix.size(), [&] { return encode<T>(random() % p_); });
        return matrix;
    }

private:
    using Wide = __uint128_t;

    template <class Sum>
    static Sum sum_of_products(const uint64_t *a, const uint64_t *b, size_t begin, size_t end) {
        Sum sum = 0;
        for (size_t k = begin; k < end; ++k) sum += Sum(a[k]) * b[k];
        return sum;
    }

    uint64_t p_;
};

}  // namespace bench
