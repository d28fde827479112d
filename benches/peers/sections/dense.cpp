#include <qsmat.h>

#include "baselines/ranks.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

using Factors = std::unique_ptr<qs_factorization, ours::Free>;

size_t rank_of(const Factors &lu) {
    size_t rank = 0;
    ours::require(qs_factorization_rank(lu.get(), &rank));
    return rank;
}

// The factors are released on the clock, as the peers' own workspace is.
Timed<size_t> our_rank(const ours::Field &field, qs_view a) {
    return timed([&] { return rank_of(ours::create<Factors>(qs_dense_factorize, field.get(), a)); });
}

std::string shape_name(size_t rows, size_t cols) { return std::to_string(rows) + " x " + std::to_string(cols); }

void compare_primes(const Options &options) {
    Table table("Dense input without structure",
                "qs_dense_factorize and the rank of a random matrix of 64-bit integers, in ms, against the faster "
                "of FFPACK's PLUQ and FLINT's LU.",
                {"bits", "shape", "qsmat", "FFPACK", "FLINT", "speedup", "target"});
    struct Prime {
        size_t bits;
        uint64_t p;
        double target;
    };
    for (const auto [bits, p, target] : {Prime{2, 3, 1.5}, {15, 32003, 1}, {17, grid_prime, 1}, {64, -59ull, 1.5}}) {
        const ours::Field field = ours::prime_field(p);
        for (const auto &[rows, cols] : {std::pair<size_t, size_t>{20, 20}, {150, 150}, {500, 500}, {2000, 2000},
                                         {10000, 100}}) {
            if (!options.wants("bits", bits) || !options.wants("n", rows)) continue;
            Random random;
            const auto a = Modulus(p).random_matrix<uint64_t>(rows, cols, random);
            const auto own = our_rank(field, ours::view(a));
            Figure ffpack, flint;
            if (options.peers) {
                const auto by_ffpack = ranks::ffpack(a, p);
                const auto by_flint = ranks::flint(a, p);
                check(own.result == by_flint.result && (!by_ffpack || own.result == by_ffpack->result), "the rank");
                if (by_ffpack) ffpack = by_ffpack->seconds;
                flint = by_flint.seconds;
            }
            const Figure speedup = ratio(ffpack ? std::min(ffpack, flint) : flint, own.seconds);
            table.row({std::to_string(bits), shape_name(rows, cols), milliseconds(own.seconds), milliseconds(ffpack),
                       milliseconds(flint), times(speedup),
                       table.at_least(speedup, rows == 20 ? 0.5 : rows != cols ? 1 : target)});
        }
    }
}

void compare_binary(const Options &options) {
    Table table("Dense input over GF(2)",
                "The same for a random matrix of bytes, against the faster of M4RI's two eliminations, which start "
                "from packed bits.",
                {"shape", "qsmat", "M4RI", "speedup", "target"});
    const ours::Field field = ours::prime_field(2);
    for (const auto &[rows, cols] : {std::pair<size_t, size_t>{2000, 2000}, {5000, 5000}, {10000, 10000},
                                     {2000, 8000}, {8000, 2000}}) {
        if (!options.wants("bits", 1) || !options.wants("n", rows)) continue;
        Random random;
        const auto a = Modulus(2).random_matrix<uint8_t>(rows, cols, random);
        const auto own = our_rank(field, qs_view_u8(a.data(), rows, cols, cols));
        Figure m4ri;
        if (options.peers) {
            const auto theirs = ranks::m4ri(a);
            check(own.result == theirs.result, "the rank over GF(2)");
            m4ri = theirs.seconds;
        }
        const Figure speedup = ratio(m4ri, own.seconds);
        table.row({shape_name(rows, cols), milliseconds(own.seconds), milliseconds(m4ri), times(speedup),
                   table.at_least(speedup, 1)});
    }
}

// What it costs not to know the structure, and what packing gives the structured formats.
void compare_with_ourselves(const Options &options) {
    if (!options.wants("bits", 17) || !options.wants("n", 3000)) return;
    Table table("Dense input with structure, and packed products", "In ms, against another call of qsmat.",
                {"work", "time", "against", "its time", "ratio", "target"});
    const auto row = [&](const std::string &work, double seconds, const char *other, double reference, double most) {
        table.row({work, milliseconds(seconds), other, milliseconds(reference), times(seconds / reference),
                   table.at_most(seconds / reference, most)});
    };
    const ours::Field field = ours::prime_field();
    constexpr size_t n = 3000;

    Matrix<uint64_t> minimum(n + 1, n);
    for (size_t i = 0; i <= n; ++i)
        for (size_t j = 0; j < n; ++j) minimum[i][j] = std::min(i, j) + 1;
    const qs_view leading = qs_view_u64(minimum.data(), n, n, n);
    const auto tall = our_rank(field, ours::view(minimum)), square = our_rank(field, leading);
    check(tall.result == n && square.result == n, "the rank of min(i, j)");
    row("min(i, j), 3001 x 3000", tall.seconds, "3000 x 3000", square.seconds, 3);

    const auto compare_known = [&](const std::string &name, const ours::Field &over, qs_view a) {
        const auto blind = our_rank(over, a);
        const auto known = timed([&] {
            const auto matrix = ours::create<ours::Handle>(qs_build, over.get(), QS_CB, a);
            return rank_of(ours::create<Factors>(qs_factorize, matrix.get()));
        });
        check(blind.result == known.result, "the rank of " + name);
        row(name, blind.seconds, "qs_build and qs_factorize", known.seconds, 1.3);
    };
    compare_known("min(i, j) over Q", ours::rationals(), leading);
    for (const size_t s : {8, 64}) {
        const auto a = Quasiseparable({Family::generic, n, s}).dense<uint64_t>();
        compare_known("order " + std::to_string(s), field, ours::view(a));
    }
    const auto band = ModularBand(n, 8).dense();
    compare_known("a band of order 8", field, ours::view(band));

    Random random;
    const auto generic = Modulus(grid_prime).random_matrix<uint64_t>(2000, 2000, random);
    const double refusal = best_time([&] {
        qs_matrix *none;
        check(qs_build_bounded(field.get(), QS_CB, ours::view(generic), 32, &none) == QS_ERR_ORDER, "the bound");
    });
    const double build = timed([&] { return ours::build(field, QS_CB, generic); }).seconds;
    row("qs_build_bounded refuses n = 2000", refusal, "qs_build", build, 1.0 / 30);

    for (const auto &[s, speedup] : {std::pair<size_t, double>{200, 3}, {500, 5}}) {
        const auto time_product = [&, order = s](uint64_t p) {
            const Quasiseparable a({Family::generic, n, order}, p, 1), b({Family::generic, n, order}, p, 2);
            const ours::Field over = ours::prime_field(p);
            const auto left = ours::build(over, QS_CB, a.dense<double>());
            const auto right = ours::build(over, QS_CB, b.dense<double>());
            const auto product = timed([&] { return ours::multiply(left, right); });
            const auto x = random_columns<uint64_t>(a.modulus, n, 1);
            const auto both = [&](const Residues &v) { return a(b(v)); };
            check(is_product(both, a.modulus, x, ours::apply(product.result, x)), "the product");
            return product.seconds;
        };
        row("qs_mul over GF(2), s = " + std::to_string(s), time_product(2), "17 bits", time_product(grid_prime),
            1 / speedup);
    }
}

}  // namespace

void dense_section(const Options &options) {
    compare_primes(options);
    compare_binary(options);
    compare_with_ourselves(options);
}

}  // namespace bench
