//! A kept elimination of a square matrix, with what it needs to give null vectors on both sides.

use std::sync::OnceLock;

use crate::Result;
use crate::api::over_field::{FactorsOver, Handle, HasMatrix};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op};
use crate::runtime::memory::{self, Held};
use crate::structured::matrix::Factors;

/// The answers that every kept elimination gives, for a matrix of any shape.
pub(crate) trait Eliminated<F: HasMatrix> {
    /// The rows and columns of A.
    fn shape(&self) -> (usize, usize);

    fn rank(&self) -> usize;

    /// A must be square.
    fn determinant(&self, field: &F) -> Result<F::Elem>;

    /// One solution of `op(A) x = b`, or `None` if some column of `b` has none.
    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>>;

    /// `count` independent solutions of `op(A) x = 0`, which must have that many.
    fn null_vectors(&self, field: &F, op: Op, count: usize) -> Result<Mat<F::Elem>>;
}

pub(crate) struct Factored<F: HasMatrix> {
    dim: usize,
    factors: FactorsOver<F>,
    /// Only a singular matrix is kept.
    singular: Option<F::Matrix>,
    /// The factors of its transpose, made at the first request for a null vector of that.
    transposed: OnceLock<FactorsOver<F>>,
}

impl<F: HasMatrix> Factored<F> {
    pub(crate) fn new(a: Held<'_, F::Matrix>) -> Result<Self> {
        let dim = a.dim();
        let factors = a.factors()?;
        let singular = match a {
            _ if factors.free_columns().is_empty() => None,
            Held::Borrowed(a) => Some(a.copied(Op::NoTrans)?),
            Held::Owned(a) => Some(a),
        };
        Ok(Self { dim, factors, singular, transposed: OnceLock::new() })
    }

    fn factors_of(&self, op: Op) -> Result<&FactorsOver<F>> {
        match (&self.singular, op) {
            (Some(a), Op::Trans) => memory::cached(&self.transposed, || a.copied(Op::Trans)?.factors()),
            _ => Ok(&self.factors),
        }
    }

    /// Columns of `op(A)` without which the others are a basis of its range, in order.
    pub(crate) fn free_columns(&self, op: Op) -> Result<&[usize]> {
        Ok(self.factors_of(op)?.free_columns())
    }

    /// For each of the `chosen` free columns of `op(A)`, the null vector that is one there and zero at
    /// all other free columns.
    pub(crate) fn null_vectors_at(&self, field: &F, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let mut units = Mat::zeros_in(Layout::for_width(chosen.len()), self.dim, chosen.len())?;
        let Some(a) = self.singular.as_ref().filter(|_| !chosen.is_empty()) else { return Ok(units) };
        for (vector, &col) in chosen.iter().enumerate() {
            units[(col, vector)] = field.one();
        }
        let columns = a.applied(op, units.view())?;
        let solution = self.factors_of(op)?.solve(field, Op::NoTrans, columns.view())?;
        let mut vectors = solution.expect("columns are in the range");
        dense::negate(field, vectors.view_mut());
        dense::add_to(field, vectors.view_mut(), units.view());
        Ok(vectors)
    }
}

impl<F: HasMatrix> Eliminated<F> for Factored<F> {
    fn shape(&self) -> (usize, usize) {
        (self.dim, self.dim)
    }

    fn rank(&self) -> usize {
        self.dim - self.factors.free_columns().len()
    }

    fn determinant(&self, _: &F) -> Result<F::Elem> {
        self.factors.determinant()
    }

    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        self.factors.solve(field, op, b)
    }

    fn null_vectors(&self, field: &F, op: Op, count: usize) -> Result<Mat<F::Elem>> {
        self.null_vectors_at(field, op, &self.free_columns(op)?[..count])
    }
}
