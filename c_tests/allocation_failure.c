// Each allocation of each operation fails in turn. The call gives QS_ERR_MEMORY and nothing else, or it
// finds a way round and gives the right result. Either way nothing leaks, and the inputs stay usable.

#include "support/allocator.h"
#include "support/file_bytes.h"
#include "support/minor_operations.h"
#include "support/thread_count.h"

// Long runs of allocations are loops, so past this many they are sampled at a stride.
enum { MOST_TRIALS = 150 };

// A way to try an operation under one shortage after another.
typedef void starvation(operation op, const workload *work, outcome *result);

static shortage_report attempt(operation op, const workload *work, outcome *result, uint64_t expected,
                               shortage kind, size_t limit) {
    note("%s, shortage %d at %zu", op.name, kind, limit);
    size_t in_use = bytes_in_use();
    begin_shortage(kind, limit);
    qs_status status = op.run(work, result);
    shortage_report report = end_shortage();
    if (status == QS_OK) {
        CHECK(take_digest(work, result) == expected);
    } else {
        FAILS(status, QS_ERR_MEMORY, "out of memory");
        CHECK(report.refusals > 0);
        check_left_blank(op, result);
    }
    CHECK(bytes_in_use() == in_use);
    return report;
}

static void fail_in_turn(operation op, const workload *work, outcome *result, shortage kind, size_t most) {
    uint64_t expected = digest_of(op, work, result);
    size_t count = attempt(op, work, result, expected, kind, SIZE_MAX).allocations;
    size_t stride = 1 + count / most;
    CHECK(count > 0);
    for (size_t k = 0; k < count; k += 1 + random_below(2 * stride - 1))
        CHECK(attempt(op, work, result, expected, kind, k).refusals > 0);
    CHECK(digest_of(op, work, result) == expected);
}

// Each budget is the least that lets the call get further than the last, give or take a small part.
static void raise_budget(operation op, const workload *work, outcome *result) {
    uint64_t expected = digest_of(op, work, result);
    for (size_t budget = 0;;) {
        shortage_report report = attempt(op, work, result, expected, PAST_A_BUDGET, budget);
        if (!report.refusals) return;
        budget = report.budget_wanted + budget / 16;
    }
}

static void word_size(operation op, const workload *work, outcome *result) {
    fail_in_turn(op, work, result, ONLY_THE_KTH, SIZE_MAX);
    fail_in_turn(op, work, result, FROM_THE_KTH_ON, SIZE_MAX);
}

// Here a failure unwinds, which needs the memory that the library frees for it.
static void big_numbers(operation op, const workload *work, outcome *result) {
    fail_in_turn(op, work, result, ONLY_THE_KTH, MOST_TRIALS);
    raise_budget(op, work, result);
}

static void every_operation(starvation *starve, const char *characteristic, qs_format format, size_t n) {
    begin_case("p = %.20s, format %d", characteristic, format);
    workload work = make_workload(characteristic, format, n, 2);
    outcome result = blank_outcome(&work);
    EACH(operation, op, OPERATIONS) starve(op, &work, &result);
    EACH(operation, op, FILE_OPERATIONS) starve(op, &work, &result);
    result = roomy_outcome(&work);
    EACH(operation, op, MINOR_OPERATIONS) starve(op, &work, &result);
}

// The workload's sparse system and fractions are not meant for characteristic 2.
static void in_a_binary_field(void) {
    begin_case("GF(2^64)");
    workload work = make_workload("2^64", QS_CB, 20, 2);
    outcome result = blank_outcome(&work);
    const char *const names[] = {"build", "apply", "mul", "inverse", "solve", "charpoly", "load_memory"};
    EACH(const char *, name, names) word_size(operation_named(name), &work, &result);
}

static void invariants(void) {
    begin_case("invariants");
    workload work = make_workload("131071", QS_SSS, 8, 2);
    outcome result = blank_outcome(&work);
    EACH(operation, op, POWER_OPERATIONS) word_size(op, &work, &result);
    work = make_workload("0", QS_CB, 8, 2);
    result = blank_outcome(&work);
    EACH(operation, op, POWER_OPERATIONS) {
        // The power has long numbers, which are printed as in `long_numbers`.
        starvation *starve = strcmp(op.name, "power") == 0 ? raise_budget : big_numbers;
        starve(op, &work, &result);
    }
    work = make_workload("0", QS_CB, 24, 2);
    result = blank_outcome(&work);
    EACH(operation, op, INTEGER_OPERATIONS) big_numbers(op, &work, &result);
}

static void making_fields(void) {
    begin_case("making fields");
    workload work = make_workload("7", QS_CB, 8, 2);
    outcome result = blank_outcome(&work);
    EACH(operation, op, WORD_SIZE_FIELDS) word_size(op, &work, &result);
    EACH(operation, op, BIG_NUMBER_FIELDS) big_numbers(op, &work, &result);
}

static void reducing(const char *characteristic, qs_format format, size_t n) {
    begin_case("from Q to p = %.20s, format %d", characteristic, format);
    workload work = make_workload("0", format, n, 2);
    work.field = field_named(characteristic);
    outcome result = blank_outcome(&work);
    big_numbers(REDUCTION, &work, &result);
}

static const char *const TEXT_FORMS[] = {
    "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 4e1\n",
    "%%MatrixMarket matrix array real symmetric\n2 2\n0\n40\n-.5\n",
    "2 2 M\n1 2 -1/2\n2 1 40\n0 0 0\n",
    "2 2\n0 -0.5\n40 0\n",
    "2 2  0 -1/2 40 0",
    "1 0\n0 1\n",
    "Totals\r\n;x;y\r\nfirst;0;\"-0,5\"\r\nsecond;40;0\r\n",
    "[0, -1/2; 40, 0]\n",
    "A = array([[1, 2],\n [3, 4]], dtype=int8)\n",
    "title\n3 1 1 1\nrua 2 2 2 0\n(3I2) (2I2) (2F5.1)\n 1 2 3\n 2 1\n 40.0 -0.5\n",
};

static void every_text_form(starvation *starve, const char *characteristic) {
    EACH(const char *, form, TEXT_FORMS) {
        begin_case("p = %.20s, the file %s", characteristic, form);
        workload work = {.field = field_named(characteristic), .format = QS_CB, .n = 2};
        outcome result = blank_outcome(&work);
        bytes plain = text_bytes(form);
        const bytes files[] = {plain, in_utf16(plain), gzipped(archived("a/a.mtx", plain))};
        EACH(bytes, file, files) {
            put_file("workload.mtx", file);
            starve(operation_named("read"), &work, &result);
            starve(operation_named("sparse_read"), &work, &result);
        }
    }
}

static void with_threads(const char *name, const char *characteristic, size_t n, size_t order) {
    begin_case("two threads, p = %.20s", characteristic);
    workload work = make_workload(characteristic, QS_CB, n, order);
    outcome result = blank_outcome(&work);
    size_t before = threads_started();
    OK(qs_set_num_threads(2));
    fail_in_turn(operation_named(name), &work, &result, ONLY_THE_KTH, MOST_TRIALS);
    if (result.values.type == QS_U64)
        fail_in_turn(operation_named(name), &work, &result, FROM_THE_KTH_ON, MOST_TRIALS);
    OK(qs_set_num_threads(1));
    CHECK(threads_started() > before);
}

// The big-number library parses and prints these with allocations that it cannot see fail.
static void long_numbers(size_t digits) {
    begin_case("%zu digits", digits);
    workload work = make_workload("0", QS_CB, 2, 1);
    const char *texts[] = {long_number("", '7', digits), "1", "2", long_number("1/", '9', digits)};
    work.entries = qs_view_string(texts, 2, 2, 2);
    work.a = MATRIX(qs_build, work.field, QS_CB, work.entries);
    outcome result = blank_outcome(&work);
    raise_budget(operation_named("build"), &work, &result);
    raise_budget(operation_named("expand"), &work, &result);
    EACH(operation, op, FILE_OPERATIONS) raise_budget(op, &work, &result);
}

static void releasing_needs_no_memory(void) {
    begin_case("no memory at all");
    qs_field *field = rationals();
    qs_view_mut text = strings(1, 1);
    size_t in_use = bytes_in_use();
    qs_matrix *a, *square;
    OK(qs_build(field, QS_CB, TEXT("1e100"), &a));
    OK(qs_expand(a, text));

    begin_shortage(FROM_THE_KTH_ON, 0);
    square = a;
    CHECK(qs_mul(a, a, &square) == QS_ERR_MEMORY && square == NULL && qs_dim(a) == 1);
    qs_free_values(text);
    qs_free(a);
    end_shortage();
    CHECK(bytes_in_use() == in_use);
}

int main(void) {
    every_operation(word_size, "65521", QS_RRR, 36);
    every_operation(word_size, "131071", QS_CB, 36);
    every_operation(word_size, "131071", QS_HSS, 36);
    every_operation(word_size, "18446744073709551557", QS_SSS, 20);
    every_operation(word_size, "131071^2", QS_CB, 12);
    every_operation(word_size, "251^2", QS_SSS, 8);
    in_a_binary_field();
    every_text_form(word_size, "131071");
    making_fields();
    invariants();
    // Long enough for products by transforms.
    with_threads("charpoly", "4294967291", 500, 1);
    with_threads("apply", "131071", 500, 200);
    releasing_needs_no_memory();
    // Over Q the format changes nothing. Small matrices keep all their entries, and the others a skeleton.
    every_operation(big_numbers, "0", QS_RRR, 8);
    every_operation(big_numbers, "0", QS_SSS, 24);
    EACH(qs_format, format, FORMATS) every_operation(big_numbers, PRIME_521, format, 8);
    every_text_form(big_numbers, "0");
    reducing("131071", QS_RRR, 8);
    reducing("131071^2", QS_CB, 24);
    reducing(PRIME_521, QS_SSS, 24);
    with_threads("apply", PRIME_521, 80, 24);
    long_numbers(400);
    long_numbers(20000);
}
