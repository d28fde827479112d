//! The elimination of a rectangular matrix, through that of the square one which has zeros after it.

use super::{Elimination, Kept, Layout, Mat, NullVectorSink, Op};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatRef;

/// A zero line has no pivot, and changes no other. So the added unknowns are the last free ones.
pub(crate) struct Trimmed<F: Field> {
    pub(crate) square: Kept<F>,
    pub(crate) shape: (usize, usize),
}

impl<F: Field> Trimmed<F> {
    fn unknowns(&self, op: Op) -> usize {
        op.order(self.shape.0, self.shape.1).1
    }

    /// Without the added unknowns, at which `x` is zero.
    fn trimmed(&self, op: Op, x: Mat<F::Elem>) -> Result<Mat<F::Elem>> {
        let unknowns = self.unknowns(op);
        if x.rows() == unknowns { Ok(x) } else { Mat::copy_in(Layout::of(x.view()), x.block(..unknowns, ..)) }
    }
}

impl<F: Field> Elimination<F> for Trimmed<F> {
    fn field(&self) -> &F {
        self.square.field()
    }

    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn rank(&self) -> usize {
        self.square.rank()
    }

    fn determinant(&self) -> Result<F::Elem> {
        unreachable!("the matrix is not square")
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        Ok(&self.square.free_unknowns(op)?[..self.unknowns(op) - self.rank()])
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let mut padded = Mat::zeros_in(Layout::for_width(b.cols()), self.square.shape().0, b.cols())?;
        padded.block_mut(..b.rows(), ..).copy_from(b);
        self.square.solve(op, padded.view())?.map(|x| self.trimmed(op, x)).transpose()
    }

    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        self.square.pivots()
    }

    fn null_vectors(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        self.trimmed(op, self.square.null_vectors(op, chosen)?)
    }

    fn for_each_null_vector(
        &self,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, F::Elem>,
    ) -> Result<()> {
        self.square.for_each_null_vector(op, chosen, sink)
    }
}
