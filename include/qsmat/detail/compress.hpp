// Compresses LinBox's dense and sparse matrices. Not part of the interface.

#ifndef QSMAT_DETAIL_COMPRESS_HPP
#define QSMAT_DETAIL_COMPRESS_HPP

#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "elements.hpp"

namespace qsmat {
namespace detail {

inline void require_square(size_t rows, size_t cols) {
    if (rows != cols)
        throw Error(QS_ERR_DIMENSION,
                    "the matrix is " + std::to_string(rows) + " x " + std::to_string(cols) + ", not square");
}

template <class F, class AnyMatrix>
Field field_of_square(const F &field, const AnyMatrix &a) {
    require_square(a.rowdim(), a.coldim());
    return whole_field(field);
}

template <class F, class Dense>
typename std::enable_if<NativeType<F>::value != 0, Matrix>::type
build_dense(const F &field, const Dense &a, qs_format format) {
    return Matrix(field_of_square(field, a), native_view<F>(block<const typename F::Element>(a)), format);
}

template <class F, class Dense>
typename std::enable_if<NativeType<F>::value == 0, Matrix>::type
build_dense(const F &field, const Dense &a, qs_format format) {
    const Encoder<F> entries = {field, block<const typename F::Element>(a)};
    return build_encoded<typename Codec<F>::Value>(field_of_square(field, a), format, a.rowdim(), a.coldim(),
                                                   entries);
}

// Calls visit(i, j, value) on each stored entry. COO, CSR and ELL are walked by triples, and the formats
// that keep a vector a row by iterators.
template <class Sparse, class Visit>
auto for_each_stored(const Sparse &a, Visit visit, int) -> decltype(a.firstTriple()) {
    typename Sparse::Element value;
    a.firstTriple();
    for (size_t i = 0, j = 0; a.nextTriple(i, j, value);) visit(i, j, value);
}

template <class Sparse, class Visit>
void for_each_stored(const Sparse &a, Visit visit, long) {
    for (auto entry = a.IndexedBegin(); entry != a.IndexedEnd(); ++entry)
        visit(entry.rowIndex(), entry.colIndex(), entry.value());
}

// Gathers the entries of a sparse matrix.
template <class F>
struct Triples {
    using Element = typename F::Element;

    void operator()(size_t i, size_t j, const Element &value) {
        rows.push_back(i);
        cols.push_back(j);
        values.push_back(value);
    }

    Matrix build(const F &field, size_t n, qs_format format) const {
        const Input<F> in(field, column<const Element>(values));
        return Matrix::sparse(whole_field(field), n, rows.data(), cols.data(), in.view(), format);
    }

    std::vector<size_t> rows, cols;
    std::vector<Element> values;
};

template <class F, class Sparse>
Matrix build_sparse(const F &field, const Sparse &a, qs_format format) {
    require_square(a.rowdim(), a.coldim());
    Triples<F> triples;
    if (a.size() != 0) for_each_stored(a, std::ref(triples), 0);  // an empty ELL cannot be walked
    return triples.build(field, a.rowdim(), format);
}

}  // namespace detail
}  // namespace qsmat

#endif  // QSMAT_DETAIL_COMPRESS_HPP
