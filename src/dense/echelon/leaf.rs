//! The elimination of a few short rows, where calls and divisions would cost more than the arithmetic.
//!
//! It uses Crout's order, in which each entry is computed once, as one long sum. For each row in turn:
//!
//! 1. Reduce the row by the leaf's earlier pivot rows, and find its pivot.
//! 2. Reduce the pivot's column, below it, by the earlier pivot columns. These are the multipliers.
//!
//! To avoid a division for each pivot, both lines are computed times the *scale*, which is the product of the
//! earlier scaled pivots. The term of an earlier pivot must then be multiplied by its *weight*, the product of the
//! scaled pivots after it. When all rows are done:
//!
//! 3. Invert the last scale, which gives the inverses of all scales and pivots, and divide the lines by them.
//! 4. Reduce the rows that may get no pivot, by one product.

use std::ops::Range;

use super::{Echelon, Pivoting};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::sub_product;

/// The most rows that can get a pivot, the most rows in all, and the most columns.
const MAX_CANDIDATES: usize = 32;
const MAX_ROWS: usize = 2 * MAX_CANDIDATES;
const MAX_COLUMNS: usize = 10 * MAX_CANDIDATES;

/// Leading columns that are known to be zero are skipped in runs of this many, so that vectors stay whole.
const VECTOR: usize = 8;

/// Whether `rows` rows of `cols` entries, of which the first `candidates` may get a pivot, make a leaf.
pub(super) fn suits<F: Field>(candidates: usize, rows: usize, cols: usize) -> bool {
    F::HAS_SHORT_VECTORS && candidates <= MAX_CANDIDATES && rows <= MAX_ROWS && cols <= MAX_COLUMNS
}

impl<E: Element> Echelon<E> {
    /// Finds the pivots of `rows`, which are already reduced by every pivot found so far.
    pub(super) fn eliminate_leaf<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: &mut MatMut<'_, E>,
        rows: Range<usize>,
        pivoting: &Pivoting<'_, E>,
    ) -> Result<()> {
        // The leaf's own pivots are those from this one on.
        let known = self.rank();
        let candidates = rows.start..rows.end.min(pivoting.candidates);
        let mut weights: [E; MAX_CANDIDATES] = Default::default();
        let mut factors: [E; MAX_CANDIDATES] = Default::default();
        // The scale that each candidate was multiplied by, and zero if nothing is left of it.
        let mut scales: [E; MAX_CANDIDATES] = Default::default();
        let mut scale = field.one();
        // All the columns before this one are pivot columns.
        let mut packed = self.pivot_cols.iter().zip(0..).take_while(|&(&col, k)| col == k).count();

        for index in candidates.clone() {
            let rank = self.rank();
            let weights = &mut weights[..=rank - known];
            let (own_weight, weights) = weights.split_last_mut().expect("the range includes this row");
            let factors = &mut factors[..weights.len()];

            // Step 1.
            let multipliers = self.multipliers.view();
            for (factor, k) in factors.iter_mut().zip(known..) {
                factor.clone_from(&multipliers[(index, k)]);
            }
            field.multiply_entries(factors, weights);
            let (above, mut rest) = a.view_mut().split_rows(index);
            let basis = above.view().block(known..rank, ..);
            let row = rest.row_mut(0);
            let start = packed / VECTOR * VECTOR;
            row[..start].fill(E::default());
            field.combine(&mut row[start..], &scale, factors, basis.block(.., start..));

            let Some(offset) = row[packed..].iter().position(|entry| !entry.is_zero()) else { continue };
            let first = packed + offset;
            scales[index - rows.start] = scale.clone();
            let Some(col) = pivoting.rule.choose(index, first, row) else { continue };
            let pivot = row[col].clone();

            // Step 2.
            for (k, factor) in factors.iter_mut().enumerate() {
                factor.clone_from(&basis[(k, col)]);
            }
            field.multiply_entries(factors, weights);
            let columns = self.multipliers.block_mut(index..rows.end, known..=rank).t();
            let (earlier, mut own) = columns.split_rows(rank - known);
            let (diagonal, below) = own.row_mut(0).split_first_mut().expect("the range includes this row");
            diagonal.clone_from(&pivot);
            for (entry, i) in below.iter_mut().zip(1..) {
                entry.clone_from(&rest[(i, col)]);
            }
            field.combine(below, &scale, factors, earlier.view().block(.., 1..));

            // The new pivot joins the scale, and the weight of each pivot before it.
            field.scale(weights, &pivot);
            *own_weight = field.one();
            scale = field.mul(&scale, &pivot);
            packed += usize::from(col == packed);
            self.add_pivot(a, index, first, col, pivot);
        }
        if self.rank() == known {
            return Ok(());
        }

        // Step 3.
        self.unscale(field, a, known, rows.clone(), &scales[..candidates.len()], &scale);
        self.fill_triangle(a, known);

        // Step 4. Step 2 has already found the multipliers of these rows.
        let (above, mut others) = a.block_mut(..rows.end, ..).split_rows(candidates.end);
        others.block_mut(.., ..packed).set_zero();
        let multipliers = self.multipliers.block(candidates.end..rows.end, known..self.rank());
        let basis = above.view().block(known..self.rank(), packed..);
        sub_product(field, others.block(.., packed..), multipliers, basis)
    }

    /// Divides the leaf's lines by their `scales`, and its pivot rows by their pivots. Until then, the pivots
    /// from `known` on have their scaled values in `pivot_inverses`.
    fn unscale<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: &mut MatMut<'_, E>,
        known: usize,
        rows: Range<usize>,
        scales: &[E],
        last_scale: &E,
    ) {
        let mut inverse_scale = field.inverse(last_scale);
        let mut unscaled_from = self.rank();
        // Going backwards, `inverse_scale` is one over the scale that the next row was multiplied by.
        for (offset, scale) in scales.iter().enumerate().rev() {
            if scale.is_zero() {
                continue;
            }
            let index = rows.start + offset;
            let has_pivot = unscaled_from > known && self.pivot_rows[unscaled_from - 1] == index;
            if !has_pivot {
                field.scale(a.row_mut(self.place_of(index)), &inverse_scale);
                continue;
            }
            unscaled_from -= 1;
            let k = unscaled_from;
            let inverse_pivot = field.mul(&inverse_scale, scale);
            inverse_scale = field.mul(&inverse_scale, &self.pivot_inverses[k]);
            self.pivot_inverses[k] = field.mul(&inverse_pivot, scale);
            let start = self.first_nonzeros[k] / VECTOR * VECTOR;
            field.scale(&mut a.row_mut(k)[start..], &inverse_pivot);
            let mut columns = self.multipliers.view_mut().t();
            field.scale(&mut columns.row_mut(k)[index..rows.end], &inverse_scale);
        }
    }

    /// Copies the columns of the pivots from `known` on into the triangle.
    fn fill_triangle(&mut self, a: &MatMut<'_, E>, known: usize) {
        let mut triangle = self.triangle.view_mut();
        for i in 0..self.pivot_cols.len() {
            let first = known.max(i + 1);
            let row = a.view().row(i);
            for (entry, &col) in triangle.row_mut(i)[first..].iter_mut().zip(&self.pivot_cols[first..]) {
                entry.clone_from(&row[col]);
            }
        }
    }
}
