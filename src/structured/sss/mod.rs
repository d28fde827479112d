//! Block sequentially semiseparable (SSS) generators.
//!
//! The matrix is cut into blocks of rows and of columns. Block k keeps its diagonal block `d`, and one *link* for
//! each triangle. In a product `y = A x`, a short vector flows along the links of a triangle: down the matrix for
//! the lower one, and up for the upper one. Its entries, the *states*, hold all that the rows ahead need to know
//! about the entries of x behind. Link k computes
//!
//! ```text
//! y_k       += p states_in
//! states_out = r states_in + q x_k
//! ```
//!
//! So below the diagonal, block (i, j) is `p_i r_(i-1) ... r_(j+1) q_j`. The matrix r is the *transition*, and p,
//! q and d are called *panels*.
//!
//! A Compact Bruhat matrix has this type too. Its transitions only keep or drop states, and hold no elements.

mod apply;
mod block;
mod elimination;
mod entrywise;
mod inverse;
mod minimality;
mod pieces;
mod product;
mod recut;
mod regroup;
mod solver;
mod straighten;
mod sum;
mod transition;
mod two_ends;

use std::ops::Range;

pub(crate) use elimination::BlockSource;
pub(crate) use pieces::no_schur_complement;
pub(crate) use regroup::{MIN_BLOCK, balanced_cuts, block_size_for, compact_block_size, uniform_cuts};
pub(crate) use solver::Solver;
pub(crate) use transition::Transition;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Layout, Mat, Op, Part};
use crate::runtime::memory::{self, Storage};
use crate::runtime::threads;

/// Panels lie anywhere on the heap, so a pass over the blocks prefetches them this many blocks early.
const BLOCKS_AHEAD: usize = 2;

/// What one block does in one triangle.
pub(crate) struct Link<E> {
    /// A row for each row of the block, and a column for each state that comes in.
    pub(crate) p: Mat<E>,
    /// A row for each state that goes out, and a column for each column of the block.
    pub(crate) q: Mat<E>,
    /// A row for each state that goes out, and a column for each that comes in.
    pub(crate) r: Transition<E>,
}

impl<E: Element> Link<E> {
    /// A link of a triangle that is zero.
    fn empty(rows: usize, cols: usize) -> Result<Self> {
        Ok(Self { p: Mat::zeros(rows, 0)?, q: Mat::zeros(0, cols)?, r: Transition::Identity })
    }

    /// `[r states, q]`, which spans the states that can go out if `states` spans those that come in.
    /// `q` is this link's, with its columns in any order.
    pub(crate) fn reachable<F: Field<Elem = E>>(
        &self,
        field: &F,
        states: MatRef<'_, E>,
        q: MatRef<'_, E>,
    ) -> Result<Mat<E>> {
        let mut reachable = Mat::zeros(q.rows(), states.cols() + q.cols())?;
        self.r.apply(field, Op::NoTrans, states, reachable.block_mut(.., ..states.cols()))?;
        reachable.block_mut(.., states.cols()..).copy_from(q);
        Ok(reachable)
    }

    pub(crate) fn dense_transition<F: Field<Elem = E>>(&self, field: &F) -> Result<Mat<E>> {
        let mut matrix = Mat::zeros_in(Layout::Columns, self.states_out(), self.states_in())?;
        self.r.write(field, matrix.view_mut());
        Ok(matrix)
    }

    fn prefetch(&self) {
        self.p.prefetch();
        self.q.prefetch();
        if let Transition::Dense(matrix) = &self.r {
            matrix.prefetch();
        }
    }

    pub(crate) fn states_in(&self) -> usize {
        self.p.cols()
    }

    pub(crate) fn states_out(&self) -> usize {
        self.q.rows()
    }
}

/// A block row: its diagonal block, which may be rectangular, and its link in each triangle.
pub(crate) struct Block<E> {
    pub(crate) d: Mat<E>,
    pub(crate) links: [Link<E>; 2],
}

impl<E: Element> Block<E> {
    fn prefetch(&self) {
        self.d.prefetch();
        self.links.iter().for_each(Link::prefetch);
    }

    #[inline]
    pub(crate) fn link(&self, part: Part) -> &Link<E> {
        &self.links[part as usize]
    }
}

/// A generator. [`Sss::new`] checks its shapes in debug builds:
///
/// - In each link, `p` has as many rows as `d`, and `q` has as many columns as `d`.
/// - Each transition takes the columns of its `p` to the rows of its `q`.
/// - As many states come in to a link as go out of the link before it in the flow.
/// - No state enters the first link of a triangle or leaves the last.
///
/// The blocks of a square matrix are square. Those of a [`Solver`], and of several matrices that are stacked on
/// shared states, are rectangular and may be empty. Products by columns take both kinds, while reading entries,
/// regrouping, arithmetic and elimination need square blocks.
pub(crate) struct Sss<E> {
    blocks: Vec<Block<E>>,
    /// The first row of each block, and then the number of rows.
    row_cuts: Vec<usize>,
    /// The first column of each block, and then the number of columns.
    col_cuts: Vec<usize>,
    /// The most states at any cut of each triangle.
    widths: [usize; 2],
    /// Present only if every transition just keeps or drops states. `labels[part][cut]` names the states at a
    /// cut, in increasing order, and a state keeps its label from cut to cut. So an entry far from the diagonal
    /// can be read without passing the blocks in between.
    labels: Option<[Vec<Vec<u32>>; 2]>,
}

impl<E: Element> Sss<E> {
    pub(crate) fn new(blocks: Vec<Block<E>>) -> Result<Self> {
        if cfg!(debug_assertions) {
            assert_shapes(&blocks, Part::Lower);
            assert_shapes(&blocks, Part::Upper);
        }
        let row_cuts = cuts_between(&blocks, Mat::rows)?;
        let col_cuts = cuts_between(&blocks, Mat::cols)?;
        let widths = Part::BOTH.map(|part| most_states(&blocks, part));
        Ok(Self { blocks, row_cuts, col_cuts, widths, labels: None })
    }

    pub(crate) fn with_labels(self, labels: [Vec<Vec<u32>>; 2]) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Whether an entry far from the diagonal costs as little as a near one.
    pub(crate) fn has_labels(&self) -> bool {
        self.labels.is_some()
    }

    pub(crate) fn blocks(&self) -> &[Block<E>] {
        &self.blocks
    }

    /// The number of rows.
    pub(crate) fn dim(&self) -> usize {
        self.row_cuts[self.blocks.len()]
    }

    #[inline]
    pub(crate) fn rows_of(&self, block: usize) -> Range<usize> {
        self.row_cuts[block]..self.row_cuts[block + 1]
    }

    #[inline]
    fn cols_of(&self, block: usize) -> Range<usize> {
        self.col_cuts[block]..self.col_cuts[block + 1]
    }

    /// The block to prefetch when a pass along `part` is at block `k`.
    fn block_ahead(&self, part: Part, k: usize) -> Option<&Block<E>> {
        let offset = part.direction() * BLOCKS_AHEAD as isize;
        self.blocks.get(k.wrapping_add_signed(offset))
    }

    /// The larger of the two triangles' states at the cut before `block`.
    fn states_before(&self, block: usize) -> usize {
        let Some(block) = self.blocks.get(block) else { return 0 };
        let lower = block.link(Part::Lower).states_in();
        let upper = block.link(Part::Upper).states_out();
        lower.max(upper)
    }

    /// The rough cost of a product by `columns` vectors. An elimination costs about `work(width())`.
    pub(crate) fn work<F: Field>(&self, columns: usize) -> usize {
        let elements = self.dim() * (4 * self.width() + MIN_BLOCK);
        elements.saturating_mul(columns).saturating_mul(F::COST)
    }

    /// The most states at any cut of either triangle.
    pub(crate) fn width(&self) -> usize {
        self.widths[0].max(self.widths[1])
    }

    /// A generator of the same partition, made a block at a time on all threads.
    fn map_blocks<F: Field>(
        &self,
        columns: usize,
        block: &(impl Fn(usize) -> Result<Block<E>> + Sync),
    ) -> Result<Self> {
        let count = self.blocks.len();
        let work_per_block = self.work::<F>(columns) / count.max(1);
        let blocks = threads::map(0..count, work_per_block, block)?;
        Self::new(blocks)
    }

    /// The number of field elements held. Unlike [`storage`](Self::storage), it does not read them.
    pub(crate) fn elements(&self) -> usize {
        let of_link = |link: &Link<E>| {
            link.p.rows() * link.states_in() + link.states_out() * link.q.cols() + link.r.elements()
        };
        let of_block = |block: &Block<E>| {
            block.d.rows() * block.d.cols() + block.links.iter().map(of_link).sum::<usize>()
        };
        self.blocks.iter().map(of_block).sum()
    }

    pub(crate) fn storage(&self) -> Storage {
        let diagonal = self.blocks.iter().map(|block| block.d.storage());
        let links = self.blocks.iter().flat_map(|block| &block.links);
        let panels = links.flat_map(|link| [link.p.storage(), link.q.storage(), link.r.storage()]);
        let label_tables = self.labels.iter().flatten();
        let labels = label_tables.flat_map(|cuts| cuts.iter().map(Storage::of).chain([Storage::of(cuts)]));
        let tables = [Storage::of(&self.blocks), Storage::of(&self.row_cuts), Storage::of(&self.col_cuts)];
        Storage::total(diagonal.chain(panels).chain(labels).chain(tables))
    }
}

/// Zero, and then the running sums of the `size` of each diagonal block.
fn cuts_between<E: Element>(blocks: &[Block<E>], size: fn(&Mat<E>) -> usize) -> Result<Vec<usize>> {
    let sizes = blocks.iter().map(|block| size(&block.d));
    let mut end = 0;
    memory::collect([0].into_iter().chain(sizes).map(|len| {
        end += len;
        end
    }))
}

/// The most states at any cut of one triangle.
pub(crate) fn most_states<E: Element>(blocks: &[Block<E>], part: Part) -> usize {
    blocks.iter().map(|block| block.link(part).states_in()).max().unwrap_or(0)
}

/// Panics unless the links of `part` have the shapes that [`Sss`] describes.
fn assert_shapes<E: Element>(blocks: &[Block<E>], part: Part) {
    let mut states = 0;
    for k in part.flow(0..blocks.len()) {
        let block = &blocks[k];
        let link = block.link(part);
        assert_eq!(link.p.rows(), block.d.rows(), "the rows of p in {part:?} link {k}");
        assert_eq!(link.q.cols(), block.d.cols(), "the columns of q in {part:?} link {k}");
        assert_eq!(link.states_in(), states, "the states that enter {part:?} link {k}");
        assert!(link.r.fits(link.states_out(), states), "the transition of {part:?} link {k}");
        states = link.states_out();
    }
    assert_eq!(states, 0, "states leave the last {part:?} link");
}

/// Runs `task` for the lower and the upper triangle, on two threads if their `work` is worth a thread.
pub(crate) fn for_both_parts<T: Send>(
    work: usize,
    task: impl Fn(Part) -> Result<T> + Sync,
) -> Result<[T; 2]> {
    threads::join(work, || task(Part::Lower), || task(Part::Upper)).map(Into::into)
}
