//! SSS generators as callers hold them: uniform blocks, stacked in the seven matrices P, Q, R, U, V, W and D.
//!
//! P, Q and R stack the p, q and r of the lower links, U, V and W those of the upper links, and D the diagonal
//! blocks. A panel that would have no states is left out: one p, one q and two r in each triangle.

use crate::Result;
use crate::arithmetic::field::Field;
use crate::dense::view::View;
use crate::dense::{Mat, Part};
use crate::runtime::error::{ensure, error};
use crate::runtime::limits::check_dimension;
use crate::runtime::{memory, progress};
use crate::structured::bruhat::Generator;
use crate::structured::sss::{Block, Link, Sss, Transition, most_states, uniform_cuts};

/// The place of D among the seven.
const D: usize = 6;

/// The places among the seven of the matrices that stack this triangle's p, q and r.
fn stacks_of(part: Part) -> [usize; 3] {
    match part {
        Part::Lower => [0, 1, 2],
        Part::Upper => [3, 4, 5],
    }
}

/// The shape of one link, and the row at which each of its panels starts in its stack.
struct LinkPlace {
    states_in: usize,
    states_out: usize,
    p_row: usize,
    q_row: usize,
    r_row: usize,
}

/// The sizes that fix the shapes of the seven matrices.
pub(crate) struct Stacking {
    n: usize,
    /// The size of every block but the last, which may be shorter.
    block: usize,
    /// The states at every cut of each triangle.
    states: [usize; 2],
}

impl Stacking {
    pub(crate) const NAMES: [&str; 7] = ["p", "q", "r", "u", "v", "w", "d"];

    /// D gives the dimension and the block size, and P and U the states.
    pub(crate) fn new(shapes: [(usize, usize); 7]) -> Result<Self> {
        let [(_, lower), _, _, (_, upper), _, _, (n, block)] = shapes;
        [n, block, lower, upper].into_iter().try_for_each(check_dimension)?;
        ensure!(n == 0 || block > 0, Dimension, "d has no columns, and their number is the block size");
        Ok(Self { n, block, states: [lower, upper] })
    }

    fn count(&self) -> usize {
        self.n.div_ceil(self.block.max(1))
    }

    pub(crate) fn shapes(&self) -> [(usize, usize); 7] {
        let [lower, upper] = self.states;
        let cuts = self.count().saturating_sub(1);
        let inner_blocks = cuts.saturating_sub(1);
        let p = (self.n.saturating_sub(self.block), lower);
        let q = (cuts * lower, self.block);
        let r = (inner_blocks * lower, lower);
        let u = (cuts * self.block, upper);
        let v = (cuts * upper, self.block);
        let w = (inner_blocks * upper, upper);
        let d = (self.n, self.block);
        [p, q, r, u, v, w, d]
    }

    /// Where the link of block `k` lies. The row of an empty panel has no meaning.
    fn place(&self, part: Part, k: usize) -> LinkPlace {
        let states = self.states[part as usize];
        let states_before = if k > 0 { states } else { 0 };
        let states_after = if k + 1 < self.count() { states } else { 0 };
        // There is one p and one q for each cut between two blocks.
        let cut_before = k.saturating_sub(1);
        let cut_after = k;
        LinkPlace {
            states_in: part.entrance(states_before, states_after),
            states_out: part.exit(states_before, states_after),
            p_row: part.entrance(cut_before, cut_after) * self.block,
            q_row: part.exit(cut_before, cut_after) * states,
            r_row: cut_before * states,
        }
    }

    /// Reads only the entries that belong to a block.
    pub(crate) fn import<F: Field>(&self, field: &F, views: [View<'_>; 7]) -> Result<Sss<F::Elem>> {
        let read = |which: usize, row: usize, rows: usize, cols: usize| -> Result<_> {
            let mut panel = Mat::zeros(rows, cols)?;
            if rows > 0 && cols > 0 {
                views[which].read_block(field, (row, 0), panel.view_mut())?;
            }
            Ok(panel)
        };
        let read_block = |k: usize| {
            progress::heartbeat()?;
            let size = self.block.min(self.n - k * self.block);
            let link = |part: Part| -> Result<_> {
                let [p_stack, q_stack, r_stack] = stacks_of(part);
                let place = self.place(part, k);
                let r = read(r_stack, place.r_row, place.states_out, place.states_in)?;
                let p = read(p_stack, place.p_row, size, place.states_in)?;
                let q = read(q_stack, place.q_row, place.states_out, size)?;
                Ok(Link { p, q, r: Transition::Dense(r) })
            };
            let d = read(D, k * self.block, size, size)?;
            let links = [link(Part::Lower)?, link(Part::Upper)?];
            Ok(Block { d, links })
        };
        let blocks = memory::try_collect((0..self.count()).map(read_block))?;
        Sss::new(blocks)
    }

    /// States that a cut does not need, and entries outside the blocks, are zero.
    pub(crate) fn export<F: Field>(
        &self,
        field: &F,
        generator: &Generator<F::Elem>,
    ) -> Result<Vec<Mat<F::Elem>>> {
        let cuts = uniform_cuts(self.n, self.block.max(1))?;
        let sss = generator.in_blocks(field, &cuts)?;
        for part in Part::BOTH {
            let needed = most_states(sss.blocks(), part);
            let given = self.states[part as usize];
            if needed > given {
                let [p_stack, ..] = stacks_of(part);
                let name = Self::NAMES[p_stack];
                return Err(error!(
                    Dimension,
                    "{name} has {given} columns, and the matrix needs {needed} states there"
                ));
            }
        }
        let mut stacks = memory::try_collect(self.shapes().map(|(rows, cols)| Mat::zeros(rows, cols)))?;
        for (k, block) in sss.blocks().iter().enumerate() {
            let mut write = |which: usize, row: usize, panel: &Mat<F::Elem>| {
                if !panel.view().is_empty() {
                    stacks[which].block_mut(row..row + panel.rows(), ..panel.cols()).copy_from(panel.view());
                }
            };
            write(D, k * self.block, &block.d);
            for part in Part::BOTH {
                let [p_stack, q_stack, r_stack] = stacks_of(part);
                let place = self.place(part, k);
                let link = block.link(part);
                write(p_stack, place.p_row, &link.p);
                write(q_stack, place.q_row, &link.q);
                write(r_stack, place.r_row, &link.dense_transition(field)?);
            }
        }
        Ok(stacks)
    }
}
