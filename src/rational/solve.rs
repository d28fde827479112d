//! Linear systems and null spaces.

use std::ops::ControlFlow;

use dashu_int::IBig;

use super::apply::cleared;
use super::exact::Exact;
use super::lifting::Lifter;
use super::profile::Profiled;
use super::recurrence::Recurrence;
use super::solution::{Outcome, Solution, System};
use super::{ExactMatrix, values};
use crate::Result;
use crate::arithmetic::field::{Rational, Rationals};
use crate::arithmetic::multimodular::{self, PrimeField, Primes, primes_for};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Elimination, Kept, Layout, Mat, NullVectorSink, Op, SparseVector};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{os, threads};

impl ExactMatrix {
    /// The result solves the systems of both `Op`s, whatever `_only` asks for.
    pub(crate) fn eliminate(&self, _only: Option<Op>) -> Result<Kept<Rationals>> {
        if let Some(original) = self.inverse_of() {
            return dense::keep(Inverted(original.copied(Op::NoTrans)?));
        }
        let matrix = self.copied(Op::NoTrans)?;
        let modular = (&matrix as &dyn Exact)
            .faithful_elimination(&|modular| matrix.proven_rank(modular.rank(), Some(modular)))?;
        dense::keep(Profiled::new(Lifted::new(matrix, modular)?))
    }
}

/// Gives the rank over Q, from an elimination modulo a prime.
pub(super) type RankProof<'a> = dyn Fn(&dyn Elimination<PrimeField>) -> Result<usize> + 'a;

impl dyn Exact + '_ {
    /// The elimination of the integer matrix modulo the first prime that keeps its rank.
    pub(super) fn faithful_elimination(&self, prove_rank: &RankProof<'_>) -> Result<Kept<PrimeField>> {
        let mut primes = Primes::default();
        let mut modular = self.next_elimination(&mut primes)?;
        let rank = prove_rank(&*modular)?;
        while modular.rank() < rank {
            modular = self.next_elimination(&mut primes)?;
        }
        Ok(modular)
    }
}

/// A matrix over Q that is ready for many solves, which it lifts from one prime.
pub(super) struct Lifted {
    pub(super) matrix: Box<dyn Exact>,
    pub(super) modular: Kept<PrimeField>,
}

impl Lifted {
    /// `modular` is an elimination of the integer matrix that keeps its rank.
    pub(super) fn new(matrix: impl Exact + 'static, modular: Kept<PrimeField>) -> Result<Self> {
        let matrix = os::only_item(memory::boxed([matrix])?);
        Ok(Self { matrix, modular })
    }

    /// With N = R A C the integer matrix, A x = b is N z = R b with x = C z.
    pub(super) fn solve_column(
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

    /// The null vector of `op(A)` that is one at `unknown`, from a multiple of that of the integer matrix.
    fn normalized(
        &self,
        op: Op,
        unknown: usize,
        vector: &SparseVector<i64>,
    ) -> Result<SparseVector<Rational>> {
        let bounds = self.matrix.bounds()?;
        let (_, scales) = op.order(&bounds.rows.scales, &bounds.cols.scales);
        let scaled =
            |&(index, value): &(u32, i64)| Rational::from(IBig::from(value) * scales.get(index as usize));
        let own = vector.iter().find(|&&(index, _)| index as usize == unknown).expect("it is one there");
        let factor = scaled(own).inverse();
        memory::collect(vector.iter().map(|entry| (entry.0, scaled(entry).times(&factor))))
    }

    fn is_invertible(&self) -> bool {
        self.shape() == (self.rank(), self.rank())
    }
}

impl Elimination<Rationals> for Lifted {
    fn field(&self) -> &Rationals {
        &Rationals
    }

    fn shape(&self) -> (usize, usize) {
        self.matrix.shape()
    }

    fn rank(&self) -> usize {
        self.modular.rank()
    }

    fn determinant(&self) -> Result<Rational> {
        if self.is_invertible() { self.matrix.determinant() } else { Ok(Rational::default()) }
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        self.modular.free_unknowns(op)
    }

    fn solve(&self, op: Op, b: MatRef<'_, Rational>) -> Result<Option<Mat<Rational>>> {
        let (rows, cols) = self.shape();
        let (_, unknowns) = op.order(rows, cols);
        let mut x = Mat::zeros_in(Layout::Columns, unknowns, b.cols())?;
        if b.is_empty() {
            return Ok(Some(x));
        }
        let lifter = self.matrix.lifter(&*self.modular)?;
        let entries = self.matrix.integer_entries()?.filter(|_| self.is_invertible());
        let recurrence = entries.map(|entries| Recurrence::new(entries.under(op)?)).transpose()?;
        let work = self.matrix.costs().work_per_prime.saturating_mul(primes_for(lifter.minor_bits));
        let solve = |j: usize| self.solve_column(lifter, op, b.block(.., j..=j), recurrence.as_ref());
        for (j, column) in threads::map(0..b.cols(), work, &solve)?.into_iter().enumerate() {
            let Some(column) = column else { return Ok(None) };
            column.into_iter().enumerate().for_each(|(i, value)| x[(i, j)] = value);
        }
        Ok(Some(x))
    }

    fn free_columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<Rational>> {
        let bounds = self.matrix.bounds()?;
        let (rows, cols) = self.shape();
        let (equations, _) = op.order(rows, cols);
        let mut columns = Mat::zeros_in(Layout::Columns, equations, chosen.len())?;
        for (j, &unknown) in chosen.iter().enumerate() {
            let column = self.matrix.integer_column(op, unknown)?.into_iter().enumerate();
            for (equation, integer) in column.filter(|(_, integer)| *integer != IBig::ZERO) {
                values::checkpoint(equation)?;
                columns[(equation, j)] = Rational::new(integer, bounds.scale_at(op.order(equation, unknown)));
            }
        }
        Ok(columns)
    }

    /// One prime gives most of them, and only the others are lifted.
    fn for_each_null_vector(
        &self,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, Rational>,
    ) -> Result<()> {
        let mut long = Vec::new();
        let mut flow = ControlFlow::Continue(());
        self.matrix.for_each_short_null_vector(&*self.modular, op, chosen, &mut |place, vector| {
            match vector {
                Some(vector) => flow = sink(place, self.normalized(op, chosen[place], &vector)?)?,
                None => long.try_push(place)?,
            }
            Ok(flow)
        })?;
        if flow.is_break() {
            return Ok(());
        }
        let unknowns = memory::collect(long.iter().map(|&place| chosen[place]))?;
        let lift = |panel: &[usize]| self.null_vectors(op, panel);
        dense::null_vectors_by_panels(&lift, &unknowns, &mut |index, vector| sink(long[index], vector))
    }
}

/// The inverse of the matrix that it holds. To solve with the one is to multiply by the other.
struct Inverted(ExactMatrix);

impl Elimination<Rationals> for Inverted {
    fn field(&self) -> &Rationals {
        &Rationals
    }

    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn rank(&self) -> usize {
        self.0.dim()
    }

    fn determinant(&self) -> Result<Rational> {
        Ok(self.0.determinant()?.inverse())
    }

    fn free_unknowns(&self, _: Op) -> Result<&[usize]> {
        Ok(&[])
    }

    fn solve(&self, op: Op, b: MatRef<'_, Rational>) -> Result<Option<Mat<Rational>>> {
        self.0.applied(op, b).map(Some)
    }

    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        let inverse: &dyn Exact = &self.0.inverse()?;
        Ok(inverse.proven_profile(&*inverse.faithful_elimination(&|_| Ok(self.rank()))?)?.pivots)
    }
}
