//! Gaussian elimination of a band, through a [`Front`] on its next rows and columns.
//!
//! It takes O(n kl ku) while few lines wait for a pivot, and O(n (kl + ku)^2) at worst.
//!
//! The front reaches only as far as the rows and columns met so far have entries. So a band of varying width
//! costs what its envelope does.

use std::ops::Range;

use super::Band;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Front, Invariants, Layout, Mat, Op, RankProfile, Step, Steps, step_length};
use crate::runtime::memory::{self};
use crate::runtime::progress;

/// Is shown each step, and the index in the matrix of those of its rows and columns that have been met.
type Recorder<'a, E> = dyn FnMut(Step<'_, E>, [&[usize]; 2], usize) -> Result<()> + 'a;

impl<E: Element> Band<E> {
    pub(super) fn invariants_by_front<F: Field<Elem = E>>(&self, field: &F) -> Result<Invariants<E>> {
        let (invariants, _) = self.eliminate(field, &mut |_, _, _| Ok(()))?;
        Ok(invariants)
    }

    fn step_length<F: Field>(&self) -> usize {
        step_length::<F>(self.widths.below.isqrt() * self.widths.above.isqrt())
    }

    /// Also returns the pivots. `record` also gets the first index not yet met.
    fn eliminate<F: Field<Elem = E>>(
        &self,
        field: &F,
        record: &mut Recorder<'_, E>,
    ) -> Result<(Invariants<E>, RankProfile)> {
        let length = self.step_length::<F>();
        let mut front = Front::new(field, self.n)?;
        // The front has the rows and the columns from the next index up to these.
        let mut row_end = 0;
        let mut col_end = 0;
        for start in (0..self.n).step_by(length) {
            progress::checkpoint("eliminate", start, self.n)?;
            let indices = start..self.n.min(start + length);
            let new_rows = row_end..self.rows_reached(indices.clone(), row_end);
            let new_cols = col_end..self.cols_reached(indices.clone(), col_end);
            row_end = new_rows.end;
            col_end = new_cols.end;

            let (equations, unknowns) = front.waiting();
            let (old_rows, old_cols) = front.shape();
            let extended = front.extend((equations + row_end - start, unknowns + col_end - start))?;
            let (old, new) = extended.split_cols(old_cols);
            // All the nonzero entries of a waiting line are already in the front.
            let (below_waiting, lower_left) = old.block(old_rows.., ..).split_cols(unknowns);
            let (right_of_waiting, right) = new.split_rows(equations);
            below_waiting.set_zero();
            right_of_waiting.set_zero();
            self.overwrite((new_rows.start, start), lower_left);
            self.overwrite((start, new_cols.start), right);
            let upcoming = &self.values[col_end * self.widths.total()..];
            kernel::prefetch(upcoming.as_ptr(), upcoming.len().min(length * self.widths.total()));
            front.advance(field, indices.clone(), &mut |step, met| record(step, met, indices.end))?;
        }
        front.finish(field)
    }

    /// [`read`](Self::read) for a target whose columns are contiguous, and need not be zero.
    #[inline]
    fn overwrite(&self, (row, col): (usize, usize), target: MatMut<'_, E>) {
        if target.is_empty() {
            return;
        }
        let rows = row..row + target.rows();
        let mut columns = target.t();
        for j in 0..columns.rows() {
            let column = columns.row_mut(j);
            column.fill(E::default());
            let in_band = self.rows_of(col + j);
            let first = in_band.start.max(rows.start);
            let end = in_band.end.min(rows.end);
            if first < end {
                let entries = &self.values[self.place(first, col + j)..][..end - first];
                column[first - row..end - row].clone_from_slice(entries);
            }
        }
    }

    /// The end of the rows in which `cols` have entries, and at least `known` and the end of `cols`.
    fn rows_reached(&self, cols: Range<usize>, known: usize) -> usize {
        cols.clone().rev().fold(known.max(cols.end), |end, col| {
            let last = (end..self.rows_of(col).end).rfind(|&row| !self.entry(row, col).is_zero());
            last.map_or(end, |row| row + 1)
        })
    }

    /// The end of the columns in which `rows` have entries, and at least `known` and the end of `rows`.
    fn cols_reached(&self, rows: Range<usize>, known: usize) -> usize {
        rows.clone().rev().fold(known.max(rows.end), |end, row| {
            let last = (end..self.cols_of(row).end).rfind(|&col| !self.entry(row, col).is_zero());
            last.map_or(end, |col| col + 1)
        })
    }
}

/// The steps of that elimination. Their `orders` are indices in the matrix.
pub(super) struct FrontSolver<E> {
    steps: Steps<E>,
    /// Step k met the indices from k times this on.
    step_length: usize,
}

impl<E: Element> FrontSolver<E> {
    /// Also returns the invariants, and the pivots.
    pub(super) fn new<F: Field<Elem = E>>(
        field: &F,
        band: &Band<E>,
    ) -> Result<(Self, Invariants<E>, RankProfile)> {
        let step_length = band.step_length::<F>();
        let values = band.n * (step_length + band.widths.total());
        let mut steps = Steps::with_capacity(band.n.div_ceil(step_length), values)?;
        let (invariants, profile) = band.eliminate(field, &mut |step, met, first_unmet| {
            let Some([row_order, col_order]) = step.orders else { return steps.push(&step) };
            let indices_of = |met: &[usize], count: usize| {
                let met_and_later = met.iter().copied().chain(first_unmet..);
                memory::collect(met_and_later.take(count))
            };
            let rows = indices_of(met[0], row_order.len())?;
            let cols = indices_of(met[1], col_order.len())?;
            steps.push(&Step { orders: Some([&rows, &cols]), ..step })
        })?;
        Ok((Self { steps, step_length }, invariants, profile))
    }

    /// `x = op(G) b`. For A itself, each step [S B; C D] does this to the sides b and the unknowns x, where the
    /// first parts belong to its pivots:
    ///
    /// ```text
    /// forward:    x1 = S^-1 b1,  b2 -= C x1          backward:   x1 -= S^-1 B x2
    /// ```
    ///
    /// For the transpose, the transposes of those operations are done in the opposite order.
    pub(super) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        b: MatRef<'_, E>,
        mut x: MatMut<'_, E>,
    ) -> Result<()> {
        let layout = Layout::for_width(b.cols());
        let mut sides = Mat::copy_in(layout, b)?;
        let mut gathered = [Mat::empty(layout), Mat::empty(layout)];
        x.view_mut().set_zero();
        let count = self.steps.len();
        for (done, k) in (0..count).chain((0..count).rev()).enumerate() {
            if done % 16 == 0 || F::COST > 4 {
                progress::checkpoint("solve", done, 2 * count)?;
            }
            let step = self.steps.get(k);
            let rank = step.rank();
            let (equations, unknowns) = op.order(rank + step.below.rows(), rank + step.reduced.cols());
            let is_forward = done < count;
            let Some([rows, cols]) = step.orders else {
                let start = k * self.step_length;
                let own_sides = sides.block_mut(start..start + equations, ..);
                substitute(
                    field,
                    op,
                    is_forward,
                    &step,
                    own_sides,
                    x.block_mut(start..start + unknowns, ..),
                )?;
                continue;
            };
            let (equations, unknowns) = op.order(rows, cols);
            let [own_sides, own_unknowns] = &mut gathered;
            own_sides.gather_rows(sides.view(), equations)?;
            own_unknowns.gather_rows(x.view(), unknowns)?;
            substitute(field, op, is_forward, &step, own_sides.view_mut(), own_unknowns.view_mut())?;
            dense::scatter_rows(sides.view_mut(), equations, own_sides.view());
            dense::scatter_rows(x.view_mut(), unknowns, own_unknowns.view());
        }
        Ok(())
    }
}

/// One step of [`FrontSolver::apply`], on the sides and the unknowns of its own lines.
fn substitute<F: Field>(
    field: &F,
    op: Op,
    is_forward: bool,
    step: &Step<'_, F::Elem>,
    sides: MatMut<'_, F::Elem>,
    unknowns: MatMut<'_, F::Elem>,
) -> Result<()> {
    let (mut b1, b2) = sides.split_rows(step.rank());
    let (mut x1, x2) = unknowns.split_rows(step.rank());
    match (op, is_forward) {
        (Op::NoTrans, true) => {
            dense::set_product(field, x1.view_mut(), step.inverse, b1.view())?;
            dense::sub_product(field, b2, step.below, x1.view())
        }
        (Op::NoTrans, false) => dense::sub_product(field, x1, step.reduced, x2.view()),
        (Op::Trans, true) => dense::sub_product(field, b2, step.reduced.t(), b1.view()),
        (Op::Trans, false) => {
            dense::sub_product(field, b1.view_mut(), step.below.t(), x2.view())?;
            dense::set_product(field, x1, step.inverse.t(), b1.view())
        }
    }
}
