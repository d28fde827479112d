#include "baselines/bruhat.hpp"
#include "baselines/rrr.hpp"
#include "harness/machine.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

double time_ours(qs_format format, const Quasiseparable &a, const Matrix<double> &dense) {
    const ours::Field field = ours::prime_field();
    const auto built = timed([&] { return ours::build(field, format, dense); });
    check(ours::represents(built.result, a), format == QS_CB ? "CB build" : "RRR build");
    return built.seconds;
}

double time_bruhat(const Quasiseparable &a, const Matrix<double> &dense) {
    FfpackBruhat::Workspace workspace(a.shape.n);
    auto built = timed([&] { return FfpackBruhat(dense, workspace); });
    const auto x = random_columns(a.modulus, a.shape.n, 1);
    Matrix<double> y(a.shape.n, 1);
    built.result.apply(x, y);
    check(is_product(a, a.modulus, x, y), "FFPACK Bruhat");
    return built.seconds;
}

double time_pluq(const Quasiseparable &a, const Matrix<double> &dense) {
    RrrOnPluq baseline(dense, a.shape.s);
    const auto x = random_columns(a.modulus, a.shape.n, 1);
    check(is_product(a, a.modulus, x, baseline.factor_and_apply(x)), "RRR on PLUQ");
    return best_time([&] { baseline.factor(); });
}

}  // namespace

void compare_build(const Options &options, const std::string &title, const std::vector<Shape> &shapes,
                   BuildTargets targets) {
    Table table(title,
                "From the dense matrix, in ms. The limit is the longer of one read of the input and one "
                "multiply-add for each term of each entry, which is about n^2 s for a generic matrix.",
                {"family", "n", "s", "CB", "RRR", "FFPACK Bruhat", "RRR on PLUQ", "Bruhat / CB", "target",
                 "PLUQ / CB", "target", "PLUQ / RRR", "target", "CB's share of limit"});
    for (const Shape shape : shapes) {
        if (!options.wants(shape)) continue;
        const Quasiseparable a(shape);
        const auto dense = a.dense<double>();
        const auto [cb_time, rrr_time, pluq, bruhat] = in_turns(
            [&] { return time_ours(QS_CB, a, dense); }, [&] { return time_ours(QS_RRR, a, dense); },
            [&] { return options.peers ? Figure(time_pluq(a, dense)) : std::nullopt; },
            [&] { return options.peers ? Figure(time_bruhat(a, dense)) : std::nullopt; });
        const double cb = *cb_time, rrr = *rrr_time;
        table.row({name(shape.family), std::to_string(shape.n), std::to_string(shape.s), milliseconds(cb),
                   milliseconds(rrr), milliseconds(bruhat), milliseconds(pluq),
                   times(ratio(bruhat, cb)), table.at_least(ratio(bruhat, cb), targets.cb_over_bruhat),
                   times(ratio(pluq, cb)), table.at_least(ratio(pluq, cb), targets.cb_over_pluq),
                   times(ratio(pluq, rrr)), table.at_least(ratio(pluq, rrr), targets.rrr_over_pluq),
                   machine::share_of_limit(cb, a.term_count(), dense.bytes())});
    }
}

}  // namespace bench
