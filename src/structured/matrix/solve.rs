//! Rank, determinant and solutions in a finite field, by the elimination that suits what the matrix keeps.

use std::sync::OnceLock;

use super::{Body, Structured};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Elimination, Invariants, Kept, Layout, Mat, Op};
use crate::runtime::memory;
use crate::structured::band::BandSolver;
use crate::structured::sss::Solver;

impl<F: Field> Structured<F> {
    /// An elimination that solves the systems of the `Op` in `only`, or of both if that is `None`.
    pub(crate) fn eliminate(&self, only: Option<Op>) -> Result<Kept<F>> {
        let field = self.field();
        let method = match &self.body {
            Body::Band(band) => Method::Band(BandSolver::new(field, band, only)?),
            _ => Method::Blocks(Solver::new(field, &*self.as_sss()?)?),
        };
        let is_singular = !method.free_columns().is_empty();
        dense::keep(StructuredElimination {
            field: field.clone(),
            dim: self.dim(),
            method,
            singular: is_singular.then(|| self.copied(Op::NoTrans)).transpose()?,
            free_rows: OnceLock::new(),
        })
    }

    /// The rank and the determinant, from an elimination that is not kept.
    pub(crate) fn invariants(&self) -> Result<Invariants<F::Elem>> {
        match &self.body {
            Body::Band(band) => band.invariants(self.field()),
            _ => self.as_sss()?.invariants(self.field()),
        }
    }

    pub(crate) fn rank(&self) -> Result<usize> {
        Ok(self.invariants()?.rank)
    }

    pub(crate) fn determinant(&self) -> Result<F::Elem> {
        Ok(self.invariants()?.determinant)
    }
}

/// Its pivots are those of the rank profile matrix.
struct StructuredElimination<F: Field> {
    field: F,
    dim: usize,
    method: Method<F::Elem>,
    /// A singular matrix is kept, to tell a solution from an inconsistent system and to give null vectors.
    singular: Option<Structured<F>>,
    /// Found when they are first asked for.
    free_rows: OnceLock<Vec<usize>>,
}

enum Method<E> {
    Band(BandSolver<E>),
    Blocks(Solver<E>),
}

impl<E> Method<E> {
    fn free_columns(&self) -> &[usize] {
        match self {
            Self::Band(solver) => &solver.free_columns,
            Self::Blocks(solver) => &solver.free_columns,
        }
    }
}

impl<F: Field> Elimination<F> for StructuredElimination<F> {
    fn field(&self) -> &F {
        &self.field
    }

    fn shape(&self) -> (usize, usize) {
        (self.dim, self.dim)
    }

    fn rank(&self) -> usize {
        self.dim - self.method.free_columns().len()
    }

    fn determinant(&self) -> Result<F::Elem> {
        let invariants = match &self.method {
            Method::Band(solver) => &solver.invariants,
            Method::Blocks(solver) => &solver.invariants,
        };
        Ok(invariants.determinant.clone())
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        let (Some(a), Op::Trans) = (&self.singular, op) else { return Ok(self.method.free_columns()) };
        let find = || {
            let transposed = a.copied(Op::Trans)?.eliminate(Some(Op::NoTrans))?;
            memory::copied(transposed.free_unknowns(Op::NoTrans)?)
        };
        Ok(memory::cached(&self.free_rows, find)?)
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let mut x = Mat::zeros_in(Layout::for_width(b.cols()), b.rows(), b.cols())?;
        match &self.method {
            Method::Band(solver) => solver.apply(&self.field, op, b, x.view_mut())?,
            Method::Blocks(solver) => solver.apply(&self.field, op, b, x.view_mut())?,
        }
        let Some(a) = &self.singular else { return Ok(Some(x)) };
        let image = a.applied(op, x.view())?;
        let is_solution = b.entries().all(|(position, entry)| image[position] == *entry);
        Ok(is_solution.then_some(x))
    }

    fn free_columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let a = self.singular.as_ref().expect("there are free unknowns");
        let mut units = Mat::zeros_in(Layout::for_width(chosen.len()), self.dim, chosen.len())?;
        for (vector, &unknown) in chosen.iter().enumerate() {
            units[(unknown, vector)] = self.field.one();
        }
        a.applied(op, units.view())
    }
}
