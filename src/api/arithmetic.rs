//! Arithmetic between matrices.

use super::{Any, LowRank, Matrix, each, map, zip};
use crate::api::over_field::Square;
use crate::dense::Op;
use crate::dense::view::View;
use crate::runtime::error::{Result, ensure};
use crate::runtime::memory;

/// No result is larger than its format allows for its own order. Sums, products and inverses cost
/// O(n s^2), and O(n s^2 log^2 n) in RRR.
impl Matrix {
    /// `self + other`.
    pub fn add(&self, other: &Self) -> Result<Self> {
        let operands = zip!(&self.0, &other.0)?;
        self.expect_dim_of(other)?;
        Ok(Self(map!(operands, (a, b) => a.plus(b)?)))
    }

    /// `self - other`.
    pub fn sub(&self, other: &Self) -> Result<Self> {
        let operands = zip!(&self.0, &other.0)?;
        self.expect_dim_of(other)?;
        Ok(Self(map!(operands, (a, b) => a.minus(b)?)))
    }

    /// `self other`.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        let operands = zip!(&self.0, &other.0)?;
        self.expect_dim_of(other)?;
        Ok(Self(map!(operands, (a, b) => a.times(b)?)))
    }

    /// Whether all entries agree, whatever the formats. Fails if the fields or the dimensions differ.
    pub fn equals(&self, other: &Self) -> Result<bool> {
        let operands = zip!(&self.0, &other.0)?;
        self.expect_dim_of(other)?;
        each!(operands, (a, b) => a.equals(b))
    }

    fn expect_dim_of(&self, other: &Self) -> Result<()> {
        ensure!(
            self.dim() == other.dim(),
            Dimension,
            "the operands have different dimensions: {} and {}",
            self.dim(),
            other.dim()
        );
        Ok(())
    }

    /// Fails with `Singular` only if the determinant is zero.
    pub fn inverse(&self) -> Result<Self> {
        Ok(Self(map!(&self.0, a => a.inverse()?)))
    }

    /// In time linear in the storage.
    pub fn transpose(&self) -> Result<Self> {
        Ok(Self(map!(&self.0, a => a.copied(Op::Trans)?)))
    }

    /// `alpha self`, for a 1 x 1 `alpha`, in time linear in the storage.
    pub fn scale(&self, alpha: View<'_>) -> Result<Self> {
        Ok(Self(map!(&self.0, a => {
            let alpha = alpha.read_scalar(a.field(), "alpha")?;
            a.scaled(&alpha)?
        })))
    }

    /// `self + diag(d)`, for an n x 1 `d`, in time linear in the storage.
    pub fn add_diagonal(&self, d: View<'_>) -> Result<Self> {
        let d = d.shaped("d", (self.dim(), 1))?;
        Ok(Self(map!(&self.0, a => {
            let diagonal = d.read_column(a.field())?;
            a.plus_diagonal(&diagonal)?
        })))
    }

    /// `self + alpha I`, for a 1 x 1 `alpha`, in time linear in the storage.
    pub fn add_identity(&self, alpha: View<'_>) -> Result<Self> {
        Ok(Self(map!(&self.0, a => {
            let alpha = alpha.read_scalar(a.field(), "alpha")?;
            let diagonal = memory::filled(a.dim(), alpha)?;
            a.plus_diagonal(&diagonal)?
        })))
    }

    /// `self + term`, for an n x n `term`. Its rank adds to s in the cost.
    pub fn add_low_rank(&self, term: &LowRank) -> Result<Self> {
        let operands = zip!(&self.0, &term.0)?;
        let (rows, cols) = term.shape();
        let n = self.dim();
        ensure!(
            (rows, cols) == (n, n),
            Dimension,
            "the low-rank term is {rows} x {cols}, and the matrix {n} x {n}"
        );
        Ok(Self(map!(operands, (a, term) => a.plus_low_rank(&term.factors)?)))
    }
}
