//! The Compact Bruhat layout: a generator cut into blocks.
//!
//! The intervals that cross a cut are the states there. So a block holds a panel of l, a panel of u,
//! and a transition that only keeps or drops states, and a product costs (4s + b) n a column.
//!
//! This takes the place of the paper's Compact Bruhat generator (Algorithm 13), whose own form is in
//! `bidiagonal`.
//!
//! 1. List the intervals that cross each cut, in each triangle: [`Schedule::new`].
//! 2. For each block, expand the diagonal block. Copy the l of the states that come in, and the u of those
//!    that go out: [`Schedule::link`].

use std::ops::Range;

use super::{Generator, Triangle, cut_ranks};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{Layout, Mat, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort, threads};
use crate::structured::sss::{
    Block, Link, Sss, Transition, balanced_cuts, compact_block_size, for_both_parts, uniform_cuts,
};

/// The most field elements that the format holds for each row of a matrix of this order.
pub(crate) const fn compact_elements_per_row(order: usize) -> usize {
    5 * order + 32
}

impl<E: Element> Generator<E> {
    /// Uniform blocks, whose size is a power of two, so that the blocks of any two matrices nest.
    pub(crate) fn compact<F: Field<Elem = E>>(&self, field: &F) -> Result<Sss<E>> {
        let cuts = uniform_cuts(self.dim(), compact_block_size(self.mean_width()))?;
        self.in_blocks(field, &cuts)
    }

    /// Blocks that follow the local width, for elimination.
    pub(crate) fn balanced<F: Field<Elem = E>>(&self, field: &F) -> Result<Sss<E>> {
        let n = self.dim();
        let lower = cut_ranks(n, self.triangle(Part::Lower).pivots())?;
        let upper = cut_ranks(n, self.triangle(Part::Upper).pivots())?;
        let widths = (1..n).map(|cut| (cut, lower[cut - 1].max(upper[cut - 1])));
        let cuts = balanced_cuts(n, widths)?;
        self.in_blocks(field, &cuts)
    }

    /// The intervals that cross a cut, on average over cuts and triangles.
    pub(crate) fn mean_width(&self) -> usize {
        let pivots = self.triangles.iter().flat_map(Triangle::pivots);
        let total_length: usize = pivots.map(|pivot| pivot.len()).sum();
        total_length / (2 * self.dim()).max(1)
    }

    /// Steps 1 and 2. Block k goes from `cuts[k]` to `cuts[k + 1]`.
    pub(crate) fn in_blocks<F: Field<Elem = E>>(&self, field: &F, cuts: &[usize]) -> Result<Sss<E>> {
        debug_assert!(self.is_well_formed());
        let count = cuts.len() - 1;
        let work = (self.dim() * (self.mean_width() + 1)).saturating_mul(256 * F::COST);
        let schedules = for_both_parts(work, |part| Schedule::new(self.triangle(part), cuts))?;
        let blocks = threads::map(0..count, work / count.max(1), &|k| {
            progress::checkpoint("pack", k, count)?;
            let span = cuts[k]..cuts[k + 1];
            let mut d = Mat::<E>::zeros_in(Layout::Columns, span.len(), span.len())?;
            for (i, index) in span.clone().enumerate() {
                d[(i, i)].clone_from(&self.diagonal[index]);
            }
            let mut link = |part| {
                schedules[part as usize].link(field, self.triangle(part), part, (k, span.clone()), &mut d)
            };
            let links = [link(Part::Lower)?, link(Part::Upper)?];
            Ok(Block { links, d })
        })?;
        let labels = schedules.map(|schedule| schedule.crossing);
        Ok(Sss::new(blocks)?.with_labels(labels))
    }
}

/// Which intervals each block meets. An interval's label is its place in the order of first indices.
struct Schedule {
    /// The interval that has each label.
    intervals: Vec<u32>,
    /// For each cut, how many intervals start before it.
    started: Vec<u32>,
    /// For each cut, the labels of the intervals that cross it. They increase.
    crossing: Vec<Vec<u32>>,
}

impl Schedule {
    fn new<E: Element>(triangle: &Triangle<E>, cuts: &[usize]) -> Result<Self> {
        let intervals = sort::indices_by_key(triangle.len(), |index| triangle.pivot(index).first() as u32)?;
        let pivot = |label: u32| triangle.pivot(intervals[label as usize] as usize);
        let mut started = memory::with_capacity(cuts.len())?;
        let mut crossing = memory::with_capacity(cuts.len())?;
        // The labels that have started and not ended, and the first that has not started.
        let mut open = Vec::new();
        let mut next = 0;
        for &cut in cuts {
            while (next as usize) < intervals.len() && pivot(next).first() < cut {
                open.try_push(next)?;
                next += 1;
            }
            open.retain(|&label| pivot(label).last() >= cut);
            started.try_push(next)?;
            crossing.try_push(memory::copied(&open)?)?;
        }
        Ok(Self { intervals, started, crossing })
    }

    /// The link of block `k`, on `span`. Also fills this triangle of its diagonal block `d`.
    fn link<F: Field>(
        &self,
        field: &F,
        triangle: &Triangle<F::Elem>,
        part: Part,
        (k, span): (usize, Range<usize>),
        d: &mut Mat<F::Elem>,
    ) -> Result<Link<F::Elem>> {
        let members = |labels: &[u32], more: Range<u32>| {
            memory::collect(labels.iter().copied().chain(more).map(|label| self.intervals[label as usize]))
        };
        // The block meets the intervals that cross its first cut, and those that start inside it.
        let met = members(&self.crossing[k], self.started[k]..self.started[k + 1])?;
        triangle.write_diagonal_block(field, part, &met, span.clone(), d.view_mut())?;

        let labels_in = part.entrance(&self.crossing[k], &self.crossing[k + 1]);
        let labels_out = part.exit(&self.crossing[k], &self.crossing[k + 1]);
        let states_in = members(labels_in, 0..0)?;
        let p = triangle.left_factor(&states_in, span.clone())?;
        let states_out = members(labels_out, 0..0)?;
        let q = triangle.right_factor(Layout::Columns, &states_out, span)?;
        let r = Transition::between(labels_in, labels_out)?;
        Ok(Link { p, q, r })
    }
}
