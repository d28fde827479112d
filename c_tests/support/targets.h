// The fuzz targets. Each takes any bytes, and aborts if the library misbehaves on them. The fuzz_ programs
// feed them seeded inputs, and the crate in fuzz/ lets libFuzzer do it.

#ifndef TARGETS_H
#define TARGETS_H

#include <stdbool.h>
#include <stddef.h>

// These tell whether the bytes were taken as a matrix.
bool try_text(const unsigned char *data, size_t size);
bool try_binary(const unsigned char *data, size_t size);

void try_calls(const unsigned char *data, size_t size);

#endif
