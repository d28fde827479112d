//! The elimination of the tail, which is never stored whole: it may be tall, or of low rank.
//!
//! 1. Take a batch of *suspect* rows, which may be independent of those so far. The transposed pass gives their
//!    entries, and a [`GrowingLu`] keeps those that are. At first every row is suspect.
//! 2. Once a batch gains little, march a few random null vectors of the kept rows. The rows that they do not
//!    satisfy are the new suspects.
//! 3. If there are none, march a whole basis of those null vectors. Each that satisfies all rows closes a column,
//!    with proof. Chance only decides how soon that succeeds.

use super::March;
use super::program::PANEL_WIDTH;
use super::solve::Passes;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::{GrowingLu, Layout, Mat, Op};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::random::Random;
use crate::runtime::{progress, quota, threads};
use crate::sparse::ValueList;

/// The rows of a batch. It grows while most of them get a pivot.
const LEAST_BATCH: usize = PANEL_WIDTH;
const MOST_BATCH: usize = 32 * PANEL_WIDTH;

/// A batch has up to this many rows more than can get a pivot, since over a small field some will not.
const SPARE_ROWS: usize = 8;

/// The random null vectors of step 2.
const PROBES: usize = 8;

/// The null vectors of step 3 that share a program.
const GROUP: usize = 16 * PANEL_WIDTH;

pub(super) struct Tail<E> {
    pub(super) lu: GrowingLu<E>,
    /// The rows that it has kept, in order.
    pub(super) pivot_rows: Vec<u32>,
}

pub(super) fn eliminate<F: Field>(march: &March, passes: &Passes<F>) -> Result<Tail<F::Elem>> {
    let (rows, cols) = march.tail_shape();
    let tail = Tail { lu: GrowingLu::new((rows, cols))?, pivot_rows: Vec::new() };
    let mut search = Search { march, passes, tail, random: Random::new(0) };
    let mut suspects = memory::collect(0..rows as u32)?;
    let mut batch = if rows <= MOST_BATCH / 2 { rows } else { LEAST_BATCH };
    // While this holds, every row that is not a suspect is known to depend on the kept ones.
    let mut are_all_suspects_listed = true;
    while !search.tail.lu.open().is_empty() {
        progress::checkpoint("eliminate", cols - search.tail.lu.open().len(), cols)?;
        if suspects.is_empty() && are_all_suspects_listed {
            break;
        }
        if suspects.is_empty() {
            suspects = search.failing_rows()?;
            continue;
        }
        let count = batch.min(suspects.len()).min(search.tail.lu.open().len() + SPARE_ROWS);
        let gain = search.add_some_of(&mut suspects, count)?;
        if gain == count && gain == search.tail.lu.rank() {
            // The first batch shows no sign of a low rank, so the tail is expected to need all its room.
            quota::check_memory(
                "the dense tail of the elimination",
                2.0 * (cols as f64).powi(2) * size_of::<F::Elem>() as f64,
            )?;
        }
        if 2 * gain >= count {
            batch = (4 * batch).min(MOST_BATCH);
        } else if suspects.len() > SPARE_ROWS {
            batch = (2 * gain).max(LEAST_BATCH);
            suspects.clear();
            are_all_suspects_listed = false;
        }
    }
    Ok(search.tail)
}

struct Search<'a, F: Field> {
    march: &'a March,
    passes: &'a Passes<F>,
    tail: Tail<F::Elem>,
    random: Random,
}

impl<F: Field> Search<'_, F> {
    /// Step 1, for `count` rows that it draws out of `suspects`. Returns how many got a pivot.
    fn add_some_of(&mut self, suspects: &mut Vec<u32>, count: usize) -> Result<usize> {
        let mut rows = memory::with_capacity(count)?;
        for _ in 0..count {
            rows.try_push(suspects.swap_remove(self.random.below(suspects.len() as u64) as usize))?;
        }
        let mut batch = self.entries_of(&rows)?;
        let kept = self.tail.lu.add_rows(&self.passes.field, batch.view_mut())?;
        kept.iter().try_for_each(|&place| self.tail.pivot_rows.try_push(rows[place]))?;
        Ok(kept.len())
    }

    /// The entries of some rows in the columns that are not closed.
    fn entries_of(&self, rows: &[u32]) -> Result<Mat<F::Elem>> {
        let field = &self.passes.field;
        let cols = self.tail.lu.cols();
        let program = self.march.program(Op::Trans, rows, cols)?;
        let coefficients = self.passes.coefficients[Op::Trans as usize].at(&program.picks)?;
        let run_panel = |panel: usize| {
            let first = panel * PANEL_WIDTH;
            let width = PANEL_WIDTH.min(rows.len() - first);
            let mut entries = Mat::zeros(cols.len(), width)?;
            let set_inputs = |mut inputs: MatMut<'_, F::Elem>| {
                (0..width).for_each(|j| inputs[(first + j, j)] = field.one());
                Ok(())
            };
            program.run(field, &coefficients, width, &set_inputs, &mut |outputs, values| {
                for (i, &col) in outputs.iter().enumerate() {
                    entries.view_mut().row_mut(col as usize).clone_from_slice(values.row(i));
                }
                Ok(())
            })?;
            Ok(entries)
        };
        let panels =
            threads::map(0..rows.len().div_ceil(PANEL_WIDTH), Self::work_of(&coefficients), &run_panel)?;

        let mut batch = Mat::zeros_in(Layout::Columns, rows.len(), cols.len())?;
        for (panel, first) in panels.into_iter().zip((0..).step_by(PANEL_WIDTH)) {
            batch.block_mut(first..first + panel.cols(), ..).copy_from(panel.view().t());
        }
        Ok(batch)
    }

    /// The rough time of a panel, in the multiply-adds of a dense product.
    fn work_of(coefficients: &[F::Elem]) -> usize {
        3 * coefficients.len() * PANEL_WIDTH * F::COST
    }

    /// Steps 2 and 3: some rows that are independent of the kept ones. If there are none, all columns get closed.
    fn failing_rows(&mut self) -> Result<Vec<u32>> {
        let mut rows = self.probe()?;
        let (_, cols) = self.march.tail_shape();
        while rows.is_empty() && !self.tail.lu.open().is_empty() {
            let open = self.tail.lu.open();
            progress::checkpoint("eliminate", cols - open.len(), cols)?;
            let first = open.end - open.len().min(GROUP);
            rows = self.test_null_vectors_from(first)?;
            if rows.is_empty() {
                self.tail.lu.close_from(first);
            }
        }
        Ok(rows)
    }

    fn probe(&mut self) -> Result<Vec<u32>> {
        let field = &self.passes.field;
        let lu = &self.tail.lu;
        let steps = self.march.steps;
        let mut vectors = Mat::zeros(lu.cols().len(), PROBES)?;
        vectors.block_mut(lu.open(), ..).for_each(|entry| *entry = field.random(&mut self.random));
        lu.complete_null_vectors(field, vectors.view_mut())?;

        let mut unknowns = Mat::zeros(steps + self.march.tail_shape().1, PROBES)?;
        for (place, &col) in lu.cols().iter().enumerate() {
            unknowns.view_mut().row_mut(steps + col as usize).clone_from_slice(vectors.view().row(place));
        }
        self.passes.substitute(self.march, Op::NoTrans, unknowns.view_mut())?;
        let rows = self.all_rows()?;
        let mut outputs = Mat::zeros(rows.len(), PROBES)?;
        self.passes.subtract_outputs(self.march, Op::NoTrans, &rows, unknowns.view(), outputs.view_mut())?;
        memory::collect(rows.into_iter().filter(|&row| is_nonzero(outputs.view().row(row as usize))))
    }

    /// The rows that fail on the null vector of some open column from place `first` on.
    fn test_null_vectors_from(&self, first: usize) -> Result<Vec<u32>> {
        let field = &self.passes.field;
        let lu = &self.tail.lu;
        let (rank, end) = (lu.rank(), lu.open().end);
        let inputs = memory::collect(lu.cols()[..rank].iter().chain(&lu.cols()[first..]).copied())?;
        let program = self.march.program(Op::NoTrans, &inputs, &self.all_rows()?)?;
        let coefficients = self.passes.coefficients[Op::NoTrans as usize].at(&program.picks)?;
        let run_panel = |panel: usize| {
            let offset = panel * PANEL_WIDTH;
            let places = first + offset..end.min(first + offset + PANEL_WIDTH);
            let set_inputs = |mut inputs: MatMut<'_, F::Elem>| {
                inputs.block_mut(..rank, ..).copy_from(lu.null_vectors(field, places.clone())?.view());
                (0..places.len()).for_each(|j| inputs[(rank + offset + j, j)] = field.one());
                Ok(())
            };
            let mut failing = Vec::new();
            program.run(field, &coefficients, places.len(), &set_inputs, &mut |rows, values| {
                let mut nonzero = rows.iter().enumerate().filter(|&(i, _)| is_nonzero(values.row(i)));
                nonzero.try_for_each(|(_, &row)| failing.try_push(row))
            })?;
            Ok(failing)
        };
        let failing =
            threads::map(0..(end - first).div_ceil(PANEL_WIDTH), Self::work_of(&coefficients), &run_panel)?;
        Ok(failing.into_iter().find(|rows| !rows.is_empty()).unwrap_or_default())
    }

    fn all_rows(&self) -> Result<Vec<u32>> {
        memory::collect(0..self.march.tail_shape().0 as u32)
    }
}

fn is_nonzero<E: Element>(row: &[E]) -> bool {
    E::first_nonzero(row).is_some()
}
