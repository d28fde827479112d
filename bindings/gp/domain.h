// The field that the entries of GP's matrices lie in.

#ifndef QSMAT_GP_DOMAIN_H
#define QSMAT_GP_DOMAIN_H

#include "call.h"

// The rationals, if p is NULL.
typedef struct {
    // The characteristic, where some entry is a Mod or a finite-field element.
    GEN p;
    // One of the finite-field elements, if there are any.
    GEN sample;
    // Whether p is no prime. The library then works over the rationals, and its results are reduced.
    int is_composite;
} Domain;

// Widens domain to hold the entries of the t_MAT matrix, and returns how many of them are not zero.
// Raises an error for an entry of another type, or of another field.
size_t survey(Call *call, Domain *domain, GEN matrix);

// Sets call->field and domain->is_composite.
void open_field(Call *call, Domain *domain);

// For an entry of a type that survey accepts.
static inline int is_zero(GEN x) {
    if (typ(x) == t_INT) return signe(x) == 0;
    if (typ(x) == t_INTMOD) return signe(gel(x, 2)) == 0;
    return gequal0(x);
}

#endif
