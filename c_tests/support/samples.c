#include "samples.h"

const uint64_t PRIMES[4] = {2, PRIME_16, PRIME_17, PRIME_64};
const qs_format FORMATS[4] = {QS_RRR, QS_CB, QS_SSS, QS_HSS};

static __thread uint64_t state;

void seed_random(uint64_t seed) {
    state = seed;
}

// SplitMix64.
uint64_t random_word(void) {
    uint64_t mixed = state += UINT64_C(0x9e3779b97f4a7c15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94d049bb133111eb);
    return mixed ^ mixed >> 31;
}

uint64_t random_below(uint64_t bound) {
    return random_word() % bound;
}

dense random_dense(uint64_t p, size_t rows, size_t cols) {
    dense a = zeros(p, rows, cols);
    for (size_t k = 0; k < rows * cols; k++) a.entries[k] = random_below(p);
    return a;
}

dense constant(uint64_t p, size_t rows, size_t cols, uint64_t value) {
    dense a = zeros(p, rows, cols);
    for (size_t k = 0; k < rows * cols; k++) a.entries[k] = value;
    return a;
}

// A term of rank one, on the entries above the diagonal whose indices lie from first to last.
static void add_interval(dense a, size_t first, size_t last) {
    dense l = random_dense(a.p, a.rows, 1), u = random_dense(a.p, a.rows, 1);
    AT(l, first, 0) = AT(u, last, 0) = 1;
    for (size_t i = first; i < last; i++)
        for (size_t j = i + 1; j <= last; j++)
            AT(a, i, j) = add_mod(AT(a, i, j), mul_mod(AT(l, i, 0), AT(u, j, 0), a.p), a.p);
}

// Each of s lanes is a chain of intervals. Short ones beside long ones make pivots outlive their neighbours.
static dense upper_triangle(sample_kind kind, uint64_t p, size_t n, size_t s) {
    dense a = zeros(p, n, n);
    for (size_t lane = 0; lane < s; lane++)
        for (size_t first = 0, last; first + 1 < n; first = last) {
            size_t length = kind == GENERIC ? n : 1 + random_below(random_below(4) ? 4 : n);
            last = first + length < n ? first + length : n - 1;
            add_interval(a, first, last);
        }
    return a;
}

static dense permutation(uint64_t p, size_t n) {
    size_t *image = ARRAY(size_t, n);
    for (size_t i = 0; i < n; i++) {
        size_t other = random_below(i + 1);
        image[i] = image[other];
        image[other] = i;
    }
    dense a = zeros(p, n, n);
    for (size_t i = 0; i < n; i++) AT(a, i, image[i]) = 1;
    return a;
}

dense sample(sample_kind kind, uint64_t p, size_t n, size_t s) {
    if (kind == ZERO) return zeros(p, n, n);
    if (kind == PERMUTATION) return permutation(p, n);
    dense a = random_dense(p, n, n);
    if (kind == UNSTRUCTURED) return a;
    size_t width = kind == BANDED ? s : 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            if (i > j + width || j > i + width) AT(a, i, j) = 0;
    if (kind == BANDED) return a;
    a = sum(a, upper_triangle(kind, p, n, s));
    return sum(a, transposed(upper_triangle(kind, p, n, s)));
}
