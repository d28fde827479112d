// Past a limit the refusal is clear, and a size that is merely claimed costs nothing.

#include "support/allocator.h"
#include "support/file_bytes.h"

enum { MAX_DIMENSION = 1 << 27, MAX_DIGITS = 1000000 };

// Enough for buffers, and far below a byte for each claimed row.
enum { BUDGET = 1 << 20, MOST_ALLOCATIONS = 50 };

#define CHEAPLY(refusal)                                                  \
    do {                                                                  \
        begin_shortage(PAST_A_BUDGET, BUDGET);                            \
        refusal;                                                          \
        shortage_report report = end_shortage();                          \
        CHECK(!report.refusals && report.allocations < MOST_ALLOCATIONS); \
    } while (0)

static void claim_in_text(const char *text, qs_status status, const char *words) {
    begin_case("%s", text);
    qs_field *field = prime_field(PRIME_17);
    const char *path = memory_file(text_bytes(text));
    CHEAPLY(REFUSES(qs_matrix, status, words, qs_read, field, QS_CB, path));
    path = memory_file(gzipped(text_bytes(text)));
    CHEAPLY(REFUSES(qs_matrix, status, words, qs_read, field, QS_CB, path));
}

static void claims_in_text(void) {
    claim_in_text("134217728 134217728\n1 2 3\n", QS_ERR_PARSE, "line 2");
    claim_in_text("134217728 134217728 M\n1 1 1\n", QS_ERR_PARSE, "0 0 0");
    claim_in_text("%%MatrixMarket matrix array real general\n134217728 134217728\n1\n", QS_ERR_PARSE,
                  "line 3");
    claim_in_text("%%MatrixMarket matrix coordinate real general\n9 9 9999999999999\n", QS_ERR_PARSE,
                  "line 2");
    claim_in_text("134217729 134217729 M\n0 0 0\n", QS_ERR_DIMENSION, "limit of 134217728");
    claim_in_text("18446744073709551617 18446744073709551617\n1\n", QS_ERR_DIMENSION, "limit of 134217728");
    claim_in_text("1 1\n1e10001\n", QS_ERR_PARSE, "limit of 10000");
    claim_in_text("1 1\n1e-99999999999999999999999\n", QS_ERR_PARSE, "limit of 10000");
}

// Whichever count or length lies at an offset, it is made huge, under a right checksum.
static void claims_in_a_saved_matrix(const char *characteristic, uint32_t claim) {
    begin_case("a claim of %ju, p = %s", (uintmax_t)claim, characteristic);
    bytes file = saved(MATRIX(qs_build_random, field_named(characteristic), QS_CB, 3, 1, 1, 0));
    for (size_t offset = 0; offset + sizeof claim <= file.size; offset++) {
        note("at offset %zu", offset);
        bytes changed = resealed(file);
        put_little_endian(changed.data + offset, claim, sizeof claim);
        const char *path = memory_file(changed);
        qs_matrix *from_file, *from_memory;
        changed = resealed(changed);

        begin_shortage(PAST_A_BUDGET, BUDGET);
        qs_status first = qs_load(path, &from_file),
                  second = qs_load_memory(changed.data, file.size, &from_memory);
        CHECK(!end_shortage().refusals);
        CHECK(first == (keep(from_file) ? QS_OK : QS_ERR_PARSE));
        CHECK(second == (keep(from_memory) ? QS_OK : QS_ERR_PARSE));
    }
}

static int never_fill(void *user, size_t row, size_t col, qs_view_mut block) {
    (void)user, (void)row, (void)col, (void)block;
    fail(__FILE__, __LINE__, "the callback was called");
}

static void dimensions_in_calls(void) {
    begin_case("dimensions");
    const size_t n = MAX_DIMENSION + 1;
    const char *words = "134217729 is above the limit of 134217728";
    qs_field *f = prime_field(PRIME_17);
    qs_view huge = {&(uint32_t){1}, n, n, 0, 0, QS_U32}, row = huge, none = qs_view_u64(NULL, 0, 1, 1);
    row.rows = 1;
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_DIMENSION, words, qs_build, f, QS_CB, huge));
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_DIMENSION, words, qs_build_band, f, QS_CB, 0, 0, row));
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_DIMENSION, words, qs_build_sparse, f, QS_CB, n, NULL, NULL, none));
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_DIMENSION, words, qs_build_random, f, QS_CB, n, 1, 1, 0));
    CHEAPLY(
        REFUSES(qs_matrix, QS_ERR_DIMENSION, words, qs_build_callback, f, QS_CB, n, QS_U64, never_fill, f));
    CHEAPLY(REFUSES(qs_lowrank, QS_ERR_DIMENSION, words, qs_lowrank_build, f, row));

    huge.rows = huge.cols = MAX_DIMENSION;
    REFUSES(qs_lowrank, QS_ERR_MEMORY, "out of memory", qs_lowrank_build, f, huge);
}

static void sizes_of_numbers(void) {
    begin_case("numbers");
    qs_field *q = rationals();
    qs_view_mut power = strings(1, 1), zero = strings(1, 1);
    OK(qs_expand(MATRIX(qs_build, q, QS_CB, TEXT("1e10000")), power));
    CHECK(same_text(string_at(power, 0), long_number("1", '0', 10000)));
    OK(qs_expand(MATRIX(qs_build, q, QS_CB, TEXT(long_number("-", '0', MAX_DIGITS))), zero));
    CHECK(same_text(string_at(zero, 0), "0"));

    const char *digits = long_number("", '7', MAX_DIGITS + 1), *modulus = long_number("1", '1', 5000);
    const qs_limbs limbs = {1, (1 << 22) + 1, &(uint64_t){1}, 0, NULL};
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_VALUE, "limit of 1000000", qs_build, q, QS_CB, TEXT(digits)));
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_VALUE, "limit of 10000", qs_build, q, QS_CB, TEXT("1e10001")));
    CHEAPLY(REFUSES(qs_matrix, QS_ERR_VALUE, "268435456 bits", qs_build, q, QS_CB,
                    qs_view_limbs(&limbs, 1, 1, 1)));
    CHEAPLY(REFUSES(qs_field, QS_ERR_RANGE, "limit of 16384", qs_field_big_prime, TEXT(modulus)));

    const char *path = memory_file(text_bytes(long_number("1 1\n", '7', MAX_DIGITS + 1)));
    REFUSES(qs_matrix, QS_ERR_PARSE, "limit of 1000000", qs_read, q, QS_CB, path);
}

int main(void) {
    const char *const fields[] = {"131071", "0"};
    EACH(const char *, field, fields) {
        claims_in_a_saved_matrix(field, 1 << 24);
        claims_in_a_saved_matrix(field, UINT32_MAX);
    }
    claims_in_text();
    dimensions_in_calls();
    sizes_of_numbers();
}
