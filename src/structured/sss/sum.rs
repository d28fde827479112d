//! The sum of two generators, whose states are those of the first and then those of the second.
//!
//! 1. Regroup both on the same blocks.
//! 2. Add the diagonal blocks.
//! 3. In each link, put the two p side by side, one q above the other, and the two r on a diagonal.

use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Layout, Mat, Part};
use crate::runtime::{memory, progress};

impl<E: Element> Sss<E> {
    /// Minimal unless the two have something in common.
    pub(crate) fn sum<F: Field<Elem = E>>(field: &F, a: &Self, b: &Self) -> Result<Self> {
        let [a, b] = Self::aligned(field, a, b)?;
        a.map_blocks::<F>(1, &|k| {
            progress::checkpoint("add", k, a.blocks.len())?;
            let first = &a.blocks[k];
            let second = &b.blocks[k];
            let mut d = Mat::copy_in(Layout::Columns, first.d.view())?;
            dense::add_to(field, d.view_mut(), second.d.view());
            let link = |part| side_by_side(field, first.link(part), second.link(part));
            Ok(Block { d, links: [link(Part::Lower)?, link(Part::Upper)?] })
        })
    }
}

fn side_by_side<F: Field>(field: &F, a: &Link<F::Elem>, b: &Link<F::Elem>) -> Result<Link<F::Elem>> {
    let p = Mat::beside(Layout::Columns, a.p.view(), b.p.view())?;
    let q = Mat::beside(Layout::Rows, a.q.view().t(), b.q.view().t())?.into_transposed();
    let r = both_transitions(field, a, b)?;
    Ok(Link { p, q, r })
}

/// The block diagonal matrix of two links' transitions.
pub(super) fn both_transitions<F: Field>(
    field: &F,
    a: &Link<F::Elem>,
    b: &Link<F::Elem>,
) -> Result<Transition<F::Elem>> {
    if a.r.mixes_states() || b.r.mixes_states() {
        return both_transitions_written_out(field, a, b).map(Transition::Dense);
    }
    if a.r.is_identity() && b.r.is_identity() {
        return Ok(Transition::Identity);
    }
    kept_by_both(a, b).map(Transition::Keep)
}

/// The ones of that matrix, where neither transition mixes states.
pub(super) fn kept_by_both<E: Element>(a: &Link<E>, b: &Link<E>) -> Result<Vec<(u32, u32)>> {
    let after_a = |(to, from): (u32, u32)| (a.states_out() as u32 + to, a.states_in() as u32 + from);
    let kept_by_a = a.r.kept(a.states_in());
    let kept_by_b = b.r.kept(b.states_in()).map(after_a);
    memory::collect(kept_by_a.chain(kept_by_b))
}

/// The same matrix with all its entries.
pub(super) fn both_transitions_written_out<F: Field>(
    field: &F,
    a: &Link<F::Elem>,
    b: &Link<F::Elem>,
) -> Result<Mat<F::Elem>> {
    let states_out = a.states_out() + b.states_out();
    let states_in = a.states_in() + b.states_in();
    let mut r = Mat::zeros_in(Layout::Columns, states_out, states_in)?;
    a.r.write(field, r.block_mut(..a.states_out(), ..a.states_in()));
    b.r.write(field, r.block_mut(a.states_out().., a.states_in()..));
    Ok(r)
}
