// Inverts a band matrix A, squares the inverse and solves A^-2 x = b, all in time and memory linear in n.
// The inverse is full: at n = 10^6, a dense copy of it would take 4 TB.
#include <string.h>

#include "example.h"

enum { PRIME = 2147483647, HALF_WIDTH = 8, DIAGONALS = 2 * HALF_WIDTH + 1 };

static uint32_t *random_residues(size_t count, uint64_t seed) {
    uint32_t *residues = allocate_zeros(count, sizeof *residues);
    for (size_t k = 0; k < count; k++) {
        seed = seed * 6364136223846793005u + 1442695040888963407u;
        residues[k] = (uint32_t)(seed >> 32) % PRIME;
    }
    return residues;
}

// A x by the definition, to check the library against. A[i][j] is bands[HALF_WIDTH + i - j][j].
static uint32_t *band_product(size_t n, const uint32_t *bands, const uint32_t *x) {
    uint32_t *y = allocate_zeros(n, sizeof *y);
    for (size_t i = 0; i < n; i++)
        for (size_t j = i < HALF_WIDTH ? 0 : i - HALF_WIDTH; j < n && j <= i + HALF_WIDTH; j++)
            y[i] = (y[i] + (uint64_t)bands[(HALF_WIDTH + i - j) * n + j] * x[j]) % PRIME;
    return y;
}

static void describe(const char *name, const qs_matrix *a) {
    size_t lower, upper, elements, bytes;
    require(qs_orders(a, &lower, &upper));
    require(qs_storage(a, &elements, &bytes));
    printf("%-4s  orders (%zu, %zu), %.1f MB\n", name, lower, upper, bytes / 1e6);
    fflush(stdout);
}

int main(int argc, char **argv) {
    size_t n = argc == 1 ? 1000000 : argc == 2 ? parse_size(argv[1]) : 0;
    if (n == 0) {
        fputs("usage: band_inverse [N], with N from 1 to 2^27\n", stderr);
        return 2;
    }
    printf("n = %zu, %d diagonals, modulo %d\n", n, DIAGONALS, PRIME);
    uint32_t *bands = random_residues(DIAGONALS * n, 1), *b = random_residues(n, 2);

    qs_field *field;
    qs_matrix *a, *inverse, *square;
    require(qs_field_prime(PRIME, &field));
    require(qs_build_band(field, QS_CB, HALF_WIDTH, HALF_WIDTH, qs_view_u32(bands, DIAGONALS, n, n), &a));
    qs_free(field);
    describe("A", a);

    require(qs_inverse(a, &inverse));
    qs_free(a);
    describe("A^-1", inverse);

    require(qs_mul(inverse, inverse, &square));
    qs_free(inverse);
    describe("A^-2", square);

    uint32_t *x = allocate_zeros(n, sizeof *x);
    require(qs_solve(square, QS_NO_TRANS, qs_view_u32(b, n, 1, 1), qs_view_mut_u32(x, n, 1, 1)));
    qs_free(square);

    uint32_t *ab = band_product(n, bands, b), *aab = band_product(n, bands, ab);
    int correct = memcmp(x, aab, n * sizeof *x) == 0;
    printf("the solution of A^-2 x = b %s A (A b)\n", correct ? "equals" : "DIFFERS FROM");

    free(aab);
    free(ab);
    free(x);
    free(b);
    free(bands);
    return correct ? EXIT_SUCCESS : EXIT_FAILURE;
}
