// The bytes are a script of calls on a few matrices, each of which the oracle follows.

#include "agree.h"
#include "targets.h"

enum { SLOTS = 3, MOST_STEPS = 24, LARGEST = 40 };

typedef struct {
    const unsigned char *next, *end;
} script;

typedef struct {
    qs_matrix *handle;
    dense twin;
} pair;

static size_t choose(script *choices, size_t count) {
    return choices->next < choices->end ? *choices->next++ % count : 0;
}

static pair fresh(script *choices, uint64_t p, size_t n) {
    sample_kind kind = choose(choices, SAMPLE_KINDS);
    dense a = sample(kind, p, n, choose(choices, 5));
    return (pair){build(a, FORMATS[choose(choices, COUNT(FORMATS))]), a};
}

// Sparse entries straight from the script, which gives a fuzzer a say in where the pivots are.
static pair spelled(script *choices, uint64_t p, size_t n) {
    size_t count = n ? choose(choices, 16) : 0, *rows = ARRAY(size_t, count), *cols = ARRAY(size_t, count);
    int64_t *values = ARRAY(int64_t, count);
    dense a = zeros(p, n, n);
    for (size_t k = 0; k < count; k++) {
        size_t i = rows[k] = choose(choices, n), j = cols[k] = choose(choices, n);
        values[k] = (int64_t)choose(choices, 5) - 2;
        AT(a, i, j) = add_mod(AT(a, i, j), residue(values[k], p), p);
    }
    qs_view column = qs_view_i64(values, count, 1, 1);
    return (pair){MATRIX(qs_build_sparse, prime_field(p), FORMATS[choose(choices, COUNT(FORMATS))], n, rows, cols, column),
                  a};
}

static pair derived(script *choices, pair a, pair b) {
    uint64_t p = a.twin.p;
    size_t n = a.twin.rows;
    int64_t small = (int64_t)choose(choices, 5) - 2;
    uint64_t alpha = residue(small, p);
    switch (choose(choices, 13)) {
    case 0: return (pair){MATRIX(qs_add, a.handle, b.handle), sum(a.twin, b.twin)};
    case 1: return (pair){MATRIX(qs_sub, a.handle, b.handle), sum(a.twin, scaled(b.twin, p - 1))};
    case 2: return (pair){MATRIX(qs_mul, a.handle, b.handle), product(a.twin, b.twin)};
    case 3: return (pair){MATRIX(qs_transpose, a.handle), transposed(a.twin)};
    case 4: return (pair){MATRIX(qs_scale, a.handle, INTEGER(small)), scaled(a.twin, alpha)};
    case 5:
        return (pair){MATRIX(qs_add_identity, a.handle, INTEGER(small)),
                      sum(a.twin, scaled(identity(p, n), alpha))};
    case 6: {
        dense d = random_dense(p, n, 1);
        return (pair){MATRIX(qs_add_diagonal, a.handle, in(d)), sum(a.twin, diagonal_matrix(d))};
    }
    case 7: {
        qs_lowrank *x = LOWRANK(qs_lowrank_build, prime_field(p), in(b.twin));
        return (pair){MATRIX(qs_add_lowrank, a.handle, x), sum(a.twin, b.twin)};
    }
    case 8: {
        qs_matrix *inverse = check_inverse(a.handle, a.twin);
        return inverse ? (pair){inverse, expansion(inverse, p)} : a;
    }
    case 9: {
        bytes file = saved(a.handle);
        return (pair){MATRIX(qs_load_memory, file.data, file.size), a.twin};
    }
    case 10: return (pair){MATRIX(qs_convert, a.handle, FORMATS[choose(choices, COUNT(FORMATS))]), a.twin};
    case 11: return spelled(choices, p, n);
    default: return fresh(choices, p, n);
    }
}

// Any block, op and shape: the status must follow from them.
static void check_careless_calls(script *choices, pair a) {
    size_t n = a.twin.rows, row = choose(choices, n + 2), col = choose(choices, n + 2);
    size_t rows = choose(choices, n + 2), cols = choose(choices, 4);
    qs_op op = (qs_op)choose(choices, 3);
    dense y = zeros(a.twin.p, rows, cols);
    bool inside = row + rows <= n && col + cols <= n;
    CHECK(qs_expand_block(a.handle, row, col, out(y)) == (inside ? QS_OK : QS_ERR_DIMENSION));
    CHECK(qs_apply(a.handle, op, in(y), out(y)) == (op > QS_TRANS ? QS_ERR_ARGUMENT
                                                    : rows == n   ? QS_OK
                                                                  : QS_ERR_DIMENSION));
}

static void question(script *choices, pair a, pair b) {
    qs_op op = (qs_op)choose(choices, 2);
    dense x = random_dense(a.twin.p, a.twin.rows, choose(choices, 20));
    switch (choose(choices, 9)) {
    case 0: check_apply(a.handle, a.twin, op, x); break;
    case 1: check_solve(a.handle, a.twin, op, x); break;
    case 2: check_solve(a.handle, a.twin, op, product(with_op(a.twin, op), x)); break;
    case 3: check_nullspace(a.handle, a.twin, op); break;
    case 4: check_rank_and_det(a.handle, a.twin); break;
    case 5: check_structure(a.handle, a.twin); break;
    case 6: check_pieces(a.handle, a.twin); break;
    case 7: CHECK(same_matrix(a.handle, b.handle) == equal(a.twin, b.twin)); break;
    default: check_careless_calls(choices, a);
    }
}

void try_calls(const unsigned char *data, size_t size) {
    static const uint64_t MODULI[] = {2, 3, 251, PRIME_16, PRIME_17, 4294967291, 1125899906842597, PRIME_64};
    script choices = {data, data + size};
    seed_random(choose(&choices, 256));
    uint64_t p = MODULI[choose(&choices, COUNT(MODULI))];
    size_t n = choose(&choices, LARGEST + 1);

    pair slots[SLOTS];
    for (size_t k = 0; k < SLOTS; k++) slots[k] = fresh(&choices, p, n);
    for (int step = 0; step < MOST_STEPS && choices.next < choices.end; step++) {
        note("step %d", step);
        pair a = slots[choose(&choices, SLOTS)], b = slots[choose(&choices, SLOTS)];
        pair made = derived(&choices, a, b);
        check_entries(made.handle, made.twin);
        question(&choices, made, b);
        slots[choose(&choices, SLOTS)] = made;
    }
}
