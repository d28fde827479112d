// The library's det, solve, charpoly and minpoly, on LinBox's types. Not part of the interface.

#ifndef QSMAT_DETAIL_DIRECT_HPP
#define QSMAT_DETAIL_DIRECT_HPP

#include <type_traits>
#include <vector>

#include <linbox/algorithms/vector-fraction.h>
#include <linbox/util/error.h>

#include "elements.hpp"

namespace qsmat {
namespace detail {

template <class F>
typename F::Element &direct_det(typename F::Element &d, const F &field, const Matrix &a) {
    return write_scalar(field, d, [&](qs_view_mut out) { return qs_det(a.get(), out); });
}

// write(out, degree) gives n + 1 coefficients, and lowers the degree if that is not n.
template <class F, class Polynomial, class Write>
Polynomial &write_polynomial(Polynomial &p, const F &field, size_t n, Write write) {
    using Element = typename F::Element;
    std::vector<Element> coefficients(n + 1);
    size_t degree = n;
    write_elements(field, column<Element>(coefficients), [&](qs_view_mut out) { return write(out, &degree); });
    p.resize(degree + 1);
    for (size_t k = 0; k <= degree; ++k) p[k] = coefficients[k];
    return p;
}

template <class F, class Polynomial>
Polynomial &direct_charpoly(Polynomial &p, const F &field, const Matrix &a) {
    const auto write = [&](qs_view_mut out, size_t *) { return qs_charpoly(a.get(), out); };
    return write_polynomial(p, field, a.dim(), write);
}

template <class F, class Polynomial>
Polynomial &direct_minpoly(Polynomial &p, const F &field, const Matrix &a) {
    const auto write = [&](qs_view_mut out, size_t *degree) { return qs_minpoly(a.get(), out, degree); };
    return write_polynomial(p, field, a.dim(), write);
}

// qs_solve, for a solution in the ring of b.
template <class F>
void solve_columns(const F &field, const Matrix &a, Strided<const typename F::Element> b,
                   Strided<typename F::Element> x) {
    map_elements(qs_solve, field, a, QS_NO_TRANS, b, x);
}

// The same for a rational solution of an integer system.
inline void solve_columns(const IntegerRing &ring, const Matrix &a, Strided<const Givaro::Integer> b,
                          Strided<Givaro::Rational> x) {
    const Input<IntegerRing> in(ring, b);
    const auto write = [&](qs_view_mut out) { return qs_solve(a.get(), QS_NO_TRANS, in.view(), out); };
    write_elements(RationalField(), x, write);
}

template <class Out, class F, class In>
void direct_solve(Out &x, const F &field, const Matrix &a, const In &b) {
    using Unknown = typename std::remove_reference<decltype(x[0])>::type;
    try {
        solve_columns(field, a, column<const typename F::Element>(b), column<Unknown>(x));
    } catch (const Error &error) {
        if (error.status() == QS_ERR_INCONSISTENT) throw LinBox::LinboxMathInconsistentSystem(error.what());
        throw;
    }
}

template <class Out, class In>
void solve_with_denominator(Out &numerators, Givaro::Integer &common, const Matrix &a, const In &b) {
    std::vector<Givaro::Rational> x(numerators.size());
    direct_solve(x, IntegerRing(), a, b);
    common = 1;
    for (const Givaro::Rational &value : x) common = Givaro::lcm(common, value.deno());
    for (size_t i = 0; i < x.size(); ++i) numerators[i] = x[i].nume() * (common / x[i].deno());
}

template <class In>
void direct_solve(LinBox::VectorFraction<IntegerRing> &x, const IntegerRing &, const Matrix &a, const In &b) {
    solve_with_denominator(x.numer, x.denom, a, b);
}

}  // namespace detail
}  // namespace qsmat

#endif  // QSMAT_DETAIL_DIRECT_HPP
