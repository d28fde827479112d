#include "harness/machine.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

constexpr size_t order = 8;

// Each time_ function times one operation on a band, and checks its result.
class Operations {
public:
    explicit Operations(size_t n) : a_(n, order), x_(random_columns(a_.modulus, n, 1)) {}

    double time_build() const {
        const auto built = timed(builder(a_));
        check(ours::represents(built.result, a_), "band build");
        return built.seconds;
    }

    double time_apply() const {
        const ours::Handle handle = builder(a_)();
        Matrix<double> y(a_.n, 1);
        const double seconds = best_time([&] { ours::apply(handle, x_, y); });
        check(is_product(a_, a_.modulus, x_, y), "band apply");
        return seconds;
    }

    double time_product() const {
        const ModularBand b(a_.n, order, /*seed=*/2);
        const auto product = timed([&] { return std::pair(builder(a_)(), builder(b)()); },
                                   [](auto &both) { return ours::multiply(both.first, both.second); });
        check(ours::represents_product(product.result, a_, b), "band product");
        return product.seconds;
    }

    double time_inverse() const {
        const auto inverse = timed(builder(a_), ours::inverse);
        check(ours::represents_inverse(inverse.result, a_), "band inverse");
        return inverse.seconds;
    }

    double time_determinant() const {
        const auto determinant = timed(builder(a_), ours::determinant);
        check(determinant.result == a_.determinant(), "band determinant");
        return determinant.seconds;
    }

    double time_solve() const {
        ours::Handle handle;
        Matrix<double> solution(a_.n, 1);
        const auto rebuild = [&] {
            handle.reset();
            handle = builder(a_)();
        };
        const double seconds = best_time(rebuild, [&] { ours::solve(handle, x_, solution); });
        check(is_product(a_, a_.modulus, solution, x_), "band solve");
        return seconds;
    }

private:
    std::function<ours::Handle()> builder(const ModularBand &band) const {
        return [this, &band] { return ours::build(field_, QS_CB, band); };
    }

    ours::Field field_ = ours::prime_field();
    ModularBand a_;
    Matrix<double> x_;
};

}  // namespace

void growth_section(const Options &options) {
    Table table("Growth",
                "CB from a band with s = 8, in ms. Memory is the resident peak of the whole process at "
                "n = 10^6, inputs included. Scalar band arithmetic checks the results.",
                {"op", "n = 10^5", "n = 10^6", "ratio", "target", "peak MiB", "target"});
    if (!options.wants("s", order)) return;
    const Operations small(100'000), large(1'000'000);
    const auto row = [&](const char *op, double (Operations::*time)() const) {
        if (!options.wants("op", op)) return;
        const double small_time = (small.*time)();
        double large_time = 0;
        const size_t peak = machine::resident_during([&] { large_time = (large.*time)(); }).peak;
        const double growth = large_time / small_time;
        table.row({op, milliseconds(small_time), milliseconds(large_time), times(growth),
                   table.at_most(growth, 14), mebibytes(peak), table.at_most(peak / 0x1p30, 3, " GiB")});
    };
    row("build", &Operations::time_build);
    row("apply", &Operations::time_apply);
    row("product", &Operations::time_product);
    row("inverse", &Operations::time_inverse);
    row("det", &Operations::time_determinant);
    row("solve", &Operations::time_solve);
}

}  // namespace bench
