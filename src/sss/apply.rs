//! Products by dense columns: one sweep per triangle.

use std::mem::swap;

use super::{Sss, Transition};
use crate::Result;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::field::{Element, Field};
use crate::runtime::{progress, threads};
use crate::strided::{MatMut, MatRef};

/// Columns that one sweep carries, so that its states stay in cache.
const STRIP: usize = 128;

/// A vector product is bound by bytes, and takes about as long as one by this many columns.
const MIN_COLUMNS_COST: usize = 3;

impl<E: Element> Sss<E> {
    /// `y = op(A) x`. Fastest where both are laid out as [`Layout::for_width`] says.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        mut y: MatMut<'_, E>,
    ) -> Result<()> {
        let work = self.work::<F>(x.cols().max(MIN_COLUMNS_COST));
        let in_parallel = threads::available(work) > 1;
        if y.is_empty() {
            Ok(())
        } else if x.cols() > STRIP || (in_parallel && x.cols() >= STRIP / 2) {
            let middle = (x.cols() / 2).next_multiple_of(STRIP / 4);
            let ((x_left, x_right), (y_left, y_right)) = (x.split_cols(middle), y.split_cols(middle));
            threads::join(
                work,
                || self.apply(field, op, x_left, y_left),
                || self.apply(field, op, x_right, y_right),
            )
            .map(drop)
        } else if let Some(empty) = Part::BOTH.into_iter().find(|&part| self.widths[part as usize] == 0) {
            self.sweep(field, op, (empty.opposite(), true), x, y)
        } else if in_parallel {
            let upper_part = || {
                let mut z = Mat::zeros_in(
                    Layout::for_width(x.cols()),
                    op.order(&self.row_cuts, &self.col_cuts).0[self.blocks.len()],
                    x.cols(),
                )?;
                self.sweep(field, op, (Part::Upper, false), x, z.view_mut()).map(|()| z)
            };
            let ((), z) = threads::join(
                work,
                || self.sweep(field, op, (Part::Lower, true), x, y.view_mut()),
                upper_part,
            )?;
            dense::add_to(field, y, z.view());
            Ok(())
        } else {
            Part::BOTH
                .into_iter()
                .try_for_each(|part| self.sweep(field, op, (part, part == Part::Lower), x, y.view_mut()))
        }
    }

    /// Adds the product by one triangle to y, or `with_diagonal`, sets y to that and the diagonal blocks'.
    fn sweep<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        (part, with_diagonal): (Part, bool),
        x: MatRef<'_, E>,
        mut y: MatMut<'_, E>,
    ) -> Result<()> {
        let mut buffer = Mat::zeros_in(Layout::for_width(x.cols()), 2 * self.width(), x.cols())?;
        let (mut state, mut spare) = buffer.view_mut().split_rows(self.width());
        let stride = (1 << 16) / self.work::<F>(x.cols()).div_ceil(self.blocks.len()).max(1) + 1;
        for (step, k) in part.under(op).flow(0..self.blocks.len()).enumerate() {
            if step % stride == 0 {
                progress::checkpoint(
                    "apply",
                    usize::from(!with_diagonal) * self.blocks.len() + step,
                    2 * self.blocks.len(),
                )?;
            }
            let (block, link) = (&self.blocks[k], self.blocks[k].link(part));
            let (rows, cols) = op.order(self.rows_of(k), self.cols_of(k));
            let (x, mut y) = (x.block(cols, ..), y.block_mut(rows, ..));
            let (p, q) = op.order(op.of(link.p.view()), op.of(link.q.view()));

            if with_diagonal {
                dense::set_product(field, y.view_mut(), op.of(block.d.view()), x);
            }
            dense::add_product(field, y, p, state.view().block(..p.cols(), ..));
            if !matches!(link.r, Transition::Identity) {
                link.r.apply(field, op, state.view().block(..p.cols(), ..), spare.block_mut(..q.rows(), ..));
                swap(&mut state, &mut spare);
            }
            dense::add_product(field, state.block_mut(..q.rows(), ..), q, x);
        }
        Ok(())
    }
}
