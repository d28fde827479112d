// Our pivots and orders against those of FFPACK's LTBruhatGen.

#include <qsmat/fflas.hpp>

#include <algorithm>
#include <random>

#include <fflas-ffpack/ffpack/ffpack.h>

#include "check.h"

using Field = Givaro::Modular<double>;
using Dense = std::vector<double>;
using Pivots = std::vector<std::pair<size_t, size_t>>;

static std::mt19937_64 generator(1);

static Pivots our_pivots(const qsmat::Matrix &a, qs_part part) {
    std::vector<size_t> rows(a.dim()), cols(a.dim());
    size_t count = 0;
    CHECK_OK(qs_pivots(a.get(), part, a.dim(), rows.data(), cols.data(), &count));
    Pivots pivots;
    for (size_t k = 0; k < count; ++k) pivots.emplace_back(rows[k], cols[k]);
    return pivots;
}

// FFPACK takes a left triangular matrix: the lower triangle with its rows reversed, or the upper one with its
// columns reversed.
static void compare_triangle(const Field &field, const Dense &dense, const qsmat::Matrix &a, qs_part part) {
    const size_t n = a.dim();
    const auto mirrored = [&](size_t i, size_t j) {
        return part == QS_LOWER ? std::make_pair(n - 1 - i, j) : std::make_pair(i, n - 1 - j);
    };
    Dense left(n * n);
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; i + j + 1 < n; ++j)
            left[i * n + j] = dense[mirrored(i, j).first * n + mirrored(i, j).second];

    std::vector<size_t> rows(n), cols(n);
    const size_t count =
        FFPACK::LTBruhatGen(field, FFLAS::FflasNonUnit, n, left.data(), n, rows.data(), cols.data());
    Pivots expected;
    for (size_t k = 0; k < count; ++k) expected.push_back(mirrored(rows[k], cols[k]));
    std::sort(expected.begin(), expected.end());

    CHECK(our_pivots(a, part) == expected);
    const size_t order = part == QS_LOWER ? a.orders().lower : a.orders().upper;
    CHECK(order == FFPACK::LTQSorder(n, count, rows.data(), cols.data()));
}

// A sum of outer products of vectors with this share of nonzeros, which scatters the pivots.
static Dense random_matrix(const Field &field, size_t n, size_t terms, unsigned percent) {
    const auto draw = [&] {
        return generator() % 100 < percent ? double(generator() % field.characteristic()) : 0;
    };
    Dense dense(n * n), u(n), v(n);
    for (size_t term = 0; term < terms; ++term) {
        std::generate(u.begin(), u.end(), draw);
        std::generate(v.begin(), v.end(), draw);
        for (size_t k = 0; k < n * n; ++k) field.axpyin(dense[k], u[k / n], v[k % n]);
    }
    return dense;
}

static void compare(const Field &field, size_t n, const Dense &dense) {
    for (const qs_format format : formats) {
        const qsmat::Matrix a = qsmat::fflas::build(field, n, dense.data(), n, format);
        compare_triangle(field, dense, a, QS_LOWER);
        compare_triangle(field, dense, a, QS_UPPER);
    }
}

int main() {
    for (const uint64_t p : {2, 3, 131071})
        for (const size_t n : {1, 2, 3, 16, 41, 100}) {
            const Field field(p);
            for (const size_t terms : {size_t(0), size_t(3), n})
                for (const unsigned percent : {4, 20, 100})
                    compare(field, n, random_matrix(field, n, terms, percent));

            Dense structured(n * n);
            qsmat::Matrix::from(qs_build_random, qsmat::Field::prime(p).get(), QS_CB, n, n / 8, n / 3, n)
                .expand(qsmat::view_mut(structured.data(), n, n, n));
            compare(field, n, structured);
        }
}
