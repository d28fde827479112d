//! Choosing the pivots of a march, from the pattern alone.
//!
//! Take an unused row with the fewest unknown columns. One of them is its pivot, and the others are set aside. All of
//! them then count as known. Repeat until no row has an unknown column.

use crate::Result;
use crate::dense::Op;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{COLS, Lists, ROWS, tick};

/// Times in nanoseconds: for each entry, of choosing and laying out a march, and of marching one column through it;
/// and in the tail, for an entry and for a multiply-add.
const LAYOUT_TIME: f64 = 20.0;
const COLUMN_TIME: f64 = 0.08;
const TAIL_ENTRY_TIME: f64 = 5.0;
const TAIL_TIME: f64 = 0.04;

/// Which row to take when several must set aside equally many columns. Lattices favour the one, and irregular
/// patterns at times the other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tie {
    Oldest,
    Newest,
}

pub(crate) struct MarchOrder {
    /// The march is on `op(A)`, which has at least as many rows as columns. All else here speaks of that.
    pub(super) op: Op,
    /// The row and the column of each pivot. A pivot's row has no entry in the column of a later one.
    pub(crate) pivots: Vec<[u32; 2]>,
    shape: (usize, usize),
    entries: usize,
}

impl MarchOrder {
    /// `pattern` is that of A by rows and by columns. Only the positions of A that `may_pivot` accepts become pivots.
    pub(crate) fn new(
        pattern: [&Lists; 2],
        tie: Tie,
        may_pivot: &dyn Fn((usize, usize)) -> bool,
    ) -> Result<Self> {
        let op = if pattern[ROWS].len() >= pattern[COLS].len() { Op::NoTrans } else { Op::Trans };
        let (rows, cols) = op.order(pattern[ROWS], pattern[COLS]);
        let mut queue = RowQueue::new(rows, tie)?;
        let mut is_known = memory::filled(cols.len(), false)?;
        let mut pivots = memory::with_capacity(cols.len())?;
        let mut steps = 0;
        while let Some(row) = queue.take() {
            tick(steps)?;
            steps += 1;
            let suits =
                |&&col: &&u32| !is_known[col as usize] && may_pivot(op.order(row as usize, col as usize));
            let Some(&pivot) = rows.get(row).iter().find(suits) else { continue };
            pivots.try_push([row, pivot])?;
            for &col in rows.get(row) {
                if !std::mem::replace(&mut is_known[col as usize], true) {
                    cols.get(col).iter().try_for_each(|&other| queue.shorten(other))?;
                }
            }
        }
        Ok(Self { op, pivots, shape: (rows.len(), cols.len()), entries: rows.total() })
    }

    /// This order, or the one with the other way to break ties if that is better. It is tried only if it could repay
    /// its time.
    pub(crate) fn or_newest(
        self,
        pattern: [&Lists; 2],
        cost: usize,
        may_pivot: &dyn Fn((usize, usize)) -> bool,
    ) -> Result<Self> {
        if self.time(cost) < 8.0 * LAYOUT_TIME * self.entries as f64 {
            return Ok(self);
        }
        let other = Self::new(pattern, Tie::Newest, may_pivot)?;
        Ok(if other.pivots.len() > self.pivots.len() { other } else { self })
    }

    /// The columns that are set aside.
    pub(crate) fn aside(&self) -> usize {
        self.shape.1 - self.pivots.len()
    }

    /// In nanoseconds, for a tail of full rank and a field of this `cost`.
    pub(crate) fn time(&self, cost: usize) -> f64 {
        let aside = self.aside() as f64;
        let entries = self.entries as f64;
        let arithmetic = entries * aside * COLUMN_TIME + aside.powi(3) / 3.0 * TAIL_TIME;
        entries * LAYOUT_TIME + aside * aside * TAIL_ENTRY_TIME + cost as f64 * arithmetic
    }
}

/// The unused rows, by their counts of unknown columns.
struct RowQueue {
    /// Zero for a row that is used up.
    counts: Vec<u32>,
    /// For each count, the rows as they came to have it. Some have gone on to a smaller one.
    lists: Vec<Vec<u32>>,
    /// How many rows have been taken from the start of each list.
    taken: Vec<usize>,
    /// The lists before this one are used up.
    least: usize,
    tie: Tie,
}

impl RowQueue {
    fn new(rows: &Lists, tie: Tie) -> Result<Self> {
        let counts = memory::collect(rows.indices().map(|row| rows.span(row).len() as u32))?;
        let longest = counts.iter().max().map_or(0, |&count| count as usize);
        let mut lists = memory::collect((0..=longest).map(|_| Vec::new()))?;
        for (row, &count) in counts.iter().enumerate() {
            lists[count as usize].try_push(row as u32)?;
        }
        Ok(Self { counts, lists, taken: memory::filled(longest + 1, 0)?, least: 1, tie })
    }

    /// Notes that a column of `row` has become known.
    #[inline]
    fn shorten(&mut self, row: u32) -> Result<()> {
        let count = &mut self.counts[row as usize];
        *count = count.saturating_sub(1);
        if *count == 0 {
            return Ok(());
        }
        self.least = self.least.min(*count as usize);
        self.lists[*count as usize].try_push(row)
    }

    fn take(&mut self) -> Option<u32> {
        loop {
            let list = self.lists.get_mut(self.least)?;
            let taken = &mut self.taken[self.least];
            if *taken == list.len() {
                list.clear();
                *taken = 0;
                self.least += 1;
                continue;
            }
            // Rows that set nothing aside always go by age, so that each value is needed for a short time only.
            let row = if self.tie == Tie::Newest && self.least > 1 {
                list.pop()?
            } else {
                *taken += 1;
                list[*taken - 1]
            };
            if self.counts[row as usize] as usize == self.least {
                self.counts[row as usize] = 0;
                return Some(row);
            }
        }
    }
}
