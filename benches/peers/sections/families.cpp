// Boundary matrices, codes, meshes and networks. Every time includes qs_sparse_build.

#include <malloc.h>

#include "baselines/sparse.hpp"
#include "harness/machine.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

using ours::build;
using ours::Factorization;

// The prime of the published ranks of boundary matrices.
constexpr uint64_t homology_prime = 42013;

std::string shape_of(const IntegerEntries &a) { return std::to_string(a.row_count) + " x " + std::to_string(a.col_count); }

Factorization factorize(const ours::Field &field, const IntegerEntries &a) {
    return ours::create<Factorization>(qs_sparse_factorize, build(field, a).get());
}

Timed<size_t> timed_rank(const ours::Field &field, const IntegerEntries &a) {
    return timed([&] {
        size_t rank = 0;
        ours::require(qs_sparse_rank(build(field, a).get(), &rank));
        return rank;
    });
}

Timed<std::string> timed_determinant(const ours::Field &field, const IntegerEntries &a) {
    return timed([&] {
        char *text = nullptr;
        const qs_view_mut out = qs_view_mut_string(&text, 1, 1, 1);
        ours::require(qs_sparse_det(build(field, a).get(), out));
        const std::string determinant = text;
        qs_free_values(out);
        return determinant;
    });
}

// In millions of bytes, beyond what the process held before.
double memory_of(const std::function<void()> &run) {
    malloc_trim(0);
    const machine::Resident resident = machine::resident_during(run);
    return (resident.peak - resident.before) / 1e6;
}

SparseMatrix residues_of(const IntegerEntries &a, int64_t p) {
    SparseMatrix residues{a.name, a.row_count, a.col_count, a.rows, a.cols, {}};
    for (const int64_t value : a.values) residues.values.push_back((value % p + p) % p);
    return residues;
}

// Of the matrix or of its transpose, whichever is the faster.
double linbox_time(const IntegerEntries &a, size_t rank) {
    const Timed<size_t> plain = linbox::modular_rank(residues_of(a, homology_prime), homology_prime);
    const Timed<size_t> transposed = linbox::modular_rank(residues_of(a.transposed(), homology_prime), homology_prime);
    check(plain.result == rank && transposed.result == rank, "the rank of " + a.name + ", by qsmat or LinBox");
    return std::min(plain.seconds, transposed.seconds);
}

// Whether A x = b comes out for a b in the range.
bool solves_a_system(const Factorization &lu, const IntegerEntries &a) {
    const Modulus modulus(grid_prime);
    const SparseMatrix residues = residues_of(a, grid_prime);
    const auto product = [&](const Residues &x) {
        Residues y(a.row_count);
        for (size_t k = 0; k < a.values.size(); ++k)
            y[a.rows[k]] = modulus.add(y[a.rows[k]], modulus.multiply(residues.values[k], x[a.cols[k]]));
        return y;
    };
    const auto start = random_columns<uint64_t>(modulus, a.col_count, 1);
    const Residues b = product(Residues(start.data(), start.data() + start.size()));
    Residues x(a.col_count);
    ours::require(qs_factorization_solve(lu.get(), QS_NO_TRANS, qs_view_u64(b.data(), b.size(), 1, 1),
                                         qs_view_mut_u64(x.data(), x.size(), 1, 1)));
    return product(x) == b;
}

struct RankCase {
    IntegerEntries a;
    // The published rank, or zero.
    size_t rank;
    // Times LinBox's speed. Zero where LinBox would take minutes, and is not run.
    double target;
};

}  // namespace

void homology_section(const Options &options) {
    Table table("Boundary matrices and codes",
                "The rank modulo 42013 and over Q, in ms, against LinBox's sparse elimination modulo 42013 of the matrix or "
                "its transpose, whichever is faster.",
                {"matrix", "shape", "rank", "qsmat", "MB", "LinBox", "ratio", "target", "over Q", "ratio", "target"});
    const RankCase cases[] = {
        {chessboard_boundary(6, 6, 3), 1985, 5},     {matching_boundary(10, 3), 2564, 5},
        {chessboard_boundary(7, 6, 4), 8989, 8},     {matching_boundary(11, 4), 10143, 10},
        {matching_boundary(12, 3), 12440, 10},       {chessboard_boundary(7, 7, 5), 29448, 0},
        {matching_boundary(12, 4), 39535, 0},        {three_in_a_column(5000, 5000, homology_prime - 1), 0, 30},
        {three_in_a_column(10000, 20000, 1), 0, 200},
    };
    const ours::Field field = ours::prime_field(homology_prime);
    for (const auto &[a, published, target] : cases) {
        if (!options.wants("n", a.row_count)) continue;
        Timed<size_t> rank{};
        const double memory = memory_of([&, &a = a] { rank = timed_rank(field, a); });
        check(published == 0 || rank.result == published, "the rank of " + a.name);
        const Figure peer = options.peers && target > 0 ? Figure(linbox_time(a, rank.result)) : std::nullopt;
        const Figure speedup = ratio(peer, rank.seconds);

        Figure exact;
        // The two largest have so many long null vectors that their proofs take minutes.
        if (published > 0 && target > 0) {
            const Timed<size_t> over_q = timed_rank(ours::rationals(), a);
            check(over_q.result == published, "the rank over Q of " + a.name);
            exact = over_q.seconds;
        }
        const Figure slowdown = ratio(exact, rank.seconds);
        table.row({a.name, shape_of(a), std::to_string(rank.result), milliseconds(rank.seconds), fixed(memory, 0),
                   milliseconds(peer), times(speedup), target > 0 ? table.at_least(speedup, target) : "", milliseconds(exact),
                   times(slowdown), exact ? table.at_most(slowdown, 4) : ""});
    }
}

void meshes_section(const Options &options) {
    Table table("Meshes and networks",
                "qs_sparse_factorize of a shuffled, grounded Laplacian, in ms, against UMFPACK in floating point with the "
                "better of its AMD and METIS orderings, analysis included.",
                {"graph", "n", "qsmat", "UMFPACK", "ratio", "target", "MB", "target"});
    const auto compare = [&](size_t vertices, const std::function<Graph()> &make, double target, double most_memory) {
        if (!options.wants("n", vertices)) return;
        const IntegerEntries a = grounded_laplacian(make());
        const ours::Field field = ours::prime_field();
        const double memory = memory_of([&] { factorize(field, a); });
        const auto qsmat = timed([&] { return factorize(field, a); });
        check(solves_a_system(qsmat.result, a), "the factorization of " + a.name);
        const Figure peer = options.peers ? Figure(umfpack::time_factorization(a)) : std::nullopt;
        const Figure speedup = ratio(peer, qsmat.seconds);
        table.row({a.name, std::to_string(a.row_count), milliseconds(qsmat.seconds), milliseconds(peer), times(speedup),
                   table.at_least(speedup, target), fixed(memory, 0), most_memory > 0 ? table.at_most(memory, most_memory, " MB") : ""});
    };
    compare(360000, [] { return lattice(600, 2); }, 2.5, 250);
    compare(42875, [] { return lattice(35, 3); }, 2.5, 60);
    compare(100000, [] { return delaunay_mesh(100000); }, 1, 150);
    compare(90000, [] { return lattice(300, 2, 0.8); }, 1, 100);
    compare(20000, [] { return preferential_attachment(20000); }, 1, 0);
}

void sparse_costs_section(const Options &options) {
    Table table("What a sparse matrix costs beside a simpler one", "Times in ms, and memory in MB.",
                {"work", "qsmat", "beside", "its cost", "ratio", "target"});
    const auto row = [&](const std::string &work, double own, const std::string &beside, double other, double most) {
        table.row({work, milliseconds(own), beside, milliseconds(other), times(own / other), table.at_most(own / other, most)});
    };
    const ours::Field field = ours::prime_field(), rationals = ours::rationals();

    const IntegerEntries grid = grounded_laplacian(lattice(100, 2));
    const auto over_z = timed_determinant(rationals, grid), modulo_p = timed_determinant(field, grid);
    uint64_t residue = 0;
    for (const char digit : over_z.result) residue = (10 * residue + digit - '0') % grid_prime;
    check(std::to_string(residue) == modulo_p.result, "the determinant of the grid");
    row("determinant over Z, 100^2 grid", over_z.seconds, "modulo p", modulo_p.seconds, 60);

    IntegerEntries repeated{"", 260, 146, {}, {}, {}};
    Random random;
    for (size_t k = 0; k < 260 * 145; ++k) {
        if (random() % 6 != 0) continue;
        repeated.add(k / 145, k % 145, 1 + random() % 9);
        if (k % 145 == 7) repeated.add(k / 145, 145, repeated.values.back());
    }
    const Timed<size_t> rank = timed_rank(rationals, repeated);
    check(rank.result == 145, "the rank with a repeated column");
    if (options.peers) row("rank over Q, 260 x 146, a column repeated", rank.seconds, "FLINT", flint::rank(repeated).seconds, 2);

    const IntegerEntries small = incidence(random_graph(25000, 100000)), large = incidence(random_graph(250000, 1000000));
    const IntegerEntries complete = incidence(complete_graph(300));
    const double large_time = timed_rank(field, large).seconds;
    row("rank, incidence of 10^6 random edges", large_time, "10^5 edges", timed_rank(field, small).seconds, 20);
    row("the same over Q", timed_rank(rationals, large).seconds, "modulo p", large_time, 4);
    row("rank over Q, incidence of K300", timed_rank(rationals, complete).seconds, "modulo p", timed_rank(field, complete).seconds, 4);

    const IntegerEntries triangular = block_triangular(10000, 10, 3), diagonal = block_triangular(10000, 10, 0);
    const auto whole = timed_determinant(field, triangular), blocks = timed_determinant(field, diagonal);
    check(whole.result == blocks.result, "the determinant of the block triangular matrix");
    row("determinant, block triangular, n = 10^5", whole.seconds, "its blocks", blocks.seconds, 4);
    const auto time_solve = [&](const IntegerEntries &a) {
        return best_time([&] { check(solves_a_system(factorize(field, a), a), "the block triangular system"); });
    };
    row("solve, the same", time_solve(triangular), "its blocks", time_solve(diagonal), 4);
    const auto timed_charpoly = [&](const IntegerEntries &a) {
        return timed([&] {
            Matrix<uint64_t> coefficients(a.row_count + 1, 1);
            ours::require(qs_sparse_charpoly(build(field, a).get(), ours::output(coefficients)));
            return coefficients[0][0];
        });
    };
    const auto charpoly = timed_charpoly(triangular);
    check(std::to_string(charpoly.result) == whole.result, "the characteristic polynomial");
    row("characteristic polynomial, the same", charpoly.seconds, "its blocks", timed_charpoly(diagonal).seconds, 4);

    const IntegerEntries invertible = grounded_laplacian(lattice(300, 2, 0.8));
    IntegerEntries singular = invertible;
    std::vector<int64_t> sums(singular.row_count);
    for (size_t k = 0; k < singular.values.size(); ++k) sums[singular.rows[k]] += singular.values[k];
    for (size_t k = 0; k < singular.row_count; ++k) singular.values[k] -= sums[k];
    const double own = memory_of([&] { factorize(field, singular); }), other = memory_of([&] { factorize(field, invertible); });
    table.row({"memory, singular Laplacian", fixed(own, 1), "invertible", fixed(other, 1), times(own / other), table.at_most(own / other, 1.1)});
}

}  // namespace bench
