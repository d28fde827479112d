//! Products by dense columns, and reading entries.

use std::ops::Range;

use super::{Body, Structured};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Layout, Mat, Op};
use crate::runtime::{memory, progress};

/// A walk over many entries expands at least this much at once.
const PANEL_ROWS: usize = 64;
const PANEL_ENTRIES: usize = 1 << 18;

impl<F: Field> Structured<F> {
    /// `y = op(A) x`.
    pub(crate) fn apply(&self, op: Op, x: MatRef<'_, F::Elem>, y: MatMut<'_, F::Elem>) -> Result<()> {
        match &self.body {
            Body::Rrr(rrr) => rrr.apply(&self.field, op, x, y),
            Body::Hss(hss) => hss.apply(&self.field, op, x, y),
            Body::Band(band) => band.apply(&self.field, op, x, y),
            Body::Blocks(sss) => sss.apply(&self.field, op, x, y),
        }
    }

    /// `op(A) x`, in a new matrix.
    pub(crate) fn applied(&self, op: Op, x: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>> {
        let mut y = Mat::zeros_in(Layout::for_width(x.cols()), x.rows(), x.cols())?;
        self.apply(op, x, y.view_mut())?;
        Ok(y)
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Result<Mat<F::Elem>> {
        let corner = (rows.start, cols.start);
        let mut block = Mat::zeros(rows.len(), cols.len())?;
        match &self.body {
            Body::Rrr(rrr) => rrr.read(&self.field, corner, block.view_mut())?,
            Body::Hss(hss) => hss.read(&self.field, corner, block.view_mut())?,
            Body::Band(band) => band.read(corner, block.view_mut()),
            Body::Blocks(sss) if sss.has_labels() || is_near_diagonal(&rows, &cols) => {
                sss.read(&self.field, corner, block.view_mut())?;
            }
            Body::Blocks(_) => {
                // Without labels, each such read would pass all the blocks between the columns and the rows.
                let make = || progress::nested(|| self.generator()?.compact(&self.field));
                let labelled = memory::cached(&self.labelled, make)?;
                labelled.read(&self.field, corner, block.view_mut())?;
            }
        }
        Ok(block)
    }

    /// Expands a block a few rows at a time. `visit` gets the index of the first of them within the block, and
    /// their entries.
    pub(crate) fn for_each_panel(
        &self,
        rows: Range<usize>,
        cols: Range<usize>,
        visit: &mut dyn FnMut(usize, MatRef<'_, F::Elem>),
    ) -> Result<()> {
        // Each panel pays for passing the blocks between its columns and its rows, so panels are tall.
        let height = PANEL_ROWS.max(PANEL_ENTRIES / cols.len().max(1));
        for first in rows.clone().step_by(height) {
            progress::checkpoint("expand", first - rows.start, rows.len())?;
            let end = rows.end.min(first + height);
            let panel = self.block(first..end, cols.clone())?;
            visit(first - rows.start, panel.view());
        }
        Ok(())
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<F::Elem>> {
        match &self.body {
            Body::Rrr(rrr) => rrr.diagonal(),
            Body::Hss(hss) => hss.diagonal(),
            Body::Band(band) => band.diagonal(),
            Body::Blocks(sss) => sss.diagonal(),
        }
    }
}

/// Whether the walk from the block's columns to its rows is no longer than the block itself.
fn is_near_diagonal(rows: &Range<usize>, cols: &Range<usize>) -> bool {
    let gap_below = rows.start.saturating_sub(cols.end);
    let gap_above = cols.start.saturating_sub(rows.end);
    let gap = gap_below.max(gap_above);
    gap < rows.len().max(cols.len())
}
