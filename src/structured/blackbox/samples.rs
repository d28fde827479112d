//! Random columns, and their products by a matrix and by its transpose.

use std::ops::Range;

use super::{Plan, no_one_matrix};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::{self, Mat, Op};
use crate::runtime::memory::TryGrow;

/// `y = op(A) x`.
pub(crate) struct Batch<E> {
    pub(crate) x: Mat<E>,
    pub(crate) y: Mat<E>,
}

impl<E: Element> Batch<E> {
    /// Whether `product` is y.
    pub(crate) fn is_matched_by(&self, product: &Mat<E>) -> bool {
        are_equal(&self.y, product)
    }
}

pub(crate) struct Samples<E> {
    n: usize,
    /// Each pair is indexed by [`Op`], and its two batches are equally wide.
    pairs: Vec<[Batch<E>; 2]>,
}

impl<E: Element> Samples<E> {
    pub(crate) fn new(n: usize) -> Self {
        Self { n, pairs: Vec::new() }
    }

    pub(super) fn dim(&self) -> usize {
        self.n
    }

    /// Those of the matrix. Its transpose has as many.
    pub(crate) fn columns(&self) -> usize {
        self.pairs.iter().map(|[batch, _]| batch.x.cols()).sum()
    }

    /// Fails unless each new batch agrees with the first columns of the other side, as v^T (A x) = (A^T v)^T x.
    ///
    /// Products that fit no one matrix would look like a matrix of full rank, and take n columns to refute.
    pub(crate) fn add<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        pair: [Batch<E>; 2],
        plan: Plan,
    ) -> Result<()> {
        let first = self.pairs.first().unwrap_or(&pair);
        for (batch, other) in pair.iter().zip(first.iter().rev()) {
            let witnesses = ..plan.test_columns.min(other.x.cols());
            let by_matrix = dense::product(field, other.x.block(.., witnesses).t(), batch.y.view())?;
            let by_transpose = dense::product(field, other.y.block(.., witnesses).t(), batch.x.view())?;
            if !are_equal(&by_matrix, &by_transpose) {
                return Err(no_one_matrix());
            }
        }
        self.pairs.try_push(pair)
    }

    /// Writes these `rows` of all the x of `op`, and of all its y.
    pub(super) fn read(&self, op: Op, rows: Range<usize>, mut x: MatMut<'_, E>, mut y: MatMut<'_, E>) {
        let mut cols = 0..0;
        for pair in &self.pairs {
            let batch = &pair[op as usize];
            cols = cols.end..cols.end + batch.x.cols();
            x.block_mut(.., cols.clone()).copy_from(batch.x.block(rows.clone(), ..));
            y.block_mut(.., cols.clone()).copy_from(batch.y.block(rows.clone(), ..));
        }
    }
}

fn are_equal<E: Element>(a: &Mat<E>, b: &Mat<E>) -> bool {
    a.view().entries().all(|(position, entry)| b[position] == *entry)
}
