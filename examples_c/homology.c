// Prints the integer homology of a simplicial complex, from the Smith forms of its boundary matrices. The
// complex is that of the matchings of some points: a vertex is a pair, and a face is a set of disjoint pairs.
#include "example.h"

// A face is the set of its vertices, as bits. There are 55 pairs of 11 points.
enum { MAX_POINTS = 11 };

// The faces of one dimension, in increasing order.
typedef struct {
    size_t count;
    uint64_t *faces;
} level;

static int compare_faces(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

// Each face of the next dimension is one of these and a later vertex. pairs[v] is the set of the points of v.
static level next_level(level lower, const unsigned *pairs, size_t vertices) {
    level upper = {0, allocate_zeros(lower.count * vertices + 1, sizeof(uint64_t))};
    for (size_t v = 0; v < vertices; v++) {
        uint64_t clashing = 0;
        for (size_t u = 0; u < v; u++) clashing |= (uint64_t)((pairs[u] & pairs[v]) != 0) << u;
        for (size_t k = 0; k < lower.count && lower.faces[k] >> v == 0; k++)
            if (!(lower.faces[k] & clashing)) upper.faces[upper.count++] = lower.faces[k] | (uint64_t)1 << v;
    }
    return upper;
}

// A row for each upper face, which has `size` vertices. Dropping the i-th gives the entry (-1)^i.
static qs_sparse *boundary(const qs_field *rationals, level upper, level lower, size_t size) {
    size_t *rows = allocate_zeros(upper.count * size + 1, sizeof *rows);
    size_t *cols = allocate_zeros(upper.count * size + 1, sizeof *cols);
    int32_t *signs = allocate_zeros(upper.count * size + 1, sizeof *signs);
    size_t count = 0;
    for (size_t row = 0; row < upper.count; row++) {
        int32_t sign = 1;
        for (uint64_t rest = upper.faces[row]; rest != 0; rest &= rest - 1, sign = -sign) {
            uint64_t side = upper.faces[row] ^ (rest & -rest);
            const uint64_t *found = bsearch(&side, lower.faces, lower.count, sizeof side, compare_faces);
            rows[count] = row;
            cols[count] = (size_t)(found - lower.faces);
            signs[count++] = sign;
        }
    }
    qs_sparse *matrix;
    qs_view values = qs_view_i32(signs, count, 1, 1);
    require(qs_sparse_build(rationals, upper.count, lower.count, rows, cols, values, &matrix));
    free(signs);
    free(cols);
    free(rows);
    return matrix;
}

// Prints the quotient of this many cycles by boundaries with these nonzero invariant factors.
static void print_group(size_t cycles, const uint64_t *factors, size_t rank) {
    const char *joint = "";
    if (cycles > rank) {
        printf(cycles - rank == 1 ? "Z" : "Z^%zu", cycles - rank);
        joint = " + ";
    }
    for (size_t start = 0, end = 0; start < rank; start = end) {
        while (end < rank && factors[end] == factors[start]) end++;
        if (factors[start] == 1) continue;
        printf(end - start == 1 ? "%sZ/%llu" : "%s(Z/%llu)", joint, (unsigned long long)factors[start]);
        if (end - start > 1) printf("^%zu", end - start);
        joint = " + ";
    }
    puts(*joint ? "" : "0");
}

int main(int argc, char **argv) {
    size_t points = argc == 1 ? 7 : argc == 2 ? parse_size(argv[1]) : 0;
    if (points < 2 || points > MAX_POINTS) {
        fputs("usage: homology [POINTS], from 2 to 11\n", stderr);
        return 2;
    }
    unsigned pairs[64];
    size_t vertices = 0;
    for (size_t j = 0; j < points; j++)
        for (size_t i = 0; i < j; i++) pairs[vertices++] = 1u << i | 1u << j;

    qs_field *rationals;
    require(qs_field_rationals(&rationals));
    printf("the homology of the matching complex of %zu points:\n", points);
    uint64_t empty_face = 0;
    level lower = next_level((level){1, &empty_face}, pairs, vertices);
    size_t cycles = lower.count;
    for (size_t dimension = 0; lower.count > 0; dimension++) {
        level upper = next_level(lower, pairs, vertices);
        qs_sparse *matrix = boundary(rationals, upper, lower, dimension + 2);
        size_t rank = upper.count < lower.count ? upper.count : lower.count;
        uint64_t *factors = allocate_zeros(rank + 1, sizeof *factors);
        require(qs_sparse_smith(matrix, qs_view_mut_u64(factors, rank, 1, 1)));
        while (rank > 0 && factors[rank - 1] == 0) rank--;

        printf("H_%zu = ", dimension);
        print_group(cycles, factors, rank);
        cycles = upper.count - rank;
        free(factors);
        qs_free(matrix);
        free(lower.faces);
        lower = upper;
    }
    free(lower.faces);
    qs_free(rationals);
    return EXIT_SUCCESS;
}
