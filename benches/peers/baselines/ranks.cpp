#include "baselines/ranks.hpp"

#include <fflas-ffpack/fflas-ffpack-config.h>
#include <fflas-ffpack/ffpack/ffpack.h>
#include <flint/nmod_mat.h>
#include <givaro/modular-balanced.h>
#include <m4ri/m4ri.h>

#include <memory>

#include "inputs/modulus.hpp"

namespace bench::ranks {
namespace {

Timed<size_t> faster(Timed<size_t> a, Timed<size_t> b) { return a.seconds < b.seconds ? a : b; }

template <class T>
Timed<size_t> pluq(const Matrix<uint64_t> &a, uint64_t p) {
    const Givaro::ModularBalanced<T> field(p);
    const Modulus modulus(p);
    Matrix<T> balanced(a.rows(), a.cols());
    for (size_t k = 0; k < a.size(); ++k) balanced.data()[k] = modulus.encode<T>(a.data()[k]);
    std::vector<size_t> rows(a.rows()), cols(a.cols());
    const auto eliminate = [&](Matrix<T> &copy) {
        return FFPACK::PLUQ(field, FFLAS::FflasNonUnit, a.rows(), a.cols(), copy.data(), a.cols(), rows.data(),
                            cols.data());
    };
    return timed([&] { return balanced; }, eliminate);
}

struct FlintMatrix {
    FlintMatrix(const Matrix<uint64_t> &a, uint64_t p) {
        nmod_mat_init(value, a.rows(), a.cols(), p);
        for (size_t i = 0; i < a.rows(); ++i)
            for (size_t j = 0; j < a.cols(); ++j) nmod_mat_entry(value, i, j) = a[i][j];
    }
    FlintMatrix(const FlintMatrix &) = delete;
    ~FlintMatrix() { nmod_mat_clear(value); }

    nmod_mat_t value;
};

using Bits = std::unique_ptr<mzd_t, decltype(&mzd_free)>;
using Permutation = std::unique_ptr<mzp_t, decltype(&mzp_free)>;

}  // namespace

std::optional<Timed<size_t>> ffpack(const Matrix<uint64_t> &a, uint64_t p) {
    if (p >= 1 << 26) return std::nullopt;
    return p < 1 << 11 ? faster(pluq<float>(a, p), pluq<double>(a, p)) : pluq<double>(a, p);
}

Timed<size_t> flint(const Matrix<uint64_t> &a, uint64_t p) {
    std::vector<slong> permutation(a.rows());
    return timed([&] { return std::make_unique<FlintMatrix>(a, p); },
                 [&](const auto &copy) { return size_t(nmod_mat_lu(permutation.data(), copy->value, 0)); });
}

Timed<size_t> m4ri(const Matrix<uint8_t> &a) {
    const Bits bits(mzd_init(a.rows(), a.cols()), mzd_free);
    for (size_t i = 0; i < a.rows(); ++i)
        for (size_t j = 0; j < a.cols(); ++j) mzd_write_bit(bits.get(), i, j, a[i][j]);
    const Permutation rows(mzp_init(a.rows()), mzp_free), cols(mzp_init(a.cols()), mzp_free);
    const auto copy = [&] { return Bits(mzd_copy(nullptr, bits.get()), mzd_free); };
    return faster(timed(copy, [](Bits &x) { return size_t(mzd_echelonize_m4ri(x.get(), 0, 0)); }),
                  timed(copy, [&](Bits &x) { return size_t(mzd_ple(x.get(), rows.get(), cols.get(), 0)); }));
}

}  // namespace bench::ranks
