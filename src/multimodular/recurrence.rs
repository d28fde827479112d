//! An unknown from those before it. In a band, nearly every unknown is the last of some equation, and
//! a few short products give it far sooner than its p-adic digits do.

use dashu_base::DivRem;
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::runtime::memory::{self, TryGrow};

pub(super) struct Recurrence {
    /// The unknowns of each equation, increasing, with their coefficients, which are not zero.
    equations: Vec<Vec<(usize, i64)>>,
    /// For each unknown, an equation that ends with it.
    ending_with: Vec<Option<usize>>,
}

impl Recurrence {
    /// `entries` has (equation, unknown) and the coefficient, with each equation's unknowns in order.
    pub(super) fn new(n: usize, entries: impl Iterator<Item = ((usize, usize), i64)>) -> Result<Self> {
        let (mut equations, mut ending_with) = (memory::filled(n, Vec::new())?, memory::filled(n, None)?);
        for ((equation, unknown), coefficient) in entries.filter(|&(_, coefficient)| coefficient != 0) {
            equations[equation].try_push((unknown, coefficient))?;
        }
        for (equation, terms) in equations.iter().enumerate() {
            if let Some(&(last, _)) = terms.last() {
                ending_with[last] = Some(equation);
            }
        }
        Ok(Self { equations, ending_with })
    }

    /// The numerator that follows `numerators`, over the same denominator. `None` if no equation ends
    /// with that unknown, or if it needs a larger denominator.
    pub(super) fn next(&self, numerators: &[IBig], b: &[IBig], denominator: &UBig) -> Option<IBig> {
        let equation = self.ending_with[numerators.len()]?;
        let (&(_, last), earlier) = self.equations[equation].split_last()?;
        let rest = earlier.iter().fold(&b[equation] * denominator, |rest, &(unknown, coefficient)| {
            rest - &numerators[unknown] * coefficient
        });
        let (numerator, remainder) = rest.div_rem(IBig::from(last));
        remainder.is_zero().then_some(numerator)
    }
}
