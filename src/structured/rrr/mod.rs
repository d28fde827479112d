//! The recursive rank revealing representation, the paper's RRR.
//!
//! A matrix is a dense leaf, or is split in four:
//!
//! ```text
//! A11 A12     A11 and A22 are square, and again RRR.
//! A21 A22     A12 and A21 have rank at most s, and each is kept as two thin factors.
//! ```
//!
//! That takes O(n s log n) elements. A11 has [`split`] rows, and no block of at most [`MIN_LEAF`] rows is
//! split.

mod apply;
mod arithmetic;
mod convert;
mod invert;

pub(super) use convert::{Members, diagonal_block};

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::lowrank::LowRank;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, Storage};

/// A block of at most this size is never split.
const MIN_LEAF: usize = 32;

pub(crate) enum Rrr<E> {
    Leaf(Mat<E>),
    Node(Node<E>),
}

pub(crate) struct Node<E> {
    /// A11 and A22.
    diagonal: Box<[Rrr<E>; 2]>,
    /// A21 and A12, each with its own rank.
    lower: LowRank<E>,
    upper: LowRank<E>,
}

/// The size of A11. It depends on n alone, so that the trees of any two matrices line up.
pub(super) fn split(n: usize) -> usize {
    n.next_power_of_two() / 2
}

/// Whether a block is clearly smaller dense than split into off-diagonal blocks of these ranks.
fn is_leaf(n: usize, lower_rank: usize, upper_rank: usize) -> bool {
    n <= MIN_LEAF.max(3 * (lower_rank + upper_rank) / 2)
}

impl<E: Element> Node<E> {
    fn off_diagonal(&self, part: Part) -> &LowRank<E> {
        if part == Part::Lower { &self.lower } else { &self.upper }
    }
}

impl<E: Element> Rrr<E> {
    /// The matrix of these four blocks, which is a leaf if that is smaller.
    fn join<F: Field<Elem = E>>(
        field: &F,
        diagonal: [Self; 2],
        lower: LowRank<E>,
        upper: LowRank<E>,
    ) -> Result<Self> {
        let top = diagonal[0].dim();
        let bottom = diagonal[1].dim();
        debug_assert_eq!(top, split(top + bottom));
        debug_assert_eq!(lower.shape(), (bottom, top));
        debug_assert_eq!(upper.shape(), (top, bottom));
        let is_leaf = is_leaf(top + bottom, lower.rank(), upper.rank());
        let node = Self::Node(Node { diagonal: memory::boxed(diagonal)?, lower, upper });
        if is_leaf { node.expand(field).map(Self::Leaf) } else { Ok(node) }
    }

    /// The paper's construction, for the dense blocks that arithmetic on leaves gives.
    fn from_dense<F: Field<Elem = E>>(field: &F, a: MatRef<'_, E>) -> Result<Self> {
        let n = a.rows();
        let half = split(n);
        if n > MIN_LEAF {
            let lower = LowRank::from_dense(field, Mat::copy_of(a.block(half.., ..half))?)?;
            let upper = LowRank::from_dense(field, Mat::copy_of(a.block(..half, half..))?)?;
            if !is_leaf(n, lower.rank(), upper.rank()) {
                let a11 = Self::from_dense(field, a.block(..half, ..half))?;
                let a22 = Self::from_dense(field, a.block(half.., half..))?;
                return Self::join(field, [a11, a22], lower, upper);
            }
        }
        Mat::copy_in(Layout::Columns, a).map(Self::Leaf)
    }

    pub(crate) fn dim(&self) -> usize {
        match self {
            Self::Leaf(block) => block.rows(),
            Self::Node(node) => node.lower.shape().0 + node.lower.shape().1,
        }
    }

    /// The rough cost of multiplying by this many vectors.
    fn work<F: Field>(&self, columns: usize) -> usize {
        let width = match self {
            Self::Leaf(block) => block.rows(),
            Self::Node(node) => {
                let levels = (self.dim() / MIN_LEAF).ilog2() as usize;
                MIN_LEAF + (node.lower.rank() + node.upper.rank()) * levels
            }
        };
        (self.dim() * width).saturating_mul(columns).saturating_mul(F::COST)
    }

    /// The largest rank of an off-diagonal block.
    fn max_rank(&self) -> usize {
        let Self::Node(Node { diagonal, lower, upper }) = self else { return 0 };
        let here = lower.rank().max(upper.rank());
        let below = diagonal[0].max_rank().max(diagonal[1].max_rank());
        here.max(below)
    }

    pub(crate) fn storage(&self) -> Storage {
        match self {
            Self::Leaf(block) => block.storage(),
            Self::Node(Node { diagonal, lower, upper }) => {
                let children = Storage { elements: 0, bytes: size_of::<[Self; 2]>() };
                Storage::total([
                    children,
                    diagonal[0].storage(),
                    diagonal[1].storage(),
                    lower.storage(),
                    upper.storage(),
                ])
            }
        }
    }

    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        Ok(match self {
            Self::Leaf(block) => Self::Leaf(Mat::copy_in(Layout::Columns, op.of(block.view()))?),
            Self::Node(node) => {
                let copy =
                    |part: Part| node.off_diagonal(part.under(op)).try_clone().map(|block| block.under(op));
                let diagonal = memory::boxed([node.diagonal[0].copied(op)?, node.diagonal[1].copied(op)?])?;
                Self::Node(Node { diagonal, lower: copy(Part::Lower)?, upper: copy(Part::Upper)? })
            }
        })
    }

    /// `factor` must not be zero.
    pub(crate) fn scale<F: Field<Elem = E>>(&mut self, field: &F, factor: &E) {
        match self {
            Self::Leaf(block) => dense::scale(field, block.view_mut(), factor),
            Self::Node(Node { diagonal, lower, upper }) => {
                diagonal[0].scale(field, factor);
                diagonal[1].scale(field, factor);
                lower.scale(field, factor);
                upper.scale(field, factor);
            }
        }
    }

    pub(crate) fn add_diagonal<F: Field<Elem = E>>(&mut self, field: &F, terms: &[E]) {
        match self {
            Self::Leaf(block) => {
                for (i, term) in terms.iter().enumerate() {
                    block[(i, i)] = field.add(&block[(i, i)], term);
                }
            }
            Self::Node(node) => {
                let (first, second) = terms.split_at(split(terms.len()));
                node.diagonal[0].add_diagonal(field, first);
                node.diagonal[1].add_diagonal(field, second);
            }
        }
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<E>> {
        let mut diagonal = memory::filled(self.dim(), E::default())?;
        self.write_diagonal(&mut diagonal);
        Ok(diagonal)
    }

    fn write_diagonal(&self, target: &mut [E]) {
        match self {
            Self::Leaf(block) => {
                for (i, entry) in target.iter_mut().enumerate() {
                    entry.clone_from(&block[(i, i)]);
                }
            }
            Self::Node(node) => {
                let (first, second) = target.split_at_mut(split(target.len()));
                node.diagonal[0].write_diagonal(first);
                node.diagonal[1].write_diagonal(second);
            }
        }
    }
}
