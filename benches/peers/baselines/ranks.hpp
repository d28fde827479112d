// The rank of a dense matrix of residues, by each peer that takes the prime. Each starts from its own
// storage, so a conversion is off the clock.
#pragma once

#include "harness/timing.hpp"
#include "inputs/matrix.hpp"

namespace bench::ranks {

// In floats or doubles, whichever is the faster. Nothing for a prime that doubles do not suit.
std::optional<Timed<size_t>> ffpack(const Matrix<uint64_t> &a, uint64_t p);

Timed<size_t> flint(const Matrix<uint64_t> &a, uint64_t p);

// Over GF(2), by the faster of its two eliminations.
Timed<size_t> m4ri(const Matrix<uint8_t> &a);

}  // namespace bench::ranks
