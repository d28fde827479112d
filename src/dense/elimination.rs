//! What every kept elimination answers, whatever matrix and method it came from.

use std::ops::ControlFlow;

use super::{Layout, Mat, Op, add_to, complement, negate};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{os, progress};

/// Null vectors that are dense at once on the way to a sparse basis.
const PANEL_WIDTH: usize = 32;

/// The index and the value of each nonzero entry, by increasing index.
pub(crate) type SparseVector<E> = Vec<(u32, E)>;

/// Is given the place of an unknown among the chosen ones, and its null vector.
pub(crate) type NullVectorSink<'a, E> = dyn FnMut(usize, SparseVector<E>) -> Result<ControlFlow<()>> + 'a;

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

    /// The columns of `op(A)` that belong to the `chosen` free unknowns, of which there is at least one. Only the
    /// provided [`null_vectors`](Self::null_vectors) asks for them.
    fn free_columns(&self, _op: Op, _chosen: &[usize]) -> Result<Mat<F::Elem>> {
        unreachable!("an elimination gives either its free columns or its null vectors")
    }

    /// The row and the column of each pivot, by increasing row. Unless the elimination says more, only the two
    /// sets have a meaning, and not which row goes with which column.
    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        let (rows, cols) = self.shape();
        let pivot_rows = complement(self.free_unknowns(Op::Trans)?, rows)?;
        let pivot_cols = complement(self.free_unknowns(Op::NoTrans)?, cols)?;
        memory::collect(pivot_rows.into_iter().zip(pivot_cols))
    }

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

    /// Shows `sink` the nonzero entries of the same vectors, in any order, until it breaks.
    fn for_each_null_vector(
        &self,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, F::Elem>,
    ) -> Result<()> {
        null_vectors_by_panels(&|panel| self.null_vectors(op, panel), chosen, sink)
    }
}

/// Gives the dense null vectors of some unknowns.
type NullPanel<'a, E> = dyn Fn(&[usize]) -> Result<Mat<E>> + 'a;

/// [`Elimination::for_each_null_vector`] through a few dense vectors at a time.
pub(crate) fn null_vectors_by_panels<E: Element>(
    null_vectors: &NullPanel<'_, E>,
    chosen: &[usize],
    sink: &mut NullVectorSink<'_, E>,
) -> Result<()> {
    for (panel, first) in chosen.chunks(PANEL_WIDTH).zip((0..).step_by(PANEL_WIDTH)) {
        progress::checkpoint("null space", first, chosen.len())?;
        let vectors = progress::nested(|| null_vectors(panel))?;
        for col in 0..panel.len() {
            if sink(first + col, nonzeros(vectors.block(.., col..=col))?)?.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// Moves an elimination to the heap.
pub(crate) fn keep<F: Field>(elimination: impl Elimination<F> + 'static) -> Result<Kept<F>> {
    let boxed = os::only_item(memory::boxed([elimination])?);
    Ok(boxed)
}

/// The entries of a single column that are not zero.
pub(crate) fn nonzeros<E: Element>(column: MatRef<'_, E>) -> Result<SparseVector<E>> {
    let mut vector = Vec::new();
    for row in 0..column.rows() {
        if !column[(row, 0)].is_zero() {
            vector.try_push((row as u32, column[(row, 0)].clone()))?;
        }
    }
    Ok(vector)
}
