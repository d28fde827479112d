// A matrix as text on a C++ stream, for LinBox. Not part of the interface.

#ifndef QSMAT_DETAIL_STREAMS_HPP
#define QSMAT_DETAIL_STREAMS_HPP

#include <algorithm>
#include <cstring>
#include <istream>
#include <iterator>
#include <ostream>
#include <sstream>
#include <string>
#include <vector>

#include "compress.hpp"

namespace qsmat {
namespace detail {

// For each row, the first and the last column in which it can have a nonzero entry, as the pivots tell.
struct Envelope {
    explicit Envelope(const Matrix &a) : first(a.dim()), last(a.dim()) {
        for (size_t i = 0; i < a.dim(); ++i) first[i] = last[i] = i;
        for (const Pivot &pivot : a.pivots(QS_LOWER)) first[pivot.row] = pivot.col;
        for (const Pivot &pivot : a.pivots(QS_UPPER)) last[pivot.row] = pivot.col;
        for (size_t i = a.dim(); i-- > 1;) first[i - 1] = std::min(first[i - 1], first[i]);
        for (size_t i = 1; i < a.dim(); ++i) last[i] = std::max(last[i], last[i - 1]);
    }

    std::vector<size_t> first, last;
};

// The nonzero entries in LinBox's SMS format. The stream's locale and flags have no effect on the numbers.
inline void write_sms(std::ostream &out, const Matrix &a) {
    const size_t n = a.dim(), panel_rows = 32;
    const Envelope envelope(a);
    out << std::to_string(n) + " " + std::to_string(n) + " M\n";
    for (size_t row = 0; row < n && out; row += panel_rows) {
        const size_t height = std::min(panel_rows, n - row);
        const size_t col = envelope.first[row], width = envelope.last[row + height - 1] + 1 - col;
        Results<char *> panel(height, width);
        check(qs_expand_block(a.get(), row, col, panel.view()));
        for (size_t i = 0; i < height; ++i)
            for (size_t j = 0; j < width; ++j)
                if (std::strcmp(panel(i, j), "0") != 0)
                    out << std::to_string(row + i + 1) << ' ' << std::to_string(col + j + 1) << ' ' << panel(i, j)
                        << '\n';
    }
    out << "0 0 0\n";
}

inline Error malformed(const std::string &cause) { return Error(QS_ERR_PARSE, "the stream holds no matrix: " + cause); }

// The words of the next line that is neither blank nor a comment. There must be one.
inline std::vector<std::string> next_words(std::istream &in) {
    for (std::string line; std::getline(in, line);) {
        std::istringstream text(line);
        const std::vector<std::string> words{std::istream_iterator<std::string>(text), {}};
        const bool is_comment = !words.empty() && words[0][0] == '%' && words[0] != "%%MatrixMarket";
        if (!words.empty() && !is_comment) return words;
    }
    throw malformed("it ends early");
}

inline size_t natural(const std::string &word) {
    if (word.size() > 18 || word.find_first_not_of("0123456789") != std::string::npos)
        throw malformed("\"" + word + "\" is no size or index");
    return std::stoull(word);
}

// A square matrix in SMS, or in MatrixMarket's general coordinates or array, which are what LinBox writes. Its own
// MatrixStream prints, and crashes on text in no format.
inline Matrix read_stream(std::istream &in, const Field &field, qs_format format) {
    std::vector<std::string> words = next_words(in);
    const bool is_market = words[0] == "%%MatrixMarket";
    if (is_market && (words.size() != 5 || words[3] == "pattern" || words[4] != "general"))
        throw malformed("of MatrixMarket, only general matrices with values are read here");
    const bool is_array = is_market && words[2] == "array";
    if (is_market) words = next_words(in);
    if (words.size() != (is_array ? 2 : 3)) throw malformed("it has no line of sizes");
    const size_t n = natural(words[0]);
    require_square(n, natural(words[1]));
    if (n > UINT32_MAX) throw Error(QS_ERR_DIMENSION, "the dimension " + words[0] + " is past the limit");
    const size_t count = is_array ? n * n : is_market ? natural(words[2]) : SIZE_MAX;

    std::vector<size_t> rows, cols;
    std::vector<std::string> values;
    for (size_t k = 0; k < count; ++k) {
        words = next_words(in);
        if (words.size() != (is_array ? 1 : 3)) throw malformed("a line is no entry");
        const size_t row = is_array ? k % n + 1 : natural(words[0]), col = is_array ? k / n + 1 : natural(words[1]);
        if (!is_market && row == 0 && col == 0) break;
        if (std::min(row, col) == 0 || std::max(row, col) > n) throw malformed("an entry lies outside it");
        rows.push_back(row - 1);
        cols.push_back(col - 1);
        values.push_back(words.back());
    }
    std::vector<const char *> texts;
    for (const std::string &value : values) texts.push_back(value.c_str());
    return Matrix::sparse(field, n, rows.data(), cols.data(), view(texts.data(), texts.size(), 1, 1), format);
}

}  // namespace detail
}  // namespace qsmat

#endif  // QSMAT_DETAIL_STREAMS_HPP
