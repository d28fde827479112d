//! Gaussian elimination that reveals the rank profile matrix, in O(m n r).
//!
//! Rows are taken in order, and each is reduced by all the pivot rows before it. That is a PLUQ
//! decomposition with the permutations left in the factors: A = (P L) (U Q).

use std::ops::Range;

use super::select::gather_rows_into;
use super::{Layout, Mat, gather_cols, scatter_rows, solve_unit_lower, solve_unit_upper, sub_product};
use crate::Result;
use crate::field::{Element, Field};
use crate::runtime::{memory, progress};
use crate::strided::{MatMut, MatRef};

/// Columns in a step of a staircase of rows.
const STAIR_WIDTH: usize = 32;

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
        let packed_end = self.start + self.pivots.len();
        let mut first =
            if self.pivots.iter().all(|&pivot| pivot < packed_end) { packed_end } else { self.start };
        target.block_mut(.., self.start..first).set_zero();
        // Rows that start at increasing pivots make a staircase, and each step needs only those above it.
        while first < target.cols() {
            let step_end = first + STAIR_WIDTH;
            let needed = self.pivots.iter().rposition(|&pivot| pivot < step_end).map_or(0, |last| last + 1);
            let is_step = self.starts_at_pivots && needed + STAIR_WIDTH / 4 <= self.pivots.len();
            let (rows, cols) =
                if is_step { (needed, first..step_end) } else { (self.pivots.len(), first..target.cols()) };
            first = cols.end;
            sub_product(
                field,
                target.block_mut(.., cols.clone()),
                multipliers.view().block(.., ..rows),
                self.rows.block(..rows, cols),
            )?;
        }
        Ok(())
    }

    /// Reduces `target` by rows that are zero left of their pivots, and returns the multipliers.
    pub(crate) fn reduce_by<F: Field<Elem = E>>(
        field: &F,
        rows: MatRef<'_, E>,
        pivots: &[usize],
        target: MatMut<'_, E>,
    ) -> Result<Mat<E>> {
        let mut multipliers = Mat::zeros_in(Layout::Columns, target.rows(), pivots.len())?;
        let (triangle, start) = (gather_cols(rows, pivots)?, pivots.iter().copied().min().unwrap_or(0));
        Basis { rows, pivots, triangle: triangle.view(), start, starts_at_pivots: true }.reduce(
            field,
            target,
            multipliers.view_mut(),
        )?;
        Ok(multipliers)
    }
}

/// Chooses the pivot column of a reduced row, given its index, its first nonzero column and its
/// entries. A row that gets no pivot counts as zero.
type PivotRule<'a, E> = &'a dyn Fn(usize, usize, &[E]) -> Option<usize>;

/// The outcome of eliminating a matrix A in place. Its first `rank` rows become a [`Basis`] E, and
/// A = `multipliers` E.
pub(crate) struct Echelon<E> {
    /// Increasing.
    pub(crate) pivot_rows: Vec<usize>,
    pub(crate) pivot_cols: Vec<usize>,
    /// One over each pivot.
    pub(crate) pivot_inverses: Vec<E>,
    first_nonzeros: Vec<usize>,
    multipliers: Mat<E>,
    triangle: Mat<E>,
}

impl<E: Element> Echelon<E> {
    /// Takes the leftmost pivots, which are those of the rank profile matrix. Rows must be contiguous.
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, a: MatMut<'_, E>) -> Result<Self> {
        Self::with_rule(field, a, &|_, first, _| Some(first))
    }

    pub(crate) fn with_rule<F: Field<Elem = E>>(
        field: &F,
        mut a: MatMut<'_, E>,
        rule: PivotRule<'_, E>,
    ) -> Result<Self> {
        let (rows, most) = (a.rows(), a.rows().min(a.cols()));
        let mut echelon = Self {
            pivot_rows: memory::with_capacity(most)?,
            pivot_cols: memory::with_capacity(most)?,
            pivot_inverses: memory::with_capacity(most)?,
            first_nonzeros: memory::with_capacity(most)?,
            multipliers: Mat::zeros_in(Layout::Columns, rows, most)?,
            triangle: Mat::zeros_in(Layout::Columns, most, most)?,
        };
        if most > 0 {
            echelon.eliminate(field, &mut a, 0..rows, rule)?;
        }
        Ok(echelon)
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivot_rows.len()
    }

    /// In echelon form: column i starts at `pivot_rows[i]`, with the pivot.
    pub(crate) fn multipliers(&self) -> MatRef<'_, E> {
        self.multipliers.block(.., ..self.rank())
    }

    /// The pivot columns of the basis, above their diagonal of ones.
    pub(crate) fn triangle(&self) -> MatRef<'_, E> {
        self.triangle.block(..self.rank(), ..self.rank())
    }

    /// `rows` are already reduced by every pivot found so far.
    fn eliminate<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: &mut MatMut<'_, E>,
        rows: Range<usize>,
        rule: PivotRule<'_, E>,
    ) -> Result<()> {
        if rows.len() == 1 {
            self.take_row(field, a, rows.start, rule);
            return Ok(());
        }
        if rows.len() >= 128 {
            progress::heartbeat()?;
        }
        let (middle, known) = (rows.start + rows.len() / 2, self.rank());
        self.eliminate(field, a, rows.start..middle, rule)?;
        let found = known..self.rank();
        if let Some(&start) = self.first_nonzeros[found.clone()].iter().min() {
            let (above, below) = a.block_mut(..rows.end, ..).split_rows(middle);
            let basis = Basis {
                rows: above.view().block(found.clone(), ..),
                pivots: &self.pivot_cols[found.clone()],
                triangle: self.triangle.block(found.clone(), found.clone()),
                start,
                starts_at_pivots: false,
            };
            basis.reduce(field, below, self.multipliers.block_mut(middle..rows.end, found))?;
        }
        self.eliminate(field, a, middle..rows.end, rule)
    }

    fn take_row<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: &mut MatMut<'_, E>,
        index: usize,
        rule: PivotRule<'_, E>,
    ) {
        let (rank, (mut above, mut rest)) = (self.rank(), a.view_mut().split_rows(index));
        let row = rest.row_mut(0);
        let Some(first) = E::first_nonzero(row) else { return };
        let Some(col) = rule(index, first, row) else { return };
        let inverse = field.inverse(&row[col]);
        self.multipliers[(index, rank)] = row[col].clone();
        if row[col] != field.one() {
            field.scale(&mut row[first..], &inverse);
        }
        if rank < index {
            above.row_mut(rank)[first..].swap_with_slice(&mut row[first..]);
        }
        self.triangle.block_mut(..rank, rank..=rank).copy_from(above.view().block(..rank, col..=col));
        // Room for these was reserved.
        self.pivot_rows.push(index);
        self.pivot_cols.push(col);
        self.pivot_inverses.push(inverse);
        self.first_nonzeros.push(first);
    }
}

/// `None` if the square matrix `a` is singular.
pub(crate) fn inverse<F: Field>(field: &F, a: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
    let n = a.rows();
    let mut augmented = Mat::zeros(n, 2 * n)?;
    augmented.block_mut(.., ..n).copy_from(a);
    (0..n).for_each(|i| augmented[(i, n + i)] = field.one());
    let echelon = Echelon::new(field, augmented.view_mut())?;
    if echelon.pivot_cols.iter().any(|&col| col >= n) {
        return Ok(None);
    }
    solve_unit_upper(field, echelon.triangle(), augmented.block_mut(.., n..))?;
    let mut inverse = Mat::zeros(n, n)?;
    scatter_rows(inverse.view_mut(), &echelon.pivot_cols, augmented.block(.., n..));
    Ok(Some(inverse))
}
