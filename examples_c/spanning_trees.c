// Counts the spanning trees of a grid graph exactly. By Kirchhoff's theorem, that is the determinant of its
// Laplacian once 1 is added to any one diagonal entry. Numbering along the short side makes it a band.
#include <string.h>

#include "example.h"

// Entry (i, j) is bands[width + i - j][j].
typedef struct {
    size_t n, width;
    int32_t *bands;
} band_matrix;

static int32_t *entry(band_matrix a, size_t i, size_t j) {
    return &a.bands[(a.width + i - j) * a.n + j];
}

static void add_edge(band_matrix laplacian, size_t u, size_t v) {
    *entry(laplacian, u, u) += 1;
    *entry(laplacian, v, v) += 1;
    *entry(laplacian, u, v) -= 1;
    *entry(laplacian, v, u) -= 1;
}

static band_matrix grid_laplacian(size_t rows, size_t cols) {
    size_t n = rows * cols, width = rows < cols ? rows : cols;
    band_matrix laplacian = {n, width, allocate_zeros(2 * width + 1, n * sizeof(int32_t))};
    for (size_t v = 0; v < n; v++) {
        if ((v + 1) % width != 0) add_edge(laplacian, v, v + 1);
        if (v + width < n) add_edge(laplacian, v, v + width);
    }
    return laplacian;
}

int main(int argc, char **argv) {
    size_t rows = argc == 1 ? 10 : argc == 3 ? parse_size(argv[1]) : 0;
    size_t cols = argc == 3 ? parse_size(argv[2]) : 1000;
    if (rows == 0 || cols == 0 || rows > MAX_DIMENSION / cols) {
        fputs("usage: spanning_trees [ROWS COLUMNS], with 1 to 2^27 vertices in all\n", stderr);
        return 2;
    }
    band_matrix laplacian = grid_laplacian(rows, cols);
    *entry(laplacian, 0, 0) += 1;

    qs_field *rationals;
    qs_matrix *a;
    char *count;
    qs_view bands = qs_view_i32(laplacian.bands, 2 * laplacian.width + 1, laplacian.n, laplacian.n);
    qs_view_mut determinant = qs_view_mut_string(&count, 1, 1, 1);
    require(qs_field_rationals(&rationals));
    require(qs_build_band(rationals, QS_CB, laplacian.width, laplacian.width, bands, &a));
    require(qs_det(a, determinant));
    printf("spanning trees of the %zu x %zu grid, a %zu-digit number:\n", rows, cols, strlen(count));
    puts(count);

    qs_free_values(determinant);
    qs_free(a);
    qs_free(rationals);
    free(laplacian.bands);
    return EXIT_SUCCESS;
}
