//! Reading entries.

use std::ops::Range;

use super::values;
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::{Element, Rational};
use crate::arithmetic::multimodular;
use crate::arithmetic::strided::MatRef;
use crate::dense::Mat;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort};

/// A walk over many entries expands at least this much at once.
const PANEL_ROWS: usize = 32;
const PANEL_ENTRIES: usize = 1 << 16;

/// A walk over the nonzero entries skips the squares of this size that have none.
const TILE: usize = 32;

impl ExactMatrix {
    pub(crate) fn diagonal(&self) -> Result<Vec<Rational>> {
        let place_of = |index: usize| match &self.body {
            KeptEntries::Entries(entries) => entries.place_of((index, index)),
            KeptEntries::Skeleton(_) => Some(index),
        };
        self.body.values().gathered((0..self.dim()).map(place_of))?.to_rationals()
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Result<Mat<Rational>> {
        let mut block = Mat::zeros(rows.len(), cols.len())?;
        if let Some(entries) = self.entries() {
            entries
                .read((rows.start, cols.start), block.view_mut(), |place| entries.values.get(place).clone());
            return Ok(block);
        }
        let bounds = self.bounds()?;
        let images = self.integral()?.images_for_entries()?;
        let read = |k: usize| images.matrices[k].block(rows.clone(), cols.clone());
        let residues = memory::try_collect((0..images.matrices.len()).map(read))?;
        for (i, row) in rows.enumerate() {
            let integers = memory::try_collect((0..cols.len()).map(|j| {
                values::checkpoint(j)?;
                Ok(images.system.integer(|k| residues[k][(i, j)]))
            }))?;
            let values = multimodular::lowest_terms(integers, bounds.rows.scales.get(row))?;
            for (j, value) in values.into_iter().enumerate() {
                block[(i, j)] = value.over(bounds.cols.scales.get(cols.start + j));
            }
        }
        Ok(block)
    }

    /// Shows `visit` a block a panel at a time, each with its first row within the block.
    pub(crate) fn for_each_panel(
        &self,
        rows: Range<usize>,
        cols: Range<usize>,
        visit: &mut dyn FnMut(usize, MatRef<'_, Rational>),
    ) -> Result<()> {
        let height = PANEL_ROWS.max(PANEL_ENTRIES / cols.len().max(1));
        for first in rows.clone().step_by(height) {
            progress::checkpoint("expand", first - rows.start, rows.len())?;
            let panel = self.block(first..rows.end.min(first + height), cols.clone())?;
            visit(first - rows.start, panel.view());
        }
        Ok(())
    }

    /// Visits the nonzero entries by rows. Large blocks of zeros cost nothing.
    pub(crate) fn for_each_nonzero(
        &self,
        mut visit: impl FnMut((usize, usize), &Rational) -> Result<()>,
    ) -> Result<()> {
        let n = self.dim();
        if let Some(entries) = self.entries() {
            for (place, position) in entries.positions().enumerate() {
                values::checkpoint(place)?;
                visit(position, &entries.values.get(place))?;
            }
            return Ok(());
        }
        let span_of = |tile: u32| tile as usize * TILE..n.min((tile as usize + 1) * TILE);
        for panel in self.nonzero_tiles()?.chunk_by(|a, b| a[0] == b[0]) {
            let rows = span_of(panel[0][0]);
            progress::checkpoint("expand", rows.start, n)?;
            let runs = panel.chunk_by(|a, b| a[1] + 1 == b[1]).map(|run| {
                let cols = span_of(run[0][1]).start..span_of(run[run.len() - 1][1]).end;
                Ok((cols.start, self.block(rows.clone(), cols)?))
            });
            let runs = memory::try_collect(runs)?;
            for row in rows.clone() {
                for (first_col, block) in &runs {
                    let entries = (*first_col..).zip(block.view().row(row - rows.start));
                    entries
                        .filter(|(_, value)| !value.is_zero())
                        .try_for_each(|(col, value)| visit((row, col), value))?;
                }
            }
        }
        Ok(())
    }

    /// The row and column, in tiles, of each tile that is not zero, in order. An entry that is zero in
    /// all the images is zero.
    fn nonzero_tiles(&self) -> Result<Vec<[u32; 2]>> {
        let images = self.integral()?.images_for_entries()?;
        let mut tiles = Vec::new();
        for image in &images.matrices {
            // For each column of tiles, the last row of tiles that was listed with it.
            let mut listed = memory::filled(self.dim().div_ceil(TILE), u32::MAX)?;
            image.generator()?.for_each_nonzero(image.field(), |(row, col), _| {
                let tile = [(row / TILE) as u32, (col / TILE) as u32];
                let is_new = std::mem::replace(&mut listed[col / TILE], tile[0]) != tile[0];
                if is_new { tiles.try_push(tile) } else { Ok(()) }
            })?;
            sort::ascending(&mut tiles)?;
            tiles.dedup();
        }
        Ok(tiles)
    }
}
