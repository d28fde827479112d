//! The inverse of a generator, on as many states as the front of its elimination has.
//!
//! 1. Eliminate, and keep the steps.
//! 2. Go back through the blocks. The lower states of the inverse are the right-hand sides of the front's rows,
//!    and its upper states the values of the front's columns. The *response* Z gives the values that those
//!    right-hand sides cause, through all the later blocks.
//!
//! Let U = S^-1 B and L = C S^-1 for a step [S B; C D]. Then one matrix, the *network*, tells all that the step and
//! the later blocks do:
//!
//! ```text
//!                          sides of the pivot rows | of the other rows | upper states that come in
//! values of pivot columns       S^-1 + U Z L       |       -U Z        |           -U
//! values of the others              -Z L           |         Z         |            I
//! lower states that go out           -L            |         I         |            0
//! ```
//!
//! The block's own links lead into its columns from the front before it, and out of its rows to that front.

use super::elimination::{BlockSource, eliminate};
use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op, Part, Step, Steps};
use crate::runtime::error::ensure;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};

impl<E: Element> Sss<E> {
    /// Minimal if `self` is, except at the cuts where a leading minor is zero. Fails with `Singular`.
    pub(crate) fn inverse<F: Field<Elem = E>>(&self, field: &F) -> Result<Self> {
        let balanced = self.balanced(field)?;
        if threads::available(balanced.work::<F>(balanced.width())) > 1
            && let Some(inverse) = balanced.inverse_from_both_ends(field)?
        {
            return Ok(inverse);
        }
        Self::inverse_of(field, &mut &*balanced, balanced.elements())
    }

    /// The inverse on one thread. The blocks of `a` are about as long as their states, and hold about this many
    /// `elements` in all.
    pub(crate) fn inverse_of<F: Field<Elem = E>>(
        field: &F,
        a: &mut dyn BlockSource<E>,
        elements: usize,
    ) -> Result<Self> {
        let count = a.count();
        let mut steps = Steps::with_capacity(count, elements)?;
        let (invariants, _) = eliminate(field, a, Some(&mut |_, step| steps.push(&step)))?;
        let rank = invariants.rank;
        let n = a.dim();
        ensure!(rank == n, Singular, "the matrix is singular: it has rank {rank} and dimension {n}");

        // Nothing comes after the last block, so the response there is empty.
        let blocks = go_back(field, a, &steps, Mat::empty(Layout::Columns))?;
        Self::new(blocks)
    }
}

/// The blocks of the inverse for those of `a`, given the `steps` that eliminated them and the `response` after them.
pub(super) fn go_back<F: Field>(
    field: &F,
    a: &mut dyn BlockSource<F::Elem>,
    steps: &Steps<F::Elem>,
    response: Mat<F::Elem>,
) -> Result<Vec<Block<F::Elem>>> {
    let count = a.count();
    let mut way_back =
        WayBack { response, network: Mat::empty(Layout::Columns), scratch: Mat::empty(Layout::Columns) };
    let mut blocks = memory::with_capacity(count)?;
    for k in (0..count).rev() {
        progress::checkpoint("invert", count - k, count)?;
        let step = steps.get(k);
        way_back.build_network(field, &step)?;
        let block = way_back.pass(field, a.block(k)?, &step)?;
        blocks.try_push(block)?;
    }
    blocks.reverse();
    Ok(blocks)
}

/// Step 2 under way.
struct WayBack<E> {
    /// The response Z at the cut after the next block.
    response: Mat<E>,
    network: Mat<E>,
    scratch: Mat<E>,
}

impl<E: Element> WayBack<E> {
    /// Fills the table of the module's comment from the bottom up. Then puts its rows and columns in the order that
    /// the front had when the step began.
    fn build_network<F: Field<Elem = E>>(&mut self, field: &F, step: &Step<'_, E>) -> Result<()> {
        let rank = step.rank();
        let (sides, values) = step.shape;
        let response = self.response.view();
        debug_assert_eq!(
            response.shape(),
            (values - rank, sides - rank),
            "an invertible matrix drops no line"
        );

        self.network.reset(values + response.cols(), sides + response.rows())?;
        let (mut pivot_values, rest) = self.network.view_mut().split_rows(rank);
        let (mut other_values, mut states_out) = rest.split_rows(response.rows());

        dense::sub_product(field, states_out.block_mut(.., ..rank), step.below, step.inverse)?;
        Transition::Identity.write(field, states_out.block_mut(.., rank..sides));

        let minus_l = states_out.view().block(.., ..rank);
        dense::set_product(field, other_values.block_mut(.., ..rank), response, minus_l)?;
        other_values.block_mut(.., rank..sides).copy_from(response);
        Transition::Identity.write(field, other_values.block_mut(.., sides..));

        pivot_values.block_mut(.., ..rank).copy_from(step.inverse);
        let caused = other_values.view().block(.., ..sides);
        dense::sub_product(field, pivot_values.block_mut(.., ..sides), step.reduced, caused)?;
        pivot_values.block(.., sides..).zip_with(step.reduced, |entry, value| *entry = field.neg(value));

        if let Some([row_order, col_order]) = step.orders {
            self.scratch.reshape(self.network.rows(), self.network.cols())?;
            self.scratch.view_mut().copy_from(self.network.view());
            dense::scatter_rows(self.scratch.view_mut(), col_order, self.network.block(..values, ..));
            self.network.view_mut().copy_from(self.scratch.view());
            dense::scatter_cols(self.network.view_mut(), row_order, self.scratch.block(.., ..sides));
        }
        Ok(())
    }

    /// The block of the inverse. The response becomes that of the front before the block.
    fn pass<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        block: &Block<E>,
        step: &Step<'_, E>,
    ) -> Result<Block<E>> {
        let lower = block.link(Part::Lower);
        let upper = block.link(Part::Upper);
        let (sides, values) = step.shape;
        let (equations, unknowns) = step.waited;
        let own_sides = equations..equations + block.d.rows();
        let own_values = unknowns..unknowns + block.d.cols();

        // The network's outputs, from each of the three things that come in to the block.
        let from_input = self.network.block(.., own_sides.clone());
        let from_upper_states = self.network.block(.., sides..);
        self.scratch.reshape(self.network.rows(), equations + lower.states_in())?;
        let (from_waiting, mut from_states) = self.scratch.view_mut().split_cols(equations);
        from_waiting.copy_from(self.network.block(.., ..equations));
        lower.r.apply_right(field, self.network.block(.., own_sides.end..sides), from_states.view_mut())?;
        dense::add_product(field, from_states, from_input, lower.p.view())?;
        let from_lower_states = self.scratch.view();

        // The three things that go out of the block, from such outputs.
        let copy = |panel: MatRef<'_, E>| Mat::copy_in(Layout::Columns, panel);
        let to_output = |outputs: MatRef<'_, E>| copy(outputs.block(own_values.clone(), ..));
        let to_lower_states = |outputs: MatRef<'_, E>| copy(outputs.block(values.., ..));
        let to_upper_states = |outputs: MatRef<'_, E>, mut target: Mat<E>| -> Result<Mat<E>> {
            target.reshape(unknowns + upper.states_out(), outputs.cols())?;
            let (to_waiting, mut to_states) = target.view_mut().split_rows(unknowns);
            to_waiting.copy_from(outputs.block(..unknowns, ..));
            let states_in = outputs.block(own_values.end..values, ..);
            upper.r.apply(field, Op::NoTrans, states_in, to_states.view_mut())?;
            dense::add_product(field, to_states, upper.q.view(), outputs.block(own_values.clone(), ..))?;
            Ok(target)
        };
        let unused = || Mat::empty(Layout::Columns);

        let lower_link = Link {
            p: to_output(from_lower_states)?,
            q: to_lower_states(from_input)?,
            r: Transition::Dense(to_lower_states(from_lower_states)?),
        };
        let upper_link = Link {
            p: to_output(from_upper_states)?,
            q: to_upper_states(from_input, unused())?,
            r: Transition::Dense(to_upper_states(from_upper_states, unused())?),
        };
        let room = std::mem::replace(&mut self.response, unused());
        self.response = to_upper_states(from_lower_states, room)?;
        Ok(Block { d: to_output(from_input)?, links: [lower_link, upper_link] })
    }
}
