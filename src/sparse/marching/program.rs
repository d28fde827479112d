//! A pass that is prepared for many columns.
//!
//! It keeps only the terms that its inputs can reach. And each unknown gives up its *slot*, a row of the panel, after
//! its last use, so that the panel of a lattice is no larger than its front and stays in cache.

use super::{March, step_at};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::kernel::{Assignment, SparseSums, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Mat, Op};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::lists::{Lists, NONE, tick};

/// The columns that go through a program at once.
pub(crate) const PANEL_WIDTH: usize = 64;

/// The sums between two checkpoints.
pub(super) const CHUNK: usize = 256;

pub(crate) struct Program {
    /// The slots in each sum: first those of the unknowns, and then those of the outputs.
    pub(crate) terms: Lists,
    /// For each term, the place of its coefficient in the pass.
    pub(crate) picks: Vec<usize>,
    /// The sums of the unknowns, each with its slot. The inputs have the first slots, and keep them.
    pub(crate) schedule: Vec<Assignment>,
    /// For each later sum, which of the wanted outputs it is. The others are zero.
    pub(crate) outputs: Vec<u32>,
    pub(crate) slots: usize,
}

impl March {
    /// The program for the block of `direction(S)` on the rows `outputs` and the columns `inputs`.
    pub(super) fn program(&self, direction: Op, inputs: &[u32], outputs: &[u32]) -> Result<Program> {
        let pass = &self.terms[direction as usize];
        let mut builder = Builder {
            terms: Lists::with_capacity(self.steps + outputs.len(), pass.total())?,
            picks: memory::with_capacity(pass.total())?,
            value_of: memory::filled(self.terms[1 - direction as usize].len(), NONE)?,
            last_use: memory::filled(inputs.len(), NONE)?,
        };
        for (slot, &input) in inputs.iter().enumerate() {
            builder.value_of[self.steps + input as usize] = slot as u32;
        }
        for turn in 0..self.steps {
            tick(turn)?;
            let step = step_at(direction, self.steps, turn);
            if builder.add_sum(pass, step)? {
                builder.value_of[step] = builder.last_use.len() as u32;
                builder.last_use.try_push(NONE)?;
            }
        }
        let mut reached = Vec::new();
        for (index, &output) in outputs.iter().enumerate() {
            tick(index)?;
            if builder.add_sum(pass, self.steps + output as usize)? {
                reached.try_push(index as u32)?;
            }
        }
        builder.finish(inputs.len(), reached)
    }
}

/// A *value* is an input or an unknown that the inputs reach, numbered as they come.
struct Builder {
    /// The values in each sum.
    terms: Lists,
    picks: Vec<usize>,
    /// For each unknown of the pass, or [`NONE`].
    value_of: Vec<u32>,
    /// For each value, the last sum that has it, or [`NONE`].
    last_use: Vec<u32>,
}

impl Builder {
    /// False if no term of the sum is reached, and so it is left out.
    #[inline]
    fn add_sum(&mut self, pass: &Lists, sum: usize) -> Result<bool> {
        let known = self.picks.len();
        for (place, &unknown) in pass.span(sum as u32).zip(pass.get(sum as u32)) {
            let value = self.value_of[unknown as usize];
            if value != NONE {
                self.last_use[value as usize] = self.terms.len() as u32;
                self.terms.push(value)?;
                self.picks.try_push(place)?;
            }
        }
        let is_reached = self.picks.len() > known;
        if is_reached {
            self.terms.close()?;
        }
        Ok(is_reached)
    }

    /// Gives each value a slot.
    fn finish(mut self, inputs: usize, outputs: Vec<u32>) -> Result<Program> {
        let unknowns = self.last_use.len() - inputs;
        let mut slot_of = memory::with_capacity(self.last_use.len())?;
        slot_of.extend(0..inputs as u32);
        let mut schedule = memory::with_capacity(unknowns)?;
        let mut free = Vec::new();
        let mut slots = inputs;
        for sum in 0..unknowns as u32 {
            tick(sum as usize)?;
            let target = free.pop().unwrap_or(slots as u32);
            slots = slots.max(target as usize + 1);
            schedule.try_push(Assignment { sum, target })?;
            slot_of.try_push(target)?;
            for &value in self.terms.get(sum) {
                if self.last_use[value as usize] == sum && value as usize >= inputs {
                    free.try_push(slot_of[value as usize])?;
                }
            }
            if self.last_use[inputs + sum as usize] == NONE {
                free.try_push(target)?;
            }
        }
        self.terms.rename(&slot_of);
        Ok(Program { terms: self.terms, picks: self.picks, schedule, outputs, slots })
    }
}

/// Is given some of a program's `outputs`, and a row of values for each.
type OutputSink<'a, E> = dyn FnMut(&[u32], MatRef<'_, E>) -> Result<()> + 'a;

impl Program {
    /// Runs `width` columns through. `set_inputs` is given the panel, in which all is zero.
    pub(crate) fn run<F: Field>(
        &self,
        field: &F,
        coefficients: &[F::Elem],
        width: usize,
        set_inputs: &dyn Fn(MatMut<'_, F::Elem>) -> Result<()>,
        sink: &mut OutputSink<'_, F::Elem>,
    ) -> Result<()> {
        let mut panel = Mat::zeros(self.slots, width)?;
        set_inputs(panel.view_mut())?;
        for schedule in self.schedule.chunks(CHUNK) {
            progress::heartbeat()?;
            field.sparse_sums(panel.view_mut(), Update::Set, &self.terms.sums(coefficients, schedule, None));
        }
        let mut values = Mat::zeros(self.outputs.len().min(CHUNK), width)?;
        let mut first_sum = self.schedule.len();
        for outputs in self.outputs.chunks(CHUNK) {
            progress::heartbeat()?;
            let schedule: [_; CHUNK] =
                std::array::from_fn(|row| Assignment { sum: (first_sum + row) as u32, target: row as u32 });
            let sums: SparseSums<'_, _> =
                self.terms.sums(coefficients, &schedule[..outputs.len()], Some(panel.view()));
            field.sparse_sums(values.view_mut(), Update::Set, &sums);
            sink(outputs, values.block(..outputs.len(), ..))?;
            first_sum += outputs.len();
        }
        Ok(())
    }
}
