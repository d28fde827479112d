// Progress reports, and cancellation at each of them.

#include <pthread.h>

#include "support/agree.h"
#include "support/minor_operations.h"
#include "support/thread_count.h"

typedef struct {
    pthread_t thread;
    size_t reports, cancel_at;
} watcher;

static int watch(void *user, const char *stage, double fraction) {
    watcher *w = user;
    CHECK(pthread_equal(pthread_self(), w->thread));
    CHECK(stage[0] != '\0' && 0 <= fraction && fraction <= 1);
    // After a cancellation there is no further report.
    CHECK(w->reports <= w->cancel_at);
    return w->reports++ == w->cancel_at;
}

// Gives the number of cancellations. Reports also come by the clock, so their count may differ between runs.
static size_t cancel_in_turn(operation op, const workload *work, outcome *result) {
    uint64_t expected = digest_of(op, work, result);
    for (size_t cancellations = 0;; cancellations++) {
        watcher w = {pthread_self(), 0, cancellations};
        note("%s, cancelled at report %zu", op.name, w.cancel_at);
        qs_set_progress(watch, &w);
        qs_status status = op.run(work, result);
        qs_set_progress(NULL, NULL);
        if (w.reports <= w.cancel_at) {
            OK(status);
            CHECK(take_digest(work, result) == expected);
            return cancellations;
        }
        FAILS(status, QS_ERR_CANCELLED, "cancelled");
        check_left_blank(op, result);
    }
}

static const char *const LONG_OPERATIONS[] = {"build", "inverse", "det", "solve", "expand"};

static void every_operation(const char *characteristic, qs_format format, size_t n) {
    begin_case("p = %s, format %d", characteristic, format);
    workload work = make_workload(characteristic, format, n, 2);
    outcome result = blank_outcome(&work);
    EACH(operation, op, OPERATIONS) {
        size_t cancellations = cancel_in_turn(op, &work, &result);
        EACH(const char *, name, LONG_OPERATIONS) CHECK(cancellations > 0 || !same_text(name, op.name));
    }
    EACH(operation, op, FILE_OPERATIONS) cancel_in_turn(op, &work, &result);
}

static void invariants(void) {
    begin_case("invariants");
    workload work = make_workload("0", QS_CB, 10, 2);
    outcome result = blank_outcome(&work);
    EACH(operation, op, POWER_OPERATIONS) CHECK(cancel_in_turn(op, &work, &result) > 0);
    EACH(operation, op, INTEGER_OPERATIONS) CHECK(cancel_in_turn(op, &work, &result) > 0);
}

static void with_threads(const char *name, const char *characteristic, size_t n, size_t order) {
    begin_case("three threads, p = %s", characteristic);
    workload work = make_workload(characteristic, QS_CB, n, order);
    outcome result = blank_outcome(&work);
    size_t before = threads_started();
    OK(qs_set_num_threads(3));
    CHECK(cancel_in_turn(operation_named(name), &work, &result) > 0);
    OK(qs_set_num_threads(1));
    CHECK(threads_started() > before);
}

// Its recursion names no stage of its own.
static void rrr_products_report(void) {
    begin_case("an RRR product");
    workload work = make_workload("131071", QS_RRR, 200, 2);
    outcome result = blank_outcome(&work);
    CHECK(cancel_in_turn(operation_named("mul"), &work, &result) > 0);
}

static int use_the_library(void *depth, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    CHECK(++*(int *)depth == 1);
    check_entries(build(identity(7, 40), QS_CB), identity(7, 40));
    --*(int *)depth;
    return 1;
}

static int turn_reports_off(void *calls, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    ++*(int *)calls;
    qs_set_progress(NULL, NULL);
    return 0;
}

static void *build_unwatched(void *unused) {
    check_entries(build(identity(7, 40), QS_CB), identity(7, 40));
    end_case();
    return unused;
}

static void callbacks_that_call_the_library(void) {
    begin_case("calls from a callback");
    dense a = sample(GENERIC, PRIME_17, 100, 2);
    qs_field *field = prime_field(a.p);
    int depth = 0, calls = 0;
    qs_set_progress(use_the_library, &depth);
    REFUSES(qs_matrix, QS_ERR_CANCELLED, "cancelled", qs_build, field, QS_CB, in(a));

    // The callback, which would cancel, is this thread's alone.
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, build_unwatched, NULL) == 0 && pthread_join(thread, NULL) == 0);

    qs_set_progress(turn_reports_off, &calls);
    check_entries(build(a, QS_CB), a);
    CHECK(calls == 1);
}

int main(void) {
    EACH(qs_format, format, FORMATS) {
        every_operation("131071", format, 70);
        every_operation("0", format, 10);
    }
    every_operation("0", QS_CB, 30);
    with_threads("build", "131071", 400, 60);
    with_threads("inverse", "131071", 400, 60);
    invariants();
    with_threads("charpoly", "131071", 500, 4);
    with_threads("solve", "0", 90, 4);
    with_threads("inverse", "0", 80, 4);
    rrr_products_report();
    callbacks_that_call_the_library();
}
