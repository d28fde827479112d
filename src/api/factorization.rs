//! An elimination that is kept for many questions.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Any, Matrix, Sparse, each, map, over_any_field};
use crate::arithmetic::field::Field;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::dense::{self, Elimination, Kept, Op};
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::limits::check_dimension;
use crate::sparse::SparseFactors;

/// The elimination of an m x n matrix A, which it does not need any more. That of a [`Matrix`] is square.
pub struct Factorization(pub(super) over_any_field!(Kept));

// It changes only by filling caches, each in one step.
impl UnwindSafe for Factorization {}
impl RefUnwindSafe for Factorization {}

impl Matrix {
    /// Keeps the elimination, for many solves.
    pub fn factorize(&self) -> Result<Factorization> {
        Ok(Factorization(map!(&self.0, a => a.eliminate(None)?)))
    }
}

impl Sparse {
    /// Eliminates a matrix of any shape. It strips the rows and columns that have at most one entry, splits
    /// what is left into connected components, and renumbers each. The answers are in the given numbering.
    pub fn factorize(&self) -> Result<Factorization> {
        Ok(Factorization(map!(&self.0, a => dense::keep(SparseFactors::new(a)?)?)))
    }
}

impl Factorization {
    /// The numbers of rows and of columns of A.
    pub fn shape(&self) -> (usize, usize) {
        each!(&self.0, kept => kept.shape())
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        each!(&self.0, kept => kept.rank())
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
        each!(&self.0, kept => det(&**kept, out))
    }

    /// As [`Matrix::solve`], in O(n s) a column in a prime field. `b` has a row for each row of `op(A)`, and
    /// `x` one for each of its columns.
    pub fn solve(&self, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        each!(&self.0, kept => solve(&**kept, op, b, x))
    }

    /// As [`Matrix::nullspace`], in O(n s) a vector in a prime field. `basis` has a row for each column of
    /// `op(A)`. The first null vector of the transpose takes one more elimination.
    pub fn nullspace(&self, op: Op, basis: ViewMut<'_>) -> Result<usize> {
        each!(&self.0, kept => nullspace(&**kept, op, basis))
    }
}

/// The rows and the columns of `op(A)`.
fn shape_under<F: Field>(kept: &dyn Elimination<F>, op: Op) -> (usize, usize) {
    let (rows, cols) = kept.shape();
    op.order(rows, cols)
}

fn det<F: Field>(kept: &dyn Elimination<F>, out: ViewMut<'_>) -> Result<()> {
    let out = out.shaped(kept.field(), "out", (1, 1))?;
    out.write_scalar(kept.field(), &kept.determinant()?)
}

fn solve<F: Field>(kept: &dyn Elimination<F>, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
    let (equations, unknowns) = shape_under(kept, op);
    let (rows, count) = b.shape();
    ensure!(rows == equations, Dimension, "b has {rows} rows, and the system has {equations} equations");
    check_dimension(count)?;
    let x = x.shaped(kept.field(), "x", (unknowns, count))?;
    let b = b.named("b").read_tall(kept.field())?;
    let Some(solution) = kept.solve(op, b.view())? else {
        return Err(no_solution(kept.shape(), kept.rank()));
    };
    x.write(kept.field(), solution.view())
}

fn nullspace<F: Field>(kept: &dyn Elimination<F>, op: Op, basis: ViewMut<'_>) -> Result<usize> {
    let (_, unknowns) = shape_under(kept, op);
    let nullity = unknowns - kept.rank();
    let (_, room) = basis.shape();
    if room == 0 {
        return Ok(nullity);
    }
    let basis = basis.shaped(kept.field(), "basis", (unknowns, room))?;
    let vectors = kept.null_vectors(op, &kept.free_unknowns(op)?[..nullity.min(room)])?;
    basis.write(kept.field(), vectors.view())?;
    Ok(nullity)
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
