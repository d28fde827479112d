#include "baselines/exact.hpp"

#include <linbox/linbox-config.h>

#include <givaro/modular-balanced.h>
#include <givaro/modular.h>
#include <givaro/zring.h>
#include <linbox/matrix/sparse-matrix.h>
#include <linbox/solutions/det.h>
#include <linbox/solutions/solve.h>

namespace bench::linbox {
namespace {

using Givaro::Integer;
using LinBox::Method;
using Integers = Givaro::ZRing<Integer>;
using Dense = LinBox::DenseMatrix<Integers>;
using Sparse = LinBox::SparseMatrix<Integers>;

template <class Target, class T>
void fill(Target &target, const Band<T> &a) {
    a.for_each_entry([&](size_t i, size_t j, T entry) {
        if (entry != 0) target.setEntry(i, j, typename Target::Element(entry));
    });
    target.finalize();
}

mpq_class fraction(const Integer &numerator, const Integer &denominator) {
    mpq_class value(mpz_class(numerator.get_mpz_const()), mpz_class(denominator.get_mpz_const()));
    value.canonicalize();
    return value;
}

template <class Stored, class Elimination>
Timed<Rationals> determinant_by(const Band<int64_t> &a) {
    const Integers integers;
    Stored matrix(integers, a.n, a.n);
    fill(matrix, a);
    Integer determinant;
    const double seconds = best_time([&] { LinBox::det(determinant, matrix, Elimination()); });
    return {seconds, {fraction(determinant, 1)}};
}

template <class Stored>
Timed<Rationals> solve_by_lifting(const IntegerSystem &system) {
    const size_t n = system.a.n;
    const Integers integers;
    Stored a(integers, n, n);
    fill(a, system.a);
    LinBox::DenseVector<Integers> b(integers, n), numerators(integers, n);
    for (size_t i = 0; i < n; ++i) b[i] = system.b[i][0];
    Integer denominator;
    const double seconds = best_time([&] { LinBox::solve(numerators, denominator, a, b, Method::Dixon()); });

    Rationals x;
    for (const Integer &numerator : numerators) x.push_back(fraction(numerator, denominator));
    return {seconds, x};
}

}  // namespace

std::string version() { return __LINBOX_VERSION; }

Timed<Rationals> determinant(const Band<int64_t> &a, Storage storage) {
    return storage == Storage::dense ? determinant_by<Dense, Method::DenseElimination>(a)
                                     : determinant_by<Sparse, Method::SparseElimination>(a);
}

Timed<Rationals> solve(const IntegerSystem &system, Storage storage) {
    return storage == Storage::dense ? solve_by_lifting<Dense>(system) : solve_by_lifting<Sparse>(system);
}

Timed<uint64_t> modular_determinant(const ModularBand &a) {
    using Field = Givaro::ModularBalanced<double>;
    using Rows = LinBox::SparseMatrix<Field, LinBox::SparseMatrixFormat::SparseSeq>;
    const Field field(grid_prime);
    const auto make_rows = [&] {
        Rows rows(field, a.n, a.n);
        fill(rows, a);
        return rows;
    };
    // A band needs no reordering to limit its fill, and the search for one only costs time.
    const Method::SparseElimination in_order(LinBox::PivotStrategy::None);
    return timed(make_rows, [&](Rows &rows) {
        double determinant = 0;
        return a.modulus.decode(LinBox::detInPlace(determinant, rows, in_order));
    });
}

}  // namespace bench::linbox
