// The exact determinant of the tridiagonal matrix (-1, 1, 1), which is a Fibonacci number.

#include <stdio.h>

#include <qsmat/flint.h>

int main(void) {
    const slong n = 199;
    fmpz_mat_t dense;
    fmpz_t det;
    fmpz_mat_init(dense, n, n);
    fmpz_init(det);
    fmpz_mat_one(dense);
    for (slong i = 1; i < n; ++i) {
        fmpz_set_si(fmpz_mat_entry(dense, i, i - 1), -1);
        fmpz_set_si(fmpz_mat_entry(dense, i - 1, i), 1);
    }

    qs_matrix *a = NULL;
    qs_status status = qs_fmpz_mat_build(QS_CB, dense, &a);
    if (status == QS_OK) status = qs_fmpz_mat_det(a, det);
    if (status == QS_OK) {
        printf("det ");
        fmpz_print(det);
        printf("\n");
    } else {
        fprintf(stderr, "%s\n", qs_last_error());
    }

    qs_free(a);
    fmpz_clear(det);
    fmpz_mat_clear(dense);
    return status != QS_OK;
}
