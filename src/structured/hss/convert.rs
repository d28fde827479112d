//! From the canonical generator, and to an SSS generator, each in O(n s^2).
//!
//! The rows of a node meet the other columns only through the intervals that cross its two ends. In a canonical
//! generator their u are independent there, so the rows depend on each other just as their values of those l do. The
//! tree is built from the leaves up, and each node reads its candidates from the generator.
//!
//! The way back is from the root down. A node is one block of an SSS generator, on its skeleton lines. Its bases extend
//! the links to its candidates, and the links are then split between the two children.

use std::ops::Range;

use super::{Fork, Hss, Inside, NestedBasis};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};
use crate::structured::bruhat::{Generator, Pivot, Triangle};
use crate::structured::rrr::{Members, diagonal_block, split};
use crate::structured::sss::{Block, Link, Sss, Transition};

/// A block of at most this size is never split.
const MIN_LEAF: usize = 32;

/// A node, and the indices of its skeleton rows and of its skeleton columns.
struct Built<E> {
    node: Hss<E>,
    rows: Vec<usize>,
    cols: Vec<usize>,
}

struct Builder<'a, F: Field> {
    field: &'a F,
    generator: &'a Generator<F::Elem>,
}

impl<E: Element> Hss<E> {
    /// `generator` must be canonical.
    pub(crate) fn from_generator<F: Field<Elem = E>>(field: &F, generator: &Generator<E>) -> Result<Self> {
        let all = |part| memory::collect(0..generator.triangle(part).len() as u32);
        let members = [all(Part::Lower)?, all(Part::Upper)?];
        Ok(Builder { field, generator }.build(0..generator.dim(), &members)?.node)
    }

    /// A generator with a block for each leaf, and about as few states as there can be.
    pub(crate) fn in_blocks<F: Field<Elem = E>>(&self, field: &F) -> Result<Sss<E>> {
        let mut blocks = Vec::new();
        if self.dim > 0 {
            let unlinked = || Link { p: no_entries(), q: no_entries(), r: Transition::Dense(no_entries()) };
            self.append_blocks(field, [unlinked(), unlinked()], &mut blocks)?;
        }
        Sss::new(blocks)
    }

    /// `links` are those of this node on its skeleton.
    fn append_blocks<F: Field<Elem = E>>(
        &self,
        field: &F,
        mut links: [Link<E>; 2],
        blocks: &mut Vec<Block<E>>,
    ) -> Result<()> {
        progress::heartbeat()?;
        for link in &mut links {
            link.p = self.rows.spread_out(field, link.p.view())?;
            link.q = self.cols.spread_out(field, link.q.view().t())?.into_transposed();
        }
        let fork = match &self.inside {
            Inside::Leaf(block) => return blocks.try_push(Block { d: block.try_clone()?, links }),
            Inside::Fork(fork) => fork,
        };
        let [first, second] = &*fork.children;
        let split_link = |part: Part| {
            let at = (first.rows.rank(), first.cols.rank());
            links[part as usize].split(field, part, at, fork.coupling(Op::NoTrans, part))
        };
        let [first_lower, second_lower] = split_link(Part::Lower)?;
        let [first_upper, second_upper] = split_link(Part::Upper)?;
        first.append_blocks(field, [first_lower, first_upper], blocks)?;
        second.append_blocks(field, [second_lower, second_upper], blocks)
    }
}

fn no_entries<E: Element>() -> Mat<E> {
    Mat::empty(Layout::Columns)
}

impl<F: Field> Builder<'_, F> {
    /// The node of `span`. `members` has every interval that reaches into it.
    fn build(&self, span: Range<usize>, members: &Members) -> Result<Built<F::Elem>> {
        progress::checkpoint("split", span.start, self.generator.dim())?;
        let middle = span.start + split(span.len());
        let crossing = self.select(members, &|pivot| pivot.crosses(middle))?;
        let width = crossing[0].len() + crossing[1].len();
        // A skeleton has about `width` lines, so a smaller node would gain nothing by its children's.
        if span.len() <= MIN_LEAF.max(2 * width) {
            let block = diagonal_block(self.field, self.generator, None, span.clone(), members)?;
            let lines = memory::collect(span.clone())?;
            return self.with_bases(span, members, [&lines, &lines], Inside::Leaf(block));
        }

        let (first, second) = threads::join(
            (span.len() * (width + 8).pow(2)).saturating_mul(8 * F::COST),
            || self.build(span.start..middle, &self.select(members, &|pivot| pivot.first() < middle)?),
            || self.build(middle..span.end, &self.select(members, &|pivot| middle <= pivot.last())?),
        )?;
        let coupling = |part: Part| {
            let (triangle, crossing) = (self.generator.triangle(part), &crossing[part as usize]);
            let rows = part.row_side(&first.rows, &second.rows);
            let cols = part.col_side(&first.cols, &second.cols);
            let l = values_on(Op::NoTrans, &[(triangle, crossing)], rows)?;
            let u = values_on(Op::Trans, &[(triangle, crossing)], cols)?;
            dense::product_in(self.field, Layout::Columns, l.view().t(), u.view())
        };
        let couplings = [coupling(Part::Lower)?, coupling(Part::Upper)?];
        let rows = memory::collect(first.rows.into_iter().chain(second.rows))?;
        let cols = memory::collect(first.cols.into_iter().chain(second.cols))?;
        let fork = Fork::new([first.node, second.node], couplings)?;
        self.with_bases(span, members, [&rows, &cols], Inside::Fork(fork))
    }

    /// Picks the skeletons among the candidate `rows` and `cols`.
    fn with_bases(
        &self,
        span: Range<usize>,
        members: &Members,
        [rows, cols]: [&[usize]; 2],
        inside: Inside<F::Elem>,
    ) -> Result<Built<F::Elem>> {
        let pick = |op: Op, candidates: &[usize]| -> Result<_> {
            // The rows read the intervals that come in to the node, and the columns feed those that go out.
            let leading_outside = |part: Part| {
                let cut = part.under(op).entrance(span.start, span.end);
                self.generator.triangle(part).select(&members[part as usize], &|pivot| pivot.crosses(cut))
            };
            let lower = (self.generator.triangle(Part::Lower), &leading_outside(Part::Lower)?);
            let upper = (self.generator.triangle(Part::Upper), &leading_outside(Part::Upper)?);
            let basis = NestedBasis::new(self.field, op, values_on(op, &[lower, upper], candidates)?)?;
            let skeleton =
                memory::collect((0..basis.rank()).map(|place| candidates[basis.candidate(place)]))?;
            Ok((basis, skeleton))
        };
        let (row_basis, rows) = pick(Op::NoTrans, rows)?;
        let (col_basis, cols) = pick(Op::Trans, cols)?;
        Ok(Built { node: Hss { dim: span.len(), rows: row_basis, cols: col_basis, inside }, rows, cols })
    }

    fn select(&self, members: &Members, wanted: &dyn Fn(Pivot) -> bool) -> Result<Members> {
        let of = |part: Part| self.generator.triangle(part).select(&members[part as usize], wanted);
        Ok([of(Part::Lower)?, of(Part::Upper)?])
    }
}

/// A row for each listed interval, with its l at `indices`, or for `Op::Trans`, its u.
fn values_on<E: Element>(op: Op, lists: &[(&Triangle<E>, &Vec<u32>)], indices: &[usize]) -> Result<Mat<E>> {
    let count = lists.iter().map(|(_, members)| members.len()).sum();
    let intervals = lists
        .iter()
        .flat_map(|(triangle, members)| members.iter().map(|&member| triangle.interval(member as usize)));
    let mut values = Mat::<E>::zeros(count, indices.len())?;
    let mut rows = values.view_mut();
    for (i, (pivot, l, u)) in intervals.enumerate() {
        let (support, vector) = op.order((pivot.rows(), l), (pivot.cols(), u)).0;
        for (entry, index) in rows.row_mut(i).iter_mut().zip(indices) {
            if let Some(value) = vector.get(index.wrapping_sub(support.start)) {
                entry.clone_from(value);
            }
        }
    }
    Ok(values)
}
