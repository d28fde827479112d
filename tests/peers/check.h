// Assertions for C and C++ that NDEBUG does not remove. The first failure ends the program.

#ifndef PEERS_CHECK_H
#define PEERS_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <qsmat.h>

static inline void check_at(int holds, const char *claim, const char *function, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n  in %s\n  last error: %s\n", file, line, claim, function,
            qs_last_error());
    exit(EXIT_FAILURE);
}

#ifdef __cplusplus
#define CHECK(...) check_at(bool(__VA_ARGS__), #__VA_ARGS__, __PRETTY_FUNCTION__, __FILE__, __LINE__)
#else
#define CHECK(claim) check_at(!!(claim), #claim, __func__, __FILE__, __LINE__)
#endif

#define CHECK_OK(call) CHECK((call) == QS_OK)

// The call fails with this status, and qs_last_error holds this text.
#define CHECK_FAILS(status, text, call) CHECK((call) == (status) && strstr(qs_last_error(), text))

// The expression throws a qsmat::Error with this status.
#define CHECK_THROWS(expected, ...)                                                                          \
    do {                                                                                                     \
        qs_status thrown = QS_OK;                                                                            \
        try {                                                                                                \
            (void)(__VA_ARGS__);                                                                             \
        } catch (const qsmat::Error &error) {                                                                \
            thrown = error.status();                                                                         \
        }                                                                                                    \
        CHECK(thrown == expected);                                                                           \
    } while (0)

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const qs_format formats[] = {QS_CB, QS_RRR, QS_SSS, QS_HSS};

#endif
