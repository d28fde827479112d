//! The product `y = op(A) x` by dense columns, in O(n s) a column. For a Compact Bruhat matrix, this is LeftCBxTS,
//! Algorithm 14 of Pernet and Storjohann, once for each triangle.
//!
//! A [`Pass`] takes the blocks of one triangle in the order of its flow. At block k it does three things:
//!
//! 1. If it is the first pass to come there, set `y_k = d x_k`. The paper's trailing terms are part of d.
//! 2. Add `p states` to `y_k`. The states are the paper's partial sum Z, and this product is its V.
//! 3. Replace the states by `r states + q x_k`. The second term is the paper's X, and r does the work of its
//!    permutation R.
//!
//! For the transpose, the triangles change places, and so do p and q. A wide x is first cut into strips of columns.

use std::mem::swap;
use std::ops::Range;

use super::Sss;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::{progress, threads};

/// Columns that one pass carries, so that its states stay in cache.
const STRIP: usize = 128;

/// A product by one vector waits for memory, and takes about as long as one by this many columns.
const MIN_COLUMNS_COST: usize = 4;

/// Panels lie anywhere on the heap. They are prefetched if together they outgrow a core's own cache of this size.
const CACHE_BYTES: usize = 1 << 20;

/// How many blocks early they are prefetched.
const LOOKAHEAD: isize = 6;

/// A product by so many columns reads a panel across its lines, and has too little work to hide the waits.
const FEW_COLUMNS: Range<usize> = 4..20;

/// Multiply-adds between two checkpoints.
const CHECKPOINT_WORK: usize = 1 << 20;

impl<E: Element> Sss<E> {
    /// `y = op(A) x`. Fastest where both are laid out as [`Layout::for_width`] says.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        mut y: MatMut<'_, E>,
    ) -> Result<()> {
        if y.is_empty() {
            return Ok(());
        }
        let count = self.blocks.len();
        let work = self.work::<F>(x.cols().max(MIN_COLUMNS_COST));
        let threads = threads::available(work);
        let is_zero = |part: Part| self.widths[part.under(op) as usize] == 0;
        let only_part = Part::BOTH.into_iter().find(|part| is_zero(part.opposite()));
        let passes = if only_part.is_some() { 1 } else { 2 };

        let has_idle_threads = threads > passes;
        if x.cols() > STRIP || (has_idle_threads && x.cols() >= STRIP / 2) {
            let middle = (x.cols() / 2).next_multiple_of(STRIP / 4);
            let (x_left, x_right) = x.split_cols(middle);
            let (y_left, y_right) = y.split_cols(middle);
            threads::join(
                work,
                || self.apply(field, op, x_left, y_left),
                || self.apply(field, op, x_right, y_right),
            )?;
            return Ok(());
        }

        if let Some(part) = only_part {
            let mut pass = Pass::new(self, field, op, part, x)?;
            return pass.over(0..count, Stage::First, y);
        }
        let mut down = Pass::new(self, field, op, Part::Lower, x)?;
        let mut up = Pass::new(self, field, op, Part::Upper, x)?;
        if threads == 1 {
            down.over(0..count, Stage::First, y.view_mut())?;
            return up.over(0..count, Stage::Second, y);
        }

        // The passes start at opposite ends and cross in the middle, so each thread keeps to its own rows.
        let middle = count / 2;
        let (mut top, mut bottom) = y.split_rows(self.first_row_under(op, middle));
        threads::join(
            work,
            || down.over(0..middle, Stage::First, top.view_mut()),
            || up.over(middle..count, Stage::First, bottom.view_mut()),
        )?;
        threads::join(
            work,
            || up.over(0..middle, Stage::Second, top),
            || down.over(middle..count, Stage::Second, bottom),
        )?;
        Ok(())
    }

    /// The first row of `block` in `op(self)`.
    #[inline]
    fn first_row_under(&self, op: Op, block: usize) -> usize {
        match op {
            Op::NoTrans => self.row_cuts[block],
            Op::Trans => self.col_cuts[block],
        }
    }
}

/// The first pass over a block sets its rows of y, with the diagonal block, and the second adds to them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    First,
    Second,
}

/// The product by one triangle of `op(A)`, under way.
struct Pass<'a, F: Field> {
    sss: &'a Sss<F::Elem>,
    field: &'a F,
    op: Op,
    part: Part,
    x: MatRef<'a, F::Elem>,
    /// A column for each column of x. The first rows are the states that come in to the next block.
    state: Mat<F::Elem>,
    /// Receives the states from a transition, and then changes places with `state`.
    spare: Mat<F::Elem>,
}

impl<'a, F: Field> Pass<'a, F> {
    fn new(sss: &'a Sss<F::Elem>, field: &'a F, op: Op, part: Part, x: MatRef<'a, F::Elem>) -> Result<Self> {
        let layout = Layout::for_width(x.cols());
        let most_states = sss.widths[part.under(op) as usize];
        let state = Mat::zeros_in(layout, most_states, x.cols())?;
        let spare = Mat::zeros_in(layout, most_states, x.cols())?;
        Ok(Self { sss, field, op, part, x, state, spare })
    }

    /// Goes on through `blocks`, whose rows `y` holds.
    fn over(&mut self, blocks: Range<usize>, stage: Stage, mut y: MatMut<'_, F::Elem>) -> Result<()> {
        let Self { sss, field, op, x, .. } = *self;
        let stored_part = self.part.under(op);
        let first_row = sss.first_row_under(op, blocks.start);
        let is_large = sss.work::<F>(size_of::<F::Elem>()) > CACHE_BYTES * F::COST;
        let lookahead = self.part.direction() * LOOKAHEAD;
        let blocks_per_checkpoint = CHECKPOINT_WORK * sss.blocks.len() / sss.work::<F>(x.cols()).max(1);
        let checkpoint_mask = blocks_per_checkpoint.next_power_of_two() - 1;
        let mut state = self.state.view_mut();
        let mut spare = self.spare.view_mut();
        let mut swapped = false;

        for (step, k) in self.part.flow(blocks.clone()).enumerate() {
            if step & checkpoint_mask == 0 {
                progress::checkpoint("apply", stage as usize * blocks.len() + step, 2 * blocks.len())?;
            }
            if is_large && let Some(later) = sss.blocks.get(k.wrapping_add_signed(lookahead)) {
                later.link(stored_part).p.prefetch();
                later.link(stored_part).q.prefetch();
                if stage == Stage::First {
                    later.d.prefetch();
                }
            }
            let block = &sss.blocks[k];
            let link = block.link(stored_part);
            if is_large && FEW_COLUMNS.contains(&x.cols()) {
                link.p.prefetch_all();
                link.q.prefetch_all();
            }
            let (rows, cols) = op.order(sss.rows_of(k), sss.cols_of(k));
            let (p, q) = op.order(op.of(link.p.view()), op.of(link.q.view()));
            let x = x.block(cols, ..);
            let mut y = y.block_mut(rows.start - first_row..rows.end - first_row, ..);

            // Steps 1 and 2.
            if stage == Stage::First {
                dense::set_product(field, y.view_mut(), op.of(block.d.view()), x)?;
            }
            dense::add_product(field, y, p, state.view().block(..p.cols(), ..))?;

            // Step 3.
            if !link.r.is_identity() {
                let incoming = state.view().block(..p.cols(), ..);
                let outgoing = spare.block_mut(..q.rows(), ..);
                link.r.apply(field, op, incoming, outgoing)?;
                swap(&mut state, &mut spare);
                swapped = !swapped;
            }
            dense::add_product(field, state.block_mut(..q.rows(), ..), q, x)?;
        }
        if swapped {
            swap(&mut self.state, &mut self.spare);
        }
        Ok(())
    }
}
