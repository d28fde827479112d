//! A matrix that owns its entries. Its shape is checked once, when it is set, so borrowing it costs nothing.

use std::marker::PhantomData;
use std::mem::ManuallyDrop;

use super::{Grid, MatMut, MatRef};

/// The entries lie in contiguous *lines*, which are the rows or the columns.
///
/// Invariant: `skipped + lines * (line_len + padding) <= data.len()`.
#[derive(Debug)]
pub(crate) struct Owned<T> {
    data: ManuallyDrop<Vec<T>>,
    lines: usize,
    line_len: usize,
    /// The entries of `data` that come before the first line, and those that follow each line.
    skipped: u8,
    padding: u8,
    lines_are_rows: bool,
}

/// Out of line, since every path of an error or a panic drops several matrices.
impl<T> Drop for Owned<T> {
    #[inline(never)]
    fn drop(&mut self) {
        // SAFETY: nothing uses `data` after this.
        unsafe { ManuallyDrop::drop(&mut self.data) }
    }
}

impl<T> Owned<T> {
    /// A matrix without entries, which has room for those of `data` after the first `skipped`.
    #[inline]
    pub(crate) fn new(data: Vec<T>, skipped: u8, lines_are_rows: bool) -> Self {
        assert!(usize::from(skipped) <= data.len());
        Self { data: ManuallyDrop::new(data), lines: 0, line_len: 0, skipped, padding: 0, lines_are_rows }
    }

    /// False, with nothing changed, if there is no room for this shape.
    #[inline]
    pub(crate) fn set_shape(&mut self, lines: usize, line_len: usize, padding: u8) -> bool {
        let needed = lines.saturating_mul(line_len.saturating_add(padding.into()));
        let has_room = needed <= self.data.len() - usize::from(self.skipped);
        if has_room {
            (self.lines, self.line_len, self.padding) = (lines, line_len, padding);
        }
        has_room
    }

    #[inline]
    pub(crate) fn lines_are_rows(&self) -> bool {
        self.lines_are_rows
    }

    #[inline]
    pub(crate) fn transpose(&mut self) {
        self.lines_are_rows = !self.lines_are_rows;
    }

    /// All the memory, in use or not.
    #[inline]
    pub(crate) fn data(&self) -> &Vec<T> {
        &self.data
    }

    /// The lines, each with its padding.
    #[inline]
    pub(crate) fn used_mut(&mut self) -> &mut [T] {
        let used = self.lines * self.stride();
        &mut self.data[self.skipped.into()..][..used]
    }

    #[inline]
    pub(crate) fn view(&self) -> MatRef<'_, T> {
        MatRef(self.grid(self.data.as_ptr().cast_mut()), PhantomData)
    }

    #[inline]
    pub(crate) fn view_mut(&mut self) -> MatMut<'_, T> {
        let start = self.data.as_mut_ptr();
        MatMut(self.grid(start), PhantomData)
    }

    #[inline]
    pub(crate) fn entry(&self, position: (usize, usize)) -> &T {
        // SAFETY: `Grid::entry` checks the position, and the invariant puts every entry inside `data`.
        unsafe { &*self.view().0.entry(position) }
    }

    #[inline]
    pub(crate) fn entry_mut(&mut self, position: (usize, usize)) -> &mut T {
        // SAFETY: as above.
        unsafe { &mut *self.view_mut().0.entry(position) }
    }

    #[inline]
    fn stride(&self) -> usize {
        self.line_len.wrapping_add(self.padding.into())
    }

    /// By the invariant, its entries are distinct and inside the `data` that begins at `start`.
    #[inline]
    fn grid(&self, start: *mut T) -> Grid<T> {
        let lines = Grid {
            origin: start.wrapping_add(self.skipped.into()),
            rows: self.lines,
            cols: self.line_len,
            row_stride: self.stride() as isize,
            col_stride: 1,
        };
        if self.lines_are_rows { lines } else { lines.t() }
    }
}
