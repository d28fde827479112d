//! Merging blocks. An algorithm that costs s^3 a block is O(n s^2) only on blocks of about s.

use std::ops::Range;

use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, Held, TryGrow};
use crate::runtime::{progress, threads};

/// Below this, calls and reductions outweigh the arithmetic.
pub(crate) const MIN_BLOCK: usize = 16;

/// A size of uniform blocks that is about as long as these `states`. It is a power of two, so that the blocks
/// of any two matrices nest.
pub(crate) fn block_size_for(states: usize) -> usize {
    (states * 3 / 4).next_power_of_two().max(MIN_BLOCK)
}

/// A size of uniform blocks for these `states`, where the transitions hold no elements. It balances the diagonal
/// blocks' b n against reducing the states, which costs s n / b, and is a power of two.
pub(crate) fn compact_block_size(states: usize) -> usize {
    // Blocks twice as long halve the calls in a vector product. They are used once the panels are large
    // enough that the diagonal blocks do not dominate.
    let least = if 5 * states >= 2 * MIN_BLOCK { 2 * MIN_BLOCK } else { MIN_BLOCK };
    let balanced_size = 2 * (2 * states).isqrt().next_power_of_two();
    balanced_size.max(least)
}

/// Blocks of `size`, and a shorter last one.
pub(crate) fn uniform_cuts(n: usize, size: usize) -> Result<Vec<usize>> {
    memory::collect((0..n).step_by(size).chain([n]))
}

/// Chooses among `candidates`, each a cut between 0 and `n` with the states there, so that every
/// block is about as long as the states around it.
pub(crate) fn balanced_cuts(
    n: usize,
    candidates: impl Iterator<Item = (usize, usize)>,
) -> Result<Vec<usize>> {
    let mut cuts = memory::copied(&[0])?;
    let mut start = 0;
    let mut states_at_start = 0;
    for (cut, states) in candidates.filter(|&(cut, _)| 0 < cut && cut < n) {
        let states_around = states.max(states_at_start);
        let least_length = MIN_BLOCK.max(states_around * 3 / 4);
        if cut - start >= least_length {
            cuts.try_push(cut)?;
            start = cut;
            states_at_start = states;
        }
    }
    if n > 0 {
        cuts.try_push(n)?;
    }
    Ok(cuts)
}

impl<E: Element> Sss<E> {
    /// The same matrix on blocks that are about as long as the states around them.
    pub(crate) fn balanced<F: Field<Elem = E>>(&self, field: &F) -> Result<Held<'_, Self>> {
        let candidates = self.row_cuts.iter().enumerate().map(|(k, &cut)| (cut, self.states_before(k)));
        let cuts = balanced_cuts(self.dim(), candidates)?;
        self.regrouped(field, &cuts)
    }

    /// The same matrix, balanced only if it has many dense transitions. An elimination spends s^3 on each of those,
    /// but only s^2 on any other transition.
    pub(super) fn with_affordable_transitions<F: Field<Elem = E>>(
        &self,
        field: &F,
    ) -> Result<Held<'_, Self>> {
        if self.states_through(Transition::is_dense) <= self.dim() {
            Ok(Held::Borrowed(self))
        } else {
            self.balanced(field)
        }
    }

    /// The same matrix, balanced only if many of its transitions mix states. Merging or splitting spends s^3 on each
    /// of those.
    pub(super) fn with_few_mixing_transitions<F: Field<Elem = E>>(
        &self,
        field: &F,
    ) -> Result<Held<'_, Self>> {
        if self.states_through(Transition::mixes_states) <= self.dim() {
            Ok(Held::Borrowed(self))
        } else {
            self.balanced(field)
        }
    }

    /// The states of the blocks that have such a transition, all added up. While that is at most n, spending
    /// s^3 on each of those blocks is within O(n s^2).
    fn states_through(&self, is_counted: fn(&Transition<E>) -> bool) -> usize {
        let states_of =
            |link: &Link<E>| if is_counted(&link.r) { link.states_in().min(link.states_out()) } else { 0 };
        self.blocks.iter().map(|block| states_of(&block.links[0]).max(states_of(&block.links[1]))).sum()
    }

    /// Both generators on the same blocks. These are balanced for the sum of their states, unless few blocks
    /// have a transition that mixes states.
    pub(super) fn aligned<'a, F: Field<Elem = E>>(
        field: &F,
        a: &'a Self,
        b: &'a Self,
    ) -> Result<[Held<'a, Self>; 2]> {
        let mixed_states =
            a.states_through(Transition::mixes_states) + b.states_through(Transition::mixes_states);
        let needs_balance = mixed_states > a.dim();
        let mut in_b = 0;
        let shared = a.row_cuts.iter().enumerate().filter_map(|(in_a, &cut)| {
            while b.row_cuts[in_b] < cut {
                in_b += 1;
            }
            let states = if needs_balance { a.states_before(in_a) + b.states_before(in_b) } else { 0 };
            (b.row_cuts[in_b] == cut).then_some((cut, states))
        });
        let cuts = balanced_cuts(a.dim(), shared)?;
        Ok([a.regrouped(field, &cuts)?, b.regrouped(field, &cuts)?])
    }

    /// The same matrix on the blocks between `cuts`, which are some of this generator's own. Its blocks are square.
    fn regrouped<F: Field<Elem = E>>(&self, field: &F, cuts: &[usize]) -> Result<Held<'_, Self>> {
        if cuts == self.row_cuts {
            return Ok(Held::Borrowed(self));
        }
        let block_at = |group: usize| self.row_cuts.partition_point(|&cut| cut < cuts[group]);
        let work = self.work::<F>(self.width()) / cuts.len();
        let blocks = threads::map(0..cuts.len() - 1, work, &|group| {
            merge(field, &self.blocks[block_at(group)..block_at(group + 1)])
        })?;
        Self::new(blocks).map(Held::Owned)
    }
}

/// One block in place of the consecutive square blocks `group`.
pub(super) fn merge<F: Field>(field: &F, group: &[Block<F::Elem>]) -> Result<Block<F::Elem>> {
    progress::heartbeat()?;
    let size = group.iter().map(|block| block.d.rows()).sum();
    let mut d = Mat::zeros_in(Layout::Columns, size, size)?;
    let mut own = 0..0;
    for block in group {
        own = own.end..own.end + block.d.rows();
        d.block_mut(own.clone(), own.clone()).copy_from(block.d.view());
    }
    let links = [
        merge_links(field, Part::Lower, group, d.view_mut())?,
        merge_links(field, Part::Upper, group, d.view_mut())?,
    ];
    Ok(Block { d, links })
}

/// One link in place of those of `group`. Also fills this triangle of the merged diagonal block `d`.
///
/// `merged` is always the link of the blocks passed so far. For each block in the order of the flow:
///
/// 1. Its rows of the merged p are its own p times the merged r.
/// 2. Its rows of `d`, in the columns passed, are its own p times the merged q.
/// 3. The merged q goes through its transition, and gains its own q in its columns.
/// 4. The merged r goes through its transition.
fn merge_links<F: Field>(
    field: &F,
    part: Part,
    group: &[Block<F::Elem>],
    mut d: MatMut<'_, F::Elem>,
) -> Result<Link<F::Elem>> {
    let size = d.rows();
    let states_in = group[part.entrance(0, group.len() - 1)].link(part).states_in();
    let mut merged = Link {
        p: Mat::zeros_in(Layout::Columns, size, states_in)?,
        q: Mat::empty(Layout::Columns),
        r: Transition::Identity,
    };
    let mut passed_count = 0;
    for k in part.flow(0..group.len()) {
        let link = group[k].link(part);
        let (passed, own) = after_passing(part, size, passed_count, link.p.rows());
        merged.r.apply_right(field, link.p.view(), merged.p.block_mut(own.clone(), ..))?;

        // Steps 2 and 3. A q that no transition changes stays where it is.
        let is_new = !link.r.is_identity() || passed.is_empty();
        let mut next_q =
            is_new.then(|| Mat::zeros_in(Layout::Columns, link.states_out(), size)).transpose()?;
        if !passed.is_empty() {
            let passed_q = merged.q.block(.., passed.clone());
            dense::set_product(field, d.block_mut(own.clone(), passed.clone()), link.p.view(), passed_q)?;
            if let Some(next_q) = &mut next_q {
                link.r.apply(field, Op::NoTrans, passed_q, next_q.block_mut(.., passed))?;
            }
        }
        if let Some(next_q) = next_q {
            merged.q = next_q;
        }
        merged.q.block_mut(.., own).copy_from(link.q.view());
        merged.r = link.after(field, merged.r, states_in)?;
        passed_count += link.p.rows();
    }
    Ok(merged)
}

/// Of `size` indices, the first `passed` that the flow of `part` meets, and the `next` ones.
fn after_passing(part: Part, size: usize, passed: usize, next: usize) -> (Range<usize>, Range<usize>) {
    match part {
        Part::Lower => (0..passed, passed..passed + next),
        Part::Upper => (size - passed..size, size - passed - next..size - passed),
    }
}

impl<E: Element> Link<E> {
    /// This link's transition after an `earlier` one that takes `states` in.
    fn after<F: Field<Elem = E>>(
        &self,
        field: &F,
        earlier: Transition<E>,
        states: usize,
    ) -> Result<Transition<E>> {
        Ok(match (&self.r, earlier) {
            (Transition::Identity, earlier) => earlier,
            (later, Transition::Identity) => later.copied(Op::NoTrans)?,
            (Transition::Keep(later), Transition::Keep(earlier)) => {
                let kept_by_both = |&(to, middle): &(u32, u32)| {
                    let index = earlier.binary_search_by_key(&middle, |&(out, _)| out).ok()?;
                    let (_, from) = earlier[index];
                    Some((to, from))
                };
                Transition::Keep(memory::collect(later.iter().filter_map(kept_by_both))?)
            }
            (later, earlier) => {
                let mut first = Mat::zeros_in(Layout::Columns, self.states_in(), states)?;
                let mut both = Mat::zeros_in(Layout::Columns, self.states_out(), states)?;
                earlier.write(field, first.view_mut());
                later.apply(field, Op::NoTrans, first.view(), both.view_mut())?;
                Transition::Dense(both)
            }
        })
    }
}
