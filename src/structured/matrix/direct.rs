//! Elimination in a finite field, by the way that suits what the matrix keeps.

use super::{Body, Factors, Structured};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Invariants, Layout, Mat, Op};
use crate::runtime::memory::Held;
use crate::structured::band::{Band, BandSolver};
use crate::structured::sss::{Solver, Sss};

/// A singular matrix is kept with its solver, to tell a solution from an inconsistent system.
pub(crate) enum Direct<E> {
    Band { solver: BandSolver<E>, singular: Option<Band<E>> },
    Blocks { solver: Solver<E>, singular: Option<Sss<E>> },
}

impl<E: Element> Direct<E> {
    /// The result solves the systems of the `Op` in `only`, or of both if that is `None`.
    fn eliminate<F: Field<Elem = E>>(a: &Structured<F>, only: Option<Op>) -> Result<Self> {
        if let Body::Band(band) = &a.body {
            let solver = BandSolver::new(a.field(), band, only)?;
            let singular =
                if solver.free_columns.is_empty() { None } else { Some(band.copied(Op::NoTrans)?) };
            return Ok(Self::Band { solver, singular });
        }
        let sss = a.as_sss()?;
        let solver = Solver::new(a.field(), &sss)?;
        let singular = match sss {
            _ if solver.free_columns.is_empty() => None,
            Held::Borrowed(sss) => Some(sss.copied(Op::NoTrans)?),
            Held::Owned(sss) => Some(sss),
        };
        Ok(Self::Blocks { solver, singular })
    }
}

impl<F: Field> Factors<F> for Direct<F::Elem> {
    type Matrix = Structured<F>;

    fn new(a: &Structured<F>) -> Result<Self> {
        Self::eliminate(a, None)
    }

    fn for_one_op(a: &Structured<F>, op: Op) -> Result<Self> {
        Self::eliminate(a, Some(op))
    }

    fn free_columns(&self) -> &[usize] {
        match self {
            Self::Band { solver, .. } => &solver.free_columns,
            Self::Blocks { solver, .. } => &solver.free_columns,
        }
    }

    fn determinant(&self) -> Result<F::Elem> {
        let invariants = match self {
            Self::Band { solver, .. } => &solver.invariants,
            Self::Blocks { solver, .. } => &solver.invariants,
        };
        Ok(invariants.determinant.clone())
    }

    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let like_b = || Mat::zeros_in(Layout::for_width(b.cols()), b.rows(), b.cols());
        let mut x = like_b()?;
        match self {
            Self::Band { solver, .. } => solver.apply(field, op, b, x.view_mut())?,
            Self::Blocks { solver, .. } => solver.apply(field, op, b, x.view_mut())?,
        }

        let mut image;
        match self {
            Self::Band { singular: Some(band), .. } => {
                image = like_b()?;
                band.apply(field, op, x.view(), image.view_mut())?;
            }
            Self::Blocks { singular: Some(sss), .. } => {
                image = like_b()?;
                sss.apply(field, op, x.view(), image.view_mut())?;
            }
            _ => return Ok(Some(x)),
        }
        let is_solution = b.entries().all(|(position, entry)| image[position] == *entry);
        Ok(is_solution.then_some(x))
    }

    fn rank_of(a: &Structured<F>) -> Result<usize> {
        Ok(invariants(a)?.rank)
    }

    fn determinant_of(a: &Structured<F>) -> Result<F::Elem> {
        Ok(invariants(a)?.determinant)
    }
}

fn invariants<F: Field>(a: &Structured<F>) -> Result<Invariants<F::Elem>> {
    match &a.body {
        Body::Band(band) => band.invariants(a.field()),
        _ => a.as_sss()?.invariants(a.field()),
    }
}
