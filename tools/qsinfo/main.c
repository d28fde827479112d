// qsinfo: what the library can tell of the matrix in a file. See docs/qsinfo.md.
#include <qsmat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "failure.h"
#include "numberings.h"
#include "options.h"
#include "picture.h"
#include "polynomials.h"
#include "product_check.h"
#include "progress.h"
#include "smith.h"

static bool make_field(const char *prime, qs_field **field) {
    if (!prime) return succeeded(qs_field_rationals(field));
    return qs_field_big_prime(qs_view_string(&prime, 1, 1, 1), field) == QS_OK
        || fail("-p: %s", qs_last_error());
}

static void print_field(const char *prime) {
    if (prime)
        print_above_bar("field        Z/%sZ\n", prime);
    else
        print_above_bar("field        Q\n");
}

static bool print_orders(const qs_matrix *a, const char *name) {
    size_t lower, upper;
    if (!succeeded(qs_orders(a, &lower, &upper))) return false;
    print_above_bar("%-12s %zu lower, %zu upper\n", name, lower, upper);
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
    return print_size(a, QS_CB, "CB") && print_size(a, QS_RRR, "RRR") && print_size(a, QS_SSS, "SSS")
        && print_size(a, QS_HSS, "HSS");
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

static bool print_rank(const qs_factorization *lu) {
    size_t rank;
    if (!succeeded(qs_factorization_rank(lu, &rank))) return false;
    print_above_bar("rank         %zu\n", rank);
    return true;
}

static bool print_determinant(const qs_factorization *lu) {
    char *text = NULL;
    qs_view_mut determinant = qs_view_mut_string(&text, 1, 1, 1);
    if (!succeeded(qs_factorization_det(lu, determinant))) return false;
    print_above_bar("determinant  %s\n", text);
    qs_free_values(determinant);
    return true;
}

// The calls on a qs_sparse renumber by themselves, and also split the matrix.
static bool print_polynomials(const qs_sparse *x, size_t n, const numberings *both, const options *asked) {
    const qs_matrix *better;
    if (!choose_the_better(both, &better)) return false;
    if (asked->charpoly && !(better == both->given ? print_charpoly(better) : print_sparse_charpoly(x, n)))
        return false;
    return !asked->minpoly || print_minpoly(better);
}

// The picture comes before the elimination, which over Q may take longer than the user cares to wait.
static bool report_square(const qs_sparse *x, size_t n, const options *asked) {
    numberings both = {NULL, NULL};
    qs_factorization *lu = NULL;
    bool ok = true;
    if (!asked->renumber) ok = compress_as_given(x, &both) && print_orders(both.given, "orders");
    ok = ok && compress_renumbered(x, n, &both) && print_orders(both.renumbered, "renumbered");

    const qs_matrix *described = asked->renumber ? both.renumbered : both.given;
    ok = ok && (!asked->svg_path || write_picture(described, asked->svg_path))
      && print_sizes(described)
      && print_product_check(described)
      && factorize_in_the_better(x, &both, &lu)
      && print_rank(lu)
      && print_determinant(lu)
      && print_polynomials(x, n, &both, asked);
    qs_free(lu);
    qs_free(both.renumbered);
    qs_free(both.given);
    return ok;
}

static bool report_rectangle(const qs_sparse *x, const options *asked) {
    if (asked->svg_path) return fail("--svg draws square matrices only");
    if (asked->charpoly) return fail("--charpoly takes square matrices only");
    if (asked->minpoly) return fail("--minpoly takes square matrices only");
    qs_factorization *lu;
    bool ok = succeeded(qs_sparse_factorize(x, &lu)) && print_rank(lu);
    qs_free(lu);
    return ok;
}

static bool report(const qs_sparse *x, const char *form, const options *asked) {
    size_t rows, cols, nonzeros;
    if (!succeeded(qs_sparse_shape(x, &rows, &cols, &nonzeros))) return false;
    print_field(asked->prime);
    if (rows == cols)
        print_above_bar("dimension    %zu\n", rows);
    else
        print_above_bar("dimension    %zu x %zu\n", rows, cols);
    print_above_bar("nonzeros     %zu\n", nonzeros);
    print_above_bar("read as      %s\n", form);
    bool ok = rows == cols ? report_square(x, rows, asked) : report_rectangle(x, asked);
    return ok && (!asked->smith || print_smith(x));
}

int main(int argc, char **argv) {
    options asked = parse_options(argc, argv);
    qs_field *field;
    if (!make_field(asked.prime, &field)) return EXIT_USAGE;

    start_progress();
    qs_sparse *x;
    const char *form;
    bool ok = succeeded(qs_sparse_read_with_form(field, asked.matrix_path, &form, &x)) && report(x, form, &asked);
    qs_free(x);
    qs_free(field);
    finish_progress();

    if (ok && ferror(stdout)) ok = fail("cannot write to standard output");
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
