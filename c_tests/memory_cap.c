// Under a real cap on the address space, raised step by step, each call gives QS_ERR_MEMORY or its result.

#include <malloc.h>
#include <stdlib.h>

#include "support/operations.h"
#include "support/process.h"

enum { PAGE = 4096, STACK_RESERVE = 1 << 20 };

// A stack cannot grow under the cap either, and that failure is a signal.
static void grow_stack(void) {
    volatile char room[STACK_RESERVE];
    for (size_t k = sizeof room; k > 0; k -= PAGE) room[k - 1] = 0;
}

// Takes what the heap still has, as a list of blocks, so that the cap alone decides.
static void *drain_heap(void) {
    void *list = NULL;
    cap_address_space(0);
    for (size_t size = 1 << 20; size >= sizeof list; size /= 2)
        for (void **block; (block = malloc(size)); list = block) *block = list;
    lift_address_space_cap();
    return list;
}

static void refill_heap(void *list) {
    while (list) {
        void *next = *(void **)list;
        free(list);
        list = next;
    }
}

static void raise_cap(operation op, const workload *work, outcome *result) {
    uint64_t expected = digest_of(op, work, result);
    for (size_t room = 0;; room += PAGE + room / 2) {
        note("%s, with room for %zu bytes", op.name, room);
        void *drained = drain_heap();
        cap_address_space(room);
        qs_status status = op.run(work, result);
        lift_address_space_cap();
        refill_heap(drained);
        if (status == QS_OK) {
            CHECK(room > 0 && take_digest(work, result) == expected);
            return;
        }
        FAILS(status, QS_ERR_MEMORY, "out of memory");
        check_left_blank(op, result);
    }
}

static void every_operation(const char *characteristic, qs_format format, size_t n, size_t order) {
    begin_case("p = %.20s, format %d", characteristic, format);
    workload work = make_workload(characteristic, format, n, order);
    outcome result = blank_outcome(&work);
    EACH(operation, op, OPERATIONS) raise_cap(op, &work, &result);
    EACH(operation, op, FILE_OPERATIONS) raise_cap(op, &work, &result);
}

static void long_numbers(void) {
    begin_case("100,000 digits");
    workload work = make_workload("0", QS_CB, 2, 1);
    const char *texts[] = {long_number("", '7', 100000), "1", "2", "3"};
    work.entries = qs_view_string(texts, 2, 2, 2);
    work.a = MATRIX(qs_build, work.field, QS_CB, work.entries);
    outcome result = blank_outcome(&work);
    raise_cap(operation_named("build"), &work, &result);
    raise_cap(operation_named("expand"), &work, &result);
}

// There is no room for the stack of a second thread, so the call does without one.
static void threads_are_optional(void) {
    begin_case("threads");
    workload work = make_workload("131071", QS_CB, 500, 200);
    outcome result = blank_outcome(&work);
    operation apply = operation_named("apply");
    uint64_t expected = digest_of(apply, &work, &result);
    OK(qs_set_num_threads(4));
    cap_address_space(3 << 19);
    CHECK(digest_of(apply, &work, &result) == expected);
    lift_address_space_cap();
}

int main(void) {
    // The heap then grows a page at a time.
    CHECK(mallopt(M_TOP_PAD, 0));
    grow_stack();
    every_operation("131071", QS_RRR, 150, 6);
    every_operation("18446744073709551557", QS_SSS, 150, 6);
    every_operation(PRIME_521, QS_CB, 40, 3);
    every_operation("0", QS_CB, 30, 2);
    long_numbers();
    threads_are_optional();
}
