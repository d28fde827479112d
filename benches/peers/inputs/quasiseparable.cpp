#include "inputs/quasiseparable.hpp"

namespace bench {
namespace {

// Lifetimes are uniform in [s, 3s]. Two pivots cannot share a column, so a taken step defers a restart.
void scatter_restarts(Triangle &triangle, size_t s, Random &random) {
    const size_t n = triangle.restart.size();
    for (size_t slot = 0; slot < s; ++slot) {
        for (size_t step = random() % (2 * s); step < n; step += s + random() % (2 * s + 1)) {
            while (step < n && triangle.restart[step]) ++step;
            if (step < n) triangle.restart[step] = slot;
        }
    }
}

Triangle random_triangle(Shape shape, const Modulus &modulus, Random &random) {
    Triangle triangle;
    triangle.l = modulus.random_matrix<uint64_t>(shape.n, shape.s, random);
    triangle.u = modulus.random_matrix<uint64_t>(shape.n, shape.s, random);
    triangle.restart.resize(shape.n);
    if (shape.family == Family::scattered) scatter_restarts(triangle, shape.s, random);
    return triangle;
}

// Calls store(i, j, entry) along each row, from the diagonal to the birth of the oldest live interval.
template <class Store>
void expand(const Triangle &triangle, const Modulus &modulus, Store store) {
    const size_t n = triangle.l.rows(), s = triangle.l.cols();
    for (size_t i = 0; i < n; ++i) {
        Residues weights(triangle.l[i], triangle.l[i] + s);
        size_t live = s - std::count(weights.begin(), weights.end(), 0);
        for (size_t j = i; j-- > 0 && live > 0;) {
            store(i, j, modulus.dot(weights.data(), triangle.u[j], s));
            if (const auto slot = triangle.restart[j]; slot && weights[*slot] != 0) {
                weights[*slot] = 0;
                --live;
            }
        }
    }
}

// One step of the recurrence. The transposed triangle takes the same steps backwards, with l and u swapped.
uint64_t advance(Residues &state, const uint64_t *read, std::optional<size_t> restart, const uint64_t *write,
                 uint64_t x, const Modulus &modulus) {
    const uint64_t y = modulus.dot(read, state.data(), state.size());
    if (restart) state[*restart] = 0;
    for (size_t k = 0; k < state.size(); ++k) state[k] = modulus.add(state[k], modulus.multiply(write[k], x));
    return y;
}

}  // namespace

Quasiseparable::Quasiseparable(Shape shape, uint64_t p, uint64_t seed)
    : shape(shape), modulus(p), diagonal(shape.n) {
    Random random(seed);
    for (uint64_t &entry : diagonal) entry = modulus.random_nonzero(random);
    lower = random_triangle(shape, modulus, random);
    upper_transposed = random_triangle(shape, modulus, random);
}

template <class T>
Matrix<T> Quasiseparable::dense() const {
    Matrix<T> a(shape.n, shape.n);
    const auto store = [&](size_t i, size_t j, uint64_t entry) { a[i][j] = modulus.encode<T>(entry); };
    for (size_t i = 0; i < shape.n; ++i) store(i, i, diagonal[i]);
    expand(lower, modulus, store);
    expand(upper_transposed, modulus, [&](size_t i, size_t j, uint64_t entry) { store(j, i, entry); });
    return a;
}

template Matrix<double> Quasiseparable::dense() const;
template Matrix<uint64_t> Quasiseparable::dense() const;

Residues Quasiseparable::operator()(const Residues &x) const {
    Residues y(shape.n), forward(shape.s), backward(shape.s);
    for (size_t i = 0; i < shape.n; ++i) {
        const uint64_t below = advance(forward, lower.l[i], lower.restart[i], lower.u[i], x[i], modulus);
        y[i] = modulus.add(below, modulus.multiply(diagonal[i], x[i]));
    }
    const Triangle &upper = upper_transposed;
    for (size_t i = shape.n; i-- > 0;)
        y[i] = modulus.add(y[i], advance(backward, upper.u[i], upper.restart[i], upper.l[i], x[i], modulus));
    return y;
}

double Quasiseparable::term_count() const {
    double terms = 0;
    for (const Triangle *triangle : {&lower, &upper_transposed}) {
        std::vector<size_t> birth(shape.s);
        for (size_t i = 0; i < shape.n; ++i) {
            for (size_t born : birth) terms += i - born;
            if (const auto slot = triangle->restart[i]) birth[*slot] = i;
        }
    }
    return terms;
}

}  // namespace bench
