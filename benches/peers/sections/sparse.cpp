#include "baselines/sparse.hpp"

#include <cmath>

#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

using ours::Sparse;
using ours::Factorization;

const Cells header = {"matrix", "shape", "entries", "order", "rank", "qsmat", "LinBox", "ratio", "target"};

Sparse build(const ours::Field &field, const SparseMatrix &a) {
    const qs_view values = qs_view_u64(a.values.data(), a.values.size(), 1, 1);
    return ours::create<Sparse>(qs_sparse_build, field.get(), a.row_count, a.col_count, a.rows.data(),
                                a.cols.data(), values);
}

// The larger order in the numbering of qs_sparse_ordering.
std::string renumbered_order(const ours::Field &field, const SparseMatrix &a) {
    if (a.row_count != a.col_count) return "-";
    const Sparse x = build(field, a);
    std::vector<size_t> order(a.row_count);
    ours::require(qs_sparse_ordering(x.get(), order.size(), order.data()));
    const auto renumbered = ours::create<ours::Handle>(qs_sparse_compress, x.get(), QS_CB, order.data());
    size_t lower = 0, upper = 0;
    ours::require(qs_orders(renumbered.get(), &lower, &upper));
    return std::to_string(std::max(lower, upper));
}

Residues product(const SparseMatrix &a, const Residues &x) {
    const Modulus modulus(grid_prime);
    Residues y(a.row_count);
    for (size_t k = 0; k < a.values.size(); ++k)
        y[a.rows[k]] = modulus.add(y[a.rows[k]], modulus.multiply(a.values[k], x[a.cols[k]]));
    return y;
}

// This check needs no peer.
bool solves_a_system(const Factorization &lu, const SparseMatrix &a) {
    const auto start = random_columns<uint64_t>(Modulus(grid_prime), a.col_count, 1);
    Residues x(start.data(), start.data() + start.size());
    const Residues b = product(a, x);
    std::fill(x.begin(), x.end(), 0);
    ours::require(qs_factorization_solve(lu.get(), QS_NO_TRANS, qs_view_u64(b.data(), b.size(), 1, 1),
                                         qs_view_mut_u64(x.data(), x.size(), 1, 1)));
    return product(a, x) == b;
}

// Prints a row, and returns its ratio.
Figure compare(const Options &options, Table &table, const SparseMatrix &a, double target) {
    if (!options.wants("n", a.row_count)) return std::nullopt;
    const ours::Field field = ours::prime_field();
    size_t rank = 0;
    const auto qsmat = timed([&] {
        auto lu = ours::create<Factorization>(qs_sparse_factorize, build(field, a).get());
        ours::require(qs_factorization_rank(lu.get(), &rank));
        return lu;
    });
    check(solves_a_system(qsmat.result, a), "the factorization of " + a.name);

    Figure peer;
    if (options.peers) {
        const Timed<size_t> linbox = linbox::modular_rank(a);
        check(linbox.result == rank, "the rank of " + a.name + ", by qsmat or LinBox");
        peer = linbox.seconds;
    }
    const Figure speedup = ratio(peer, qsmat.seconds);
    table.row({a.name, std::to_string(a.row_count) + " x " + std::to_string(a.col_count),
               std::to_string(a.values.size()), renumbered_order(field, a), std::to_string(rank),
               milliseconds(qsmat.seconds), milliseconds(peer), times(speedup),
               table.at_least(speedup, target)});
    return speedup;
}

// Each matrix is to be no slower than in LinBox, and together they are to be four times as fast.
void compare_assorted(const Options &options, Table &table, const std::vector<SparseMatrix> &matrices) {
    double sum_of_logarithms = 0;
    size_t count = 0;
    for (const SparseMatrix &a : matrices) {
        const Figure speedup = compare(options, table, a, 1);
        if (!speedup) continue;
        sum_of_logarithms += std::log(*speedup);
        ++count;
    }
    if (count < 2) return;
    const double mean = std::exp(sum_of_logarithms / count);
    table.row({"geometric mean of the last " + std::to_string(count), "", "", "", "", "", "", times(mean),
               table.at_least(mean, 4)});
}

// The entries of a square matrix in a file, a row of its expansion at a time.
SparseMatrix read(const std::string &path) {
    const auto handle = ours::create<ours::Handle>(qs_read, ours::prime_field().get(), QS_CB, path.c_str());
    const size_t n = qs_dim(handle.get());
    SparseMatrix a;
    a.name = path.substr(path.rfind('/') + 1);
    a.row_count = a.col_count = n;
    Matrix<uint64_t> entries(1, n);
    for (size_t row = 0; row < n; ++row) {
        ours::require(qs_expand_block(handle.get(), row, 0, ours::output(entries)));
        for (size_t col = 0; col < n; ++col)
            if (entries[0][col] != 0) a.add(row, col, entries[0][col]);
    }
    return a;
}

}  // namespace

void sparse_section(const Options &options) {
    Table table("Sparse matrices",
                "qs_sparse_build, qs_sparse_factorize and the rank, from 64-bit integers, in ms, against the "
                "rank by LinBox's sparse elimination with its default pivoting. The order is that after "
                "qs_sparse_ordering.",
                header);
    if (!options.matrix_paths.empty()) {
        std::vector<SparseMatrix> matrices;
        for (const std::string &path : options.matrix_paths) matrices.push_back(read(path));
        return compare_assorted(options, table, matrices);
    }

    constexpr size_t n = 4500;
    for (const size_t width : {9, 14, 30, 67})
        compare(options, table, shuffled(grid_matrix(width, n / width)), 3);
    for (const size_t width : {9, 30, 70})
        compare(options, table, shuffled(tube_matrix(width, n / width)), 3);
    compare(options, table, binary_tree_matrix(4095), 1);
    compare_assorted(options, table,
                     {sloping_band(1000, 1000, 4), grid_matrix(50, 50), mesh_matrix(2000),
                      shuffled(sloping_band(3000, 2000, 8))});
}

}  // namespace bench
