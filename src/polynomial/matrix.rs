//! A matrix of polynomials, stored so that a row operation is one product of constant matrices.

use std::ops::Range;

use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory;
use crate::{Error, Result};

/// The matrix C0 + x C1 + ..., stored by rows as the constant matrix `[C0 C1 ...]`.
#[derive(Debug)]
pub(crate) struct PolyMat<E> {
    data: Vec<E>,
    rows: usize,
    cols: usize,
    /// The number of coefficients.
    len: usize,
    /// The distance between rows, which trimming leaves as it is.
    stride: usize,
}

/// Consecutive coefficients of a [`PolyMat`], the first of which counts as the constant one.
pub(crate) struct PolyRef<'a, E> {
    /// The coefficients side by side, in contiguous rows.
    pub(super) entries: MatRef<'a, E>,
    pub(super) cols: usize,
    pub(super) len: usize,
}

impl<E> Clone for PolyRef<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for PolyRef<'_, E> {}

impl<'a, E> PolyRef<'a, E> {
    pub(super) fn constant(entries: MatRef<'a, E>) -> Self {
        Self { entries, cols: entries.cols(), len: 1 }
    }

    pub(super) fn rows(self) -> usize {
        self.entries.rows()
    }

    pub(super) fn coefficient(self, power: usize) -> MatRef<'a, E> {
        self.entries.block(.., power * self.cols..(power + 1) * self.cols)
    }

    /// The coefficients of these powers, as far as it has them.
    pub(super) fn powers(self, powers: Range<usize>) -> Self {
        let end = powers.end.min(self.len);
        let start = powers.start.min(end);
        let entries = self.entries.block(.., start * self.cols..end * self.cols);
        Self { entries, cols: self.cols, len: end - start }
    }
}

impl<E: Element> PolyRef<'_, E> {
    /// Trimmed.
    pub(super) fn select_rows(self, rows: &[usize]) -> Result<PolyMat<E>> {
        let used = |row: usize| self.entries.row(row).iter().rposition(|entry| !entry.is_zero());
        let len = rows.iter().filter_map(|&row| used(row)).max().map_or(0, |last| last / self.cols + 1);
        let mut selected = PolyMat::zeros(rows.len(), self.cols, len)?;
        for (to, &from) in rows.iter().enumerate() {
            selected.row_mut(to).clone_from_slice(&self.entries.row(from)[..len * self.cols]);
        }
        Ok(selected)
    }

    /// Trimmed.
    pub(super) fn select_columns(self, cols: &[usize]) -> Result<PolyMat<E>> {
        let mut selected = PolyMat::zeros(self.rows(), cols.len(), self.len)?;
        for i in 0..if cols.is_empty() { 0 } else { self.rows() } {
            let targets = selected.row_mut(i).chunks_exact_mut(cols.len());
            for (target, source) in targets.zip(self.entries.row(i).chunks_exact(self.cols)) {
                for (entry, &col) in target.iter_mut().zip(cols) {
                    E::clone_from(entry, &source[col]);
                }
            }
        }
        selected.trim();
        Ok(selected)
    }
}

impl<E: Element> PolyMat<E> {
    /// Zero, with room for `len` coefficients.
    pub(crate) fn zeros(rows: usize, cols: usize, len: usize) -> Result<Self> {
        let stride = cols.checked_mul(len).ok_or(Error::OUT_OF_MEMORY)?;
        let size = rows.checked_mul(stride).ok_or(Error::OUT_OF_MEMORY)?;
        let data = memory::filled(size, E::default())?;
        Ok(Self { data, rows, cols, len, stride })
    }

    pub(super) fn identity<F: Field<Elem = E>>(field: &F, n: usize) -> Result<Self> {
        let mut identity = Self::zeros(n, n, 1)?;
        for i in 0..n {
            identity.row_mut(i)[i] = field.one();
        }
        Ok(identity)
    }

    pub(super) fn copy_of(source: PolyRef<'_, E>) -> Result<Self> {
        let mut copy = Self::zeros(source.rows(), source.cols, source.len)?;
        copy.entries_mut().copy_from(source.entries);
        Ok(copy)
    }

    /// `[top; bottom]`.
    pub(crate) fn stacked(top: &Self, bottom: &Self) -> Result<Self> {
        debug_assert_eq!(top.cols, bottom.cols);
        let mut both = Self::zeros(top.rows + bottom.rows, top.cols, top.len.max(bottom.len))?;
        let rows = (0..top.rows).map(|i| top.row(i)).chain((0..bottom.rows).map(|i| bottom.row(i)));
        for (i, row) in rows.enumerate() {
            both.row_mut(i)[..row.len()].clone_from_slice(row);
        }
        Ok(both)
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn cols(&self) -> usize {
        self.cols
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Row `i` of each coefficient in turn.
    #[inline]
    pub(super) fn row(&self, i: usize) -> &[E] {
        &self.data[i * self.stride..][..self.len * self.cols]
    }

    #[inline]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [E] {
        &mut self.data[i * self.stride..][..self.len * self.cols]
    }

    #[inline]
    pub(crate) fn view(&self) -> PolyRef<'_, E> {
        let entries = MatRef::row_major(&self.data, self.rows, self.len * self.cols, self.stride);
        PolyRef { entries: entries.expect("sized so"), cols: self.cols, len: self.len }
    }

    /// The coefficients side by side.
    #[inline]
    pub(super) fn entries_mut(&mut self) -> MatMut<'_, E> {
        MatMut::row_major(&mut self.data, self.rows, self.len * self.cols, self.stride).expect("sized so")
    }

    pub(crate) fn coefficient_mut(&mut self, power: usize) -> MatMut<'_, E> {
        let cols = self.cols;
        self.entries_mut().block(.., power * cols..(power + 1) * cols)
    }

    /// The largest degree in row `i`, or `None` if the row is zero.
    pub(crate) fn row_degree(&self, i: usize) -> Option<usize> {
        let last = self.row(i).iter().rposition(|entry| !entry.is_zero())?;
        Some(last / self.cols)
    }

    /// Drops the leading coefficients that are zero.
    pub(crate) fn trim(&mut self) {
        let mut needed = 0;
        for i in 0..self.rows {
            let unseen = &self.row(i)[needed * self.cols..];
            if let Some(last) = unseen.iter().rposition(|entry| !entry.is_zero()) {
                needed += last / self.cols + 1;
            }
        }
        self.len = needed;
    }

    /// Trimmed.
    pub(crate) fn columns(&self, cols: Range<usize>) -> Result<Self> {
        let mut selected = Self::zeros(self.rows, cols.len(), self.len)?;
        for i in 0..if cols.is_empty() { 0 } else { self.rows } {
            let targets = selected.row_mut(i).chunks_exact_mut(cols.len());
            for (target, source) in targets.zip(self.row(i).chunks_exact(self.cols)) {
                target.clone_from_slice(&source[cols.clone()]);
            }
        }
        selected.trim();
        Ok(selected)
    }

    /// Copies column j of `source` to column `cols[j]`, from the first row on. `self` has room for it.
    pub(super) fn scatter_columns(&mut self, cols: &[usize], source: &Self) {
        debug_assert!(cols.len() == source.cols && source.len <= self.len);
        let width = self.cols;
        for i in 0..if cols.is_empty() { 0 } else { source.rows } {
            let targets = self.row_mut(i).chunks_exact_mut(width);
            for (target, entries) in targets.zip(source.row(i).chunks_exact(cols.len())) {
                for (&col, entry) in cols.iter().zip(entries) {
                    target[col].clone_from(entry);
                }
            }
        }
    }
}
