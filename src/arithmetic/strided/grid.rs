//! The index arithmetic of a borrowed matrix. Nothing here touches memory.

use std::ops::{Bound, Range, RangeBounds};

/// Where the entries of a matrix are. Every method keeps to a subset of them.
pub(super) struct Grid<T> {
    pub(super) origin: *mut T,
    pub(super) rows: usize,
    pub(super) cols: usize,
    pub(super) row_stride: isize,
    pub(super) col_stride: isize,
}

impl<T> Clone for Grid<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Grid<T> {}

impl<T> Grid<T> {
    /// Rows that start `stride` apart in a slice of `len` entries, if they fit and are disjoint.
    #[inline]
    pub(super) fn row_major(
        origin: *mut T,
        len: usize,
        rows: usize,
        cols: usize,
        stride: usize,
    ) -> Option<Self> {
        let stride = if rows > 1 && cols > 0 { stride } else { cols };
        let needed = if rows == 0 { 0 } else { (rows - 1).checked_mul(stride)?.checked_add(cols)? };
        (cols <= stride && needed <= len).then_some(Self {
            origin,
            rows,
            cols,
            row_stride: stride as isize,
            col_stride: 1,
        })
    }

    /// Wrapping, because an empty block may start outside the allocation.
    #[inline]
    pub(super) fn address(self, row: usize, col: usize) -> *mut T {
        let down = (row as isize).wrapping_mul(self.row_stride);
        let across = (col as isize).wrapping_mul(self.col_stride);
        self.origin.wrapping_offset(down.wrapping_add(across))
    }

    #[inline]
    pub(super) fn entry(self, (row, col): (usize, usize)) -> *mut T {
        assert!(row < self.rows && col < self.cols, "index outside the matrix");
        self.address(row, col)
    }

    #[inline]
    pub(super) fn row(self, row: usize) -> *mut [T] {
        assert!(row < self.rows && self.has_contiguous_rows(), "not a contiguous row");
        let start = if self.cols == 0 { std::ptr::dangling_mut() } else { self.address(row, 0) };
        std::ptr::slice_from_raw_parts_mut(start, self.cols)
    }

    /// All the entries by rows, if there are some and they lie in one run.
    #[inline]
    pub(super) fn all(self) -> Option<*mut [T]> {
        let rows_touch = self.rows == 1 || self.row_stride == self.cols as isize;
        let is_one_run = self.rows > 0 && self.cols > 0 && self.has_contiguous_rows() && rows_touch;
        is_one_run.then(|| std::ptr::slice_from_raw_parts_mut(self.origin, self.rows * self.cols))
    }

    #[inline]
    pub(super) fn has_contiguous_rows(self) -> bool {
        self.col_stride == 1 || self.cols <= 1
    }

    #[inline]
    pub(super) fn block(self, rows: impl RangeBounds<usize>, cols: impl RangeBounds<usize>) -> Self {
        let rows = resolve(rows, self.rows);
        let cols = resolve(cols, self.cols);
        Self { origin: self.address(rows.start, cols.start), rows: rows.len(), cols: cols.len(), ..self }
    }

    #[inline]
    pub(super) fn t(self) -> Self {
        Self {
            rows: self.cols,
            cols: self.rows,
            row_stride: self.col_stride,
            col_stride: self.row_stride,
            ..self
        }
    }

    #[inline]
    pub(super) fn flip_rows(self) -> Self {
        Self {
            origin: self.address(self.rows.saturating_sub(1), 0),
            row_stride: self.row_stride.wrapping_neg(),
            ..self
        }
    }
}

/// The indices that `range` selects among `len`. Panics if it reaches outside them.
#[inline]
fn resolve(range: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&before) => before + 1,
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&last) => last + 1,
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    assert!(start <= end && end <= len, "block outside the matrix");
    start..end
}
