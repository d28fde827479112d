#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

// The largest prime of each size, and how many times our time at the grid's prime it may take.
struct Prime {
    size_t bits;
    uint64_t p;
    Figure allowed_slowdown;
};

constexpr Prime primes[] = {
    {8, 251, {}},
    {16, 65521, {}},
    {31, (uint64_t{1} << 31) - 1, 2.5},
    {62, (uint64_t{1} << 62) - 57, 8},
};

// The time of the build, then that of the apply at each width.
template <class T>
std::vector<double> measure(Shape shape, uint64_t p, const std::vector<size_t> &widths) {
    const Quasiseparable a(shape, p);
    const auto dense = a.dense<T>();
    const ours::Field field = ours::prime_field(p);
    const auto built = timed([&] { return ours::build(field, QS_CB, dense); });
    check(ours::represents<T>(built.result, a), "CB build modulo " + std::to_string(p));

    std::vector<double> seconds = {built.seconds};
    for (const size_t t : widths) {
        const auto x = random_columns<T>(a.modulus, shape.n, t);
        Matrix<T> y(shape.n, t);
        seconds.push_back(best_time([&] { ours::apply(built.result, x, y); }));
        check(is_product(a, a.modulus, x, y), "CB apply modulo " + std::to_string(p));
    }
    return seconds;
}

}  // namespace

void primes_section(const Options &options) {
    Table table("Other primes",
                "CB at n = 4096, in ms, against our own time at 17 bits. The data are doubles, except at 62 "
                "bits, where they are 64-bit integers. Scalar arithmetic checks the results.",
                {"family", "s", "bits", "op", "time", "at 17 bits", "ratio", "target if any"});
    std::vector<size_t> widths;
    Cells ops = {"build"};
    for (const size_t t : grid_widths) {
        if (!options.wants("t", t)) continue;
        widths.push_back(t);
        ops.push_back("t = " + std::to_string(t));
    }

    for (const Shape shape : grid) {
        if (!options.wants(shape)) continue;
        const std::vector<double> reference = measure<double>(shape, grid_prime, widths);
        for (const auto &[bits, p, allowed_slowdown] : primes) {
            if (!options.wants("bits", bits)) continue;
            const bool fits_double = bits <= std::numeric_limits<double>::digits;
            const auto seconds = (fits_double ? measure<double> : measure<uint64_t>)(shape, p, widths);
            for (size_t k = 0; k < ops.size(); ++k) {
                const double slowdown = seconds[k] / reference[k];
                table.row({name(shape.family), std::to_string(shape.s), std::to_string(bits), ops[k],
                           milliseconds(seconds[k]), milliseconds(reference[k]), times(slowdown),
                           allowed_slowdown ? table.at_most(slowdown, *allowed_slowdown) : ""});
            }
        }
    }
}

}  // namespace bench
