// Bands and their inverses, against the textbook loop.
#include "baselines/textbook.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

constexpr uint64_t prime_of_62_bits = (uint64_t{1} << 62) - 57;

// The largest order at which the work on an inverse is timed.
constexpr size_t max_inverted_order = 16;

size_t dimension_for(size_t s) { return s < 64 ? 100000 : 20000; }

// How many times as fast as the loop it should be to build a band and take its determinant.
double determinant_target(uint64_t p, size_t s) { return s < 4 ? 1.5 : s < 8 || p < 1000 ? 2 : 3; }

ModularBand band_modulo(uint64_t p, size_t s) {
    ModularBand band(dimension_for(s), s);
    Random random(1);
    band.modulus = Modulus(p);
    band.diagonals = band.modulus.random_matrix<double>(2 * s + 1, band.n, random);
    return band;
}

// The band's entries, by rows.
struct Triplets {
    explicit Triplets(const ModularBand &band) {
        band.for_each_entry([&](size_t i, size_t j, double entry) {
            rows.push_back(i);
            cols.push_back(j);
            values.push_back(entry);
        });
    }

    ours::Handle build(const ours::Field &field, size_t n) const {
        return ours::create<ours::Handle>(qs_build_sparse, field.get(), QS_CB, n, rows.data(), cols.data(),
                                          qs_view_f64(values.data(), values.size(), 1, 1));
    }

    std::vector<size_t> rows, cols;
    std::vector<double> values;
};

// Times each kind of work on one band, in turns with the loop.
class Comparison {
public:
    Comparison(Table &table, uint64_t p, size_t s)
        : table_(table), band_(band_modulo(p, s)), field_(ours::prime_field(p)) {
        // Over a small field, most long bands are singular, and the loop would stop early.
        for (uint64_t seed = 2; (determinant_ = textbook_determinant(band_, p)) == 0; ++seed) mend(seed);
    }

    void determinant() {
        const auto work = [&] { check(ours::determinant(build()) == determinant_, "determinant of a band"); };
        report("build + det", work, determinant_target(band_.modulus.prime(), band_.s));
    }

    void solve() {
        const auto b = random_columns(band_.modulus, band_.n, 1);
        Matrix<double> x(band_.n, 1);
        report("build + solve", [&] { ours::solve(build(), b, x); }, band_.s < 8 ? 0.75 : 1.5);
        check(is_product(band_, band_.modulus, x, b), "solution of a band");
    }

    void sparse_determinant() {
        const Triplets triplets(band_);
        const auto work = [&] {
            check(ours::determinant(triplets.build(field_, band_.n)) == determinant_, "determinant of entries");
        };
        report("sparse build + det", work, band_.s < 32 ? 1.0 / 3 : 2.0 / 3);
    }

    void work_on_inverse() {
        const ours::Handle a = build();
        const ours::Handle inverse = ours::inverse(a);
        check(ours::represents_inverse(inverse, band_), "inverse of a band");
        const ours::Handle square = ours::multiply(inverse, inverse);
        const auto band_twice = [&](const Residues &x) { return band_(band_(x)); };
        const auto x = random_columns(band_.modulus, band_.n, 1);
        check(is_product(band_twice, band_.modulus, ours::apply(square, x), x), "square of an inverse");

        report("inverse", [&] { ours::inverse(a); }, 1.0 / 7);
        report("square of the inverse", [&] { ours::multiply(inverse, inverse); }, 1.0 / 7);
        const uint64_t expected = band_.modulus.invert(determinant_);
        const auto work = [&] { check(ours::determinant(inverse) == expected, "determinant of an inverse"); };
        report("det of the inverse", work, 0.5);
    }

private:
    ours::Handle build() const { return ours::build(field_, QS_CB, band_); }

    // Draws the zeros of the outer diagonals and the last entry again.
    void mend(uint64_t seed) {
        Random random(seed);
        const auto draw = [&] { return band_.modulus.encode<double>(band_.modulus.random_nonzero(random)); };
        for (size_t diagonal : {size_t{0}, 2 * band_.s})
            for (size_t j = 0; j < band_.n; ++j)
                if (band_.diagonals[diagonal][j] == 0) band_.diagonals[diagonal][j] = draw();
        band_.diagonals[band_.s][band_.n - 1] = draw();
    }

    template <class Work>
    void report(const char *name, Work work, double target) {
        const auto loop = [&] { check(textbook_determinant(band_, band_.modulus.prime()) == determinant_, "loop"); };
        const auto [own, peer] = in_turns([&] { return best_of_two(work); }, [&] { return best_of_two(loop); });
        const double per_row = 1e9 / band_.n;
        table_.row({std::to_string(band_.modulus.prime()), std::to_string(band_.s), name, three_digits(*own * per_row),
                    three_digits(*peer * per_row), times(*peer / *own), table_.at_least(*peer / *own, target)});
    }

    Table &table_;
    ModularBand band_;
    ours::Field field_;
    uint64_t determinant_;
};

void compare_with_loop(const Options &options, const std::vector<size_t> &orders) {
    Table table("Thin matrices",
                "Random bands with kl = ku = s, and n = 100000 (20000 from s = 64), in ns a row. The ratio is the "
                "time of the textbook loop for the band's determinant over ours.",
                {"p", "s", "work", "qsmat", "loop", "ratio", "target"});
    for (const auto &[p, bits] : {std::pair{grid_prime, 17}, std::pair{uint64_t{251}, 8}}) {
        for (const size_t s : orders) {
            if (!options.wants("s", s) || !options.wants("bits", bits)) continue;
            Comparison comparison(table, p, s);
            if (options.wants("op", "det")) comparison.determinant();
            if (options.wants("op", "solve")) comparison.solve();
            if (options.wants("op", "build")) comparison.sparse_determinant();
            if (options.wants("op", "inverse") && s <= max_inverted_order) comparison.work_on_inverse();
        }
    }
}

void compare_widths(const Options &options, const std::vector<size_t> &orders) {
    Table table("Thin matrices: bytes, and a 62-bit prime",
                "The bytes of a handle over those of its band, at 4 an entry. Then build + det in ns a row, from "
                "64-bit integers.",
                {"s", "bytes", "target", "17 bits", "62 bits", "ratio", "target"});
    for (const size_t s : orders) {
        if (!options.wants("s", s) || !options.wants("bits", 62)) continue;
        const size_t n = dimension_for(s);
        const auto band_of = [&](uint64_t p) {
            Random random(1);
            return Band<uint64_t>{n, s, Modulus(p).random_matrix<uint64_t>(2 * s + 1, n, random)};
        };
        const Band<uint64_t> narrow = band_of(grid_prime), wide = band_of(prime_of_62_bits);
        const ours::Field narrow_field = ours::prime_field(), wide_field = ours::prime_field(prime_of_62_bits);
        uint64_t determinant = 0;
        const auto time = [&](const ours::Field &field, const Band<uint64_t> &band) {
            return best_of_two([&] { determinant = ours::determinant(ours::build(field, QS_CB, band)); });
        };
        const auto [at_17, at_62] =
            in_turns([&] { return time(narrow_field, narrow); }, [&] { return time(wide_field, wide); });
        check(determinant == reference_determinant(wide, Modulus(prime_of_62_bits)), "determinant at 62 bits");

        const double bytes = ours::storage(ours::build(narrow_field, QS_CB, narrow)).bytes / (4.0 * n * (2 * s + 1));
        table.row({std::to_string(s), times(bytes), table.at_most(bytes, 2), three_digits(*at_17 * 1e9 / n),
                   three_digits(*at_62 * 1e9 / n), times(*at_62 / *at_17), table.at_most(*at_62 / *at_17, 4)});
    }
}

}  // namespace

void thin_section(const Options &options) {
    const std::vector<size_t> orders = {1, 2, 4, 8, 16, 32, 64, 128};
    compare_with_loop(options, orders);
    compare_widths(options, orders);
}

void thin_sweep_section(const Options &options) {
    Table table("Thin matrices: every order up to 40", "As in the section \"thin\", at p = 131071.",
                {"p", "s", "work", "qsmat", "loop", "ratio", "target"});
    for (size_t s = 1; s <= 40; ++s) {
        if (options.wants("s", s)) Comparison(table, grid_prime, s).determinant();
    }
}

}  // namespace bench
