// The exact determinant of the matrix 1 / (max(i, j) + 1), which is 1 / n!^2.

#include <stdio.h>

#include <qsmat/gmp.h>

enum { N = 20 };

int main(void) {
    mpq_t entries[N * N], det;
    mpq_init(det);
    for (unsigned i = 0; i < N; ++i)
        for (unsigned j = 0; j < N; ++j) {
            mpq_init(entries[i * N + j]);
            mpq_set_ui(entries[i * N + j], 1, (i > j ? i : j) + 1);
        }

    qs_field *rationals = NULL;
    qs_matrix *a = NULL;
    qs_limbs result;
    const qs_view_mut out = qs_view_mut_limbs(&result, 1, 1, 1);
    qs_status status = qs_field_rationals(&rationals);
    if (status == QS_OK) status = qs_mpq_build(rationals, QS_CB, N, entries[0], N, &a);
    if (status == QS_OK) status = qs_det(a, out);
    if (status == QS_OK) {
        qs_mpq_set(&result, det);
        qs_free_values(out);
        gmp_printf("det %Qd\n", det);
    } else {
        fprintf(stderr, "%s\n", qs_last_error());
    }

    qs_free(a);
    qs_free(rationals);
    for (unsigned k = 0; k < N * N; ++k) mpq_clear(entries[k]);
    mpq_clear(det);
    return status != QS_OK;
}
