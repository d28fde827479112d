// Seeded damage to a file.

#ifndef MUTATE_H
#define MUTATE_H

#include "handles.h"

// A copy with up to three changes: a bit, a byte, a cut, or a piece that is dropped, repeated, or replaced
// by one of the words.
bytes mutated(bytes original, const char *const *words, size_t word_count);

#endif
