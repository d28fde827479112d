//! Changing the basis of the states, so that dense transitions become the identity.
//!
//! Along a run of invertible transitions, let B be their product so far, and store B^-1 times the states. Then
//! p becomes p B, and q becomes B^-1 q. The last transition of the run takes all of B, and so restores the basis.

use super::{Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, CornerInverse, Layout, Mat};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};

impl<E: Element> Sss<E> {
    /// The same matrix on the same states, in O(s^3) for each block with a dense transition.
    pub(crate) fn straighten<F: Field<Elem = E>>(&mut self, field: &F) -> Result<()> {
        let work = self.work::<F>(self.width());
        let mut lower = memory::with_capacity(self.blocks.len())?;
        let mut upper = memory::with_capacity(self.blocks.len())?;
        for block in &mut self.blocks {
            let [lower_link, upper_link] = &mut block.links;
            lower.try_push(lower_link)?;
            upper.try_push(upper_link)?;
        }
        upper.reverse();
        threads::join(work, || straighten(field, &mut lower), || straighten(field, &mut upper)).map(drop)
    }
}

/// `chain` is the links of a triangle, in the order in which the states pass them.
fn straighten<F: Field>(field: &F, chain: &mut [&mut Link<F::Elem>]) -> Result<()> {
    // The true states that come in are this matrix times the stored ones. `None` is the identity.
    let mut basis: Option<Mat<F::Elem>> = None;
    let mut inverter = CornerInverse::empty();
    for index in 0..chain.len() {
        progress::checkpoint("recompress", index, chain.len())?;
        let run_goes_on = chain.get(index + 1).is_some_and(|next| next.r.is_dense());
        let link = &mut *chain[index];
        let Transition::Dense(transition) = &mut link.r else { continue };
        if let Some(basis) = basis.take() {
            link.p = dense::product_in(field, Layout::Columns, link.p.view(), basis.view())?;
            *transition = dense::product_in(field, Layout::Columns, transition.view(), basis.view())?;
        }
        if run_goes_on && divide(field, &mut inverter, transition, &mut link.q)? {
            basis = Some(std::mem::replace(transition, Mat::empty(Layout::Columns)));
            link.r = Transition::Identity;
        }
    }
    Ok(())
}

/// Replaces `b` by `a^-1 b`, or returns false if `a` has no inverse.
fn divide<F: Field>(
    field: &F,
    inverter: &mut CornerInverse<F::Elem>,
    a: &Mat<F::Elem>,
    b: &mut Mat<F::Elem>,
) -> Result<bool> {
    let size = a.rows();
    let has_zero_column = || (0..size).any(|col| (0..size).all(|row| a[(row, col)].is_zero()));
    if a.cols() != size || has_zero_column() {
        return Ok(false);
    }
    inverter.invert(field, a.view())?;
    if inverter.rank() < size {
        return Ok(false);
    }
    *b = dense::product_in(field, Layout::Columns, inverter.inverse(), b.view())?;
    Ok(true)
}
