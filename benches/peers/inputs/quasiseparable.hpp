// Random quasiseparable matrices of the two families, kept as generators.
#pragma once

#include <optional>

#include "inputs/modulus.hpp"

namespace bench {

enum class Family {
    generic,    // s intervals that span the matrix
    scattered,  // s slots whose intervals live about 2s steps, so about n/2 pivots a triangle
};

inline const char *name(Family family) { return family == Family::generic ? "generic" : "scattered"; }

struct Shape {
    Family family;
    size_t n, s;
};

// A strictly lower triangle, as a recurrence on s slots. Step i adds l[i] . state to y[i], clears the slot
// that restarts there, if any, and adds u[i] x[i] to the state.
struct Triangle {
    Matrix<uint64_t> l, u;
    std::vector<std::optional<size_t>> restart;
};

struct Quasiseparable {
    // The same arguments give the same matrix in every run.
    explicit Quasiseparable(Shape shape, uint64_t p = grid_prime, uint64_t seed = 1);

    // For T = double or uint64_t.
    template <class T>
    Matrix<T> dense() const;

    Residues operator()(const Residues &x) const;

    // The products l u that make up all the entries: the work of an elimination that skips every zero.
    double term_count() const;

    Shape shape;
    Modulus modulus;
    Residues diagonal;
    Triangle lower, upper_transposed;
};

}  // namespace bench
