// The command line.
#ifndef QSINFO_OPTIONS_H
#define QSINFO_OPTIONS_H

#include <stdbool.h>

enum { EXIT_USAGE = 2 };

typedef struct {
    const char *matrix_path;
    const char *prime;    // NULL for the rationals
    const char *svg_path; // NULL for no picture
    bool renumber;        // whether to describe the renumbered matrix, and not the given one
    bool charpoly;        // whether to print the characteristic polynomial
    bool minpoly;         // and the minimal one
    bool smith;           // and the invariant factors
} options;

// Ends the process after --help, --version or a mistake.
options parse_options(int argc, char **argv);

#endif
