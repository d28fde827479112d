#include <cmath>

#include "baselines/bruhat.hpp"
#include "baselines/sss.hpp"
#include "harness/machine.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

template <class Baseline>
Figure time_baseline(std::optional<Baseline> &baseline, const Matrix<double> &x,
                     const Matrix<double> &expected, const char *name) {
    if (!baseline) return std::nullopt;
    Matrix<double> y(x.rows(), x.cols());
    const double seconds = best_time([&] { baseline->apply(x, y); });
    check(y == expected, name);
    return seconds;
}

double time_ours(const ours::Handle &handle, const Matrix<double> &x, Matrix<double> &y) {
    return best_time([&] { ours::apply(handle, x, y); });
}

double geometric_mean(const std::vector<double> &values) {
    double sum_of_logs = 0;
    for (double value : values) sum_of_logs += std::log(value);
    return std::exp(sum_of_logs / values.size());
}

}  // namespace

void compare_apply(const Options &options, const std::string &title, const std::vector<Shape> &shapes,
                   const std::vector<size_t> &widths, ApplyTargets targets) {
    Table table(title,
                "A times t columns, in ms. The ratio is that of the faster baseline to CB. The limit is the "
                "longer of 4snt multiply-adds at the peak and one read of the handle.",
                {"family", "n", "s", "t", "CB", "RRR", "FFPACK Bruhat", "SSS on fgemm", "ratio", "target",
                 "CB's share of limit"});
    const ours::Field field = ours::prime_field();
    std::vector<double> speedups;
    for (const Shape shape : shapes) {
        if (!options.wants(shape)) continue;
        const Quasiseparable a(shape);
        const auto dense = a.dense<double>();
        const ours::Handle cb = ours::build(field, QS_CB, dense), rrr = ours::build(field, QS_RRR, dense);
        std::optional<FfpackBruhat> bruhat;
        std::optional<SssOnFgemm> sss;
        if (options.peers) {
            FfpackBruhat::Workspace workspace(shape.n);
            bruhat.emplace(dense, workspace);
            sss.emplace(a, dense);
        }

        for (const size_t t : widths) {
            if (!options.wants("t", t)) continue;
            const auto x = random_columns(a.modulus, shape.n, t);
            Matrix<double> y(shape.n, t), rrr_y(shape.n, t);
            const auto [cb_time, rrr_time, bruhat_time, sss_time] =
                in_turns([&] { return time_ours(cb, x, y); }, [&] { return time_ours(rrr, x, rrr_y); },
                         [&] { return time_baseline(bruhat, x, y, "CB apply or FFPACK Bruhat"); },
                         [&] { return time_baseline(sss, x, y, "CB apply or SSS on fgemm"); });
            check(is_product(a, a.modulus, x, y), "CB apply");
            check(rrr_y == y, "RRR apply");

            const Figure speedup = ratio(std::min(bruhat_time, sss_time), *cb_time);
            if (speedup) speedups.push_back(*speedup);
            table.row({name(shape.family), std::to_string(shape.n), std::to_string(shape.s),
                       std::to_string(t), milliseconds(cb_time), milliseconds(rrr_time),
                       milliseconds(bruhat_time), milliseconds(sss_time), times(speedup),
                       table.at_least(speedup, targets.each_cell),
                       machine::share_of_limit(*cb_time, 4.0 * shape.s * shape.n * t,
                                               ours::storage(cb).bytes)});
        }
    }
    if (targets.geometric_mean && speedups.size() == shapes.size() * widths.size()) {
        const double mean = geometric_mean(speedups);
        table.row({"geo. mean", "", "", "", "", "", "", "", times(mean),
                   table.at_least(mean, *targets.geometric_mean)});
    }
}

}  // namespace bench
