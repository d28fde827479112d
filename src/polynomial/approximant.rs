//! Approximant bases: row operations that make a matrix divisible by a power of x, and keep its degrees low.
//!
//! Each row has a bound on its degree. One *step* makes the matrix divisible by x:
//!
//! 1. Among the constant terms, choose independent rows, those of the lowest bounds first. They are the
//!    pivots.
//! 2. Clear the constant terms of the other rows with the pivots. That passes no bound.
//! 3. Multiply the pivots by x, and divide the whole matrix by x. So the bounds of the other rows fall by
//!    one.
//!
//! The *basis* of an order is the product of the row operations of that many steps. The first half of the
//! steps depends only on the first half of the coefficients, which gives the recursion of Giorgi, Jeannerod
//! and Villard.

use std::mem::swap;

use super::matrix::PolyRef;
use super::row_basis::RowBasis;
use super::{Digits, Factored, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense;
use crate::runtime::{memory, progress};

impl<F: Digits> Ring<'_, F> {
    /// The basis P of a positive `order`. `bounds` become those of the rows of `P matrix / x^order`, where a
    /// negative one means a row of zeros. `factors` take up what the steps divide out of a determinant that
    /// has `matrix` among its columns.
    pub(super) fn approximant_basis(
        &self,
        matrix: PolyRef<'_, F::Elem>,
        order: usize,
        bounds: &mut [isize],
        factors: &mut Factored<F::Elem>,
    ) -> Result<PolyMat<F::Elem>> {
        let matrix = matrix.powers(0..order);
        if self.thresholds.is_stepwise(order, matrix.cols) {
            return self.basis_by_steps(matrix, order, bounds, factors);
        }
        // A power of two near the middle, since products that wrap around need such lengths.
        let half = 1 << (2 * order / 3).ilog2();
        let first = self.approximant_basis(matrix, half, bounds, factors)?;
        let end = order.min(half + longest_row(bounds));
        let rest = self.product_powers(first.view(), matrix, half..end)?;
        let second = self.approximant_basis(rest.view(), order - half, bounds, factors)?;
        drop(rest);
        self.product(second.view(), first.view())
    }

    fn basis_by_steps(
        &self,
        matrix: PolyRef<'_, F::Elem>,
        order: usize,
        bounds: &mut [isize],
        factors: &mut Factored<F::Elem>,
    ) -> Result<PolyMat<F::Elem>> {
        let rows = matrix.rows();
        let mut rest = Stepped::new(matrix, matrix.len.max(1) + 1)?;
        let mut basis = Stepped::new(PolyMat::identity(self.field, rows)?.view(), order + 1)?;
        let mut pivots = RowBasis::new(rows, matrix.cols)?;
        let mut by_bound = memory::collect((0..rows).map(|row| (0, row)))?;
        let mut new_order = memory::filled(rows, 0)?;

        for step in 0..order {
            progress::heartbeat()?;
            for (row, entry) in by_bound.iter_mut().enumerate() {
                *entry = (bounds[row], row);
            }
            by_bound.sort_unstable();
            pivots.load(by_bound.iter().map(|&(_, row)| rest.row(row)));
            pivots.find(self.field, rows)?;

            // The pivots move to the top.
            for (place, &candidate) in pivots.order().iter().enumerate() {
                let (bound, row) = by_bound[candidate];
                new_order[place] = row;
                bounds[place] = if place < pivots.rank() { bound } else { bound - 1 };
            }
            basis.operate(self.field, &new_order, pivots.combinations())?;
            if step + 1 < order {
                rest.operate(self.field, &new_order, pivots.combinations())?;
                rest.divide_by_x(order - step - 1);
            }
            factors.take_sign_of(&mut new_order);
            factors.shift(matrix.cols - pivots.rank());
        }
        PolyMat::copy_of(basis.view())
    }
}

/// The most coefficients that a row can have.
pub(super) fn longest_row(bounds: &[isize]) -> usize {
    bounds.iter().map(|&bound| (bound + 1).max(0) as usize).max().unwrap_or(0)
}

/// A matrix that the steps work on. Each writes it from one buffer to the other.
struct Stepped<E> {
    current: PolyMat<E>,
    spare: PolyMat<E>,
    /// The coefficients of `current` that make up the matrix. There is at least one.
    start: usize,
    len: usize,
}

impl<E: Element> Stepped<E> {
    fn new(matrix: PolyRef<'_, E>, room: usize) -> Result<Self> {
        let mut current = PolyMat::zeros(matrix.rows(), matrix.cols, room)?;
        current.entries_mut().block(.., ..matrix.entries.cols()).copy_from(matrix.entries);
        let spare = PolyMat::zeros(matrix.rows(), matrix.cols, room)?;
        Ok(Self { current, spare, start: 0, len: matrix.len.max(1) })
    }

    fn view(&self) -> PolyRef<'_, E> {
        self.current.view().powers(self.start..self.start + self.len)
    }

    fn row(&self, i: usize) -> &[E] {
        let cols = self.current.cols();
        &self.current.row(i)[self.start * cols..][..self.len * cols]
    }

    /// Puts the rows in `order`, subtracts `combinations` of the first from the others, and multiplies the
    /// first by x.
    fn operate<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        order: &[usize],
        combinations: MatRef<'_, E>,
    ) -> Result<()> {
        let rank = combinations.cols();
        let cols = self.current.cols();
        let width = self.len * cols;
        for (place, &row) in order.iter().enumerate() {
            let source = &self.current.row(row)[self.start * cols..][..width];
            let target = &mut self.spare.row_mut(place)[..width + cols];
            let (moved, cleared) = if place < rank { (cols, 0) } else { (0, width) };
            target[moved..][..width].clone_from_slice(source);
            target[cleared..][..cols].fill(E::default());
        }
        let (pivots, others) = self.spare.entries_mut().split_rows(rank);
        dense::sub_product(
            field,
            others.block(.., ..width),
            combinations,
            pivots.view().block(.., cols..cols + width),
        )?;

        swap(&mut self.current, &mut self.spare);
        self.start = 0;
        let has_grown = |pivot| E::first_nonzero(&self.current.row(pivot)[width..][..cols]).is_some();
        self.len += usize::from((0..rank).any(has_grown));
        Ok(())
    }

    /// Keeps at most `wanted` coefficients of the quotient. It follows `operate`, which has written one more
    /// coefficient than it found, zero or not.
    fn divide_by_x(&mut self, wanted: usize) {
        self.start = 1;
        self.len = (self.len - 1).clamp(1, wanted);
    }
}
