//! Rational solutions from p-adic ones. Each is checked by an exact product before it is returned.

use std::ops::ControlFlow;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::lifting::Lifter;
use super::recurrence::Recurrence;
use crate::Result;
use crate::arithmetic::multimodular::{self, DigitProduct, Radix, primes_for};
use crate::dense::Op;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// Numerators over one denominator.
pub(super) struct Solution {
    pub(super) numerators: Vec<IBig>,
    pub(super) denominator: UBig,
}

pub(super) enum Outcome {
    Solved(Solution),
    /// There is no solution that is zero at the free unknowns.
    Inconsistent,
    /// The digits that were allowed did not decide it.
    Undecided,
}

/// The equations op(A) x = b, in integers.
#[derive(Clone, Copy)]
pub(super) struct System<'a> {
    pub(super) op: Op,
    pub(super) b: &'a [IBig],
    /// Only for an invertible matrix: in a singular one, it could lead to another solution than ours.
    pub(super) recurrence: Option<&'a Recurrence<'a>>,
}

impl Lifter<'_> {
    /// The digits that determine a solution, where the entries of b, times any weights on x, sum to less
    /// than `2^extra_bits`: by Cramer's rule, numerators and denominator are sums of minors.
    pub(super) fn digits_needed(&self, extra_bits: usize) -> usize {
        primes_for(2 * (self.minor_bits + extra_bits) + 4)
    }

    /// Lifts at most `most_digits`. Most solutions are far smaller than their bound, so reconstruction is tried
    /// as the digits double. Without a limit this ends too: the digits are those of a fraction, and unless
    /// that solves every equation, some residual is no multiple of a high power of p.
    pub(super) fn solve(&self, system: System<'_>, most_digits: usize) -> Result<Outcome> {
        let b_bits = system.b.iter().map(BitTest::bit_len).max().unwrap_or(0);
        let expected = self.digits_needed(b_bits + system.b.len().bit_len() + 1).min(most_digits);
        let mut digits = Vec::new();
        let mut outcome = Outcome::Undecided;
        let is_consistent = self.lift(system.op, system.b, expected, &mut |next| {
            digits.try_push(memory::copied(next)?)?;
            let count = digits.len();
            let is_due = if count <= expected {
                (0..usize::BITS).any(|halvings| expected >> halvings == count)
            } else {
                count == expected + 1 || (count % expected == 0 && (count / expected).is_power_of_two())
            };
            if is_due && let Some(solution) = self.checked_solution(system, &digits, count <= expected)? {
                outcome = Outcome::Solved(solution);
                return Ok(ControlFlow::Break(()));
            }
            Ok(if count == most_digits { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(if is_consistent { outcome } else { Outcome::Inconsistent })
    }

    /// Once the denominator is known, the recurrence or the low half of the digits gives a numerator. These
    /// `shortcuts` can be misled by a freak coincidence; without them, enough digits find any solution.
    fn checked_solution(
        &self,
        system: System<'_>,
        digits: &[Vec<u64>],
        shortcuts: bool,
    ) -> Result<Option<Solution>> {
        let p = self.prime();
        let count = digits.len();
        let used = if shortcuts { count.min(count / 2 + 3) } else { count };
        let recurrence = system.recurrence.filter(|_| shortcuts);
        let radix = Radix::new(p, count)?;
        let modulus = UBig::from(p).pow(count);
        let bits = (modulus.bit_len() - 2) / 2;

        let unknowns = digits[0].len();
        let mut numerators: Vec<IBig> = memory::with_capacity(unknowns)?;
        let mut denominator = UBig::ONE;
        let mut multiplier = DigitProduct::new(&radix, p, used, &denominator)?;
        let mut derived = memory::filled(unknowns, false)?;
        let mut own_digits = memory::filled(count, 0)?;
        for unknown in 0..unknowns {
            progress::heartbeat()?;
            if let Some(numerator) =
                recurrence.and_then(|recurrence| recurrence.next(&numerators, system.b, &denominator))
            {
                if numerator.bit_len() > bits {
                    return Ok(None);
                }
                numerators.try_push(numerator)?;
                derived[unknown] = true;
                continue;
            }
            own_digits.iter_mut().zip(digits).for_each(|(digit, place)| *digit = place[unknown]);
            let mut numerator = multiplier.times(&own_digits[..used])?;
            if numerator.bit_len() > bits {
                // This unknown needs a factor that the denominator lacks.
                let residue = radix.number(&own_digits) * &denominator % &modulus;
                let missing = multimodular::denominator(residue, &modulus, bits)?;
                let Some(missing) = missing.filter(|missing| !missing.is_one()) else { return Ok(None) };
                denominator *= &missing;
                if denominator.bit_len() > bits {
                    return Ok(None);
                }
                numerators.iter_mut().for_each(|numerator| *numerator *= &missing);
                multiplier = DigitProduct::new(&radix, p, used, &denominator)?;
                numerator = multiplier.times(&own_digits[..used])?;
            }
            numerators.try_push(numerator)?;
        }
        let holds = match recurrence {
            Some(recurrence) => recurrence.holds(&numerators, system.b, &denominator, &derived)?,
            None => {
                let left_sides = self.matrix.times(system.op, &numerators)?;
                left_sides.into_iter().zip(system.b).all(|(left, right)| left == right * &denominator)
            }
        };
        Ok(holds.then_some(Solution { numerators, denominator }))
    }
}
