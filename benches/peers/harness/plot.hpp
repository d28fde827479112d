// Time against n on logarithmic axes, as SVG.
#pragma once

#include <string>
#include <vector>

namespace bench {

struct Curve {
    struct Point {
        double n, seconds;
    };

    std::string label;
    std::vector<Point> points;
};

void write_plot(const std::string &path, const std::string &title, const std::vector<Curve> &curves);

}  // namespace bench
