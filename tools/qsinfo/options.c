#define _POSIX_C_SOURCE 200809L

#include "options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "failure.h"

static const char USAGE[] = "usage: qsinfo FILE [-p PRIME] [--svg FILE]\n"
                            "              [--renumber] [--charpoly] [--minpoly] [--smith]\n";

static const char HELP[] =
    "\n"
    "Prints the quasiseparable orders of a square matrix, as given and renumbered,\n"
    "its size in each format, a check of a product, its rank and its determinant.\n"
    "Of a rectangular matrix, it prints the rank. FILE is MatrixMarket, SMS,\n"
    "Rutherford-Boeing or a dense table, gzipped or not.\n"
    "\n"
    "  -p PRIME    work modulo this prime, of up to 16384 bits, and not over Q\n"
    "  --svg FILE  draw the pivots, the supports of L and U, and the rank at each cut\n"
    "  --renumber  draw, measure and check the renumbered matrix, not the given one\n"
    "  --charpoly  also print the characteristic polynomial, det(x I - A)\n"
    "  --minpoly   also print the minimal polynomial\n"
    "  --smith     also print the invariant factors of an integer matrix, of any shape\n"
    "  -h, --help  print this text\n"
    "  --version   print the version of the library, and the kernel in use\n"
    "\n"
    "QSMAT_NUM_THREADS sets the number of threads: 1 by default, and 0 for every core.\n"
    "Exit status: 0 on success, 1 on failure, 2 for a bad command line, 130 on Ctrl-C.\n";

static void refuse(const char *format, const char *word) {
    fail(format, word);
    fputs(USAGE, stderr);
    exit(EXIT_USAGE);
}

static void set_once(const char **slot, const char *name, const char *value) {
    if (!value) refuse("%s needs a value", name);
    if (*slot) refuse("%s is given twice", name);
    *slot = value;
}

static bool is_decimal(const char *text) {
    return *text && text[strspn(text, "0123456789")] == '\0';
}

static bool same_file(const char *first_path, const char *second_path) {
    struct stat first, second;
    return stat(first_path, &first) == 0 && stat(second_path, &second) == 0 && first.st_dev == second.st_dev
        && first.st_ino == second.st_ino;
}

options parse_options(int argc, char **argv) {
    options asked = {.matrix_path = NULL};
    for (int k = 1; k < argc; k++) {
        const char *word = argv[k];
        if (strcmp(word, "-h") == 0 || strcmp(word, "--help") == 0) {
            printf("%s%s", USAGE, HELP);
            exit(EXIT_SUCCESS);
        } else if (strcmp(word, "--version") == 0) {
            printf("qsinfo %s (%s kernel)\n", qs_version(), qs_kernel_name());
            exit(EXIT_SUCCESS);
        } else if (strcmp(word, "-p") == 0) {
            set_once(&asked.prime, word, argv[++k]);
        } else if (strcmp(word, "--svg") == 0) {
            set_once(&asked.svg_path, word, argv[++k]);
        } else if (strcmp(word, "--renumber") == 0) {
            asked.renumber = true;
        } else if (strcmp(word, "--charpoly") == 0) {
            asked.charpoly = true;
        } else if (strcmp(word, "--minpoly") == 0) {
            asked.minpoly = true;
        } else if (strcmp(word, "--smith") == 0) {
            asked.smith = true;
        } else if (word[0] == '-') {
            refuse("unknown option %s", word);
        } else {
            set_once(&asked.matrix_path, "the matrix file", word);
        }
    }
    if (!asked.matrix_path) refuse("%s is missing", "the matrix file");
    if (asked.prime && !is_decimal(asked.prime)) refuse("-p takes decimal digits, not '%s'", asked.prime);
    if (asked.prime && asked.smith) refuse("%s works over the integers, and takes no -p", "--smith");
    if (asked.svg_path && same_file(asked.svg_path, asked.matrix_path))
        refuse("the picture would overwrite the matrix in %s", asked.matrix_path);
    return asked;
}
