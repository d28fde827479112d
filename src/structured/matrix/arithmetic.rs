//! Arithmetic. A result has the format of the first operand: RRR takes the paper's recursions, two
//! bands give a band, and all else goes through SSS generators.

use super::{Body, Format, Structured};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::lowrank::LowRank;
use crate::dense::{Op, Part};
use crate::runtime::memory;
use crate::structured::bruhat::{Generator, Pivot, Profile};
use crate::structured::rrr::Rrr;
use crate::structured::sss::Sss;

/// Dense transitions make products slow, so an inverse with more states than this is straightened.
const MAX_STATES_LEFT_DENSE: usize = 8;

impl<F: Field> Structured<F> {
    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        let body = match &self.body {
            Body::Rrr(rrr) => Body::Rrr(rrr.copied(op)?),
            Body::Hss(hss) => Body::Hss(hss.copied(op)?),
            Body::Band(band) => Body::Band(band.copied(op)?),
            Body::Blocks(sss) => Body::Blocks(sss.copied(op)?),
        };
        let mut copy = Self::new(&self.field, self.format, body);
        if let Some(profiles) = self.profiles.get() {
            let moved = |pivot: Pivot| if op == Op::Trans { pivot.transposed() } else { pivot };
            let copy_profile = |part: Part| {
                let pivots = profiles[part.under(op) as usize].pivots();
                Profile::new(self.dim(), pivots.map(moved))
            };
            copy.profiles = [copy_profile(Part::Lower)?, copy_profile(Part::Upper)?].into();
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
            Body::Hss(hss) => hss.scale(&self.field, factor),
            Body::Band(band) => band.scale(&self.field, factor),
            Body::Blocks(sss) => sss.scale(&self.field, factor),
        }
        Ok(result)
    }

    pub(crate) fn plus_diagonal(&self, terms: &[F::Elem]) -> Result<Self> {
        let mut result = self.copied(Op::NoTrans)?;
        match &mut result.body {
            Body::Rrr(rrr) => rrr.add_diagonal(&self.field, terms),
            Body::Hss(hss) => hss.add_diagonal(&self.field, terms),
            Body::Band(band) => band.add_diagonal(&self.field, terms),
            Body::Blocks(sss) => sss.add_diagonal(&self.field, terms),
        }
        Ok(result)
    }

    pub(crate) fn plus(&self, other: &Self) -> Result<Self> {
        let field = &self.field;
        match (&self.body, &other.body) {
            (Body::Rrr(rrr), _) => Ok(self.with_rrr(rrr.plus(field, &*other.as_rrr()?)?)),
            (Body::Band(a), Body::Band(b)) => Self::from_band(field, self.format, a.plus(field, b)?),
            _ => self.with_result(Sss::sum(field, &*self.as_sss()?, &*other.as_sss()?)?),
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Result<Self> {
        let minus_one = self.field.neg(&self.field.one());
        let negated = other.scaled(&minus_one)?;
        self.plus(&negated)
    }

    pub(crate) fn plus_low_rank(&self, term: &LowRank<F::Elem>) -> Result<Self> {
        let field = &self.field;
        if let Body::Rrr(rrr) = &self.body {
            return Ok(self.with_rrr(rrr.plus_low_rank(field, term)?));
        }
        let term = Generator::from_factors(field, term.left(), term.right())?.compact(field)?;
        let sum = Sss::sum(field, &*self.as_sss()?, &term)?;
        self.with_result(sum)
    }

    pub(crate) fn times(&self, other: &Self) -> Result<Self> {
        let field = &self.field;
        match (&self.body, &other.body) {
            (Body::Rrr(rrr), _) => Ok(self.with_rrr(rrr.times(field, &*other.as_rrr()?)?)),
            (Body::Band(a), Body::Band(b)) => Self::from_band(field, self.format, a.times(field, b)?),
            _ => self.with_result(Sss::product(field, &*self.as_sss()?, &*other.as_sss()?)?),
        }
    }

    /// `self factor`, or with `Op::Trans`, `factor self`.
    pub(crate) fn times_low_rank(&self, op: Op, factor: &LowRank<F::Elem>) -> Result<LowRank<F::Elem>> {
        factor.transformed(&self.field, op, |x, y| self.apply(op, x, y))
    }

    /// RRR tries the paper's RRRinvert first. Where a leading minor stops that, and in the other formats, the
    /// inverse comes from an elimination.
    pub(crate) fn inverse(&self) -> Result<Self> {
        if let Body::Rrr(rrr) = &self.body
            && let Some(inverse) = rrr.inverse(&self.field)?
        {
            return Ok(self.with_rrr(inverse));
        }
        let inverse = match &self.body {
            Body::Band(band) => band.inverse(&self.field)?,
            _ => self.as_sss()?.inverse(&self.field)?,
        };
        self.with_inverse(inverse)
    }

    /// [`Self::with_result`] for what an inversion gives, whose transitions are all dense.
    pub(super) fn with_inverse(&self, mut inverse: Sss<F::Elem>) -> Result<Self> {
        if inverse.width() > MAX_STATES_LEFT_DENSE {
            inverse.straighten(&self.field)?;
        }
        self.with_result(inverse)
    }

    fn with_rrr(&self, result: Rrr<F::Elem>) -> Self {
        Self::new(&self.field, Format::Rrr, Body::Rrr(result))
    }
}
