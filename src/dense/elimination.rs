//! What every kept elimination answers, whatever matrix and method it came from.

use super::{Layout, Mat, Op, add_to, negate};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatRef;
use crate::runtime::{memory, os};

/// An elimination whose type is chosen at run time.
pub(crate) type Kept<F> = Box<dyn Elimination<F>>;

/// The elimination of an m x n matrix A. It has chosen an invertible submatrix as large as the rank, whose lines
/// are the *pivot* rows and columns. An unknown of `op(A) x = b` is *free* if its line is not among them.
pub(crate) trait Elimination<F: Field>: Send + Sync {
    fn field(&self) -> &F;

    /// The rows and columns of A.
    fn shape(&self) -> (usize, usize);

    fn rank(&self) -> usize;

    /// A must be square.
    fn determinant(&self) -> Result<F::Elem>;

    /// The free unknowns of `op(A) x = b`, in order.
    fn free_unknowns(&self, op: Op) -> Result<&[usize]>;

    /// The solution of `op(A) x = b` that is zero at the free unknowns. `None` if some column of `b` has none.
    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>>;

    /// The columns of `op(A)` that belong to the `chosen` free unknowns, of which there is at least one.
    fn free_columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>>;

    /// For each of the `chosen` free unknowns, the null vector of `op(A)` that is one there and zero at the others.
    ///
    /// 1. Take the unit vector e of the unknown.
    /// 2. Solve op(A) x = op(A) e. The solution is zero at every free unknown.
    /// 3. The null vector is e - x.
    fn null_vectors(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let field = self.field();
        let (rows, cols) = self.shape();
        let (_, unknowns) = op.order(rows, cols);
        let mut units = Mat::zeros_in(Layout::for_width(chosen.len()), unknowns, chosen.len())?;
        if chosen.is_empty() {
            return Ok(units);
        }
        for (vector, &unknown) in chosen.iter().enumerate() {
            units[(unknown, vector)] = field.one();
        }
        let solution = self.solve(op, self.free_columns(op, chosen)?.view())?;
        let mut vectors = solution.expect("columns are in the range");
        negate(field, vectors.view_mut());
        add_to(field, vectors.view_mut(), units.view());
        Ok(vectors)
    }
}

/// Moves an elimination to the heap.
pub(crate) fn keep<F: Field>(elimination: impl Elimination<F> + 'static) -> Result<Kept<F>> {
    let boxed = os::only_item(memory::boxed([elimination])?);
    Ok(boxed)
}
