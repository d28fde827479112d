#include "baselines/invariants.hpp"

#include "harness/limbs.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

using ours::build;
using Integers = std::vector<mpq_class>;

// A grid graph, numbered along its width, with `diagonal` at each vertex and `edge` for each neighbour.
IntegerEntries grid_entries(size_t width, size_t length, int64_t diagonal, int64_t edge) {
    const size_t n = width * length;
    IntegerEntries a{"the " + std::to_string(width) + " x " + std::to_string(length) + " grid", n, n, {}, {}, {}};
    const auto join = [&](size_t u, size_t v) {
        a.add(u, v, edge);
        a.add(v, u, edge);
    };
    for (size_t v = 0; v < n; ++v) {
        if (diagonal != 0) a.add(v, v, diagonal);
        if ((v + 1) % width != 0) join(v, v + 1);
        if (v + width < n) join(v, v + width);
    }
    return a;
}

Integers smith(const IntegerEntries &a) {
    LimbColumn diagonal(std::min(a.row_count, a.col_count));
    ours::require(qs_sparse_smith(build(ours::rationals(), a).get(), diagonal.view()));
    return diagonal.rationals();
}

size_t rank_modulo(const IntegerEntries &a, uint64_t p) {
    size_t rank = 0;
    ours::require(qs_sparse_rank(build(ours::prime_field(p), a).get(), &rank));
    return rank;
}

// Needs no peer: the rank modulo a prime counts the factors that it does not divide.
bool agrees_with_rank(const Integers &factors, size_t rank, uint64_t p) {
    const auto is_unit = [&](const mpq_class &factor) { return factor.get_num() % p != 0; };
    return size_t(std::count_if(factors.begin(), factors.end(), is_unit)) == rank;
}

Residues minpoly(const ours::Handle &a) {
    Residues coefficients(qs_dim(a.get()) + 1);
    size_t degree = 0;
    ours::require(qs_minpoly(a.get(), qs_view_mut_u64(coefficients.data(), coefficients.size(), 1, 1), &degree));
    coefficients.resize(degree + 1);
    return coefficients;
}

Matrix<uint64_t> power(const ours::Handle &a, int64_t exponent, const Matrix<uint64_t> &x) {
    Matrix<uint64_t> y(x.rows(), x.cols());
    ours::require(qs_apply_power(a.get(), QS_NO_TRANS, qs_view_i64(&exponent, 1, 1, 1), ours::view(x), ours::output(y)));
    return y;
}

void add_row(Table &table, const std::string &work, double qsmat, const std::string &other_name, Figure other,
             double target) {
    const Figure speedup = ratio(other, qsmat);
    table.row({work, milliseconds(qsmat), other_name, milliseconds(other), times(speedup),
               table.at_least(speedup, target)});
}

// The larger grid is out of PARI's reach, so both are held to its time for the smaller.
void sandpile_rows(const Options &options, Table &table) {
    Figure peer;
    for (const size_t side : {30, 100}) {
        if (!options.wants("n", side * side)) continue;
        const IntegerEntries a = grid_entries(side, side, 4, -1);
        const auto qsmat = timed([&] { return smith(a); });
        check(agrees_with_rank(qsmat.result, a.row_count - side, 2), "the Smith form of " + a.name);
        if (options.peers && side == 30) {
            const auto theirs = pari::smith(a);
            check(theirs.result == qsmat.result, "the Smith form of " + a.name + ", by qsmat or PARI");
            peer = theirs.seconds;
        }
        add_row(table, "Smith form of " + a.name, qsmat.seconds, "`matsnf` of 30 x 30, once", peer, side == 30 ? 100 : 0.5);
    }
}

void boundary_rows(const Options &options, Table &table) {
    const uint64_t p = 42013;
    for (const IntegerEntries &a : {chessboard_boundary(6, 6, 3), matching_boundary(10, 3), chessboard_boundary(7, 6, 4),
                                    matching_boundary(11, 4), matching_boundary(12, 3)}) {
        if (!options.wants("n", a.row_count)) continue;
        const auto qsmat = timed([&] { return smith(a); });
        const auto rank = timed([&] { return rank_modulo(a, p); });
        check(agrees_with_rank(qsmat.result, rank.result, p), "the Smith form of " + a.name);
        check(agrees_with_rank(qsmat.result, rank_modulo(a, 3), 3), "the torsion of " + a.name);
        add_row(table, "Smith form of " + a.name, qsmat.seconds, "our rank modulo p", rank.seconds, 0.1);
    }
}

void solve_row(const Options &options, Table &table, const std::string &name, const std::string &modulus) {
    const IntegerEntries a = grid_entries(19, 21, 4, -1);
    const auto times_a = [&](const auto &x) {
        std::vector<uint64_t> y(a.row_count);
        for (size_t k = 0; k < a.values.size(); ++k) y[a.rows[k]] += a.values[k] * x[a.cols[k]];
        return std::vector<int64_t>(y.begin(), y.end());
    };
    Random random;
    Residues known(a.col_count);
    for (uint64_t &value : known) value = Modulus(grid_prime).random_nonzero(random);
    const std::vector<int64_t> b = times_a(known);

    const char *const digits = modulus.c_str();
    const auto qsmat = timed([&] {
        Residues x(a.col_count);
        ours::require(qs_sparse_solve_integer(build(ours::rationals(), a).get(), qs_view_string(&digits, 1, 1, 1),
                                              qs_view_i64(b.data(), b.size(), 1, 1),
                                              qs_view_mut_u64(x.data(), x.size(), 1, 1)));
        return x;
    });
    // The product wraps around at 2^64, which it reaches only for that modulus.
    const std::vector<int64_t> product = times_a(qsmat.result);
    for (size_t i = 0; i < b.size(); ++i)
        check((mpz_class(product[i]) - b[i]) % mpz_class(modulus) == 0, "the solution modulo " + name);
    const Figure peer = options.peers ? Figure(pari::solve_modulo(a, modulus, b)) : std::nullopt;
    add_row(table, "solve modulo " + name + ", " + a.name, qsmat.seconds, "`matsolvemod`, once", peer, 100);
}

void grid_minpoly_row(const Options &options, Table &table) {
    const IntegerEntries a = grid_entries(5, 239, 0, 1);
    const auto qsmat = timed([&] {
        return minpoly(ours::create<ours::Handle>(qs_sparse_compress, build(ours::prime_field(), a).get(), QS_CB, nullptr));
    });
    check(qsmat.result.size() <= a.row_count, "the minimal polynomial of " + a.name);
    Figure peer;
    if (options.peers) {
        const auto theirs = flint::minpoly(a, grid_prime);
        check(theirs.result == qsmat.result, "the minimal polynomial of " + a.name + ", by qsmat or FLINT");
        peer = theirs.seconds;
    }
    add_row(table, "minpoly of " + a.name, qsmat.seconds, "`nmod_mat_minpoly`, once", peer, 10);
}

void generic_rows(const Options &options, Table &table, size_t n) {
    const auto a = ours::random(ours::prime_field(), QS_CB, n, 8);
    Residues characteristic(n + 1);
    const double charpoly =
        best_time([&] { ours::require(qs_charpoly(a.get(), qs_view_mut_u64(characteristic.data(), n + 1, 1, 1))); });
    if (options.wants("op", "minpoly")) {
        const auto qsmat = timed([&] { return minpoly(a); });
        check(qsmat.result == characteristic, "the minimal polynomial");
        add_row(table, "minpoly, n = 2000, s = 8", qsmat.seconds, "our charpoly", charpoly, 0.334);
    }
    if (options.wants("op", "power")) {
        const int64_t exponent = 1'000'000'000'000'000'000;
        const auto x = random_columns<uint64_t>(Modulus(grid_prime), n, 1);
        const auto qsmat = timed([&] { return power(a, exponent, x); });
        check(power(a, 1 - exponent, qsmat.result) == ours::apply(a, x), "the power");
        Matrix<uint64_t> y(n, 1);
        const double products = best_time([&] {
            for (size_t step = 0; step < n; ++step) ours::apply(a, x, y);
        });
        add_row(table, "A^N x, N = 10^18, n = 2000, s = 8", qsmat.seconds, "our charpoly and n products",
                charpoly + products, 0.667);
    }
}

}  // namespace

void invariants_section(const Options &options) {
    Table table("Invariants", "In ms. qsmat's times include the build of a sparse matrix.",
                {"work", "qsmat", "against", "its time", "ratio", "target"});
    if (options.wants("op", "smith")) {
        sandpile_rows(options, table);
        boundary_rows(options, table);
    }
    if (options.wants("op", "solve") && options.wants("n", 399)) {
        solve_row(options, table, "6", "6");
        solve_row(options, table, "2^64", "18446744073709551616");
    }
    if (options.wants("op", "minpoly") && options.wants("n", 1195)) grid_minpoly_row(options, table);
    if (options.wants("n", 2000)) generic_rows(options, table, 2000);
}

}  // namespace bench
