//! Sparse matrices of any shape and numbering.
//!
//! An elimination takes three steps, of which only the last looks at values:
//!
//! 1. [`strip`] removes the rows and columns that have at most one entry.
//! 2. [`plan`] numbers what is left, and lays it out as square *pieces* along a diagonal.
//! 3. [`factors`] eliminates each piece, as a band or as a quasiseparable matrix.

mod factors;
mod lists;
mod ordering;
mod plan;
mod rows;
mod strip;

pub(crate) use factors::SparseFactors;
pub(crate) use lists::Lists;
pub(crate) use rows::{Rows, ValueList};

use crate::Result;
use crate::api::over_field::{HasMatrix, Square};
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatMut;
use crate::runtime::memory::{self, TryGrow};
use crate::structured::bruhat::Entry;
use crate::structured::matrix::Format;
use lists::{places_in, tick};
use ordering::{Goal, Graph, Numbering, Pair};

/// With one entry in this many nonzero, the dense builder is the faster, and still O(s) an entry.
const DENSE_RATIO: usize = 8;

/// Up to this dimension, even a thin band is that full.
const MAX_NEVER_DENSE: usize = 64;

/// With more entries a row than this, whole blocks may have a low rank, which a band would not make use of.
const MAX_THIN_ROW: usize = 32;

/// An m x n matrix over a field, as its nonzero entries.
pub(crate) struct SparseMatrix<F: Field> {
    field: F,
    pub(crate) rows: Rows<Vec<F::Elem>>,
}

impl<F: Field> SparseMatrix<F> {
    /// The entries lie within the shape, and come in any order. Repeated ones add up.
    pub(crate) fn new(field: &F, shape: (usize, usize), entries: Vec<Entry<F::Elem>>) -> Result<Self> {
        Ok(Self { field: field.clone(), rows: Rows::from_list(field, shape, entries)? })
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }
}

impl<F: HasMatrix> SparseMatrix<F> {
    /// This square matrix with index `order[k]` renamed k, for a permutation `order`.
    pub(crate) fn compressed(&self, format: Format, order: &[u32]) -> Result<F::Matrix> {
        let places = places_in(order, self.rows.width)?;
        self.submatrix(format, false, order, &|col| Some(places[col as usize] as usize))
    }

    /// The square matrix of these `rows`, of which any past the last is zero. `place_of` gives the new
    /// index of each column that stays. If it `is_banded`, it is fit only to be eliminated.
    fn submatrix(
        &self,
        format: Format,
        is_banded: bool,
        rows: &[u32],
        place_of: &(impl Fn(u32) -> Option<usize> + Sync),
    ) -> Result<F::Matrix> {
        let n = rows.len();
        let exists = |row: u32| (row as usize) < self.rows.height();
        let row_at = |place: usize| {
            let entries =
                exists(rows[place]).then(|| self.rows.row(rows[place] as usize)).into_iter().flatten();
            entries.filter_map(|(col, value)| Some((place_of(col as u32)?, value)))
        };
        let count: usize =
            rows.iter().filter(|&&row| exists(row)).map(|&row| self.rows.pattern.span(row).len()).sum();

        if count >= n * n / DENSE_RATIO && n > MAX_NEVER_DENSE {
            let read = |(first_row, first_col): (usize, usize), mut block: MatMut<'_, F::Elem>| {
                block.view_mut().set_zero();
                let cols = first_col..first_col + block.cols();
                for i in 0..block.rows() {
                    for (col, value) in row_at(first_row + i).filter(|(col, _)| cols.contains(col)) {
                        block[(i, col - first_col)].clone_from(value);
                    }
                }
                Ok(())
            };
            return Square::from_dense(&self.field, format, n, &read);
        }

        let mut entries = memory::with_capacity(count)?;
        for row in 0..n {
            tick(row)?;
            row_at(row).try_for_each(|(col, value)| {
                entries.try_push(Entry { row: row as u32, col: col as u32, value: value.clone() })
            })?;
        }
        if is_banded && count <= MAX_THIN_ROW * n {
            return Square::from_entries_as_band(&self.field, n, entries);
        }
        Square::from_entries(&self.field, format, n, entries)
    }
}

/// A numbering with small orders for the square matrix of this pattern, the same for rows and columns.
pub(crate) fn ordering(pattern: &Lists) -> Result<Vec<u32>> {
    let by_cols = pattern.transposed(pattern.len())?;
    let vertices = memory::collect(pattern.indices().map(|index| Pair { row: index, col: index }))?;
    let graph = Graph::of_matrix(pattern, &by_cols, &vertices)?;
    Ok(Numbering::new(&graph, Goal::SmallOrders)?.order)
}
