//! Products by dense columns, and reading entries.

use super::{Rrr, split};
use crate::Result;
use crate::dense::{self, Layout, Mat, Op, Part, shifted};
use crate::field::{Element, Field};
use crate::runtime::{progress, threads};
use crate::strided::{MatMut, MatRef};

impl<E: Element> Rrr<E> {
    /// `y = op(A) x`: the paper's RRRxTS, down to the leaves however wide x is.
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
        let ((x1, x2), (y1, y2)) = (x.split_rows(split(x.rows())), y.split_rows(split(x.rows())));
        let half = |part: Part, mut y: MatMut<'_, E>, mut scratch: MatMut<'_, E>| {
            let ((_, diagonal), (far, near)) =
                (part.cols_then_rows(&node.diagonal[0], &node.diagonal[1]), part.cols_then_rows(x1, x2));
            diagonal.apply_with(field, op, near, y.view_mut(), scratch.view_mut())?;
            node.off_diagonal(part.under(op)).apply(field, op, far, y, scratch)?;
            Ok(())
        };
        let (work, shape) = (self.work::<F>(x.cols()), scratch.shape());
        if threads::available(work) == 1 {
            half(Part::Upper, y1, scratch.view_mut())?;
            return half(Part::Lower, y2, scratch);
        }
        let bottom =
            || half(Part::Lower, y2, Mat::zeros_in(Layout::for_width(shape.1), shape.0, shape.1)?.view_mut());
        threads::join(work, || half(Part::Upper, y1, scratch), bottom).map(drop)
    }

    /// Writes the entries from (`row`, `col`) on into `target`.
    pub(crate) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        (row, col): (usize, usize),
        mut target: MatMut<'_, E>,
    ) -> Result<()> {
        let (rows, cols) = (row..row + target.rows(), col..col + target.cols());
        let node = match self {
            _ if target.is_empty() => return Ok(()),
            Self::Leaf(block) => {
                target.copy_from(block.block(rows, cols));
                return Ok(());
            }
            Self::Node(node) => node,
        };
        let halves = [0..split(self.dim()), split(self.dim())..self.dim()];
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (own_rows, own_cols) = (shifted(&rows, &halves[i]), shifted(&cols, &halves[j]));
            let quadrant = target.block_mut(shifted(&halves[i], &rows), shifted(&halves[j], &cols));
            if i == j {
                node.diagonal[i].read(field, (own_rows.start, own_cols.start), quadrant)?;
            } else {
                let block = node.off_diagonal(Part::of(i, j));
                dense::set_product(
                    field,
                    quadrant,
                    block.left().block(own_rows, ..),
                    block.right().block(.., own_cols),
                )?;
            }
        }
        Ok(())
    }

    /// The paper's RRRExpand.
    pub(super) fn expand<F: Field<Elem = E>>(&self, field: &F) -> Result<Mat<E>> {
        let mut all = Mat::zeros_in(Layout::Columns, self.dim(), self.dim())?;
        self.read(field, (0, 0), all.view_mut())?;
        Ok(all)
    }
}
