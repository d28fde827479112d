//! An owned dense matrix.

use std::ops::{Index, IndexMut, RangeBounds};

use crate::arithmetic::field::Element;
use crate::arithmetic::kernel;
use crate::arithmetic::strided::{MatMut, MatRef};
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
}

/// The entries lie in *lines*, which are the rows or the columns, as the layout says. Lines are contiguous, and
/// start `stride(line_len)` apart. `data` may be longer than they need.
#[derive(Debug)]
pub(crate) struct Mat<E> {
    data: Vec<E>,
    /// The number of rows or columns, by the layout, and the entries in each.
    lines: usize,
    line_len: usize,
    layout: Layout,
    /// The entries of `data` that come before the first line.
    skipped: u8,
}

impl<E: Element> Mat<E> {
    pub(crate) fn zeros(rows: usize, cols: usize) -> Result<Self> {
        Self::zeros_in(Layout::Rows, rows, cols)
    }

    pub(crate) fn zeros_in(layout: Layout, rows: usize, cols: usize) -> Result<Self> {
        let (lines, line_len) = if layout == Layout::Rows { (rows, cols) } else { (cols, rows) };
        let len = lines.checked_mul(Self::stride(line_len)).ok_or(Error::OUT_OF_MEMORY)?;
        // A large matrix starts on a cache line, so that no vector straddles two and no two threads share one.
        let slack = if len >= ALIGNED_BYTES / size_of::<E>() { CACHE_LINE / size_of::<E>() } else { 0 };
        let data = memory::filled(len.saturating_add(slack), E::default())?;
        let bytes_to_cache_line = data.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        let skipped = (bytes_to_cache_line / size_of::<E>()).min(slack) as u8;
        Ok(Self { data, lines, line_len, layout, skipped })
    }

    /// A matrix without entries, which takes no memory until it is reshaped.
    pub(crate) fn empty(layout: Layout) -> Self {
        Self { data: Vec::new(), lines: 0, line_len: 0, layout, skipped: 0 }
    }

    /// Takes another shape, in the same memory if that is large enough. The entries are then arbitrary.
    #[inline]
    pub(crate) fn reshape(&mut self, rows: usize, cols: usize) -> Result<()> {
        let (lines, line_len) = if self.layout == Layout::Rows { (rows, cols) } else { (cols, rows) };
        let room = self.data.len() - usize::from(self.skipped);
        if lines.saturating_mul(Self::stride(line_len)) > room {
            *self = Self::zeros_in(self.layout, rows, cols)?;
        }
        self.lines = lines;
        self.line_len = line_len;
        Ok(())
    }

    /// Becomes a zero matrix of another shape, in the same memory if that is large enough.
    #[inline]
    pub(crate) fn reset(&mut self, rows: usize, cols: usize) -> Result<()> {
        self.reshape(rows, cols)?;
        let used = self.lines * Self::stride(self.line_len);
        self.data[self.skipped.into()..][..used].fill(E::default());
        Ok(())
    }

    /// The distance between two lines. It is padded where it would be a multiple of a large power of two, because
    /// the lines would then all compete for one cache set.
    #[inline]
    fn stride(line_len: usize) -> usize {
        let aliases = line_len > 0 && line_len.wrapping_mul(size_of::<E>()).is_multiple_of(2048);
        line_len.saturating_add(if aliases { CACHE_LINE.div_ceil(size_of::<E>()) } else { 0 })
    }

    pub(crate) fn copy_of(source: MatRef<'_, E>) -> Result<Self> {
        Self::copy_in(Layout::Rows, source)
    }

    pub(crate) fn copy_in(layout: Layout, source: MatRef<'_, E>) -> Result<Self> {
        let mut copy = Self::zeros_in(layout, source.rows(), source.cols())?;
        copy.view_mut().copy_from(source);
        Ok(copy)
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Self::copy_in(self.layout, self.view())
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

    pub(crate) fn into_transposed(self) -> Self {
        Self { layout: if self.layout == Layout::Rows { Layout::Columns } else { Layout::Rows }, ..self }
    }

    #[inline]
    pub(crate) fn rows(&self) -> usize {
        if self.layout == Layout::Rows { self.lines } else { self.line_len }
    }

    #[inline]
    pub(crate) fn cols(&self) -> usize {
        if self.layout == Layout::Rows { self.line_len } else { self.lines }
    }

    #[inline]
    pub(crate) fn view(&self) -> MatRef<'_, E> {
        let data = &self.data[self.skipped.into()..];
        let stride = Self::stride(self.line_len);
        let lines = MatRef::row_major(data, self.lines, self.line_len, stride).expect("sized so");
        if self.layout == Layout::Rows { lines } else { lines.t() }
    }

    #[inline]
    pub(crate) fn view_mut(&mut self) -> MatMut<'_, E> {
        let data = &mut self.data[self.skipped.into()..];
        let stride = Self::stride(self.line_len);
        let lines = MatMut::row_major(data, self.lines, self.line_len, stride).expect("sized so");
        if self.layout == Layout::Rows { lines } else { lines.t() }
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

    #[inline]
    fn offset(&self, (row, col): (usize, usize)) -> usize {
        let (line, index) = if self.layout == Layout::Rows { (row, col) } else { (col, row) };
        assert!(line < self.lines && index < self.line_len, "index outside the matrix");
        usize::from(self.skipped) + line * Self::stride(self.line_len) + index
    }

    /// Asks for the first cache lines, after which the processor's own prefetcher takes over.
    #[inline]
    pub(crate) fn prefetch(&self) {
        kernel::prefetch(self.data.as_ptr(), self.data.len().min(16 * CACHE_LINE / size_of::<E>()));
    }

    /// Asks for all of it, before a product that will not read it in order.
    pub(crate) fn prefetch_all(&self) {
        kernel::prefetch(self.data.as_ptr(), self.data.len());
    }

    pub(crate) fn storage(&self) -> memory::Storage {
        let nested: usize = self.data.iter().map(E::heap_bytes).sum();
        memory::Storage { elements: self.lines * self.line_len, bytes: memory::bytes_of(&self.data) + nested }
    }
}

impl<E: Element> Index<(usize, usize)> for Mat<E> {
    type Output = E;

    #[inline]
    fn index(&self, position: (usize, usize)) -> &E {
        &self.data[self.offset(position)]
    }
}

impl<E: Element> IndexMut<(usize, usize)> for Mat<E> {
    #[inline]
    fn index_mut(&mut self, position: (usize, usize)) -> &mut E {
        let offset = self.offset(position);
        &mut self.data[offset]
    }
}
