// qsmat for FFLAS-FFPACK: its calls, with a handle in place of one matrix and its leading dimension.
// MIT OR Apache-2.0.
//
// F is Givaro's Modular or ModularBalanced of float, double, or an integer of 32 or 64 bits. Arrays are
// row-major, stay the caller's, and are not copied. An output may overlap an input. Failures are thrown as
// qsmat::Error and change nothing: QS_ERR_FIELD if the handle is over another field, QS_ERR_NOT_PRIME if F is
// no field, QS_ERR_DIMENSION if the sizes are not the handle's, and the common errors of qsmat.h.

#ifndef QSMAT_FFLAS_HPP
#define QSMAT_FFLAS_HPP

#include <fflas-ffpack/fflas-ffpack-config.h>
#include <fflas-ffpack/fflas/fflas_enum.h>

#include "../qsmat.hpp"
#include "detail/givaro.hpp"

namespace qsmat {
namespace detail {

// op(X), which is rows x cols, where X is stored at data.
template <class T>
Strided<T> operand(FFLAS::FFLAS_TRANSPOSE op, T *data, size_t rows, size_t cols, size_t ld) {
    if (op == FFLAS::FflasTrans) return row_major(data, cols, rows, ld).transposed();
    return row_major(data, rows, cols, ld);
}

template <class F, class Element = typename F::Element>
void gemm(const F &field, const Matrix &a, bool transposed, const Element &alpha, Strided<const Element> x,
          const Element &beta, Strided<Element> y) {
    require_field(a, field);
    check(qs_gemm(a.get(), transposed ? QS_TRANS : QS_NO_TRANS, native_view<F>(row_major(&alpha, 1, 1, 1)),
                  native_view<F>(x), native_view<F>(row_major(&beta, 1, 1, 1)), native_view_mut<F>(y)));
}

}  // namespace detail

namespace fflas {

// Compresses the n x n matrix a, in O(n^2 s).
template <class F>
Matrix build(const F &field, size_t n, const typename F::Element *a, size_t lda, qs_format format = QS_CB) {
    const qs_view dense = detail::native_view<F>(detail::row_major(a, n, n, lda));
    return Matrix(Field::prime(detail::characteristic(field)), dense, format);
}

// Eliminates the m x n matrix a, which need not have structure, at the cost of qs_dense_factorize.
template <class F>
Factorization factorize(const F &field, size_t m, size_t n, const typename F::Element *a, size_t lda) {
    const qs_view dense = detail::native_view<F>(detail::row_major(a, m, n, lda));
    return Factorization(Field::prime(detail::characteristic(field)), dense);
}

// C = alpha op(A) op(B) + beta C, where C is m x n and m = k = a.dim(), in O(m n s). Returns c.
template <class F>
typename F::Element *fgemm(const F &field, FFLAS::FFLAS_TRANSPOSE ta, FFLAS::FFLAS_TRANSPOSE tb, size_t m,
                           size_t n, size_t k, typename F::Element alpha, const Matrix &a,
                           const typename F::Element *b, size_t ldb, typename F::Element beta,
                           typename F::Element *c, size_t ldc) {
    detail::gemm(field, a, ta == FFLAS::FflasTrans, alpha, detail::operand(tb, b, k, n, ldb), beta,
                 detail::row_major(c, m, n, ldc));
    return c;
}

// The same with the handle on the right, where n = k = b.dim().
template <class F>
typename F::Element *fgemm(const F &field, FFLAS::FFLAS_TRANSPOSE ta, FFLAS::FFLAS_TRANSPOSE tb, size_t m,
                           size_t n, size_t k, typename F::Element alpha, const typename F::Element *a,
                           size_t lda, const Matrix &b, typename F::Element beta, typename F::Element *c,
                           size_t ldc) {
    detail::gemm(field, b, tb != FFLAS::FflasTrans, alpha, detail::operand(ta, a, m, k, lda).transposed(),
                 beta, detail::row_major(c, m, n, ldc).transposed());
    return c;
}

// y = alpha op(A) x + beta y, where m = n = a.dim(), in O(n s). Returns y.
template <class F>
typename F::Element *fgemv(const F &field, FFLAS::FFLAS_TRANSPOSE ta, size_t m, size_t n,
                           typename F::Element alpha, const Matrix &a, const typename F::Element *x,
                           size_t incx, typename F::Element beta, typename F::Element *y, size_t incy) {
    const bool transposed = ta == FFLAS::FflasTrans;
    detail::gemm(field, a, transposed, alpha, detail::row_major(x, transposed ? m : n, 1, incx), beta,
                 detail::row_major(y, transposed ? n : m, 1, incy));
    return y;
}

}  // namespace fflas
}  // namespace qsmat

#endif  // QSMAT_FFLAS_HPP
