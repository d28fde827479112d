// Seeded inputs.

#ifndef SAMPLES_H
#define SAMPLES_H

#include "dense.h"

#define PRIME_16 UINT64_C(65521)
#define PRIME_17 UINT64_C(131071)
#define PRIME_64 UINT64_C(18446744073709551557)
#define PRIME_521                                                                                        \
    "68647976601306097149819007990813932172694353001433054093944634591855431833976560521225596406614545" \
    "54977296311391480858037121987999716643812574028291115057151"

// GF(2), where minors vanish, and a prime for each width of element.
extern const uint64_t PRIMES[4];
extern const qs_format FORMATS[4];

// Loops `item` over an array.
#define EACH(type, item, array)                                                \
    for (size_t item##_index = 0, item##_due = 1; item##_index < COUNT(array); \
         item##_index++, item##_due = 1)                                       \
        for (type item = (array)[item##_index]; item##_due; item##_due = 0)

typedef enum {
    // Each triangle is that of a matrix of rank s.
    GENERIC,
    // The pivots lie anywhere, with at most s across a cut.
    SCATTERED,
    BANDED,
    PERMUTATION,
    ZERO,
    UNSTRUCTURED,
    SAMPLE_KINDS
} sample_kind;

// Each thread has a sequence of its own, which starts from seed 0.
void seed_random(uint64_t seed);
uint64_t random_word(void);
uint64_t random_below(uint64_t bound);

dense random_dense(uint64_t p, size_t rows, size_t cols);
dense constant(uint64_t p, size_t rows, size_t cols, uint64_t value);
dense sample(sample_kind kind, uint64_t p, size_t n, size_t s);

#endif
