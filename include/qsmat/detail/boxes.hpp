// Compresses any of LinBox's black boxes. Not part of the interface.
//
// A box whose entries are at hand is compressed exactly, and so is a Compose, Sum, Transpose or Inverse of such
// boxes, by the library's arithmetic on the operands. Any other box is probed by qs_build_blackbox.

#ifndef QSMAT_DETAIL_BOXES_HPP
#define QSMAT_DETAIL_BOXES_HPP

#include <type_traits>
#include <utility>
#include <vector>

#include <linbox/blackbox/compose.h>
#include <linbox/blackbox/diagonal.h>
#include <linbox/blackbox/scalar-matrix.h>
#include <linbox/blackbox/sum.h>
#include <linbox/blackbox/transpose.h>
#include <linbox/matrix/dense-matrix.h>
#include <linbox/matrix/sparse-matrix.h>

#include "compress.hpp"

namespace LinBox {

// Its header brings in all of LinBox's minpoly.
template <class Blackbox>
class Inverse;

}  // namespace LinBox

namespace qsmat {

template <class F>
class Blackbox;

namespace detail {

// What the caller asks of a build.
struct BoxRequest {
    qs_format format;
    size_t max_order;
    uint64_t seed;
};

// Whether Box is a black box over F, and none of ours.
template <class F, class Box, class = size_t>
struct IsOtherBox : std::false_type {};

template <class F, class Box>
struct IsOtherBox<F, Box, decltype(size_t(std::declval<const Box &>().rowdim()))>
    : std::integral_constant<bool, std::is_same<typename std::remove_const<typename Box::Field>::type, F>::value &&
                                       !std::is_base_of<Blackbox<F>, Box>::value> {};

// Carries an element to and from the blocks of a qs_product_fn.
template <class F, bool native = NativeType<F>::value != 0>
struct Wire : Codec<F> {
    static constexpr qs_type type() { return type_of<typename Codec<F>::Value>(); }
};

template <class F>
struct Wire<F, true> {
    using Value = typename F::Element;

    static constexpr qs_type type() { return NativeType<F>::value; }
    static Value encode(const F &, Value x, Arena &) { return x; }
    static void decode(const F &, Value value, Value &x) { x = value; }
};

// Boxes of one type are composed in any number, and LinBox has accessors only for the first and the last.
template <class A>
struct Factors : LinBox::Compose<A, A> {
    static const std::vector<const A *> &of(const LinBox::Compose<A, A> &a) { return a.*&Factors::_BlackboxL; }
};

// y = op(A) x. Composite boxes are taken apart, since the transposed product of LinBox 1.7.0's Compose<A, A> does not
// compile.
struct Products {
    template <class Box, class Vector>
    static void apply(const Box &a, qs_op op, Vector &y, const Vector &x) {
        if (op == QS_TRANS)
            a.applyTranspose(y, x);
        else
            a.apply(y, x);
    }

    template <class A, class Vector>
    static void apply(const LinBox::Transpose<A> &a, qs_op op, Vector &y, const Vector &x) {
        apply(*a.getPtr(), op == QS_TRANS ? QS_NO_TRANS : QS_TRANS, y, x);
    }

    template <class A, class B, class Vector>
    static void apply(const LinBox::Sum<A, B> &a, qs_op op, Vector &y, const Vector &x) {
        const Vector term = image(*a.getRightPtr(), op, x);
        apply(*a.getLeftPtr(), op, y, x);
        for (size_t i = 0; i < y.size(); ++i) a.field().addin(y[i], term[i]);
    }

    template <class A, class B, class Vector>
    static void apply(const LinBox::Compose<A, B> &a, qs_op op, Vector &y, const Vector &x) {
        if (op == QS_TRANS)
            apply(*a.getRightPtr(), op, y, image(*a.getLeftPtr(), op, x));
        else
            apply(*a.getLeftPtr(), op, y, image(*a.getRightPtr(), op, x));
    }

    // By the factors that come after the first `done`.
    template <class A, class Vector>
    static void apply(const LinBox::Compose<A, A> &a, qs_op op, Vector &y, const Vector &x, size_t done) {
        const std::vector<const A *> &factors = Factors<A>::of(a);
        const A &next = *factors[op == QS_TRANS ? done : factors.size() - 1 - done];
        if (done + 1 == factors.size())
            apply(next, op, y, x);
        else
            apply(a, op, y, image(next, op, x), done + 1);
    }

    template <class A, class Vector>
    static void apply(const LinBox::Compose<A, A> &a, qs_op op, Vector &y, const Vector &x) {
        apply(a, op, y, x, 0);
    }

    template <class Box, class Vector>
    static Vector image(const Box &a, qs_op op, const Vector &x) {
        Vector y(a.field(), op == QS_TRANS ? a.coldim() : a.rowdim());
        apply(a, op, y, x);
        return y;
    }
};

// By products, a column at a time.
template <class Box>
Matrix probed(const Box &a, const BoxRequest &request) {
    using F = typename Box::Field;
    using Value = typename Wire<F>::Value;
    const F &field = a.field();
    const Field f = field_of_square(field, a);
    LinBox::DenseVector<F> column(field, a.rowdim()), image(field, a.rowdim());
    Arena arena;
    const auto product = [&](qs_op op, qs_view x, qs_view_mut y) {
        const auto inputs = row_major(static_cast<const Value *>(x.data), x.rows, x.cols, x.cols);
        const auto outputs = row_major(static_cast<Value *>(y.data), y.rows, y.cols, y.cols);
        arena.clear();
        for (size_t j = 0; j < x.cols; ++j) {
            for (size_t i = 0; i < x.rows; ++i) Wire<F>::decode(field, inputs(i, j), column[i]);
            Products::apply(a, op, image, column);
            for (size_t i = 0; i < y.rows; ++i) outputs(i, j) = Wire<F>::encode(field, image[i], arena);
        }
    };
    return Matrix::blackbox(f, a.rowdim(), Wire<F>::type(), product, request.seed, request.max_order,
                            request.format);
}

// The boxes whose entries are at hand.
template <class F, class Storage>
Matrix from_entries(const LinBox::BlasMatrix<F, Storage> &a) {
    return build_dense(a.field(), a, QS_CB);
}

template <class Dense>
Matrix from_entries(const LinBox::BlasSubmatrix<Dense> &a) {
    return build_dense<typename Dense::Field>(a.field(), a, QS_CB);
}

template <class F, class Storage>
Matrix from_entries(const LinBox::SparseMatrix<F, Storage> &a) {
    return build_sparse(a.field(), a, QS_CB);
}

// Its handle may be over the prime field, where the other operands are over an extension.
template <class F>
Matrix from_entries(const Blackbox<F> &a) {
    const Field whole = whole_field(a.field());
    return a.matrix().field().degree() == whole.degree() ? a.matrix() : a.matrix().reduce(whole);
}

template <class Box>
Matrix from_diagonal(const Box &a) {
    using F = typename Box::Field;
    std::vector<typename F::Element> entries(a.rowdim());
    for (size_t i = 0; i < entries.size(); ++i) a.getEntry(entries[i], i, i);
    const Input<F> in(a.field(), column<const typename F::Element>(entries).transposed());
    return Matrix::band(field_of_square(a.field(), a), 0, 0, in.view());
}

template <class F>
Matrix from_entries(const LinBox::Diagonal<F, LinBox::VectorCategories::DenseVectorTag> &a) {
    return from_diagonal(a);
}

template <class F>
Matrix from_entries(const LinBox::ScalarMatrix<F> &a) {
    return from_diagonal(a);
}

// Where value is true, of(a, request) compresses the square box a from its entries or its operands.
template <class Box, class = Matrix>
struct Exact : std::false_type {};

template <class Box>
struct Exact<Box, decltype(detail::from_entries(std::declval<const Box &>()))> : std::true_type {
    static Matrix of(const Box &a, const BoxRequest &) { return detail::from_entries(a); }
};

template <class Box>
struct Exact<const Box> : Exact<Box> {};

template <class A>
struct Exact<LinBox::Transpose<A>> : std::integral_constant<bool, Exact<A>::value> {
    static Matrix of(const LinBox::Transpose<A> &a, const BoxRequest &request) {
        return Exact<A>::of(*a.getPtr(), request).transpose();
    }
};

template <class A, class B>
struct Exact<LinBox::Sum<A, B>> : std::integral_constant<bool, Exact<A>::value && Exact<B>::value> {
    static Matrix of(const LinBox::Sum<A, B> &a, const BoxRequest &request) {
        return Exact<A>::of(*a.getLeftPtr(), request) + Exact<B>::of(*a.getRightPtr(), request);
    }
};

// The orders of an inverse are those of its operand, which is probed if need be. That takes far fewer products.
template <class A>
struct Exact<LinBox::Inverse<A>> : std::true_type {
    static Matrix of(const LinBox::Inverse<A> &a, const BoxRequest &request);

private:
    // LinBox has no accessor for the operand.
    struct Opened : LinBox::Inverse<A> {
        static const A &operand(const LinBox::Inverse<A> &a) { return *(a.*&Opened::_BB); }
    };
};

// A product of rectangular factors is probed. So that the products of other boxes need not compile, this tells
// where there can be none.
template <class Box>
struct IsSquare : std::false_type {};
template <class A>
struct IsSquare<const A> : IsSquare<A> {};
template <class F>
struct IsSquare<Blackbox<F>> : std::true_type {};
template <class A>
struct IsSquare<LinBox::Inverse<A>> : std::true_type {};
template <class A>
struct IsSquare<LinBox::Transpose<A>> : IsSquare<A> {};
template <class A, class B>
struct IsSquare<LinBox::Sum<A, B>> : std::integral_constant<bool, IsSquare<A>::value || IsSquare<B>::value> {};
template <class A, class B>
struct IsSquare<LinBox::Compose<A, B>>
    : std::integral_constant<bool, IsSquare<A>::value && IsSquare<B>::value> {};

template <class Box>
Matrix of_rectangles(const Box &a, const BoxRequest &request, std::false_type /* has a square factor */) {
    return probed(a, {QS_CB, SIZE_MAX, request.seed});
}

template <class Box>
Matrix of_rectangles(const Box &, const BoxRequest &, std::true_type) {
    throw Error(QS_ERR_DIMENSION, "the dimensions of the factors do not match");
}

template <class A, class B>
struct Exact<LinBox::Compose<A, B>> : std::integral_constant<bool, Exact<A>::value && Exact<B>::value> {
    static Matrix of(const LinBox::Compose<A, B> &a, const BoxRequest &request) {
        using HasSquare = std::integral_constant<bool, IsSquare<A>::value || IsSquare<B>::value>;
        if (a.getLeftPtr()->coldim() != a.rowdim()) return of_rectangles(a, request, HasSquare());
        return Exact<A>::of(*a.getLeftPtr(), request) * Exact<B>::of(*a.getRightPtr(), request);
    }
};

template <class A>
struct Exact<LinBox::Compose<A, A>> : std::integral_constant<bool, Exact<A>::value> {
    static Matrix of(const LinBox::Compose<A, A> &a, const BoxRequest &request) {
        const std::vector<const A *> &factors = Factors<A>::of(a);
        for (const A *factor : factors)
            if (factor->coldim() != a.rowdim()) return of_rectangles(a, request, IsSquare<A>());
        Matrix product = Exact<A>::of(*factors.front(), request);
        for (size_t k = 1; k < factors.size(); ++k) product *= Exact<A>::of(*factors[k], request);
        return product;
    }
};

template <class Box>
typename std::enable_if<!Exact<Box>::value, Matrix>::type build_box(const Box &a, const BoxRequest &request) {
    return probed(a, request);
}

template <class Box>
typename std::enable_if<Exact<Box>::value, Matrix>::type build_box(const Box &a, const BoxRequest &request) {
    field_of_square(a.field(), a);
    const Matrix matrix = Exact<Box>::of(a, request);
    if (request.max_order < matrix.dim() / 2) {
        const Orders orders = matrix.orders();
        const size_t order = std::max(orders.lower, orders.upper);
        if (order > request.max_order)
            throw Error(QS_ERR_ORDER, "an order is " + std::to_string(order) + ", which is above the bound of " +
                                          std::to_string(request.max_order));
    }
    return matrix.format() == request.format ? matrix : matrix.convert(request.format);
}

template <class A>
Matrix Exact<LinBox::Inverse<A>>::of(const LinBox::Inverse<A> &a, const BoxRequest &request) {
    return build_box(Opened::operand(a), {QS_CB, SIZE_MAX, request.seed}).inverse();
}

}  // namespace detail
}  // namespace qsmat

#endif  // QSMAT_DETAIL_BOXES_HPP
