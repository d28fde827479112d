//! A maximum matching of rows to columns in which they have entries. No rank exceeds its size.
//!
//! This is the method of Pothen and Fan. In each phase, every unmatched row looks depth first for an alternating path
//! to an unmatched column, and no two of the searches enter the same column.

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{COLS, Lists, NONE, ROWS, tick};

pub(crate) struct Matching {
    /// The column of each row and the row of each column, or [`NONE`].
    pub(crate) partners: [Vec<u32>; 2],
}

impl Matching {
    /// `lines` is the pattern by rows and by columns. The search starts from the `given` pairs, and in a square matrix
    /// from the diagonal, so that a symmetric pattern keeps its rows and columns together.
    pub(crate) fn maximum(lines: [&Lists; 2], given: &mut dyn Iterator<Item = [u32; 2]>) -> Result<Self> {
        let unmatched = |side: usize| memory::filled(lines[side].len(), NONE);
        let mut matching = Self { partners: [unmatched(ROWS)?, unmatched(COLS)?] };
        given.for_each(|pair| matching.pair_if_free(pair));
        if lines[ROWS].len() == lines[COLS].len() {
            for index in lines[ROWS].indices() {
                tick(index as usize)?;
                if lines[ROWS].get(index).binary_search(&index).is_ok() {
                    matching.pair_if_free([index, index]);
                }
            }
        }
        // Fewer searches fail from the side that has fewer lines.
        let [of_rows, of_cols] = &mut matching.partners;
        match lines[ROWS].len() <= lines[COLS].len() {
            true => Search::new(lines[ROWS], of_rows, of_cols)?.run()?,
            false => Search::new(lines[COLS], of_cols, of_rows)?.run()?,
        }
        Ok(matching)
    }

    fn pair_if_free(&mut self, [row, col]: [u32; 2]) {
        if self.partners[ROWS][row as usize] == NONE && self.partners[COLS][col as usize] == NONE {
            self.partners[ROWS][row as usize] = col;
            self.partners[COLS][col as usize] = row;
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.partners[ROWS].iter().filter(|&&col| col != NONE).count()
    }
}

/// It speaks of rows and columns, whichever side it was given first.
struct Search<'a> {
    rows: &'a Lists,
    col_of: &'a mut [u32],
    row_of: &'a mut [u32],
    /// How many entries at the start of each row are known to lie in matched columns.
    looked_at: Vec<u32>,
    /// The last phase that entered each column.
    entered: Vec<u32>,
    phase: u32,
    /// The rows of the path so far, each with the number of its entries that have been followed.
    path: Vec<(u32, usize)>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn new(rows: &'a Lists, col_of: &'a mut [u32], row_of: &'a mut [u32]) -> Result<Self> {
        let looked_at = memory::filled(col_of.len(), 0)?;
        let entered = memory::filled(row_of.len(), 0)?;
        Ok(Self { rows, col_of, row_of, looked_at, entered, phase: 0, path: Vec::new(), steps: 0 })
    }

    fn run(mut self) -> Result<()> {
        let mut unmatched =
            memory::collect(self.rows.indices().filter(|&row| self.col_of[row as usize] == NONE))?;
        // The free pairs come first, so that no early path takes a column that a later row had at hand.
        for &row in &unmatched {
            if let Some(col) = self.unmatched_col_of(row) {
                self.col_of[row as usize] = col;
                self.row_of[col as usize] = row;
            }
        }
        loop {
            unmatched.retain(|&row| self.col_of[row as usize] == NONE);
            self.phase += 1;
            let mut has_grown = false;
            for &row in &unmatched {
                has_grown |= self.augment_from(row)?;
            }
            if !has_grown {
                return Ok(());
            }
        }
    }

    fn unmatched_col_of(&mut self, row: u32) -> Option<u32> {
        let looked_at = &mut self.looked_at[row as usize];
        for &col in &self.rows.get(row)[*looked_at as usize..] {
            if self.row_of[col as usize] == NONE {
                return Some(col);
            }
            *looked_at += 1;
        }
        None
    }

    fn augment_from(&mut self, start: u32) -> Result<bool> {
        self.path.clear();
        self.path.try_push((start, 0))?;
        while let Some(&(row, followed)) = self.path.last() {
            tick(self.steps)?;
            self.steps += 1;
            if let Some(mut col) = self.unmatched_col_of(row) {
                for &(row, _) in self.path.iter().rev() {
                    self.row_of[col as usize] = row;
                    col = std::mem::replace(&mut self.col_of[row as usize], col);
                }
                return Ok(true);
            }
            // The phases scan in turn from the two ends of a row, so that they do not all take the same detours.
            let cols = self.rows.get(row);
            let col_at =
                |step: usize| cols[if self.phase % 2 == 1 { step } else { cols.len() - 1 - step }] as usize;
            let Some(step) = (followed..cols.len()).find(|&step| self.entered[col_at(step)] != self.phase)
            else {
                self.path.pop();
                continue;
            };
            let col = col_at(step);
            self.entered[col] = self.phase;
            let last = self.path.len() - 1;
            self.path[last].1 = step + 1;
            self.path.try_push((self.row_of[col], 0))?;
        }
        Ok(false)
    }
}
