// Dense row-major matrices, shared by both sides of every comparison.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace bench {

// Vector kernels are at their best on data that starts a cache line.
template <class T>
struct CacheAligned {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    CacheAligned() = default;
    template <class U>
    CacheAligned(const CacheAligned<U> &) {}

    T *allocate(size_t count) { return static_cast<T *>(::operator new(count * sizeof(T), alignment)); }
    void deallocate(T *data, size_t) { ::operator delete(data, alignment); }
    bool operator==(const CacheAligned &) const { return true; }
    bool operator!=(const CacheAligned &) const { return false; }
};

template <class T>
class Matrix {
public:
    Matrix() = default;
    Matrix(size_t rows, size_t cols) : rows_(rows), cols_(cols), entries_(rows * cols) {}

    size_t rows() const { return rows_; }
    size_t cols() const { return cols_; }
    size_t size() const { return entries_.size(); }
    size_t bytes() const { return size() * sizeof(T); }

    T *data() { return entries_.data(); }
    const T *data() const { return entries_.data(); }
    T *operator[](size_t row) { return data() + row * cols_; }
    const T *operator[](size_t row) const { return data() + row * cols_; }

    bool operator==(const Matrix &other) const { return cols_ == other.cols_ && entries_ == other.entries_; }

private:
    size_t rows_ = 0, cols_ = 0;
    std::vector<T, CacheAligned<T>> entries_;
};

}  // namespace bench
