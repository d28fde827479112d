//! Bands, kept as bands.
//!
//! A band that is fairly full is its own best generator. It needs no compression, and its elimination
//! does less than half the work of the general one, because no entry has to be computed from states.

mod arithmetic;
mod blocks;
mod elimination;
mod equations;
mod fullness;
mod march;
mod march_solver;
mod narrow;
mod panel;
mod solver;
mod sources;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use solver::BandSolver;

use crate::arithmetic::field::Element;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Part, intersection, shifted};
use crate::runtime::memory::{self, Storage};
use crate::{Error, Result};

/// How many diagonals a band has on each side of the main one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bandwidths {
    pub(crate) below: usize,
    pub(crate) above: usize,
}

impl Bandwidths {
    /// All the diagonals, the main one included.
    pub(crate) fn total(self) -> usize {
        self.below + 1 + self.above
    }

    fn of(self, part: Part) -> usize {
        match part {
            Part::Lower => self.below,
            Part::Upper => self.above,
        }
    }

    /// Without the diagonals that a matrix of dimension `n` does not have.
    pub(crate) fn within(self, n: usize) -> Self {
        let most = n.saturating_sub(1);
        Self { below: self.below.min(most), above: self.above.min(most) }
    }
}

/// An n x n matrix, stored by columns as in LAPACK.
///
/// Each column has `widths.total()` places, and entry (i, j) is at place `widths.above + i - j` of column j.
/// The places that lie outside the matrix hold zero, and neither bandwidth is above n - 1.
pub(crate) struct Band<E> {
    n: usize,
    widths: Bandwidths,
    values: Vec<E>,
}

impl<E: Element> Band<E> {
    fn zeros(n: usize, widths: Bandwidths) -> Result<Self> {
        let widths = widths.within(n);
        let places = n.checked_mul(widths.total()).ok_or(Error::OUT_OF_MEMORY)?;
        Ok(Self { n, widths, values: memory::filled(places, E::default())? })
    }

    pub(crate) fn dim(&self) -> usize {
        self.n
    }

    pub(crate) fn widths(&self) -> Bandwidths {
        self.widths
    }

    /// All the places, with a row for each diagonal.
    pub(crate) fn diagonals(&self) -> MatRef<'_, E> {
        let total = self.widths.total();
        MatRef::row_major(&self.values, self.n, total, total).expect("sized so").t()
    }

    /// The rows in which column `col` meets the band.
    #[inline]
    fn rows_of(&self, col: usize) -> Range<usize> {
        col.saturating_sub(self.widths.above)..self.n.min(col + self.widths.below + 1)
    }

    /// The columns in which row `row` meets the band.
    #[inline]
    fn cols_of(&self, row: usize) -> Range<usize> {
        row.saturating_sub(self.widths.below)..self.n.min(row + self.widths.above + 1)
    }

    /// Where an entry of the band is in `values`.
    #[inline]
    fn place(&self, row: usize, col: usize) -> usize {
        col * (self.widths.total() - 1) + self.widths.above + row
    }

    /// An entry of the band.
    #[inline]
    fn entry(&self, row: usize, col: usize) -> &E {
        &self.values[self.place(row, col)]
    }

    /// The entries of a column on its [`rows_of`](Self::rows_of).
    #[inline]
    fn column(&self, col: usize) -> &[E] {
        let rows = self.rows_of(col);
        &self.values[self.place(rows.start, col)..][..rows.len()]
    }

    #[inline]
    fn column_mut(&mut self, col: usize) -> &mut [E] {
        let rows = self.rows_of(col);
        let first = self.place(rows.start, col);
        &mut self.values[first..][..rows.len()]
    }

    /// Writes the entries from (`row`, `col`) on into `target`, which is zero.
    pub(crate) fn read(&self, (row, col): (usize, usize), target: MatMut<'_, E>) {
        if target.is_empty() {
            return;
        }
        let rows = row..row + target.rows();
        let cols = col..col + target.cols();
        let reached = self.cols_of(rows.start).start..self.cols_of(rows.end - 1).end;
        let mut columns = target.t();
        for j in intersection(&cols, &reached) {
            let own = self.rows_of(j);
            let entries = &self.column(j)[shifted(&rows, &own)];
            let places = shifted(&own, &rows);
            if columns.has_contiguous_rows() {
                columns.row_mut(j - col)[places].clone_from_slice(entries);
            } else {
                for (i, entry) in places.zip(entries) {
                    columns[(j - col, i)].clone_from(entry);
                }
            }
        }
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<E>> {
        memory::collect((0..self.n).map(|index| self.entry(index, index).clone()))
    }

    pub(crate) fn storage(&self) -> Storage {
        let nested: usize = self.values.iter().map(E::heap_bytes).sum();
        // The unused corners hold no element of the matrix.
        let corner = |width: usize| width * (width + 1) / 2;
        Storage {
            elements: self.values.len() - corner(self.widths.below) - corner(self.widths.above),
            bytes: memory::bytes_of(&self.values) + nested,
        }
    }
}
