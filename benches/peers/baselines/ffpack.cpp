#include "baselines/ffpack.hpp"

#include <fflas-ffpack/fflas-ffpack-config.h>
#include <fflas-ffpack/ffpack/ffpack.h>
#include <givaro/modular-balanced.h>

#include "inputs/modulus.hpp"

namespace bench::ffpack {
namespace {

using namespace FFLAS;

const Givaro::ModularBalanced<double> field(grid_prime);

}  // namespace

std::string version() { return __FFLASFFPACK_VERSION; }

void fgemm(const Matrix<double> &a, const double *b, size_t t, Update update, double *c) {
    const double beta = update == Update::add ? field.one : field.zero;
    const size_t m = a.rows(), k = a.cols();
    if (t == 1)
        FFLAS::fgemv(field, FflasNoTrans, m, k, field.one, a.data(), k, b, 1, beta, c, 1);
    else
        FFLAS::fgemm(field, FflasNoTrans, FflasNoTrans, m, t, k, field.one, a.data(), k, b, t, beta, c, t);
}

void reduce(Matrix<double> &a) { freduce(field, a.size(), a.data(), 1); }

double determinant(Matrix<double> &a) {
    double determinant = 0;
    return FFPACK::Det(field, determinant, a.rows(), a.data(), a.cols());
}

Pluq::Pluq(size_t rows, size_t cols, double *block, size_t ld)
    : rows_(rows), cols_(cols), factors_(block), ld_(ld), p_(rows), q_(cols),
      rank_(FFPACK::PLUQ(field, FflasNonUnit, rows, cols, block, ld, p_.data(), q_.data())) {}

void Pluq::add_product(const double *x, size_t t, double *y) const {
    if (rank_ == 0) return;
    Matrix<double> l(rows_, rank_), u(rank_, cols_), ux(rank_, t);
    FFPACK::getTriangular(field, FflasLower, FflasUnit, rows_, cols_, rank_, factors_, ld_, l.data(), rank_,
                          true);
    FFPACK::getTriangular(field, FflasUpper, FflasNonUnit, rows_, cols_, rank_, factors_, ld_, u.data(),
                          cols_, true);
    FFPACK::applyP(field, FflasLeft, FflasTrans, rank_, 0, rows_, l.data(), rank_, p_.data());
    FFPACK::applyP(field, FflasRight, FflasNoTrans, rank_, 0, cols_, u.data(), cols_, q_.data());
    fgemm(u, x, t, Update::overwrite, ux.data());
    fgemm(l, ux.data(), t, Update::add, y);
}

CompactBruhat::CompactBruhat(Matrix<double> &left_triangular, Matrix<double> &scratch)
    : n_(left_triangular.rows()), pivot_rows_(n_), pivot_cols_(n_) {
    double *const generator = left_triangular.data();
    const size_t ld = left_triangular.cols();
    size_t *const rows = pivot_rows_.data(), *const cols = pivot_cols_.data();
    rank_ = FFPACK::LTBruhatGen(field, FflasNonUnit, n_, generator, ld, rows, cols);
    order_ = FFPACK::LTQSorder(n_, rank_, rows, cols);

    const auto compress = [&](FFLAS_UPLO part, FFLAS_DIAG diagonal, Matrix<double> blocks) {
        using Indices = std::vector<size_t>;
        Echelon echelon{std::move(blocks), 0, Indices(rank_ + 1), Indices(n_), Indices(rank_)};
        FFPACK::getLTBruhatGen(field, part, diagonal, n_, rank_, rows, cols, generator, ld, scratch.data(),
                               n_);
        echelon.block_count = FFPACK::CompressToBlockBiDiagonal(
            field, part, n_, order_, rank_, rows, cols, scratch.data(), n_, echelon.blocks.data(),
            echelon.blocks.cols(), echelon.block_starts.data(), echelon.permutation.data(),
            echelon.folding.data());
        return echelon;
    };
    l_ = compress(FflasLower, FflasUnit, {n_, 2 * order_});
    u_ = compress(FflasUpper, FflasNonUnit, {2 * order_, padded(n_)});
}

void CompactBruhat::apply(const Matrix<double> &x, Matrix<double> &y) const {
    const size_t t = x.cols();
    double *const input = const_cast<double *>(x.data());  // only read, though not declared so
    FFPACK::productBruhatxTS(field, n_, order_, rank_, t, pivot_rows_.data(), pivot_cols_.data(),
                             u_.blocks.data(), u_.blocks.cols(), u_.block_count, u_.block_starts.data(),
                             u_.folding.data(), u_.permutation.data(),
                             l_.blocks.data(), l_.blocks.cols(), l_.block_count, l_.block_starts.data(),
                             l_.folding.data(), l_.permutation.data(),
                             input, t, field.zero, y.data(), t);
}

}  // namespace bench::ffpack
