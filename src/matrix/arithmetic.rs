//! Arithmetic. A result has the format of the first operand: RRR takes the paper's recursions, and the
//! other two go through an SSS generator and are recompressed.

use super::{Body, Structured};
use crate::Result;
use crate::bruhat::{Generator, Pivot, Profile};
use crate::dense::{Op, Part};
use crate::field::{Element, Field};
use crate::lowrank::LowRank;
use crate::runtime::error::ensure;
use crate::runtime::memory;
use crate::sss::{Solver, Sss};

impl<F: Field> Structured<F> {
    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        let body = match &self.body {
            Body::Rrr(rrr) => Body::Rrr(rrr.copied(op)?),
            Body::CompactBruhat(sss) => Body::CompactBruhat(sss.copied(op)?),
            Body::Sss(sss) => Body::Sss(sss.copied(op)?),
        };
        let mut copy = Self::new(&self.field, body);
        if let Some(profiles) = self.profiles.get() {
            let moved = |pivot: Pivot| if op == Op::Trans { pivot.transposed() } else { pivot };
            let of =
                |part: Part| Profile::new(self.dim(), profiles[part.under(op) as usize].pivots().map(moved));
            copy.profiles = [of(Part::Lower)?, of(Part::Upper)?].into();
        }
        Ok(copy)
    }

    pub(crate) fn scaled(&self, factor: &F::Elem) -> Result<Self> {
        if factor.is_zero() {
            let zero = Generator::from_diagonal(memory::filled(self.dim(), F::Elem::default())?);
            return Self::from_canonical(&self.field, self.format(), zero);
        }
        let mut result = self.copied(Op::NoTrans)?;
        match &mut result.body {
            Body::Rrr(rrr) => rrr.scale(&self.field, factor),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.scale(&self.field, factor),
        }
        Ok(result)
    }

    pub(crate) fn plus_diagonal(&self, terms: &[F::Elem]) -> Result<Self> {
        let mut result = self.copied(Op::NoTrans)?;
        match &mut result.body {
            Body::Rrr(rrr) => rrr.add_diagonal(&self.field, terms),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.add_diagonal(&self.field, terms),
        }
        Ok(result)
    }

    pub(crate) fn plus(&self, other: &Self) -> Result<Self> {
        match &self.body {
            Body::Rrr(rrr) => {
                Ok(Self::new(&self.field, Body::Rrr(rrr.plus(&self.field, &*other.as_rrr()?)?)))
            }
            Body::CompactBruhat(sss) | Body::Sss(sss) => {
                self.recompressed(Sss::sum(&self.field, sss, &*other.as_sss()?)?)
            }
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&other.scaled(&self.field.neg(&self.field.one()))?)
    }

    pub(crate) fn plus_low_rank(&self, term: &LowRank<F::Elem>) -> Result<Self> {
        let field = &self.field;
        match &self.body {
            Body::Rrr(rrr) => Ok(Self::new(field, Body::Rrr(rrr.plus_low_rank(field, term)?))),
            Body::CompactBruhat(sss) | Body::Sss(sss) => {
                let term = Generator::from_factors(field, term.left(), term.right())?.compact(field)?;
                self.recompressed(Sss::sum(field, sss, &term)?)
            }
        }
    }

    pub(crate) fn times(&self, other: &Self) -> Result<Self> {
        match &self.body {
            Body::Rrr(rrr) => {
                Ok(Self::new(&self.field, Body::Rrr(rrr.times(&self.field, &*other.as_rrr()?)?)))
            }
            Body::CompactBruhat(sss) | Body::Sss(sss) => {
                self.recompressed(Sss::product(&self.field, sss, &*other.as_sss()?)?)
            }
        }
    }

    /// `self factor`, or with `Op::Trans`, `factor self`.
    pub(crate) fn times_low_rank(&self, op: Op, factor: &LowRank<F::Elem>) -> Result<LowRank<F::Elem>> {
        factor.transformed(&self.field, op, |x, y| self.apply(op, x, y))
    }

    pub(crate) fn inverse(&self) -> Result<Self> {
        if let Body::Rrr(rrr) = &self.body
            && let Some(inverse) = rrr.inverse(&self.field)?
        {
            return Ok(Self::new(&self.field, Body::Rrr(inverse)));
        }
        let solver = Solver::new(&self.field, &*self.as_sss()?)?;
        let (rank, n) = (solver.invariants.rank, self.dim());
        ensure!(rank == n, Singular, "the matrix is singular: it has rank {rank} and dimension {n}");
        self.recompressed(solver.into_generator(&self.field)?)
    }

    fn recompressed(&self, result: Sss<F::Elem>) -> Result<Self> {
        Self::from_sss(&self.field, self.format(), result)
    }
}
