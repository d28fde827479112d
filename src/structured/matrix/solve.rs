//! Rank, determinant, solutions and null spaces in a finite field.

use super::{Direct, Structured};
use crate::Result;
use crate::arithmetic::field::{BigPrime, Extension, Field, WordPrime};
use crate::arithmetic::kernel::Word;
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op};

/// An elimination that is kept for further use.
pub(crate) trait Factors<F: Field>: Sized {
    type Matrix;

    fn new(a: &Self::Matrix) -> Result<Self>;

    /// For a caller that will solve the systems of one `op` only.
    fn for_one_op(a: &Self::Matrix, _op: Op) -> Result<Self> {
        Self::new(a)
    }

    /// The unknowns of A x = b that `solve` sets to zero, in order.
    fn free_columns(&self) -> &[usize];

    fn determinant(&self) -> Result<F::Elem>;

    /// `None` if some column of `b` has no solution.
    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>>;

    /// For a caller that will not solve.
    fn rank_of(a: &Self::Matrix) -> Result<usize>;

    /// For a caller that will not solve.
    fn determinant_of(a: &Self::Matrix) -> Result<F::Elem>;
}

pub(crate) trait Solvable: Field {
    type Factors: Factors<Self, Matrix = Structured<Self>>;
}

impl<W: Word> Solvable for WordPrime<W> {
    type Factors = Direct<W>;
}

impl Solvable for Extension {
    type Factors = Direct<Self::Elem>;
}

impl Solvable for BigPrime {
    type Factors = Direct<Self::Elem>;
}

impl<F: Solvable> Structured<F> {
    pub(crate) fn factors(&self) -> Result<F::Factors> {
        F::Factors::new(self)
    }

    /// Factors that solve only the systems of `op`.
    pub(crate) fn factors_for(&self, op: Op) -> Result<F::Factors> {
        F::Factors::for_one_op(self, op)
    }

    pub(crate) fn rank(&self) -> Result<usize> {
        F::Factors::rank_of(self)
    }

    pub(crate) fn determinant(&self) -> Result<F::Elem> {
        F::Factors::determinant_of(self)
    }

    /// The nullity, and up to `most` independent null vectors: each is one at its own free unknown and
    /// zero at the others.
    ///
    /// 1. Take the unit vector e of a free unknown.
    /// 2. Solve A x = A e. The solution is zero at every free unknown.
    /// 3. The null vector is e - x.
    pub(crate) fn null_vectors(&self, most: usize) -> Result<(usize, Mat<F::Elem>)> {
        let field = self.field();
        let factors = self.factors_for(Op::NoTrans)?;
        let free = factors.free_columns();
        let count = most.min(free.len());
        let mut units = Mat::zeros_in(Layout::for_width(count), self.dim(), count)?;
        (0..count).for_each(|j| units[(free[j], j)] = field.one());
        let columns = self.applied(Op::NoTrans, units.view())?;
        let solution = factors.solve(field, Op::NoTrans, columns.view())?;
        drop(columns);
        let mut vectors = solution.expect("columns are in the range");
        dense::negate(field, vectors.view_mut());
        dense::add_to(field, vectors.view_mut(), units.view());
        Ok((free.len(), vectors))
    }
}
