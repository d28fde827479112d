// A seeded matrix as a black box, beside its entries in LinBox's dense form.

#ifndef PEERS_LINBOX_FIXTURE_HPP
#define PEERS_LINBOX_FIXTURE_HPP

#include <random>

#include <qsmat/linbox.hpp>

#include "check.h"

template <class F>
struct Fixture {
    using Vector = LinBox::DenseVector<F>;

    // If singular, the first row repeats the last.
    Fixture(const F &f, size_t n, bool singular)
        : field(f), dense(f, n, n), box(f, random_matrix(n, singular).get()) {}

    typename F::Element element(uint64_t value) const {
        typename F::Element x;
        return field.init(x, Givaro::Integer(value));
    }

    Vector random_vector() {
        Vector v(field, dense.rowdim());
        for (auto &x : v) x = element(generator());
        return v;
    }

    // op(A) x from the definition.
    template <class In>
    Vector times(const In &x, qs_op op = QS_NO_TRANS) const {
        Vector y(field, x.size());
        for (size_t i = 0; i < y.size(); ++i)
            for (size_t j = 0; j < y.size(); ++j)
                field.axpyin(y[i], op == QS_TRANS ? dense.getEntry(j, i) : dense.getEntry(i, j), x[j]);
        return y;
    }

    const F &field;
    std::mt19937_64 generator{1};
    LinBox::DenseMatrix<F> dense;
    const qsmat::Blackbox<F> box;

private:
    qsmat::Matrix random_matrix(size_t n, bool singular) {
        Givaro::Integer p;
        const auto f = qsmat::Field::prime(uint64_t(field.characteristic(p)));
        std::vector<uint64_t> entries(n * n);
        qsmat::Matrix::from(qs_build_random, f.get(), QS_CB, n, n / 10, n / 6, 1)
            .expand(qsmat::view_mut(entries.data(), n, n, n));
        if (singular) std::copy_n(entries.end() - n, n, entries.begin());
        for (size_t k = 0; k < n * n; ++k) dense.setEntry(k / n, k % n, element(entries[k]));
        return qsmat::Matrix(f, qsmat::view(entries.data(), n, n, n), formats[n % 3]);
    }
};

template <class A, class B>
bool same(const A &a, const B &b) {
    return a.size() == b.size() && std::equal(a.begin(), a.end(), b.begin());
}

#endif
