//! An elimination that is kept for many questions.

use std::fmt;

use super::{Any, Matrix, Sparse, each, map, over_any_field};
use crate::api::factored::{Eliminated, Factored};
use crate::api::over_field::HasMatrix;
use crate::dense::Op;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory::Held;
use crate::sparse::SparseFactors;

/// The elimination of an m x n matrix A, which it does not need any more. That of a [`Matrix`] is square.
pub struct Factorization(over_any_field!(Typed));

impl Matrix {
    /// Keeps the elimination, for many solves.
    pub fn factorize(&self) -> Result<Factorization> {
        Ok(Factorization(map!(&self.0, a => {
            let field = a.field().clone();
            let factored = Factored::new(Held::Borrowed(a))?;
            Typed { field, kept: Kept::Structured(factored) }
        })))
    }
}

impl Sparse {
    /// Eliminates a matrix of any shape. It strips the rows and columns that have at most one entry, splits
    /// what is left into connected components, and renumbers each. The answers are in the given numbering.
    pub fn factorize(&self) -> Result<Factorization> {
        Ok(Factorization(map!(&self.0, a => {
            let field = a.field().clone();
            let factors = SparseFactors::new(a)?;
            Typed { field, kept: Kept::Sparse(factors) }
        })))
    }
}

impl Factorization {
    /// The numbers of rows and of columns of A.
    pub fn shape(&self) -> (usize, usize) {
        each!(&self.0, typed => typed.eliminated().shape())
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        each!(&self.0, typed => typed.eliminated().rank())
    }

    /// As [`Matrix::det`], without an elimination in a prime field. Fails with `Dimension` unless A is square.
    pub fn det<T: Scalar>(&self) -> Result<T> {
        ViewMut::scalar(|out| self.det_into(out))
    }

    /// As [`Matrix::det_into`].
    pub fn det_into(&self, out: ViewMut<'_>) -> Result<()> {
        let (rows, cols) = self.shape();
        ensure!(
            rows == cols,
            Dimension,
            "the matrix is {rows} x {cols}, and only a square one has a determinant"
        );
        each!(&self.0, typed => typed.det(out))
    }

    /// As [`Matrix::solve`], in O(n s) a column in a prime field. `b` has a row for each row of `op(A)`, and
    /// `x` one for each of its columns.
    pub fn solve(&self, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        each!(&self.0, typed => typed.solve(op, b, x))
    }

    /// As [`Matrix::nullspace`], in O(n s) a vector in a prime field. `basis` has a row for each column of
    /// `op(A)`. The first null vector of the transpose takes one more elimination.
    pub fn nullspace(&self, op: Op, basis: ViewMut<'_>) -> Result<usize> {
        each!(&self.0, typed => typed.nullspace(op, basis))
    }
}

/// A factorization over a field whose type is known.
struct Typed<F: HasMatrix> {
    field: F,
    kept: Kept<F>,
}

#[expect(clippy::large_enum_variant, reason = "a factorization is made once, and not moved about")]
enum Kept<F: HasMatrix> {
    Structured(Factored<F>),
    Sparse(SparseFactors<F>),
}

impl<F: HasMatrix> Typed<F> {
    fn eliminated(&self) -> &dyn Eliminated<F> {
        match &self.kept {
            Kept::Structured(factored) => factored,
            Kept::Sparse(factors) => factors,
        }
    }

    /// The rows and the columns of `op(A)`.
    fn shape_under(&self, op: Op) -> (usize, usize) {
        let (rows, cols) = self.eliminated().shape();
        op.order(rows, cols)
    }

    fn det(&self, out: ViewMut<'_>) -> Result<()> {
        let out = out.shaped(&self.field, "out", (1, 1))?;
        let determinant = self.eliminated().determinant(&self.field)?;
        out.write_scalar(&self.field, &determinant)
    }

    fn solve(&self, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        let (equations, unknowns) = self.shape_under(op);
        let (rows, count) = b.shape();
        ensure!(rows == equations, Dimension, "b has {rows} rows, and the system has {equations} equations");
        check_dimension(count)?;
        let x = x.shaped(&self.field, "x", (unknowns, count))?;
        let b = b.named("b").read_tall(&self.field)?;
        let Some(solution) = self.eliminated().solve(&self.field, op, b.view())? else {
            return Err(no_solution(self.eliminated().shape(), self.eliminated().rank()));
        };
        x.write(&self.field, solution.view())
    }

    fn nullspace(&self, op: Op, basis: ViewMut<'_>) -> Result<usize> {
        let (_, unknowns) = self.shape_under(op);
        let nullity = unknowns - self.eliminated().rank();
        let (_, room) = basis.shape();
        if room == 0 {
            return Ok(nullity);
        }
        let basis = basis.shaped(&self.field, "basis", (unknowns, room))?;
        let vectors = self.eliminated().null_vectors(&self.field, op, nullity.min(room))?;
        basis.write(&self.field, vectors.view())?;
        Ok(nullity)
    }
}

/// The failure of an inconsistent system.
pub(super) fn no_solution((rows, cols): (usize, usize), rank: usize) -> crate::Error {
    const CAUSE: &str = "the system has no solution: b is outside the range of the matrix";
    if rows == cols {
        error!(Inconsistent, "{CAUSE}, of rank {rank} and dimension {rows}")
    } else {
        error!(Inconsistent, "{CAUSE}, which is {rows} x {cols} and of rank {rank}")
    }
}

impl fmt::Debug for Factorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Factorization").field("rank", &self.rank()).finish_non_exhaustive()
    }
}
