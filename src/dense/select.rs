//! Moving chosen rows and columns, and index arithmetic for it.

use std::ops::Range;

use super::Mat;
use crate::Result;
use crate::arithmetic::field::Element;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory;

/// Each run of consecutive values in `indices`, as its places in the list and the values.
fn runs(indices: &[usize]) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    indices.chunk_by(|&a, &b| a + 1 == b).scan(0, |place, run| {
        let places = *place..*place + run.len();
        *place = places.end;
        Some((places, run[0]..run[0] + run.len()))
    })
}

/// `target[i] = source[rows[i]]`.
pub(super) fn gather_rows_into<E: Element>(mut target: MatMut<'_, E>, source: MatRef<'_, E>, rows: &[usize]) {
    runs(rows).for_each(|(places, rows)| target.block_mut(places, ..).copy_from(source.block(rows, ..)));
}

pub(crate) fn gather_rows<E: Element>(source: MatRef<'_, E>, rows: &[usize]) -> Result<Mat<E>> {
    let mut target = Mat::zeros(rows.len(), source.cols())?;
    gather_rows_into(target.view_mut(), source, rows);
    Ok(target)
}

impl<E: Element> Mat<E> {
    /// Becomes these `rows` of `source`, in the same memory if that is large enough.
    pub(crate) fn gather_rows(&mut self, source: MatRef<'_, E>, rows: &[usize]) -> Result<()> {
        self.reshape(rows.len(), source.cols())?;
        gather_rows_into(self.view_mut(), source, rows);
        Ok(())
    }
}

pub(crate) fn gather_cols<E: Element>(source: MatRef<'_, E>, cols: &[usize]) -> Result<Mat<E>> {
    /// Below this mean length of a run, walking down the columns costs more than picking from each row.
    const LONG_RUN: usize = 8;

    let mut target = Mat::<E>::zeros(source.rows(), cols.len())?;
    if source.has_contiguous_rows() && runs(cols).count() * LONG_RUN > cols.len() {
        let mut rows = target.view_mut();
        for i in 0..source.rows() {
            let row = source.row(i);
            rows.row_mut(i).iter_mut().zip(cols).for_each(|(entry, &col)| entry.clone_from(&row[col]));
        }
    } else {
        gather_rows_into(target.view_mut().t(), source.t(), cols);
    }
    Ok(target)
}

/// `target[rows[i]] = source[i]`.
pub(crate) fn scatter_rows<E: Element>(mut target: MatMut<'_, E>, rows: &[usize], source: MatRef<'_, E>) {
    runs(rows).for_each(|(places, rows)| target.block_mut(rows, ..).copy_from(source.block(places, ..)));
}

pub(crate) fn scatter_cols<E: Element>(target: MatMut<'_, E>, cols: &[usize], source: MatRef<'_, E>) {
    scatter_rows(target.t(), cols, source.t());
}

/// The indices below `len` that are not `taken`, in order.
pub(crate) fn complement(taken: &[usize], len: usize) -> Result<Vec<usize>> {
    let mut indices = memory::collect(0..len)?;
    taken.iter().for_each(|&index| indices[index] = len);
    indices.retain(|&index| index < len);
    Ok(indices)
}

/// Empty ranges come out as `0..0`.
pub(crate) fn intersection(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    let common = a.start.max(b.start)..a.end.min(b.end);
    if common.is_empty() { 0..0 } else { common }
}

/// The part of `range` inside `window`, counted from the window's start.
pub(crate) fn shifted(range: &Range<usize>, window: &Range<usize>) -> Range<usize> {
    let common = intersection(range, window);
    common.start.saturating_sub(window.start)..common.end.saturating_sub(window.start)
}
