#include "numberings.h"

#include <stdlib.h>

#include "failure.h"

bool compress_as_given(const qs_sparse *x, numberings *both) {
    return succeeded(qs_sparse_compress(x, QS_CB, NULL, &both->given));
}

static bool is_identity(const size_t *order, size_t n) {
    for (size_t k = 0; k < n; k++)
        if (order[k] != k) return false;
    return true;
}

bool compress_renumbered(const qs_sparse *x, size_t n, numberings *both) {
    size_t *order = calloc(n, sizeof *order);
    if (n > 0 && !order) return fail("out of memory");
    bool ok = succeeded(qs_sparse_ordering(x, n, order));
    if (ok && both->given && is_identity(order, n))
        ok = succeeded(qs_clone(both->given, &both->renumbered));
    else if (ok)
        ok = succeeded(qs_sparse_compress(x, QS_CB, order, &both->renumbered));
    free(order);
    return ok;
}

static bool sum_of_orders(const qs_matrix *a, size_t *sum) {
    size_t lower, upper;
    if (!succeeded(qs_orders(a, &lower, &upper))) return false;
    *sum = lower + upper;
    return true;
}

bool choose_the_better(const numberings *both, const qs_matrix **better) {
    *better = both->renumbered;
    if (!both->given) return true;
    size_t given, renumbered;
    if (!sum_of_orders(both->given, &given)) return false;
    if (!sum_of_orders(both->renumbered, &renumbered)) return false;
    if (given < renumbered) *better = both->given;
    return true;
}

// qs_sparse_factorize sees only where the entries are. Their values can give the given numbering smaller
// orders than that lets it find.
bool factorize_in_the_better(const qs_sparse *x, const numberings *both, qs_factorization **lu) {
    const qs_matrix *better;
    if (!choose_the_better(both, &better)) return false;
    if (better == both->given) return succeeded(qs_factorize(better, lu));
    return succeeded(qs_sparse_factorize(x, lu));
}
