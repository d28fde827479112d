// Results do not depend on the number of threads, on any kernel.

#include <stdlib.h>

#include "support/operations.h"
#include "support/process.h"
#include "support/thread_count.h"

// The inputs are large enough for these to be split. Over Q it is the primes that are shared, and a small
// matrix needs many only for an inverse or a solution.
static bool is_split(const char *characteristic, const char *name) {
    if (same_text(characteristic, "0")) return same_text(name, "inverse") || same_text(name, "solve");
    return same_text(name, "build") || same_text(name, "mul") || same_text(name, "inverse");
}

static void same_results(const char *characteristic, qs_format format, size_t n, size_t order) {
    begin_case("p = %.20s, format %d", characteristic, format);
    workload work = make_workload(characteristic, format, n, order);
    outcome result = blank_outcome(&work);
    EACH(operation, op, OPERATIONS) {
        note("%s", op.name);
        size_t before = threads_started();
        OK(qs_set_num_threads(1));
        uint64_t alone = digest_of(op, &work, &result);
        CHECK(threads_started() == before);

        for (size_t threads = 2; threads <= 5; threads += 3) {
            OK(qs_set_num_threads(threads));
            CHECK(qs_num_threads() == threads && digest_of(op, &work, &result) == alone);
        }
        CHECK(threads_started() > before || !is_split(characteristic, op.name));
    }
}

static void the_environment_sets_the_default(void) {
    CHECK(setenv("QSMAT_NUM_THREADS", "3", true) == 0);
    CHECK(qs_num_threads() == 3);
}

static void in_a_small_and_a_large_field(void) {
    same_results("131071", QS_CB, 400, 80);
    same_results(PRIME_521, QS_RRR, 40, 8);
}

int main(void) {
    in_child(the_environment_sets_the_default);
    CHECK(qs_num_threads() == 1);
    OK(qs_set_num_threads(0));
    CHECK(qs_num_threads() >= 1);
    OK(qs_set_num_threads(1));
    on_each_kernel(in_a_small_and_a_large_field);
    same_results("65521", QS_RRR, 400, 80);
    same_results("131071", QS_HSS, 400, 40);
    same_results("18446744073709551557", QS_SSS, 400, 80);
    same_results("0", QS_CB, 80, 4);
}
