//! The sum of two generators: their states side by side.

use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::dense::{self, Layout, Mat, Part};
use crate::field::{Element, Field};
use crate::runtime::progress;

impl<E: Element> Sss<E> {
    /// Not minimal.
    pub(crate) fn sum<F: Field<Elem = E>>(field: &F, a: &Self, b: &Self) -> Result<Self> {
        let [a, b] = Self::aligned(field, a, b)?;
        a.map_blocks::<F>(1, &|k| {
            progress::checkpoint("add", k, a.blocks.len())?;
            let (a, b) = (&a.blocks[k], &b.blocks[k]);
            let mut d = Mat::copy_of(a.d.view())?;
            dense::add_to(field, d.view_mut(), b.d.view());
            let link = |part| side_by_side(field, a.link(part), b.link(part));
            Ok(Block { d, links: [link(Part::Lower)?, link(Part::Upper)?] })
        })
    }
}

fn side_by_side<F: Field>(field: &F, a: &Link<F::Elem>, b: &Link<F::Elem>) -> Result<Link<F::Elem>> {
    let p = Mat::beside(Layout::Columns, a.p.view(), b.p.view())?;
    Ok(Link {
        p,
        q: Mat::stacked(a.q.view(), b.q.view())?,
        r: Transition::Dense(both_transitions(field, a, b)?),
    })
}

/// The block diagonal matrix of two links' transitions.
pub(super) fn both_transitions<F: Field>(
    field: &F,
    a: &Link<F::Elem>,
    b: &Link<F::Elem>,
) -> Result<Mat<F::Elem>> {
    let mut r = Mat::zeros(a.states_out() + b.states_out(), a.states_in() + b.states_in())?;
    a.r.write(field, r.block_mut(..a.states_out(), ..a.states_in()));
    b.r.write(field, r.block_mut(a.states_out().., a.states_in()..));
    Ok(r)
}
