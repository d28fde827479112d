//! The product of two generators, by Eidelman and Gohberg's recurrences.
//!
//! A triangle of A meets the opposite triangle of B in a sum over all blocks on one side of a cut.
//! That sum is a small matrix, the *coupling*, which a sweep carries from cut to cut.

use super::sum::both_transitions;
use super::{Block, Link, Sss, Transition, for_both_parts};
use crate::Result;
use crate::dense::{self, Mat, Op, Part};
use crate::field::{Element, Field};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

impl<E: Element> Sss<E> {
    /// Not minimal: its states are those of `a` and `b` together.
    pub(crate) fn product<F: Field<Elem = E>>(field: &F, a: &Self, b: &Self) -> Result<Self> {
        let [a, b] = Self::aligned(field, a, b)?;
        Self::aligned_product(field, &a, &b)
    }

    /// The block columns of `a` must be the block rows of `b`.
    pub(super) fn aligned_product<F: Field<Elem = E>>(field: &F, a: &Self, b: &Self) -> Result<Self> {
        let couplings = for_both_parts(a.work::<F>(b.width()), |part| couplings(field, part, a, b))?;
        a.map_blocks::<F>(3 * b.width(), &|k| {
            progress::checkpoint("multiply", k, a.blocks.len())?;
            let (a, b, couplings) = (&a.blocks[k], &b.blocks[k], [&couplings[0][k], &couplings[1][k]]);
            let mut d = dense::product(field, a.d.view(), b.d.view())?;
            let links = [
                link(field, Part::Lower, (a, b), couplings, &mut d)?,
                link(field, Part::Upper, (a, b), couplings, &mut d)?,
            ];
            Ok(Block { d, links })
        })
    }
}

/// Per block: the states of `a` that come in along `part`, by those of `b` that go out along the opposite one.
fn couplings<F: Field>(
    field: &F,
    part: Part,
    a: &Sss<F::Elem>,
    b: &Sss<F::Elem>,
) -> Result<Vec<Mat<F::Elem>>> {
    let (mut all, mut coupling) = (memory::with_capacity(a.blocks.len())?, Mat::zeros(0, 0)?);
    for k in part.flow(0..a.blocks.len()) {
        progress::heartbeat()?;
        let (left, right) = (a.blocks[k].link(part), b.blocks[k].link(part.opposite()));
        let mut halfway = Mat::zeros(left.states_in(), right.states_in())?;
        let mut next = Mat::zeros(left.states_out(), right.states_in())?;
        right.r.apply_right(field, coupling.view(), halfway.view_mut())?;
        left.r.apply(field, Op::NoTrans, halfway.view(), next.view_mut())?;
        dense::add_product(field, next.view_mut(), left.q.view(), right.p.view())?;
        all.try_push(std::mem::replace(&mut coupling, next))?;
    }
    if part == Part::Upper {
        all.reverse();
    }
    Ok(all)
}

/// The product's link, with the states of `a` before those of `b`. Adds this triangle's share to `d`.
fn link<F: Field>(
    field: &F,
    part: Part,
    (a, b): (&Block<F::Elem>, &Block<F::Elem>),
    couplings: [&Mat<F::Elem>; 2],
    d: &mut Mat<F::Elem>,
) -> Result<Link<F::Elem>> {
    let (left, right) = (a.link(part), b.link(part));
    let (states_in, states_out) = (left.states_in(), left.states_out());

    // What this block of x leaves in the incoming states of a, by way of the other triangle of b.
    let echo = dense::product(field, couplings[part as usize].view(), b.link(part.opposite()).q.view())?;
    dense::add_product(field, d.view_mut(), left.p.view(), echo.view())?;
    let mut q = Mat::zeros(states_out + right.states_out(), d.cols())?;
    left.r.apply(field, Op::NoTrans, echo.view(), q.block_mut(..states_out, ..))?;
    dense::add_product(field, q.block_mut(..states_out, ..), left.q.view(), b.d.view())?;
    q.block_mut(states_out.., ..).copy_from(right.q.view());

    // What the outgoing states of b leave in this block of y, by way of the other triangle of a.
    let echo =
        dense::product(field, a.link(part.opposite()).p.view(), couplings[part.opposite() as usize].view())?;
    let mut p = Mat::zeros(d.rows(), states_in + right.states_in())?;
    p.block_mut(.., ..states_in).copy_from(left.p.view());
    right.r.apply_right(field, echo.view(), p.block_mut(.., states_in..))?;
    dense::add_product(field, p.block_mut(.., states_in..), a.d.view(), right.p.view())?;

    let mut r = both_transitions(field, left, right)?;
    dense::set_product(field, r.block_mut(..states_out, states_in..), left.q.view(), right.p.view())?;
    Ok(Link { p, q, r: Transition::Dense(r) })
}
