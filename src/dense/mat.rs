//! An owned dense matrix.

use std::ops::{Index, IndexMut, RangeBounds};

use crate::arithmetic::field::Element;
use crate::arithmetic::kernel;
use crate::arithmetic::strided::{MatMut, MatRef, Owned};
use crate::runtime::memory;
use crate::{Error, Result};

const CACHE_LINE: usize = 64;

/// From this size on, a matrix starts on a cache line.
const ALIGNED_BYTES: usize = 4096;

/// Which way the entries are contiguous. The kernels' vectors run that way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Rows,
    Columns,
}

impl Layout {
    /// The way in which `a` is contiguous, or else columns.
    pub(crate) fn of<E>(a: MatRef<'_, E>) -> Self {
        if a.has_contiguous_rows() { Self::Rows } else { Self::Columns }
    }

    /// The layout for a tall matrix whose rows may be too short to fill their vectors well.
    pub(crate) fn for_width(cols: usize) -> Self {
        if cols < 8 || (cols < 20 && !cols.is_multiple_of(8)) { Self::Columns } else { Self::Rows }
    }

    /// How many contiguous lines a matrix of this shape has, and their length.
    #[inline]
    fn lines(self, rows: usize, cols: usize) -> (usize, usize) {
        if self == Self::Rows { (rows, cols) } else { (cols, rows) }
    }
}

/// Its rows or its columns are contiguous, as its [`Layout`] says.
#[derive(Debug)]
pub(crate) struct Mat<E>(Owned<E>);

impl<E: Element> Mat<E> {
    pub(crate) fn zeros(rows: usize, cols: usize) -> Result<Self> {
        Self::zeros_in(Layout::Rows, rows, cols)
    }

    #[inline(never)]
    pub(crate) fn zeros_in(layout: Layout, rows: usize, cols: usize) -> Result<Self> {
        let (lines, line_len) = layout.lines(rows, cols);
        let padding = Self::padding(line_len);
        let len = lines.checked_mul(line_len.saturating_add(padding.into())).ok_or(Error::OUT_OF_MEMORY)?;
        // A large matrix starts on a cache line, so that no vector straddles two and no two threads share one.
        let slack = if len >= ALIGNED_BYTES / size_of::<E>() { CACHE_LINE / size_of::<E>() } else { 0 };
        let data = memory::zeros_inlined::<E>(len.saturating_add(slack))?;
        let bytes_to_cache_line = data.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        let skipped = (bytes_to_cache_line / size_of::<E>()).min(slack) as u8;
        let mut entries = Owned::new(data, skipped, layout == Layout::Rows);
        assert!(entries.set_shape(lines, line_len, padding), "sized so");
        Ok(Self(entries))
    }

    /// A matrix without entries, which takes no memory until it is reshaped.
    pub(crate) fn empty(layout: Layout) -> Self {
        Self(Owned::new(Vec::new(), 0, layout == Layout::Rows))
    }

    #[inline]
    fn layout(&self) -> Layout {
        if self.0.lines_are_rows() { Layout::Rows } else { Layout::Columns }
    }

    /// Takes another shape, in the same memory if that is large enough. The entries are then arbitrary.
    #[inline]
    pub(crate) fn reshape(&mut self, rows: usize, cols: usize) -> Result<()> {
        let (lines, line_len) = self.layout().lines(rows, cols);
        let has_room = self.0.set_shape(lines, line_len, Self::padding(line_len));
        if has_room { Ok(()) } else { self.grow(rows, cols) }
    }

    #[inline(never)]
    fn grow(&mut self, rows: usize, cols: usize) -> Result<()> {
        *self = Self::zeros_in(self.layout(), rows, cols)?;
        Ok(())
    }

    /// Becomes a zero matrix of another shape, in the same memory if that is large enough.
    #[inline(never)]
    pub(crate) fn reset(&mut self, rows: usize, cols: usize) -> Result<()> {
        self.reshape(rows, cols)?;
        self.0.used_mut().fill(E::default());
        Ok(())
    }

    /// The gap after each line. Lines that were a multiple of a large power of two apart would all compete for one
    /// cache set.
    #[inline]
    fn padding(line_len: usize) -> u8 {
        let aliases = line_len > 0 && line_len.wrapping_mul(size_of::<E>()).is_multiple_of(2048);
        if aliases { CACHE_LINE.div_ceil(size_of::<E>()) as u8 } else { 0 }
    }

    pub(crate) fn copy_of(source: MatRef<'_, E>) -> Result<Self> {
        Self::copy_in(Layout::Rows, source)
    }

    #[inline(never)]
    pub(crate) fn copy_in(layout: Layout, source: MatRef<'_, E>) -> Result<Self> {
        let mut copy = Self::zeros_in(layout, source.rows(), source.cols())?;
        copy.view_mut().zip_with_inlined(source, E::clone_from);
        Ok(copy)
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Self::copy_in(self.layout(), self.view())
    }

    /// `[left right]`.
    pub(crate) fn beside(layout: Layout, left: MatRef<'_, E>, right: MatRef<'_, E>) -> Result<Self> {
        let mut joined = Self::zeros_in(layout, left.rows(), left.cols() + right.cols())?;
        joined.block_mut(.., ..left.cols()).copy_from(left);
        joined.block_mut(.., left.cols()..).copy_from(right);
        Ok(joined)
    }

    /// `[top; bottom]`, by rows.
    pub(crate) fn stacked(top: MatRef<'_, E>, bottom: MatRef<'_, E>) -> Result<Self> {
        Ok(Self::beside(Layout::Columns, top.t(), bottom.t())?.into_transposed())
    }

    pub(crate) fn into_transposed(mut self) -> Self {
        self.0.transpose();
        self
    }

    #[inline]
    pub(crate) fn rows(&self) -> usize {
        self.view().rows()
    }

    #[inline]
    pub(crate) fn cols(&self) -> usize {
        self.view().cols()
    }

    #[inline]
    pub(crate) fn view(&self) -> MatRef<'_, E> {
        self.0.view()
    }

    #[inline]
    pub(crate) fn view_mut(&mut self) -> MatMut<'_, E> {
        self.0.view_mut()
    }

    #[inline]
    pub(crate) fn block(
        &self,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> MatRef<'_, E> {
        self.view().block(rows, cols)
    }

    #[inline]
    pub(crate) fn block_mut(
        &mut self,
        rows: impl RangeBounds<usize>,
        cols: impl RangeBounds<usize>,
    ) -> MatMut<'_, E> {
        self.view_mut().block(rows, cols)
    }

    /// Asks for the first cache lines, after which the processor's own prefetcher takes over.
    #[inline]
    pub(crate) fn prefetch(&self) {
        kernel::prefetch(self.0.data().as_ptr(), self.0.data().len().min(16 * CACHE_LINE / size_of::<E>()));
    }

    /// Asks for all of it, before a product that will not read it in order.
    pub(crate) fn prefetch_all(&self) {
        kernel::prefetch(self.0.data().as_ptr(), self.0.data().len());
    }

    pub(crate) fn storage(&self) -> memory::Storage {
        let nested: usize = self.0.data().iter().map(E::heap_bytes).sum();
        memory::Storage {
            elements: self.rows() * self.cols(),
            bytes: memory::bytes_of(self.0.data()) + nested,
        }
    }
}

impl<E: Element> Index<(usize, usize)> for Mat<E> {
    type Output = E;

    #[inline]
    fn index(&self, position: (usize, usize)) -> &E {
        self.0.entry(position)
    }
}

impl<E: Element> IndexMut<(usize, usize)> for Mat<E> {
    #[inline]
    fn index_mut(&mut self, position: (usize, usize)) -> &mut E {
        self.0.entry_mut(position)
    }
}
