// A box from LinBox's other black boxes, and on a stream.

#include <linbox/linbox-config.h>

#include <linbox/blackbox/inverse.h>
#include <linbox/blackbox/permutation.h>

#include <sstream>
#include <stdexcept>

#include "linbox_fixture.hpp"

using namespace LinBox;
using qsmat::Matrix;

// Known only by its products, which it counts.
template <class Inner>
struct Opaque {
    using Field = typename Inner::Field;
    using Element = typename Field::Element;

    size_t rowdim() const { return inner.rowdim(); }
    size_t coldim() const { return inner.coldim(); }
    const Field &field() const { return inner.field(); }

    template <class Out, class In>
    Out &apply(Out &y, const In &x) const {
        if (++products > most_products) throw std::length_error("too many products");
        return inner.apply(y, x);
    }

    template <class Out, class In>
    Out &applyTranspose(Out &y, const In &x) const {
        ++products;
        return is_honest ? inner.applyTranspose(y, x) : inner.apply(y, x);
    }

    const Inner &inner;
    bool is_honest;
    size_t most_products;
    mutable size_t products;
};

template <class F>
static SparseMatrix<F> band(const F &field, size_t rows, size_t cols, int64_t seed) {
    SparseMatrix<F> a(field, rows, cols);
    typename F::Element value;
    for (size_t i = 0; i < rows; ++i)
        for (size_t j = i < 2 ? 0 : i - 2; j < std::min(cols, i + 2); ++j)
            a.setEntry(i, j, field.init(value, int64_t(1 + (seed + 3 * i + j * j) % 7 + (i == j ? 30 : 0))));
    a.finalize();
    return a;
}

template <class F>
static void probes_any_box(const F &field) {
    using Box = qsmat::Blackbox<F>;
    const Box a(band(field, 300, 300, 1));
    const Opaque<Box> opaque = {a, true, SIZE_MAX, 0};
    const Box found(opaque, QS_HSS);
    CHECK(found.matrix() == a.matrix() && found.matrix().format() == QS_HSS && opaque.products < 250);

    CHECK_THROWS(QS_ERR_ORDER, Box(opaque, QS_CB, 1));
    CHECK_THROWS(QS_ERR_VALUE, Box(Opaque<Box>{a, false, SIZE_MAX, 0}));
    bool has_thrown = false;
    try {
        const Box unfinished(Opaque<Box>{a, true, 3, 0});
    } catch (const std::length_error &) {
        has_thrown = true;
    }
    CHECK(has_thrown);
}

template <class F>
static void survives_a_stream(const F &field) {
    using Box = qsmat::Blackbox<F>;
    const Box a(band(field, 70, 70, 2));
    for (const Matrix &matrix : {a.matrix(), a.matrix() * a.matrix(), a.matrix() - a.matrix(), Box(field).matrix()}) {
        std::stringstream text;
        Box(field, matrix).write(text);
        Box copy(field);
        CHECK(copy.rowdim() == 0);
        copy.read(text);
        CHECK(copy.matrix() == matrix);
    }
}

using Field = Givaro::Modular<double>;
using Box = qsmat::Blackbox<Field>;
using Sparse = SparseMatrix<Field>;

// Against LinBox's own products by the composite.
template <class Composite>
static void agrees(const Composite &composite) {
    const Box box(composite);
    const size_t n = box.rowdim();
    DenseVector<Field> x(box.field(), n), ours(box.field(), n), theirs(box.field(), n);
    for (size_t i = 0; i < n; ++i) x[i] = double(i * i * i % 1009);
    CHECK(n == composite.rowdim() && same(box.apply(ours, x), composite.apply(theirs, x)));
}

static void computes_from_operands(const Field &field) {
    const size_t n = 60;
    const Sparse a = band(field, n, n, 1), b = band(field, n, n, 2);
    Fixture<Field> c(field, n, false);
    const Compose<Sparse, Sparse> ab(a, b);
    const Transpose<DenseMatrix<Field>> transposed(c.dense);
    const ScalarMatrix<Field> scalar(field, n, n, 5.0);
    const Diagonal<Field> diagonal(c.random_vector());
    agrees(ab);
    agrees(Compose<Compose<Sparse, Sparse>, Sparse>(ab, a));
    agrees(Sum<Compose<Sparse, Sparse>, Box>(ab, c.box));
    agrees(Compose<Transpose<DenseMatrix<Field>>, Diagonal<Field>>(transposed, diagonal));
    agrees(Sum<Sparse, ScalarMatrix<Field>>(a, scalar));
    CHECK(Box(Inverse<Sparse>(&a), QS_RRR).matrix() == Box(a).matrix().inverse());
    CHECK_THROWS(QS_ERR_ORDER, Box(ab, QS_CB, 3));

    // These are probed.
    const Sparse wide = band(field, n, n + 1, 1), tall = band(field, n + 1, n, 2);
    agrees(Compose<Sparse, Sparse>(wide, tall));
    Permutation<Field> swap(field, n, n);
    swap.permute(3, 40);
    agrees(Compose<Permutation<Field>, Sparse>(swap, a));

    const Fixture<Field> singular(field, n, true);
    CHECK_THROWS(QS_ERR_SINGULAR, Box(Inverse<Box>(&singular.box)));
    CHECK_THROWS(QS_ERR_DIMENSION, Box(Transpose<Sparse>(wide)));
}

// The operands' own products are not called.
static void needs_no_products(const Field &field) {
    struct Mute : Sparse {
        explicit Mute(const Sparse &a) : Sparse(a) {}
        void apply() const {}
        void applyTranspose() const {}
    };
    const Mute a(band(field, 20, 20, 1));
    CHECK(Box(Transpose<Mute>(a)).matrix() == Box(a).matrix().transpose());
}

static void streams_are_those_of_linbox(const Field &field) {
    const Sparse a = band(field, 9, 9, 1);
    std::stringstream theirs, ours;
    a.write(theirs, Tag::FileFormat::MatrixMarket);
    Box box(field);
    box.read(theirs);
    box.write(ours);
    MatrixStream<Field> stream(field, ours);
    CHECK(box.matrix() == Box(a).matrix() && Box(Sparse(stream)).matrix() == box.matrix());

    for (const char *text : {"", "no matrix\n", "3 3 M\n1 1 4\n2 "}) {
        std::istringstream bad(text);
        CHECK_THROWS(QS_ERR_PARSE, box.read(bad));
    }
    std::istringstream wide("2 3 M\n1 1 4\n0 0 0\n");
    CHECK_THROWS(QS_ERR_DIMENSION, box.read(wide));
    CHECK(box.rowdim() == 9);
}

// The third row is the sum of the others.
template <class F>
static void factorizes_a_rectangle(const F &field) {
    const bool is_one[3][4] = {{1, 0, 1, 0}, {0, 1, 0, 1}, {1, 1, 1, 1}};
    DenseMatrix<F> a(field, 3, 4);
    for (size_t i = 0; i < 3; ++i)
        for (size_t j = 0; j < 4; ++j) a.setEntry(i, j, is_one[i][j] ? field.one : field.zero);
    CHECK(qsmat::factorize(a).rank() == 2);
    a.setEntry(2, 3, field.zero);
    CHECK(qsmat::factorize(a).rank() == 3);
}

template <class F>
static void over_ring(const F &field) {
    factorizes_a_rectangle(field);
    probes_any_box(field);
    survives_a_stream(field);
}

int main() {
    const Field field(131071);
    over_ring(field);
    over_ring(Givaro::ModularBalanced<int64_t>(1000003));
    over_ring(Givaro::GFqDom<int64_t>(7, 3));
    over_ring(Givaro::ZRing<Givaro::Integer>());
    computes_from_operands(field);
    needs_no_products(field);
    streams_are_those_of_linbox(field);
}
