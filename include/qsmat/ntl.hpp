// qsmat for NTL's matrices and vectors over zz_p, ZZ_p, GF2 and ZZ, in C++11. MIT OR Apache-2.0.
//
// T is one of those four. zz_p and ZZ_p go with a handle over this thread's modulus at the time of the call, and
// ZZ with one over Q. Each function has the cost and the errors of its namesake in qsmat.h, thrown as
// qsmat::Error, and returns a value that frees itself. A handle over another field gives QS_ERR_FIELD, a modulus
// that is unset or no prime QS_ERR_NOT_PRIME, and a fraction as a ZZ QS_ERR_RANGE.

#ifndef QSMAT_NTL_HPP
#define QSMAT_NTL_HPP

#include <algorithm>
#include <type_traits>
#include <vector>

#include <NTL/mat_GF2.h>
#include <NTL/mat_ZZ.h>
#include <NTL/mat_ZZ_p.h>
#include <NTL/mat_lzz_p.h>

#include "../qsmat.hpp"
#include "detail/ntl_rings.hpp"

namespace qsmat {
namespace detail {

template <class T>
using NtlValue = typename NtlRing<T>::Value;

// A vector counts as a matrix of one column.

template <class T>
size_t ntl_rows(const NTL::Vec<T> &x) { return static_cast<size_t>(x.length()); }
template <class T>
size_t ntl_rows(const NTL::Mat<T> &x) { return static_cast<size_t>(x.NumRows()); }

template <class T>
size_t ntl_cols(const NTL::Vec<T> &) { return 1; }
template <class T>
size_t ntl_cols(const NTL::Mat<T> &x) { return static_cast<size_t>(x.NumCols()); }

template <class T>
NtlValue<T> ntl_encode(const NTL::Vec<T> &x, size_t i, size_t, Arena &arena) {
    return NtlRing<T>::encode(x[static_cast<long>(i)], arena);
}
template <class T>
NtlValue<T> ntl_encode(const NTL::Mat<T> &x, size_t i, size_t j, Arena &arena) {
    return NtlRing<T>::encode(x[static_cast<long>(i)][static_cast<long>(j)], arena);
}

template <class T>
void ntl_set(NTL::Vec<T> &x, size_t i, size_t, const T &value) { x[static_cast<long>(i)] = value; }
template <class T>
void ntl_set(NTL::Mat<T> &x, size_t i, size_t j, const T &value) { ntl_set(x[static_cast<long>(i)], j, 0, value); }

// Runs qs_apply or qs_solve on x, a Vec<T> or a Mat<T>.
template <class T, class Array>
void ntl_run(qs_detail_map_fn map, const Matrix &a, qs_op op, const Array &x, Results<NtlValue<T>> &results) {
    NtlRing<T>::require(a);
    const auto encode = [&](size_t i, size_t j, Arena &arena) { return ntl_encode(x, i, j, arena); };
    const Operand<NtlValue<T>> in(ntl_rows(x), ntl_cols(x), encode);
    check(map(a.get(), op, in.view(), results.view()));
}

// The same, and returns the result in the shape of x.
template <class T, class Array>
Array ntl_map(qs_detail_map_fn map, const Matrix &a, qs_op op, const Array &x) {
    Results<NtlValue<T>> results(ntl_rows(x), ntl_cols(x));
    ntl_run<T>(map, a, op, x, results);
    Array y = x;
    for (size_t i = 0; i < ntl_rows(y); ++i)
        for (size_t j = 0; j < ntl_cols(y); ++j) ntl_set(y, i, j, NtlRing<T>::decode(results(i, j)));
    return y;
}

// A rational solution, as integers over their least common denominator.
template <class Array>
Array ntl_solve_over_z(NTL::ZZ &denominator, const Matrix &a, qs_op op, const Array &b) {
    using Integers = NtlRing<NTL::ZZ>;
    Results<qs_limbs> results(ntl_rows(b), ntl_cols(b));
    ntl_run<NTL::ZZ>(qs_solve, a, op, b, results);

    NTL::ZZ common(1);
    for (size_t i = 0; i < ntl_rows(b); ++i)
        for (size_t j = 0; j < ntl_cols(b); ++j) {
            const NTL::ZZ own = Integers::denominator(results(i, j));
            if (!NTL::divide(common, own)) common *= own / NTL::GCD(common, own);
        }
    Array x = b;
    for (size_t i = 0; i < ntl_rows(x); ++i)
        for (size_t j = 0; j < ntl_cols(x); ++j) {
            const NTL::ZZ scale = common / Integers::denominator(results(i, j));
            ntl_set(x, i, j, Integers::numerator(results(i, j)) * scale);
        }
    denominator = common;
    return x;
}

// The polynomial whose coefficients write(view) gives.
template <class T, class Write>
typename NtlRing<T>::Polynomial ntl_polynomial(size_t length, Write write) {
    Results<NtlValue<T>> coefficients(length, 1);
    write(coefficients.view());
    typename NtlRing<T>::Polynomial polynomial;
    for (size_t k = length; k-- > 0;)
        NTL::SetCoeff(polynomial, static_cast<long>(k), NtlRing<T>::decode(coefficients(k, 0)));
    return polynomial;
}

}  // namespace detail

namespace ntl {

// Compresses the square matrix a, in O(n^2 s), without a copy of it.
template <class T>
Matrix compress(const NTL::Mat<T> &a, qs_format format = QS_CB) {
    const auto encode = [&](size_t i, size_t j, detail::Arena &arena) {
        return detail::ntl_encode(a, i, j, arena);
    };
    return detail::build_encoded<detail::NtlValue<T>>(detail::NtlRing<T>::field(), format, detail::ntl_rows(a),
                                                      detail::ntl_cols(a), encode);
}

// Eliminates a copy of a, which may have any shape and need not have structure, at the cost of
// qs_dense_factorize. Over GF2 an entry of the copy takes a byte.
template <class T>
Factorization factorize(const NTL::Mat<T> &a) {
    using Value = typename std::conditional<std::is_same<T, NTL::GF2>::value, uint8_t, detail::NtlValue<T>>::type;
    const auto encode = [&](size_t i, size_t j, detail::Arena &arena) {
        return static_cast<Value>(detail::ntl_encode(a, i, j, arena));
    };
    const Field field = detail::NtlRing<T>::field();
    return Factorization(field, detail::Operand<Value>(detail::ntl_rows(a), detail::ntl_cols(a), encode).view());
}

// The same, and then the determinant of a square matrix.
template <class T>
T dense_det(const NTL::Mat<T> &a) {
    detail::Results<detail::NtlValue<T>> result(1, 1);
    check(qs_factorization_det(factorize(a).get(), result.view()));
    return detail::NtlRing<T>::decode(result(0, 0));
}

// The same, and then one solution of op(A) x = b. Errors: QS_ERR_INCONSISTENT.
template <class T>
NTL::Vec<T> dense_solve(const NTL::Mat<T> &a, const NTL::Vec<T> &b, qs_op op = QS_NO_TRANS) {
    const auto encode = [&](size_t i, size_t j, detail::Arena &arena) {
        return detail::ntl_encode(b, i, j, arena);
    };
    const Factorization lu = factorize(a);
    NTL::Vec<T> x(NTL::INIT_SIZE, op == QS_TRANS ? a.NumRows() : a.NumCols());
    detail::Results<detail::NtlValue<T>> results(detail::ntl_rows(x), 1);
    lu.solve(detail::Operand<detail::NtlValue<T>>(detail::ntl_rows(b), 1, encode).view(), results.view(), op);
    for (size_t i = 0; i < detail::ntl_rows(x); ++i)
        detail::ntl_set(x, i, 0, detail::NtlRing<T>::decode(results(i, 0)));
    return x;
}

// op(A) x, for a vector or for t columns, in O(n s t). NTL's x * A is op = QS_TRANS.
template <class T>
NTL::Vec<T> apply(const Matrix &a, const NTL::Vec<T> &x, qs_op op = QS_NO_TRANS) {
    return detail::ntl_map<T>(qs_apply, a, op, x);
}
template <class T>
NTL::Mat<T> apply(const Matrix &a, const NTL::Mat<T> &x, qs_op op = QS_NO_TRANS) {
    return detail::ntl_map<T>(qs_apply, a, op, x);
}

// One solution of op(A) x = b, at the cost of qs_solve. Errors: QS_ERR_INCONSISTENT.
template <class T>
NTL::Vec<T> solve(const Matrix &a, const NTL::Vec<T> &b, qs_op op = QS_NO_TRANS) {
    return detail::ntl_map<T>(qs_solve, a, op, b);
}
template <class T>
NTL::Mat<T> solve(const Matrix &a, const NTL::Mat<T> &b, qs_op op = QS_NO_TRANS) {
    return detail::ntl_map<T>(qs_solve, a, op, b);
}

// One rational solution x / d of op(A) x = b, as NTL's solve1 gives it: returns the integers x, and sets d to
// the least common denominator. Errors: QS_ERR_INCONSISTENT.
inline NTL::vec_ZZ solve1(NTL::ZZ &d, const Matrix &a, const NTL::vec_ZZ &b, qs_op op = QS_NO_TRANS) {
    return detail::ntl_solve_over_z(d, a, op, b);
}
inline NTL::mat_ZZ solve1(NTL::ZZ &d, const Matrix &a, const NTL::mat_ZZ &b, qs_op op = QS_NO_TRANS) {
    return detail::ntl_solve_over_z(d, a, op, b);
}

// Every entry, in O(n^2 s).
template <class T>
NTL::Mat<T> expand_as(const Matrix &a) {
    detail::NtlRing<T>::require(a);
    const size_t n = a.dim();
    NTL::Mat<T> dense(NTL::INIT_SIZE, static_cast<long>(n), static_cast<long>(n));
    for (size_t i = 0; i < n; ++i) {
        detail::Results<detail::NtlValue<T>> row(1, n);
        check(qs_expand_block(a.get(), i, 0, row.view()));
        for (size_t j = 0; j < n; ++j) detail::ntl_set(dense, i, j, detail::NtlRing<T>::decode(row(0, j)));
    }
    return dense;
}

// The determinant, at the cost of qs_det.
template <class T>
T det_as(const Matrix &a) {
    detail::NtlRing<T>::require(a);
    detail::Results<detail::NtlValue<T>> result(1, 1);
    check(qs_det(a.get(), result.view()));
    return detail::NtlRing<T>::decode(result(0, 0));
}

// det(x I - A), as a zz_pX, ZZ_pX, GF2X or ZZX, at the cost of qs_charpoly.
template <class T>
typename detail::NtlRing<T>::Polynomial charpoly(const Matrix &a) {
    detail::NtlRing<T>::require(a);
    return detail::ntl_polynomial<T>(a.dim() + 1, [&](qs_view_mut out) { a.charpoly(out); });
}

// det(terms[0] + x terms[1] + ...), likewise, at the cost of qs_det_polynomial.
template <class T>
typename detail::NtlRing<T>::Polynomial det_polynomial(const std::vector<Matrix> &terms) {
    if (!terms.empty()) detail::NtlRing<T>::require(terms[0]);
    const size_t degree = terms.empty() ? 0 : (terms.size() - 1) * terms[0].dim();
    return detail::ntl_polynomial<T>(degree + 1, [&](qs_view_mut out) { Matrix::det_polynomial(terms, out); });
}

// For zz_p. These names have no overloads, so that each can be passed as a function.

inline Matrix build(const NTL::mat_zz_p &a, qs_format format = QS_CB) { return compress(a, format); }
inline NTL::mat_zz_p expand(const Matrix &a) { return expand_as<NTL::zz_p>(a); }
inline NTL::zz_p det(const Matrix &a) { return det_as<NTL::zz_p>(a); }

// Where no T is named and none can be deduced, as from an argument that only converts to NTL's type, it is zz_p.

inline NTL::vec_zz_p apply(const Matrix &a, const NTL::vec_zz_p &x, qs_op op = QS_NO_TRANS) {
    return apply<NTL::zz_p>(a, x, op);
}
inline NTL::mat_zz_p apply(const Matrix &a, const NTL::mat_zz_p &x, qs_op op = QS_NO_TRANS) {
    return apply<NTL::zz_p>(a, x, op);
}
inline NTL::vec_zz_p solve(const Matrix &a, const NTL::vec_zz_p &b, qs_op op = QS_NO_TRANS) {
    return solve<NTL::zz_p>(a, b, op);
}
inline NTL::mat_zz_p solve(const Matrix &a, const NTL::mat_zz_p &b, qs_op op = QS_NO_TRANS) {
    return solve<NTL::zz_p>(a, b, op);
}
inline NTL::zz_pX charpoly(const Matrix &a) { return charpoly<NTL::zz_p>(a); }
inline NTL::zz_pX det_polynomial(const std::vector<Matrix> &terms) { return det_polynomial<NTL::zz_p>(terms); }

}  // namespace ntl
}  // namespace qsmat

#endif  // QSMAT_NTL_HPP
