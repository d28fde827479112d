// LinBox's own algorithms on qsmat::Blackbox, against its dense elimination. Its headers come before ours.

#include <linbox/linbox-config.h>

#include <linbox/ring/modular.h>
#include <linbox/solutions/charpoly.h>
#include <linbox/solutions/det.h>
#include <linbox/solutions/minpoly.h>
#include <linbox/solutions/rank.h>
#include <linbox/solutions/solve.h>

#include "linbox_fixture.hpp"

using namespace LinBox;

// LinBox seeds its projections through this clock of Givaro's. A count in its place makes every run the same.
int64_t Givaro::BaseTimer::seed() {
    static int64_t count = 0;
    return 7919 * ++count;
}

using Field = Givaro::Modular<double>;
using Box = qsmat::Blackbox<Field>;
using Polynomial = DensePolynomial<Field>;

template <class AnyBox, class AnyMethod>
static void det_and_rank(const Fixture<Field> &a, const AnyBox &box, const AnyMethod &method) {
    Field::Element d, expected_det;
    size_t r = 0, expected_rank = 0;
    CHECK(det(d, box, method) == det(expected_det, a.dense));
    CHECK(LinBox::rank(r, box, method) == LinBox::rank(expected_rank, a.dense));
}

template <class AnyMethod>
static void solves(Fixture<Field> &a, const AnyMethod &method) {
    const auto b = a.times(a.random_vector());
    DenseVector<Field> x(a.field, b.size());
    solve(x, a.box, b, method);
    CHECK(same(a.times(x), b));
}

static void polynomials(const Fixture<Field> &a) {
    Polynomial ours(a.field), expected(a.field);
    minpoly(expected, a.dense);
    CHECK(same(minpoly(ours, a.box), expected));
    CHECK(same(minpoly(ours, a.box, Method::Wiedemann()), expected));
    charpoly(expected, a.dense);
    CHECK(same(charpoly(ours, a.box), expected));
    CHECK(same(charpoly(ours, a.box, Method::Blackbox()), expected));
}

// LinBox's own method is wrong for these Jordan blocks, so the default must be ours.
template <class F>
static void nilpotent_polynomials(const F &field) {
    SparseMatrix<F> jordan(field, 35, 35);
    size_t start = 0;
    for (const size_t size : {11, 8, 8, 4, 2, 1, 1}) {
        for (size_t i = start; i + 1 < start + size; ++i) jordan.setEntry(i, i + 1, field.one);
        start += size;
    }
    DensePolynomial<F> ours(field);
    charpoly(ours, qsmat::Blackbox<F>(jordan));
    CHECK(ours.size() == 36 && field.isOne(ours[35]));
    for (size_t k = 0; k < 35; ++k) CHECK(field.isZero(ours[k]));
    minpoly(ours, qsmat::Blackbox<F>(jordan));
    CHECK(ours.size() == 12 && field.isOne(ours[11]));
    for (size_t k = 0; k < 11; ++k) CHECK(field.isZero(ours[k]));
}

// One random sequence mostly finds a proper divisor of (x - 1)^2 modulo 2.
template <class F>
static void unipotent_minpoly(const F &field) {
    DenseMatrix<F> a(field, 3, 3);
    for (size_t i = 0; i < 3; ++i) a.setEntry(i, i, field.one);
    a.setEntry(0, 1, field.one);
    typename F::Element minus_two;
    field.sub(minus_two, field.mOne, field.one);
    for (int run = 0; run < 20; ++run) {
        DensePolynomial<F> ours(field);
        minpoly(ours, qsmat::Blackbox<F>(a));
        CHECK(ours.size() == 3 && field.isOne(ours[0]) && ours[1] == minus_two && field.isOne(ours[2]));
    }
}

// Its elements go through a buffer of digits.
static void charpoly_over_an_extension() {
    using Extension = Givaro::GFqDom<int64_t>;
    const Field prime(5);
    const Extension extension(5, 3);
    const Fixture<Field> a(prime, 20, false);
    Polynomial expected(prime);
    DensePolynomial<Extension> ours(extension);
    charpoly(expected, a.dense);
    charpoly(ours, qsmat::Blackbox<Extension>(a.box, extension));
    CHECK(ours.size() == expected.size());
    Extension::Element coefficient;
    for (size_t k = 0; k < ours.size(); ++k) CHECK(ours[k] == extension.init(coefficient, expected[k]));
}

static void compositions(Fixture<Field> &a) {
    const Transpose<Box> transposed(a.box);
    const Compose<Transpose<Box>, Box> gram(transposed, a.box);
    const Compose<Box, Box> square(a.box, a.box);
    const auto x = a.random_vector();
    DenseVector<Field> y(a.field, x.size());
    CHECK(same(gram.apply(y, x), a.times(a.times(x), QS_TRANS)));
    CHECK(same(square.apply(y, x), a.times(a.times(x))));
    det_and_rank(a, transposed, Method::Blackbox());

    Field::Element d, expected;
    det(expected, a.dense);
    CHECK(det(d, gram, Method::Wiedemann()) == a.field.mulin(expected, expected));
}

// Over a small field, LinBox makes its rank reliable by moving to an extension.
static void rank_through_an_extension() {
    const Field small(3);
    const Fixture<Field> a(small, 40, true);
    Method::Blackbox method;
    method.certifyInconsistency = true;
    size_t r = 0, expected = 0;
    CHECK(LinBox::rank(r, a.box, method) == LinBox::rank(expected, a.dense));
}

int main() {
    const Field field(67108859);
    for (const bool singular : {false, true}) {
        Fixture<Field> a(field, 40, singular);
        det_and_rank(a, a.box, Method::Auto());
        det_and_rank(a, a.box, Method::Wiedemann());
        det_and_rank(a, a.box, Method::Blackbox());
        det_and_rank(a, a.box, Method::DenseElimination());
        det_and_rank(a, a.box, Method::SparseElimination());
        polynomials(a);
        compositions(a);
    }
    Fixture<Field> a(field, 40, false);
    solves(a, Method::Wiedemann());
    solves(a, Method::Blackbox());
    solves(a, Method::Elimination());
    solves(a, Method::BlockWiedemann());
    rank_through_an_extension();
    nilpotent_polynomials(field);
    nilpotent_polynomials(Field(2));
    unipotent_minpoly(Field(2));
    unipotent_minpoly(Givaro::ZRing<Givaro::Integer>());
    unipotent_minpoly(Givaro::QField<Givaro::Rational>());
    charpoly_over_an_extension();
}
