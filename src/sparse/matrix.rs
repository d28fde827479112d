//! A sparse matrix over a field: its products, and its way into the structured formats.

use std::sync::OnceLock;

use super::Rows;
use super::lists::{NONE, places_in, tick};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::kernel::{Assignment, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Mat, Op};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::Entry;
use crate::structured::matrix::{Format, Structured};

/// With one entry in this many nonzero, the dense builder is the faster, and still O(s) an entry.
const DENSE_RATIO: usize = 8;

/// Up to this dimension, even a thin band is that full.
const MAX_NEVER_DENSE: usize = 64;

/// The rows of a product between two checkpoints.
const CHECKPOINT_ROWS: usize = 256;

/// An m x n matrix, as its nonzero entries.
pub(crate) struct SparseMatrix<F: Field> {
    pub(super) field: F,
    pub(crate) rows: Rows<Vec<F::Elem>>,
    /// Made when it is first needed.
    transposed: OnceLock<Rows<Vec<F::Elem>>>,
}

impl<F: Field> SparseMatrix<F> {
    /// The entries lie within the shape, and come in any order. Repeated ones add up.
    pub(crate) fn new(field: &F, shape: (usize, usize), entries: Vec<Entry<F::Elem>>) -> Result<Self> {
        Ok(Self::from_rows(field, Rows::from_list(field, shape, entries)?))
    }

    pub(crate) fn from_rows(field: &F, rows: Rows<Vec<F::Elem>>) -> Self {
        Self { field: field.clone(), rows, transposed: OnceLock::new() }
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }

    /// The rows of `op(A)`.
    pub(crate) fn under(&self, op: Op) -> Result<&Rows<Vec<F::Elem>>> {
        match op {
            Op::NoTrans => Ok(&self.rows),
            Op::Trans => memory::cached(&self.transposed, || self.rows.copied(Op::Trans)),
        }
    }

    /// `op(A) x`. Unless `x` is a single column, its rows are contiguous.
    pub(crate) fn applied(&self, op: Op, x: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>> {
        let rows = self.under(op)?;
        let mut y = Mat::zeros(rows.height(), x.cols())?;
        if x.is_empty() {
            return Ok(y);
        }
        for first in (0..rows.height()).step_by(CHECKPOINT_ROWS) {
            progress::checkpoint("apply", first, rows.height())?;
            let schedule: [_; CHECKPOINT_ROWS] = std::array::from_fn(|offset| Assignment {
                sum: (first + offset) as u32,
                target: (first + offset) as u32,
            });
            let schedule = &schedule[..CHECKPOINT_ROWS.min(rows.height() - first)];
            self.field.sparse_sums(
                y.view_mut(),
                Update::Set,
                &rows.pattern.sums(&rows.values, schedule, Some(x)),
            );
        }
        Ok(y)
    }

    /// The `chosen` columns of `op(A)`.
    pub(super) fn columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let by_cols = self.under(Op::Trans.after(op))?;
        let mut columns = Mat::<F::Elem>::zeros(by_cols.width, chosen.len())?;
        for (j, &col) in chosen.iter().enumerate() {
            by_cols.row(col).for_each(|(row, value)| columns[(row, j)].clone_from(value));
        }
        Ok(columns)
    }

    /// The entries of this square matrix with index `order[k]` renamed k, for a permutation `order`.
    pub(crate) fn renumbered(&self, order: &[u32]) -> Result<Vec<Entry<F::Elem>>> {
        let places = places_in(order, self.rows.width)?;
        let mut entries = memory::with_capacity(self.rows.count())?;
        for (&old_row, row) in order.iter().zip(0..NONE) {
            tick(row as usize)?;
            for (col, value) in self.rows.row(old_row as usize) {
                entries.try_push(Entry { row, col: places[col], value: value.clone() })?;
            }
        }
        Ok(entries)
    }

    /// The same matrix as [`Self::renumbered`], over a finite field.
    pub(crate) fn compressed(&self, format: Format, order: &[u32]) -> Result<Structured<F>> {
        let n = order.len();
        if self.rows.count() < n * n / DENSE_RATIO || n <= MAX_NEVER_DENSE {
            return Structured::from_entries(&self.field, format, n, self.renumbered(order)?);
        }
        let places = places_in(order, n)?;
        let read = |(first_row, first_col): (usize, usize), mut block: MatMut<'_, F::Elem>| {
            block.view_mut().set_zero();
            let cols = first_col..first_col + block.cols();
            for i in 0..block.rows() {
                let entries = self.rows.row(order[first_row + i] as usize);
                let renamed = entries.map(|(col, value)| (places[col] as usize, value));
                for (col, value) in renamed.filter(|(col, _)| cols.contains(col)) {
                    block[(i, col - first_col)].clone_from(value);
                }
            }
            Ok(())
        };
        Structured::from_dense(&self.field, format, n, &read)
    }
}
