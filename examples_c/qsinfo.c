// qsinfo: what the library can tell of the matrix in a file. See docs/qsinfo.md.
#include <qsmat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "qsinfo/failure.h"
#include "qsinfo/options.h"
#include "qsinfo/picture.h"
#include "qsinfo/product_check.h"
#include "qsinfo/progress.h"

static bool make_field(const char *prime, qs_field **field) {
    if (!prime) return succeeded(qs_field_rationals(field));
    return qs_field_big_prime(qs_view_string(&prime, 1, 1, 1), field) == QS_OK
        || fail("-p: %s", qs_last_error());
}

static bool print_structure(const qs_matrix *a, const char *prime) {
    size_t lower, upper;
    if (!succeeded(qs_orders(a, &lower, &upper))) return false;
    if (prime)
        print_above_bar("field        Z/%sZ\n", prime);
    else
        print_above_bar("field        Q\n");
    print_above_bar("dimension    %zu\n", qs_dim(a));
    print_above_bar("orders       %zu lower, %zu upper\n", lower, upper);
    return true;
}

static bool print_size(const qs_matrix *a, qs_format format, const char *name) {
    qs_matrix *converted;
    size_t elements, bytes;
    bool ok = succeeded(qs_convert(a, format, &converted))
           && succeeded(qs_storage(converted, &elements, &bytes));
    qs_free(converted);
    if (!ok) return false;

    double dense = (double)qs_dim(a) * qs_dim(a), percent = dense > 0 ? 100 * elements / dense : 100;
    print_above_bar("%-12s %zu elements (%.*g%% of dense), %zu bytes\n", name, elements,
                    percent < 999 ? 3 : 4, percent, bytes);
    return true;
}

static bool print_sizes(const qs_matrix *a) {
    print_above_bar("dense        %llu elements\n", (unsigned long long)qs_dim(a) * qs_dim(a));
    return print_size(a, QS_CB, "CB") && print_size(a, QS_RRR, "RRR") && print_size(a, QS_SSS, "SSS");
}

static bool print_product_check(const qs_matrix *a) {
    product_check check;
    if (!check_product(a, &check)) return false;
    char modulo[32] = "";
    if (check.image_prime) snprintf(modulo, sizeof modulo, ", mod %lu", (unsigned long)check.image_prime);
    if (check.rows == qs_dim(a))
        print_above_bar("product      A x matches the expansion on every row%s\n", modulo);
    else
        print_above_bar("product      A x matches the expansion on a sample of %zu rows%s\n", check.rows,
                        modulo);
    return true;
}

static bool print_rank_and_determinant(const qs_matrix *a) {
    char *text = NULL;
    qs_view_mut determinant = qs_view_mut_string(&text, 1, 1, 1);
    size_t rank = qs_dim(a);
    // Only a singular matrix needs a second elimination.
    bool ok = succeeded(qs_det(a, determinant)) && (strcmp(text, "0") != 0 || succeeded(qs_rank(a, &rank)));
    if (ok) print_above_bar("rank         %zu\ndeterminant  %s\n", rank, text);
    qs_free_values(determinant);
    return ok;
}

// The picture comes before the eliminations, which over Q may take longer than the user cares to wait.
static bool report(const qs_field *field, const options *asked) {
    qs_matrix *a;
    bool ok = succeeded(qs_read(field, QS_CB, asked->matrix_path, &a))
           && print_structure(a, asked->prime)
           && (!asked->svg_path || write_picture(a, asked->svg_path))
           && print_sizes(a)
           && print_product_check(a)
           && print_rank_and_determinant(a);
    qs_free(a);
    return ok;
}

int main(int argc, char **argv) {
    options asked = parse_options(argc, argv);
    qs_field *field;
    if (!make_field(asked.prime, &field)) return EXIT_USAGE;

    start_progress();
    bool ok = report(field, &asked);
    qs_free(field);
    finish_progress();

    if (ok && ferror(stdout)) ok = fail("cannot write to standard output");
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
