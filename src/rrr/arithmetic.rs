//! Sums and products, by the paper's recursions. Where an operand is a leaf, its size is O(s), and
//! the operation is dense.

use super::{Node, Rrr, split};
use crate::Result;
use crate::dense::{self, Op};
use crate::field::{Element, Field};
use crate::lowrank::LowRank;
use crate::runtime::{progress, threads};
use crate::strided::MatRef;

impl<E: Element> Rrr<E> {
    /// `self + left right`: the paper's RRR+RR.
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
        let ((left1, left2), (right1, right2)) =
            (left.split_rows(split(self.dim())), right.split_cols(split(self.dim())));
        Self::from_block_rows(
            field,
            self.work::<F>(left.cols()),
            || Ok((diagonal[0].plus_factors(field, left1, right1)?, upper.plus(field, left1, right2)?)),
            || Ok((diagonal[1].plus_factors(field, left2, right2)?, lower.plus(field, left2, right1)?)),
        )
    }

    pub(crate) fn plus_low_rank<F: Field<Elem = E>>(&self, field: &F, term: &LowRank<E>) -> Result<Self> {
        self.plus_factors(field, term.left(), term.right())
    }

    pub(crate) fn plus<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let (Self::Node(a), Self::Node(b)) = (self, other) else {
            let mut sum = self.expand(field)?;
            dense::add_to(field, sum.view_mut(), other.expand(field)?.view());
            return Self::from_dense(field, sum.view());
        };
        Self::from_block_rows(
            field,
            self.work::<F>(b.lower.rank() + b.upper.rank()),
            || {
                Ok((
                    a.diagonal[0].plus(field, &b.diagonal[0])?,
                    a.upper.plus(field, b.upper.left(), b.upper.right())?,
                ))
            },
            || {
                Ok((
                    a.diagonal[1].plus(field, &b.diagonal[1])?,
                    a.lower.plus(field, b.lower.left(), b.lower.right())?,
                ))
            },
        )
    }

    /// `self factor`, or with `Op::Trans`, `factor self`: the paper's RRRxRR and its mirror.
    pub(super) fn times_low_rank<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        factor: &LowRank<E>,
    ) -> Result<LowRank<E>> {
        factor.transformed(field, op, |x, y| self.apply(field, op, x, y))
    }

    /// The paper's RRRxRRR, with C21 = A21 B11 + A22 B21.
    pub(crate) fn times<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let (Self::Node(a), Self::Node(b)) = (self, other) else {
            return Self::from_dense(
                field,
                dense::product(field, self.expand(field)?.view(), other.expand(field)?.view())?.view(),
            );
        };
        // Block row i, where j is the other index.
        let block_row = |i: usize, a_ij: &LowRank<E>, b_ij: &LowRank<E>, b_ji: &LowRank<E>| {
            let c_ii = a.diagonal[i]
                .times(field, &b.diagonal[i])?
                .plus_low_rank(field, &a_ij.times(field, b_ji)?)?;
            let second = b.diagonal[1 - i].times_low_rank(field, Op::Trans, a_ij)?;
            Ok((
                c_ii,
                a.diagonal[i].times_low_rank(field, Op::NoTrans, b_ij)?.plus(
                    field,
                    second.left(),
                    second.right(),
                )?,
            ))
        };
        Self::from_block_rows(
            field,
            self.work::<F>(4 * (b.lower.rank() + b.upper.rank())),
            || block_row(0, &a.upper, &b.upper, &b.lower),
            || block_row(1, &a.lower, &b.lower, &b.upper),
        )
    }

    /// Each task gives a diagonal block and the off-diagonal block beside it.
    pub(super) fn from_block_rows<F: Field<Elem = E>>(
        field: &F,
        work: usize,
        top: impl FnOnce() -> Result<(Self, LowRank<E>)>,
        bottom: impl FnOnce() -> Result<(Self, LowRank<E>)> + Send,
    ) -> Result<Self> {
        progress::heartbeat()?;
        let ((first, upper), (second, lower)) = threads::join(work, top, bottom)?;
        Self::join(field, [first, second], lower, upper)
    }
}
