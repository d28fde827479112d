// qsmat's C interface, with owned handles, and exceptions for its status codes.
#pragma once

#include <qsmat.h>

#include <memory>

#include "harness/check.hpp"
#include "inputs/band.hpp"
#include "inputs/families.hpp"

namespace bench::ours {

struct Free {
    void operator()(void *handle) const { qs_free(handle); }
};
using Field = std::unique_ptr<qs_field, Free>;
using Handle = std::unique_ptr<qs_matrix, Free>;
using Sparse = std::unique_ptr<qs_sparse, Free>;
using Factorization = std::unique_ptr<qs_factorization, Free>;

inline void require(qs_status status) {
    if (status != QS_OK) throw std::runtime_error(std::string("qsmat failed: ") + qs_last_error());
}

// Calls a function whose last argument receives a new handle.
template <class Owner, class Function, class... Arguments>
Owner create(Function function, Arguments... arguments) {
    typename Owner::pointer handle = nullptr;
    require(function(arguments..., &handle));
    return Owner(handle);
}

inline qs_view view(const Matrix<double> &a) { return qs_view_f64(a.data(), a.rows(), a.cols(), a.cols()); }
inline qs_view view(const Matrix<int64_t> &a) { return qs_view_i64(a.data(), a.rows(), a.cols(), a.cols()); }
inline qs_view view(const Matrix<uint64_t> &a) { return qs_view_u64(a.data(), a.rows(), a.cols(), a.cols()); }

inline qs_view_mut output(Matrix<uint64_t> &a) {
    return qs_view_mut_u64(a.data(), a.rows(), a.cols(), a.cols());
}

// Balanced, as the peer's results are.
inline qs_view_mut output(Matrix<double> &a) {
    qs_view_mut result = qs_view_mut_f64(a.data(), a.rows(), a.cols(), a.cols());
    result.type |= QS_BALANCED;
    return result;
}

inline Field prime_field(uint64_t p = grid_prime) { return create<Field>(qs_field_prime, p); }
inline Field rationals() { return create<Field>(qs_field_rationals); }

template <class T>
Handle build(const Field &field, qs_format format, const Matrix<T> &a) {
    return create<Handle>(qs_build, field.get(), format, view(a));
}

template <class T>
Handle build(const Field &field, qs_format format, const Band<T> &a) {
    return create<Handle>(qs_build_band, field.get(), format, a.s, a.s, view(a.diagonals));
}

inline Sparse build(const Field &field, const IntegerEntries &a) {
    const qs_view values = qs_view_i64(a.values.data(), a.values.size(), 1, 1);
    return create<Sparse>(qs_sparse_build, field.get(), a.row_count, a.col_count, a.rows.data(), a.cols.data(), values);
}

// A generic matrix of order s. Each format gets the same one.
inline Handle random(const Field &field, qs_format format, size_t n, size_t s) {
    return create<Handle>(qs_build_random, field.get(), format, n, s, s, /*seed=*/1);
}

template <class T>
void apply(const Handle &a, const Matrix<T> &x, Matrix<T> &y) {
    require(qs_apply(a.get(), QS_NO_TRANS, view(x), output(y)));
}

template <class T>
Matrix<T> apply(const Handle &a, const Matrix<T> &x) {
    Matrix<T> y(x.rows(), x.cols());
    ours::apply(a, x, y);
    return y;
}

inline Handle multiply(const Handle &a, const Handle &b) { return create<Handle>(qs_mul, a.get(), b.get()); }
inline Handle inverse(const Handle &a) { return create<Handle>(qs_inverse, a.get()); }

inline uint64_t determinant(const Handle &a) {
    uint64_t value = 0;
    require(qs_det(a.get(), qs_view_mut_u64(&value, 1, 1, 1)));
    return value;
}

inline void solve(const Handle &a, const Matrix<double> &b, Matrix<double> &x) {
    require(qs_solve(a.get(), QS_NO_TRANS, view(b), output(x)));
}

struct Storage {
    size_t elements, bytes;
};

inline Storage storage(const Handle &a) {
    Storage storage{};
    require(qs_storage(a.get(), &storage.elements, &storage.bytes));
    return storage;
}

inline void set_threads(size_t threads) { require(qs_set_num_threads(threads)); }

// Checks of a handle against the inputs that it came from, on a random vector.

template <class T = double, class Input>
bool represents(const Handle &handle, const Input &a) {
    const auto x = random_columns<T>(a.modulus, qs_dim(handle.get()), 1);
    return is_product(a, a.modulus, x, ours::apply(handle, x));
}

template <class Input>
bool represents_product(const Handle &handle, const Input &a, const Input &b) {
    const auto x = random_columns(a.modulus, qs_dim(handle.get()), 1);
    return is_product([&](const Residues &v) { return a(b(v)); }, a.modulus, x, ours::apply(handle, x));
}

template <class Input>
bool represents_inverse(const Handle &handle, const Input &a) {
    const auto x = random_columns(a.modulus, qs_dim(handle.get()), 1);
    return is_product(a, a.modulus, ours::apply(handle, x), x);
}

}  // namespace bench::ours
