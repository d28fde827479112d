// qsmat for C++11: handles that free themselves, exceptions and operators. MIT OR Apache-2.0.
//
// Each function names the C function that it calls, and has its cost and its errors, thrown as qsmat::Error.
// A call that throws has changed nothing. Objects are immutable, copies share one handle in O(1), and the
// last copy frees it. get() lends the handle, for the rest of qsmat.h.

#ifndef QSMAT_HPP
#define QSMAT_HPP

#include <cstdint>
#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "qsmat.h"

namespace qsmat {

// A failure: its status, and as what() the sentence that gives its cause.
class Error : public std::runtime_error {
public:
    Error(qs_status status, const std::string &message) : std::runtime_error(message), status_(status) {}

    qs_status status() const noexcept { return status_; }

private:
    qs_status status_;
};

// Throws the failure of the C call that has just returned status, if it did fail.
inline void check(qs_status status) {
    if (status != QS_OK) throw Error(status, qs_last_error());
}

namespace detail {

// The qs_type of T, or 0 if it has none. Integers go by size, since int64_t is only one of long and
// long long.
template <class T>
constexpr qs_type type_of() {
    return std::is_same<T, double>::value     ? QS_F64
           : std::is_same<T, float>::value    ? QS_F32
           : std::is_same<T, qs_limbs>::value ? QS_LIMBS
           : std::is_same<T, const char *>::value || std::is_same<T, char *>::value ? QS_STRING
           : std::is_same<T, uint8_t>::value  ? QS_U8
           : !std::is_integral<T>::value      ? 0
           : sizeof(T) == 8                   ? (std::is_signed<T>::value ? QS_I64 : QS_U64)
           : sizeof(T) == 4                   ? (std::is_signed<T>::value ? QS_I32 : QS_U32)
                                              : 0;
}

// Owns what a C function leaves in its last argument.
template <class Handle, class Function, class... Inputs>
std::shared_ptr<Handle> own(Function function, Inputs... inputs) {
    Handle *handle = nullptr;
    check(function(inputs..., &handle));
    return std::shared_ptr<Handle>(handle, qs_free);
}

}  // namespace detail

// A view of row-major data whose rows start ld elements apart. T is an integer of 32 or 64 bits, uint8_t,
// float, double, a C string or qs_limbs. The data stays the caller's. O(1), and cannot fail.
template <class T>
qs_view view(const T *data, size_t rows, size_t cols, size_t ld) {
    static_assert(detail::type_of<T>() != 0, "qsmat has no view of this element type");
    return {data, rows, cols, static_cast<ptrdiff_t>(ld), 1, detail::type_of<T>()};
}

// The same, to be written.
template <class T>
qs_view_mut view_mut(T *data, size_t rows, size_t cols, size_t ld) {
    const qs_view shape = view(data, rows, cols, ld);
    return {data, rows, cols, shape.row_stride, shape.col_stride, shape.type};
}

namespace detail {

// Values of type T as the library reads them, and as it writes them.
template <class T>
struct Values {
    template <class Write>
    static std::vector<T> written(size_t count, Write write) {
        static_assert(std::is_arithmetic<T>::value, "a result is a machine number or a std::string");
        std::vector<T> values(count);
        check(write(view_mut(values.data(), count, 1, 1)));
        return values;
    }

    template <class Map>
    static std::vector<T> mapped(const std::vector<T> &x, size_t count, Map map) {
        return written(count, [&](qs_view_mut y) { return map(view(x.data(), x.size(), 1, 1), y); });
    }
};

template <>
struct Values<std::string> {
    template <class Write>
    static std::vector<std::string> written(size_t count, Write write) {
        std::vector<char *> texts(count);
        qs_view_mut out = view_mut(texts.data(), count, 1, 1);
        const std::unique_ptr<qs_view_mut, Release> release(&out);
        check(write(out));
        return std::vector<std::string>(texts.begin(), texts.end());
    }

    template <class Map>
    static std::vector<std::string> mapped(const std::vector<std::string> &x, size_t count, Map map) {
        std::vector<const char *> texts;
        for (const std::string &value : x) texts.push_back(value.c_str());
        return written(count, [&](qs_view_mut y) { return map(view(texts.data(), x.size(), 1, 1), y); });
    }

private:
    struct Release {
        void operator()(qs_view_mut *values) const { qs_free_values(*values); }
    };
};

// An argument that is a machine integer or a string of digits.
class Digits {
public:
    template <class N, class = typename std::enable_if<std::is_integral<N>::value>::type>
    explicit Digits(N value) : Digits(std::to_string(value)) {}
    explicit Digits(std::string digits) : digits_(std::move(digits)), text_(digits_.c_str()) {}
    Digits(const Digits &) = delete;
    Digits &operator=(const Digits &) = delete;

    qs_view view() const { return qs_view_string(&text_, 1, 1, 1); }

private:
    std::string digits_;
    const char *text_;
};

template <class T, class Write>
T scalar(Write write) {
    return Values<T>::written(1, write).front();
}

// The qs_product_fn of a callable. An exception must not cross the library, so it is kept until the build ends.
template <class Product>
struct ProductSource {
    static int call(void *user, qs_op op, qs_view x, qs_view_mut y) noexcept {
        ProductSource &source = *static_cast<ProductSource *>(user);
        try {
            source.product(op, x, y);
            return 0;
        } catch (...) {
            source.failure = std::current_exception();
            return 1;
        }
    }

    Product &product;
    std::exception_ptr failure;
};

}  // namespace detail

// Below, a T is an integer of 32 or 64 bits, float, double, or std::string, which holds any value: "-3/4".

// Z/pZ, an extension GF(p^k) of it, or the rationals.
class Field {
public:
    // qs_field_prime.
    static Field prime(uint64_t p) { return Field(detail::own<qs_field>(qs_field_prime, p)); }

    // qs_field_big_prime, for p in decimal.
    static Field prime(const std::string &p) {
        const char *const digits = p.c_str();
        return Field(detail::own<qs_field>(qs_field_big_prime, view(&digits, 1, 1, 1)));
    }

    // qs_field_extension. The coefficients start with the constant.
    static Field extension(uint64_t p, const std::vector<int64_t> &polynomial) {
        return extension<int64_t>(p, polynomial);
    }

    // The same, for coefficients of another type.
    template <class T>
    static Field extension(uint64_t p, const std::vector<T> &polynomial) {
        const qs_view coefficients = view(polynomial.data(), polynomial.size(), 1, 1);
        return Field(detail::own<qs_field>(qs_field_extension, p, coefficients));
    }

    // qs_field_rationals.
    static Field rationals() { return Field(detail::own<qs_field>(qs_field_rationals)); }

    // qs_field_characteristic.
    template <class T>
    T characteristic() const {
        return detail::scalar<T>([&](qs_view_mut out) { return qs_field_characteristic(get(), out); });
    }

    // qs_field_degree.
    size_t degree() const {
        size_t k = 0;
        check(qs_field_degree(get(), &k));
        return k;
    }

    // qs_field_polynomial.
    template <class T>
    std::vector<T> polynomial() const {
        const auto write = [&](qs_view_mut out) { return qs_field_polynomial(get(), out); };
        return detail::Values<T>::written(degree() + 1, write);
    }

    const qs_field *get() const noexcept { return handle_.get(); }

private:
    friend class Matrix;

    explicit Field(std::shared_ptr<qs_field> handle) : handle_(std::move(handle)) {}

    std::shared_ptr<qs_field> handle_;
};

// The quasiseparable orders of the two triangles.
struct Orders {
    size_t lower;
    size_t upper;
};

// A position in a matrix.
struct Pivot {
    size_t row;
    size_t col;
};

// A square matrix over a field.
class Matrix {
public:
    // qs_clone: the caller keeps its own reference, and frees it when it likes.
    Matrix(const qs_matrix *a) : handle_(detail::own<qs_matrix>(qs_clone, a)) {}

    // qs_build.
    Matrix(const Field &f, qs_view a, qs_format format = QS_CB)
        : handle_(detail::own<qs_matrix>(qs_build, f.get(), format, a)) {}

    // The result of any C function whose last argument is a qs_matrix **, given its other arguments.
    template <class Function, class... Inputs>
    static Matrix from(Function function, Inputs... inputs) {
        return Matrix(detail::own<qs_matrix>(function, inputs...));
    }

    // qs_build_bounded: throws QS_ERR_ORDER if an order is above max_order.
    static Matrix bounded(const Field &f, qs_view a, size_t max_order, qs_format format = QS_CB) {
        return from(qs_build_bounded, f.get(), format, a, max_order);
    }

    // qs_build_sketched: faster for large orders, but not proven.
    static Matrix sketched(const Field &f, qs_view a, uint64_t seed, qs_format format = QS_CB) {
        return from(qs_build_sketched, f.get(), format, a, seed);
    }

    // qs_build_blackbox: not proven. product(op, x, y) sets y = op(A) x, for views of the given type, and may throw.
    template <class Product>
    static Matrix blackbox(const Field &f, size_t n, qs_type type, Product product, uint64_t seed,
                           size_t max_order = SIZE_MAX, qs_format format = QS_CB) {
        using Source = detail::ProductSource<Product>;
        Source source = {product, nullptr};
        try {
            return from(qs_build_blackbox, f.get(), format, n, type, Source::call, &source, max_order, seed);
        } catch (const Error &) {
            if (source.failure) std::rethrow_exception(source.failure);
            throw;
        }
    }

    // qs_block_diagonal.
    static Matrix block_diagonal(const std::vector<Matrix> &blocks) {
        return from(qs_block_diagonal, blocks.size(), handles_of(blocks).data());
    }

    // qs_build_band.
    static Matrix band(const Field &f, size_t kl, size_t ku, qs_view bands, qs_format format = QS_CB) {
        return from(qs_build_band, f.get(), format, kl, ku, bands);
    }

    // qs_build_sparse. rows and cols have an index for each row of values.
    static Matrix sparse(const Field &f, size_t n, const size_t *rows, const size_t *cols, qs_view values,
                         qs_format format = QS_CB) {
        return from(qs_build_sparse, f.get(), format, n, rows, cols, values);
    }

    // qs_read and qs_write.
    static Matrix read(const Field &f, const std::string &path, qs_format format = QS_CB) {
        return from(qs_read, f.get(), format, path.c_str());
    }
    void write(qs_text_format format, const std::string &path) const {
        check(qs_write(get(), format, path.c_str()));
    }

    // qs_load and qs_save.
    static Matrix load(const std::string &path) { return from(qs_load, path.c_str()); }
    void save(const std::string &path) const { check(qs_save(get(), path.c_str())); }

    // qs_dim.
    size_t dim() const noexcept { return qs_dim(get()); }

    // qs_get_field.
    Field field() const { return Field(detail::own<qs_field>(qs_get_field, get())); }

    // qs_get_format.
    qs_format format() const {
        qs_format result = 0;
        check(qs_get_format(get(), &result));
        return result;
    }

    // qs_orders.
    Orders orders() const {
        Orders result = {0, 0};
        check(qs_orders(get(), &result.lower, &result.upper));
        return result;
    }

    // qs_pivots.
    std::vector<Pivot> pivots(qs_part part) const {
        std::vector<size_t> rows(dim()), cols(dim());
        size_t count = 0;
        check(qs_pivots(get(), part, rows.size(), rows.data(), cols.data(), &count));
        std::vector<Pivot> result;
        for (size_t k = 0; k < count; ++k) result.push_back({rows[k], cols[k]});
        return result;
    }

    // qs_submatrix and qs_schur_complement.
    Matrix submatrix(const std::vector<size_t> &indices) const {
        return from(qs_submatrix, get(), indices.size(), indices.data());
    }
    Matrix schur_complement(const std::vector<size_t> &indices) const {
        return from(qs_schur_complement, get(), indices.size(), indices.data());
    }

    // qs_convert, qs_reduce, qs_transpose and qs_inverse.
    Matrix convert(qs_format target) const { return from(qs_convert, get(), target); }
    Matrix reduce(const Field &f) const { return from(qs_reduce, get(), f.get()); }
    Matrix transpose() const { return from(qs_transpose, get()); }
    Matrix inverse() const { return from(qs_inverse, get()); }

    // qs_expand.
    void expand(qs_view_mut out) const { check(qs_expand(get(), out)); }

    // qs_entry.
    template <class T>
    T entry(size_t row, size_t col) const {
        return detail::scalar<T>([&](qs_view_mut out) { return qs_entry(get(), row, col, out); });
    }

    // qs_trace.
    template <class T>
    T trace() const {
        return detail::scalar<T>([&](qs_view_mut out) { return qs_trace(get(), out); });
    }

    // qs_det.
    template <class T>
    T det() const {
        return detail::scalar<T>([&](qs_view_mut out) { return qs_det(get(), out); });
    }

    // qs_rank.
    size_t rank() const {
        size_t result = 0;
        check(qs_rank(get(), &result));
        return result;
    }

    // qs_apply, on views or on one vector.
    void apply(qs_view x, qs_view_mut y, qs_op op = QS_NO_TRANS) const { check(qs_apply(get(), op, x, y)); }

    template <class T>
    std::vector<T> apply(const std::vector<T> &x, qs_op op = QS_NO_TRANS) const {
        const auto map = [&](qs_view in, qs_view_mut out) { return qs_apply(get(), op, in, out); };
        return detail::Values<T>::mapped(x, x.size(), map);
    }

    // qs_solve, on views or on one vector.
    void solve(qs_view b, qs_view_mut x, qs_op op = QS_NO_TRANS) const { check(qs_solve(get(), op, b, x)); }

    template <class T>
    std::vector<T> solve(const std::vector<T> &b, qs_op op = QS_NO_TRANS) const {
        const auto map = [&](qs_view in, qs_view_mut out) { return qs_solve(get(), op, in, out); };
        return detail::Values<T>::mapped(b, b.size(), map);
    }

    // qs_nullspace. Returns the nullity.
    size_t nullspace(qs_view_mut basis, qs_op op = QS_NO_TRANS) const {
        size_t nullity = 0;
        check(qs_nullspace(get(), op, basis, &nullity));
        return nullity;
    }

    // qs_minor_bound: writes the denominator, and returns the bits.
    size_t minor_bound(qs_view_mut denominator) const {
        size_t bits = 0;
        check(qs_minor_bound(get(), denominator, &bits));
        return bits;
    }

    // qs_charpoly: det(x I - A), with the constant first, into a view or as a vector.
    void charpoly(qs_view_mut coefficients) const { check(qs_charpoly(get(), coefficients)); }

    template <class T>
    std::vector<T> charpoly() const {
        const auto write = [&](qs_view_mut out) { return qs_charpoly(get(), out); };
        return detail::Values<T>::written(dim() + 1, write);
    }

    // qs_minpoly: into a view, with the degree returned, or as a vector that ends at the degree.
    size_t minpoly(qs_view_mut coefficients) const {
        size_t degree = 0;
        check(qs_minpoly(get(), coefficients, &degree));
        return degree;
    }

    template <class T>
    std::vector<T> minpoly() const {
        size_t degree = 0;
        const auto write = [&](qs_view_mut out) { return qs_minpoly(get(), out, &degree); };
        std::vector<T> coefficients = detail::Values<T>::written(dim() + 1, write);
        coefficients.resize(degree + 1);
        return coefficients;
    }

    // qs_apply_power, on views, or on one vector with an exponent that is an integer or its digits.
    void apply_power(qs_view exponent, qs_view x, qs_view_mut y, qs_op op = QS_NO_TRANS) const {
        check(qs_apply_power(get(), op, exponent, x, y));
    }

    template <class N, class T>
    std::vector<T> apply_power(const N &exponent, const std::vector<T> &x, qs_op op = QS_NO_TRANS) const {
        const detail::Digits power(exponent);
        const auto map = [&](qs_view in, qs_view_mut out) { return qs_apply_power(get(), op, power.view(), in, out); };
        return detail::Values<T>::mapped(x, x.size(), map);
    }

    // qs_smith, into a view or as a vector.
    void smith(qs_view_mut diagonal) const { check(qs_smith(get(), diagonal)); }

    template <class T>
    std::vector<T> smith() const {
        return detail::Values<T>::written(dim(), [&](qs_view_mut out) { return qs_smith(get(), out); });
    }

    // qs_det_polynomial: det(terms[0] + x terms[1] + ...), likewise.
    static void det_polynomial(const std::vector<Matrix> &terms, qs_view_mut coefficients) {
        check(qs_det_polynomial(terms.size(), handles_of(terms).data(), coefficients));
    }

    template <class T>
    static std::vector<T> det_polynomial(const std::vector<Matrix> &terms) {
        const size_t degree = terms.empty() ? 0 : (terms.size() - 1) * terms[0].dim();
        return detail::Values<T>::written(degree + 1, [&](qs_view_mut out) {
            det_polynomial(terms, out);
            return QS_OK;
        });
    }

    const qs_matrix *get() const noexcept { return handle_.get(); }

    // qs_add, qs_sub and qs_mul.
    friend Matrix operator+(const Matrix &a, const Matrix &b) { return from(qs_add, a.get(), b.get()); }
    friend Matrix operator-(const Matrix &a, const Matrix &b) { return from(qs_sub, a.get(), b.get()); }
    friend Matrix operator*(const Matrix &a, const Matrix &b) { return from(qs_mul, a.get(), b.get()); }
    Matrix &operator+=(const Matrix &b) { return *this = *this + b; }
    Matrix &operator-=(const Matrix &b) { return *this = *this - b; }
    Matrix &operator*=(const Matrix &b) { return *this = *this * b; }

    // qs_scale, by a machine number.
    template <class T, class = typename std::enable_if<std::is_arithmetic<T>::value>::type>
    friend Matrix operator*(T alpha, const Matrix &a) {
        return from(qs_scale, a.get(), view(&alpha, 1, 1, 1));
    }
    template <class T, class = typename std::enable_if<std::is_arithmetic<T>::value>::type>
    friend Matrix operator*(const Matrix &a, T alpha) {
        return alpha * a;
    }
    Matrix operator-() const { return -1 * *this; }

    // qs_apply: A x, and x A.
    template <class T>
    friend std::vector<T> operator*(const Matrix &a, const std::vector<T> &x) {
        return a.apply(x);
    }
    template <class T>
    friend std::vector<T> operator*(const std::vector<T> &x, const Matrix &a) {
        return a.apply(x, QS_TRANS);
    }

    // qs_equal, which throws for different fields or sizes.
    friend bool operator==(const Matrix &a, const Matrix &b) {
        int equal = 0;
        check(qs_equal(a.get(), b.get(), &equal));
        return equal != 0;
    }
    friend bool operator!=(const Matrix &a, const Matrix &b) { return !(a == b); }

private:
    explicit Matrix(std::shared_ptr<qs_matrix> handle) : handle_(std::move(handle)) {}

    static std::vector<const qs_matrix *> handles_of(const std::vector<Matrix> &matrices) {
        std::vector<const qs_matrix *> handles;
        for (const Matrix &matrix : matrices) handles.push_back(matrix.get());
        return handles;
    }

    std::shared_ptr<qs_matrix> handle_;
};

// The Bruhat generator of a matrix, in the caller's memory and free to be changed. Off the diagonal, entry (i, j) is
// the sum of l(i) u(j) over the intervals of its triangle that cover row i and column j.
template <class T>
class Bruhat {
public:
    // A pivot and its two vectors. l has the rows from first_row() on, and u the columns from first_col() on.
    struct Interval {
        size_t first_row() const { return row > col ? col + 1 : row; }
        size_t first_col() const { return row > col ? col : row + 1; }
        size_t length() const { return row > col ? row - col : col - row; }

        size_t row, col;
        std::vector<T> l, u;
    };

    // qs_diagonal, qs_pivots and qs_get_bruhat.
    explicit Bruhat(const Matrix &a)
        : diagonal(Values::written(a.dim(), [&](qs_view_mut out) { return qs_diagonal(a.get(), out); })),
          lower(intervals_of(a, QS_LOWER)), upper(intervals_of(a, QS_UPPER)) {}

    // qs_build_bruhat. It also throws QS_ERR_DIMENSION for a vector that is not as long as its interval.
    Matrix matrix(const Field &f, qs_format format = QS_CB) const {
        std::vector<size_t> rows, cols;
        std::vector<T> l, u;
        for (const std::vector<Interval> *triangle : {&lower, &upper})
            for (const Interval &interval : *triangle) {
                if (interval.l.size() != interval.length() || interval.u.size() != interval.length())
                    throw Error(QS_ERR_DIMENSION, "the vectors of the pivot (" + std::to_string(interval.row) + ", " +
                                                      std::to_string(interval.col) + ") have the wrong length");
                rows.push_back(interval.row);
                cols.push_back(interval.col);
                l.insert(l.end(), interval.l.begin(), interval.l.end());
                u.insert(u.end(), interval.u.begin(), interval.u.end());
            }
        std::shared_ptr<qs_matrix> built;
        with_view(diagonal, [&](qs_view d) {
            with_view(l, [&](qs_view all_l) {
                with_view(u, [&](qs_view all_u) {
                    built = detail::own<qs_matrix>(qs_build_bruhat, f.get(), format, d, rows.size(), rows.data(),
                                                   cols.data(), all_l, all_u);
                });
            });
        });
        return Matrix(built.get());
    }

    std::vector<T> diagonal;
    // By increasing row.
    std::vector<Interval> lower, upper;

private:
    using Values = detail::Values<T>;

    template <class Use>
    static void with_view(const std::vector<T> &values, Use use) {
        Values::mapped(values, 0, [&](qs_view in, qs_view_mut) {
            use(in);
            return QS_OK;
        });
    }

    static std::vector<Interval> intervals_of(const Matrix &a, qs_part part) {
        std::vector<Interval> intervals;
        size_t total = 0;
        for (const Pivot &pivot : a.pivots(part)) {
            intervals.push_back({pivot.row, pivot.col, {}, {}});
            total += intervals.back().length();
        }
        std::vector<T> u;
        const std::vector<T> l = Values::written(total, [&](qs_view_mut all_l) {
            u = Values::written(total, [&](qs_view_mut all_u) { return qs_get_bruhat(a.get(), part, all_l, all_u); });
            return QS_OK;
        });
        size_t start = 0;
        for (Interval &interval : intervals) {
            interval.l.assign(l.data() + start, l.data() + start + interval.length());
            interval.u.assign(u.data() + start, u.data() + start + interval.length());
            start += interval.length();
        }
        return intervals;
    }
};

// The nonzero entries of a sparse matrix, by rows.
template <class T>
struct SparseEntries {
    std::vector<size_t> rows;
    std::vector<size_t> cols;
    std::vector<T> values;
};

// The rows and the columns of an invertible submatrix as large as the rank.
struct PivotLines {
    std::vector<size_t> rows;
    std::vector<size_t> cols;
};

// The rows and columns of a sparse matrix, and its entries that are not zero.
struct SparseShape {
    size_t rows;
    size_t cols;
    size_t nonzeros;
};

// A matrix of any shape and numbering, kept as its nonzero entries.
class Sparse {
public:
    // qs_sparse_build. rows and cols have an index for each row of values.
    Sparse(const Field &f, size_t m, size_t n, const size_t *rows, const size_t *cols, qs_view values)
        : handle_(detail::own<qs_sparse>(qs_sparse_build, f.get(), m, n, rows, cols, values)) {}

    // qs_sparse_read.
    static Sparse read(const Field &f, const std::string &path) {
        return Sparse(detail::own<qs_sparse>(qs_sparse_read, f.get(), path.c_str()));
    }

    // qs_sparse_read_with_form.
    static Sparse read(const Field &f, const std::string &path, std::string &form) {
        const char *name = nullptr;
        Sparse result(detail::own<qs_sparse>(qs_sparse_read_with_form, f.get(), path.c_str(), &name));
        form = name;
        return result;
    }

    // qs_sparse_shape.
    SparseShape shape() const {
        SparseShape result = {0, 0, 0};
        check(qs_sparse_shape(get(), &result.rows, &result.cols, &result.nonzeros));
        return result;
    }

    // qs_sparse_write.
    void write(qs_text_format format, const std::string &path) const {
        check(qs_sparse_write(get(), format, path.c_str()));
    }

    // qs_sparse_get_entries.
    template <class T>
    SparseEntries<T> entries() const {
        SparseEntries<T> result;
        const size_t count = shape().nonzeros;
        result.rows.resize(count);
        result.cols.resize(count);
        result.values = detail::Values<T>::written(count, [&](qs_view_mut values) {
            return qs_sparse_get_entries(get(), result.rows.data(), result.cols.data(), values);
        });
        return result;
    }

    // qs_sparse_apply, on views or on one vector.
    void apply(qs_view x, qs_view_mut y, qs_op op = QS_NO_TRANS) const {
        check(qs_sparse_apply(get(), op, x, y));
    }

    template <class T>
    std::vector<T> apply(const std::vector<T> &x, qs_op op = QS_NO_TRANS) const {
        const auto map = [&](qs_view in, qs_view_mut out) { return qs_sparse_apply(get(), op, in, out); };
        return detail::Values<T>::mapped(x, op == QS_TRANS ? shape().cols : shape().rows, map);
    }

    // qs_sparse_rank.
    size_t rank() const {
        size_t result = 0;
        check(qs_sparse_rank(get(), &result));
        return result;
    }

    // qs_sparse_det.
    template <class T>
    T det() const {
        return detail::scalar<T>([&](qs_view_mut out) { return qs_sparse_det(get(), out); });
    }

    // qs_sparse_charpoly, with the constant first, into a view or as a vector.
    void charpoly(qs_view_mut coefficients) const { check(qs_sparse_charpoly(get(), coefficients)); }

    template <class T>
    std::vector<T> charpoly() const {
        const auto write = [&](qs_view_mut out) { return qs_sparse_charpoly(get(), out); };
        return detail::Values<T>::written(shape().rows + 1, write);
    }

    // qs_sparse_echelon.
    Sparse echelon() const { return Sparse(detail::own<qs_sparse>(qs_sparse_echelon, get())); }

    // qs_sparse_ordering.
    std::vector<size_t> ordering() const {
        std::vector<size_t> order(shape().rows);
        check(qs_sparse_ordering(get(), order.size(), order.data()));
        return order;
    }

    // qs_sparse_compress, in the given numbering or in another.
    Matrix compress(qs_format format = QS_CB) const {
        return Matrix::from(qs_sparse_compress, get(), format, nullptr);
    }
    Matrix compress(const std::vector<size_t> &order, qs_format format = QS_CB) const {
        const size_t n = shape().rows;
        if (order.size() != n)
            throw Error(QS_ERR_DIMENSION, "order has " + std::to_string(order.size()) +
                                              " indices, and the matrix has " + std::to_string(n) + " rows");
        return Matrix::from(qs_sparse_compress, get(), format, order.data());
    }

    // qs_sparse_smith, into a view or as a vector.
    void smith(qs_view_mut diagonal) const { check(qs_sparse_smith(get(), diagonal)); }

    template <class T>
    std::vector<T> smith() const {
        const SparseShape size = shape();
        const auto write = [&](qs_view_mut out) { return qs_sparse_smith(get(), out); };
        return detail::Values<T>::written(size.rows < size.cols ? size.rows : size.cols, write);
    }

    // qs_sparse_solve_integer, on views, or on one vector with a modulus that is an integer or its digits.
    void solve_integer(qs_view modulus, qs_view b, qs_view_mut x) const {
        check(qs_sparse_solve_integer(get(), modulus, b, x));
    }

    template <class N, class T>
    std::vector<T> solve_integer(const N &modulus, const std::vector<T> &b) const {
        const detail::Digits m(modulus);
        const auto map = [&](qs_view in, qs_view_mut out) { return qs_sparse_solve_integer(get(), m.view(), in, out); };
        return detail::Values<T>::mapped(b, shape().cols, map);
    }

    const qs_sparse *get() const noexcept { return handle_.get(); }

private:
    friend class Factorization;

    explicit Sparse(std::shared_ptr<qs_sparse> handle) : handle_(std::move(handle)) {}

    std::shared_ptr<qs_sparse> handle_;
};

// The elimination of a matrix, kept for many solves.
class Factorization {
public:
    // qs_factorize.
    explicit Factorization(const Matrix &a) : handle_(detail::own<qs_factorization>(qs_factorize, a.get())) {}

    // qs_dense_factorize.
    Factorization(const Field &f, qs_view a)
        : handle_(detail::own<qs_factorization>(qs_dense_factorize, f.get(), a)) {}

    // qs_sparse_factorize.
    explicit Factorization(const Sparse &x)
        : handle_(detail::own<qs_factorization>(qs_sparse_factorize, x.get())) {}

    // qs_factorization_det.
    template <class T>
    T det() const {
        return detail::scalar<T>([&](qs_view_mut out) { return qs_factorization_det(get(), out); });
    }

    // qs_factorization_rank.
    size_t rank() const {
        size_t result = 0;
        check(qs_factorization_rank(get(), &result));
        return result;
    }

    // qs_factorization_solve, on views or on one vector.
    void solve(qs_view b, qs_view_mut x, qs_op op = QS_NO_TRANS) const {
        check(qs_factorization_solve(get(), op, b, x));
    }

    template <class T>
    std::vector<T> solve(const std::vector<T> &b, qs_op op = QS_NO_TRANS) const {
        const size_t unknowns = rank() + nullity(op);
        const auto map = [&](qs_view in, qs_view_mut out) {
            return qs_factorization_solve(get(), op, in, out);
        };
        return detail::Values<T>::mapped(b, unknowns, map);
    }

    // qs_factorization_nullspace. Returns the nullity.
    size_t nullspace(qs_view_mut basis, qs_op op = QS_NO_TRANS) const {
        size_t result = 0;
        check(qs_factorization_nullspace(get(), op, basis, &result));
        return result;
    }

    // The same without a basis, in O(1).
    size_t nullity(qs_op op = QS_NO_TRANS) const { return nullspace(qs_view_mut_u64(nullptr, 0, 0, 0), op); }

    // qs_factorization_sparse_nullspace.
    Sparse sparse_nullspace(qs_op op = QS_NO_TRANS) const {
        return Sparse(detail::own<qs_sparse>(qs_factorization_sparse_nullspace, get(), op));
    }

    // qs_factorization_pivots.
    PivotLines pivots() const {
        PivotLines result = {std::vector<size_t>(rank()), std::vector<size_t>(rank())};
        check(qs_factorization_pivots(get(), rank(), result.rows.data(), result.cols.data()));
        return result;
    }

    const qs_factorization *get() const noexcept { return handle_.get(); }

private:
    std::shared_ptr<qs_factorization> handle_;
};

}  // namespace qsmat

#endif  // QSMAT_HPP
