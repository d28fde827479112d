//! Products by dense columns, and reading entries.

use super::{Rrr, split};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Op, Part, shifted};
use crate::runtime::{progress, threads};

impl<E: Element> Rrr<E> {
    /// `y = op(A) x`: the paper's RRRxTS (Algorithm 8), down to the leaves however wide x is.
    ///
    /// 1. A leaf is a dense product. Otherwise split x and y as A is split.
    /// 2. Set y1 = A11 x1 and y2 = A22 x2, by recursion.
    /// 3. Add A12 x2 to y1 and A21 x1 to y2, through their thin factors.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        y: MatMut<'_, E>,
    ) -> Result<()> {
        let mut scratch = Mat::zeros_in(Layout::for_width(x.cols()), self.max_rank(), x.cols())?;
        self.apply_with(field, op, x, y, scratch.view_mut())
    }

    /// `scratch` has as many rows as the largest rank, and as many columns as x.
    fn apply_with<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        y: MatMut<'_, E>,
        mut scratch: MatMut<'_, E>,
    ) -> Result<()> {
        let node = match self {
            Self::Leaf(block) => {
                dense::set_product(field, y, op.of(block.view()), x)?;
                return Ok(());
            }
            Self::Node(node) => node,
        };
        progress::heartbeat()?;
        let (x1, x2) = x.split_rows(split(x.rows()));
        let (y1, y2) = y.split_rows(split(x.rows()));
        // The block row whose off-diagonal block is in `part`.
        let block_row = |part: Part, mut y: MatMut<'_, E>, mut scratch: MatMut<'_, E>| {
            let diagonal = part.row_side(&node.diagonal[0], &node.diagonal[1]);
            diagonal.apply_with(field, op, part.row_side(x1, x2), y.view_mut(), scratch.view_mut())?;
            let off_diagonal = node.off_diagonal(part.under(op));
            off_diagonal.apply(field, op, part.col_side(x1, x2), y, scratch)
        };
        let work = self.work::<F>(x.cols());
        if threads::available(work) == 1 {
            block_row(Part::Upper, y1, scratch.view_mut())?;
            return block_row(Part::Lower, y2, scratch);
        }
        let (scratch_rows, scratch_cols) = scratch.shape();
        let top = || block_row(Part::Upper, y1, scratch);
        let bottom = || {
            let mut own_scratch = Mat::zeros_in(Layout::for_width(scratch_cols), scratch_rows, scratch_cols)?;
            block_row(Part::Lower, y2, own_scratch.view_mut())
        };
        threads::join(work, top, bottom).map(drop)
    }

    /// Writes the entries from (`row`, `col`) on into `target`.
    pub(crate) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        (row, col): (usize, usize),
        mut target: MatMut<'_, E>,
    ) -> Result<()> {
        let rows = row..row + target.rows();
        let cols = col..col + target.cols();
        let node = match self {
            _ if target.is_empty() => return Ok(()),
            Self::Leaf(block) => {
                target.copy_from(block.block(rows, cols));
                return Ok(());
            }
            Self::Node(node) => node,
        };
        let middle = split(self.dim());
        let halves = [0..middle, middle..self.dim()];
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            // What is wanted of quadrant (i, j): first in its own coordinates, then in those of `target`.
            let own_rows = shifted(&rows, &halves[i]);
            let own_cols = shifted(&cols, &halves[j]);
            let quadrant = target.block_mut(shifted(&halves[i], &rows), shifted(&halves[j], &cols));
            if i == j {
                node.diagonal[i].read(field, (own_rows.start, own_cols.start), quadrant)?;
            } else {
                let block = node.off_diagonal(Part::of(i, j));
                let left = block.left().block(own_rows, ..);
                let right = block.right().block(.., own_cols);
                dense::set_product(field, quadrant, left, right)?;
            }
        }
        Ok(())
    }

    /// The paper's RRRExpand (Algorithm 4).
    pub(super) fn expand<F: Field<Elem = E>>(&self, field: &F) -> Result<Mat<E>> {
        let mut all = Mat::zeros_in(Layout::Columns, self.dim(), self.dim())?;
        self.read(field, (0, 0), all.view_mut())?;
        Ok(all)
    }
}
