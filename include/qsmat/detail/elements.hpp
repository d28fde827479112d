// Carries the elements of any of LinBox's finite fields to the library and back. Not part of the interface.
//
// Native elements are viewed in place, and others go through a buffer. A matrix over Z/pZ acts on GF(p^k) one
// coefficient at a time, so there an element takes k columns.

#ifndef QSMAT_DETAIL_ELEMENTS_HPP
#define QSMAT_DETAIL_ELEMENTS_HPP

#include <type_traits>
#include <vector>

#include <givaro/gfq.h>

#include "givaro.hpp"

namespace qsmat {
namespace detail {

// The degree of the field over Z/pZ. Only GFqDom is known to give its coefficients as digits in base p.
template <class F>
size_t degree(const F &field) {
    Givaro::Integer p, cardinality;
    field.characteristic(p);
    field.cardinality(cardinality);
    if (p != cardinality) throw Error(QS_ERR_FIELD, "the field is neither prime nor a Givaro::GFqDom");
    return 1;
}

template <class T>
size_t degree(const Givaro::GFqDom<T> &field) {
    return static_cast<size_t>(field.exponent());
}

// Elements to be read, as a view that lasts as long as this object.
template <class F, bool native = NativeType<F>::value != 0>
struct Input {
    Input(const F &, Strided<const typename F::Element> x) : view(native_view<F>(x)) {}

    qs_view view;
};

template <class F>
struct Input<F, false> {
    Input(const F &field, Strided<const typename F::Element> x) {
        const Givaro::Integer p = characteristic(field);
        const size_t k = degree(field);
        Givaro::Integer value;
        for (size_t i = 0; i < x.rows; ++i)
            for (size_t j = 0; j < x.cols; ++j) {
                field.convert(value, x(i, j));
                if (value < 0) value += p;
                for (size_t d = 0; d < k; ++d, value /= p) digits.push_back(static_cast<uint64_t>(value % p));
            }
        view = qsmat::view(digits.data(), x.rows, x.cols * k, x.cols * k);
    }

    std::vector<uint64_t> digits;
    qs_view view;
};

// Fills y by write(view), which returns a status.
template <class F, class Write>
typename std::enable_if<NativeType<F>::value != 0>::type
write_elements(const F &, Strided<typename F::Element> y, Write write) {
    check(write(native_view_mut<F>(y)));
}

template <class F, class Write>
typename std::enable_if<NativeType<F>::value == 0>::type
write_elements(const F &field, Strided<typename F::Element> y, Write write) {
    const Givaro::Integer p = characteristic(field);
    const size_t k = degree(field);
    std::vector<uint64_t> digits(y.rows * y.cols * k);
    check(write(view_mut(digits.data(), y.rows, y.cols * k, y.cols * k)));
    for (size_t at = 0; at < y.rows * y.cols; ++at) {
        Givaro::Integer value = 0;
        for (size_t d = k; d-- > 0;) value = value * p + Givaro::Integer(digits[at * k + d]);
        field.init(y(at / y.cols, at % y.cols), value);
    }
}

// The same for one element of the prime field, whose other coefficients stay zero.
template <class F, class Write>
typename F::Element &write_scalar(const F &field, typename F::Element &x, Write write) {
    write_elements(field, row_major(&x, 1, 1, 1), [&](qs_view_mut out) {
        out.cols = 1;
        return write(out);
    });
    return x;
}

// qs_apply or qs_solve.
template <class F>
void map_elements(qs_detail_map_fn map, const F &field, const Matrix &a, qs_op op,
                  Strided<const typename F::Element> x, Strided<typename F::Element> y) {
    const Input<F> in(field, x);
    write_elements(field, y, [&](qs_view_mut out) { return map(a.get(), op, in.view, out); });
}

// A dense vector of any class as one column. LinBox's classes agree on operator[], and on little else.
template <class T, class Vector>
Strided<T> column(Vector &v) {
    const size_t n = v.size();
    if (n == 0) return {nullptr, 0, 1, 1, 1};
    const ptrdiff_t stride = n > 1 ? &v[1] - &v[0] : 1;
    for (size_t i = 2; i < n; ++i)
        if (&v[i] - &v[i - 1] != stride)
            throw Error(QS_ERR_ARGUMENT, "the entries of the vector are not evenly spaced in memory");
    return {&v[0], n, 1, stride, 1};
}

// A dense matrix or a submatrix of one.
template <class T, class Dense>
Strided<T> block(Dense &a) {
    return row_major<T>(a.getPointer(), a.rowdim(), a.coldim(), a.getStride());
}

}  // namespace detail
}  // namespace qsmat

#endif  // QSMAT_DETAIL_ELEMENTS_HPP
