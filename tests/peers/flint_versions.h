// The arguments that FLINT 3.1 changed.

#ifndef PEERS_FLINT_VERSIONS_H
#define PEERS_FLINT_VERSIONS_H

#include <flint/flint.h>

#if __FLINT_RELEASE >= 30100
#define MODULUS(context) context
#define WITH_CONTEXT(context, function, ...) function(__VA_ARGS__, context)
#define STATE_AND_COUNT(state, count) state, count
#else
#define MODULUS(context) fmpz_mod_ctx_modulus(context)
#define WITH_CONTEXT(context, function, ...) function(__VA_ARGS__)
#define STATE_AND_COUNT(state, count) count, state
#endif

#endif
