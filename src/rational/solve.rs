//! Linear systems and null spaces.

use super::apply::cleared;
use super::lifting::{Elimination, Lifter};
use super::recurrence::Recurrence;
use super::solution::{Outcome, Solution, System};
use super::{ExactMatrix, values};
use crate::Result;
use crate::arithmetic::field::{Rational, Rationals};
use crate::arithmetic::multimodular::{self, Primes, primes_for};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op};
use crate::runtime::{memory, threads};
use crate::structured::matrix::Factors;

/// A matrix over Q that is ready for many solves.
pub(crate) struct ExactFactors {
    matrix: ExactMatrix,
    /// That of the integer matrix, modulo a prime that keeps its rank. An inverse needs none.
    elimination: Option<Elimination>,
}

impl ExactMatrix {
    pub(crate) fn factors(&self) -> Result<ExactFactors> {
        let matrix = self.copied(Op::NoTrans)?;
        if matrix.inverse_of.is_some() {
            return Ok(ExactFactors { matrix, elimination: None });
        }
        let rank_of = |elimination: &Elimination| matrix.dim() - elimination.free_columns().len();
        let mut primes = Primes::default();
        let mut elimination = Elimination::new(matrix.integral()?, &mut primes)?;
        let rank = matrix.proven_rank(rank_of(&elimination), Some(&elimination))?;
        while rank_of(&elimination) < rank {
            elimination = Elimination::new(matrix.integral()?, &mut primes)?;
        }
        Ok(ExactFactors { matrix, elimination: Some(elimination) })
    }

    /// They solve the systems of `op`, as those of the other.
    pub(crate) fn factors_for(&self, _op: Op) -> Result<ExactFactors> {
        self.factors()
    }

    /// The nullity, and up to `most` independent null vectors: each is one at its own free unknown and
    /// zero at the others.
    pub(crate) fn null_vectors(&self, most: usize) -> Result<(usize, Mat<Rational>)> {
        let factors = self.factors()?;
        let free = factors.free_columns();
        let count = most.min(free.len());
        let mut units = Mat::zeros_in(Layout::Columns, self.dim(), count)?;
        (0..count).for_each(|j| units[(free[j], j)] = Rational::ONE);
        let columns = self.applied(Op::NoTrans, units.view())?;
        let mut vectors =
            factors.solve(&Rationals, Op::NoTrans, columns.view())?.expect("columns are in the range");
        dense::negate(&Rationals, vectors.view_mut());
        dense::add_to(&Rationals, vectors.view_mut(), units.view());
        Ok((free.len(), vectors))
    }
}

impl Factors<Rationals> for ExactFactors {
    type Matrix = ExactMatrix;

    fn new(a: &ExactMatrix) -> Result<Self> {
        a.factors()
    }

    fn rank_of(a: &ExactMatrix) -> Result<usize> {
        a.rank()
    }

    fn determinant_of(a: &ExactMatrix) -> Result<Rational> {
        a.determinant()
    }

    fn free_columns(&self) -> &[usize] {
        self.elimination.as_ref().map_or(&[], Elimination::free_columns)
    }

    fn determinant(&self) -> Result<Rational> {
        if self.free_columns().is_empty() { self.matrix.determinant() } else { Ok(Rational::default()) }
    }

    fn solve(&self, _: &Rationals, op: Op, b: MatRef<'_, Rational>) -> Result<Option<Mat<Rational>>> {
        let Some(elimination) = &self.elimination else {
            return self.matrix.inverse_of().expect("only an inverse has none").applied(op, b).map(Some);
        };
        let mut x = Mat::zeros_in(Layout::Columns, b.rows(), b.cols())?;
        if b.is_empty() {
            return Ok(Some(x));
        }
        let lifter = self.matrix.lifter(elimination)?;
        let entries = lifter.matrix.entries().filter(|_| self.free_columns().is_empty());
        let recurrence = entries.map(|entries| Recurrence::new(entries.under(op)?)).transpose()?;
        let work = self.matrix.work_per_prime().saturating_mul(primes_for(lifter.minor_bits));
        let solve = |j: usize| self.solve_column(lifter, op, b.block(.., j..=j), recurrence.as_ref());
        for (j, column) in threads::map(0..b.cols(), work, &solve)?.into_iter().enumerate() {
            let Some(column) = column else { return Ok(None) };
            column.into_iter().enumerate().for_each(|(i, value)| x[(i, j)] = value);
        }
        Ok(Some(x))
    }
}

impl ExactFactors {
    /// With N = R A C the integer matrix, A x = b is N z = R b with x = C z.
    fn solve_column(
        &self,
        lifter: Lifter<'_>,
        op: Op,
        b: MatRef<'_, Rational>,
        recurrence: Option<&Recurrence<'_>>,
    ) -> Result<Option<Vec<Rational>>> {
        let bounds = self.matrix.bounds()?;
        let (equation_scales, unknown_scales) = op.order(&bounds.rows.scales, &bounds.cols.scales);
        let scaled = memory::try_collect(b.entries().map(|((row, _), value)| {
            values::checkpoint(row)?;
            Ok(value.times(&equation_scales.get(row).as_ibig().clone().into()))
        }))?;
        let (integers, common) = cleared(&scaled)?;
        let outcome = lifter.solve(System { op, b: &integers, recurrence }, usize::MAX)?;
        let Outcome::Solved(Solution { mut numerators, denominator }) = outcome else { return Ok(None) };
        if !unknown_scales.are_ones() {
            numerators.iter_mut().enumerate().for_each(|(index, value)| *value *= unknown_scales.get(index));
        }
        multimodular::lowest_terms(numerators, &(denominator * common)).map(Some)
    }
}
