// What qsmat::Blackbox itself does, over each kind of field. Our header comes before LinBox's.

#include "linbox_fixture.hpp"

#include <deque>
#include <fstream>

#include <givaro/extension.h>
#include <linbox/solutions/trace.h>

using namespace LinBox;
using Givaro::Modular;
using Givaro::ModularBalanced;

template <class F>
static void products(Fixture<F> &a) {
    using Element = typename F::Element;
    const size_t n = a.box.rowdim();
    const auto x = a.random_vector();
    DenseVector<F> y(a.field, n);
    std::vector<Element> plain(x.begin(), x.end());
    CHECK(same(a.box.apply(y, x), a.times(x)));
    CHECK(same(a.box.applyTranspose(plain, plain), a.times(x, QS_TRANS)));
    if (n < 3) return;

    // Three columns and three rows of the matrix itself serve as blocks, and its columns as strided vectors.
    const DenseMatrix<F> &dense = a.dense;
    const BlasSubmatrix<const DenseMatrix<F>> columns(dense, 0, 0, n, 3), rows(dense, 0, 0, 3, n);
    DenseMatrix<F> tall(a.field, n, 3), wide(a.field, 3, n);
    a.box.applyLeft(tall, columns);
    a.box.applyRight(wide, rows);
    for (size_t k = 0; k < 3; ++k) {
        const DenseSubvector<F> column(a.field, a.dense.getPointer() + k, n, n);
        const DenseSubvector<F> row(a.field, a.dense.getPointer() + k * n, 1, n);
        const auto left = a.times(column), right = a.times(row, QS_TRANS);
        DenseSubvector<F> strided(a.field, tall.getPointer() + k, 3, n);
        CHECK(same(strided, left) && std::equal(right.begin(), right.end(), wide.getPointer() + k * n));
        CHECK(same(a.box.applyTranspose(strided, column), a.times(column, QS_TRANS)));
    }
}

template <class F>
static void entries(Fixture<F> &a) {
    typename F::Element x, sum = a.field.zero;
    for (size_t i = 0; i < a.box.rowdim(); ++i) {
        CHECK(getEntry(x, a.box, i, 0) == a.dense.getEntry(i, 0));
        a.field.addin(sum, a.dense.getEntry(i, i));
    }
    CHECK(trace(x, a.box) == sum);
}

template <class F>
static void direct_solver(Fixture<F> &a, bool singular) {
    const size_t n = a.box.rowdim();
    typename F::Element d;
    size_t r = 0;
    CHECK(det(d, a.box) == a.element(a.box.matrix().template det<uint64_t>()));
    CHECK(LinBox::rank(r, a.box) == a.box.matrix().rank());

    auto b = a.times(a.random_vector());
    DenseVector<F> x(a.field, n);
    CHECK(same(a.times(solve(x, a.box, b)), b));
    if (!singular) return;

    const DenseVector<F> before = x;
    bool refused = false;
    a.field.addin(b[0], a.field.one);
    try {
        solve(x, a.box, b, Method::Auto());
    } catch (const LinboxMathInconsistentSystem &) {
        refused = true;
    }
    CHECK(refused && same(x, before));
}

template <class F>
static void over(const F &field) {
    for (const size_t n : {0, 1, 2, 30, 61}) {
        const bool singular = n == 2 || n == 61;
        Fixture<F> a(field, n, singular);
        products(a);
        entries(a);
        direct_solver(a, singular);
        CHECK(qsmat::Blackbox<F>(a.dense).matrix() == a.box.matrix());
    }
}

// At this size LinBox would choose Wiedemann, which over GF(2) cannot precondition the identity.
static void no_method_means_ours() {
    const size_t n = 2 * LINBOX_USE_BLACKBOX_THRESHOLD;
    const std::vector<float> ones(n, 1);
    const Modular<float> field(2);
    const qsmat::Blackbox<Modular<float>> identity(
        field, qsmat::Matrix::band(qsmat::Field::prime(2), 0, 0, qsmat::view(ones.data(), 1, n, n)));
    float d = 0;
    size_t r = 0;
    std::vector<float> x(n);
    CHECK(det(d, identity) == 1 && LinBox::rank(r, identity) == n && solve(x, identity, ones) == ones);
}

using Field = ModularBalanced<double>;
using Box = qsmat::Blackbox<Field>;

// With empty rows at both ends and in the middle, and then with nothing but.
template <class Format>
static void from_sparse(const Field &field) {
    for (const size_t n : {12, 2}) {
        SparseMatrix<Field, Format> sparse(field, n, n);
        DenseMatrix<Field> dense(field, n, n);
        for (size_t i = 1; i + 1 < n; ++i)
            for (size_t j = i % 3; j < n && i != 5 && i != 6; j += 1 + i) {
                sparse.setEntry(i, j, 25.0 + i - 2 * j);
                dense.setEntry(i, j, 25.0 + i - 2 * j);
            }
        sparse.finalize();
        CHECK(Box(sparse, QS_SSS).matrix() == Box(dense).matrix());
    }
}

static void from_submatrix(const Field &field) {
    Fixture<Field> a(field, 30, false);
    const Box box(BlasSubmatrix<DenseMatrix<Field>>(a.dense, 2, 5, 20, 20));
    double x = 0;
    CHECK(box.rowdim() == 20);
    for (size_t k = 0; k < 400; ++k)
        CHECK(box.getEntry(x, k / 20, k % 20) == a.dense.getEntry(2 + k / 20, 5 + k % 20));
}

static void linbox_reads_our_files(const Field &field, const std::string &path) {
    Fixture<Field> a(field, 30, true);
    for (const qs_text_format format : {QS_MATRIX_MARKET, QS_SMS}) {
        a.box.matrix().write(format, path);
        std::ifstream file(path);
        MatrixStream<Field> stream(field, file);
        const SparseMatrix<Field> read(stream);
        CHECK(read.rowdim() == 30 && read.coldim() == 30);
        for (size_t k = 0; k < 900; ++k)
            CHECK(read.getEntry(k / 30, k % 30) == a.dense.getEntry(k / 30, k % 30));
    }
}

static void refusals(const Field &field) {
    Fixture<Field> a(field, 200, false);
    const Modular<int32_t> other(103);
    const Givaro::Extension<Modular<double>> extension(Modular<double>(101), 2);
    std::vector<double> y(200), wrong(199);
    CHECK_THROWS(QS_ERR_FIELD, Box(Field(103), a.box.matrix().get()));
    CHECK_THROWS(QS_ERR_FIELD, Box::rebind<Modular<int32_t>>::other(a.box, other));
    CHECK_THROWS(QS_ERR_FIELD, qsmat::Blackbox<Givaro::Extension<Modular<double>>>(a.box, extension));
    CHECK_THROWS(QS_ERR_ARGUMENT, Box(field, nullptr));
    CHECK_THROWS(QS_ERR_DIMENSION, Box(DenseMatrix<Field>(field, 2, 3)));
    CHECK_THROWS(QS_ERR_DIMENSION, Box(SparseMatrix<Field>(field, 2, 3)));
    CHECK_THROWS(QS_ERR_DIMENSION, a.box.apply(y, wrong));

    std::deque<double> scattered(200);
    CHECK_THROWS(QS_ERR_ARGUMENT, a.box.apply(y, scattered));
}

static void over_an_extension() {
    const Modular<int32_t> prime(3);
    const Givaro::GFqDom<int64_t> field(3, 4);
    const Fixture<Modular<int32_t>> base(prime, 30, false);
    const qsmat::Blackbox<Givaro::GFqDom<int64_t>> box(base.box, field);
    std::vector<int64_t> x(30), y(30), expected(30, field.zero);
    for (size_t j = 0; j < 30; ++j) field.init(x[j], int64_t(7 * j % 81));
    for (size_t i = 0; i < 30; ++i)
        for (size_t j = 0; j < 30; ++j)
            for (int32_t k = 0; k < base.dense.getEntry(i, j); ++k) field.addin(expected[i], x[j]);
    CHECK(box.apply(y, x) == expected);
}

int main(int, char **argv) {
    over(Modular<float>(2));
    over(Modular<double>(67108859));
    over(Modular<int32_t>(3));
    over(Modular<uint32_t>(65521));
    over(Modular<int64_t>(2147483647));
    over(Modular<uint64_t, __uint128_t>(2305843009213693951));
    over(Modular<uint16_t>(251));
    over(ModularBalanced<float>(3));
    over(ModularBalanced<double>(131071));
    over(ModularBalanced<int32_t>(32749));
    over(ModularBalanced<int64_t>(2147483647));
    over_an_extension();
    no_method_means_ours();

    const Field field(101);
    from_sparse<SparseMatrixFormat::SparseSeq>(field);
    from_sparse<SparseMatrixFormat::SparsePar>(field);
    from_sparse<SparseMatrixFormat::SparseMap>(field);
    from_sparse<SparseMatrixFormat::COO>(field);
    from_sparse<SparseMatrixFormat::CSR>(field);
    from_sparse<SparseMatrixFormat::ELL>(field);
    from_sparse<SparseMatrixFormat::ELL_R>(field);
    from_submatrix(field);
    linbox_reads_our_files(field, std::string(argv[0]) + ".scratch");
    refusals(field);
}
