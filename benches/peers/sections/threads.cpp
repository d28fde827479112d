#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

constexpr double scales = 1.7;
constexpr double no_slower = 0.95;  // two timings of the same work differ by a few percent

void compare(const Options &options, Table &table, Shape shape) {
    const Quasiseparable a(shape);
    const auto dense = a.dense<double>();
    const ours::Field field = ours::prime_field();
    const auto build_cb = [&] { return ours::build(field, QS_CB, dense); };
    const ours::Handle cb = build_cb();
    const bool must_scale = shape.n == grid_n && shape.s == 64;

    const auto row = [&](const std::string &op, const std::string &detail, double target, auto measure,
                         auto is_right) {
        if (!options.wants("op", op)) return;
        const auto time_on = [&](size_t threads) {
            ours::set_threads(threads);
            const auto outcome = measure();
            ours::set_threads(1);
            check(is_right(outcome.result), op + detail + " on " + std::to_string(threads) + " thread(s)");
            return outcome.seconds;
        };
        const auto [one, two] = in_turns([&] { return time_on(1); }, [&] { return time_on(2); });
        table.row({name(shape.family), std::to_string(shape.n), std::to_string(shape.s), op + detail,
                   milliseconds(one), milliseconds(two), times(*one / *two),
                   table.at_least(*one / *two, target)});
    };

    const auto represents_a = [&](const ours::Handle &handle) { return ours::represents(handle, a); };
    row("build", " of CB", must_scale ? scales : no_slower, [&] { return timed(build_cb); }, represents_a);
    row("build", " of RRR", no_slower,
        [&] { return timed([&] { return ours::build(field, QS_RRR, dense); }); }, represents_a);

    for (const size_t t : grid_widths) {
        if (!options.wants("t", t)) continue;
        const auto x = random_columns(a.modulus, shape.n, t);
        const auto measure = [&] {
            Matrix<double> y(shape.n, t);
            return Timed<Matrix<double>>{best_time([&] { ours::apply(cb, x, y); }), y};
        };
        row("apply", ", t = " + std::to_string(t), no_slower, measure,
            [&](const Matrix<double> &y) { return is_product(a, a.modulus, x, y); });
    }

    // Beyond the orders that have targets for arithmetic, it would take most of the section's time.
    if (shape.s > 64) return;
    const auto square = [](const ours::Handle &handle) { return ours::multiply(handle, handle); };
    row("product", "", no_slower, [&] { return timed(build_cb, square); },
        [&](const ours::Handle &product) { return ours::represents_product(product, a, a); });
    row("inverse", "", no_slower, [&] { return timed(build_cb, ours::inverse); },
        [&](const ours::Handle &inverse) { return ours::represents_inverse(inverse, a); });
    row("det", "", no_slower, [&] { return timed(build_cb, ours::determinant); },
        [&](uint64_t determinant) { return determinant == ours::determinant(cb); });
}

// Work that is long enough to share. No dense matrix of this size fits in memory.
void compare_long(const Options &options, Table &table) {
    constexpr size_t n = 100000, s = 64, t = 64;
    if (!options.wants(Shape{Family::generic, n, s})) return;
    const ours::Field field = ours::prime_field();
    const ours::Handle a = ours::random(field, QS_CB, n, s);
    const Modulus modulus(grid_prime);
    const auto x = random_columns(modulus, n, t);
    const auto probe = random_columns(modulus, n, 1);

    // The digest of a result must not depend on the threads, and is taken off the clock.
    const auto row = [&](const std::string &op, const std::string &detail, auto work, auto digest) {
        if (!options.wants("op", op)) return;
        const auto expected = digest(work());
        const auto time_on = [&](size_t threads) {
            ours::set_threads(threads);
            const Stopwatch watch;
            const auto result = work();
            const double seconds = watch.seconds();
            ours::set_threads(1);
            check(digest(result) == expected, op + " on " + std::to_string(threads) + " thread(s)");
            return seconds;
        };
        const auto [one, two] = in_turns([&] { return time_on(1); }, [&] { return time_on(2); });
        table.row({name(Family::generic), std::to_string(n), std::to_string(s), op + detail, milliseconds(one),
                   milliseconds(two), times(*one / *two), table.at_least(*one / *two, scales)});
    };
    Matrix<double> y(n, t);
    const auto apply = [&] {
        ours::apply(a, x, y);
        return &y;
    };
    const auto probed = [&](const ours::Handle &result) { return ours::apply(result, probe); };
    row("apply", ", t = 64", apply, [](const Matrix<double> *result) { return *result; });
    row("product", "", [&] { return ours::multiply(a, a); }, probed);
    row("inverse", "", [&] { return ours::inverse(a); }, probed);
}

}  // namespace

void threads_section(const Options &options) {
    Table table("Two threads",
                "In ms, on CB unless stated. A target of 0.95x means no slower, within the noise of timing.",
                {"family", "n", "s", "op", "one thread", "two threads", "ratio", "target"});
    std::vector<Shape> cells = {{Family::generic, 64, 4}, {Family::generic, 512, 8}};
    cells.insert(cells.end(), grid.begin(), grid.end());
    for (const Shape shape : cells)
        if (options.wants(shape)) compare(options, table, shape);
    compare_long(options, table);
}

}  // namespace bench
