#include "process.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

// Slowest first.
static const char *const KERNELS[] = {"portable", "avx2", "avx512"};

void in_child(void (*body)(void)) {
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        body();
        exit(EXIT_SUCCESS);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child);
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

void run_in_children(const named_case *cases, size_t count, int argc, char **argv) {
    size_t cases_run = 0;
    for (size_t k = 0; k < count; k++) {
        if (argc > 1 && !same_text(argv[1], cases[k].name)) continue;
        note("%s", cases[k].name);
        in_child(cases[k].body);
        cases_run++;
    }
    CHECK(cases_run > 0);
}

static size_t fastest_kernel(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512ifma")) return 2;
    if (__builtin_cpu_supports("avx2")) return 1;
#endif
    return 0;
}

static size_t requested;
static void (*kernel_body)(void);

static void run_on_requested_kernel(void) {
    CHECK(setenv("QSMAT_KERNEL", KERNELS[requested], true) == 0);
    bool supported = requested <= fastest_kernel();
    CHECK(same_text(qs_kernel_name(), KERNELS[supported ? requested : fastest_kernel()]));
    if (supported)
        kernel_body();
    else
        printf("not run: the %s kernel, which this processor lacks\n", KERNELS[requested]);
}

void on_each_kernel(void (*body)(void)) {
    kernel_body = body;
    for (requested = 0; requested < COUNT(KERNELS); requested++) {
        begin_case("the %s kernel", KERNELS[requested]);
        in_child(run_on_requested_kernel);
    }
}

void cap_address_space(size_t more_bytes) {
    size_t pages;
    FILE *usage = fopen("/proc/self/statm", "r");
    CHECK(usage && fscanf(usage, "%zu", &pages) == 1 && fclose(usage) == 0);
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = pages * (size_t)sysconf(_SC_PAGESIZE) + more_bytes;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

void lift_address_space_cap(void) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = limit.rlim_max;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}
