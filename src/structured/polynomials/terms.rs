//! The terms of a polynomial matrix, as one generator whose states they share.
//!
//! Side by side, the terms would have the sum of their orders as states. But a state is a function of x, and
//! terms often need the same ones: bands of any number have those of the widest. So only a basis is kept.

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Echelon, Mat, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::{Generator, cut_ranks};
use crate::structured::sss::{Block, Link, Sss, Transition};

pub(super) struct Terms<E> {
    /// Each block has the rows of the first term, then those of the second, and so on.
    stacked: Sss<E>,
    dim: usize,
    degree: usize,
    /// Whether the matrix is A - x I, of which only A is stored.
    is_characteristic: bool,
}

impl<E: Element> Terms<E> {
    /// A - x I.
    pub(super) fn characteristic<F: Field<Elem = E>>(
        field: &F,
        a: &Generator<E>,
        min_block: usize,
    ) -> Result<Self> {
        let stacked = a.in_blocks(field, &cuts(std::slice::from_ref(a), min_block)?)?;
        Ok(Self { stacked, dim: a.dim(), degree: 1, is_characteristic: true })
    }

    pub(super) fn new<F: Field<Elem = E>>(
        field: &F,
        terms: &[Generator<E>],
        min_block: usize,
    ) -> Result<Self> {
        let cuts = cuts(terms, min_block)?;
        let separate = memory::try_collect(terms.iter().map(|term| term.in_blocks(field, &cuts)))?;
        let lower = shared_chain(field, &separate, Part::Lower)?;
        let mut upper = shared_chain(field, &separate, Part::Upper)?;
        upper.reverse();

        let mut blocks = memory::with_capacity(lower.len())?;
        for (index, links) in lower.into_iter().zip(upper).enumerate() {
            let size = cuts[index + 1] - cuts[index];
            let mut d = Mat::zeros(terms.len() * size, size)?;
            for (power, term) in separate.iter().enumerate() {
                d.block_mut(power * size..(power + 1) * size, ..).copy_from(term.blocks()[index].d.view());
            }
            blocks.try_push(Block { d, links: links.into() })?;
        }
        Ok(Self {
            stacked: Sss::new(blocks)?,
            dim: terms[0].dim(),
            degree: terms.len() - 1,
            is_characteristic: false,
        })
    }

    pub(super) fn blocks(&self) -> &[Block<E>] {
        self.stacked.blocks()
    }

    pub(super) fn dim(&self) -> usize {
        self.dim
    }

    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    /// The most states of one triangle at any cut.
    pub(super) fn width(&self) -> usize {
        self.stacked.width()
    }

    pub(super) fn is_characteristic(&self) -> bool {
        self.is_characteristic
    }
}

/// Blocks about as long as the states of both triangles are many. A block's constant equations are then
/// enough to eliminate its unknowns.
fn cuts<E: Element>(terms: &[Generator<E>], min_block: usize) -> Result<Vec<usize>> {
    let n = terms[0].dim();
    let mut states = memory::filled(n.saturating_sub(1), 0)?;
    for term in terms {
        let lower = cut_ranks(n, term.triangle(Part::Lower).pivots())?;
        let upper = cut_ranks(n, term.triangle(Part::Upper).pivots())?;
        for (index, most) in states.iter_mut().enumerate() {
            *most = (lower[index] + upper[index]).max(*most);
        }
    }
    let mut cuts = memory::copied(&[0])?;
    let mut start = 0;
    for cut in 1..=n {
        if cut == n || cut - start >= states[cut - 1].max(min_block) {
            cuts.try_push(cut)?;
            start = cut;
        }
    }
    Ok(cuts)
}

/// The links of one triangle of the stacked terms, in the order in which its states flow.
fn shared_chain<F: Field>(field: &F, terms: &[Sss<F::Elem>], part: Part) -> Result<Vec<Link<F::Elem>>> {
    let count = terms[0].blocks().len();
    let mut chain = memory::with_capacity(count)?;
    // The states of each term in turn, by the shared states.
    let mut expansion = Mat::zeros(0, 0)?;
    for index in part.flow(0..count) {
        progress::heartbeat()?;
        let links = || terms.iter().map(|term| term.blocks()[index].link(part));
        let size = terms[0].blocks()[index].d.cols();
        let shared = expansion.cols();
        let mut p = Mat::zeros(terms.len() * size, shared)?;
        let mut outgoing = Mat::zeros(links().map(Link::states_out).sum(), shared + size)?;

        let mut first_in = 0;
        let mut first_out = 0;
        for (power, link) in links().enumerate() {
            let incoming = expansion.block(first_in..first_in + link.states_in(), ..);
            dense::set_product(
                field,
                p.block_mut(power * size..(power + 1) * size, ..),
                link.p.view(),
                incoming,
            )?;
            let reachable = link.reachable(field, incoming, link.q.view())?;
            outgoing.block_mut(first_out..first_out + link.states_out(), ..).copy_from(reachable.view());
            first_in += link.states_in();
            first_out += link.states_out();
        }

        // A basis of the outgoing states becomes the shared ones.
        let echelon = Echelon::new(field, outgoing.view_mut())?;
        let (r, q) = outgoing.block(..echelon.rank(), ..).split_cols(shared);
        chain.try_push(Link { p, q: Mat::copy_of(q)?, r: Transition::Dense(Mat::copy_of(r)?) })?;
        expansion = Mat::copy_of(echelon.multipliers())?;
    }
    Ok(chain)
}
