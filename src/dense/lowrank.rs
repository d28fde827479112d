//! Rank revealing factorizations, the paper's RR.

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Echelon, Layout, Mat, Op};
use crate::runtime::memory::Storage;

/// The matrix `left right`. For a matrix of m x n and rank r, `left` is m x r and `right` is r x n, so both
/// have full rank.
pub(crate) struct LowRank<E> {
    left: Mat<E>,
    right: Mat<E>,
}

impl<E: Element> LowRank<E> {
    /// The paper's RRF, in O(m n r). `a` is laid out by rows.
    pub(crate) fn from_dense<F: Field<Elem = E>>(field: &F, mut a: Mat<E>) -> Result<Self> {
        let echelon = Echelon::new(field, a.view_mut())?;
        let left = Mat::copy_in(Layout::Columns, echelon.multipliers())?;
        let right = Mat::copy_of(a.block(..echelon.rank(), ..))?;
        Ok(Self { left, right })
    }

    /// The product of any two factors, in O((m + n) k^2) for an inner dimension k.
    ///
    /// 1. If the columns of `left` are dependent, factor it, and move the small factor into `right`.
    /// 2. If the rows of `right` are then dependent, factor it, and move the small factor into `left`.
    pub(crate) fn from_factors<F: Field<Elem = E>>(
        field: &F,
        mut left: Mat<E>,
        mut right: Mat<E>,
    ) -> Result<Self> {
        debug_assert_eq!(left.cols(), right.rows());
        if let Some(thinner) = Self::if_rows_depend(field, left.view().t())? {
            right = dense::product(field, thinner.left().t(), right.view())?;
            left = thinner.right.into_transposed();
        }
        if let Some(thinner) = Self::if_rows_depend(field, right.view())? {
            left = dense::product(field, thinner.left().t(), left.view().t())?.into_transposed();
            right = thinner.right;
        }
        Ok(Self { left, right })
    }

    /// The factorization of a wide matrix, unless its rows are independent.
    fn if_rows_depend<F: Field<Elem = E>>(field: &F, wide: MatRef<'_, E>) -> Result<Option<Self>> {
        // A few more columns than rows, from either end, usually prove independence.
        let sample = wide.rows() + 8;
        if 2 * wide.cols() >= 3 * sample {
            for end in [wide.block(.., ..sample), wide.block(.., wide.cols() - sample..)] {
                let mut copy = Mat::copy_of(end)?;
                let echelon = Echelon::new(field, copy.view_mut())?;
                if echelon.rank() == wide.rows() {
                    return Ok(None);
                }
            }
        }
        let factors = Self::from_dense(field, Mat::copy_of(wide)?)?;
        Ok((factors.rank() < wide.rows()).then_some(factors))
    }

    pub(crate) fn left(&self) -> MatRef<'_, E> {
        self.left.view()
    }

    pub(crate) fn right(&self) -> MatRef<'_, E> {
        self.right.view()
    }

    pub(crate) fn into_factors(self) -> (Mat<E>, Mat<E>) {
        (self.left, self.right)
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.left.rows(), self.right.cols())
    }

    pub(crate) fn rank(&self) -> usize {
        self.left.cols()
    }

    pub(crate) fn storage(&self) -> Storage {
        Storage::total([self.left.storage(), self.right.storage()])
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self { left: self.left.try_clone()?, right: self.right.try_clone()? })
    }

    /// `op(self)`, without a copy.
    pub(crate) fn under(self, op: Op) -> Self {
        match op {
            Op::NoTrans => self,
            Op::Trans => Self { left: self.right.into_transposed(), right: self.left.into_transposed() },
        }
    }

    /// `factor` must not be zero.
    pub(crate) fn scale<F: Field<Elem = E>>(&mut self, field: &F, factor: &E) {
        dense::scale(field, self.left.view_mut(), factor);
    }

    pub(crate) fn negated<F: Field<Elem = E>>(mut self, field: &F) -> Self {
        dense::negate(field, self.left.view_mut());
        self
    }

    /// `self + left right`: the paper's RR+RR (Algorithm 6). The factors of both terms are put side by side,
    /// and then cut down to the rank.
    pub(crate) fn plus<F: Field<Elem = E>>(
        &self,
        field: &F,
        left: MatRef<'_, E>,
        right: MatRef<'_, E>,
    ) -> Result<Self> {
        let both_left = Mat::beside(Layout::Columns, self.left(), left)?;
        let both_right = Mat::stacked(self.right(), right)?;
        Self::from_factors(field, both_left, both_right)
    }

    /// The paper's RRxRR (Algorithm 5).
    ///
    /// 1. Multiply the two inner factors, and factor that small product.
    /// 2. Multiply each outer factor by the small factor next to it.
    pub(crate) fn times<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let inner = dense::product(field, self.right(), other.left())?;
        let core = Self::from_dense(field, inner)?;
        let left = dense::product(field, core.left().t(), self.left().t())?.into_transposed();
        let right = dense::product(field, core.right(), other.right())?;
        Ok(Self { left, right })
    }

    /// A times `self`, where `apply(x, y)` sets y = A x for a square A: the paper's RRRxRR (Algorithm 9).
    /// With `Op::Trans`, `apply` is by the transpose of A, and the result is `self` times A.
    pub(crate) fn transformed<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        apply: impl FnOnce(MatRef<'_, E>, MatMut<'_, E>) -> Result<()>,
    ) -> Result<Self> {
        // A multiplies the factor next to it. A singular A may lower the rank, so the result is factored
        // again.
        let (near, far) = op.order(self.left(), self.right());
        let mut image = Mat::zeros_in(Layout::Columns, op.of(near).rows(), self.rank())?;
        apply(op.of(near), image.view_mut())?;
        let untouched = Mat::copy_of(op.of(far))?;
        let product = Self::from_factors(field, image, untouched)?;
        Ok(product.under(op))
    }

    /// `y += op(self) x`, with `scratch` of at least the rank's rows and x's columns.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        x: MatRef<'_, E>,
        y: MatMut<'_, E>,
        scratch: MatMut<'_, E>,
    ) -> Result<()> {
        let (outer, inner) = op.order(op.of(self.left()), op.of(self.right()));
        let mut coordinates = scratch.block(..self.rank(), ..);
        dense::set_product(field, coordinates.view_mut(), inner, x)?;
        dense::add_product(field, y, outer, coordinates.view())
    }
}
