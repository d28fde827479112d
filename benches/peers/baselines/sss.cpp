#include "baselines/sss.hpp"

#include "baselines/ffpack.hpp"

namespace bench {
namespace {

using ffpack::fgemm;
using ffpack::Update;

Matrix<double> transposed(const Matrix<double> &a) {
    Matrix<double> result(a.cols(), a.rows());
    for (size_t i = 0; i < a.rows(); ++i)
        for (size_t j = 0; j < a.cols(); ++j) result[j][i] = a[i][j];
    return result;
}

}  // namespace

SssOnFgemm::Step SssOnFgemm::lower_step(const Triangle &triangle, const Modulus &modulus, size_t begin,
                                        size_t end) {
    const size_t s = triangle.l.cols(), size = end - begin;
    Step step{begin, {size, s}, {s, s}, {s, size}};
    for (size_t k = 0; k < s; ++k) step.transition[k][k] = 1;
    for (size_t i = 0; i < size; ++i) {
        for (size_t k = 0; k < s; ++k)
            step.output[i][k] = step.transition[k][k] * modulus.encode<double>(triangle.l[begin + i][k]);
        if (const auto slot = triangle.restart[begin + i]) {
            step.transition[*slot][*slot] = 0;
            std::fill_n(step.input[*slot], i, 0.0);
        }
        for (size_t k = 0; k < s; ++k) step.input[k][i] = modulus.encode<double>(triangle.u[begin + i][k]);
    }
    return step;
}

SssOnFgemm::SssOnFgemm(const Quasiseparable &a, const Matrix<double> &dense) : s_(a.shape.s) {
    for (size_t begin = 0; begin < a.shape.n; begin += s_) {
        const size_t size = std::min(s_, a.shape.n - begin);
        Matrix<double> &block = diagonal_.emplace_back(size, size);
        for (size_t i = 0; i < size; ++i) std::copy_n(dense[begin + i] + begin, size, block[i]);

        downward_.push_back(lower_step(a.lower, a.modulus, begin, begin + size));
        const Step mirror = lower_step(a.upper_transposed, a.modulus, begin, begin + size);
        upward_.push_back({begin, transposed(mirror.input), mirror.transition, transposed(mirror.output)});
    }
    std::reverse(upward_.begin(), upward_.end());
}

void SssOnFgemm::apply(const Matrix<double> &x, Matrix<double> &y) {
    const size_t t = x.cols();
    if (state_.cols() != t) state_ = next_state_ = Matrix<double>(s_, t);

    for (size_t k = 0; k < diagonal_.size(); ++k)
        fgemm(diagonal_[k], x[k * s_], t, Update::overwrite, y[k * s_]);
    sweep(downward_, x, y);
    sweep(upward_, x, y);
}

void SssOnFgemm::sweep(const std::vector<Step> &steps, const Matrix<double> &x, Matrix<double> &y) {
    const size_t t = x.cols();
    for (const Step &step : steps) {
        const bool has_state = &step != &steps.front();
        if (has_state) fgemm(step.output, state_.data(), t, Update::add, y[step.first_row]);
        if (&step == &steps.back()) break;
        fgemm(step.input, x[step.first_row], t, Update::overwrite, next_state_.data());
        if (has_state) fgemm(step.transition, state_.data(), t, Update::add, next_state_.data());
        std::swap(state_, next_state_);
    }
}

}  // namespace bench
