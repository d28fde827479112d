//! The hierarchically semiseparable (HSS) format: a binary tree as in RRR, but with nested bases.
//!
//! Each node stands for a range of indices. Its rows, without the node's own columns, have rank at most 2s, and some of
//! them, its *skeleton rows*, span the others. Likewise it has skeleton columns. A node picks its skeleton among its
//! *candidates*: a leaf's own lines, or the skeletons of the two children. That nests the bases, so a node keeps only
//!
//! - the weights that give its other candidates from its skeleton;
//! - its diagonal block, if it is a leaf;
//! - else the two *couplings*: the entries of the matrix on one child's skeleton rows and the other's skeleton columns.
//!
//! Leaves have about 4s rows, so the whole takes O(n s) elements. A node splits where one of RRR would.

mod apply;
mod basis;
mod convert;
mod elimination;
mod read;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, Storage};
use crate::runtime::progress;
use basis::NestedBasis;

/// A node, and at the root the whole matrix. The root's skeletons are empty.
pub(crate) struct Hss<E> {
    dim: usize,
    rows: NestedBasis<E>,
    cols: NestedBasis<E>,
    inside: Inside<E>,
}

enum Inside<E> {
    Leaf(Mat<E>),
    Fork(Fork<E>),
}

struct Fork<E> {
    children: Box<[Hss<E>; 2]>,
    /// Indexed by [`Part`]. The lower one has the rows of the second child and the columns of the first.
    couplings: [Mat<E>; 2],
    /// The candidates of this node and of all the forks below it, among the rows and among the columns.
    lines: [usize; 2],
}

impl<E: Element> Fork<E> {
    fn new(children: [Hss<E>; 2], couplings: [Mat<E>; 2]) -> Result<Self> {
        let lines_of = |op: Op| {
            children.iter().map(|child| child.row_basis(op).rank() + child.lines_below(op)).sum::<usize>()
        };
        let lines = [lines_of(Op::NoTrans), lines_of(Op::Trans)];
        Ok(Self { children: memory::boxed(children)?, couplings, lines })
    }

    /// The coupling that lies in `part` of `op(A)`.
    fn coupling(&self, op: Op, part: Part) -> MatRef<'_, E> {
        op.of(self.couplings[part.under(op) as usize].view())
    }
}

impl<E: Element> Hss<E> {
    pub(crate) fn dim(&self) -> usize {
        self.dim
    }

    /// The basis of the rows of `op(self)`.
    fn row_basis(&self, op: Op) -> &NestedBasis<E> {
        op.order(&self.rows, &self.cols).0
    }

    /// The basis of the columns of `op(self)`.
    fn col_basis(&self, op: Op) -> &NestedBasis<E> {
        op.order(&self.rows, &self.cols).1
    }

    /// The skeleton rows of all the nodes below this one, in `op(self)`.
    fn lines_below(&self, op: Op) -> usize {
        match &self.inside {
            Inside::Leaf(_) => 0,
            Inside::Fork(fork) => op.order(fork.lines[0], fork.lines[1]).0,
        }
    }

    /// The rough cost of a product by this many columns.
    fn work<F: Field>(&self, columns: usize) -> usize {
        let elements = self.dim * (4 * self.width() + 32);
        elements.saturating_mul(columns).saturating_mul(F::COST)
    }

    /// About the size of a skeleton below this node.
    fn width(&self) -> usize {
        match &self.inside {
            Inside::Leaf(_) => self.dim / 2,
            Inside::Fork(_) => self.rows.len().max(self.cols.len()) / 2,
        }
    }

    pub(crate) fn storage(&self) -> Storage {
        let inside = match &self.inside {
            Inside::Leaf(block) => block.storage(),
            Inside::Fork(Fork { children, couplings, .. }) => {
                let boxed = Storage { elements: 0, bytes: size_of::<[Self; 2]>() };
                let below = children.iter().map(Self::storage);
                Storage::total(couplings.iter().map(Mat::storage).chain(below).chain([boxed]))
            }
        };
        Storage::total([inside, self.rows.storage(), self.cols.storage()])
    }

    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        progress::heartbeat()?;
        let inside = match &self.inside {
            Inside::Leaf(block) => Inside::Leaf(Mat::copy_in(Layout::Columns, op.of(block.view()))?),
            Inside::Fork(fork) => {
                let coupling = |part| Mat::copy_in(Layout::Columns, fork.coupling(op, part));
                let children = [fork.children[0].copied(op)?, fork.children[1].copied(op)?];
                Inside::Fork(Fork::new(children, [coupling(Part::Lower)?, coupling(Part::Upper)?])?)
            }
        };
        let rows = self.row_basis(op).copied(Op::NoTrans)?;
        let cols = self.col_basis(op).copied(Op::Trans)?;
        Ok(Self { dim: self.dim, rows, cols, inside })
    }

    /// `factor` must not be zero. The bases stay as they are.
    pub(crate) fn scale<F: Field<Elem = E>>(&mut self, field: &F, factor: &E) {
        match &mut self.inside {
            Inside::Leaf(block) => dense::scale(field, block.view_mut(), factor),
            Inside::Fork(Fork { children, couplings, .. }) => {
                couplings.iter_mut().for_each(|coupling| dense::scale(field, coupling.view_mut(), factor));
                children.iter_mut().for_each(|child| child.scale(field, factor));
            }
        }
    }

    pub(crate) fn add_diagonal<F: Field<Elem = E>>(&mut self, field: &F, terms: &[E]) {
        match &mut self.inside {
            Inside::Leaf(block) => {
                for (i, term) in terms.iter().enumerate() {
                    block[(i, i)] = field.add(&block[(i, i)], term);
                }
            }
            Inside::Fork(fork) => {
                let (first, second) = terms.split_at(fork.children[0].dim);
                fork.children[0].add_diagonal(field, first);
                fork.children[1].add_diagonal(field, second);
            }
        }
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<E>> {
        let mut diagonal = memory::with_capacity(self.dim)?;
        self.append_diagonal(&mut diagonal);
        Ok(diagonal)
    }

    /// `diagonal` has room for it.
    fn append_diagonal(&self, diagonal: &mut Vec<E>) {
        match &self.inside {
            Inside::Leaf(block) => diagonal.extend((0..self.dim).map(|i| block[(i, i)].clone())),
            Inside::Fork(fork) => fork.children.iter().for_each(|child| child.append_diagonal(diagonal)),
        }
    }
}
