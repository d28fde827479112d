// The peers on sparse matrices. Each time leaves out the building of the peer's own matrix.
#pragma once

#include "harness/timing.hpp"
#include "inputs/families.hpp"
#include "inputs/sparse.hpp"

namespace bench {
namespace linbox {

// By sparse elimination, with its default pivoting.
Timed<size_t> modular_rank(const SparseMatrix &a, uint64_t p = grid_prime);

}  // namespace linbox

namespace umfpack {

// The analysis and the factorization in floating point, in seconds, with the better of the AMD and METIS orderings.
double time_factorization(const IntegerEntries &a);

}  // namespace umfpack

namespace flint {

// Of the dense matrix over Z.
Timed<size_t> rank(const IntegerEntries &a);

}  // namespace flint
}  // namespace bench
