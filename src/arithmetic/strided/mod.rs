//! Borrowed matrices with any strides, so that block algorithms read like the mathematics.

#![allow(unsafe_code)]

mod grid;
mod owned;

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, RangeBounds};

use grid::Grid;
pub(crate) use owned::Owned;

/// A shared borrow of a matrix.
pub struct MatRef<'a, T>(Grid<T>, PhantomData<&'a T>);

/// An exclusive borrow of a matrix, whose entries are all distinct.
pub struct MatMut<'a, T>(Grid<T>, PhantomData<&'a mut T>);

// SAFETY: a `MatRef` is a set of `&T`.
unsafe impl<T: Sync> Send for MatRef<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for MatRef<'_, T> {}
// SAFETY: a `MatMut` is a set of `&mut T`.
unsafe impl<T: Send> Send for MatMut<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for MatMut<'_, T> {}

impl<T> Clone for MatRef<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for MatRef<'_, T> {}

/// The methods that both kinds of borrow have.
macro_rules! impl_shape {
    ($Borrow:ident) => {
        impl<T> $Borrow<'_, T> {
            /// # Safety
            /// Every entry must be aligned, and valid for this kind of borrow for as long as it is used.
            pub(crate) unsafe fn from_raw(
                origin: *mut T,
                (rows, cols): (usize, usize),
                strides: (isize, isize),
            ) -> Self {
                Self(Grid { origin, rows, cols, row_stride: strides.0, col_stride: strides.1 }, PhantomData)
            }

            #[inline]
            pub(crate) fn rows(&self) -> usize {
                self.0.rows
            }

            #[inline]
            pub(crate) fn cols(&self) -> usize {
                self.0.cols
            }

            #[inline]
            pub(crate) fn shape(&self) -> (usize, usize) {
                (self.0.rows, self.0.cols)
            }

            #[inline]
            pub(crate) fn is_empty(&self) -> bool {
                self.0.rows == 0 || self.0.cols == 0
            }

            #[inline]
            pub(crate) fn has_contiguous_rows(&self) -> bool {
                self.0.has_contiguous_rows()
            }

            #[inline]
            pub(crate) fn block(self, rows: impl RangeBounds<usize>, cols: impl RangeBounds<usize>) -> Self {
                Self(self.0.block(rows, cols), PhantomData)
            }

            /// The transpose.
            #[inline]
            pub(crate) fn t(self) -> Self {
                Self(self.0.t(), PhantomData)
            }

            /// The same rows, last first.
            #[inline]
            pub(crate) fn flip_rows(self) -> Self {
                Self(self.0.flip_rows(), PhantomData)
            }

            /// The same columns, last first.
            #[inline]
            pub(crate) fn flip_cols(self) -> Self {
                self.t().flip_rows().t()
            }

            #[inline]
            pub(crate) fn split_rows(self, at: usize) -> (Self, Self) {
                let top = Self(self.0.block(..at, ..), PhantomData);
                let bottom = Self(self.0.block(at.., ..), PhantomData);
                (top, bottom)
            }

            #[inline]
            pub(crate) fn split_cols(self, at: usize) -> (Self, Self) {
                let left = Self(self.0.block(.., ..at), PhantomData);
                let right = Self(self.0.block(.., at..), PhantomData);
                (left, right)
            }
        }

        impl<T> Index<(usize, usize)> for $Borrow<'_, T> {
            type Output = T;

            #[inline]
            fn index(&self, position: (usize, usize)) -> &T {
                // SAFETY: `entry` checks that the position is one of the borrowed entries.
                unsafe { &*self.0.entry(position) }
            }
        }
    };
}

impl_shape!(MatRef);
impl_shape!(MatMut);

impl<'a, T> MatRef<'a, T> {
    /// `None` if the rows do not fit in `data`, or overlap.
    #[inline]
    pub(crate) fn row_major(data: &'a [T], rows: usize, cols: usize, stride: usize) -> Option<Self> {
        Grid::row_major(data.as_ptr().cast_mut(), data.len(), rows, cols, stride)
            .map(|grid| Self(grid, PhantomData))
    }

    #[inline]
    pub(crate) fn column(data: &'a [T]) -> Self {
        Self::row_major(data, 1, data.len(), data.len()).expect("one row fits").t()
    }

    /// Panics unless rows are contiguous.
    #[inline]
    pub(crate) fn row(self, row: usize) -> &'a [T] {
        // SAFETY: `Grid::row` checks that the slice consists of borrowed entries.
        unsafe { &*self.0.row(row) }
    }

    /// All the entries by rows, if there are some and they lie in one run.
    #[inline]
    pub(crate) fn as_slice(self) -> Option<&'a [T]> {
        // SAFETY: `Grid::all` checks that the slice consists of borrowed entries.
        self.0.all().map(|entries| unsafe { &*entries })
    }

    /// # Safety
    /// The bytes of each entry are a valid `U`.
    #[inline]
    pub(crate) unsafe fn cast<U>(self) -> MatRef<'a, U> {
        assert!(size_of::<T>() == size_of::<U>() && align_of::<T>() == align_of::<U>());
        let Grid { origin, rows, cols, row_stride, col_stride } = self.0;
        MatRef(Grid { origin: origin.cast(), rows, cols, row_stride, col_stride }, PhantomData)
    }

    #[inline]
    pub(crate) fn address(self, row: usize, col: usize) -> *const T {
        self.0.address(row, col)
    }

    #[inline]
    pub(crate) fn row_stride(self) -> isize {
        self.0.row_stride
    }

    /// Every entry with its position, by rows.
    pub(crate) fn entries(self) -> impl Iterator<Item = ((usize, usize), &'a T)> {
        let rows = if self.is_empty() { 0 } else { self.rows() };
        // SAFETY: `entry` checks that the position is one of the entries borrowed for `'a`.
        (0..rows)
            .flat_map(move |i| (0..self.cols()).map(move |j| ((i, j), unsafe { &*self.0.entry((i, j)) })))
    }
}

impl<'a, T> MatMut<'a, T> {
    /// `None` if the rows do not fit in `data`, or overlap.
    #[inline]
    pub(crate) fn row_major(data: &'a mut [T], rows: usize, cols: usize, stride: usize) -> Option<Self> {
        Grid::row_major(data.as_mut_ptr(), data.len(), rows, cols, stride).map(|grid| Self(grid, PhantomData))
    }

    #[inline]
    pub(crate) fn column(data: &'a mut [T]) -> Self {
        let len = data.len();
        Self::row_major(data, 1, len, len).expect("one row fits").t()
    }

    #[inline]
    pub(crate) fn view(&self) -> MatRef<'_, T> {
        MatRef(self.0, PhantomData)
    }

    #[inline]
    pub(crate) fn view_mut(&mut self) -> MatMut<'_, T> {
        MatMut(self.0, PhantomData)
    }

    /// A block, borrowed for a shorter time.
    #[inline]
    pub(crate) fn block_mut(
        &mut self,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> MatMut<'_, T> {
        self.view_mut().block(rows, cols)
    }

    /// Panics unless rows are contiguous.
    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [T] {
        // SAFETY: `Grid::row` checks that the slice consists of entries that `self` holds exclusively.
        unsafe { &mut *self.0.row(row) }
    }

    /// All the entries by rows, if there are some and they lie in one run.
    #[inline]
    pub(crate) fn as_slice_mut(&mut self) -> Option<&mut [T]> {
        // SAFETY: `Grid::all` checks that the slice consists of entries that `self` holds exclusively.
        self.0.all().map(|entries| unsafe { &mut *entries })
    }

    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(crate) fn address(&mut self, row: usize, col: usize) -> *mut T {
        self.0.address(row, col)
    }

    /// Whether walking along rows suits the memory layout at least as well as walking down columns.
    #[inline]
    pub(crate) fn prefers_rows(&self) -> bool {
        let steps_by_one_across = self.0.col_stride.unsigned_abs() == 1;
        let steps_by_one_down = self.0.row_stride.unsigned_abs() == 1;
        if steps_by_one_across == steps_by_one_down {
            self.cols() >= self.rows()
        } else {
            steps_by_one_across
        }
    }
}

impl<T> IndexMut<(usize, usize)> for MatMut<'_, T> {
    #[inline]
    fn index_mut(&mut self, position: (usize, usize)) -> &mut T {
        // SAFETY: `entry` checks that the position is one of the entries that `self` holds exclusively.
        unsafe { &mut *self.0.entry(position) }
    }
}

impl<T> MatMut<'_, T> {
    /// Calls `visit` on each entry and the one at the same position of `source`, in an order that suits the cache.
    #[inline]
    pub(crate) fn zip_with<S>(self, source: MatRef<'_, S>, visit: impl FnMut(&mut T, &S)) {
        self.zip_with_inlined(source, visit);
    }

    /// The same, for a caller that wants the loops compiled for its own instruction set.
    #[inline(always)]
    pub(crate) fn zip_with_inlined<S>(self, source: MatRef<'_, S>, visit: impl FnMut(&mut T, &S)) {
        self.walk::<S, true>(source, visit);
    }

    /// [`zip_with`](Self::zip_with) in much less code, for layouts or a `visit` that would not give vector code.
    #[inline]
    pub(crate) fn zip_one_by_one<S>(self, source: MatRef<'_, S>, visit: impl FnMut(&mut T, &S)) {
        self.walk::<S, false>(source, visit);
    }

    #[inline(always)]
    fn walk<S, const IN_RUNS: bool>(self, source: MatRef<'_, S>, mut visit: impl FnMut(&mut T, &S)) {
        /// Columns whose cache lines stay in use while a transposing walk goes down the rows.
        const BAND: usize = 16;

        assert!(self.shape() == source.shape(), "shapes do not agree");
        if self.is_empty() {
            return;
        }
        let along_rows = self.rows() == 1 || (self.cols() > 1 && self.prefers_rows());
        let mut target = if along_rows { self } else { self.t() };
        let source = if along_rows { source } else { source.t() };
        if IN_RUNS && target.has_contiguous_rows() && source.has_contiguous_rows() {
            for i in 0..source.rows() {
                target.row_mut(i).iter_mut().zip(source.row(i)).for_each(|(to, from)| visit(to, from));
            }
            return;
        }
        let band = if source.rows() == 1 { source.cols() } else { BAND };
        for first in (0..source.cols()).step_by(band) {
            for i in 0..source.rows() {
                for j in first..source.cols().min(first + band) {
                    // SAFETY: (i, j) is inside both matrices, which have the same shape.
                    unsafe { visit(&mut *target.0.address(i, j), &*source.0.address(i, j)) };
                }
            }
        }
    }

    #[inline(never)]
    pub(crate) fn copy_from(self, source: MatRef<'_, T>)
    where
        T: Clone,
    {
        self.zip_with(source, T::clone_from);
    }

    /// Calls `visit` on each entry.
    pub(crate) fn for_each(self, mut visit: impl FnMut(&mut T)) {
        let mut target = if self.prefers_rows() { self } else { self.t() };
        let rows = if target.is_empty() { 0 } else { target.rows() };
        for i in 0..rows {
            if target.has_contiguous_rows() {
                target.row_mut(i).iter_mut().for_each(&mut visit);
            } else {
                (0..target.cols()).for_each(|j| visit(&mut target[(i, j)]));
            }
        }
    }

    #[inline(never)]
    pub(crate) fn set_zero(self)
    where
        T: Default,
    {
        self.for_each(|entry| *entry = T::default());
    }
}
