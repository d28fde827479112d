//! Sums and products, by the paper's recursions. Where an operand is a leaf, its size is O(s), and
//! the operation is dense.

use super::{Node, Rrr, split};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::lowrank::LowRank;
use crate::dense::{self, Op};
use crate::runtime::{progress, threads};

impl<E: Element> Rrr<E> {
    /// `self + left right`: the paper's RRR+RR (Algorithm 7).
    ///
    /// 1. Split the rows of `left` and the columns of `right` as the matrix is split.
    /// 2. Add to each diagonal block by recursion, and to each off-diagonal block by RR+RR.
    fn plus_factors<F: Field<Elem = E>>(
        &self,
        field: &F,
        left: MatRef<'_, E>,
        right: MatRef<'_, E>,
    ) -> Result<Self> {
        let Self::Node(Node { diagonal, lower, upper }) = self else {
            let mut sum = self.expand(field)?;
            dense::add_product(field, sum.view_mut(), left, right)?;
            return Self::from_dense(field, sum.view());
        };
        let (left1, left2) = left.split_rows(split(self.dim()));
        let (right1, right2) = right.split_cols(split(self.dim()));
        let top = || {
            let c11 = diagonal[0].plus_factors(field, left1, right1)?;
            let c12 = upper.plus(field, left1, right2)?;
            Ok((c11, c12))
        };
        let bottom = || {
            let c22 = diagonal[1].plus_factors(field, left2, right2)?;
            let c21 = lower.plus(field, left2, right1)?;
            Ok((c22, c21))
        };
        Self::from_block_rows(field, self.work::<F>(left.cols()), top, bottom)
    }

    pub(crate) fn plus_low_rank<F: Field<Elem = E>>(&self, field: &F, term: &LowRank<E>) -> Result<Self> {
        self.plus_factors(field, term.left(), term.right())
    }

    /// Adds the diagonal blocks by recursion, and the off-diagonal blocks by RR+RR.
    pub(crate) fn plus<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let (Self::Node(a), Self::Node(b)) = (self, other) else {
            let mut sum = self.expand(field)?;
            dense::add_to(field, sum.view_mut(), other.expand(field)?.view());
            return Self::from_dense(field, sum.view());
        };
        let top = || {
            let c11 = a.diagonal[0].plus(field, &b.diagonal[0])?;
            let c12 = a.upper.plus(field, b.upper.left(), b.upper.right())?;
            Ok((c11, c12))
        };
        let bottom = || {
            let c22 = a.diagonal[1].plus(field, &b.diagonal[1])?;
            let c21 = a.lower.plus(field, b.lower.left(), b.lower.right())?;
            Ok((c22, c21))
        };
        let work = self.work::<F>(b.lower.rank() + b.upper.rank());
        Self::from_block_rows(field, work, top, bottom)
    }

    /// `self factor`, or with `Op::Trans`, `factor self`: the paper's RRRxRR (Algorithm 9) and its mirror.
    pub(super) fn times_low_rank<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        factor: &LowRank<E>,
    ) -> Result<LowRank<E>> {
        factor.transformed(field, op, |x, y| self.apply(field, op, x, y))
    }

    /// The paper's RRRxRRR (Algorithm 10). For block row i, where j is the other index:
    ///
    /// 1. Cii = Aii Bii + Aij Bji, by recursion, RRxRR and RRR+RR.
    /// 2. Cij = Aii Bij + Aij Bjj, by RRRxRR, its mirror and RR+RR.
    pub(crate) fn times<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let (Self::Node(a), Self::Node(b)) = (self, other) else {
            let left = self.expand(field)?;
            let right = other.expand(field)?;
            let product = dense::product(field, left.view(), right.view())?;
            return Self::from_dense(field, product.view());
        };
        let diagonal_block = |i: usize, a_ij: &LowRank<E>, b_ji: &LowRank<E>| {
            let first = a.diagonal[i].times(field, &b.diagonal[i])?;
            let second = a_ij.times(field, b_ji)?;
            first.plus_low_rank(field, &second)
        };
        let block_row = |i: usize, a_ij: &LowRank<E>, b_ij: &LowRank<E>, b_ji: &LowRank<E>| {
            let c_ii = diagonal_block(i, a_ij, b_ji)?;
            let second = b.diagonal[1 - i].times_low_rank(field, Op::Trans, a_ij)?;
            let first = a.diagonal[i].times_low_rank(field, Op::NoTrans, b_ij)?;
            let c_ij = first.plus(field, second.left(), second.right())?;
            Ok((c_ii, c_ij))
        };
        let top = || block_row(0, &a.upper, &b.upper, &b.lower);
        let bottom = || block_row(1, &a.lower, &b.lower, &b.upper);
        let work = self.work::<F>(4 * (b.lower.rank() + b.upper.rank()));
        Self::from_block_rows(field, work, top, bottom)
    }

    /// Each task gives a diagonal block and the off-diagonal block beside it.
    pub(super) fn from_block_rows<F: Field<Elem = E>>(
        field: &F,
        work: usize,
        top: impl FnOnce() -> Result<(Self, LowRank<E>)>,
        bottom: impl FnOnce() -> Result<(Self, LowRank<E>)> + Send,
    ) -> Result<Self> {
        progress::heartbeat()?;
        let ((a11, a12), (a22, a21)) = threads::join(work, top, bottom)?;
        Self::join(field, [a11, a22], a21, a12)
    }
}
