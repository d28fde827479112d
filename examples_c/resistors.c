// Reduces a long grid of unit resistors to the network that its two short ends see. The Laplacian of that
// network is the Schur complement of the grid's on the end nodes, and its entry (u, v) is minus the
// conductance of the one resistor between u and v.
#include <string.h>

#include "example.h"

// Node v is in row v % width, so the Laplacian is a band. Its entry (i, j) is bands[width + i - j][j].
static qs_matrix *grid_laplacian(const qs_field *field, size_t width, size_t n) {
    int32_t *bands = allocate_zeros(2 * width + 1, n * sizeof(int32_t));
    for (size_t u = 0; u < n; u++) {
        const size_t steps[] = {(u + 1) % width != 0 ? 1 : 0, u + width < n ? width : 0};
        for (size_t k = 0; k < 2; k++) {
            if (steps[k] == 0) continue;
            size_t v = u + steps[k];
            bands[width * n + u] += 1;
            bands[width * n + v] += 1;
            bands[(width + steps[k]) * n + u] = bands[(width - steps[k]) * n + v] = -1;
        }
    }
    qs_matrix *laplacian;
    require(qs_build_band(field, QS_CB, width, width, qs_view_i32(bands, 2 * width + 1, n, n), &laplacian));
    free(bands);
    return laplacian;
}

int main(int argc, char **argv) {
    size_t width = argc == 1 ? 3 : argc == 3 ? parse_size(argv[1]) : 0;
    size_t length = argc == 3 ? parse_size(argv[2]) : 100;
    if (width == 0 || length < 2 || width > MAX_DIMENSION / length) {
        fputs("usage: resistors [WIDTH LENGTH], with a length of at least 2 and up to 2^27 nodes\n", stderr);
        return 2;
    }
    size_t n = width * length, count = 2 * width;
    size_t *ends = allocate_zeros(count, sizeof(size_t));
    for (size_t k = 0; k < width; k++) {
        ends[k] = k;
        ends[width + k] = n - width + k;
    }

    qs_field *rationals;
    qs_matrix *network;
    require(qs_field_rationals(&rationals));
    qs_matrix *grid = grid_laplacian(rationals, width, n);
    require(qs_schur_complement(grid, count, ends, &network));

    char **entries = allocate_zeros(count, count * sizeof(char *));
    qs_view_mut all = qs_view_mut_string(entries, count, count, count);
    require(qs_expand(network, all));
    printf("conductances between the end nodes of the %zu x %zu grid:\n", width, length);
    for (size_t u = 0; u < count; u++)
        for (size_t v = u + 1; v < count; v++) {
            const char *entry = entries[u * count + v];
            if (strcmp(entry, "0") != 0) printf("%zu - %zu: %s\n", ends[u], ends[v], entry + strlen("-"));
        }

    qs_free_values(all);
    qs_free(network);
    qs_free(grid);
    qs_free(rationals);
    free(entries);
    free(ends);
    return EXIT_SUCCESS;
}
