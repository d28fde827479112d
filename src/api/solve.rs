//! Rank, determinant and linear systems.

use std::fmt;

use super::apply::operand;
use super::{Any, Matrix, each, map, over_any_field};
use crate::dense::Op;
use crate::matrix::{Factors, Solvable};
use crate::runtime::error::{Result, error};
use crate::runtime::memory::Held;
use crate::view::{Scalar, View, ViewMut};

/// These hold for every matrix, and are deterministic. In a prime field they cost O(n s^2), and
/// O(n s^2 log^2 n) in RRR. Over Q the cost grows with the size of the minors, and results are proven.
impl Matrix {
    /// The rank.
    pub fn rank(&self) -> Result<usize> {
        each!(&self.0, a => a.rank())
    }

    /// The determinant. `String` holds any; a machine type that does not fails with `Range`.
    pub fn det<T: Scalar>(&self) -> Result<T> {
        ViewMut::scalar(|out| self.det_into(out))
    }

    /// Writes the determinant to the 1 x 1 `out`.
    pub fn det_into(&self, out: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => out.shaped(a.field(), "out", (1, 1))?.write_scalar(a.field(), &a.determinant()?))
    }

    /// Writes one solution of `op(A) x = b`. Fails with `Inconsistent` if some column has none.
    pub fn solve(&self, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => solve(a.field(), a.dim(), op, (b, x), || a.factors().map(Held::Owned)))
    }

    /// Returns the nullity, and writes that many independent solutions of `op(A) x = 0` to the first
    /// columns of `basis`, or as many as it has. Its other columns stay as they are.
    pub fn nullspace(&self, op: Op, basis: ViewMut<'_>) -> Result<usize> {
        let most = basis.shape().1;
        if most == 0 {
            return Ok(self.dim() - self.rank()?);
        }
        each!(&self.0, a => {
            let basis = basis.shaped(a.field(), "basis", (a.dim(), most))?;
            let (nullity, vectors) = if op == Op::Trans { a.copied(op)?.null_vectors(most)? } else { a.null_vectors(most)? };
            basis.write(a.field(), vectors.view()).map(|()| nullity)
        })
    }

    /// Keeps the elimination, for many solves.
    pub fn factorize(&self) -> Result<Factorization> {
        Ok(Factorization(
            map!(&self.0, a => Typed { field: a.field().clone(), dim: a.dim(), factors: a.factors()? }),
        ))
    }
}

/// The arguments are checked before `factors` does the work.
fn solve<'a, F: Solvable>(
    field: &F,
    n: usize,
    op: Op,
    (b, x): (View<'_>, ViewMut<'_>),
    factors: impl FnOnce() -> Result<Held<'a, F::Factors>>,
) -> Result<()> {
    let b = operand(n, b, "b")?;
    let (x, b) = (x.shaped(field, "x", b.shape())?, b.read_tall(field)?);
    let factors = factors()?;
    let rank = n - factors.free_columns().len();
    let no_solution = || {
        error!(
            Inconsistent,
            "the system has no solution: b is outside the range of the matrix, of rank {rank} and dimension {n}"
        )
    };
    x.write(field, factors.solve(field, op, b.view())?.ok_or_else(no_solution)?.view())
}

struct Typed<F: Solvable> {
    field: F,
    dim: usize,
    factors: F::Factors,
}

/// The elimination of a matrix, which it does not need any more.
pub struct Factorization(over_any_field!(Typed));

impl Factorization {
    /// As [`Matrix::solve`], in O(n s) a column in a prime field.
    pub fn solve(&self, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        each!(&self.0, kept => solve(&kept.field, kept.dim, op, (b, x), || Ok(Held::Borrowed(&kept.factors))))
    }

    /// The rank of the matrix.
    pub fn rank(&self) -> usize {
        each!(&self.0, kept => kept.rank())
    }

    /// As [`Matrix::det`], and at once in a prime field.
    pub fn det<T: Scalar>(&self) -> Result<T> {
        ViewMut::scalar(|out| self.det_into(out))
    }

    /// As [`Matrix::det_into`].
    pub fn det_into(&self, out: ViewMut<'_>) -> Result<()> {
        each!(&self.0, kept => kept.det(out))
    }
}

impl<F: Solvable> Typed<F> {
    fn rank(&self) -> usize {
        self.dim - self.factors.free_columns().len()
    }

    fn det(&self, out: ViewMut<'_>) -> Result<()> {
        out.shaped(&self.field, "out", (1, 1))?.write_scalar(&self.field, &self.factors.determinant()?)
    }
}

impl fmt::Debug for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factorization").field("rank", &self.rank()).finish_non_exhaustive()
    }
}
