#include "dense.h"

__extension__ typedef unsigned __int128 wide;

uint64_t add_mod(uint64_t a, uint64_t b, uint64_t p) {
    return a >= p - b ? a - (p - b) : a + b;
}

uint64_t mul_mod(uint64_t a, uint64_t b, uint64_t p) {
    return (uint64_t)((wide)a * b % p);
}

uint64_t residue(int64_t value, uint64_t p) {
    return value >= 0 ? (uint64_t)value % p : p - 1 - ~(uint64_t)value % p;
}

static uint64_t inverse_mod(uint64_t a, uint64_t p) {
    uint64_t power = 1;
    for (uint64_t exponent = p - 2; exponent; exponent >>= 1, a = mul_mod(a, a, p))
        if (exponent & 1) power = mul_mod(power, a, p);
    return power;
}

dense zeros(uint64_t p, size_t rows, size_t cols) {
    return (dense){p, rows, cols, ARRAY(uint64_t, rows *cols)};
}

dense identity(uint64_t p, size_t n) {
    dense a = zeros(p, n, n);
    for (size_t i = 0; i < n; i++) AT(a, i, i) = 1;
    return a;
}

dense diagonal_matrix(dense column) {
    dense a = zeros(column.p, column.rows, column.rows);
    for (size_t i = 0; i < a.rows; i++) AT(a, i, i) = AT(column, i, 0);
    return a;
}

dense block_of(dense a, size_t row, size_t col, size_t rows, size_t cols) {
    dense block = zeros(a.p, rows, cols);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < cols; j++) AT(block, i, j) = AT(a, row + i, col + j);
    return block;
}

dense transposed(dense a) {
    dense t = zeros(a.p, a.cols, a.rows);
    for (size_t i = 0; i < a.rows; i++)
        for (size_t j = 0; j < a.cols; j++) AT(t, j, i) = AT(a, i, j);
    return t;
}

dense with_op(dense a, qs_op op) {
    return op == QS_TRANS ? transposed(a) : a;
}

dense scaled(dense a, uint64_t alpha) {
    dense c = zeros(a.p, a.rows, a.cols);
    for (size_t k = 0; k < a.rows * a.cols; k++) c.entries[k] = mul_mod(a.entries[k], alpha, a.p);
    return c;
}

dense sum(dense a, dense b) {
    dense c = zeros(a.p, a.rows, a.cols);
    for (size_t k = 0; k < a.rows * a.cols; k++) c.entries[k] = add_mod(a.entries[k], b.entries[k], a.p);
    return c;
}

// target += factor source.
static void add_multiple(uint64_t *target, uint64_t factor, const uint64_t *source, size_t len, uint64_t p) {
    if (factor == 0) return;
    for (size_t j = 0; j < len; j++) target[j] = add_mod(target[j], mul_mod(factor, source[j], p), p);
}

dense product(dense a, dense b) {
    dense c = zeros(a.p, a.rows, b.cols);
    for (size_t i = 0; i < a.rows; i++)
        for (size_t k = 0; k < a.cols; k++)
            add_multiple(&AT(c, i, 0), AT(a, i, k), &AT(b, k, 0), b.cols, a.p);
    return c;
}

dense side_by_side(dense a, dense b) {
    dense c = zeros(a.p, a.rows, a.cols + b.cols);
    for (size_t i = 0; i < c.rows; i++)
        for (size_t j = 0; j < c.cols; j++) AT(c, i, j) = j < a.cols ? AT(a, i, j) : AT(b, i, j - a.cols);
    return c;
}

bool equal(dense a, dense b) {
    return a.rows == b.rows && a.cols == b.cols &&
           memcmp(a.entries, b.entries, a.rows * a.cols * sizeof *a.entries) == 0;
}

// Brings a to echelon form, and gives its rank. Adding rows, rather than swapping them, keeps the
// determinant.
static size_t eliminate(dense a) {
    size_t rank = 0;
    for (size_t j = 0; j < a.cols && rank < a.rows; j++) {
        size_t width = a.cols - j, found = rank;
        while (found < a.rows && AT(a, found, j) == 0) found++;
        if (found == a.rows) continue;
        uint64_t *pivot_row = &AT(a, rank, j);
        add_multiple(pivot_row, found != rank, &AT(a, found, j), width, a.p);
        uint64_t factor = a.p - inverse_mod(*pivot_row, a.p);
        for (size_t i = ++rank; i < a.rows; i++)
            add_multiple(&AT(a, i, j), mul_mod(AT(a, i, j), factor, a.p), pivot_row, width, a.p);
    }
    return rank;
}

size_t rank_of(dense a) {
    return eliminate(block_of(a, 0, 0, a.rows, a.cols));
}

uint64_t determinant(dense a) {
    dense echelon = block_of(a, 0, 0, a.rows, a.cols);
    eliminate(echelon);
    uint64_t det = 1;
    for (size_t i = 0; i < a.rows; i++) det = mul_mod(det, AT(echelon, i, i), a.p);
    return det;
}

size_t corner_rank(dense a, qs_part part, size_t i, size_t j) {
    size_t n = a.rows;
    return eliminate(part == QS_LOWER ? block_of(a, i, 0, n - i, j + 1) : block_of(a, 0, j, i + 1, n - j));
}

size_t cut_rank(dense a, qs_part part, size_t k) {
    return part == QS_LOWER ? corner_rank(a, part, k + 1, k) : corner_rank(a, part, k, k + 1);
}

size_t order_of(dense a, qs_part part) {
    size_t order = 0;
    for (size_t k = 0; k + 1 < a.rows; k++) {
        size_t rank = cut_rank(a, part, k);
        if (rank > order) order = rank;
    }
    return order;
}

qs_view in(dense a) {
    return qs_view_u64(a.entries, a.rows, a.cols, a.cols);
}

qs_view_mut out(dense a) {
    return qs_view_mut_u64(a.entries, a.rows, a.cols, a.cols);
}
