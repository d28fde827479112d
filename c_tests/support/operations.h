// The main operations in one shape, for the tests that disturb them: with threads, cancellation or a lack
// of memory. A disturbed run is held to a calm one, which the other tests hold to the oracle.

#ifndef OPERATIONS_H
#define OPERATIONS_H

#include "handles.h"

// The inputs of every operation. Values are uint64_t over a word-size prime, and strings otherwise.
typedef struct {
    qs_field *field;
    qs_format format;
    size_t n, order;
    qs_matrix *a, *b;
    qs_lowrank *lowrank;
    qs_factorization *factors;
    // The expansion of a, and its first `order` columns.
    qs_view entries, panel;
    // n positions for a sparse matrix.
    size_t *rows, *cols;
    // A singular n x n matrix in a poor numbering, with a dense row and some short lines, and its factors.
    qs_sparse *sparse;
    qs_factorization *sparse_factors;
    // A vector in its range.
    qs_view sparse_image;
    bytes saved;
} workload;

// Where an operation puts what it gives.
typedef struct {
    qs_matrix *matrix;
    qs_lowrank *lowrank;
    qs_factorization *factors, *sparse_factors;
    qs_sparse *sparse;
    qs_view_mut values;
    // Room for a numbering of n indices.
    size_t *order, n;
    size_t counts[2];
} outcome;

typedef struct {
    const char *name;
    // Allocates nothing of its own.
    qs_status (*run)(const workload *, outcome *);
    // Whether a failure may leave some values written.
    bool writes_in_pieces;
} operation;

// Defines run_NAME, where the call may use the workload w and the outcome o.
#define OPERATION(name, call)                                    \
    static qs_status run_##name(const workload *w, outcome *o) { \
        return (void)w, (void)o, call;                           \
    }

#define ENTRY(name) {#name, run_##name, false}

// The top left corner of a view, and of an outcome's values.
qs_view corner(qs_view view, size_t rows, size_t cols);
qs_view_mut values_corner(const outcome *result, size_t rows, size_t cols);

extern const operation OPERATIONS[45];

// The writers come before the readers, which need their files.
extern const operation FILE_OPERATIONS[7];

operation operation_named(const char *name);

// Random invertible matrices over field_named(characteristic).
workload make_workload(const char *characteristic, qs_format format, size_t n, size_t order);

outcome blank_outcome(const workload *work);

// A hash of the outcome, which is then released and blank again.
uint64_t take_digest(const workload *work, outcome *result);

// After a failure: checks that nothing was given.
void check_left_blank(operation op, outcome *result);

// Runs the operation, which must succeed.
uint64_t digest_of(operation op, const workload *work, outcome *result);

#endif
