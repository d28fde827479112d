//! Rank, determinant, solutions and null spaces: directly in a prime field, and by primes over Q.

use super::Structured;
use crate::dense::{self, Layout, Mat, Op};
use crate::field::{BigPrime, Field, Rational, Rationals, WordPrime};
use crate::kernel::Word;
use crate::runtime::memory::Held;
use crate::sss::{Solver, Sss};
use crate::strided::MatRef;
use crate::{Result, multimodular};

/// An elimination that is kept for further use.
pub(crate) trait Factors<F: Field>: Sized {
    fn new(a: &Structured<F>) -> Result<Self>;

    /// The unknowns of A x = b that `solve` sets to zero, in order.
    fn free_columns(&self) -> &[usize];

    fn determinant(&self) -> Result<F::Elem>;

    /// `None` if some column of `b` has no solution.
    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>>;

    /// For a caller that will not solve.
    fn rank_of(a: &Structured<F>) -> Result<usize> {
        Ok(a.dim() - Self::new(a)?.free_columns().len())
    }

    /// For a caller that will not solve.
    fn determinant_of(a: &Structured<F>) -> Result<F::Elem> {
        Self::new(a)?.determinant()
    }
}

pub(crate) trait Solvable: Field {
    type Factors: Factors<Self>;
}

impl<W: Word> Solvable for WordPrime<W> {
    type Factors = Direct<W>;
}

impl Solvable for BigPrime {
    type Factors = Direct<Self::Elem>;
}

impl Solvable for Rationals {
    type Factors = multimodular::Factorization;
}

pub(crate) struct Direct<E> {
    solver: Solver<E>,
    /// A singular matrix is kept, to tell a solution from an inconsistent system.
    singular: Option<Sss<E>>,
}

impl<F: Field> Factors<F> for Direct<F::Elem> {
    fn new(a: &Structured<F>) -> Result<Self> {
        let sss = a.as_sss()?;
        let solver = Solver::new(a.field(), &sss)?;
        let singular = match sss {
            _ if solver.free_columns.is_empty() => None,
            Held::Borrowed(sss) => Some(sss.copied(Op::NoTrans)?),
            Held::Owned(sss) => Some(sss),
        };
        Ok(Self { solver, singular })
    }

    fn free_columns(&self) -> &[usize] {
        &self.solver.free_columns
    }

    fn determinant(&self) -> Result<F::Elem> {
        Ok(self.solver.invariants.determinant.clone())
    }

    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let like_b = || Mat::zeros_in(Layout::for_width(b.cols()), b.rows(), b.cols());
        let mut x = like_b()?;
        self.solver.apply(field, op, b, x.view_mut())?;
        let Some(matrix) = &self.singular else { return Ok(Some(x)) };
        let mut image = like_b()?;
        matrix.apply(field, op, x.view(), image.view_mut())?;
        Ok(b.entries().all(|(position, entry)| image[position] == *entry).then_some(x))
    }

    fn rank_of(a: &Structured<F>) -> Result<usize> {
        Ok(a.as_sss()?.invariants(a.field())?.rank)
    }

    fn determinant_of(a: &Structured<F>) -> Result<F::Elem> {
        Ok(a.as_sss()?.invariants(a.field())?.determinant)
    }
}

impl Factors<Rationals> for multimodular::Factorization {
    fn new(a: &Structured<Rationals>) -> Result<Self> {
        Self::new(&*a.generator()?)
    }

    fn free_columns(&self) -> &[usize] {
        self.free_columns()
    }

    fn determinant(&self) -> Result<Rational> {
        self.determinant()
    }

    fn solve(&self, _: &Rationals, op: Op, b: MatRef<'_, Rational>) -> Result<Option<Mat<Rational>>> {
        self.solve(op, b)
    }
}

impl<F: Solvable> Structured<F> {
    pub(crate) fn factors(&self) -> Result<F::Factors> {
        F::Factors::new(self)
    }

    pub(crate) fn rank(&self) -> Result<usize> {
        F::Factors::rank_of(self)
    }

    pub(crate) fn determinant(&self) -> Result<F::Elem> {
        F::Factors::determinant_of(self)
    }

    /// The nullity, and up to `most` independent null vectors: each is one at its own free unknown and
    /// zero at the others.
    pub(crate) fn null_vectors(&self, most: usize) -> Result<(usize, Mat<F::Elem>)> {
        let (field, factors) = (self.field(), self.factors()?);
        let free = factors.free_columns();
        let count = most.min(free.len());
        let mut units = Mat::zeros_in(Layout::for_width(count), self.dim(), count)?;
        (0..count).for_each(|j| units[(free[j], j)] = field.one());
        let mut vectors = factors
            .solve(field, Op::NoTrans, self.applied(Op::NoTrans, units.view())?.view())?
            .expect("columns are in the range");
        dense::negate(field, vectors.view_mut());
        dense::add_to(field, vectors.view_mut(), units.view());
        Ok((free.len(), vectors))
    }
}
