// Compresses the matrix min(i, j) modulo a prime, and multiplies it by a vector.
#include <inttypes.h>
#include <qsmat.h>
#include <stdio.h>

enum { N = 100 };

int main(void) {
    static uint64_t dense[N * N], x[N], y[N];
    for (size_t i = 0; i < N; i++) {
        x[i] = 1;
        for (size_t j = 0; j < N; j++) dense[i * N + j] = 1 + (i < j ? i : j);
    }

    qs_field *field = NULL;
    qs_matrix *a = NULL;
    size_t lower, upper;
    int failed = qs_field_prime(131071, &field)
              || qs_build(field, QS_CB, qs_view_u64(dense, N, N, N), &a)
              || qs_orders(a, &lower, &upper)
              || qs_apply(a, QS_NO_TRANS, qs_view_u64(x, N, 1, 1), qs_view_mut_u64(y, N, 1, 1));
    if (failed)
        fprintf(stderr, "qsmat: %s\n", qs_last_error());
    else
        printf("orders (%zu, %zu), A x = (%" PRIu64 ", ..., %" PRIu64 ")\n", lower, upper, y[0], y[N - 1]);

    qs_free(a);
    qs_free(field);
    return failed;
}
