//! Products by dense columns, and reading entries.

use std::ops::Range;

use super::{Body, Structured};
use crate::Result;
use crate::bruhat::envelope;
use crate::dense::{Layout, Mat, Op, Part};
use crate::field::{Element, Field};
use crate::runtime::progress;
use crate::strided::{MatMut, MatRef};

/// A walk over many entries expands at least this much at once.
const PANEL_ROWS: usize = 64;
const PANEL_ENTRIES: usize = 1 << 18;

impl<F: Field> Structured<F> {
    /// `y = op(A) x`.
    pub(crate) fn apply(&self, op: Op, x: MatRef<'_, F::Elem>, y: MatMut<'_, F::Elem>) -> Result<()> {
        match &self.body {
            Body::Rrr(rrr) => rrr.apply(&self.field, op, x, y),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.apply(&self.field, op, x, y),
        }
    }

    pub(crate) fn applied(&self, op: Op, x: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>> {
        let mut y = Mat::zeros_in(Layout::for_width(x.cols()), x.rows(), x.cols())?;
        self.apply(op, x, y.view_mut()).map(|()| y)
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Result<Mat<F::Elem>> {
        let (mut block, corner) = (Mat::zeros(rows.len(), cols.len())?, (rows.start, cols.start));
        match &self.body {
            Body::Rrr(rrr) => rrr.read(&self.field, corner, block.view_mut()),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.read(&self.field, corner, block.view_mut())?,
        }
        Ok(block)
    }

    /// Shows `visit` each panel of `rows` with its corner, on the columns that `cols` gives for it.
    pub(crate) fn for_each_panel(
        &self,
        rows: Range<usize>,
        cols: impl Fn(&Range<usize>) -> Range<usize>,
        mut visit: impl FnMut((usize, usize), MatRef<'_, F::Elem>) -> Result<()>,
    ) -> Result<()> {
        let mut start = rows.start;
        while start < rows.end {
            progress::checkpoint("expand", start - rows.start, rows.len())?;
            // Tall enough that the way from its columns to its rows is seldom walked.
            let height = PANEL_ROWS.max(PANEL_ENTRIES / cols(&rows).len().max(1));
            let panel = start..rows.end.min(start + height);
            let cols = cols(&panel);
            visit((start, cols.start), self.block(panel.clone(), cols)?.view())?;
            start = panel.end;
        }
        Ok(())
    }

    /// Visits the nonzero entries by rows. Only the envelope that the pivots span is expanded.
    pub(crate) fn for_each_nonzero(
        &self,
        mut visit: impl FnMut((usize, usize), &F::Elem) -> Result<()>,
    ) -> Result<()> {
        let n = self.dim();
        let reach = |part| envelope(n, part, self.profile(part)?.pivots());
        let (first, last) = (reach(Part::Lower)?, reach(Part::Upper)?);
        self.for_each_panel(
            0..n,
            |rows| first[rows.start]..last[rows.end - 1] + 1,
            |(row, col), panel| {
                panel
                    .entries()
                    .filter(|(_, entry)| !entry.is_zero())
                    .try_for_each(|((i, j), entry)| visit((row + i, col + j), entry))
            },
        )
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<F::Elem>> {
        match &self.body {
            Body::Rrr(rrr) => rrr.diagonal(),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.diagonal(),
        }
    }
}
