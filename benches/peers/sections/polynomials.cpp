#include "baselines/polynomials.hpp"

#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

using Dense = Matrix<uint64_t>;

Residues charpoly(const ours::Handle &a) {
    Residues coefficients(qs_dim(a.get()) + 1);
    ours::require(qs_charpoly(a.get(), qs_view_mut_u64(coefficients.data(), coefficients.size(), 1, 1)));
    return coefficients;
}

// Needs no peer: the value at 1 is det(I - A), which an elimination finds.
bool has_value_at_one(const Residues &coefficients, const ours::Handle &a, const Modulus &modulus) {
    const int64_t minus_one = -1;
    const qs_view shift = qs_view_i64(&minus_one, 1, 1, 1);
    const auto shifted = ours::create<ours::Handle>(qs_add_identity, a.get(), shift);
    uint64_t value = 0;
    for (const uint64_t coefficient : coefficients) value = modulus.add(value, coefficient);
    return (qs_dim(a.get()) % 2 == 0 ? value : modulus.negate(value)) == ours::determinant(shifted);
}

// The Kronecker product by the 2 x 2 identity, which has twice the order and every eigenvalue twice.
Dense doubled(const Dense &a) {
    Dense result(2 * a.rows(), 2 * a.cols());
    for (size_t i = 0; i < result.rows(); ++i)
        for (size_t j = i % 2; j < result.cols(); j += 2) result[i][j] = a[i / 2][j / 2];
    return result;
}

Dense sample(Family family, size_t n, size_t s, uint64_t p, uint64_t seed = 1) {
    return Quasiseparable({family, n, s}, p, seed).dense<uint64_t>();
}

// The benchmark's own families have no zero in their generators, which modulo 2 leaves only ones.
Dense sample_modulo_2(size_t n, size_t s) {
    const auto a = ours::random(ours::prime_field(2), QS_CB, n, s);
    Dense entries(n, n);
    ours::require(qs_expand(a.get(), ours::output(entries)));
    return entries;
}

// The adjacency matrix, numbered along the short side.
Band<int64_t> grid_graph(size_t width, size_t length) {
    Band<int64_t> a{width * length, width, {2 * width + 1, width * length}};
    const auto join = [&](size_t u, size_t v) {
        a.diagonals[width + u - v][v] = 1;
        a.diagonals[width + v - u][u] = 1;
    };
    for (size_t v = 0; v < a.n; ++v) {
        if ((v + 1) % width != 0) join(v, v + 1);
        if (v + width < a.n) join(v, v + width);
    }
    return a;
}

void add_row(Table &table, const std::string &work, double qsmat, const std::string &peer_name, Figure peer,
             double target) {
    const Figure speedup = ratio(peer, qsmat);
    table.row({work, milliseconds(qsmat), peer_name, milliseconds(peer), times(speedup),
               table.at_least(speedup, target)});
}

void charpoly_row(const Options &options, Table &table, const std::string &work, const Dense &a, uint64_t p,
                  double target) {
    const ours::Field field = ours::prime_field(p);
    const auto qsmat = timed([&] { return charpoly(ours::build(field, QS_CB, a)); });
    check(has_value_at_one(qsmat.result, ours::build(field, QS_CB, a), Modulus(p)), work);
    Figure peer;
    if (options.peers) {
        const auto theirs = ffpack::charpoly(a, p);
        check(theirs.result == qsmat.result, work + ", by qsmat or FFPACK");
        peer = theirs.seconds;
    }
    add_row(table, work, qsmat.seconds, "`FFPACK::CharPoly`", peer, target);
}

void grid_row(const Options &options, Table &table) {
    const Band<int64_t> a = grid_graph(4, 100);
    const ours::Field field = ours::rationals();
    const auto qsmat = timed([&] {
        std::vector<char *> texts(a.n + 1);
        const qs_view_mut column = qs_view_mut_string(texts.data(), texts.size(), 1, 1);
        ours::require(qs_charpoly(ours::build(field, QS_CB, a).get(), column));
        std::vector<std::string> coefficients(texts.begin(), texts.end());
        qs_free_values(column);
        return coefficients;
    });
    // The third coefficient from the top counts the edges.
    check(qsmat.result[a.n - 2] == "-696", "the grid graph");
    const auto theirs = options.peers ? python_flint::charpoly(a) : std::nullopt;
    if (theirs) check(theirs->coefficients == qsmat.result, "the grid graph, by qsmat or FLINT");
    const std::string name = theirs ? "FLINT " + theirs->flint_version : "needs python-flint";
    add_row(table, "charpoly over Z, the 4 x 100 grid graph", qsmat.seconds, name,
            theirs ? Figure(theirs->seconds) : std::nullopt, 2);
}

void pencil_row(const Options &options, Table &table) {
    const size_t n = 500;
    const Dense a = sample(Family::generic, n, 8, grid_prime, 1);
    const Dense b = sample(Family::generic, n, 8, grid_prime, 2);
    const ours::Field field = ours::prime_field();
    const auto qsmat = timed([&] {
        const ours::Handle constant = ours::build(field, QS_CB, a), linear = ours::build(field, QS_CB, b);
        const qs_matrix *const terms[] = {constant.get(), linear.get()};
        Residues coefficients(n + 1);
        ours::require(qs_det_polynomial(2, terms, qs_view_mut_u64(coefficients.data(), n + 1, 1, 1)));
        return coefficients;
    });
    check(qsmat.result[n] == ours::determinant(ours::build(field, QS_CB, b)), "det(A + x B)");
    Figure peer;
    if (options.peers) {
        const auto theirs = flint::pencil_determinant(a, b, grid_prime);
        check(theirs.result == qsmat.result, "det(A + x B), by qsmat or FLINT");
        peer = theirs.seconds;
    }
    add_row(table, "det(A + x B), n = 500", qsmat.seconds, "`nmod_poly_mat_det`, once", peer, 100);
}

void against_peers(const Options &options) {
    Table table("Polynomials",
                "In ms, for s = 8 unless stated. qsmat's times include the build.",
                {"work", "qsmat", "peer", "its time", "ratio", "target"});
    const size_t n = 2000;
    if (options.wants("op", "charpoly") && options.wants("n", n)) {
        for (const Family family : {Family::generic, Family::scattered})
            charpoly_row(options, table, std::string("charpoly, n = 2000, ") + name(family),
                         sample(family, n, 8, grid_prime), grid_prime, 30);
        charpoly_row(options, table, "charpoly, n = 2000, eigenvalues twice",
                     doubled(sample(Family::generic, n / 2, 4, grid_prime)), grid_prime, 10);
        charpoly_row(options, table, "charpoly, n = 2000, modulo 2", sample_modulo_2(n, 8), 2, 10);
    }
    if (options.wants("op", "charpoly") && options.wants("n", 400)) grid_row(options, table);
    if (options.wants("op", "det") && options.wants("n", 500)) pencil_row(options, table);
}

void growth(const Options &options) {
    Table table("Growth of the characteristic polynomial", "In ms, for generic matrices.",
                {"s", "n = 10^4", "n = 10^5", "ratio", "target"});
    const size_t s = 2;
    if (!options.wants("op", "charpoly") || !options.wants("n", 100000) || !options.wants("s", s)) return;
    const ours::Field field = ours::prime_field();
    const auto measure = [&](size_t n) {
        const auto a = ours::random(field, QS_CB, n, s);
        const auto outcome = timed([&] { return charpoly(a); });
        check(has_value_at_one(outcome.result, a, Modulus(grid_prime)), "charpoly");
        return outcome.seconds;
    };
    const auto [small, large] = in_turns([&] { return measure(10000); }, [&] { return measure(100000); });
    const Figure growth = ratio(large, *small);
    table.row({std::to_string(s), milliseconds(small), milliseconds(large), times(growth),
               table.at_most(growth, 20)});
}

}  // namespace

void polynomials_section(const Options &options) {
    against_peers(options);
    growth(options);
}

}  // namespace bench
