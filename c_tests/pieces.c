// Submatrices, Schur complements, direct sums, and the way into an extension field.

#include "support/agree.h"

enum { N = 70 };

static dense selected(dense a, size_t count, const size_t *indices) {
    dense part = zeros(a.p, count, count);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++) AT(part, i, j) = AT(a, indices[i], indices[j]);
    return part;
}

static void pieces_of(dense a, qs_format format) {
    size_t kept[N], others[N + 1], count = 0, other_count = 0;
    for (size_t i = 0; i < N; i++) *(random_below(3) ? &kept[count++] : &others[other_count++]) = i;
    const qs_matrix *x = build(a, format), *part = MATRIX(qs_submatrix, x, count, kept);
    CHECK(format_of(part) == format);
    check_entries(part, selected(a, count, kept));

    // Each entry of the Schur complement is a quotient of two minors.
    uint64_t divisor = determinant(selected(a, other_count, others));
    if (divisor == 0) {
        REFUSES(qs_matrix, QS_ERR_SINGULAR, "no Schur complement", qs_schur_complement, x, count, kept);
    } else {
        dense complement = expansion(MATRIX(qs_schur_complement, x, count, kept), a.p);
        for (size_t k = 0; k < count; k++) {
            others[other_count] = kept[k];
            CHECK(mul_mod(AT(complement, k, k), divisor, a.p) == determinant(selected(a, other_count + 1, others)));
        }
    }

    const qs_matrix *blocks[] = {part, MATRIX(qs_submatrix, x, 0, NULL), build(a, QS_CB)};
    const qs_matrix *both = MATRIX(qs_block_diagonal, COUNT(blocks), blocks);
    dense entries = expansion(both, a.p);
    CHECK(format_of(both) == format && qs_dim(both) == count + N);
    CHECK(equal(block_of(entries, 0, 0, count, count), selected(a, count, kept)));
    CHECK(equal(block_of(entries, count, count, N, N), a));
    CHECK(rank_of(block_of(entries, count, 0, N, count)) + rank_of(block_of(entries, 0, count, count, N)) == 0);
}

static void bad_arguments(void) {
    begin_case("bad arguments");
    const qs_matrix *a = build(identity(7, 4), QS_CB), *b = build(identity(11, 4), QS_CB);
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "are both 1", qs_submatrix, a, 2, (size_t[]){1, 1});
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "indices[1] is 0", qs_schur_complement, a, 2, (size_t[]){3, 0});
    REFUSES(qs_matrix, QS_ERR_DIMENSION, "indices[0] is 4", qs_submatrix, a, 1, (size_t[]){4});
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "indices is NULL", qs_schur_complement, a, 1, NULL);
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "no blocks", qs_block_diagonal, 0, NULL);
    REFUSES(qs_matrix, QS_ERR_ARGUMENT, "blocks[1] is NULL", qs_block_diagonal, 2, (const qs_matrix *[]){a, NULL});
    REFUSES(qs_matrix, QS_ERR_FIELD, "GF(7) and GF(11)", qs_block_diagonal, 2, (const qs_matrix *[]){a, b});
    REFUSES(qs_matrix, QS_ERR_FIELD, "GF(11)", qs_reduce, b, field_named("7^2"));
}

int main(void) {
    EACH(uint64_t, p, PRIMES)
        EACH(qs_format, format, FORMATS) {
            begin_case("p = %ju, format %d", (uintmax_t)p, format);
            pieces_of(sample(SCATTERED, p, N, 3), format);
            pieces_of(sample(GENERIC, p, N, 2), format);
        }

    begin_case("into an extension");
    dense a = sample(GENERIC, 7, N, 2);
    const qs_field *gf49 = field_named("7^2");
    CHECK(same_matrix(MATRIX(qs_reduce, build(a, QS_SSS), gf49), MATRIX(qs_build, gf49, QS_CB, in(a))));
    bad_arguments();
}
