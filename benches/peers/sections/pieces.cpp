// Submatrices, direct sums, Schur complements and the build from a black box, each against one inverse.
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

constexpr size_t n = 40'000;

using Indices = std::vector<size_t>;
using Column = Matrix<double>;

Indices indices_where(bool (*is_kept)(size_t)) {
    Indices indices;
    for (size_t i = 0; i < n; ++i)
        if (is_kept(i)) indices.push_back(i);
    return indices;
}

Column gathered(const Column &x, const Indices &indices) {
    Column part(indices.size(), 1);
    for (size_t k = 0; k < indices.size(); ++k) part[k][0] = x[indices[k]][0];
    return part;
}

// With zeros at the other indices.
Column scattered(const Column &part, const Indices &indices) {
    Column x(n, 1);
    for (size_t k = 0; k < indices.size(); ++k) x[indices[k]][0] = part[k][0];
    return x;
}

struct Box {
    static int product(void *user, qs_op op, qs_view x, qs_view_mut y) {
        Box &box = *static_cast<Box *>(user);
        box.columns += x.cols;
        return qs_apply(box.matrix, op, x, y);
    }

    const qs_matrix *matrix;
    size_t columns;
};

class Pieces {
public:
    Pieces(Table &table, size_t s) : table_(table), s_(s), a_(ours::random(field_, QS_CB, n, s)) {
        auto inverse = timed([&] { return ours::inverse(a_); });
        inverse_ = std::move(inverse.result);
        inverse_time_ = inverse.seconds;
    }

    void submatrix(const std::string &name, const Indices &kept) {
        const auto piece = timed([&] { return ours::create<ours::Handle>(qs_submatrix, a_.get(), kept.size(), kept.data()); });
        const Column x = random_columns(modulus_, kept.size(), 1);
        check(ours::apply(piece.result, x) == gathered(ours::apply(a_, scattered(x, kept)), kept), "submatrix");
        report("submatrix, " + name, piece.seconds, 1);
    }

    // Its inverse is the submatrix of the inverse.
    void schur_complement(const std::string &name, const Indices &kept) {
        const auto piece =
            timed([&] { return ours::create<ours::Handle>(qs_schur_complement, a_.get(), kept.size(), kept.data()); });
        const Column x = random_columns(modulus_, kept.size(), 1);
        check(ours::apply(piece.result, gathered(ours::apply(inverse_, scattered(x, kept)), kept)) == x, "Schur complement");
        report("Schur complement, " + name, piece.seconds, 5);
    }

    // The first block ends inside a block of the result, so all those of the second are cut anew.
    void direct_sum() {
        const Indices top = indices_where([](size_t i) { return i < n / 2 - 5; });
        const Indices bottom = indices_where([](size_t i) { return i >= n / 2 - 5; });
        const auto first = ours::random(field_, QS_CB, top.size(), s_), second = ours::random(field_, QS_CB, bottom.size(), s_);
        const qs_matrix *const blocks[] = {first.get(), second.get()};
        const auto sum = timed([&] { return ours::create<ours::Handle>(qs_block_diagonal, 2, blocks); });
        const Column x = random_columns(modulus_, n, 1), y = ours::apply(sum.result, x);
        check(gathered(y, top) == ours::apply(first, gathered(x, top)) &&
                  gathered(y, bottom) == ours::apply(second, gathered(x, bottom)),
              "direct sum");
        report("direct sum", sum.seconds, 1);
    }

    void black_box() {
        Box box{};
        const auto built = timed([&] {
            box = {a_.get(), 0};
            return ours::create<ours::Handle>(qs_build_blackbox, field_.get(), QS_CB, n, QS_F64, Box::product, &box, SIZE_MAX, 1);
        });
        const Column x = random_columns(modulus_, n, 1);
        check(ours::apply(built.result, x) == ours::apply(a_, x), "black box");
        report("black box, with its products", built.seconds, 15);
        table_.row({std::to_string(s_), "black box, columns", std::to_string(box.columns), "",
                    table_.at_most(box.columns, 16 * s_ + 128, "")});
    }

private:
    void report(const std::string &work, double seconds, double target) {
        const double inverses = seconds / inverse_time_;
        table_.row({std::to_string(s_), work, milliseconds(seconds), times(inverses), table_.at_most(inverses, target)});
    }

    Table &table_;
    size_t s_;
    Modulus modulus_{grid_prime};
    ours::Field field_ = ours::prime_field();
    ours::Handle a_, inverse_;
    double inverse_time_ = 0;
};

}  // namespace

void pieces_section(const Options &options) {
    Table table("Pieces and black boxes", "CB, on a generic matrix with n = 40000, in ms and in inverses of that matrix.",
                {"s", "work", "figure", "inverses", "target"});
    const Indices half = indices_where([](size_t i) { return i % 2 == 1; });
    const Indices most = indices_where([](size_t i) { return i > 0; });
    for (const size_t s : {8, 64}) {
        if (!options.wants("s", s)) continue;
        Pieces pieces(table, s);
        pieces.submatrix("every other index", half);
        pieces.submatrix("all but the first", most);
        pieces.direct_sum();
        pieces.schur_complement("every other index", half);
        pieces.schur_complement("all but the first", most);
        pieces.black_box();
    }
}

}  // namespace bench
