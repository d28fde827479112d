#include "baselines/rrr.hpp"

#include <algorithm>

#include "baselines/ffpack.hpp"

namespace bench {

RrrOnPluq::RrrOnPluq(const Matrix<double> &a, size_t leaf_size)
    : a_(a), buffer_(a.rows() / 2 + 1, ffpack::padded(a.rows() / 2 + 1)) {
    split(0, a.rows(), leaf_size);
}

void RrrOnPluq::split(size_t begin, size_t size, size_t leaf_size) {
    if (size <= leaf_size) {
        leaves_.push_back({begin, begin, size, size});
        return;
    }
    const size_t head = size / 2, tail = size - head, middle = begin + head;
    off_diagonal_.push_back({begin, middle, head, tail});
    off_diagonal_.push_back({middle, begin, tail, head});
    split(begin, head, leaf_size);
    split(middle, tail, leaf_size);
}

void RrrOnPluq::copy(const Block &block, double *target, size_t ld) const {
    for (size_t i = 0; i < block.rows; ++i)
        std::copy_n(a_[block.first_row + i] + block.first_col, block.cols, target + i * ld);
}

template <class Visit>
void RrrOnPluq::for_each_factorization(Visit visit) {
    for (const Block &block : off_diagonal_) {
        const size_t ld = ffpack::padded(block.cols);
        copy(block, buffer_.data(), ld);
        visit(block, ffpack::Pluq(block.rows, block.cols, buffer_.data(), ld));
    }
}

void RrrOnPluq::factor() {
    for_each_factorization([](const Block &, const ffpack::Pluq &) {});
}

Matrix<double> RrrOnPluq::factor_and_apply(const Matrix<double> &x) {
    Matrix<double> y(x.rows(), x.cols());
    for_each_factorization([&](const Block &block, const ffpack::Pluq &factors) {
        factors.add_product(x[block.first_col], x.cols(), y[block.first_row]);
    });
    for (const Block &block : leaves_) {
        Matrix<double> leaf(block.rows, block.cols);
        copy(block, leaf.data(), block.cols);
        ffpack::fgemm(leaf, x[block.first_col], x.cols(), ffpack::Update::add, y[block.first_row]);
    }
    return y;
}

}  // namespace bench
