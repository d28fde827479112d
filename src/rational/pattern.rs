//! What the positions of the nonzero entries prove, whatever their values.

use super::entries::Entries;
use super::shape::Shape;
use crate::Result;
use crate::dense::Part;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse;
use crate::structured::bruhat::Pivot;

/// Marks a column that is matched to no row.
const UNMATCHED: u32 = u32::MAX;

impl Entries {
    /// The size of a maximum matching of rows and columns, which no rank exceeds.
    pub(super) fn generic_rank(&self) -> Result<usize> {
        let by_cols = self.pattern.transposed(self.width)?;
        Ok(sparse::Matching::maximum([&self.pattern, &by_cols], &mut std::iter::empty())?.size())
    }

    /// Whether generic values in these positions would have the pivots of `shape`. No other values give any
    /// block a larger rank.
    ///
    /// This is the sweep, with a matching in place of an elimination: the pivot of a row is the farthest
    /// free column from the diagonal that an alternating path reaches.
    pub(super) fn has_generic_shape(&self, shape: &Shape) -> Result<bool> {
        for (part, pivots) in Part::BOTH.into_iter().zip(&shape.pivots) {
            let mut matching = SweepMatching::new(self.dim())?;
            let mut expected = part.opposite().flow(0..pivots.len()).map(|index| pivots[index]).peekable();
            for row in part.opposite().flow(0..self.dim()) {
                progress::heartbeat()?;
                let is_inside = |col: usize| col != row && Part::of(row, col) == part;
                matching.search(self, row, is_inside)?;
                let free = matching.reached.iter().copied().filter(|&col| matching.row_of[col] == UNMATCHED);
                let farthest = free.max_by_key(|&col| col.abs_diff(row));
                if farthest != expected.next_if(|pivot| pivot.row == row).map(|pivot| pivot.col) {
                    return Ok(false);
                }
                if let Some(col) = farthest {
                    matching.augment(col);
                }
                matching.forget_search();
            }
        }
        Ok(true)
    }

    /// The entry of each row in `part` that is farthest from the diagonal.
    pub(super) fn outermost(&self, part: Part) -> impl DoubleEndedIterator<Item = Pivot> {
        (0..self.dim()).filter_map(move |row| {
            let cols = self.cols_of(row);
            let col = *if part == Part::Lower { cols.first()? } else { cols.last()? } as usize;
            (col != row && Part::of(row, col) == part).then_some(Pivot { row, col })
        })
    }

    /// The largest distance of an entry in `part` from the diagonal.
    pub(super) fn bandwidth(&self, part: Part) -> usize {
        self.outermost(part).map(Pivot::len).max().unwrap_or(0)
    }

    /// A lower bound on the size of the skeleton. An entry is a pivot if the block between it and its
    /// triangle's corner has no other.
    pub(super) fn least_skeleton_len(&self) -> usize {
        let mut len = self.dim();
        let mut leftmost = self.dim();
        for entry in self.outermost(Part::Lower).rev() {
            if entry.col < leftmost {
                leftmost = entry.col;
                len += 2 * entry.len();
            }
        }
        let mut rightmost = 0;
        for entry in self.outermost(Part::Upper) {
            if entry.col > rightmost {
                rightmost = entry.col;
                len += 2 * entry.len();
            }
        }
        len
    }
}

/// Rows matched to columns in which they have entries, and a search for one more pair.
struct SweepMatching {
    row_of: Vec<u32>,
    col_of: Vec<u32>,
    /// The row from which a search came to each column, if it did.
    came_from: Vec<u32>,
    /// The columns that the last search came to.
    reached: Vec<usize>,
}

impl SweepMatching {
    fn new(n: usize) -> Result<Self> {
        let unmatched = || memory::filled(n, UNMATCHED);
        Ok(Self { row_of: unmatched()?, col_of: unmatched()?, came_from: unmatched()?, reached: Vec::new() })
    }

    /// Follows the alternating paths from the unmatched row `start` through the columns that are `allowed`,
    /// breadth first.
    fn search(&mut self, entries: &Entries, start: usize, allowed: impl Fn(usize) -> bool) -> Result<()> {
        let mut row = start;
        let mut followed = 0;
        loop {
            for col in entries.cols_of(row).iter().map(|&col| col as usize) {
                if self.came_from[col] == UNMATCHED && allowed(col) {
                    self.came_from[col] = row as u32;
                    self.reached.try_push(col)?;
                }
            }
            let waiting = &self.reached[followed..];
            let Some(skipped) = waiting.iter().position(|&col| self.row_of[col] != UNMATCHED) else {
                return Ok(());
            };
            row = self.row_of[waiting[skipped]] as usize;
            followed += skipped + 1;
        }
    }

    /// Exchanges the pairs along the path by which the search came to the free column `end`.
    fn augment(&mut self, end: usize) {
        let mut col = end as u32;
        while col != UNMATCHED {
            let row = self.came_from[col as usize];
            self.row_of[col as usize] = row;
            col = std::mem::replace(&mut self.col_of[row as usize], col);
        }
    }

    fn forget_search(&mut self) {
        for col in self.reached.drain(..) {
            self.came_from[col] = UNMATCHED;
        }
    }
}
