//! An elimination that is kept for many questions.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Any, Matrix, Sparse, each, map, over_any_field};
use crate::arithmetic::field::Field;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::dense::{Elimination, Kept, Layout, Mat, Op};
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory;
use crate::sparse::{Rows, SparseMatrix};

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
    /// Eliminates a matrix of any shape, by the method that its pattern makes the quickest. The answers are in the given
    /// numbering. Which of many solutions and which null basis they are may change between releases.
    ///
    /// Fails with `Memory` before the work if it would need more than the process may use.
    pub fn factorize(&self) -> Result<Factorization> {
        Ok(Factorization(map!(&self.0, a => a.eliminate()?)))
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
    /// `op(A)`.
    pub fn nullspace(&self, op: Op, basis: ViewMut<'_>) -> Result<usize> {
        each!(&self.0,
            kept => nullspace(&**kept, op, basis, &|chosen| kept.null_vectors(op, chosen)),
            Exact(kept) => nullspace(&**kept, op, basis, &|chosen| scattered_null_vectors(&**kept, op, chosen))
        )
    }

    /// The matrix whose columns are the basis that [`nullspace`](Self::nullspace) gives. No dense basis is formed.
    pub fn sparse_nullspace(&self, op: Op) -> Result<Sparse> {
        Ok(Sparse(map!(&self.0, kept => sparse_nullspace(&**kept, op)?)))
    }

    /// The row and the column of each pivot, by increasing row. Those rows and columns make an invertible submatrix as
    /// large as the rank. Those of a [`Matrix`] are the ones of its rank profile matrix.
    pub fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        each!(&self.0, kept => kept.pivots())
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

/// Gives the null vectors of some free unknowns.
type NullVectors<'a, E> = dyn Fn(&[usize]) -> Result<Mat<E>> + 'a;

fn nullspace<F: Field>(
    kept: &dyn Elimination<F>,
    op: Op,
    basis: ViewMut<'_>,
    null_vectors: &NullVectors<'_, F::Elem>,
) -> Result<usize> {
    let (_, unknowns) = shape_under(kept, op);
    let nullity = unknowns - kept.rank();
    let (_, room) = basis.shape();
    if room == 0 {
        return Ok(nullity);
    }
    let basis = basis.shaped(kept.field(), "basis", (unknowns, room))?;
    let vectors = null_vectors(&kept.free_unknowns(op)?[..nullity.min(room)])?;
    basis.write(kept.field(), vectors.view())?;
    Ok(nullity)
}

/// The null vectors by way of their nonzero entries, which over Q is the quicker.
fn scattered_null_vectors<F: Field>(
    kept: &dyn Elimination<F>,
    op: Op,
    chosen: &[usize],
) -> Result<Mat<F::Elem>> {
    let (_, unknowns) = shape_under(kept, op);
    let mut vectors = Mat::zeros_in(Layout::Columns, unknowns, chosen.len())?;
    kept.for_each_null_vector(op, chosen, &mut |col, vector| {
        vector.into_iter().for_each(|(row, value)| vectors[(row as usize, col)] = value);
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(vectors)
}

fn sparse_nullspace<F: Field>(kept: &dyn Elimination<F>, op: Op) -> Result<SparseMatrix<F>> {
    let (_, unknowns) = shape_under(kept, op);
    let free = kept.free_unknowns(op)?;
    let mut vectors = memory::filled(free.len(), Vec::new())?;
    kept.for_each_null_vector(op, free, &mut |place, vector| {
        vectors[place] = vector;
        Ok(ControlFlow::Continue(()))
    })?;
    let basis = Rows::from_vectors(unknowns, vectors)?.copied(Op::Trans)?;
    Ok(SparseMatrix::from_rows(kept.field(), basis))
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
