// FLINT's generator, from its fixed default seed.

#ifndef PEERS_FLINT_RANDOM_H
#define PEERS_FLINT_RANDOM_H

#include <flint/flint.h>
#include <flint/ulong_extras.h>

#if __FLINT_RELEASE < 30200
#define flint_rand_init flint_randinit
#define flint_rand_clear flint_randclear
#endif

static flint_rand_t state;

static inline slong below(slong bound) { return (slong)n_randint(state, (ulong)bound); }

#endif
