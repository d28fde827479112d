//! Rank revealing factorizations.

use std::fmt;

use super::{Any, Field, Matrix, each, map, over_any_field, zip};
use crate::arithmetic::field;
use crate::dense::lowrank;
use crate::dense::view::{View, ViewMut};
use crate::dense::{Layout, Op};
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;

/// A low-rank matrix over a field whose type is known.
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
        let (m, n) = a.shape();
        check_dimension(m.max(n))?;
        Ok(Self(map!(&field.0, field => {
            let a = a.named("a").read(field, Layout::Rows)?;
            let factors = lowrank::LowRank::from_dense(field, a)?;
            Typed::new(field, factors)
        })))
    }

    /// The product of an m x k `left` and a k x n `right`, of any ranks, in O((m + n) k^2).
    pub fn from_factors(field: &Field, left: View<'_>, right: View<'_>) -> Result<Self> {
        let (m, k) = left.shape();
        let (_, n) = right.shape();
        let left = left.named("left");
        let right = right.shaped("right", (k, n))?;
        check_dimension(m.max(k).max(n))?;
        Ok(Self(map!(&field.0, field => {
            let left = left.read(field, Layout::Columns)?;
            let right = right.read(field, Layout::Rows)?;
            let factors = lowrank::LowRank::from_factors(field, left, right)?;
            Typed::new(field, factors)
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
            let right = right.shaped(field, "right", factors.right().shape())?;
            ViewMut::write_all(field, [(left, factors.left()), (right, factors.right())])
        })
    }

    /// `self + other`, in O((m + n) r^2).
    pub fn add(&self, other: &Self) -> Result<Self> {
        let operands = zip!(&self.0, &other.0)?;
        let (m, n) = self.shape();
        let (rows, cols) = other.shape();
        ensure!(
            (m, n) == (rows, cols),
            Dimension,
            "the operands have different shapes: {m} x {n} and {rows} x {cols}"
        );
        Ok(Self(map!(operands, (x, y) => {
            let sum = x.factors.plus(&x.field, y.factors.left(), y.factors.right())?;
            Typed::new(&x.field, sum)
        })))
    }

    /// `self other`, in O(r^2) times the sum of the dimensions.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        let operands = zip!(&self.0, &other.0)?;
        expect_chain(self.shape().1, other.shape().0)?;
        Ok(Self(map!(operands, (x, y) => {
            let product = x.factors.times(&x.field, &y.factors)?;
            Typed::new(&x.field, product)
        })))
    }

    /// `self a`, at the cost of applying `a` to r vectors and O((m + n) r^2).
    pub fn mul_matrix(&self, a: &Matrix) -> Result<Self> {
        let operands = zip!(&self.0, &a.0)?;
        expect_chain(self.shape().1, a.dim())?;
        Ok(Self(map!(operands, (x, a) => {
            let product = a.times_low_rank(Op::Trans, &x.factors)?;
            Typed::new(&x.field, product)
        })))
    }
}

impl Matrix {
    /// `self x`, at the cost of applying `self` to r vectors and O((m + n) r^2).
    pub fn mul_low_rank(&self, x: &LowRank) -> Result<LowRank> {
        let operands = zip!(&self.0, &x.0)?;
        expect_chain(self.dim(), x.shape().0)?;
        Ok(LowRank(map!(operands, (a, x) => {
            let product = a.times_low_rank(Op::NoTrans, &x.factors)?;
            Typed::new(&x.field, product)
        })))
    }
}

/// Checks that the inner dimensions of a product agree.
fn expect_chain(cols: usize, rows: usize) -> Result<()> {
    ensure!(cols == rows, Dimension, "the left operand has {cols} columns, the right one has {rows} rows");
    Ok(())
}

impl fmt::Debug for LowRank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LowRank").field("shape", &self.shape()).field("rank", &self.rank()).finish()
    }
}
