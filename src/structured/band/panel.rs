//! Products by a band. A few of its columns at a time are laid out as a dense panel, for the product kernels.

use std::ops::Range;

use super::{Band, Bandwidths};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Op, shifted};
use crate::runtime::{memory, progress, threads};

/// Each panel reduces every row that it meets, and multiplies a triangle of zeros at either end.
/// This many columns balance the two.
const fn panel_columns(widths: Bandwidths) -> usize {
    if widths.below + widths.above < 16 { 16 } else { 32 }
}

/// Columns of x that go through the band at once, so that their rows stay in cache.
const STRIP: usize = 128;

/// Multiply-adds between two checkpoints.
const CHECKPOINT_WORK: usize = 1 << 20;

/// Room for some columns of a band. Each load fills the same parallelogram, so the rest stays zero.
struct Panel<'a, E> {
    band: &'a Band<E>,
    values: Vec<E>,
    height: usize,
}

impl<'a, E: Element> Panel<'a, E> {
    fn new(band: &'a Band<E>, most_columns: usize) -> Result<Self> {
        let height = most_columns + band.widths.total() - 1;
        Ok(Self { band, height, values: memory::filled(most_columns * (height + 1), E::default())? })
    }

    /// The rows that `cols` meet, and the block of the matrix that they span.
    fn load(&mut self, cols: Range<usize>) -> (Range<usize>, MatRef<'_, E>) {
        let band = self.band;
        let total = band.widths.total();
        let columns = band.values[cols.start * total..cols.end * total].chunks_exact(total);
        // Each column starts one row below the one before it.
        for (target, column) in self.values.chunks_exact_mut(self.height + 1).zip(columns) {
            target[..total].clone_from_slice(column);
        }
        let rows = band.rows_of(cols.start).start..band.rows_of(cols.end - 1).end;
        let outside = band.widths.above.saturating_sub(cols.start);
        let transposed = MatRef::row_major(&self.values[outside..], cols.len(), rows.len(), self.height);
        (rows, transposed.expect("sized so").t())
    }
}

impl<E: Element> Band<E> {
    /// `y = op(A) x`.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        y: MatMut<'_, E>,
    ) -> Result<()> {
        if x.cols() <= STRIP {
            return self.apply_to_rows(field, op, 0..self.n, x, y);
        }
        let (x_strip, x_rest) = x.split_cols((x.cols() / 2).next_multiple_of(STRIP / 4));
        let (y_strip, y_rest) = y.split_cols(x_strip.cols());
        self.apply(field, op, x_strip, y_strip)?;
        self.apply(field, op, x_rest, y_rest)
    }

    /// Sets `y` to these `rows` of `op(A) x`. Threads share the rows.
    fn apply_to_rows<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        rows: Range<usize>,
        x: MatRef<'_, E>,
        mut y: MatMut<'_, E>,
    ) -> Result<()> {
        if y.is_empty() {
            return Ok(());
        }
        let step = panel_columns(self.widths);
        let work_per_row = (step + self.widths.total()) * x.cols().max(4) * F::COST;
        let work = work_per_row.saturating_mul(rows.len());
        if threads::available(work) > 1 && rows.len() > 2 * step {
            let middle = rows.start + rows.len() / 2;
            let (top, bottom) = y.split_rows(rows.len() / 2);
            let upper_half = || self.apply_to_rows(field, op, rows.start..middle, x, top);
            let lower_half = || self.apply_to_rows(field, op, middle..rows.end, x, bottom);
            return threads::join(work, upper_half, lower_half).map(drop);
        }

        let cols = match op {
            Op::NoTrans => self.cols_of(rows.start).start..self.cols_of(rows.end - 1).end,
            Op::Trans => rows.clone(),
        };
        if op == Op::NoTrans {
            y.view_mut().set_zero();
        }
        let mut panel = Panel::new(self, step)?;
        let checkpoint_mask = (CHECKPOINT_WORK / (step * work_per_row)).next_power_of_two() - 1;
        for (index, first) in cols.clone().step_by(step).enumerate() {
            if index & checkpoint_mask == 0 {
                progress::checkpoint("apply", first - cols.start, cols.len())?;
            }
            let own = first..cols.end.min(first + step);
            let (met, block) = panel.load(own.clone());
            match op {
                Op::NoTrans => {
                    let wanted = block.block(shifted(&rows, &met), ..);
                    dense::add_product(
                        field,
                        y.block_mut(shifted(&met, &rows), ..),
                        wanted,
                        x.block(own, ..),
                    )?;
                }
                Op::Trans => {
                    dense::set_product(
                        field,
                        y.block_mut(shifted(&own, &rows), ..),
                        block.t(),
                        x.block(met, ..),
                    )?;
                }
            }
        }
        Ok(())
    }

    /// `self other`, whose bandwidths are the sums of theirs.
    pub(crate) fn times<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let widths = Bandwidths {
            below: self.widths.below + other.widths.below,
            above: self.widths.above + other.widths.above,
        };
        let mut product = Self::zeros(self.n, widths)?;
        let step = panel_columns(other.widths);
        let mut right_panel = Panel::new(other, step)?;
        let mut left_panel = Panel::new(self, self.n.min(step + other.widths.total() - 1))?;
        let mut scratch = Mat::zeros_in(Layout::Columns, step + widths.total(), step)?;

        for first in (0..self.n).step_by(step) {
            progress::checkpoint("multiply", first, self.n)?;
            let cols = first..self.n.min(first + step);
            let (inner, right) = right_panel.load(cols.clone());
            let (rows, left) = left_panel.load(inner);
            let mut block = scratch.block_mut(..rows.len(), ..cols.len());
            dense::set_product(field, block.view_mut(), left, right)?;
            for col in cols {
                let in_band = shifted(&product.rows_of(col), &rows);
                product.column_mut(col).clone_from_slice(&block.view().t().row(col - first)[in_band]);
            }
        }
        product.trimmed()
    }
}
