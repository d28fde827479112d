//! Reducing rows by a basis in echelon form.

use super::select::gather_rows_into;
use super::{Layout, Mat, gather_cols, solve_unit_lower, sub_product};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::{progress, threads};

/// Columns in a step of a staircase of rows.
const STAIR_WIDTH: usize = 32;

/// The rows that are worth a thread, and those whose multipliers stay in the cache.
const MIN_SHARED_ROWS: usize = 64;
const MAX_ROWS_AT_ONCE: usize = 512;

/// Rows that can clear their pivot columns in others: each is one at its pivot, and zero at the
/// pivots of the rows above it.
pub(crate) struct Basis<'a, E> {
    pub(crate) rows: MatRef<'a, E>,
    pub(crate) pivots: &'a [usize],
    /// The pivot columns of `rows`, which make a unit upper triangle.
    pub(crate) triangle: MatRef<'a, E>,
    /// The rows are zero left of this column.
    pub(crate) start: usize,
    /// Whether each is also zero left of its own pivot.
    pub(crate) starts_at_pivots: bool,
}

impl<E: Element> Basis<'_, E> {
    /// Subtracts `multipliers` times the basis from `target`, chosen to clear its pivot columns.
    ///
    /// 1. Find the multipliers from the pivot columns of `target`, by a solve with the triangle.
    /// 2. Subtract their product by the rows, skipping the columns whose outcome is known to be zero, and the
    ///    parts of the rows that are known to be zero.
    pub(crate) fn reduce<F: Field<Elem = E>>(
        &self,
        field: &F,
        mut target: MatMut<'_, E>,
        mut multipliers: MatMut<'_, E>,
    ) -> Result<()> {
        if multipliers.is_empty() {
            return Ok(());
        }
        gather_rows_into(multipliers.view_mut().t(), target.view().t(), self.pivots);
        solve_unit_lower(field, self.triangle.t(), multipliers.view_mut().t())?;
        // Pivots that fill the first columns, as they mostly do, need no arithmetic there.
        let mut first = self.start + self.filled_columns();
        target.block_mut(.., self.start..first).set_zero();
        // Rows that start at increasing pivots make a staircase, and each step needs only those above it.
        while first < target.cols() {
            let step_end = first + STAIR_WIDTH;
            let last_needed = self.pivots.iter().rposition(|&pivot| pivot < step_end);
            let needed = last_needed.map_or(0, |last| last + 1);
            let is_step = self.starts_at_pivots && needed + STAIR_WIDTH / 4 <= self.pivots.len();
            let rows = if is_step { needed } else { self.pivots.len() };
            let end = if is_step { step_end } else { target.cols() };
            let stair = self.rows.block(..rows, first..end);
            sub_product(
                field,
                target.block_mut(.., first..end),
                multipliers.view().block(.., ..rows),
                stair,
            )?;
            first = end;
        }
        Ok(())
    }

    /// How many columns from `start` on are known to hold pivots. In a small field, the last few pivots often lie
    /// further right.
    fn filled_columns(&self) -> usize {
        /// Whole vectors are left out.
        const STEP: usize = 16;

        let count = self.pivots.len();
        let is_filled =
            |&len: &usize| self.pivots.iter().filter(|&&col| col < self.start + len).count() == len;
        [count, count.saturating_sub(STEP / 2) / STEP * STEP].into_iter().find(is_filled).unwrap_or(0)
    }

    /// [`Self::reduce`], for a `target` that may have many rows. Each thread takes rows of its own, a few at a time.
    pub(crate) fn reduce_tall<F: Field<Elem = E>>(
        &self,
        field: &F,
        target: MatMut<'_, E>,
        multipliers: MatMut<'_, E>,
    ) -> Result<()> {
        let (rows, cols) = target.shape();
        let work = (rows * (cols - self.start)).saturating_mul(self.pivots.len() * F::COST);
        let is_shared = rows >= 2 * MIN_SHARED_ROWS && threads::available(work) > 1;
        if !is_shared && rows <= MAX_ROWS_AT_ONCE.max(2 * self.pivots.len()) {
            return self.reduce(field, target, multipliers);
        }
        progress::heartbeat()?;
        let middle = (rows / 2).next_multiple_of(16);
        let (top, bottom) = target.split_rows(middle);
        let (for_top, for_bottom) = multipliers.split_rows(middle);
        let reduce_half = |half, for_half| self.reduce_tall(field, half, for_half);
        threads::join(work, || reduce_half(top, for_top), || reduce_half(bottom, for_bottom))?;
        Ok(())
    }

    /// The multipliers that [`Self::reduce_by`] would return, with `target` left as it is.
    pub(crate) fn multipliers_for<F: Field<Elem = E>>(
        field: &F,
        rows: MatRef<'_, E>,
        pivots: &[usize],
        target: MatRef<'_, E>,
    ) -> Result<Mat<E>> {
        let mut multipliers = Mat::zeros_in(Layout::Columns, target.rows(), pivots.len())?;
        gather_rows_into(multipliers.view_mut().t(), target.t(), pivots);
        let is_packed = pivots.iter().copied().eq(0..pivots.len());
        let gathered = if is_packed { None } else { Some(gather_cols(rows, pivots)?) };
        let triangle = gathered.as_ref().map_or(rows.block(.., ..pivots.len()), Mat::view);
        solve_unit_lower(field, triangle.t(), multipliers.view_mut().t())?;
        Ok(multipliers)
    }

    /// Reduces `target` by rows that are zero left of their pivots, and returns the multipliers.
    pub(crate) fn reduce_by<F: Field<Elem = E>>(
        field: &F,
        rows: MatRef<'_, E>,
        pivots: &[usize],
        target: MatMut<'_, E>,
    ) -> Result<Mat<E>> {
        let mut multipliers = Mat::zeros_in(Layout::Columns, target.rows(), pivots.len())?;
        let triangle = gather_cols(rows, pivots)?;
        let start = pivots.iter().copied().min().unwrap_or(0);
        let basis = Basis { rows, pivots, triangle: triangle.view(), start, starts_at_pivots: true };
        basis.reduce(field, target, multipliers.view_mut())?;
        Ok(multipliers)
    }
}
