// The sparse matrices that exact linear algebra is known for, with small integer entries.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace bench {

// No position is repeated, and no value is zero.
struct IntegerEntries {
    std::string name;
    size_t row_count = 0, col_count = 0;
    std::vector<size_t> rows, cols;
    std::vector<int64_t> values;

    void add(size_t row, size_t col, int64_t value);
    IntegerEntries transposed() const;
};

// The rows are the placements of k + 1 rooks on a board, and the columns those of k.
IntegerEntries chessboard_boundary(size_t height, size_t width, size_t k);
// The rows are the sets of k + 1 disjoint pairs of points, and the columns those of k.
IntegerEntries matching_boundary(size_t points, size_t k);
// Three entries in each column, from 1 to `largest`.
IntegerEntries three_in_a_column(size_t rows, size_t cols, int64_t largest);

struct Graph {
    std::string name;
    size_t vertices = 0;
    std::vector<std::pair<size_t, size_t>> edges;
};

// Each edge is kept with this `probability`.
Graph lattice(size_t side, size_t dimensions, double probability = 1);
Graph delaunay_mesh(size_t points);
// Each new vertex is joined to two that are drawn by their degrees.
Graph preferential_attachment(size_t vertices);
Graph complete_graph(size_t vertices);
Graph random_graph(size_t vertices, size_t edges);

// Numbered at random, and without the first vertex of each component.
IntegerEntries grounded_laplacian(const Graph &graph);
// A row for each edge.
IntegerEntries incidence(const Graph &graph);

// Full blocks on the diagonal, and `couplings` entries left of them in each row, numbered at random.
IntegerEntries block_triangular(size_t blocks, size_t block_size, size_t couplings);

}  // namespace bench
