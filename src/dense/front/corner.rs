//! The inverse of the largest invertible part of a matrix.

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Echelon, Layout, Mat, solve_lower, solve_unit_upper};
use crate::runtime::memory::TryGrow;

/// The pivots of a matrix's rank profile matrix, and the inverse of the submatrix on their rows and columns.
/// It is used for one matrix after another, in the same memory.
pub(crate) struct CornerInverse<E> {
    /// Each (row, column), by increasing column.
    pub(crate) pivots: Vec<(usize, usize)>,
    /// The pivots' rows, in increasing order.
    pub(crate) pivot_rows: Vec<usize>,
    pub(crate) product_of_pivots: E,
    /// It has a row for each pivot column, and a column for each pivot row, both in increasing order.
    inverse: Mat<E>,
    scratch: Mat<E>,
    echelon: Echelon<E>,
}

impl<E: Element> CornerInverse<E> {
    pub(crate) fn empty() -> Self {
        Self {
            pivots: Vec::new(),
            pivot_rows: Vec::new(),
            product_of_pivots: E::default(),
            inverse: Mat::empty(Layout::Columns),
            scratch: Mat::empty(Layout::Columns),
            echelon: Echelon::empty(),
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub(crate) fn inverse(&self) -> MatRef<'_, E> {
        self.inverse.view()
    }

    /// Uses the field's exchange kernel if it has one, and otherwise an echelon form. Both work on the rows of the
    /// transpose, so the columns of `corner` must be contiguous.
    pub(crate) fn invert<F: Field<Elem = E>>(&mut self, field: &F, corner: MatRef<'_, E>) -> Result<()> {
        self.pivots.clear();
        self.scratch.reshape(corner.rows(), corner.cols())?;
        let Some(exchanged) = field.exchange(corner.t(), self.scratch.view_mut().t()) else {
            return self.invert_by_echelon(field, corner);
        };
        self.product_of_pivots = exchanged.product_of_pivots;
        self.pivots.try_reserve(corner.cols())?;
        let found = exchanged.pivot_cols[..corner.cols()].iter().enumerate();
        self.pivots.extend(found.filter_map(|(col, &row)| Some((usize::from(row?), col))));
        self.sort_pivot_rows()?;

        let rank = self.rank();
        if corner.shape() == (rank, rank) && self.pivots.iter().all(|(row, col)| row == col) {
            std::mem::swap(&mut self.inverse, &mut self.scratch);
            return Ok(());
        }
        // An exchange makes a pivot's row stand for its column, and its column for its row.
        self.inverse.reshape(rank, rank)?;
        for &(row, col) in &self.pivots {
            let source = self.scratch.view().t().row(col);
            let mut columns = self.inverse.view_mut().t();
            let target = columns.row_mut(self.pivot_rows.partition_point(|&other| other < row));
            for (entry, &(other_row, _)) in target.iter_mut().zip(&self.pivots) {
                entry.clone_from(&source[other_row]);
            }
        }
        Ok(())
    }

    /// The submatrix of the transpose is L U, so its inverse comes from two triangular solves.
    fn invert_by_echelon<F: Field<Elem = E>>(&mut self, field: &F, corner: MatRef<'_, E>) -> Result<()> {
        self.scratch.view_mut().copy_from(corner);
        let transposed = self.scratch.view_mut().t();
        let shape = transposed.shape();
        self.echelon.eliminate_corner(field, transposed, shape)?;
        for (&col, &row) in self.echelon.pivot_rows.iter().zip(&self.echelon.pivot_cols) {
            self.pivots.try_push((row, col))?;
        }
        self.sort_pivot_rows()?;

        let rank = self.rank();
        let echelon = &self.echelon;
        // Until the result is known, `inverse` holds L.
        self.inverse.gather_rows(echelon.multipliers(), &echelon.pivot_rows)?;
        let lower = self.inverse.view();
        self.product_of_pivots =
            (0..rank).fold(field.one(), |product, k| field.mul(&product, &lower[(k, k)]));
        self.scratch.reset(rank, rank)?;
        let mut solved = self.scratch.view_mut().t();
        (0..rank).for_each(|k| solved[(k, k)] = field.one());
        solve_lower(field, lower, &echelon.pivot_inverses, solved.view_mut())?;
        solve_unit_upper(field, echelon.triangle(), solved.view_mut())?;

        let mut columns = self.inverse.view_mut().t();
        for (k, &(row, _)) in self.pivots.iter().enumerate() {
            let place = self.pivot_rows.partition_point(|&other| other < row);
            columns.row_mut(place).clone_from_slice(solved.view().row(k));
        }
        Ok(())
    }

    fn sort_pivot_rows(&mut self) -> Result<()> {
        self.pivot_rows.clear();
        self.pivot_rows.try_reserve(self.pivots.len())?;
        self.pivot_rows.extend(self.pivots.iter().map(|&(row, _)| row));
        self.pivot_rows.sort_unstable();
        Ok(())
    }
}
