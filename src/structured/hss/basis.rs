//! The basis of a node's rows, or of its columns.

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, ColumnBasis, Layout, Mat, Op};
use crate::runtime::memory::{self, Storage};

/// A matrix U with a row for each candidate, and a column for each line of the skeleton. It is the identity on the
/// skeleton, and holds the weights on the other candidates.
pub(super) struct NestedBasis<E> {
    /// The candidates, with those of the skeleton first. Empty if they are in that order already, as they mostly are.
    order: Vec<usize>,
    weights: Mat<E>,
}

impl<E: Element> NestedBasis<E> {
    /// For the candidates that are the columns of `lines`. The skeleton is the first of them that are independent.
    /// The basis is that of the rows of `side` of the matrix.
    pub(super) fn new<F: Field<Elem = E>>(field: &F, side: Op, lines: Mat<E>) -> Result<Self> {
        let ColumnBasis { chosen, others, weights } = ColumnBasis::new(field, lines)?;
        let is_in_order = chosen.last().is_none_or(|&last| last + 1 == chosen.len());
        let order = if is_in_order { Vec::new() } else { memory::collect(chosen.into_iter().chain(others))? };
        Ok(Self { order, weights: Mat::copy_in(layout_for(side), weights.view().t())? })
    }

    /// The size of the skeleton.
    pub(super) fn rank(&self) -> usize {
        self.weights.cols()
    }

    /// The rows of U outside the skeleton.
    pub(super) fn weights(&self) -> MatRef<'_, E> {
        self.weights.view()
    }

    /// The number of candidates.
    pub(super) fn len(&self) -> usize {
        self.weights.rows() + self.rank()
    }

    /// The candidate at `place` of the order that has the skeleton first.
    pub(super) fn candidate(&self, place: usize) -> usize {
        self.order.get(place).copied().unwrap_or(place)
    }

    /// `on_skeleton = U^T on_candidates`.
    pub(super) fn collect<F: Field<Elem = E>>(
        &self,
        field: &F,
        on_candidates: MatRef<'_, E>,
        mut on_skeleton: MatMut<'_, E>,
    ) -> Result<()> {
        let mut reordered = Mat::empty(Layout::for_width(on_candidates.cols()));
        let in_order = if self.order.is_empty() {
            on_candidates
        } else {
            reordered.gather_rows(on_candidates, &self.order)?;
            reordered.view()
        };
        let (skeleton, others) = in_order.split_rows(self.rank());
        on_skeleton.view_mut().copy_from(skeleton);
        dense::add_product(field, on_skeleton, self.weights.view().t(), others)
    }

    /// `on_candidates = U on_skeleton`.
    pub(super) fn spread<F: Field<Elem = E>>(
        &self,
        field: &F,
        on_skeleton: MatRef<'_, E>,
        on_candidates: MatMut<'_, E>,
    ) -> Result<()> {
        let write_in_order = |target: MatMut<'_, E>| {
            let (skeleton, others) = target.split_rows(self.rank());
            skeleton.copy_from(on_skeleton);
            dense::set_product(field, others, self.weights.view(), on_skeleton)
        };
        if self.order.is_empty() {
            return write_in_order(on_candidates);
        }
        let width = on_skeleton.cols();
        let mut in_order = Mat::zeros_in(Layout::for_width(width), self.len(), width)?;
        write_in_order(in_order.view_mut())?;
        dense::scatter_rows(on_candidates, &self.order, in_order.view());
        Ok(())
    }

    /// `U on_skeleton`, in a new matrix.
    pub(super) fn spread_out<F: Field<Elem = E>>(
        &self,
        field: &F,
        on_skeleton: MatRef<'_, E>,
    ) -> Result<Mat<E>> {
        let mut on_candidates = Mat::zeros_in(Layout::Columns, self.len(), on_skeleton.cols())?;
        self.spread(field, on_skeleton, on_candidates.view_mut())?;
        Ok(on_candidates)
    }

    /// A copy, to serve for the rows of `side` of a matrix.
    pub(super) fn copied(&self, side: Op) -> Result<Self> {
        Ok(Self {
            order: memory::copied(&self.order)?,
            weights: Mat::copy_in(layout_for(side), self.weights())?,
        })
    }

    pub(super) fn prefetch(&self) {
        self.weights.prefetch();
    }

    pub(super) fn storage(&self) -> Storage {
        Storage::total([Storage::of(&self.order), self.weights.storage()])
    }
}

/// A product A x spreads by the bases of the rows, and collects by those of the columns. Either is fastest where it adds
/// up whole lines of the weights.
fn layout_for(side: Op) -> Layout {
    if side == Op::NoTrans { Layout::Columns } else { Layout::Rows }
}
