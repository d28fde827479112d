// qsmat for LinBox 1.7: a black box, with direct det, rank, solve, charpoly and minpoly. MIT OR Apache-2.0.
//
// Failures are thrown as qsmat::Error and change nothing: QS_ERR_DIMENSION for operands of the wrong size,
// and the common errors of qsmat.h. Costs are for dimension n and order s.

#ifndef QSMAT_LINBOX_HPP
#define QSMAT_LINBOX_HPP

#include <istream>
#include <memory>
#include <ostream>
#include <type_traits>
#include <vector>

#include <linbox/linbox-config.h>

#include <linbox/blackbox/blockbb.h>
#include <linbox/matrix/dense-matrix.h>
#include <linbox/matrix/sparse-matrix.h>
#include <linbox/ring/modular.h>
#include <linbox/solutions/charpoly.h>
#include <linbox/solutions/det.h>
#include <linbox/solutions/minpoly.h>
#include <linbox/solutions/rank.h>
#include <linbox/solutions/solve.h>

#include "../qsmat.hpp"
#include "detail/boxes.hpp"
#include "detail/compress.hpp"
#include "detail/direct.hpp"
#include "detail/elements.hpp"
#include "detail/streams.hpp"

namespace qsmat {

// A quasiseparable matrix as a LinBox black box, over a prime field, a GFqDom, ZRing<Integer> or
// QField<Rational>. It keeps its own reference to the matrix and its own copy of the field. It copies in
// O(1), only read changes it, and many threads may use it at once. Over the integers, a result that is a
// fraction throws QS_ERR_RANGE.
template <class F>
class Blackbox {
public:
    using Field = F;
    using Element = typename F::Element;

    // The 0 x 0 matrix, for read. Errors: QS_ERR_NOT_PRIME.
    explicit Blackbox(const Field &field) : Blackbox(field, detail::Triples<F>().build(field, 0, QS_CB)) {}

    // O(1). Errors: QS_ERR_FIELD unless the matrix is over this field or its prime field, or for the integers,
    // over Q.
    Blackbox(const Field &field, const qs_matrix *a) : Blackbox(field, Matrix(a)) {}
    Blackbox(const Field &field, const Matrix &a) : field_(std::make_shared<Field>(field)), matrix_(a) {
        detail::require_ring(a, field);
    }

    // Compresses a square dense matrix, in O(n^2 s), without a copy of it. Errors: QS_ERR_NOT_PRIME.
    template <class Storage>
    explicit Blackbox(const LinBox::BlasMatrix<Field, Storage> &a, qs_format format = QS_CB)
        : Blackbox(a.field(), detail::build_dense(a.field(), a, format)) {}
    template <class Dense>
    explicit Blackbox(const LinBox::BlasSubmatrix<Dense> &a, qs_format format = QS_CB)
        : Blackbox(a.field(), detail::build_dense<Field>(a.field(), a, format)) {}

    // Compresses a square sparse matrix, at the cost of qs_build_sparse. Errors: QS_ERR_NOT_PRIME.
    template <class Storage>
    explicit Blackbox(const LinBox::SparseMatrix<Field, Storage> &a, qs_format format = QS_CB)
        : Blackbox(a.field(), detail::build_sparse(a.field(), a, format)) {}

    // Compresses any other square black box. The result is exact for a Diagonal or a ScalarMatrix, and for a
    // Compose, Sum, Transpose or Inverse of square matrices, which is computed from the operands in O(n s^2).
    // Every other box goes to qs_build_blackbox, which applies it and its transpose to O(s) vectors: that
    // result is NOT PROVEN. Errors: QS_ERR_ORDER if an order is above max_order; QS_ERR_SINGULAR for the
    // Inverse of a singular matrix; QS_ERR_VALUE if the products fit no one matrix; what the box throws.
    template <class Box, class = typename std::enable_if<detail::IsOtherBox<F, Box>::value>::type>
    explicit Blackbox(const Box &a, qs_format format = QS_CB, size_t max_order = SIZE_MAX, uint64_t seed = 0)
        : Blackbox(a.field(), detail::build_box(a, {format, max_order, seed})) {}

    // The same matrix over another field that holds it, in O(1). From the integers or the rationals to a finite
    // field, it is the image by qs_reduce. Errors: QS_ERR_FIELD; QS_ERR_VALUE if p divides a denominator.
    template <class Other>
    Blackbox(const Blackbox<Other> &a, const Field &field)
        : Blackbox(field, detail::rebound(a.matrix(), a.field(), field)) {}

    template <class Other>
    struct rebind {
        using other = Blackbox<Other>;

        void operator()(other &target, const Blackbox &a) const {
            target.matrix_ = other(a, target.field()).matrix_;
        }
    };

    size_t rowdim() const { return matrix_.dim(); }
    size_t coldim() const { return matrix_.dim(); }
    const Field &field() const { return *field_; }
    const Matrix &matrix() const { return matrix_; }

    // y = A x, for dense vectors, in O(n s).
    template <class Out, class In>
    Out &apply(Out &y, const In &x) const {
        multiply(QS_NO_TRANS, detail::column<const Element>(x), detail::column<Element>(y));
        return y;
    }

    // y = x A.
    template <class Out, class In>
    Out &applyTranspose(Out &y, const In &x) const {
        multiply(QS_TRANS, detail::column<const Element>(x), detail::column<Element>(y));
        return y;
    }

    // Y = A X, for dense n x t matrices or submatrices, in O(n s t).
    template <class Out, class In>
    Out &applyLeft(Out &y, const In &x) const {
        multiply(QS_NO_TRANS, detail::block<const Element>(x), detail::block<Element>(y));
        return y;
    }

    // Y = X A, for t x n ones.
    template <class Out, class In>
    Out &applyRight(Out &y, const In &x) const {
        multiply(QS_TRANS, detail::block<const Element>(x).transposed(),
                 detail::block<Element>(y).transposed());
        return y;
    }

    // x = A[i][j], at the cost of qs_entry.
    Element &getEntry(Element &x, size_t i, size_t j) const {
        const auto entry = [&](qs_view_mut out) { return qs_entry(matrix_.get(), i, j, out); };
        return detail::write_scalar(field(), x, entry);
    }

    // The trace, in O(n).
    Element &trace(Element &t) const {
        const auto sum = [&](qs_view_mut out) { return qs_trace(matrix_.get(), out); };
        return detail::write_scalar(field(), t, sum);
    }

    // The nonzero entries, in LinBox's SMS format. It takes O(s) for each entry between a pivot and the diagonal.
    std::ostream &write(std::ostream &out) const {
        detail::write_sms(out, matrix_);
        return out;
    }

    // Becomes the square matrix on the stream, in SMS or as a general MatrixMarket matrix. The box keeps its
    // own format. Errors: QS_ERR_PARSE; QS_ERR_VALUE.
    std::istream &read(std::istream &in) {
        matrix_ = detail::read_stream(in, detail::whole_field(field()), matrix_.format());
        return in;
    }

private:
    template <class>
    friend class Blackbox;

    void multiply(qs_op op, detail::Strided<const Element> x, detail::Strided<Element> y) const {
        detail::map_elements(qs_apply, field(), matrix_, op, x, y);
    }

    // On the heap, since LinBox's vectors keep its address while boxes are copied and moved.
    std::shared_ptr<const Field> field_;
    Matrix matrix_;
};

// Eliminates a dense matrix or submatrix of any shape, which need not have structure, at the cost of
// qs_dense_factorize. Elements that have to be converted are copied first. Errors: QS_ERR_NOT_PRIME.
template <class Dense>
Factorization factorize(const Dense &a) {
    using F = typename std::decay<decltype(a.field())>::type;
    const detail::Input<F> entries(a.field(), detail::block<const typename F::Element>(a));
    return Factorization(detail::whole_field(a.field()), entries.view());
}

}  // namespace qsmat

namespace LinBox {

template <class F>
struct is_blockbb<qsmat::Blackbox<F>> : std::true_type {};

template <class F>
struct GetEntryCategory<qsmat::Blackbox<F>> {
    using Tag = SolutionTags::Local;
};

template <class F>
struct TraceCategory<qsmat::Blackbox<F>> {
    using Tag = SolutionTags::Local;
};

// LinBox's det, rank, solve, charpoly and minpoly arrive at these when the caller names no method, or
// Method::Auto. They are deterministic, hold for every matrix, and have the costs of their namesakes in qsmat.h.
// solve gives one solution, and where there is none it throws LinboxMathInconsistentSystem, as LinBox does. The
// constant of a polynomial comes first.
//
// LinBox has its own overload for each tag of a ring, so one template for all tags would be ambiguous.
#define QSMAT_DETAIL_DIRECT_METHODS(Tag)                                                                     \
    template <class F>                                                                                       \
    typename F::Element &det(typename F::Element &d, const qsmat::Blackbox<F> &a, const Tag &,               \
                             const Method::Auto &) {                                                         \
        return qsmat::detail::direct_det(d, a.field(), a.matrix());                                          \
    }                                                                                                        \
                                                                                                             \
    template <class F>                                                                                       \
    size_t &rank(size_t &r, const qsmat::Blackbox<F> &a, const Tag &, const Method::Auto &) {                \
        return r = a.matrix().rank();                                                                        \
    }                                                                                                        \
                                                                                                             \
    template <class Out, class F, class In>                                                                  \
    Out &solve(Out &x, const qsmat::Blackbox<F> &a, const In &b, const Tag &, const Method::Auto &) {        \
        qsmat::detail::direct_solve(x, a.field(), a.matrix(), b);                                            \
        return x;                                                                                            \
    }                                                                                                        \
                                                                                                             \
    template <class F, class Polynomial>                                                                     \
    Polynomial &charpoly(Polynomial &p, const qsmat::Blackbox<F> &a, const Tag &, const Method::Auto &) {    \
        return qsmat::detail::direct_charpoly(p, a.field(), a.matrix());                                     \
    }                                                                                                        \
                                                                                                             \
    template <class F, class Polynomial>                                                                     \
    Polynomial &minpoly(Polynomial &p, const qsmat::Blackbox<F> &a, const Tag &, const Method::Auto &) {     \
        return qsmat::detail::direct_minpoly(p, a.field(), a.matrix());                                      \
    }

QSMAT_DETAIL_DIRECT_METHODS(RingCategories::ModularTag)
QSMAT_DETAIL_DIRECT_METHODS(RingCategories::IntegerTag)
QSMAT_DETAIL_DIRECT_METHODS(RingCategories::RationalTag)
// LinBox gives this tag to the fields that it does not know, such as ModularExtended and Montgomery.
QSMAT_DETAIL_DIRECT_METHODS(RingCategories::GenericTag)

#undef QSMAT_DETAIL_DIRECT_METHODS

// Over the integers, a rational solution as numerators over their least common denominator.
template <class Out, class F, class In>
void solve(Out &numerators, typename Out::Element &denominator, const qsmat::Blackbox<F> &a, const In &b,
           const RingCategories::IntegerTag &, const Method::Auto &) {
    qsmat::detail::solve_with_denominator(numerators, denominator, a.matrix(), b);
}

}  // namespace LinBox

#endif  // QSMAT_LINBOX_HPP
