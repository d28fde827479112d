//! Removing the lines that need no elimination. A *line* is a row or a column.
//!
//! An empty line is dropped. A line with one entry makes that entry a pivot, and both lines through it go.
//! Each removal can leave more such lines. What stays is the *core*, and no value in it has changed.

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{COLS, Lists, ROWS, tick};

/// The count of a line that is gone.
const REMOVED: u32 = u32::MAX;

/// All is by [`ROWS`] and [`COLS`].
pub(super) struct Stripped {
    /// The row and column of each pivot that was alone in a line of this kind, in the order of removal.
    pub(super) pivots: [Vec<[u32; 2]>; 2],
    /// The entries that each line has in the core, or [`REMOVED`].
    counts: [Vec<u32>; 2],
}

impl Stripped {
    /// `lines` holds the pattern by rows and by columns. Takes linear time.
    pub(super) fn new(lines: [&Lists; 2]) -> Result<Self> {
        let count =
            |lists: &Lists| memory::collect(lists.indices().map(|line| lists.span(line).len() as u32));
        let counts = [count(lines[ROWS])?, count(lines[COLS])?];
        let mut stripped = Self { pivots: Default::default(), counts };

        // Removing a line shortens only others of its own kind, so one pass for each kind is enough.
        let mut short_lines = Vec::new();
        let mut steps = 0;
        for kind in [ROWS, COLS] {
            for line in lines[kind].indices() {
                if stripped.counts[kind][line as usize] <= 1 {
                    short_lines.try_push(line)?;
                }
                while let Some(short) = short_lines.pop() {
                    tick(steps)?;
                    steps += 1;
                    stripped.remove(lines, kind, short, &mut short_lines)?;
                }
            }
        }
        Ok(stripped)
    }

    pub(super) fn is_in_core(&self, kind: usize, line: u32) -> bool {
        self.counts[kind][line as usize] != REMOVED
    }

    /// Removes a line that has at most one entry, and adds those that this leaves so to `short_lines`.
    fn remove(
        &mut self,
        lines: [&Lists; 2],
        kind: usize,
        line: u32,
        short_lines: &mut Vec<u32>,
    ) -> Result<()> {
        debug_assert!(self.counts[kind][line as usize] <= 1);
        let other_kind = 1 - kind;
        self.counts[kind][line as usize] = REMOVED;
        let crossing = lines[kind].get(line).iter().find(|&&other| self.is_in_core(other_kind, other));
        let Some(&crossing) = crossing else { return Ok(()) };

        let mut pivot = [line; 2];
        pivot[other_kind] = crossing;
        self.pivots[kind].try_push(pivot)?;
        self.counts[other_kind][crossing as usize] = REMOVED;
        for &parallel in lines[other_kind].get(crossing) {
            let count = &mut self.counts[kind][parallel as usize];
            if *count != REMOVED {
                *count -= 1;
                if *count == 1 {
                    short_lines.try_push(parallel)?;
                }
            }
        }
        Ok(())
    }
}
