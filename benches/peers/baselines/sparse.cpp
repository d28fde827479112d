#include "baselines/sparse.hpp"

#include <linbox/linbox-config.h>

#include <givaro/modular.h>
#include <linbox/matrix/sparse-matrix.h>
#include <linbox/solutions/rank.h>
#include <suitesparse/umfpack.h>

#include <flint/fmpz_mat.h>

#include "harness/check.hpp"

namespace bench {

Timed<size_t> linbox::modular_rank(const SparseMatrix &a, uint64_t p) {
    // Up to twice as fast here as the fields of doubles.
    using Field = Givaro::Modular<uint32_t, uint64_t>;
    using Rows = LinBox::SparseMatrix<Field, LinBox::SparseMatrixFormat::SparseSeq>;
    const Field field(p);
    const auto make_rows = [&] {
        Rows rows(field, a.row_count, a.col_count);
        for (size_t k = 0; k < a.values.size(); ++k)
            rows.setEntry(a.rows[k], a.cols[k], uint32_t(a.values[k]));
        return rows;
    };
    return timed(make_rows, [&](Rows &rows) {
        size_t rank = 0;
        return LinBox::rankInPlace(rank, rows, LinBox::Method::SparseElimination());
    });
}

double umfpack::time_factorization(const IntegerEntries &a) {
    const int n = a.row_count, count = a.values.size();
    const std::vector<int> rows(a.rows.begin(), a.rows.end()), cols(a.cols.begin(), a.cols.end());
    const std::vector<double> triplets(a.values.begin(), a.values.end());
    std::vector<int> starts(n + 1), indices(count);
    std::vector<double> values(count);
    const auto require = [](int status) { check(status == UMFPACK_OK, "UMFPACK"); };
    require(umfpack_di_triplet_to_col(n, n, count, rows.data(), cols.data(), triplets.data(), starts.data(),
                                      indices.data(), values.data(), nullptr));

    const auto time_with = [&](int ordering) {
        double control[UMFPACK_CONTROL];
        umfpack_di_defaults(control);
        control[UMFPACK_ORDERING] = ordering;
        return best_time([&] {
            void *symbolic = nullptr, *numeric = nullptr;
            require(umfpack_di_symbolic(n, n, starts.data(), indices.data(), values.data(), &symbolic, control, nullptr));
            require(umfpack_di_numeric(starts.data(), indices.data(), values.data(), symbolic, &numeric, control, nullptr));
            umfpack_di_free_symbolic(&symbolic);
            umfpack_di_free_numeric(&numeric);
        });
    };
    return std::min(time_with(UMFPACK_ORDERING_AMD), time_with(UMFPACK_ORDERING_METIS));
}

Timed<size_t> flint::rank(const IntegerEntries &a) {
    fmpz_mat_t matrix;
    fmpz_mat_init(matrix, a.row_count, a.col_count);
    for (size_t k = 0; k < a.values.size(); ++k) fmpz_set_si(fmpz_mat_entry(matrix, a.rows[k], a.cols[k]), a.values[k]);
    const Timed<size_t> rank = timed([&] { return size_t(fmpz_mat_rank(matrix)); });
    fmpz_mat_clear(matrix);
    return rank;
}

}  // namespace bench
