//! Rank, determinant and linear systems.

use super::apply::operand;
use super::factorization::no_solution;
use super::{Any, Matrix, each};
use crate::arithmetic::field::Field;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::dense::{Kept, Op};
use crate::runtime::error::Result;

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
        each!(&self.0, a => {
            let out = out.shaped(a.field(), "out", (1, 1))?;
            let determinant = a.determinant()?;
            out.write_scalar(a.field(), &determinant)
        })
    }

    /// Writes one solution of `op(A) x = b`. Fails with `Inconsistent` if some column has none.
    pub fn solve(&self, op: Op, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => solve(a.field(), a.dim(), op, (b, x), &|| a.eliminate(Some(op))))
    }

    /// Returns the nullity, and writes that many independent solutions of `op(A) x = 0` to the first
    /// columns of `basis`, or as many as it has. Its other columns stay as they are.
    ///
    /// The basis is the reduced one: solution k is one at the k-th column of `op(A)` that depends on those before it,
    /// and zero at the other such columns.
    pub fn nullspace(&self, op: Op, basis: ViewMut<'_>) -> Result<usize> {
        let most = basis.shape().1;
        if most == 0 {
            return Ok(self.dim() - self.rank()?);
        }
        each!(&self.0, a => {
            let basis = basis.shaped(a.field(), "basis", (a.dim(), most))?;
            let elimination = match op {
                Op::NoTrans => a.eliminate(Some(Op::NoTrans))?,
                Op::Trans => a.copied(op)?.eliminate(Some(Op::NoTrans))?,
            };
            let free = elimination.free_unknowns(Op::NoTrans)?;
            let vectors = elimination.null_vectors(Op::NoTrans, &free[..most.min(free.len())])?;
            basis.write(a.field(), vectors.view())?;
            Ok(free.len())
        })
    }
}

/// The arguments are checked before `eliminate` does the work.
fn solve<F: Field>(
    field: &F,
    n: usize,
    op: Op,
    (b, x): (View<'_>, ViewMut<'_>),
    eliminate: &dyn Fn() -> Result<Kept<F>>,
) -> Result<()> {
    let b = operand(n, b, "b")?;
    let x = x.shaped(field, "x", b.shape())?;
    let b = b.read_tall(field)?;
    let elimination = eliminate()?;
    let Some(solution) = elimination.solve(op, b.view())? else {
        return Err(no_solution((n, n), elimination.rank()));
    };
    x.write(field, solution.view())
}
