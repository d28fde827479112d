// Markdown output. Rows are printed as they are measured.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace bench {

using Cells = std::vector<std::string>;

// A figure that was left out, as a peer's is under --no-peers, prints as a dash.
using Figure = std::optional<double>;

inline Figure ratio(Figure a, double b) { return a ? Figure(*a / b) : std::nullopt; }

std::string fixed(double value, int decimals);
std::string three_digits(double value);
std::string milliseconds(Figure seconds);
std::string mebibytes(double bytes);
std::string times(Figure ratio);

void print_paragraph(const std::string &text);

// Prints nothing until it has a row, and ends with the count of the targets that hold.
class Table {
public:
    Table(std::string title, std::string caption, Cells header);
    Table(const Table &) = delete;
    ~Table();

    void row(const Cells &cells);

    // The cell that states a target and whether it holds.
    std::string at_least(Figure value, double target, const std::string &unit = "x");
    std::string at_most(Figure value, double target, const std::string &unit = "x");

private:
    std::string verdict(const char *relation, double target, const std::string &unit,
                        std::optional<bool> holds);
    void print_line(const Cells &cells) const;

    std::string title_, caption_;
    Cells header_;
    std::vector<size_t> widths_;
    int targets_ = 0, held_ = 0;
};

}  // namespace bench
