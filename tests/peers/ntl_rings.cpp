// qsmat/ntl.hpp over ZZ, ZZ_p and GF2, against NTL's dense arithmetic.

#include <NTL/mat_poly_ZZ.h>
#include <NTL/mat_poly_ZZ_p.h>
#include <NTL/mat_poly_lzz_p.h>

#include <qsmat/ntl.hpp>

#include "check.h"

using namespace NTL;
namespace qs = qsmat::ntl;

template <class T>
static Mat<T> random_matrix(long rows, long cols) {
    Mat<T> a(INIT_SIZE, rows, cols);
    for (long i = 0; i < rows; ++i)
        for (long j = 0; j < cols; ++j) a[i][j] = conv<T>(RandomBits_ZZ(70) - RandomBits_ZZ(70));
    return a;
}

template <class T>
static Mat<T> semiseparable(long n) {
    Mat<T> a = random_matrix<T>(n, 2) * random_matrix<T>(2, n);
    for (long i = 0; i < n; ++i) a[i][i] = random_matrix<T>(1, 1).get(0, 0);
    return a;
}

template <class Polynomial, class T>
static Polynomial their_charpoly(const Mat<T> &a) {
    Polynomial polynomial;
    CharPoly(polynomial, a);
    return polynomial;
}

// NTL has none for GF2, so this one is of the same matrix over zz_p.
template <>
GF2X their_charpoly<GF2X, GF2>(const mat_GF2 &a) {
    const zz_pPush modulus(2);
    mat_zz_p copy(INIT_SIZE, a.NumRows(), a.NumCols());
    for (long i = 0; i < a.NumRows(); ++i)
        for (long j = 0; j < a.NumCols(); ++j) copy[i][j] = rep(a.get(i, j));
    return conv<GF2X>(conv<ZZX>(their_charpoly<zz_pX>(copy)));
}

template <class T, class Polynomial>
static void compare(long n, qs_format format) {
    const Mat<T> dense = semiseparable<T>(n);
    const qsmat::Matrix a = qs::compress(dense, format);
    CHECK(a.format() == format && qs::expand_as<T>(a) == dense && qs::det_as<T>(a) == determinant(dense));

    Mat<T> identity;
    ident(identity, n);
    const Polynomial characteristic = their_charpoly<Polynomial>(dense);
    CHECK(qs::charpoly<T>(a) == characteristic);
    CHECK(qs::det_polynomial<T>({qs::compress(identity), -a}) == reverse(characteristic));

    const Vec<T> v = random_matrix<T>(1, n)[0];
    CHECK(qs::apply(a, v) == dense * v && qs::apply(a, v, QS_TRANS) == v * dense);
    CHECK(qs::solve(a, v * dense, QS_TRANS) * dense == v * dense);

    const Mat<T> x = random_matrix<T>(n, 3);
    CHECK(qs::apply(a, x) == dense * x && qs::apply(a, x, QS_TRANS) == transpose(dense) * x);
    CHECK(dense * qs::solve(a, dense * x) == dense * x);
}

template <class T, class Polynomial>
static void compare_sizes(long largest) {
    for (const long n : {0L, 1L, 2L, largest})
        for (const qs_format format : formats) compare<T, Polynomial>(n, format);
}

static void rational_solutions() {
    const mat_ZZ dense = semiseparable<ZZ>(9);
    const mat_ZZ b = random_matrix<ZZ>(9, 2);
    const vec_ZZ v = random_matrix<ZZ>(1, 9)[0];
    const qsmat::Matrix a = qs::compress(dense);

    ZZ ours;
    ZZ theirs;
    vec_ZZ expected;
    NTL::solve1(theirs, expected, dense, v);
    CHECK(qs::solve1(ours, a, v, QS_TRANS) == expected && ours == theirs);
    const mat_ZZ x = qs::solve1(ours, a, b);
    CHECK(ours > 1 && dense * x == b * ours);
    CHECK_THROWS(QS_ERR_RANGE, qs::solve(a, v));
    CHECK_THROWS(QS_ERR_RANGE, qs::det_as<ZZ>(a.inverse()));
    CHECK_THROWS(QS_ERR_INCONSISTENT, qs::solve1(ours, a - a, v));
}

static void refusals() {
    ZZ_p::init(power2_ZZ(127) - 1);
    const qsmat::Matrix modular = qs::compress(ident_mat_ZZ_p(3));
    const qsmat::Matrix integer = qs::compress(ident_mat_ZZ(3));
    CHECK_THROWS(QS_ERR_DIMENSION, qs::compress(mat_GF2(INIT_SIZE, 3, 4)));
    CHECK_THROWS(QS_ERR_DIMENSION, qs::apply(integer, ident_mat_ZZ(4)));
    CHECK_THROWS(QS_ERR_FIELD, qs::det_as<ZZ>(modular));
    CHECK_THROWS(QS_ERR_FIELD, qs::det_as<ZZ_p>(integer));
    CHECK_THROWS(QS_ERR_FIELD, qs::apply(integer, ident_mat_GF2(3)));

    ZZ_p::init(power2_ZZ(89) - 1);
    CHECK_THROWS(QS_ERR_FIELD, qs::expand_as<ZZ_p>(modular));
    CHECK_THROWS(QS_ERR_FIELD, qs::charpoly<ZZ_p>(modular));
    ZZ_p::init(power2_ZZ(128) + 1);
    CHECK_THROWS(QS_ERR_NOT_PRIME, qs::compress(ident_mat_ZZ_p(3)));
}

template <class T>
static void without_structure(long n) {
    const Mat<T> a = random_matrix<T>(n, n), tall = random_matrix<T>(3 * n, n);
    CHECK(qs::dense_det(a) == determinant(a));
    const Vec<T> b = tall * random_matrix<T>(1, n)[0];
    CHECK(tall * qs::dense_solve(tall, b) == b);
    CHECK(qs::dense_solve(transpose(tall), b, QS_TRANS) * transpose(tall) == b);
    CHECK(qs::factorize(tall).rank() == size_t(n));
}

int main() {
    CHECK_THROWS(QS_ERR_NOT_PRIME, qs::compress(mat_ZZ_p()));
    SetSeed(ZZ(1));
    compare_sizes<ZZ, ZZX>(12);
    compare_sizes<GF2, GF2X>(70);
    for (const ZZ &p : {ZZ(3), power2_ZZ(64) - 59, power2_ZZ(64) + 13, power2_ZZ(521) - 1}) {
        ZZ_p::init(p);
        compare_sizes<ZZ_p, ZZ_pX>(20);
    }
    without_structure<ZZ>(7);
    without_structure<GF2>(70);
    without_structure<ZZ_p>(9);
    rational_solutions();
    refusals();
}
