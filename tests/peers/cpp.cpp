// qsmat.hpp, against closed forms.

#include <qsmat.hpp>

#include "check.h"

using qsmat::Field;
using qsmat::Matrix;
using Longs = std::vector<long long>;
using Strings = std::vector<std::string>;

static Matrix second_difference(const Field &f, size_t n, qs_format format = QS_CB) {
    std::vector<int> bands(3 * n, -1);
    for (size_t j = 0; j < n; ++j) bands[n + j] = 2;
    return Matrix::band(f, 1, 1, qsmat::view(bands.data(), 3, n, n), format);
}

// Its rank is 2, and (1, -2, 1) spans its null spaces.
static Matrix one_to_nine(const Field &f) {
    const double entries[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    return Matrix(f, qsmat::view(entries, 3, 3, 3));
}

static void queries(qs_format format) {
    const Matrix a = second_difference(Field::prime(101), 50, format);
    CHECK(a.dim() == 50 && a.format() == format && a.field().characteristic<int>() == 101);
    CHECK(a.det<uint64_t>() == 51 && a.rank() == 50 && a.trace<float>() == 100);
    CHECK(a.entry<unsigned>(3, 4) == 100);
    CHECK(a.convert(QS_SSS).format() == QS_SSS);
    const int small[] = {1, 2, 3, 5};
    const Matrix sketched = Matrix::sketched(a.field(), qsmat::view(small, 2, 2, 2), 7, format);
    CHECK(sketched.format() == format && sketched.det<int>() == 100);
    const uint8_t bytes[] = {1, 2, 3, 5};
    CHECK(Matrix::bounded(a.field(), qsmat::view(bytes, 2, 2, 2), 1, format).det<uint8_t>() == 100);
    CHECK_THROWS(QS_ERR_ORDER, Matrix::bounded(a.field(), qsmat::view(bytes, 2, 2, 2), 0, format));
    CHECK(qsmat::Factorization(a.field(), qsmat::view(bytes, 1, 4, 4)).nullity() == 3);
}

static void polynomials(qs_format format) {
    const Matrix a = second_difference(Field::rationals(), 3, format);
    CHECK(a.charpoly<long long>() == (Longs{-4, 10, -6, 1}));
    CHECK(Matrix::det_polynomial<std::string>({a, 0 * a, -a}) == (Strings{"4", "0", "-12", "0", "12", "0", "-4"}));
    CHECK_THROWS(QS_ERR_ARGUMENT, Matrix::det_polynomial<int>({}));

    double denominator = 0;
    CHECK(a.minor_bound(qsmat::view_mut(&denominator, 1, 1, 1)) >= 3 && denominator == 1);

    double coefficients[4];
    one_to_nine(Field::prime(101)).charpoly(qsmat::view_mut(coefficients, 4, 1, 1));
    CHECK(coefficients[0] == 0 && coefficients[1] == 101 - 18 && coefficients[2] == 101 - 15);
}

static void operators(qs_format format) {
    const Matrix a = second_difference(Field::prime(101), 20, format);
    const Matrix b = Matrix::from(qs_build_random, a.field().get(), QS_CB, 20, 2, 3, 7);
    CHECK(b.orders().lower == 2 && b.orders().upper == 3);
    CHECK(a + a == 2 * a && a * 3 - a == a + a && -a + a == 0 * a && a != b);
    CHECK(a.inverse() * (a * b) == b && (a * b).transpose() == b.transpose() * a && a * b != b * a);

    Matrix c = a;
    ((c += b) *= b) -= a;
    CHECK(c == (a + b) * b - a && a.det<int>() == 21);
}

static void products_and_systems() {
    const Matrix a = one_to_nine(Field::rationals());
    CHECK(a * Longs{1, 0, -1} == Longs{-2, -2, -2} && Longs{1, 0, -1} * a == Longs{-6, -6, -6});
    CHECK(a * Strings{"1/2", "0", "0"} == Strings{"1/2", "2", "7/2"});
    CHECK(a * a.solve(Strings{"1", "1", "1"}) == Strings{"1", "1", "1"});
    CHECK(a.solve(Strings{"1", "2", "3"}, QS_TRANS) * a == Strings{"1", "2", "3"});

    Longs basis(3), image(3, 1), dense(9);
    CHECK(a.nullspace(qsmat::view_mut(basis.data(), 3, 1, 1)) == 1 && basis[0] != 0);
    a.apply(qsmat::view(basis.data(), 3, 1, 1), qsmat::view_mut(image.data(), 3, 1, 1));
    CHECK(image == Longs(3));
    a.expand(qsmat::view_mut(dense.data(), 3, 3, 3));
    CHECK(dense == Longs{1, 2, 3, 4, 5, 6, 7, 8, 9});

    const Matrix t = second_difference(Field::rationals(), 3);
    const qsmat::Factorization lu(t);
    CHECK(lu.rank() == 3 && lu.det<std::string>() == "4");
    CHECK(lu.solve(Strings{"1", "0", "0"}) == Strings{"3/4", "1/2", "1/4"});
    Longs x = {4, 0, 0};
    lu.solve(qsmat::view(x.data(), 3, 1, 1), qsmat::view_mut(x.data(), 3, 1, 1));
    CHECK(x == Longs{3, 2, 1});
    x = {0, 0, 4};
    t.solve(qsmat::view(x.data(), 3, 1, 1), qsmat::view_mut(x.data(), 3, 1, 1));
    CHECK(x == Longs{1, 2, 3});
}

static void other_sources(const std::string &scratch) {
    const std::string mersenne = "618970019642690137449562111";
    const Matrix a = one_to_nine(Field::rationals());
    CHECK((-a).reduce(Field::prime(mersenne)).entry<std::string>(0, 0) == "618970019642690137449562110");

    const size_t rows[] = {0, 1}, cols[] = {1, 0};
    const char *const values[] = {"1/2", "3"};
    const Matrix swap = Matrix::sparse(a.field(), 2, rows, cols, qsmat::view(values, 2, 1, 1));
    CHECK(swap.det<std::string>() == "-3/2");

    a.save(scratch);
    CHECK(Matrix::load(scratch) == a);
    a.write(QS_SMS, scratch);
    CHECK(Matrix::read(a.field(), scratch) == a);
}

static void sparse_matrices(const std::string &scratch) {
    const Field q = Field::rationals();
    const size_t rows[] = {0, 0, 1, 1}, cols[] = {0, 1, 1, 2};
    const int ones[] = {1, 1, 1, 1};
    const qsmat::Sparse wide(q, 2, 3, rows, cols, qsmat::view(ones, 4, 1, 1));
    CHECK(wide.shape().rows == 2 && wide.shape().cols == 3 && wide.shape().nonzeros == 4);

    const qsmat::Factorization lu(wide);
    CHECK(lu.rank() == 2 && lu.nullity() == 1 && lu.nullity(QS_TRANS) == 0);
    CHECK(lu.solve(Strings{"1/2", "1", "1/2"}, QS_TRANS) == Strings{"1/2", "1/2"});
    const Longs x = lu.solve(Longs{3, 5});
    CHECK(x.size() == 3 && x[0] + x[1] == 3 && x[1] + x[2] == 5);
    Longs basis(3);
    CHECK(lu.nullspace(qsmat::view_mut(basis.data(), 3, 1, 1)) == 1);
    CHECK(basis[0] != 0 && basis[1] == -basis[0] && basis[2] == basis[0]);
    CHECK_THROWS(QS_ERR_DIMENSION, lu.det<int>());
    CHECK_THROWS(QS_ERR_DIMENSION, wide.ordering());

    CHECK(wide.rank() == 2 && wide.apply(Longs{1, 2}, QS_TRANS) == (Longs{1, 3, 2}));
    CHECK(lu.sparse_nullspace().entries<Longs::value_type>().values == basis);
    CHECK(lu.pivots().rows == (std::vector<size_t>{0, 1}) && lu.pivots().cols.size() == 2);
    const qsmat::SparseEntries<std::string> form = wide.echelon().entries<std::string>();
    CHECK(form.cols == (std::vector<size_t>{0, 2, 1, 2}) && form.values == (Strings{"1", "-1", "1", "1"}));
    wide.write(QS_MATRIX_MARKET, scratch);
    CHECK(qsmat::Sparse::read(q, scratch).shape().cols == 3);

    one_to_nine(q).write(QS_SMS, scratch);
    const qsmat::Sparse square = qsmat::Sparse::read(q, scratch);
    std::string read_as;
    CHECK(qsmat::Sparse::read(q, scratch, read_as).shape().nonzeros == 9 && read_as == "SMS");
    CHECK(square.det<int>() == 0 && square.charpoly<int>() == (std::vector<int>{0, -18, -15, 1}));
    CHECK(square.compress() == one_to_nine(q) && square.compress(square.ordering()).trace<int>() == 15);
    CHECK(square.compress({2, 0, 1}, QS_RRR).entry<int>(0, 1) == 7);
    CHECK_THROWS(QS_ERR_DIMENSION, square.compress(std::vector<size_t>()));
}

static void invariants() {
    const Matrix a = one_to_nine(Field::rationals());
    CHECK(a.smith<long long>() == (Longs{1, 3, 0}));
    CHECK(a.minpoly<long long>() == a.charpoly<long long>() && (0 * a).minpoly<std::string>() == (Strings{"0", "1"}));
    CHECK(a.apply_power(2, Longs{1, 0, 0}) == a * (a * Longs{1, 0, 0}));
    CHECK(one_to_nine(Field::prime(2)).apply_power("1e30", Longs{0, 1, 0}, QS_TRANS) == (Longs{0, 1, 0}));

    const size_t rows[] = {0, 0}, cols[] = {0, 1};
    const int values[] = {4, 6};
    const qsmat::Sparse wide(Field::rationals(), 1, 2, rows, cols, qsmat::view(values, 2, 1, 1));
    CHECK(wide.smith<std::string>() == Strings{"2"});
    const Longs x = wide.solve_integer(0, Longs{2});
    CHECK(4 * x[0] + 6 * x[1] == 2);
    CHECK_THROWS(QS_ERR_INCONSISTENT, wide.solve_integer("26", Longs{1}));
}

static void a_handle_from_c_is_shared() {
    qs_matrix *handle = nullptr;
    CHECK_OK(qs_transpose(second_difference(Field::prime(7), 4).get(), &handle));
    const Matrix a = handle;
    qs_free(handle);
    CHECK(a.det<int>() == 5);
}

static void failures() {
    Matrix a = one_to_nine(Field::prime(101));
    CHECK_THROWS(QS_ERR_NOT_PRIME, Field::prime(91));
    CHECK_THROWS(QS_ERR_ARGUMENT, Matrix(nullptr));
    CHECK_THROWS(QS_ERR_SINGULAR, a.inverse());
    CHECK_THROWS(QS_ERR_INCONSISTENT, a.solve(Strings{"1", "0", "0"}));
    CHECK_THROWS(QS_ERR_RANGE, second_difference(Field::rationals(), 3).solve(Longs{1, 0, 0}));
    CHECK_THROWS(QS_ERR_FIELD, a += one_to_nine(Field::prime(103)));
    CHECK(a == one_to_nine(Field::prime(101)));

    std::string message;
    try {
        a.apply(Longs(99));
    } catch (const std::runtime_error &error) {
        message = error.what();
    }
    CHECK(message.find("99") != std::string::npos);
}

// In GF(4), 2 is x and 3 is x + 1 = 1 / x.
static void extension_fields() {
    const Field f = Field::extension(2, {1, 1, 1});
    const int x = 2;
    const Matrix a(f, qsmat::view(&x, 1, 1, 1));
    CHECK(a.inverse().det<int>() == 3);
    CHECK(a.field().degree() == 2 && a.field().polynomial<std::string>() == Strings({"1", "1", "1"}));
    CHECK(Field::extension(3, std::vector<double>{-2, 0, 1}).polynomial<long long>() == Longs({1, 0, 1}));
    CHECK_THROWS(QS_ERR_NOT_PRIME, Field::extension(2, {1, 0, 1}));
}

static void pieces_and_black_boxes() {
    const int entries[] = {2, -1, 0, -1, 2, -1, 0, -1, 2};
    const Matrix a(Field::rationals(), qsmat::view(entries, 3, 3, 3), QS_HSS);
    CHECK(a.submatrix({0, 2}).det<int>() == 4 && a.schur_complement({0, 2}).entry<std::string>(0, 1) == "-1/2");
    CHECK(Matrix::block_diagonal({a, a.submatrix({1})}).det<int>() == 8);
    CHECK_THROWS(QS_ERR_ARGUMENT, a.submatrix({1, 1}));

    const auto product = [&](qs_op op, qs_view x, qs_view_mut y) { a.apply(x, y, op); };
    CHECK(Matrix::blackbox(a.field(), 3, QS_I64, product, 1) == a);
    CHECK_THROWS(QS_ERR_ORDER, Matrix::blackbox(a.field(), 3, QS_I64, product, 1, 0));
    // The callable's own exception comes through.
    CHECK_THROWS(QS_ERR_DIMENSION, Matrix::blackbox(a.field(), 4, QS_I64, product, 1));
}

// The worked example of docs/method.md.
static void bruhat_generator() {
    const int entries[] = {1, 0, 0, 0, 0, 3, 1, 0, 0, 0, 2, 9, 1, 0, 0, 1, 2, 4, 1, 0, 0, 0, 0, 7, 1};
    const Matrix a(Field::prime(101), qsmat::view(entries, 5, 5, 5));
    qsmat::Bruhat<int> generator(a);
    CHECK(generator.diagonal == std::vector<int>(5, 1) && generator.lower.size() == 3 && generator.upper.empty());
    auto &longest = generator.lower[1];
    CHECK(longest.row == 3 && longest.col == 0 && longest.first_row() == 1 && longest.first_col() == 0);
    CHECK(longest.l == std::vector<int>({3, 2, 1}) && longest.u == std::vector<int>({1, 2, 4}));
    CHECK(generator.matrix(a.field()) == a);
    longest.u.pop_back();
    CHECK_THROWS(QS_ERR_DIMENSION, generator.matrix(a.field()));

    const Matrix exact = Matrix::from(qs_build_random, Field::rationals().get(), QS_CB, 9, 2, 3, 1);
    CHECK(qsmat::Bruhat<std::string>(exact).matrix(exact.field(), QS_SSS) == exact);
}

int main(int, char **argv) {
    pieces_and_black_boxes();
    bruhat_generator();
    for (const qs_format format : formats) {
        queries(format);
        operators(format);
        polynomials(format);
    }
    products_and_systems();
    other_sources(std::string(argv[0]) + ".scratch");
    sparse_matrices(std::string(argv[0]) + ".scratch");
    invariants();
    a_handle_from_c_is_shared();
    extension_fields();
    failures();
}
