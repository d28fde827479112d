//! From any SSS generator to the canonical one, in O(n s^2). This is the recompression after every
//! sum, product and inverse.
//!
//! It settles the paper's open problem of a product in linear time, and `docs/method.md` derives it.
//!
//! Before a cut, a row of the triangle is a combination of the rows of one matrix: the map from x to the
//! state at the cut. The first independent columns of that map are the cut's *witnesses*. There are at most
//! as many as states. The row is determined by its entries in the witnesses, and its first nonzero entry is
//! in one of them. So the [`Sweep`] finds the same pivots if it sees only the witnesses in place of a panel's
//! whole left block.
//!
//! For each triangle:
//!
//! 1. Go through the blocks in the direction in which the state flows. The witnesses after a block are among
//!    its *candidates*: the witnesses before it, and then its own columns. An echelon form picks them, and
//!    writes the other candidates as their combinations: [`WitnessedBlock::new`].
//! 2. Go back through the blocks. The live rows of the sweep are known on the witnesses after the block.
//!    Extend them by those combinations to all its candidates, and eliminate the block's rows on the
//!    candidates as one panel.

use super::sweep::Sweep;
use super::{Generator, Triangle};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, ColumnBasis, Layout, Mat, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::sss::{Link, Sss, for_both_parts};

impl<E: Element> Generator<E> {
    pub(crate) fn from_sss<F: Field<Elem = E>>(field: &F, sss: &Sss<E>) -> Result<Self> {
        let sss = sss.balanced(field)?;
        let work = sss.work::<F>(4 * sss.width());
        let triangles = for_both_parts(work, |part| compress(field, &sss, part))?;
        Ok(Self { diagonal: sss.diagonal()?, triangles })
    }
}

/// What step 1 finds out about a block.
struct WitnessedBlock<E> {
    /// The witnesses before the block, as columns of the left triangular matrix. They increase.
    witnesses: Vec<usize>,
    /// The block's rows in those columns.
    entries: Mat<E>,
    /// The candidates that are witnesses after the block, and the other candidates. Both lists increase.
    chosen: Vec<usize>,
    others: Vec<usize>,
    /// In every later row, the entries in `others` are those in `chosen` times this matrix.
    weights: Mat<E>,
}

/// Steps 1 and 2 for one triangle.
fn compress<F: Field>(field: &F, sss: &Sss<F::Elem>, part: Part) -> Result<Triangle<F::Elem>> {
    let count = sss.blocks().len();
    // Each of the two triangles goes through the blocks twice.
    let steps_before = 2 * count * part as usize;
    let report = |step: usize| progress::checkpoint("recompress", steps_before + step, 4 * count);

    // Step 1.
    let mut witnessed = memory::with_capacity(count)?;
    let mut witnesses = Vec::new();
    let mut states = Mat::zeros(0, 0)?;
    let mut first_own_col = 0;
    for (step, k) in part.flow(0..count).enumerate() {
        report(step)?;
        let link = sss.blocks()[k].link(part);
        let block = WitnessedBlock::new(field, part, link, witnesses, &mut states)?;
        witnesses = block.witnesses_after(first_own_col)?;
        first_own_col += sss.rows_of(k).len();
        witnessed.try_push(block)?;
    }

    // Step 2.
    let mut sweep = Sweep::new(part, sss.dim())?;
    let backwards = part.opposite().flow(0..count).zip(witnessed.into_iter().rev());
    for (step, (k, block)) in backwards.enumerate() {
        report(count + step)?;
        sweep.insert_columns(field, &block.chosen, &block.others, block.weights.view())?;
        let left_block = block.entries.view();
        let own_block = sss.blocks()[k].d.view();
        let mut panel = match part {
            Part::Lower => Mat::beside(Layout::Rows, left_block.flip_rows(), own_block.flip_rows())?,
            Part::Upper => Mat::beside(Layout::Rows, left_block, own_block.flip_cols())?,
        };
        sweep.eliminate_panel(field, panel.view_mut(), &|index| block.witnesses[index])?;
    }
    sweep.finish()
}

impl<E: Element> WitnessedBlock<E> {
    /// Column j of `states` is the state that witness j gives at the cut before the block. On return,
    /// `states` is the same for the cut after it.
    fn new<F: Field<Elem = E>>(
        field: &F,
        part: Part,
        link: &Link<E>,
        witnesses: Vec<usize>,
        states: &mut Mat<E>,
    ) -> Result<Self> {
        debug_assert_eq!(states.cols(), witnesses.len());
        debug_assert!(witnesses.is_sorted());
        let entries = dense::product(field, link.p.view(), states.view())?;

        // The state that each candidate gives after the block. The upper triangle's columns are mirrored.
        let q = if part == Part::Lower { link.q.view() } else { link.q.view().flip_cols() };
        let candidates = link.reachable(field, states.view(), q)?;

        let ColumnBasis { chosen, others, weights } = ColumnBasis::new(field, candidates.try_clone()?)?;
        *states = dense::gather_cols(candidates.view(), &chosen)?;
        Ok(Self { witnesses, entries, chosen, others, weights })
    }

    /// The chosen candidates as columns of the left triangular matrix, where the block starts at
    /// `first_own_col`.
    fn witnesses_after(&self, first_own_col: usize) -> Result<Vec<usize>> {
        let column_of = |&candidate: &usize| match self.witnesses.get(candidate) {
            Some(&column) => column,
            None => first_own_col + (candidate - self.witnesses.len()),
        };
        memory::collect(self.chosen.iter().map(column_of))
    }
}
