//! Sparse elimination on the pivots that are units. It changes neither invariant factors nor solutions.
//!
//! Each step takes the lightest row that has a unit, and of its units the one in the shortest column. A row without
//! a unit waits until all others have had their turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::take;

use dashu_int::{IBig, UBig};

use super::rings::{LongResidues, Ring, ShortIntegers, WordResidues};
use super::tableau::{Row, Tableau, place_of};
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// The entries that a step may go through between two heartbeats.
const HEARTBEAT_ENTRIES: usize = 1 << 10;

pub(super) struct Pivot {
    pub(super) col: u32,
    /// The rest of its row, scaled as if the pivot were -1. It is empty unless the tableau has right-hand sides.
    pub(super) others: Row<IBig>,
}

impl Tableau {
    /// Eliminates modulo `modulus`, or for zero in Z, until no unit is left. In Z it also stops once an entry is long.
    /// The pivots' rows and columns become zero, and the others hold the Schur complement.
    pub(super) fn eliminate_units(&mut self, modulus: &UBig) -> Result<Vec<Pivot>> {
        if modulus.is_zero() {
            let is_short = self.values().all(ShortIntegers::holds);
            return if is_short { eliminate(&ShortIntegers, self) } else { Ok(Vec::new()) };
        }
        match WordResidues::new(modulus) {
            Some(ring) => eliminate(&ring, self),
            None => eliminate(&LongResidues(modulus), self),
        }
    }

    /// The Schur complement over Z of these pivots in turn, which must stay units. `None` if an entry gets long.
    pub(super) fn after_pivots(mut self, pivots: &[[u32; 2]]) -> Result<Option<Self>> {
        if !self.values().all(ShortIntegers::holds) {
            return Ok(None);
        }
        let mut elimination = Elimination::new(&ShortIntegers, &mut self)?;
        for (done, &[row, col]) in pivots.iter().enumerate() {
            progress::checkpoint("march", done, pivots.len())?;
            elimination.step(row, place_of(&elimination.rows[row as usize], col).expect("it is a unit"))?;
            if !elimination.is_short {
                return Ok(None);
            }
        }
        elimination.give_back(&mut self)?;
        Ok(Some(self))
    }
}

fn eliminate<R: Ring>(ring: &R, tableau: &mut Tableau) -> Result<Vec<Pivot>> {
    let mut elimination = Elimination::new(ring, tableau)?;
    let most = tableau.rows.len().min(tableau.cols);
    let mut pivots = Vec::new();
    let mut found_before_round = None;
    while elimination.is_short && found_before_round != Some(pivots.len()) {
        found_before_round = Some(pivots.len());
        elimination.queue_all()?;
        while elimination.is_short
            && let Some(row) = elimination.next_row()?
        {
            progress::checkpoint("eliminate", pivots.len(), most)?;
            let Some(place) = elimination.best_unit(row) else { continue };
            let (col, others) = elimination.step(row, place)?;
            let others = if tableau.sides > 0 { lifted(ring, others)? } else { Vec::new() };
            pivots.try_push(Pivot { col, others })?;
        }
    }
    elimination.give_back(tableau)?;
    Ok(pivots)
}

fn lifted<R: Ring>(ring: &R, row: Row<R::Elem>) -> Result<Row<IBig>> {
    memory::collect(row.into_iter().map(|(col, value)| (col, ring.lift(value))))
}

struct Elimination<'a, R: Ring> {
    ring: &'a R,
    rows: Vec<Row<R::Elem>>,
    /// The columns that may hold a pivot. The right-hand sides come after them.
    cols: u32,
    /// The number of entries in each column.
    counts: Vec<u32>,
    /// The rows that have an entry in each column, among others that once had one.
    holders: Vec<Vec<u32>>,
    /// Weights and rows. Only an item whose weight is that in `queued_at` counts.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// No row is lighter than this. It is zero for a row that is not in the queue.
    queued_at: Vec<u32>,
    /// Whether every entry is short.
    is_short: bool,
    merged: Row<R::Elem>,
}

impl<'a, R: Ring> Elimination<'a, R> {
    /// Takes the rows out of `tableau`.
    fn new(ring: &'a R, tableau: &mut Tableau) -> Result<Self> {
        let width = tableau.cols + tableau.sides;
        let mut counts = memory::filled(width, 0)?;
        let rows = memory::try_collect(tableau.rows.iter_mut().map(|source| {
            progress::heartbeat()?;
            let mut row =
                memory::collect(take(source).into_iter().map(|(col, value)| (col, ring.element(value))))?;
            row.retain(|(_, value)| *value != R::Elem::default());
            row.iter().for_each(|&(col, _)| counts[col as usize] += 1);
            Ok(row)
        }))?;
        let mut holders =
            memory::try_collect(counts.iter().map(|&count| memory::with_capacity(count as usize)))?;
        for (index, row) in rows.iter().enumerate() {
            row.iter().try_for_each(|&(col, _)| holders[col as usize].try_push(index as u32))?;
        }
        Ok(Self {
            ring,
            cols: tableau.cols as u32,
            counts,
            holders,
            queue: BinaryHeap::new(),
            queued_at: memory::filled(rows.len(), 0)?,
            rows,
            is_short: true,
            merged: Vec::new(),
        })
    }

    fn give_back(self, tableau: &mut Tableau) -> Result<()> {
        for (target, row) in tableau.rows.iter_mut().zip(self.rows) {
            *target = lifted(self.ring, row)?;
        }
        Ok(())
    }

    fn weight(&self, row: u32) -> u32 {
        let weights = self.rows[row as usize].iter().map(|(_, value)| u64::from(self.ring.weight(value)));
        weights.sum::<u64>().min(u32::MAX.into()) as u32
    }

    fn queue_all(&mut self) -> Result<()> {
        (0..self.rows.len() as u32).try_for_each(|row| self.enqueue(row))
    }

    fn enqueue(&mut self, row: u32) -> Result<()> {
        let weight = self.weight(row);
        self.queued_at[row as usize] = weight;
        if weight > 0 {
            self.queue.try_reserve(1)?;
            self.queue.push(Reverse((weight, row)));
        }
        Ok(())
    }

    /// Takes the lightest row out of the queue. A row that has grown goes back in when its old turn comes.
    fn next_row(&mut self) -> Result<Option<u32>> {
        while let Some(Reverse((weight, row))) = self.queue.pop() {
            if weight != self.queued_at[row as usize] {
                continue;
            }
            if weight == self.weight(row) {
                self.queued_at[row as usize] = 0;
                return Ok(Some(row));
            }
            self.enqueue(row)?;
        }
        Ok(None)
    }

    /// The place in `row` of the unit that has the fewest entries in its column.
    fn best_unit(&self, row: u32) -> Option<usize> {
        let mut best = None;
        let mut fewest = u32::MAX;
        for (place, (col, value)) in self.rows[row as usize].iter().enumerate() {
            let count = self.counts[*col as usize];
            if *col < self.cols && count < fewest && self.ring.is_unit(value) {
                best = Some(place);
                fewest = count;
            }
        }
        best
    }

    /// Clears the column of the pivot at `place` in `row`. Returns that column, and the rest of the row, scaled.
    fn step(&mut self, row: u32, place: usize) -> Result<(u32, Row<R::Elem>)> {
        let mut others = take(&mut self.rows[row as usize]);
        let (col, pivot) = others.remove(place);
        let scale = self.ring.negated_inverse(&pivot);
        for (other_col, value) in &mut others {
            *value = self.ring.add_product(R::Elem::default(), value, &scale);
            self.counts[*other_col as usize] -= 1;
        }
        let mut entries = 0;
        for holder in take(&mut self.holders[col as usize]) {
            let target = &mut self.rows[holder as usize];
            let Some(place) = place_of(target, col) else { continue };
            let factor = take(&mut target[place].1);
            self.add_multiple(holder, &factor, &others, col)?;
            entries += others.len();
            if entries >= HEARTBEAT_ENTRIES {
                entries = 0;
                progress::heartbeat()?;
            }
        }
        Ok((col, others))
    }

    /// Adds `factor` times `source` to a row, and drops its entry in the column `cleared`.
    fn add_multiple(
        &mut self,
        row: u32,
        factor: &R::Elem,
        source: &Row<R::Elem>,
        cleared: u32,
    ) -> Result<()> {
        let target = &mut self.rows[row as usize];
        // Room for every push below.
        self.merged.try_reserve(target.len() + source.len())?;
        let mut old = target.drain(..).filter(|&(col, _)| col != cleared).peekable();
        for (col, value) in source {
            while let Some(entry) = old.next_if(|(own, _)| own < col) {
                self.merged.push(entry);
            }
            let before = old.next_if(|(own, _)| own == col);
            let was_held = before.is_some();
            let sum = self.ring.add_product(before.unwrap_or_default().1, factor, value);
            if sum == R::Elem::default() {
                self.counts[*col as usize] -= u32::from(was_held);
                continue;
            }
            if !was_held {
                self.counts[*col as usize] += 1;
                self.holders[*col as usize].try_push(row)?;
            }
            self.is_short &= self.ring.is_short(&sum);
            self.merged.push((*col, sum));
        }
        self.merged.extend(old);
        target.try_reserve(self.merged.len())?;
        target.append(&mut self.merged);

        if target.is_empty() {
            *target = Vec::new();
        }
        let queued_at = self.queued_at[row as usize];
        if queued_at > 0 && self.weight(row) < queued_at {
            self.enqueue(row)?;
        }
        Ok(())
    }
}
