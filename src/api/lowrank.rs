//! Rank revealing factorizations.

use std::fmt;

use super::{Any, Field, Matrix, each, map, over_any_field, zip};
use crate::dense::{Layout, Op};
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::view::{View, ViewMut};
use crate::{field, lowrank};

pub(super) struct Typed<F: field::Field> {
    field: F,
    pub(super) factors: lowrank::LowRank<F::Elem>,
}

impl<F: field::Field> Typed<F> {
    fn new(field: &F, factors: lowrank::LowRank<F::Elem>) -> Self {
        Self { field: field.clone(), factors }
    }

    pub(super) fn field(&self) -> &F {
        &self.field
    }
}

/// An immutable m x n matrix of rank r, kept as an m x r factor times an r x n one.
pub struct LowRank(pub(super) over_any_field!(Typed));

impl LowRank {
    /// Factors any matrix, in O(m n r).
    pub fn from_dense(field: &Field, a: View<'_>) -> Result<Self> {
        check_dimension(a.shape().0.max(a.shape().1))?;
        Ok(Self(
            map!(&field.0, field => Typed::new(field, lowrank::LowRank::from_dense(field, a.named("a").read(field, Layout::Rows)?)?)),
        ))
    }

    /// The product of an m x k `left` and a k x n `right`, of any ranks, in O((m + n) k^2).
    pub fn from_factors(field: &Field, left: View<'_>, right: View<'_>) -> Result<Self> {
        let ((m, k), n) = (left.shape(), right.shape().1);
        let (left, right) = (left.named("left"), right.shaped("right", (k, n))?);
        check_dimension(m.max(k).max(n))?;
        Ok(Self(map!(&field.0, field => {
            Typed::new(field, lowrank::LowRank::from_factors(field, left.read(field, Layout::Columns)?, right.read(field, Layout::Rows)?)?)
        })))
    }

    /// The rows and the columns.
    pub fn shape(&self) -> (usize, usize) {
        each!(&self.0, x => x.factors.shape())
    }

    /// The exact rank.
    pub fn rank(&self) -> usize {
        each!(&self.0, x => x.factors.rank())
    }

    /// Writes the m x r and the r x n factor.
    pub fn get_factors(&self, left: ViewMut<'_>, right: ViewMut<'_>) -> Result<()> {
        each!(&self.0, Typed { field, factors } => {
            let left = left.shaped(field, "left", factors.left().shape())?;
            ViewMut::write_all(field, [(left, factors.left()), (right.shaped(field, "right", factors.right().shape())?, factors.right())])
        })
    }

    /// `self + other`, in O((m + n) r^2).
    pub fn add(&self, other: &Self) -> Result<Self> {
        let (operands, (m, n), (rows, cols)) = (zip!(&self.0, &other.0)?, self.shape(), other.shape());
        ensure!(
            (m, n) == (rows, cols),
            Dimension,
            "the operands have different shapes: {m} x {n} and {rows} x {cols}"
        );
        Ok(Self(
            map!(operands, (x, y) => Typed::new(&x.field, x.factors.plus(&x.field, y.factors.left(), y.factors.right())?)),
        ))
    }

    /// `self other`, in O(r^2) times the sum of the dimensions.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        let operands = zip!(&self.0, &other.0)?;
        expect_chain(self.shape().1, other.shape().0)?;
        Ok(Self(map!(operands, (x, y) => Typed::new(&x.field, x.factors.times(&x.field, &y.factors)?))))
    }

    /// `self a`, at the cost of applying `a` to r vectors and O((m + n) r^2).
    pub fn mul_matrix(&self, a: &Matrix) -> Result<Self> {
        let operands = zip!(&self.0, &a.0)?;
        expect_chain(self.shape().1, a.dim())?;
        Ok(Self(map!(operands, (x, a) => Typed::new(&x.field, a.times_low_rank(Op::Trans, &x.factors)?))))
    }
}

impl Matrix {
    /// `self x`, at the cost of applying `self` to r vectors and O((m + n) r^2).
    pub fn mul_low_rank(&self, x: &LowRank) -> Result<LowRank> {
        let operands = zip!(&self.0, &x.0)?;
        expect_chain(self.dim(), x.shape().0)?;
        Ok(LowRank(
            map!(operands, (a, x) => Typed::new(&x.field, a.times_low_rank(Op::NoTrans, &x.factors)?)),
        ))
    }
}

fn expect_chain(cols: usize, rows: usize) -> Result<()> {
    ensure!(cols == rows, Dimension, "the left operand has {cols} columns, the right one has {rows} rows");
    Ok(())
}

impl fmt::Debug for LowRank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LowRank").field("shape", &self.shape()).field("rank", &self.rank()).finish()
    }
}
