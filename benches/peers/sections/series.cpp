#include "baselines/dense.hpp"
#include "baselines/exact.hpp"
#include "harness/ours.hpp"
#include "harness/plot.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

constexpr size_t order = 8;
constexpr size_t sizes[] = {100, 300, 1'000, 3'000, 10'000, 30'000, 100'000, 300'000, 1'000'000};

// One size further, each peer takes tens of seconds.
constexpr size_t largest_sparse = 30'000, largest_dense = 3'000;

}  // namespace

void series_section(const Options &options) {
    Table table("Time against n",
                "The determinant of a band with s = 8, in ms. Our time includes the build.",
                {"dimension", "qsmat", "LinBox sparse elimination", "FFPACK::Det"});
    if (!options.wants("s", order)) return;
    const ours::Field field = ours::prime_field();
    Curve qsmat{"qsmat, build included", {}}, sparse{"LinBox, sparse elimination", {}},
        dense{"FFPACK::Det, dense", {}};
    for (const size_t n : sizes) {
        if (!options.wants("n", n)) continue;
        const ModularBand a(n, order);
        const uint64_t expected = a.determinant();
        const auto record = [&](Curve &curve, const Timed<uint64_t> &determinant) {
            check(determinant.result == expected, curve.label);
            curve.points.push_back({double(n), determinant.seconds});
            return milliseconds(determinant.seconds);
        };
        table.row({
            std::to_string(n),
            record(qsmat, timed([&] { return ours::determinant(ours::build(field, QS_CB, a)); })),
            options.peers && n <= largest_sparse ? record(sparse, linbox::modular_determinant(a)) : "-",
            options.peers && n <= largest_dense ? record(dense, dense_determinant(a.dense())) : "-",
        });
    }
    if (!options.plot_path.empty() && !qsmat.points.empty())
        write_plot(options.plot_path, "Determinant of a band matrix of order 8, modulo 131071",
                   {qsmat, sparse, dense});
}

}  // namespace bench
