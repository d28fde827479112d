#include "harness/table.hpp"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace bench {

std::string fixed(double value, int decimals) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
}

std::string three_digits(double value) {
    int decimals = 0;
    for (double scaled = value; 0 < scaled && scaled < 99.95; scaled *= 10) ++decimals;
    return fixed(value, decimals);
}

std::string milliseconds(Figure seconds) { return seconds ? three_digits(*seconds * 1e3) : "-"; }
std::string mebibytes(double bytes) { return three_digits(bytes / (1 << 20)); }
std::string times(Figure ratio) { return ratio ? three_digits(*ratio) + "x" : "-"; }

void print_paragraph(const std::string &text) {
    constexpr size_t line_width = 110;
    std::istringstream words(text);
    std::string line;
    for (std::string word; words >> word;) {
        if (line.size() + 1 + word.size() > line_width) {
            std::cout << line << '\n';
            line.clear();
        }
        line += line.empty() ? word : " " + word;
    }
    std::cout << line << '\n' << std::endl;
}

Table::Table(std::string title, std::string caption, Cells header)
    : title_(std::move(title)), caption_(std::move(caption)), header_(std::move(header)) {}

Table::~Table() {
    if (widths_.empty()) return;
    std::cout << std::endl;
    if (targets_ > 0 && std::uncaught_exceptions() == 0)
        print_paragraph("Targets that hold: " + std::to_string(held_) + " of " + std::to_string(targets_) +
                        ".");
}

void Table::row(const Cells &cells) {
    if (widths_.empty()) {
        // Later rows are not known yet, so leave them some room.
        constexpr size_t slack = 2;
        Cells rule;
        for (size_t k = 0; k < header_.size(); ++k) {
            widths_.push_back(std::max(header_[k].size(), cells[k].size() + slack));
            rule.push_back(std::string(widths_[k] - 1, '-') + ":");
        }
        print_paragraph("## " + title_);
        print_paragraph(caption_);
        print_line(header_);
        print_line(rule);
    }
    print_line(cells);
}

void Table::print_line(const Cells &cells) const {
    for (size_t k = 0; k < widths_.size(); ++k)
        std::cout << "| " << std::setw(widths_[k]) << (k < cells.size() ? cells[k] : "") << ' ';
    std::cout << '|' << std::endl;
}

std::string Table::at_least(Figure value, double target, const std::string &unit) {
    return verdict(">= ", target, unit, value ? std::optional(*value >= target) : std::nullopt);
}

std::string Table::at_most(Figure value, double target, const std::string &unit) {
    return verdict("<= ", target, unit, value ? std::optional(*value <= target) : std::nullopt);
}

std::string Table::verdict(const char *relation, double target, const std::string &unit,
                           std::optional<bool> holds) {
    std::ostringstream text;
    text << relation << target << unit;
    if (holds) {
        ++targets_;
        held_ += *holds;
        text << (*holds ? " holds" : " MISSED");
    }
    return text.str();
}

}  // namespace bench
