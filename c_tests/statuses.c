// The errors that are a function's own, their names, and the last message.

#include <pthread.h>

#include "support/agree.h"

static void composite_moduli(void) {
    // A Carmichael number, strong pseudoprimes to the bases up to 7 and up to 23, and the square of a prime.
    const uint64_t composites[] = {
        0, 1, 4, 561, 3215031751, 3825123056546413051, 18446744030759878681u, UINT64_MAX};
    EACH(uint64_t, n, composites) REFUSES(qs_field, QS_ERR_NOT_PRIME, "is not a prime", qs_field_prime, n);

    // 2^128 + 1, and a strong pseudoprime to the bases up to 37.
    const char *const others[] = {"-7", "7/2", "340282366920938463463374607431768211457",
                                  "318665857834031151167461"};
    EACH(const char *, n, others)
        REFUSES(qs_field, QS_ERR_NOT_PRIME, "not a prime", qs_field_big_prime, TEXT(n));
}

static void operands_that_differ(qs_matrix *a, dense other, qs_status status, const char *words) {
    qs_matrix *b = build(other, QS_RRR);
    qs_lowrank *x = LOWRANK(qs_lowrank_build, MAKE(qs_field, qs_get_field, a), in(identity(2, qs_dim(a))));
    qs_lowrank *y = LOWRANK(qs_lowrank_build, prime_field(other.p), in(other));
    int same = -1;
    REFUSES(qs_matrix, status, words, qs_add, a, b);
    REFUSES(qs_matrix, status, words, qs_sub, a, b);
    REFUSES(qs_matrix, status, words, qs_mul, a, b);
    REFUSES(qs_matrix, status, words, qs_add_lowrank, a, y);
    REFUSES(qs_lowrank, status, words, qs_lowrank_add, x, y);
    REFUSES(qs_lowrank, status, words, qs_lowrank_mul, x, y);
    REFUSES(qs_lowrank, status, words, qs_lowrank_mul_right, x, b);
    REFUSES(qs_lowrank, status, words, qs_lowrank_mul_left, a, y);
    FAILS(qs_equal(a, b, &same), status, words);
    CHECK(same == -1);
}

static void mismatches(void) {
    qs_matrix *a = build(identity(5, 3), QS_CB),
              *exact = MATRIX(qs_build, rationals(), QS_CB, in(identity(5, 3)));
    operands_that_differ(a, identity(7, 3), QS_ERR_FIELD, "GF(5) and GF(7)");
    operands_that_differ(a, identity(PRIME_64, 3), QS_ERR_FIELD, "GF(5) and GF(18446744073709551557)");
    operands_that_differ(exact, identity(7, 3), QS_ERR_FIELD, "Q and GF(7)");
    operands_that_differ(a, identity(5, 19), QS_ERR_DIMENSION, "19");
    REFUSES(qs_matrix, QS_ERR_FIELD, "only a matrix over Q", qs_reduce, a, prime_field(7));
    REFUSES(qs_matrix, QS_ERR_FIELD, "must be a prime field", qs_reduce, exact, rationals());
}

static void wrong_formats(void) {
    dense x = identity(5, 3);
    EACH(qs_format, format, FORMATS) {
        qs_matrix *a = build(x, format);
        if (format != QS_RRR) FAILS(qs_rrr_apply(a, QS_NO_TRANS, in(x), out(x)), QS_ERR_FORMAT, "takes only");
        if (format != QS_CB) FAILS(qs_cb_apply(a, QS_NO_TRANS, in(x), out(x)), QS_ERR_FORMAT, "takes only");
    }
}

static void singular_systems(const char *characteristic, qs_format format) {
    qs_matrix *ones = MATRIX(qs_build, field_named(characteristic), format, in(constant(2, 3, 3, 1)));
    qs_factorization *lu = MAKE(qs_factorization, qs_factorize, ones);
    qs_view b = in(identity(2, 3));
    qs_view_mut x = strings(3, 3);
    REFUSES(qs_matrix, QS_ERR_SINGULAR, "singular", qs_inverse, ones);
    FAILS(qs_solve(ones, QS_NO_TRANS, b, x), QS_ERR_INCONSISTENT, "rank 1 and dimension 3");
    FAILS(qs_factorization_solve(lu, QS_TRANS, b, x), QS_ERR_INCONSISTENT, "rank 1 and dimension 3");
    CHECK(string_at(x, 0) == NULL);
}

static void small_capacities_still_give_the_size(void) {
    qs_matrix *a = build(sample(BANDED, PRIME_17, 9, 1), QS_CB);
    size_t first = 99, size = 0;
    FAILS(qs_pivots(a, QS_LOWER, 1, &first, &first, &size), QS_ERR_DIMENSION, "capacity of 1, and needs 8");
    CHECK(size == 8 && first == 99);
    FAILS(qs_save_memory(a, sizeof first, &first, &size), QS_ERR_DIMENSION, "capacity of 8");
    CHECK(size == saved(a).size && first == 99);
}

static void names(void) {
#define NAMED(status) CHECK(same_text(qs_status_name(status), #status))
    NAMED(QS_OK), NAMED(QS_ERR_ARGUMENT), NAMED(QS_ERR_DIMENSION), NAMED(QS_ERR_NOT_PRIME),
        NAMED(QS_ERR_FIELD);
    NAMED(QS_ERR_FORMAT), NAMED(QS_ERR_VALUE), NAMED(QS_ERR_RANGE), NAMED(QS_ERR_SINGULAR), NAMED(QS_ERR_IO);
    NAMED(QS_ERR_INCONSISTENT), NAMED(QS_ERR_MEMORY), NAMED(QS_ERR_PARSE), NAMED(QS_ERR_CANCELLED);
    NAMED(QS_ERR_INTERNAL);
    NAMED(QS_ERR_ORDER);
    CHECK(same_text(qs_status_name(-1), "unknown status"));
}

static void *fail_on_a_new_thread(void *unused) {
    CHECK(same_text(qs_last_error(), ""));
    REFUSES(qs_field, QS_ERR_NOT_PRIME, "15", qs_field_prime, 15);
    return unused;
}

static void a_message_lasts_until_its_thread_fails_again(void) {
    REFUSES(qs_field, QS_ERR_NOT_PRIME, "21", qs_field_prime, 21);
    const char *message = qs_last_error();
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, fail_on_a_new_thread, NULL) == 0 && pthread_join(thread, NULL) == 0);
    prime_field(23);
    CHECK(same_text(message, "the modulus 21 is not a prime"));
}

static void adapters_set_their_own_message(void) {
    FAILS(qs_set_error(QS_ERR_RANGE, "3/4 is no integer"), QS_ERR_RANGE, "3/4 is no integer");
    CHECK(qs_set_error(QS_ERR_IO, qs_last_error() + 4) == QS_ERR_IO);
    CHECK(same_text(qs_last_error(), "is no integer"));
    CHECK(qs_set_error(QS_OK, NULL) == QS_OK && same_text(qs_last_error(), ""));
}

int main(void) {
    const char *const fields[] = {"2", "131071", PRIME_521, "0"};
    EACH(const char *, field, fields)
        EACH(qs_format, format, FORMATS) singular_systems(field, format);
    composite_moduli();
    mismatches();
    wrong_formats();
    small_capacities_still_give_the_size();
    names();
    adapters_set_their_own_message();
    a_message_lasts_until_its_thread_fails_again();
}
