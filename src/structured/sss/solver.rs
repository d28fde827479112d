//! An elimination, kept so that each solve is two products by generators that have one triangle each.
//!
//! 1. Eliminate the matrix, one step for each block.
//! 2. Write what that step does to a right-hand side as a block of the lower generator `forward`.
//! 3. Write its back substitution as a block of the upper generator `backward`.
//!
//! A block of size b whose step finds k pivots gives a k x b block of `forward`, and a b x k block of `backward`.
//! Since pivots can wait for a later block, k can be zero, or larger than b.

use super::elimination::eliminate;
use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Invariants, Layout, Mat, Op, Part, RankProfile, Step};
use crate::runtime::memory::{self, TryGrow};

/// `backward forward` is a matrix G with A G A = A, and so the inverse if there is one. G b solves
/// A x = b whenever that has a solution, and likewise for the transposes. G is the inverse of the submatrix
/// on the first independent rows and columns of A, and zero elsewhere.
pub(crate) struct Solver<E> {
    /// From b to what the unknowns with a pivot would be if all later unknowns were zero: rank x n.
    forward: Sss<E>,
    /// From those to x: n x rank.
    backward: Sss<E>,
    pub(crate) invariants: Invariants<E>,
    /// The columns of A without a pivot are the rows of G that are zero.
    pub(crate) profile: RankProfile,
}

impl<E: Element> Solver<E> {
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, a: &Sss<E>) -> Result<Self> {
        // Both generators get dense transitions, so their blocks must be as long as the states.
        let a = a.balanced(field)?;
        let mut forward = memory::with_capacity(a.blocks.len())?;
        let mut backward = memory::with_capacity(a.blocks.len())?;
        let mut scratch = [Mat::empty(Layout::Columns), Mat::empty(Layout::Columns)];
        let mut record = |block: &Block<E>, step: Step<'_, E>| {
            forward.try_push(forward_block(field, block, &step, &mut scratch)?)?;
            backward.try_push(backward_block(field, block, &step, &mut scratch)?)
        };
        let (invariants, profile) = eliminate(field, &mut &*a, Some(&mut record))?;
        let forward = Sss::new(forward)?;
        let backward = Sss::new(backward)?;
        Ok(Self { forward, backward, invariants, profile })
    }

    /// `x = op(G) b`, in O(n s) a column.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        b: MatRef<'_, E>,
        x: MatMut<'_, E>,
    ) -> Result<()> {
        let (outer, inner) = op.order(&self.backward, &self.forward);
        let mut halfway = Mat::zeros_in(Layout::for_width(b.cols()), self.invariants.rank, b.cols())?;
        inner.apply(field, op, b, halfway.view_mut())?;
        outer.apply(field, op, halfway.view(), x)
    }
}

/// The block that repeats a step on a right-hand side b. Its states are the right-hand sides of the front's rows.
/// Every matrix here has a column for each state that comes in, and then one for each of the block's entries of b.
fn forward_block<F: Field>(
    field: &F,
    block: &Block<F::Elem>,
    step: &Step<'_, F::Elem>,
    [sides, scratch]: &mut [Mat<F::Elem>; 2],
) -> Result<Block<F::Elem>> {
    let lower = block.link(Part::Lower);
    let (equations, _) = step.waited;
    let own_rows = equations..equations + block.d.rows();
    let lower_states = equations..equations + lower.states_in();
    let states = lower_states.end;

    // The right-hand sides of the joined front: the waiting equations, the block's own, and the lower states.
    sides.reset(step.shape.0, states + own_rows.len())?;
    Transition::Identity.write(field, sides.block_mut(..equations, ..equations));
    sides.block_mut(own_rows.clone(), lower_states.clone()).copy_from(lower.p.view());
    Transition::Identity.write(field, sides.block_mut(own_rows.clone(), states..));
    lower.r.write(field, sides.block_mut(own_rows.end.., lower_states));
    if let Some([row_order, _]) = step.orders {
        scratch.gather_rows(sides.view(), row_order)?;
        std::mem::swap(sides, scratch);
    }

    // With the step [S B; C D], the output is S^-1 times the pivot rows' sides. The others lose C times that.
    let (pivot_sides, mut next) = sides.view_mut().split_rows(step.rank());
    let output = scratch;
    output.reshape(step.rank(), next.cols())?;
    dense::set_product(field, output.view_mut(), step.inverse, pivot_sides.view())?;
    dense::sub_product(field, next.view_mut(), step.below, output.view())?;
    one_sided(Part::Lower, states, output.view(), next.view())
}

/// The block that does a step's back substitution. Its states are the values of the front's columns. Every matrix
/// here has a column for each state that comes in, and then one for each output of the forward block.
fn backward_block<F: Field>(
    field: &F,
    block: &Block<F::Elem>,
    step: &Step<'_, F::Elem>,
    [values, scratch]: &mut [Mat<F::Elem>; 2],
) -> Result<Block<F::Elem>> {
    let upper = block.link(Part::Upper);
    let (_, unknowns) = step.waited;
    let own_cols = unknowns..unknowns + block.d.cols();
    let rank = step.rank();
    let states = step.reduced.cols();

    // The value of a pivot column is the forward output, less S^-1 B times the values of the other columns.
    values.reset(rank + states, states + rank)?;
    values.block_mut(..rank, ..states).zip_with(step.reduced, |entry, value| *entry = field.neg(value));
    Transition::Identity.write(field, values.block_mut(..rank, states..));
    Transition::Identity.write(field, values.block_mut(rank.., ..states));
    if let Some([_, col_order]) = step.orders {
        // The unknowns that were dropped are free, and stay zero.
        scratch.reset(step.shape.1, values.cols())?;
        dense::scatter_rows(scratch.view_mut(), col_order, values.view());
        std::mem::swap(values, scratch);
    }

    // The block's own unknowns are its output. The waiting unknowns and the upper states go on to the block before.
    let output = values.block(own_cols.clone(), ..);
    let next = scratch;
    next.reshape(unknowns + upper.states_out(), output.cols())?;
    let (next_unknowns, mut next_states) = next.view_mut().split_rows(unknowns);
    next_unknowns.copy_from(values.block(..unknowns, ..));
    upper.r.apply(field, Op::NoTrans, values.block(own_cols.end.., ..), next_states.view_mut())?;
    dense::add_product(field, next_states, upper.q.view(), output)?;
    one_sided(Part::Upper, states, output, next.view())
}

/// The block with `output = [p d]` and `next = [r q]`, and no other triangle.
fn one_sided<E: Element>(
    part: Part,
    states: usize,
    output: MatRef<'_, E>,
    next: MatRef<'_, E>,
) -> Result<Block<E>> {
    let copy = |panel| Mat::copy_in(Layout::Columns, panel);
    let (p, d) = output.split_cols(states);
    let (r, q) = next.split_cols(states);
    let link = Link { p: copy(p)?, q: copy(q)?, r: Transition::Dense(copy(r)?) };
    let absent = Link::empty(d.rows(), d.cols())?;
    let links = match part {
        Part::Lower => [link, absent],
        Part::Upper => [absent, link],
    };
    Ok(Block { d: copy(d)?, links })
}
