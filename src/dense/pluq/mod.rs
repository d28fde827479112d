//! The kept elimination of a dense matrix of any shape, A = L U, with the pivots of its rank profile matrix.
//!
//! L has a column for each pivot, and U a row. They are the multipliers and the basis of an [`Echelon`]. On the
//! pivot rows L is lower triangular, and on the pivot columns U is upper triangular with ones on its diagonal.
//! So `op(A)` is a *left* factor times a *right* one of those shapes, for either `op`, and a solve is:
//!
//! 1. Find y from left y = b, a panel of pivots at a time. The other equations tell whether there is a solution.
//! 2. Find x from right x = y, from the last panel to the first, with zeros at the free unknowns.

mod factors;

use std::ops::Range;
use std::sync::OnceLock;

use super::view::View;
use super::{Elimination, Layout, Mat, Op, complement, gather_cols, gather_rows, is_odd, scatter_rows};
use super::{solve_lower, solve_unit_lower, solve_unit_upper, sub_product};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::{memory, progress};
use factors::{Factor, Factors};

/// The pivots of a panel. Over GF(2), that is how much of a factor is unpacked at once, in whole words.
const PANEL_PIVOTS: usize = 128;

pub(crate) struct Pluq<F: Field> {
    field: F,
    shape: (usize, usize),
    factors: Factors<F::Elem>,
    /// For each [`Op`], found when they are first asked for.
    free_unknowns: [OnceLock<Vec<usize>>; 2],
}

impl<F: Field> Pluq<F> {
    /// For the block of `a` that has this `shape` from `corner` on.
    pub(crate) fn read(
        field: &F,
        a: View<'_>,
        corner: (usize, usize),
        shape: (usize, usize),
    ) -> Result<Self> {
        Ok(Self::with_factors(field, shape, Factors::read(field, a, corner, shape)?))
    }

    /// The rows of `a` must be contiguous.
    pub(crate) fn new(field: &F, a: Mat<F::Elem>) -> Result<Self> {
        Ok(Self::with_factors(field, a.view().shape(), Factors::new(field, a)?))
    }

    fn with_factors(field: &F, shape: (usize, usize), factors: Factors<F::Elem>) -> Self {
        Self { field: field.clone(), shape, factors, free_unknowns: Default::default() }
    }

    /// The equation and the unknown of each pivot, in `op(A) x = b`.
    fn pivot_lines(&self, op: Op) -> (&[usize], &[usize]) {
        op.order(&self.factors.pivot_rows, &self.factors.pivot_cols)
    }

    fn panels(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let rank = self.rank();
        (0..rank).step_by(PANEL_PIVOTS).map(move |first| first..rank.min(first + PANEL_PIVOTS))
    }

    /// Step 1.
    fn solve_left(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let (left, _) = op.order(Factor::L, Factor::U);
        let (equations, _) = self.pivot_lines(op);
        let mut residual = Mat::copy_in(Layout::for_width(b.cols()), b)?;
        let mut y = Mat::zeros(self.rank(), b.cols())?;
        let mut room = Mat::empty(Layout::Rows);
        for panel in self.panels() {
            progress::heartbeat()?;
            let (first, columns) = self.factors.panel(left, panel.clone(), &mut room)?;
            let places = memory::collect(equations[panel.clone()].iter().map(|equation| equation - first))?;
            let mut own = y.block_mut(panel.clone(), ..);
            own.view_mut().copy_from(gather_rows(residual.block(first.., ..), &places)?.view());
            let triangle = gather_rows(columns, &places)?;
            match left {
                Factor::L => {
                    solve_lower(&self.field, triangle.view(), &self.factors.inverses[panel], own.view_mut())?;
                }
                Factor::U => solve_unit_lower(&self.field, triangle.view(), own.view_mut())?,
            }
            sub_product(&self.field, residual.block_mut(first.., ..), columns, own.view())?;
        }
        let is_consistent = residual.view().entries().all(|(_, entry)| entry.is_zero());
        Ok(is_consistent.then_some(y))
    }

    /// Step 2. `x` has its values at the free unknowns, and zeros at the others.
    fn solve_right(&self, op: Op, mut y: Mat<F::Elem>, mut x: MatMut<'_, F::Elem>) -> Result<()> {
        let (_, right) = op.order(Factor::L, Factor::U);
        let (_, unknowns) = self.pivot_lines(op);
        let mut room = Mat::empty(Layout::Rows);
        for panel in self.panels().rev() {
            progress::heartbeat()?;
            let (first, columns) = self.factors.panel(right, panel.clone(), &mut room)?;
            let places = memory::collect(unknowns[panel.clone()].iter().map(|unknown| unknown - first))?;
            let mut own = y.block_mut(panel.clone(), ..);
            sub_product(&self.field, own.view_mut(), columns.t(), x.view().block(first.., ..))?;
            let triangle = gather_cols(columns.t(), &places)?;
            match right {
                Factor::U => solve_unit_upper(&self.field, triangle.view(), own.view_mut())?,
                Factor::L => {
                    let reversed = triangle.view().flip_rows().flip_cols();
                    let inverses = memory::collect(self.factors.inverses[panel].iter().rev().cloned())?;
                    solve_lower(&self.field, reversed, &inverses, own.view_mut().flip_rows())?;
                }
            }
            scatter_rows(x.block_mut(first.., ..), &places, own.view());
        }
        Ok(())
    }

    /// Zeros for `count` solutions of `op(A) x = b`.
    fn zero_solutions(&self, op: Op, count: usize) -> Result<Mat<F::Elem>> {
        let (_, unknowns) = op.order(self.shape.0, self.shape.1);
        Mat::zeros_in(Layout::for_width(count), unknowns, count)
    }
}

impl<F: Field> Elimination<F> for Pluq<F> {
    fn field(&self) -> &F {
        &self.field
    }

    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn rank(&self) -> usize {
        self.factors.pivot_rows.len()
    }

    fn determinant(&self) -> Result<F::Elem> {
        let field = &self.field;
        if self.rank() < self.shape.0 {
            return Ok(F::Elem::default());
        }
        let inverse =
            self.factors.inverses.iter().fold(field.one(), |product, next| field.mul(&product, next));
        let mut permutation = memory::collect(self.factors.pivot_cols.iter().map(|&col| col as u32))?;
        Ok(field.inverse(&if is_odd(&mut permutation) { field.neg(&inverse) } else { inverse }))
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        let (_, count) = op.order(self.shape.0, self.shape.1);
        Ok(memory::cached(&self.free_unknowns[op as usize], || complement(self.pivot_lines(op).1, count))?)
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let Some(y) = self.solve_left(op, b)? else { return Ok(None) };
        let mut x = self.zero_solutions(op, b.cols())?;
        self.solve_right(op, y, x.view_mut())?;
        Ok(Some(x))
    }

    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        memory::collect(self.factors.pivot_rows.iter().copied().zip(self.factors.pivot_cols.iter().copied()))
    }

    fn null_vectors(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let mut x = self.zero_solutions(op, chosen.len())?;
        for (vector, &unknown) in chosen.iter().enumerate() {
            x[(unknown, vector)] = self.field.one();
        }
        self.solve_right(op, Mat::zeros(self.rank(), chosen.len())?, x.view_mut())?;
        Ok(x)
    }
}
