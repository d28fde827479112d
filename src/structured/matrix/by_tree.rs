//! The kept elimination of an invertible HSS matrix.
//!
//! The tree's pivots are not those of the rank profile matrix. That cannot show in a solution that is the only one.

use super::{Format, Structured};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatRef;
use crate::dense::tree::TreeSolver;
use crate::dense::{self, Elimination, Kept, Mat, Op};
use crate::structured::hss::Hss;

/// For the matrix `a` with the body `hss`. `None` if it is singular.
pub(super) fn eliminate<F: Field>(a: &Structured<F>, hss: &Hss<F::Elem>) -> Result<Option<Kept<F>>> {
    let (invariants, solver) = hss.eliminate(a.field(), true)?;
    if invariants.rank < a.dim() {
        return Ok(None);
    }
    let matrix = a.copied(Op::NoTrans)?;
    dense::keep(TreeElimination { solver, determinant: invariants.determinant, matrix }).map(Some)
}

struct TreeElimination<F: Field> {
    solver: TreeSolver<F::Elem>,
    determinant: F::Elem,
    /// For a caller who asks for its rank profile matrix.
    matrix: Structured<F>,
}

impl<F: Field> Elimination<F> for TreeElimination<F> {
    fn field(&self) -> &F {
        self.matrix.field()
    }

    fn shape(&self) -> (usize, usize) {
        (self.matrix.dim(), self.matrix.dim())
    }

    fn rank(&self) -> usize {
        self.matrix.dim()
    }

    fn determinant(&self) -> Result<F::Elem> {
        Ok(self.determinant.clone())
    }

    fn free_unknowns(&self, _: Op) -> Result<&[usize]> {
        Ok(&[])
    }

    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        self.matrix.converted(Format::CompactBruhat)?.eliminate(None)?.pivots()
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        self.solver.solve(self.field(), op, b).map(Some)
    }

    fn free_columns(&self, _: Op, _: &[usize]) -> Result<Mat<F::Elem>> {
        unreachable!("an invertible matrix has no free unknown")
    }
}
