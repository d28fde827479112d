#include "harness/plot.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <stdexcept>

namespace bench {
namespace {

constexpr double width = 720, height = 440;
constexpr double left = 72, right = width - 24, top = 44, bottom = height - 52;

// Distinct also to readers who confuse red and green.
constexpr const char *colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

// Spans whole decades, from the pixel `from` to the pixel `to`.
struct LogAxis {
    double from, to;
    int first = std::numeric_limits<int>::max(), last = std::numeric_limits<int>::min();

    void include(double value) {
        first = std::min(first, int(std::floor(std::log10(value))));
        last = std::max({last, first + 1, int(std::ceil(std::log10(value)))});
    }
    double at_exponent(double exponent) const {
        return from + (to - from) * (exponent - first) / (last - first);
    }
    double operator()(double value) const { return at_exponent(std::log10(value)); }
};

std::string power_of_ten(int exponent) {
    return "10<tspan dy='-6' font-size='10'>" + std::to_string(exponent) + "</tspan>";
}

void text(std::ostream &svg, double x, double y, const char *anchor, const std::string &content) {
    svg << "<text x='" << x << "' y='" << y << "' text-anchor='" << anchor << "'>" << content << "</text>\n";
}

void grid_line(std::ostream &svg, double x1, double y1, double x2, double y2) {
    svg << "<path d='M" << x1 << ' ' << y1 << 'L' << x2 << ' ' << y2 << "' stroke='#ddd'/>\n";
}

void dot(std::ostream &svg, double x, double y, const char *colour) {
    svg << "<circle cx='" << x << "' cy='" << y << "' r='3.5' fill='" << colour << "'/>\n";
}

void draw_axes(std::ostream &svg, const LogAxis &x, const LogAxis &y) {
    for (int exponent = x.first; exponent <= x.last; ++exponent) {
        const double at = x.at_exponent(exponent);
        grid_line(svg, at, top, at, bottom);
        text(svg, at, bottom + 22, "middle", power_of_ten(exponent));
    }
    for (int exponent = y.first; exponent <= y.last; ++exponent) {
        const double at = y.at_exponent(exponent);
        grid_line(svg, left, at, right, at);
        text(svg, left - 8, at + 4, "end", power_of_ten(exponent));
    }
    text(svg, (left + right) / 2, height - 10, "middle", "n");
    svg << "<g transform='rotate(-90)'>";
    text(svg, -(top + bottom) / 2, 22, "middle", "seconds");
    svg << "</g>\n";
}

void draw_curve(std::ostream &svg, const Curve &curve, const LogAxis &x, const LogAxis &y,
                const char *colour) {
    svg << "<polyline fill='none' stroke-width='2' stroke='" << colour << "' points='";
    for (const auto [n, seconds] : curve.points) svg << x(n) << ',' << y(seconds) << ' ';
    svg << "'/>\n";
    for (const auto [n, seconds] : curve.points) dot(svg, x(n), y(seconds), colour);
}

}  // namespace

void write_plot(const std::string &path, const std::string &title, const std::vector<Curve> &curves) {
    LogAxis x{left, right}, y{bottom, top};
    for (const Curve &curve : curves) {
        for (const auto [n, seconds] : curve.points) {
            x.include(n);
            y.include(seconds);
        }
    }

    std::ofstream svg(path);
    svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 " << width << ' ' << height
        << "' font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n";
    text(svg, width / 2, 24, "middle", title);
    draw_axes(svg, x, y);
    for (size_t k = 0; k < curves.size(); ++k) {
        if (curves[k].points.empty()) continue;
        const char *const colour = colours[k % std::size(colours)];
        draw_curve(svg, curves[k], x, y, colour);
        // Times rise with n, which leaves the lower right corner free for the legend.
        const double legend_y = bottom - 20 * double(curves.size() - k);
        dot(svg, right - 230, legend_y, colour);
        text(svg, right - 220, legend_y + 4, "start", curves[k].label);
    }
    if (!(svg << "</svg>\n" << std::flush)) throw std::runtime_error("cannot write " + path);
}

}  // namespace bench
