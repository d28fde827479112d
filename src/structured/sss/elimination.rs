//! Gaussian elimination of any generator in O(n s^2), through a [`Front`] on its states.
//!
//! An equation or unknown *waits* if its block has been passed and it has no pivot yet. Between two blocks, all
//! that the passed blocks still contribute to the Schur complement is in the front:
//!
//! ```text
//!                     waiting unknowns | upper states
//! waiting equations          0         |      V
//! lower states               T         |      M
//! ```
//!
//! Let x be the waiting unknowns, and g and h the lower and the upper states at the cut. Then the waiting
//! equations say V h = c, and the lower states are g = T x + M h - u, where c and u are the right-hand sides of the
//! front's rows.
//!
//! The front starts empty. For each block in turn:
//!
//! 1. [`join`] the front with the block. That puts the block's equations and unknowns after the waiting ones, and
//!    replaces the states of the cut before the block by those of the cut after it.
//! 2. Let the front eliminate all that it can among those equations and unknowns. The others go on waiting. The
//!    front drops dependent ones often enough that not many more of them wait than there are states.
//!
//! After the last block there are no states. The pivots found give the rank and the determinant, and the unknowns
//! without a pivot are free.

use super::{BLOCKS_AHEAD, Block, Sss};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Front, Invariants, Layout, Mat, Op, Part, RankProfile, Step, step_length};
use crate::runtime::progress;

/// A callback that receives each block, and the step that eliminated it.
type Recorder<'a, E> = dyn FnMut(&Block<E>, Step<'_, E>) -> Result<()> + 'a;

/// The blocks of a generator, which need not all exist at once. They are square.
pub(crate) trait BlockSource<E> {
    fn dim(&self) -> usize;
    fn count(&self) -> usize;
    fn block(&mut self, index: usize) -> Result<&Block<E>>;
}

impl<E: Element> BlockSource<E> for &Sss<E> {
    fn dim(&self) -> usize {
        Sss::dim(self)
    }

    fn count(&self) -> usize {
        self.blocks.len()
    }

    fn block(&mut self, index: usize) -> Result<&Block<E>> {
        if let Some(later) = self.blocks.get(index + BLOCKS_AHEAD) {
            later.prefetch();
        }
        Ok(&self.blocks[index])
    }
}

impl<E: Element> Sss<E> {
    /// The rank and the determinant.
    pub(crate) fn invariants<F: Field<Elem = E>>(&self, field: &F) -> Result<Invariants<E>> {
        let blocks = self.with_affordable_transitions(field)?;
        let (invariants, _) = eliminate(field, &mut &*blocks, None)?;
        Ok(invariants)
    }
}

/// Returns the rank and the determinant, and the pivots.
pub(super) fn eliminate<F: Field>(
    field: &F,
    blocks: &mut dyn BlockSource<F::Elem>,
    record: Option<&mut Recorder<'_, F::Elem>>,
) -> Result<(Invariants<F::Elem>, RankProfile)> {
    let front = front_after(field, blocks, record)?;
    front.finish(field)
}

/// Eliminates `blocks`, and returns the front after the last. With `record`, each block takes exactly one step.
/// Without it, a block is cut into steps of the fastest length.
pub(super) fn front_after<F: Field>(
    field: &F,
    blocks: &mut dyn BlockSource<F::Elem>,
    mut record: Option<&mut Recorder<'_, F::Elem>>,
) -> Result<Front<F::Elem>> {
    let count = blocks.count();
    let mut front = Front::new(field, blocks.dim())?;
    let mut widened = Mat::empty(Layout::Columns);
    let mut span = 0..0;
    for k in 0..count {
        progress::checkpoint("eliminate", k, count)?;
        let block = blocks.block(k)?;
        span = span.end..span.end + block.d.rows();
        join(field, &mut front, block, &mut widened)?;
        if let Some(record) = &mut record {
            front.advance(field, span.clone(), &mut |step, _| record(block, step))?;
            continue;
        }
        let lower_states = block.link(Part::Lower).states_out();
        let upper_states = block.link(Part::Upper).states_in();
        let length = step_length::<F>(lower_states.max(upper_states));
        for start in span.clone().step_by(length) {
            let end = span.end.min(start + length);
            front.advance(field, start..end, &mut |_, _| Ok(()))?;
        }
    }
    Ok(front)
}

/// With p, q and r those of the block's links, marked l and u by triangle, the front becomes
///
/// ```text
///                     waiting unknowns | the block's unknowns | upper states after it
/// waiting equations          0         |         V qu         |       V ru
/// block's equations        pl T        |     d + pl M qu      |   pu + pl M ru
/// lower states after it    rl T        |    ql + rl M qu      |      rl M ru
/// ```
///
/// `widened` is room for the old rows on the new columns.
fn join<F: Field>(
    field: &F,
    front: &mut Front<F::Elem>,
    block: &Block<F::Elem>,
    widened: &mut Mat<F::Elem>,
) -> Result<()> {
    let lower = block.link(Part::Lower);
    let upper = block.link(Part::Upper);
    let (equations, unknowns) = front.waiting();
    let own_rows = equations..equations + block.d.rows();
    let own_cols = unknowns..unknowns + block.d.cols();
    let shape = (own_rows.end + lower.states_out(), own_cols.end + upper.states_in());

    front.replace(shape, |old, new| {
        debug_assert_eq!(old.shape(), (equations + lower.states_in(), unknowns + upper.states_out()));

        // The old rows on the new columns: [0, V qu, V ru] and [T, M qu, M ru].
        let (on_unknowns, on_states) = old.split_cols(unknowns);
        widened.reshape(old.rows(), new.cols())?;
        widened.block_mut(.., ..unknowns).copy_from(on_unknowns);
        dense::set_product(field, widened.block_mut(.., own_cols.clone()), on_states, upper.q.view())?;
        upper.r.apply_right(field, on_states, widened.block_mut(.., own_cols.end..))?;
        let (old_equations, old_states) = widened.view().split_rows(equations);

        // The three rows of the table.
        let (waiting, rest) = new.split_rows(equations);
        let (mut own, mut next_states) = rest.split_rows(own_rows.len());
        waiting.copy_from(old_equations);
        own.block_mut(.., own_cols.clone()).copy_from(block.d.view());
        own.block_mut(.., own_cols.end..).copy_from(upper.p.view());
        dense::add_product(field, own, lower.p.view(), old_states)?;
        lower.r.apply(field, Op::NoTrans, old_states, next_states.view_mut())?;
        dense::add_to(field, next_states.block(.., own_cols), lower.q.view());
        Ok(())
    })
}
