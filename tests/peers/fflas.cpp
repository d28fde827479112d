// qsmat/fflas.hpp, against FFLAS's own fgemm and fgemv.

#include <qsmat/fflas.hpp>

#include <random>

#include <fflas-ffpack/fflas/fflas.h>

#include "check.h"

using FFLAS::FflasNoTrans;
using FFLAS::FflasTrans;

static std::mt19937_64 generator(1);

template <class F>
static std::vector<typename F::Element> random_elements(const F &field, size_t count) {
    std::vector<typename F::Element> elements(count);
    for (auto &element : elements) field.init(element, Givaro::Integer(uint64_t(generator())));
    return elements;
}

// Whole arrays are compared, so the padding past each row must survive too.
template <class F>
static void compare(const F &field, size_t n, qs_format format) {
    const size_t t = 5, ld = n + t + 2;
    auto dense = random_elements(field, ld * ld);
    for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j + 3 < i; ++j) dense[i * ld + j] = field.zero;
    const qsmat::Matrix a = qsmat::fflas::build(field, n, dense.data(), ld, format);
    const qsmat::Factorization lu = qsmat::fflas::factorize(field, n, n, dense.data(), ld);
    CHECK(lu.rank() == a.rank() && lu.det<uint64_t>() == a.det<uint64_t>());
    const auto x = random_elements(field, ld * ld), scalars = random_elements(field, 2);
    const auto alpha = scalars[0];

    for (const auto beta : {field.zero, field.one, scalars[1]})
        for (const auto ta : {FflasNoTrans, FflasTrans}) {
            auto ours = random_elements(field, ld * ld), theirs = ours;
            auto *const c = ours.data(), *const d = theirs.data();
            CHECK(qsmat::fflas::fgemv(field, ta, n, n, alpha, a, x.data(), 2, beta, c, 3) == c);
            FFLAS::fgemv(field, ta, n, n, alpha, dense.data(), ld, x.data(), 2, beta, d, 3);
            CHECK(ours == theirs);

            for (const auto tb : {FflasNoTrans, FflasTrans}) {
                CHECK(qsmat::fflas::fgemm(field, ta, tb, n, t, n, alpha, a, x.data(), ld, beta, c, ld) == c);
                FFLAS::fgemm(field, ta, tb, n, t, n, alpha, dense.data(), ld, x.data(), ld, beta, d, ld);
                CHECK(ours == theirs);
                CHECK(qsmat::fflas::fgemm(field, ta, tb, t, n, n, alpha, x.data(), ld, a, beta, c, ld) == c);
                FFLAS::fgemm(field, ta, tb, t, n, n, alpha, x.data(), ld, dense.data(), ld, beta, d, ld);
                CHECK(ours == theirs);
            }
        }
}

template <class F>
static void compare(const F &field) {
    for (const size_t n : {1, 2, 45})
        for (const qs_format format : formats) compare(field, n, format);
}

static void refusals() {
    using namespace qsmat::fflas;
    const Givaro::Modular<double> field(101), other(103), ring(91);
    const std::vector<double> x = random_elements(field, 16);
    std::vector<double> y = x;
    const qsmat::Matrix a = build(field, 3, x.data(), 3);
    CHECK_THROWS(QS_ERR_NOT_PRIME, build(ring, 3, x.data(), 3));
    CHECK_THROWS(QS_ERR_FIELD, fgemv(other, FflasNoTrans, 3, 3, 1, a, x.data(), 1, 0, y.data(), 1));
    CHECK_THROWS(QS_ERR_DIMENSION, fgemv(field, FflasNoTrans, 3, 4, 1, a, x.data(), 1, 0, y.data(), 1));
    CHECK_THROWS(QS_ERR_DIMENSION,
                 fgemm(field, FflasNoTrans, FflasNoTrans, 4, 2, 3, 1, a, x.data(), 2, 0, y.data(), 2));
    CHECK(y == x);
}

int main() {
    compare(Givaro::Modular<float>(2));
    compare(Givaro::ModularBalanced<double>(131071));
    compare(Givaro::Modular<int64_t>(2147483647));
    refusals();
}
