// The peers' Smith forms, solutions modulo any number, and minimal polynomials. They are slow, so each runs once.
#pragma once

#include <gmpxx.h>

#include "harness/timing.hpp"
#include "inputs/families.hpp"
#include "inputs/modulus.hpp"

namespace bench {

namespace pari {

// matsnf of a square matrix, with each factor dividing the next.
Timed<std::vector<mpq_class>> smith(const IntegerEntries &a);

// The seconds that matsolvemod takes. The system must have a solution.
double solve_modulo(const IntegerEntries &a, const std::string &modulus, const std::vector<int64_t> &b);

}  // namespace pari

namespace flint {

Timed<Residues> minpoly(const IntegerEntries &a, uint64_t p);

}  // namespace flint
}  // namespace bench
