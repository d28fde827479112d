// After threaded use, the child of a fork can use threads and its parent's handles.

#include <unistd.h>

#include "support/operations.h"
#include "support/process.h"
#include "support/thread_count.h"

// Turns a hang into a failure.
enum { PATIENCE_SECONDS = 600 };

static workload work;
static uint64_t expected;

static void apply_with_threads(void) {
    alarm(PATIENCE_SECONDS);
    outcome result = blank_outcome(&work);
    size_t before = threads_started();
    CHECK(digest_of(operation_named("apply"), &work, &result) == expected);
    CHECK(threads_started() > before);
}

static void apply_and_fork_again(void) {
    apply_with_threads();
    in_child(apply_with_threads);
}

int main(void) {
    work = make_workload("131071", QS_CB, 500, 200);
    outcome result = blank_outcome(&work);
    expected = digest_of(operation_named("apply"), &work, &result);

    OK(qs_set_num_threads(4));
    apply_with_threads();
    in_child(apply_and_fork_again);
    apply_with_threads();
}
