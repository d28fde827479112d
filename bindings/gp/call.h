// One call from GP into the library, and all that it owns.
//
// GP leaves a function by longjmp, both for an error and for Ctrl-C. That must never cross a frame of the
// library, and must not leak. So signals wait while a call runs, and the library polls for them. Whatever is
// not on PARI's stack belongs to the Call, which run_call releases however the call ends.

#ifndef QSMAT_GP_CALL_H
#define QSMAT_GP_CALL_H

#include <pari/pari.h>

#include <qsmat.h>

#ifndef LONG_IS_64BIT
#error "qsmat needs a PARI with 64-bit words"
#endif

typedef struct Block Block;

typedef struct {
    // The name of the GP function, and its arguments. rhs is NULL where there is none.
    const char *name;
    GEN matrix;
    GEN rhs;
    long variable;
    // An exponent or a modulus.
    GEN number;
    // Whether the function works without a field.
    int takes_composite;

    // What is released at the end.
    qs_field *field;
    qs_sparse *sparse;
    qs_matrix *compressed;
    qs_factorization *factorization;
    qs_view_mut results;
    Block *blocks;

    int interrupted;
} Call;

// Returns what work does, as the only new object on PARI's stack. work may raise any GP error.
GEN run_call(Call *call, GEN (*work)(Call *));

// A zeroed array that lasts until the call ends.
void *allocate(Call *call, size_t count, size_t size);

// Raises the GP error that stands for status, unless it is QS_OK.
void check(Call *call, qs_status status);

// Leaves the call if a signal waits. For the long loops of this package.
void poll_signals(Call *call);

#endif
