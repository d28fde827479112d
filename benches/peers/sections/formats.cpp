// The first table of Pernet and Storjohann, measured, and HSS beside Compact Bruhat.
#include <cmath>

#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

enum Row { size, construction, by_vector, by_block, product, inverse, solve, row_count };

constexpr const char *row_names[row_count] = {"size",    "construction", "apply, 1 column", "apply, s columns",
                                              "product", "inverse",      "solve"};

// The bounds are the paper's, with its exponent of matrix multiplication as 3 and L for log(n / s). Its one row for
// linear systems stands beside both the inverse and the solve.
struct Format {
    qs_format code;
    const char *name;
    const char *bounds[row_count];
};

constexpr Format formats[] = {
    {QS_SSS, "SSS", {"s^2 n", "s^2 n^2", "s^2 n", "s^3 n", "s^3 n", "s^3 n", "s^3 n"}},
    {QS_HSS, "HSS", {"s n", "s n^2", "s n", "s^2 n", "s^3 n", "s^2 n", "s^2 n"}},
    {QS_RRR, "RRR", {"s n L", "s n^2", "s n L", "s^2 n L", "s^2 n L^2", "s^2 n L^2", "s^2 n L^2"}},
    {QS_CB, "CB", {"s n", "s n^2", "s n", "s^2 n", "s n^2", "none", "none"}},
};

// Elements for the size, and seconds for the others.
using Figures = std::array<double, row_count>;

double time_apply(const ours::Handle &handle, const Quasiseparable &a, size_t columns) {
    const auto x = random_columns(a.modulus, a.shape.n, columns);
    Matrix<double> y(a.shape.n, columns);
    const double seconds = best_time([&] { ours::apply(handle, x, y); });
    check(is_product(a, a.modulus, x, y), "apply");
    return seconds;
}

Figures measure(const Quasiseparable &a, const Matrix<double> &dense, qs_format format) {
    const ours::Field field = ours::prime_field();
    Figures figures;
    const auto built = timed([&] { return ours::build(field, format, dense); });
    const ours::Handle &handle = built.result;
    figures[construction] = built.seconds;
    figures[size] = ours::storage(handle).elements;
    figures[by_vector] = time_apply(handle, a, 1);
    figures[by_block] = time_apply(handle, a, a.shape.s);

    // A square has a lower order than the product of two unrelated matrices, so the other factor is the transpose.
    const auto transpose = ours::create<ours::Handle>(qs_transpose, handle.get());
    const auto multiplied = timed([&] { return ours::multiply(handle, transpose); });
    const auto x = random_columns(a.modulus, a.shape.n, 1);
    check(is_product(a, a.modulus, ours::apply(transpose, x), ours::apply(multiplied.result, x)), "product");
    figures[product] = multiplied.seconds;

    const auto inverted = timed([&] { return ours::inverse(handle); });
    check(ours::represents_inverse(inverted.result, a), "inverse");
    figures[inverse] = inverted.seconds;

    Matrix<double> solution(a.shape.n, 1);
    figures[solve] = best_time([&] { ours::solve(handle, x, solution); });
    check(is_product(a, a.modulus, solution, x), "solve");
    return figures;
}

std::vector<Figures> measure_formats(size_t n, size_t s) {
    const Quasiseparable a({Family::generic, n, s});
    const auto dense = a.dense<double>();
    std::vector<Figures> all;
    for (const Format &format : formats) all.push_back(measure(a, dense, format.code));
    return all;
}

// The exponent e for which four times the parameter gives 4^e times the figure.
std::string exponent(double smaller, double larger) { return fixed(std::log2(larger / smaller) / 2, 2); }

}  // namespace

void formats_section(const Options &options) {
    Table table("The four formats",
                "A generic matrix with n = 4096 and s = 32. The size is in elements a row, and times are in ms. "
                "The exponents are those of the growth from n = 1024, and from s = 8. The bounds are those of "
                "Pernet and Storjohann's first table, where L is log(n / s).",
                {"work", "format", "figure", "exponent of n", "exponent of s", "the paper's bound"});
    const size_t n = 4096, s = 32;
    if (!options.wants({Family::generic, n, s})) return;
    const auto base = measure_formats(n, s), shorter = measure_formats(n / 4, s), thinner = measure_formats(n, s / 4);
    for (size_t row = 0; row < row_count; ++row)
        for (size_t k = 0; k < std::size(formats); ++k) {
            const double figure = base[k][row];
            table.row({row_names[row], formats[k].name, row == size ? fixed(figure / n, 0) : milliseconds(figure),
                       exponent(shorter[k][row], figure), exponent(thinner[k][row], figure), formats[k].bounds[row]});
        }
}

void hss_section(const Options &options) {
    Table table("HSS", "Beside CB, on a generic matrix with n = 40000. The size is in elements a row, and times are in ms.",
                {"s", "work", "HSS", "CB", "HSS / CB", "target"});
    const size_t n = 40'000;
    const ours::Field field = ours::prime_field();
    for (const size_t s : {8, 64}) {
        if (!options.wants("s", s)) continue;
        const auto hss = ours::random(field, QS_HSS, n, s), cb = ours::random(field, QS_CB, n, s);
        const auto report = [&](const char *work, double of_hss, double of_cb, const auto &format) {
            table.row({std::to_string(s), work, format(of_hss), format(of_cb), times(of_hss / of_cb),
                       table.at_most(of_hss / of_cb, 3)});
        };
        const auto compare = [&](const char *work, const auto &compute) {
            const auto of_hss = timed([&] { return compute(hss); }), of_cb = timed([&] { return compute(cb); });
            check(of_hss.result == of_cb.result, std::string("HSS ") + work);
            report(work, of_hss.seconds, of_cb.seconds, milliseconds);
        };
        const auto x = random_columns(Modulus(grid_prime), n, 1);
        report("size", ours::storage(hss).elements, ours::storage(cb).elements,
               [](double elements) { return fixed(elements / n, 0); });
        compare("apply", [&](const ours::Handle &a) { return ours::apply(a, x); });
        compare("det", ours::determinant);
        compare("solve", [&](const ours::Handle &a) {
            Matrix<double> solution(n, 1);
            ours::solve(a, x, solution);
            return solution;
        });
    }
}

}  // namespace bench
