//! The paper's own Compact Bruhat form, Left(C R E) with C and the transpose of E each as D + S T.
//!
//! This is its Compact Bruhat generator (Algorithm 13), in the coordinates of the left triangular matrix:
//!
//! 1. C has the l as columns, in the order of their pivots' rows. E has the u as rows, in the order of their
//!    pivots' columns. So both are in echelon form.
//! 2. The permutation R matches each l with its u.
//! 3. C and the transpose of E are each compressed: [`BidiagonalFactor::new`].

use super::{Generator, Pivot};
use crate::Result;
use crate::arithmetic::field::Element;
use crate::dense::{Mat, Part};
use crate::runtime::{memory, sort};

/// An n x r matrix in column echelon form, cut into slices of s columns. Block row k starts where the
/// first column of slice k does.
pub(crate) struct BidiagonalFactor<E> {
    pub(crate) starts: Vec<usize>,
    /// n x s. Block row k of `d` stands in slice k, and that of `s` in slice k - 1.
    pub(crate) d: Mat<E>,
    pub(crate) s: Mat<E>,
    /// Column j of S is a piece of column `t[j]` of the factor.
    pub(crate) t: Vec<usize>,
}

pub(crate) struct CompactForm<E> {
    pub(crate) c: BidiagonalFactor<E>,
    /// Column j of C goes with row `r[j]` of E.
    pub(crate) r: Vec<usize>,
    pub(crate) e_transposed: BidiagonalFactor<E>,
}

impl<E: Element> Generator<E> {
    /// For a canonical generator whose `part` has this `order`.
    pub(crate) fn compact_form(&self, part: Part, order: usize) -> Result<CompactForm<E>> {
        let n = self.dim();
        let triangle = self.triangle(part);
        // Each interval's leading row or column, and its index, by increasing lead.
        let echelon_order = |lead: fn(Pivot) -> usize| -> Result<_> {
            let leads = triangle.pivots().map(|pivot| lead(pivot.mirrored(part, n)));
            let mut columns = memory::collect(leads.enumerate().map(|(index, lead)| (lead, index)))?;
            sort::ascending(&mut columns)?;
            Ok(columns)
        };
        let by_row = echelon_order(|pivot| pivot.row)?;
        let by_col = echelon_order(|pivot| pivot.col)?;
        let row_of_e = |&(_, index): &(usize, usize)| {
            let col = triangle.pivot(index).mirrored(part, n).col;
            by_col.partition_point(|&(lead, _)| lead < col)
        };
        let l = memory::collect(by_row.iter().map(|&(lead, index)| (lead, triangle.interval(index).1)))?;
        let u = memory::collect(by_col.iter().map(|&(lead, index)| (lead, triangle.interval(index).2)))?;
        Ok(CompactForm {
            c: BidiagonalFactor::new(n, order, &l, part == Part::Lower)?,
            r: memory::collect(by_row.iter().map(row_of_e))?,
            e_transposed: BidiagonalFactor::new(n, order, &u, part == Part::Upper)?,
        })
    }
}

impl<E: Element> BidiagonalFactor<E> {
    /// The paper's Compress-to-Block-Bidiagonal (Algorithm 3). Each column is given as its first row and its
    /// values, which may be stored `reversed`. At most `order` columns share any row. For each block row k:
    ///
    /// 1. D gets the columns of slice k.
    /// 2. Columns from before slice k - 1 that still go on take the places of those in slice k - 1 that have
    ///    ended. T records these moves.
    /// 3. S gets the columns that then stand in slice k - 1.
    fn new(n: usize, order: usize, columns: &[(usize, &[E])], reversed: bool) -> Result<Self> {
        let slices = columns.chunks(order.max(1));
        let starts =
            memory::collect(slices.enumerate().map(|(k, slice)| if k == 0 { 0 } else { slice[0].0 }))?;
        let mut d = Mat::zeros(n, order)?;
        let mut s = Mat::zeros(n, order)?;
        let mut t = memory::collect(0..columns.len())?;
        let end = |column: usize| columns[column].0 + columns[column].1.len();
        for (k, &start) in starts.iter().enumerate() {
            let rows = start..starts.get(k + 1).copied().unwrap_or(n);
            let write = |target: &mut Mat<E>, slot: usize, column: usize| {
                let (lead, values) = columns[column];
                for row in rows.start.max(lead)..rows.end.min(end(column)) {
                    let index = if reversed { end(column) - 1 - row } else { row - lead };
                    target[(row, slot)].clone_from(&values[index]);
                }
            };

            // Step 1.
            for column in (k * order..columns.len()).take(order) {
                write(&mut d, column % order, column);
            }
            if k == 0 {
                continue;
            }

            // Step 2. Every older column that still goes on stands in slice k - 2, where it has been moved.
            let (before, previous) = t[..k * order].split_at_mut((k - 1) * order);
            let older = &before[k.saturating_sub(2) * order..];
            let going_on = older.iter().filter(|&&column| end(column) > start);
            let vacant = previous.iter_mut().filter(|column| end(**column) <= start);
            for (place, &column) in vacant.zip(going_on) {
                *place = column;
            }

            // Step 3.
            for (slot, &column) in previous.iter().enumerate() {
                write(&mut s, slot, column);
            }
        }
        Ok(Self { starts, d, s, t })
    }
}
