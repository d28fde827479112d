//! Marching over Z itself. Where every pivot is 1 or -1, the tail is an integer matrix. It has the same determinant
//! up to sign, and lacks as much of full rank, so the proofs and the many primes are spent on a small matrix.

use dashu_int::IBig;

use super::entries::Entries;
use super::sparse::Block;
use super::values::{self, Values};
use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::kernel;
use crate::arithmetic::multimodular::{Magnitude, PrimeField, Primes, ResidueSystem, primes_for};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, quota, threads};
use crate::sparse::{March, MarchOrder, PANEL_WIDTH, Program, SparseMatrix, Tie, ValueList};
use crate::structured::bruhat::Entry;

/// A tail that is kept as its entries may have this many for each entry of the matrix.
const MOST_FILL: usize = 4;

/// Sums between two checkpoints, and two looks for overflow.
const CHUNK: usize = 256;

/// Times in nanoseconds for each entry of a tail, modulo a prime: a fixed one, one for each of its bits, and one for
/// each row of the tail.
const ENTRY_TIME: f64 = 15.0;
const BIT_TIME: f64 = 0.05;
const PRODUCT_TIME: f64 = 0.05;

/// A row of a panel of short integers.
type Lanes = [i32; PANEL_WIDTH];

pub(super) struct UnitMarch {
    march: March,
    /// The program of the whole tail, and its coefficients.
    program: Program,
    coefficients: Vec<i64>,
    /// Whether the pivots' product is -1.
    is_negative: bool,
}

impl UnitMarch {
    /// `None` unless the entries are short integers, and pivots of 1 and -1 take at least half of the smaller side. It
    /// may set aside `most_aside` columns.
    pub(super) fn new(entries: &Entries, most_aside: usize) -> Result<Option<Self>> {
        let Values::Small(values) = &entries.values else { return Ok(None) };
        let is_unit = |value: &i64| value.unsigned_abs() == 1;
        let units = values.iter().filter(|value| is_unit(value)).count();
        if 2 * units < entries.height().min(entries.width) || values.contains(&i64::MIN) {
            return Ok(None);
        }
        let by_cols = entries.pattern.transposed(entries.width)?;
        let may_pivot = |position| {
            units == values.len() || entries.place_of(position).is_some_and(|place| is_unit(&values[place]))
        };
        let pattern = [&entries.pattern, &by_cols];
        let order = MarchOrder::new(pattern, Tie::Oldest, &may_pivot)?.or_newest(pattern, 1, &may_pivot)?;
        if order.aside() > most_aside.min(entries.height().min(entries.width) / 2) {
            return Ok(None);
        }
        let march = March::new(&order, &entries.pattern, entries.width)?;
        let pivots = march.pivots(values)?;
        let scale = |step: usize, row: &mut [i64]| row.iter_mut().for_each(|value| *value *= -pivots[step]);
        let program = march.program_of_tail()?;
        let coefficients = march.coefficients(values, scale)?.at(&program.picks)?;
        let is_negative = pivots.iter().filter(|&&pivot| pivot < 0).count() % 2 == 1;
        Ok(Some(Self { march, program, coefficients, is_negative }))
    }

    /// The rank of the matrix, if its tail is short.
    pub(super) fn rank(&self) -> Result<Option<usize>> {
        self.short_tail()?.map(|tail| Ok(self.march.steps() + tail.rank()?)).transpose()
    }

    /// The tail, if it is sparse and all numbers on the way fit in 32 bits, as they do for a boundary matrix.
    fn short_tail(&self) -> Result<Option<SparseMatrix<Rationals>>> {
        let terms = &self.program.terms;
        let weight_of = |sum| {
            self.coefficients[terms.span(sum)]
                .iter()
                .fold(0u64, |all, value| all.saturating_add(value.unsigned_abs()))
        };
        let heaviest = terms.indices().map(weight_of).max().unwrap_or(1);
        // No sum of values up to this can overflow.
        let limit = (i32::MAX as u64 / heaviest) as u32;
        let (rows, cols) = self.march.tail_shape();
        let most_entries = MOST_FILL * self.coefficients.len() + cols;
        let work = 3 * self.coefficients.len() * PANEL_WIDTH;

        let mut entries = Vec::new();
        let panels = cols.div_ceil(PANEL_WIDTH);
        let mut done = 0;
        while done < panels {
            progress::checkpoint("eliminate", done, panels)?;
            // The first goes alone, since it mostly shows that the numbers grow.
            let next = done..panels.min(if done == 0 { 1 } else { done + Primes::batch() });
            done = next.end;
            for panel in threads::map(next, work, &|panel| self.short_panel(panel * PANEL_WIDTH, limit))? {
                match panel {
                    Some(found) if entries.len() + found.len() <= most_entries => {
                        entries.try_extend(&found)?
                    }
                    _ => return Ok(None),
                }
            }
        }
        let entry = |(row, col, value): (u32, u32, i32)| Entry { row, col, value: IBig::from(value).into() };
        SparseMatrix::new(&Rationals, (rows, cols), memory::collect(entries.into_iter().map(entry))?)
            .map(Some)
    }

    /// The row, column and value of the tail's entries in a panel of columns. `None` if a number passes `limit`.
    fn short_panel(&self, first_col: usize, limit: u32) -> Result<Option<Vec<(u32, u32, i32)>>> {
        let Program { schedule, outputs, slots, .. } = &self.program;
        let mut panel = memory::filled(*slots, [0; PANEL_WIDTH])?;
        for col in first_col..self.march.tail_shape().1.min(first_col + PANEL_WIDTH) {
            panel[col][col - first_col] = 1;
        }
        for assignments in schedule.chunks(CHUNK) {
            progress::heartbeat()?;
            let magnitudes = kernel::vectorized(
                #[inline(always)]
                || {
                    let mut magnitudes = 0;
                    for assignment in assignments {
                        let values = self.short_sum(&panel, assignment.sum);
                        magnitudes |= union_of_magnitudes(&values);
                        panel[assignment.target as usize] = values;
                    }
                    magnitudes
                },
            );
            if magnitudes > limit {
                return Ok(None);
            }
        }
        let mut found = Vec::new();
        kernel::vectorized(
            #[inline(always)]
            || {
                for (&row, sum) in outputs.iter().zip(schedule.len() as u32..) {
                    let values = self.short_sum(&panel, sum);
                    if union_of_magnitudes(&values) != 0 {
                        let nonzero =
                            values.into_iter().zip(first_col as u32..).filter(|&(value, _)| value != 0);
                        nonzero.into_iter().try_for_each(|(value, col)| found.try_push((row, col, value)))?;
                    }
                }
                progress::heartbeat()
            },
        )?;
        Ok((limit > 0).then_some(found))
    }

    #[inline(always)]
    fn short_sum(&self, panel: &[Lanes], sum: u32) -> Lanes {
        let terms = &self.program.terms;
        let mut values: Lanes = [0; PANEL_WIDTH];
        for (&slot, &coefficient) in terms.get(sum).iter().zip(&self.coefficients[terms.span(sum)]) {
            for (value, &term) in values.iter_mut().zip(&panel[slot as usize]) {
                *value = value.wrapping_add(term.wrapping_mul(coefficient as i32));
            }
        }
        values
    }

    /// The determinant of a square matrix, which is below `2^bits`. `None` unless the entries of the tail are much
    /// shorter than that, and a prime takes less than `most_time` nanoseconds on it.
    pub(super) fn determinant(&self, bits: usize, most_time: f64) -> Result<Option<Rational>> {
        let tail_bits = self.bound_on_tail()?.bits();
        let size = self.march.tail_shape().0 as f64;
        let time = size * size * (ENTRY_TIME + tail_bits as f64 * BIT_TIME + size * PRODUCT_TIME);
        if 4 * tail_bits > bits || time > most_time {
            return Ok(None);
        }
        let determinant = Block::new(self.remaindered_tail(tail_bits)?)?.determinant_of_tail(bits)?;
        Ok(Some(if self.is_negative != self.march.is_odd()? { determinant.negated() } else { determinant }))
    }

    /// The march of absolute values, from inputs that are all one.
    fn bound_on_tail(&self) -> Result<Magnitude> {
        let Program { terms, schedule, slots, .. } = &self.program;
        let mut bounds = memory::filled(*slots, Magnitude::ONE)?;
        let mut largest = Magnitude::ONE;
        for sum in terms.indices() {
            values::checkpoint(sum as usize)?;
            let term = |(&slot, coefficient): (&u32, &i64)| match coefficient.unsigned_abs() {
                1 => bounds[slot as usize],
                factor => bounds[slot as usize].times(Magnitude::of_float(factor as f64)),
            };
            let pairs = terms.get(sum).iter().zip(&self.coefficients[terms.span(sum)]);
            let bound = pairs.map(term).fold(Magnitude::ZERO, Magnitude::plus);
            match schedule.get(sum as usize) {
                Some(assignment) => bounds[assignment.target as usize] = bound,
                None => largest = largest.max(bound),
            }
        }
        Ok(largest)
    }

    /// The tail, whose entries are below `2^bits`.
    fn remaindered_tail(&self, bits: usize) -> Result<Entries> {
        let (rows, cols) = self.march.tail_shape();
        let needed = primes_for(bits + 1);
        quota::check_memory("the tail over Z", (rows * cols) as f64 * (needed + 8) as f64 * 16.0)?;
        let work = self.coefficients.len() * cols * 3 * PrimeField::COST;
        let images = Primes::default()
            .images("eliminate", needed, work, &|field| self.tail_modulo(field).map(Some))?;

        let system = ResidueSystem::new(&memory::collect(images.iter().map(|&(p, _)| p))?)?;
        let mut tail = Entries::new(cols)?;
        for row in 0..rows {
            for col in 0..cols {
                values::checkpoint(col)?;
                tail.push(col, system.integer(|k| images[k].1[row * cols + col]).into())?;
            }
            tail.end_row()?;
        }
        Ok(tail)
    }

    /// The entries of the tail, by rows.
    fn tail_modulo(&self, field: &PrimeField) -> Result<Vec<u64>> {
        let (rows, cols) = self.march.tail_shape();
        let mut coefficients = memory::filled(self.coefficients.len(), 0)?;
        field.import(MatRef::column(&self.coefficients), MatMut::column(&mut coefficients));
        let mut tail = memory::filled(rows * cols, 0)?;
        for first in (0..cols).step_by(PANEL_WIDTH) {
            let width = PANEL_WIDTH.min(cols - first);
            let set_inputs = |mut inputs: MatMut<'_, u64>| {
                (0..width).for_each(|j| inputs[(first + j, j)] = 1);
                Ok(())
            };
            self.program.run(field, &coefficients, width, &set_inputs, &mut |outputs, values| {
                for (i, &row) in outputs.iter().enumerate() {
                    tail[row as usize * cols + first..][..width].copy_from_slice(values.row(i));
                }
                Ok(())
            })?;
        }
        Ok(tail)
    }
}

/// At least the largest magnitude, and less than twice it.
#[inline(always)]
fn union_of_magnitudes(values: &Lanes) -> u32 {
    values.iter().fold(0, |all, value| all | value.unsigned_abs())
}
