// The calls that operations.h leaves out, since they are short or share the long loops of others. Most are
// tried with failing allocations alone.

#ifndef MINOR_OPERATIONS_H
#define MINOR_OPERATIONS_H

#include "operations.h"

// For a workload of order 2 and an even n, from 8 to 64.
extern const operation MINOR_OPERATIONS[47];

// These ignore their workload.
extern const operation WORD_SIZE_FIELDS[4];
extern const operation BIG_NUMBER_FIELDS[2];

// From a rational matrix into the workload's field.
extern const operation REDUCTION;

// For a small workload. The first two take any field, and the others the rationals.
extern const operation POWER_OPERATIONS[2];
extern const operation INTEGER_OPERATIONS[4];

// An outcome with room for a whole generator.
outcome roomy_outcome(const workload *work);

#endif
