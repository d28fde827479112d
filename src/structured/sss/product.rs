//! The product A B of two generators, by Eidelman and Gohberg's recurrences. Its states are those of A and then
//! those of B.
//!
//! 1. A triangle of A meets the opposite triangle of B in a sum over all the blocks on one side of a cut. That
//!    sum is a small matrix, the *coupling*, which a pass carries from cut to cut. It leaves each block its
//!    [`Detours`].
//! 2. A second pass along each triangle writes the links. There the states of B feed those of A, which would
//!    make every transition dense. So the pass adds up that feed in the *shear* X, and stores a - X b in place
//!    of the states a of A. A state of B then feeds those only once, when it is dropped.
//! 3. The diagonal blocks take the products of the diagonal blocks, and the detours.

use super::sum::{both_transitions, both_transitions_written_out, kept_by_both};
use super::transition::Feed;
use super::{Block, Link, Sss, Transition, for_both_parts};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};

/// The terms of the product that leave a block along one triangle of B, and come back to it along the other
/// triangle of A.
struct Detours<E> {
    /// From the block of x to the states of A that come in.
    to_states: Mat<E>,
    /// From the states of B that go out to the block of y.
    from_states: Mat<E>,
}

impl<E: Element> Sss<E> {
    /// Minimal unless something cancels.
    pub(crate) fn product<F: Field<Elem = E>>(field: &F, a: &Self, b: &Self) -> Result<Self> {
        let [a, b] = Self::aligned(field, a, b)?;
        let a = &*a;
        let b = &*b;
        let count = a.blocks.len();
        let work = a.work::<F>(b.width());
        let detours = for_both_parts(work, |part| detours(field, part, a, b))?;
        let [lower, upper] = for_both_parts(work, |part| links(field, part, a, b, &detours))?;
        let diagonal = threads::map(0..count, work / count.max(1), &|k| {
            progress::checkpoint("multiply", 4 * count + k, 5 * count)?;
            let ahead = [a.block_ahead(Part::Lower, k), b.block_ahead(Part::Lower, k)];
            for later in ahead.into_iter().flatten() {
                later.d.prefetch();
            }
            let left = &a.blocks[k];
            let mut d = product(field, left.d.view(), b.blocks[k].d.view())?;
            for part in Part::BOTH {
                let to_states = detours[part as usize][k].to_states.view();
                dense::add_product(field, d.view_mut(), left.link(part).p.view(), to_states)?;
            }
            Ok(d)
        })?;
        let links = lower.into_iter().zip(upper);
        let blocks = diagonal.into_iter().zip(links).map(|(d, links)| Block { d, links: links.into() });
        Self::new(memory::collect(blocks)?)
    }
}

/// `a b`, laid out by columns, which is the fastest layout of a panel in a product by a vector.
fn product<F: Field>(field: &F, a: MatRef<'_, F::Elem>, b: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>> {
    dense::product_in(field, Layout::Columns, a, b)
}

/// Step 1: the detours of every block that come back along the triangle `part` of `a`.
fn detours<F: Field>(
    field: &F,
    part: Part,
    a: &Sss<F::Elem>,
    b: &Sss<F::Elem>,
) -> Result<Vec<Detours<F::Elem>>> {
    let count = a.blocks.len();
    let mut all = memory::with_capacity(count)?;
    // A row for each state of a that comes in to the next block, and a column for each state of b that goes out
    // of that block the opposite way.
    let mut coupling = Carried::empty();
    for (step, k) in part.flow(0..count).enumerate() {
        progress::checkpoint("multiply", part as usize * count + step, 5 * count)?;
        if let Some((in_a, in_b)) = a.block_ahead(part, k).zip(b.block_ahead(part, k)) {
            in_a.link(part).prefetch();
            in_b.link(part.opposite()).prefetch();
        }
        let left = a.blocks[k].link(part);
        let right = b.blocks[k].link(part.opposite());
        let to_states = product(field, coupling.matrix.view(), right.q.view())?;
        let from_states = product(field, left.p.view(), coupling.matrix.view())?;
        all.try_push(Detours { to_states, from_states })?;
        coupling.pass_on_right(field, right)?;
        coupling.pass_on_left(field, left)?;
        dense::add_product(field, coupling.matrix.view_mut(), left.q.view(), right.p.view())?;
    }
    if part == Part::Upper {
        all.reverse();
    }
    Ok(all)
}

/// Step 2: the product's link in `part` of every block.
fn links<F: Field>(
    field: &F,
    part: Part,
    a: &Sss<F::Elem>,
    b: &Sss<F::Elem>,
    detours: &[Vec<Detours<F::Elem>>; 2],
) -> Result<Vec<Link<F::Elem>>> {
    let count = a.blocks.len();
    let mut all = memory::with_capacity(count)?;
    let mut shear = Carried::empty();
    let mut is_sheared = false;
    for (step, k) in part.flow(0..count).enumerate() {
        progress::checkpoint("multiply", (2 + part as usize) * count + step, 5 * count)?;
        for later in [a.block_ahead(part, k), b.block_ahead(part, k)].into_iter().flatten() {
            later.d.prefetch();
            later.link(part).prefetch();
        }
        let left_d = a.blocks[k].d.view();
        let right_d = b.blocks[k].d.view();
        let left = a.blocks[k].link(part);
        let right = b.blocks[k].link(part);

        let mut p = Mat::zeros_in(Layout::Columns, left_d.rows(), left.states_in() + right.states_in())?;
        let (from_a, mut from_b) = p.view_mut().split_cols(left.states_in());
        from_a.copy_from(left.p.view());
        let from_states = detours[part.opposite() as usize][k].from_states.view();
        right.r.apply_right(field, from_states, from_b.view_mut())?;
        dense::add_product(field, from_b.view_mut(), left_d, right.p.view())?;
        if is_sheared {
            dense::add_product(field, from_b, left.p.view(), shear.matrix.view())?;
        }

        let mut q = Mat::zeros_in(Layout::Columns, left.states_out() + right.states_out(), right_d.cols())?;
        let (mut to_a, to_b) = q.view_mut().split_rows(left.states_out());
        to_b.copy_from(right.q.view());
        let to_states = detours[part as usize][k].to_states.view();
        left.r.apply(field, Op::NoTrans, to_states, to_a.view_mut())?;
        dense::add_product(field, to_a.view_mut(), left.q.view(), right_d)?;

        // What the incoming states of b feed to the outgoing ones of a, here and in the blocks before.
        if is_sheared {
            shear.pass_on_left(field, left)?;
        } else {
            shear.matrix.reset(left.states_out(), right.states_in())?;
        }
        dense::add_product(field, shear.matrix.view_mut(), left.q.view(), right.p.view())?;
        let r = transition(field, left, right, shear.matrix.view())?;
        // A transition that is written out takes the whole feed.
        is_sheared = !right.r.mixes_states() && (right.r.is_identity() || !left.r.mixes_states());
        if is_sheared {
            shear.pass_with(field, right)?;
            dense::sub_product(field, to_a, shear.matrix.view(), right.q.view())?;
        }
        all.try_push(Link { p, q, r })?;
    }
    if part == Part::Upper {
        all.reverse();
    }
    Ok(all)
}

/// The product's transition. `feed` takes the incoming states of `right` to the outgoing ones of `left`. The shear
/// carries on its columns for the states that `right` keeps, and the transition takes the other columns. A
/// transition that has to be written out takes them all.
fn transition<F: Field>(
    field: &F,
    left: &Link<F::Elem>,
    right: &Link<F::Elem>,
    feed: MatRef<'_, F::Elem>,
) -> Result<Transition<F::Elem>> {
    if right.r.is_identity() || feed.is_empty() {
        return both_transitions(field, left, right);
    }
    if left.r.mixes_states() || right.r.mixes_states() {
        let mut r = both_transitions_written_out(field, left, right)?;
        r.block_mut(..left.states_out(), left.states_in()..).copy_from(feed);
        return Ok(Transition::Dense(r));
    }
    let kept_of_right = memory::collect(right.r.kept(right.states_in()).map(|(_, from)| from as usize))?;
    let mut sources = dense::complement(&kept_of_right, right.states_in())?;
    let weights = dense::gather_rows(feed.t(), &sources)?.into_transposed();
    sources.iter_mut().for_each(|state| *state += left.states_in());
    let kept = kept_by_both(left, right)?;
    Ok(Transition::Feed(Feed { kept, sources, weights, op: Op::NoTrans }))
}

/// A matrix on the states, which a pass takes through the transitions.
struct Carried<E> {
    matrix: Mat<E>,
    spare: Mat<E>,
}

impl<E: Element> Carried<E> {
    fn empty() -> Self {
        Self { matrix: Mat::empty(Layout::Columns), spare: Mat::empty(Layout::Columns) }
    }

    /// Multiplies by the transition of `link` on the left.
    fn pass_on_left<F: Field<Elem = E>>(&mut self, field: &F, link: &Link<E>) -> Result<()> {
        if !link.r.is_identity() {
            self.spare.reshape(link.states_out(), self.matrix.cols())?;
            link.r.apply(field, Op::NoTrans, self.matrix.view(), self.spare.view_mut())?;
            std::mem::swap(&mut self.matrix, &mut self.spare);
        }
        Ok(())
    }

    /// Moves the columns, which stand for the incoming states of `link`, to where it keeps those.
    fn pass_with<F: Field<Elem = E>>(&mut self, field: &F, link: &Link<E>) -> Result<()> {
        if !link.r.is_identity() {
            self.spare.reshape(self.matrix.rows(), link.states_out())?;
            link.r.apply(field, Op::NoTrans, self.matrix.view().t(), self.spare.view_mut().t())?;
            std::mem::swap(&mut self.matrix, &mut self.spare);
        }
        Ok(())
    }

    /// Multiplies by the transition of `link` on the right.
    fn pass_on_right<F: Field<Elem = E>>(&mut self, field: &F, link: &Link<E>) -> Result<()> {
        if !link.r.is_identity() {
            self.spare.reshape(self.matrix.rows(), link.states_in())?;
            link.r.apply_right(field, self.matrix.view(), self.spare.view_mut())?;
            std::mem::swap(&mut self.matrix, &mut self.spare);
        }
        Ok(())
    }
}
