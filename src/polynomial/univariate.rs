//! Single polynomials: division, greatest common divisors and powers of x, in quasi-linear time.
//!
//! A polynomial is a list of coefficients, the constant first. The last is not zero, so zero is the empty list.

use dashu_base::BitTest;
use dashu_int::UBig;

use super::matrix::PolyRef;
use super::{Digits, Factored, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::field::Element;
use crate::arithmetic::strided::MatRef;
use crate::runtime::{memory, progress};

impl<F: Digits> Ring<'_, F> {
    pub(crate) fn times(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Vec<F::Elem>> {
        self.low_product(a, b, (a.len() + b.len()).saturating_sub(1))
    }

    /// The first `len` coefficients of `a b`, zero or not.
    fn low_product(&self, a: &[F::Elem], b: &[F::Elem], len: usize) -> Result<Vec<F::Elem>> {
        let (shorter, longer) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let product = self.product_powers(as_entry(shorter), as_entry(longer), 0..len)?;
        let mut coefficients = memory::filled(len, F::Elem::default())?;
        coefficients[..product.len()].clone_from_slice(product.row(0));
        Ok(coefficients)
    }

    pub(crate) fn derivative(&self, a: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let term = |power: usize| self.field.mul(&a[power], &self.field.integer(&power.into()));
        memory::collect((1..a.len()).map(term)).map(trimmed)
    }

    /// `divisor` is not zero, and no longer than `a`.
    pub(crate) fn quotient(&self, a: &[F::Elem], divisor: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let reciprocal = self.reciprocal(divisor, a.len() + 1 - divisor.len())?;
        self.quotient_by(a, divisor.len() - 1, &reciprocal)
    }

    /// The first `len` terms of one over the reversed `divisor`, as a series. Newton's iteration doubles them.
    fn reciprocal(&self, divisor: &[F::Elem], len: usize) -> Result<Vec<F::Elem>> {
        let series = reversed(divisor)?;
        let mut inverse = memory::collect([self.field.inverse(&series[0])])?;
        while inverse.len() < len {
            let known = inverse.len();
            let wanted = len.min(2 * known);
            let nearly_one = self.low_product(&series, &inverse, wanted)?;
            let excess = self.low_product(&nearly_one[known..], &inverse, wanted - known)?;
            inverse.try_reserve(excess.len())?;
            inverse.extend(excess.iter().map(|term| self.field.neg(term)));
        }
        Ok(inverse)
    }

    /// The quotient of `a` by a polynomial of this `degree`, of whose `reciprocal` enough terms are known.
    fn quotient_by(&self, a: &[F::Elem], degree: usize, reciprocal: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let leading = reversed(&a[degree..])?;
        let mut quotient = self.low_product(&leading, reciprocal, leading.len())?;
        quotient.reverse();
        Ok(quotient)
    }

    /// The monic greatest common divisor. `a` is not zero.
    ///
    /// It is the factor that the elimination of the column (a, b) divides out of a determinant.
    pub(crate) fn gcd(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let mut column = PolyMat::zeros(2, 1, a.len().max(b.len()))?;
        column.row_mut(0)[..a.len()].clone_from_slice(a);
        column.row_mut(1)[..b.len()].clone_from_slice(b);
        let mut factors = Factored::one(self.field);
        self.eliminate(column, &|_| None, &mut factors)?;

        let mut divisor = trimmed(factors.coefficients(self.field, a.len())?);
        let leading = divisor.last().expect("a is not zero");
        let scale = self.field.inverse(leading);
        self.field.scale(&mut divisor, &scale);
        Ok(divisor)
    }

    /// The largest monic divisor of `a` whose irreducible factors all divide `primes`. `a` is not zero.
    pub(crate) fn part_on(&self, a: &[F::Elem], primes: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let mut part = self.gcd(a, primes)?;
        while 1 < part.len() && part.len() < a.len() {
            let larger = self.gcd(a, &self.times(&part, &part)?)?;
            if larger.len() == part.len() {
                break;
            }
            part = larger;
        }
        Ok(part)
    }

    /// The d coefficients, zero or not, of `x^exponent` modulo a polynomial of positive degree d.
    pub(crate) fn power_of_x(&self, exponent: &UBig, modulus: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let degree = modulus.len() - 1;
        let reciprocal = self.reciprocal(modulus, degree)?;
        let mut power = memory::collect([self.field.one()])?;
        let bits = exponent.bit_len();
        for bit in (0..bits).rev() {
            progress::checkpoint("power", bits - 1 - bit, bits)?;
            // The square has room for one more factor x.
            power = self.low_product(&power, &power, 2 * power.len())?;
            if exponent.bit(bit) {
                power.rotate_right(1);
            }
            if power.len() > degree {
                let quotient = self.quotient_by(&power, degree, &reciprocal)?;
                let multiple = self.low_product(&quotient, modulus, degree)?;
                power.truncate(degree);
                for (coefficient, term) in power.iter_mut().zip(&multiple) {
                    *coefficient = self.field.add(coefficient, &self.field.neg(term));
                }
            }
        }
        let mut padded = memory::filled(degree, F::Elem::default())?;
        padded[..power.len()].clone_from_slice(&power);
        Ok(padded)
    }
}

/// The polynomial as a 1 x 1 matrix.
fn as_entry<E>(coefficients: &[E]) -> PolyRef<'_, E> {
    PolyRef { entries: MatRef::column(coefficients).t(), cols: 1, len: coefficients.len() }
}

pub(crate) fn reversed<E: Clone>(coefficients: &[E]) -> Result<Vec<E>> {
    memory::collect(coefficients.iter().rev().cloned())
}

fn trimmed<E: Element>(mut coefficients: Vec<E>) -> Vec<E> {
    let last = coefficients.iter().rposition(|coefficient| !coefficient.is_zero());
    coefficients.truncate(last.map_or(0, |last| last + 1));
    coefficients
}
