// SSS and Bruhat generators, in and out, each expanded here by its definition in the header.

#include "support/agree.h"

enum { N = 26 };

typedef struct {
    dense p, q, r, u, v, w, d;
} stacks;

static stacks random_stacks(uint64_t p, size_t b, size_t sl, size_t su) {
    size_t links = (N + b - 1) / b - 1, inner = links ? links - 1 : 0;
    stacks g;
    g.p = random_dense(p, N > b ? N - b : 0, sl);
    g.q = random_dense(p, links * sl, b);
    g.r = random_dense(p, inner * sl, sl);
    g.u = random_dense(p, links * b, su);
    g.v = random_dense(p, links * su, b);
    g.w = random_dense(p, inner * su, su);
    g.d = random_dense(p, N, b);
    return g;
}

static uint64_t sss_entry(stacks g, size_t i, size_t j) {
    size_t b = g.d.cols, sl = g.p.cols, su = g.u.cols, down = i / b, across = j / b;
    if (down == across) return AT(g.d, i, j % b);
    if (down > across) {
        dense row = block_of(g.p, i - b, 0, 1, sl);
        for (size_t k = down - 1; k > across; k--) row = product(row, block_of(g.r, (k - 1) * sl, 0, sl, sl));
        return product(row, block_of(g.q, across * sl, j % b, sl, 1)).entries[0];
    }
    dense row = block_of(g.u, i, 0, 1, su);
    for (size_t k = down + 1; k < across; k++) row = product(row, block_of(g.w, (k - 1) * su, 0, su, su));
    return product(row, block_of(g.v, (across - 1) * su, j % b, su, 1)).entries[0];
}

static dense sss_expansion(stacks g) {
    dense a = zeros(g.d.p, N, N);
    for (size_t i = 0; i < N; i++)
        for (size_t j = 0; j < N; j++) AT(a, i, j) = sss_entry(g, i, j);
    return a;
}

static qs_status get_sss(const qs_matrix *a, stacks g) {
    return qs_get_sss(a, (qs_sss_mut){out(g.p), out(g.q), out(g.r), out(g.u), out(g.v), out(g.w), out(g.d)});
}

static void sss_in_and_out(uint64_t p, qs_format format, size_t block_in, size_t block_out) {
    begin_case("SSS, p = %ju, format %d, blocks of %zu and %zu", (uintmax_t)p, format, block_in, block_out);
    stacks g = random_stacks(p, block_in, 3, 2);
    dense a = sss_expansion(g);
    qs_sss views = {in(g.p), in(g.q), in(g.r), in(g.u), in(g.v), in(g.w), in(g.d)};
    qs_matrix *handle = MATRIX(qs_build_sss, prime_field(p), format, views);
    check_entries(handle, a);

    g = random_stacks(p, block_out, order_of(a, QS_LOWER), order_of(a, QS_UPPER) + 1);
    OK(get_sss(handle, g));
    CHECK(equal(sss_expansion(g), a));
    FAILS(get_sss(handle, random_stacks(p, 2, 1, 1)), QS_ERR_DIMENSION, "states");
}

static size_t distance(size_t a, size_t b) {
    return a > b ? a - b : b - a;
}

static size_t total_length(pivots all) {
    size_t length = 0;
    for (size_t k = 0; k < all.count; k++) length += distance(all.rows[k], all.cols[k]);
    return length;
}

static dense bruhat_expansion(pivots all, dense l, dense u) {
    dense a = zeros(l.p, N, N);
    for (size_t k = 0, start = 0; k < all.count; start += distance(all.rows[k], all.cols[k]), k++) {
        size_t row = all.rows[k], col = all.cols[k], length = distance(row, col);
        size_t first_row = row > col ? col + 1 : row, first_col = row > col ? col : row + 1;
        for (size_t i = first_row; i < first_row + length; i++)
            for (size_t j = first_col; j < first_col + length; j++) {
                uint64_t term =
                    mul_mod(AT(l, start + i - first_row, 0), AT(u, start + j - first_col, 0), a.p);
                if (row > col ? i > j : i < j) AT(a, i, j) = add_mod(AT(a, i, j), term, a.p);
            }
    }
    return a;
}

static dense exported_triangle(const qs_matrix *handle, uint64_t p, qs_part part, size_t order) {
    pivots all = pivots_of(handle, part);
    dense l = zeros(p, total_length(all), 1), u = zeros(p, l.rows, 1);
    CHECK(l.rows <= order * (N - order));
    OK(qs_get_bruhat(handle, part, out(l), out(u)));
    return bruhat_expansion(all, l, u);
}

static void bruhat_in_and_out(uint64_t p, qs_format format) {
    begin_case("Bruhat, p = %ju, format %d", (uintmax_t)p, format);
    pivots any = {12, ARRAY(size_t, 12), ARRAY(size_t, 12)};
    for (size_t k = 0; k < any.count; k++) {
        any.rows[k] = random_below(N);
        any.cols[k] = (any.rows[k] + 1 + random_below(N - 1)) % N;
    }
    dense d = random_dense(p, N, 1), l = random_dense(p, total_length(any), 1),
          u = random_dense(p, l.rows, 1);
    dense a = sum(diagonal_matrix(d), bruhat_expansion(any, l, u));
    qs_matrix *handle =
        MATRIX(qs_build_bruhat, prime_field(p), format, in(d), any.count, any.rows, any.cols, in(l), in(u));
    check_entries(handle, a);
    check_structure(handle, a);

    dense lower = exported_triangle(handle, p, QS_LOWER, order_of(a, QS_LOWER));
    dense upper = exported_triangle(handle, p, QS_UPPER, order_of(a, QS_UPPER));
    CHECK(equal(sum(sum(lower, upper), diagonal_matrix(d)), a));
}

int main(void) {
    EACH(uint64_t, p, PRIMES)
        EACH(qs_format, format, FORMATS) bruhat_in_and_out(p, format);
    EACH(qs_format, format, FORMATS) {
        sss_in_and_out(PRIME_17, format, 3, 5);
        sss_in_and_out(3, format, 13, 2);
        sss_in_and_out(PRIME_64, format, N, N);
    }
}
