//! The product `y = op(A) x` by dense columns, in O(n s) a column.
//!
//! 1. Go up the tree. Each node collects its part of x onto its skeleton columns, which is all that the rows outside it
//!    need to know.
//! 2. Go down. Each node is told what the columns outside it give on its skeleton rows, and spreads that over its
//!    candidates. A fork adds what each child gives the other, through a coupling. A leaf adds its diagonal block's share.
//!
//! The values on the skeletons are the rows of one matrix for each step. A fork has its children's first, then all that
//! lie below its first child, and then those below its second.

use super::{Fork, Hss, Inside};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::{progress, threads};

/// Columns that go through the tree together, so that a small subtree's values stay in cache.
const STRIP: usize = 64;

/// A product by one vector waits for memory, and takes about as long as one by this many columns.
const MIN_COLUMNS_COST: usize = 4;

/// The nodes lie anywhere on the heap, so a pass prefetches those this many levels below it.
const LEVELS_AHEAD: usize = 2;

impl<E: Element> Hss<E> {
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        mut y: MatMut<'_, E>,
    ) -> Result<()> {
        let layout = Layout::for_width(x.cols());
        let mut collected = Mat::empty(layout);
        let mut spread = Mat::empty(layout);
        for first in (0..x.cols()).step_by(STRIP) {
            let strip = first..x.cols().min(first + STRIP);
            collected.reshape(self.lines_below(op.after(Op::Trans)), strip.len())?;
            spread.reshape(self.lines_below(op), strip.len())?;
            let mut at_root = Mat::zeros_in(layout, 0, strip.len())?;
            let pass = Pass { field, op, dim: self.dim };
            let x = x.block(.., strip.clone());
            pass.up(self, x, at_root.view_mut(), collected.view_mut())?;
            let below = Below { start: 0, collected: collected.view(), spread: spread.view_mut() };
            pass.down(self, x, at_root.view(), below, y.block_mut(.., strip))?;
        }
        Ok(())
    }

    /// Visits the nodes that lie `levels` below this one, and prefetches their children.
    fn for_each_descendant(&self, levels: usize, visit: &impl Fn(&Self)) {
        if levels == 0 {
            visit(self);
        }
        match &self.inside {
            Inside::Leaf(_) => {}
            Inside::Fork(fork) if levels == 0 => {
                kernel::prefetch(fork.children.as_ptr().cast::<u8>(), size_of::<[Self; 2]>())
            }
            Inside::Fork(fork) => {
                fork.children.iter().for_each(|child| child.for_each_descendant(levels - 1, visit))
            }
        }
    }

    fn prefetch_for_way_down(&self, op: Op) {
        self.row_basis(op).prefetch();
        match &self.inside {
            Inside::Leaf(block) => block.prefetch(),
            Inside::Fork(fork) => fork.couplings.iter().for_each(Mat::prefetch),
        }
    }
}

struct Pass<'a, F> {
    field: &'a F,
    op: Op,
    /// That of the whole matrix.
    dim: usize,
}

/// The first index of a node, and the values on the skeletons below it.
struct Below<'a, E> {
    start: usize,
    collected: MatRef<'a, E>,
    spread: MatMut<'a, E>,
}

impl<F: Field> Pass<'_, F> {
    /// Step 1. Writes the node's values to `on_skeleton`, and those of the nodes below it to `below`.
    fn up(
        &self,
        node: &Hss<F::Elem>,
        x: MatRef<'_, F::Elem>,
        on_skeleton: MatMut<'_, F::Elem>,
        below: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        let basis = node.col_basis(self.op);
        let Inside::Fork(Fork { children, .. }) = &node.inside else {
            return basis.collect(self.field, x, on_skeleton);
        };
        progress::heartbeat()?;
        node.for_each_descendant(LEVELS_AHEAD, &|later| later.col_basis(self.op).prefetch());
        let [first, second] = &**children;
        let (x1, x2) = x.split_rows(first.dim);
        let (mut on_candidates, deeper) = below.split_rows(basis.len());
        let (on_first, on_second) = on_candidates.view_mut().split_rows(first.col_basis(self.op).rank());
        let (below_first, below_second) = deeper.split_rows(first.lines_below(self.op.after(Op::Trans)));
        threads::join(
            node.work::<F>(x.cols().max(MIN_COLUMNS_COST)) / 4,
            || self.up(first, x1, on_first, below_first),
            || self.up(second, x2, on_second, below_second),
        )?;
        basis.collect(self.field, on_candidates.view(), on_skeleton)
    }

    /// Step 2.
    fn down(
        &self,
        node: &Hss<F::Elem>,
        x: MatRef<'_, F::Elem>,
        from_outside: MatRef<'_, F::Elem>,
        below: Below<'_, F::Elem>,
        mut y: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        let Self { field, op, .. } = *self;
        let basis = node.row_basis(op);
        let fork = match &node.inside {
            Inside::Leaf(block) => {
                basis.spread(field, from_outside, y.view_mut())?;
                return dense::add_product(field, y, op.of(block.view()), x);
            }
            Inside::Fork(fork) => fork,
        };
        progress::checkpoint("apply", below.start, self.dim)?;
        node.for_each_descendant(LEVELS_AHEAD, &|later| later.prefetch_for_way_down(op));
        let [first, second] = &*fork.children;
        let (collected, collected_deeper) = below.collected.split_rows(node.col_basis(op).len());
        let (from_first, from_second) = collected.split_rows(first.col_basis(op).rank());
        let (mut on_candidates, spread_deeper) = below.spread.split_rows(basis.len());
        basis.spread(field, from_outside, on_candidates.view_mut())?;
        let (mut to_first, mut to_second) = on_candidates.split_rows(first.row_basis(op).rank());
        dense::add_product(field, to_first.view_mut(), fork.coupling(op, Part::Upper), from_second)?;
        dense::add_product(field, to_second.view_mut(), fork.coupling(op, Part::Lower), from_first)?;

        let (x1, x2) = x.split_rows(first.dim);
        let (y1, y2) = y.split_rows(first.dim);
        let (collected1, collected2) = collected_deeper.split_rows(first.lines_below(op.after(Op::Trans)));
        let (spread1, spread2) = spread_deeper.split_rows(first.lines_below(op));
        let below_first = Below { start: below.start, collected: collected1, spread: spread1 };
        let below_second = Below { start: below.start + first.dim, collected: collected2, spread: spread2 };
        threads::join(
            node.work::<F>(x.cols().max(MIN_COLUMNS_COST)),
            || self.down(first, x1, to_first.view(), below_first, y1),
            || self.down(second, x2, to_second.view(), below_second, y2),
        )
        .map(drop)
    }
}
