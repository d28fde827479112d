// The host's signal handlers, its mask and its alternate stack are left as they were, and keep working.

#include <signal.h>

#include "support/operations.h"
#include "support/thread_count.h"

static char alternate_stack[1 << 18];
static volatile sig_atomic_t handled_there;

static void count_if_on_alternate_stack(int signal) {
    (void)signal;
    handled_there +=
        (uintptr_t)__builtin_frame_address(0) - (uintptr_t)alternate_stack < sizeof alternate_stack;
}

// Those that Rust's runtime takes over in a program of its own, and one of the host's.
static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGPIPE, SIGUSR1};

static void raise_each(void) {
    EACH(int, signal, SIGNALS) {
        sig_atomic_t before = handled_there;
        CHECK(raise(signal) == 0 && handled_there == before + 1);
    }
}

static int raise_within_a_call(void *reports, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    ++*(int *)reports;
    raise_each();
    return 0;
}

int main(void) {
    stack_t ours = {.ss_sp = alternate_stack, .ss_size = sizeof alternate_stack}, original, last;
    struct sigaction action = {.sa_handler = count_if_on_alternate_stack, .sa_flags = SA_ONSTACK};
    sigset_t mask;
    CHECK(sigaltstack(&ours, &original) == 0);
    EACH(int, signal, SIGNALS) CHECK(sigaction(signal, &action, NULL) == 0);
    CHECK(sigemptyset(&mask) == 0 && sigaddset(&mask, SIGUSR2) == 0 &&
          sigprocmask(SIG_SETMASK, &mask, NULL) == 0);

    workload work = make_workload("131071", QS_CB, 300, 100);
    outcome result = blank_outcome(&work);
    uint64_t calm = digest_of(operation_named("build"), &work, &result);
    int reports = 0;
    OK(qs_set_num_threads(4));
    qs_set_progress(raise_within_a_call, &reports);
    CHECK(digest_of(operation_named("build"), &work, &result) == calm);
    qs_set_progress(NULL, NULL);
    CHECK(reports > 0 && threads_started() > 0);

    raise_each();
    CHECK(sigprocmask(SIG_SETMASK, NULL, &mask) == 0 && sigismember(&mask, SIGUSR2) &&
          !sigismember(&mask, SIGINT));
    CHECK(sigaltstack(&original, &last) == 0 && last.ss_sp == ours.ss_sp && last.ss_size == ours.ss_size);
}
