//! Rational solutions from p-adic ones. Each is checked by an exact product before it is returned.

use std::ops::ControlFlow;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::reconstruct::{self, Multiplier, Radix};
use super::recurrence::Recurrence;
use super::{Factorization, primes_for};
use crate::Result;
use crate::dense::{Layout, Mat, Op};
use crate::field::Rational;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};
use crate::strided::MatRef;

/// Numerators over one denominator.
pub(super) struct Solution {
    numerators: Vec<IBig>,
    denominator: UBig,
}

impl Factorization {
    /// `None` if some column of `b` has no solution.
    pub(crate) fn solve(&self, op: Op, b: MatRef<'_, Rational>) -> Result<Option<Mat<Rational>>> {
        let work = self.matrix.elimination_work().saturating_mul(primes_for(self.matrix.minor_bits));
        // In a singular system, a recurrence from a wrong start could end at another solution than ours.
        let narrow = self.matrix.narrow.as_ref().filter(|_| self.free_columns().is_empty());
        let recurrence = narrow.map(|narrow| narrow.recurrence(op)).transpose()?;
        let columns = threads::map(0..b.cols(), work, &|j| {
            self.solve_column(op, b.block(.., j..=j), recurrence.as_ref())
        })?;
        let mut x = Mat::zeros_in(Layout::Columns, b.rows(), b.cols())?;
        for (j, column) in columns.into_iter().enumerate() {
            let Some(column) = column else { return Ok(None) };
            column.into_iter().enumerate().for_each(|(i, value)| x[(i, j)] = value);
        }
        Ok(Some(x))
    }

    /// With S the row scales, A x = b is (S A) x = S b, and its transpose is (S A)^T z = b with x = S z.
    fn solve_column(
        &self,
        op: Op,
        b: MatRef<'_, Rational>,
        recurrence: Option<&Recurrence>,
    ) -> Result<Option<Vec<Rational>>> {
        let scale = |values: &mut [IBig]| {
            values.iter_mut().zip(&self.matrix.scales).for_each(|(value, scale)| *value *= scale)
        };
        let common = b.entries().fold(UBig::ONE, |multiple, (_, value)| value.widen(multiple));
        let mut integers = memory::collect(b.entries().map(|(_, value)| value.cleared_by(&common)))?;
        if op == Op::NoTrans {
            scale(&mut integers);
        }
        let Some(Solution { mut numerators, denominator }) =
            self.solve_integral(op, &integers, recurrence)?
        else {
            return Ok(None);
        };
        if op == Op::Trans {
            scale(&mut numerators);
        }
        lowest_terms(numerators, &(denominator * common)).map(Some)
    }

    /// The digits that determine a solution, where the entries of b, times any weights on x, sum to less
    /// than `2^extra_bits`: by Cramer's rule, numerators and denominator are sums of minors.
    pub(super) fn digits_needed(&self, extra_bits: usize) -> usize {
        primes_for(2 * (self.matrix.minor_bits + extra_bits) + 4)
    }

    /// Most solutions are far smaller than their bound, so reconstruction is tried as the digits double.
    pub(super) fn solve_integral(
        &self,
        op: Op,
        b: &[IBig],
        recurrence: Option<&Recurrence>,
    ) -> Result<Option<Solution>> {
        let count =
            self.digits_needed(b.iter().map(BitTest::bit_len).max().unwrap_or(0) + b.len().bit_len() + 1);
        let (mut digits, mut solution) = (Vec::new(), None);
        let consistent = self.lift(op, b, count, &mut |next| {
            digits.try_push(memory::copied(next)?)?;
            if (0..usize::BITS).any(|halvings| count >> halvings == digits.len()) {
                solution = self.checked_solution(op, b, &digits, recurrence, true)?;
            }
            Ok(if solution.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        match solution {
            None if consistent => self.checked_solution(op, b, &digits, None, false),
            found => Ok(found),
        }
    }

    /// Once the denominator is known, the low half of the digits gives a numerator. That `shortcut` can
    /// be misled by a freak coincidence; without it, and with enough digits, any solution is found.
    fn checked_solution(
        &self,
        op: Op,
        b: &[IBig],
        digits: &[Vec<u64>],
        recurrence: Option<&Recurrence>,
        shortcut: bool,
    ) -> Result<Option<Solution>> {
        let (p, all) = (self.field.modulus().p(), digits.len());
        let used = if shortcut { all.min(all / 2 + 3) } else { all };
        let (radix, modulus) = (Radix::new(p, all)?, UBig::from(p).pow(all));
        let mut multiplier = Multiplier::new(&radix, p, used, &UBig::ONE)?;
        let bits = (modulus.bit_len() - 2) / 2;

        let (mut numerators, mut denominator, mut entry) =
            (memory::with_capacity::<IBig>(b.len())?, UBig::ONE, memory::filled(all, 0)?);
        for i in 0..b.len() {
            progress::heartbeat()?;
            if let Some(numerator) =
                recurrence.and_then(|recurrence| recurrence.next(&numerators, b, &denominator))
            {
                if numerator.bit_len() > bits {
                    return Ok(None);
                }
                numerators.try_push(numerator)?;
                continue;
            }
            entry.iter_mut().zip(digits).for_each(|(digit, place)| *digit = place[i]);
            let mut numerator = multiplier.times(&entry[..used])?;
            if numerator.bit_len() > bits {
                let missing =
                    reconstruct::denominator(radix.number(&entry) * &denominator % &modulus, &modulus, bits)?;
                let Some(missing) = missing.filter(|missing| !missing.is_one()) else { return Ok(None) };
                denominator *= &missing;
                if denominator.bit_len() > bits {
                    return Ok(None);
                }
                numerators.iter_mut().for_each(|numerator| *numerator *= &missing);
                multiplier = Multiplier::new(&radix, p, used, &denominator)?;
                numerator = multiplier.times(&entry[..used])?;
            }
            numerators.try_push(numerator)?;
        }
        let holds = self
            .matrix
            .times(op, &numerators)?
            .into_iter()
            .zip(b)
            .all(|(left, right)| left == right * &denominator);
        Ok(holds.then_some(Solution { numerators, denominator }))
    }
}

/// A factor that cancels in any entry divides the numerators' product, so one large gcd serves them all.
fn lowest_terms(numerators: Vec<IBig>, denominator: &UBig) -> Result<Vec<Rational>> {
    let mut product = UBig::ONE;
    for numerator in numerators.iter().filter(|numerator| !numerator.is_zero()) {
        progress::heartbeat()?;
        product = product * numerator.unsigned_abs() % denominator;
    }
    let bound = product.gcd(denominator);
    memory::try_collect(
        numerators.into_iter().map(|numerator| {
            progress::heartbeat().map(|()| Rational::cancelled(numerator, denominator, &bound))
        }),
    )
}
