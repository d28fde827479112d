#include "inputs/families.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <set>

#include "inputs/modulus.hpp"

namespace bench {
namespace {

using Face = std::vector<size_t>;
using Pair = std::pair<size_t, size_t>;

std::vector<size_t> shuffled_indices(size_t n) {
    Random random;
    std::vector<size_t> images(n);
    std::iota(images.begin(), images.end(), 0);
    for (size_t i = 1; i < n; ++i) std::swap(images[i], images[random() % (i + 1)]);
    return images;
}

// The increasing lists of `size` edges, no two of which meet.
std::vector<Face> matchings(const std::vector<Pair> &edges, size_t size) {
    std::vector<Face> faces;
    Face face;
    const std::function<void(size_t, uint64_t)> extend = [&](size_t first, uint64_t covered) {
        if (face.size() == size) return faces.push_back(face);
        for (size_t edge = first; edge < edges.size(); ++edge) {
            const uint64_t ends = uint64_t{1} << edges[edge].first | uint64_t{1} << edges[edge].second;
            if (covered & ends) continue;
            face.push_back(edge);
            extend(edge + 1, covered | ends);
            face.pop_back();
        }
    };
    extend(0, 0);
    return faces;
}

IntegerEntries boundary_of_matchings(const std::string &name, const std::vector<Pair> &edges, size_t k) {
    const std::vector<Face> rows = matchings(edges, k + 1), cols = matchings(edges, k);
    IntegerEntries a{name + "-b" + std::to_string(k), rows.size(), cols.size(), {}, {}, {}};
    for (size_t row = 0; row < rows.size(); ++row) {
        for (size_t dropped = 0; dropped <= k; ++dropped) {
            Face face = rows[row];
            face.erase(face.begin() + dropped);
            a.add(row, std::lower_bound(cols.begin(), cols.end(), face) - cols.begin(), dropped % 2 ? -1 : 1);
        }
    }
    return a;
}

// Bowyer and Watson's method. The first three points are a triangle around all the others.
class Triangulation {
public:
    using Point = std::array<int64_t, 2>;

    explicit Triangulation(std::vector<Point> points) : points_(std::move(points)) {
        add_triangle(0, 1, 2);
        for (size_t point = 3; point < points_.size(); ++point) insert(point);
    }

    std::vector<Pair> inner_edges() const {
        std::vector<Pair> edges;
        for (const auto &[edge, apex] : apex_of_)
            if (edge.first >= 3 && edge.first < edge.second) edges.push_back({edge.first - 3, edge.second - 3});
        return edges;
    }

private:
    using Wide = __int128;

    Wide turn(size_t a, size_t b, size_t c) const {
        const Point &p = points_[a], &q = points_[b], &r = points_[c];
        return Wide(q[0] - p[0]) * (r[1] - p[1]) - Wide(q[1] - p[1]) * (r[0] - p[0]);
    }

    bool is_in_circle(size_t a, size_t b, size_t c, size_t point) const {
        const auto lifted = [&](size_t corner) {
            const Wide x = points_[corner][0] - points_[point][0], y = points_[corner][1] - points_[point][1];
            return x * x + y * y;
        };
        return lifted(a) * turn(point, b, c) + lifted(b) * turn(point, c, a) + lifted(c) * turn(point, a, b) > 0;
    }

    void add_triangle(size_t a, size_t b, size_t c) {
        apex_of_[{a, b}] = c;
        apex_of_[{b, c}] = a;
        apex_of_[{c, a}] = b;
        last_edge_ = {a, b};
    }

    void remove_triangle(size_t a, size_t b, size_t c) {
        for (const Pair &edge : {Pair{a, b}, Pair{b, c}, Pair{c, a}}) apex_of_.erase(edge);
    }

    // Joins the point to an edge of the cavity, or widens the cavity past it.
    void dig(size_t point, size_t a, size_t b) {
        const auto beyond = apex_of_.find({b, a});
        if (beyond == apex_of_.end() || !is_in_circle(b, a, beyond->second, point)) return add_triangle(a, b, point);
        const size_t apex = beyond->second;
        remove_triangle(b, a, apex);
        dig(point, a, apex);
        dig(point, apex, b);
    }

    void insert(size_t point) {
        // Walk towards the point, from the last triangle.
        auto [a, b] = last_edge_;
        if (turn(a, b, point) < 0) std::swap(a, b);
        size_t c = apex_of_.at({a, b});
        for (; turn(b, c, point) < 0 || turn(c, a, point) < 0; c = apex_of_.at({a, b}))
            (turn(b, c, point) < 0 ? a : b) = c;
        remove_triangle(a, b, c);
        for (const Pair &edge : {Pair{a, b}, Pair{b, c}, Pair{c, a}}) dig(point, edge.first, edge.second);
    }

    std::vector<Point> points_;
    // For each directed edge, the third corner of the triangle on its left.
    std::map<Pair, size_t> apex_of_;
    Pair last_edge_;
};

}  // namespace

void IntegerEntries::add(size_t row, size_t col, int64_t value) {
    rows.push_back(row);
    cols.push_back(col);
    values.push_back(value);
}

IntegerEntries IntegerEntries::transposed() const { return {name, col_count, row_count, cols, rows, values}; }

IntegerEntries chessboard_boundary(size_t height, size_t width, size_t k) {
    std::vector<Pair> squares;
    for (size_t square = 0; square < height * width; ++square) squares.push_back({square / width, height + square % width});
    return boundary_of_matchings("ch" + std::to_string(height) + "-" + std::to_string(width), squares, k);
}

IntegerEntries matching_boundary(size_t points, size_t k) {
    return boundary_of_matchings("mk" + std::to_string(points), complete_graph(points).edges, k);
}

IntegerEntries three_in_a_column(size_t rows, size_t cols, int64_t largest) {
    Random random;
    IntegerEntries a{largest == 1 ? "code" : "random", rows, cols, {}, {}, {}};
    for (size_t col = 0; col < cols; ++col) {
        std::set<size_t> chosen;
        while (chosen.size() < 3) chosen.insert(random() % rows);
        for (const size_t row : chosen) a.add(row, col, 1 + random() % largest);
    }
    return a;
}

Graph lattice(size_t side, size_t dimensions, double probability) {
    Random random;
    Graph graph{std::to_string(side) + "^" + std::to_string(dimensions) + (probability < 1 ? " grid, damaged" : " grid"),
                size_t(std::pow(side, dimensions) + 0.5), {}};
    for (size_t vertex = 0; vertex < graph.vertices; ++vertex)
        for (size_t step = 1; step < graph.vertices; step *= side)
            if (vertex / step % side + 1 < side && random() % 1000 < 1000 * probability)
                graph.edges.push_back({vertex, vertex + step});
    return graph;
}

Graph delaunay_mesh(size_t count) {
    constexpr int64_t side = 1 << 24, far = 1 << 28;
    Random random;
    std::vector<Triangulation::Point> points = {{-far, -far}, {far, -far}, {0, far}};
    for (size_t k = 0; k < count; ++k) points.push_back({int64_t(random() % side), int64_t(random() % side)});
    // In strips, so that each walk is short.
    const auto strip = [](const Triangulation::Point &point) { return std::make_pair(point[1] >> 17, point[0]); };
    std::sort(points.begin() + 3, points.end(), [&](const auto &a, const auto &b) { return strip(a) < strip(b); });
    return {"Delaunay mesh", count, Triangulation(points).inner_edges()};
}

Graph preferential_attachment(size_t vertices) {
    Random random;
    Graph graph{"preferential attachment", vertices, {{0, 1}}};
    for (size_t vertex = 2; vertex < vertices; ++vertex) {
        std::set<size_t> chosen;
        while (chosen.size() < 2) {
            const Pair &edge = graph.edges[random() % graph.edges.size()];
            chosen.insert(random() % 2 ? edge.first : edge.second);
        }
        for (const size_t other : chosen) graph.edges.push_back({other, vertex});
    }
    return graph;
}

Graph complete_graph(size_t vertices) {
    Graph graph{"complete graph", vertices, {}};
    for (size_t a = 0; a < vertices; ++a)
        for (size_t b = a + 1; b < vertices; ++b) graph.edges.push_back({a, b});
    return graph;
}

Graph random_graph(size_t vertices, size_t edges) {
    Random random;
    Graph graph{"random graph", vertices, {}};
    while (graph.edges.size() < edges) {
        const size_t a = random() % vertices, b = random() % vertices;
        if (a != b) graph.edges.push_back({a, b});
    }
    return graph;
}

IntegerEntries grounded_laplacian(const Graph &graph) {
    std::vector<size_t> leader(graph.vertices), degree(graph.vertices);
    std::iota(leader.begin(), leader.end(), 0);
    const auto find = [&](size_t vertex) {
        while (leader[vertex] != vertex) vertex = leader[vertex] = leader[leader[vertex]];
        return vertex;
    };
    for (const auto &[a, b] : graph.edges) {
        const size_t first = find(a), second = find(b);
        leader[std::max(first, second)] = std::min(first, second);
        ++degree[a];
        ++degree[b];
    }
    constexpr size_t grounded = SIZE_MAX;
    std::vector<size_t> number(graph.vertices, grounded);
    IntegerEntries a{graph.name, 0, 0, {}, {}, {}};
    for (const size_t vertex : shuffled_indices(graph.vertices)) {
        if (find(vertex) == vertex) continue;
        number[vertex] = a.row_count++;
        a.add(number[vertex], number[vertex], degree[vertex]);
    }
    a.col_count = a.row_count;
    for (const auto &[from, to] : graph.edges) {
        if (number[from] == grounded || number[to] == grounded) continue;
        a.add(number[from], number[to], -1);
        a.add(number[to], number[from], -1);
    }
    return a;
}

IntegerEntries incidence(const Graph &graph) {
    IntegerEntries a{graph.name, graph.edges.size(), graph.vertices, {}, {}, {}};
    for (size_t edge = 0; edge < graph.edges.size(); ++edge) {
        a.add(edge, graph.edges[edge].first, 1);
        a.add(edge, graph.edges[edge].second, -1);
    }
    return a;
}

IntegerEntries block_triangular(size_t blocks, size_t block_size, size_t couplings) {
    Random random, for_couplings;
    const size_t n = blocks * block_size;
    const std::vector<size_t> number = shuffled_indices(n);
    IntegerEntries a{"block triangular", n, n, {}, {}, {}};
    for (size_t row = 0; row < n; ++row) {
        const size_t first = row - row % block_size;
        for (size_t col = first; col < first + block_size; ++col) a.add(number[row], number[col], 1 + random() % 40000);
        std::set<size_t> earlier;
        while (first > 0 && earlier.size() < couplings) earlier.insert(for_couplings() % first);
        for (const size_t col : earlier) a.add(number[row], number[col], 1 + for_couplings() % 40000);
    }
    return a;
}

}  // namespace bench
