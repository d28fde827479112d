//! An unknown from those before it. In a band, nearly every unknown is the last of some equation, and
//! a few short products give it far sooner than its p-adic digits do.

use std::ops::Range;

use dashu_base::DivRem;
use dashu_int::{IBig, UBig};

use super::entries::Entries;
use crate::Result;
use crate::runtime::memory::{self, Held};
use crate::runtime::progress;

/// An equation with more terms costs more than the digits of an unknown.
const MOST_TERMS: usize = 128;

pub(super) struct Recurrence<'a> {
    /// The rows are the equations, and their values are integers.
    equations: Held<'a, Entries>,
    /// For each unknown, an equation that ends with it.
    ending_with: Vec<Option<usize>>,
}

impl<'a> Recurrence<'a> {
    pub(super) fn new(equations: Held<'a, Entries>) -> Result<Self> {
        let mut ending_with = memory::filled(equations.dim(), None)?;
        for equation in 0..equations.dim() {
            if let unknowns @ [.., last] = equations.cols_of(equation)
                && unknowns.len() <= MOST_TERMS
            {
                ending_with[*last as usize] = Some(equation);
            }
        }
        Ok(Self { equations, ending_with })
    }

    /// Whether `numerators` over `denominator` solve the equations. Those that gave an unknown in `derived` hold
    /// by that, and are skipped.
    pub(super) fn holds(
        &self,
        numerators: &[IBig],
        b: &[IBig],
        denominator: &UBig,
        derived: &[bool],
    ) -> Result<bool> {
        for (equation, right_side) in b.iter().enumerate() {
            progress::heartbeat()?;
            let last = self.equations.cols_of(equation).last().map(|&last| last as usize);
            let is_met = last.is_some_and(|last| derived[last] && self.ending_with[last] == Some(equation));
            if !is_met
                && !self
                    .less_terms(right_side * denominator, self.equations.places(equation), numerators)
                    .is_zero()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `rest` less the terms at `places`.
    fn less_terms(&self, mut rest: IBig, places: Range<usize>, numerators: &[IBig]) -> IBig {
        let equations = &*self.equations;
        for place in places {
            rest -= &numerators[equations.col_at(place)] * equations.values.get(place).numerator();
        }
        rest
    }

    /// The numerator that follows `numerators`, over the same denominator. `None` if no equation ends
    /// with that unknown, or if it needs a larger denominator.
    pub(super) fn next(&self, numerators: &[IBig], b: &[IBig], denominator: &UBig) -> Option<IBig> {
        let equation = self.ending_with[numerators.len()]?;
        let mut places = self.equations.places(equation);
        let last = places.next_back()?;
        let rest = self.less_terms(&b[equation] * denominator, places, numerators);
        let (numerator, remainder) = rest.div_rem(self.equations.values.get(last).numerator());
        remainder.is_zero().then_some(numerator)
    }
}
