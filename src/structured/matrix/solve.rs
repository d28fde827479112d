//! Rank, determinant and solutions in a finite field, by the elimination that suits what the matrix keeps.

use std::sync::OnceLock;

use super::{Body, Structured, by_tree};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Elimination, Invariants, Kept, Layout, Mat, Op, RankProfile};
use crate::runtime::memory;
use crate::structured::band::BandSolver;
use crate::structured::sss::Solver;

impl<F: Field> Structured<F> {
    /// An elimination that solves the systems of the `Op` in `only`, or of both if that is `None`.
    pub(crate) fn eliminate(&self, only: Option<Op>) -> Result<Kept<F>> {
        // A singular HSS matrix is eliminated again as a generator, so that its solutions are those of every format.
        if let Body::Hss(hss) = &self.body
            && let Some(kept) = by_tree::eliminate(self, hss)?
        {
            return Ok(kept);
        }
        let field = self.field();
        let method = match &self.body {
            Body::Band(band) => Method::Band(BandSolver::new(field, band, only)?),
            _ => Method::Blocks(Solver::new(field, &*self.as_sss()?)?),
        };
        let is_singular = method.invariants().rank < self.dim();
        dense::keep(StructuredElimination {
            field: field.clone(),
            dim: self.dim(),
            method,
            singular: is_singular.then(|| self.copied(Op::NoTrans)).transpose()?,
            free_unknowns: Default::default(),
        })
    }

    /// The rank and the determinant, from an elimination that is not kept.
    pub(crate) fn invariants(&self) -> Result<Invariants<F::Elem>> {
        match &self.body {
            Body::Band(band) => band.invariants(self.field()),
            Body::Hss(hss) => Ok(hss.eliminate(self.field(), false)?.0),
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
    /// For each [`Op`], found when they are first asked for.
    free_unknowns: [OnceLock<Vec<usize>>; 2],
}

enum Method<E> {
    Band(BandSolver<E>),
    Blocks(Solver<E>),
}

impl<E> Method<E> {
    fn invariants(&self) -> &Invariants<E> {
        match self {
            Self::Band(solver) => &solver.invariants,
            Self::Blocks(solver) => &solver.invariants,
        }
    }

    fn profile(&self) -> &RankProfile {
        match self {
            Self::Band(solver) => &solver.profile,
            Self::Blocks(solver) => &solver.profile,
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
        self.method.invariants().rank
    }

    fn determinant(&self) -> Result<F::Elem> {
        Ok(self.method.invariants().determinant.clone())
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        let find = || match op {
            Op::NoTrans => self.method.profile().free_columns(),
            Op::Trans => self.method.profile().transposed()?.free_columns(),
        };
        Ok(memory::cached(&self.free_unknowns[op as usize], find)?)
    }

    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        self.method.profile().pivots()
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
