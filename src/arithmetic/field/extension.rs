//! GF(p^k), for up to 2^64 elements, on the vector kernels.

use std::fmt;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Field, Rational, WordPrime, primality};
use crate::arithmetic::kernel::{Isa, Machine, Quotient, Spelled, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::random::Random;

/// Z/pZ\[x\] / (f), for a monic irreducible f of degree k.
///
/// An element is a word of the [`Quotient`], and no residue. Callers and files write c0 + c1 x + ... as its
/// *code*, the integer c0 + c1 p + ..., and its opposite as the opposite of that.
#[derive(Clone)]
pub(crate) struct Extension {
    prime_field: WordPrime<u64>,
    degree: usize,
    /// The code of f - x^k.
    tail: u64,
    /// p^k - 1.
    largest_code: u64,
    ring: Quotient,
}

impl Extension {
    /// GF(p), if it has an extension of this degree whose elements fit in a word.
    pub(crate) fn prime_field_for(p: u64, degree: usize) -> Result<WordPrime<u64>> {
        ensure!(primality::is_prime(p), NotPrime, "the characteristic {p} is not a prime");
        ensure!(degree > 0, NotPrime, "the polynomial is a constant, and must have a degree of at least 1");
        ensure!(largest_code(p, degree).is_some(), Range, "GF({p}^{degree}) has more than 2^64 elements");
        Ok(WordPrime::new(p, Isa::selected()))
    }

    /// `polynomial` lists residues modulo `p`, the constant first. Fails unless it is monic and irreducible.
    pub(crate) fn new(p: u64, polynomial: &[u64]) -> Result<Self> {
        let degree = polynomial.len().saturating_sub(1);
        let prime_field = Self::prime_field_for(p, degree)?;
        let leading = polynomial[degree];
        ensure!(
            leading == 1,
            NotPrime,
            "the polynomial is not monic: its last coefficient, that of x^{degree}, is {leading} modulo {p}"
        );
        let tail = polynomial[..degree].iter().rev().fold(0, |high, low| high * p + low);
        let field = Self {
            prime_field,
            degree,
            tail,
            largest_code: largest_code(p, degree).expect("the degree was checked"),
            ring: Quotient::new(p, degree, tail, Isa::selected()),
        };
        match field.least_factor_degree() {
            None => Ok(field),
            Some(least) => Err(error!(
                NotPrime,
                "the polynomial {} is reducible modulo {p}: it has a factor of degree {least}",
                Polynomial(&field)
            )),
        }
    }

    /// Ben-Or's test. x^(p^d) - x is the product of the irreducible polynomials whose degree divides d, and a
    /// reducible f has a factor of at most half its degree.
    fn least_factor_degree(&self) -> Option<usize> {
        if self.degree == 1 {
            return None;
        }
        let x = self.ring.word_of(self.p());
        let mut power = x;
        (1..=self.degree / 2).find(|_| {
            power = self.frobenius(power);
            self.ring.inverse(self.ring.add(power, self.ring.neg(x))).is_none()
        })
    }

    /// a^p.
    fn frobenius(&self, a: u64) -> u64 {
        (0..self.p().ilog2()).rev().fold(a, |power, bit| {
            let square = self.ring.mul(power, power);
            if self.p() >> bit & 1 == 1 { self.ring.mul(square, a) } else { square }
        })
    }

    #[inline]
    fn p(&self) -> u64 {
        self.prime_field.modulus().p()
    }

    pub(crate) fn prime_field(&self) -> &WordPrime<u64> {
        &self.prime_field
    }

    /// The k + 1 coefficients of f, the constant first.
    pub(crate) fn polynomial(&self) -> impl Iterator<Item = u64> {
        self.digits(self.tail).chain([1])
    }

    /// The k digits of a code, which are the coefficients of its element, the constant first.
    pub(crate) fn digits(&self, mut code: u64) -> impl Iterator<Item = u64> {
        (0..self.degree).map(move |_| {
            let digit = code % self.p();
            code /= self.p();
            digit
        })
    }

    /// The element with these residues, at most k, as its coefficients, the constant first.
    pub(crate) fn with_coefficients(&self, residues: impl DoubleEndedIterator<Item = u64>) -> u64 {
        self.ring.word_of(residues.rev().fold(0, |high, low| high * self.p() + low))
    }

    pub(crate) fn x_to_the_degree(&self) -> u64 {
        self.ring.neg(self.ring.word_of(self.tail))
    }

    pub(crate) fn largest_code(&self) -> u64 {
        self.largest_code
    }

    #[inline]
    pub(crate) fn code_of(&self, a: u64) -> u64 {
        self.ring.code_of(a)
    }

    /// `None` above the largest code.
    #[inline]
    pub(crate) fn with_code(&self, code: u64) -> Option<u64> {
        (code <= self.largest_code).then(|| self.ring.word_of(code))
    }

    #[inline]
    fn with_signed_code(&self, negative: bool, code: u64) -> Option<u64> {
        self.with_code(code).map(|a| if negative { self.ring.neg(a) } else { a })
    }

    /// The code of `a`, or if `balanced`, the opposite of the code of `-a` where that is nearer to zero.
    #[inline(never)]
    fn signed_code_of(&self, a: u64, balanced: bool) -> i128 {
        let code = self.code_of(a);
        match balanced.then(|| self.code_of(self.ring.neg(a))) {
            Some(opposite) if opposite < code => -i128::from(opposite),
            _ => code.into(),
        }
    }
}

/// p^k - 1, if a word holds it.
fn largest_code(p: u64, degree: usize) -> Option<u64> {
    let count = u128::from(p).checked_pow(degree.try_into().ok()?)?;
    (count - 1).try_into().ok()
}

impl PartialEq for Extension {
    fn eq(&self, other: &Self) -> bool {
        self.p() == other.p() && self.degree == other.degree && self.tail == other.tail
    }
}

impl fmt::Display for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({}^{}) modulo {}", self.p(), self.degree, Polynomial(self))
    }
}

/// Prints a field's polynomial, as in x^5 + 2x + 1.
struct Polynomial<'a>(&'a Extension);

impl fmt::Display for Polynomial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let degree = self.0.degree;
        for exponent in (0..=degree).rev() {
            let coefficient = self.0.polynomial().nth(exponent).expect("within the degree");
            if coefficient == 0 {
                continue;
            }
            if exponent < degree {
                f.write_str(" + ")?;
            }
            if coefficient > 1 || exponent == 0 {
                write!(f, "{coefficient}")?;
            }
            match exponent {
                0 => {}
                1 => f.write_str("x")?,
                _ => write!(f, "x^{exponent}")?,
            }
        }
        Ok(())
    }
}

impl Field for Extension {
    type Elem = u64;

    const COST: usize = 8;

    fn characteristic(&self) -> UBig {
        self.p().into()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn cardinality(&self) -> UBig {
        (u128::from(self.largest_code) + 1).into()
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn add(&self, &a: &u64, &b: &u64) -> u64 {
        self.ring.add(a, b)
    }

    #[inline]
    fn neg(&self, &a: &u64) -> u64 {
        self.ring.neg(a)
    }

    #[inline]
    fn mul(&self, &a: &u64, &b: &u64) -> u64 {
        self.ring.mul(a, b)
    }

    fn inverse(&self, &a: &u64) -> u64 {
        self.ring.inverse(a).expect("not zero")
    }

    /// A constant is its own word.
    fn integer(&self, value: &IBig) -> u64 {
        self.prime_field.integer(value)
    }

    fn lift(&self, a: &u64) -> Rational {
        self.representative(a, false)
    }

    fn random(&self, random: &mut Random) -> u64 {
        let code = match self.largest_code.checked_add(1) {
            Some(count) => random.below(count),
            None => random.next(),
        };
        self.ring.word_of(code)
    }

    #[inline]
    fn product(&self, c: MatMut<'_, u64>, update: Update, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        self.ring.product(c, update, a, b);
    }

    #[inline]
    fn scale(&self, row: &mut [u64], &factor: &u64) {
        self.ring.scale(row, factor);
    }

    #[inline]
    fn multiply_entries(&self, target: &mut [u64], factors: &[u64]) {
        self.ring.multiply_entries(target, factors);
    }

    #[inline]
    fn combine(&self, target: &mut [u64], &scale: &u64, multipliers: &[u64], rows: MatRef<'_, u64>) {
        self.ring.combine(target, scale, multipliers, rows);
    }

    fn uninterrupted_products(&self) -> usize {
        (1 << 28) / (self.degree * self.degree)
    }

    /// A fraction could be a quotient of codes or of integers. It is taken only where the two must agree.
    fn element(&self, number: &Rational) -> Result<u64> {
        let (sign, magnitude) = number.numerator().clone().into_parts();
        let brief = number.brief();
        if number.is_integer() {
            let code = u64::try_from(magnitude).ok();
            let element = code.and_then(|code| self.with_signed_code(sign == Sign::Negative, code));
            let last = self.largest_code;
            return element.ok_or_else(|| {
                error!(Value, "{brief} stands for no element of {self}, whose codes end at {last}")
            });
        }
        let p = self.characteristic();
        ensure!(
            magnitude < p && *number.denominator() < p,
            Value,
            "{brief} stands for no element of {self}: both terms of a fraction must be below {p}"
        );
        Ok(self.rational(number).expect("p does not divide a smaller number"))
    }

    /// Of an element and its opposite, one has a leading coefficient of at most p / 2.
    fn representative_range(&self, balanced: bool) -> [IBig; 2] {
        if !balanced || self.p() == 2 {
            return [IBig::ZERO, self.largest_code.into()];
        }
        let leading_weight = self.largest_code / self.p() + 1;
        let greatest = IBig::from((self.p() / 2 + 1) * leading_weight - 1);
        [-&greatest, greatest]
    }

    fn representative(&self, &a: &u64, balanced: bool) -> Rational {
        IBig::from(self.signed_code_of(a, balanced)).into()
    }

    fn import<M: Machine>(&self, source: MatRef<'_, M>, target: MatMut<'_, u64>) -> bool {
        let element = |Spelled { negative, magnitude, shift }| {
            let code = (shift <= magnitude.leading_zeros()).then(|| magnitude.unbounded_shl(shift))?;
            self.with_signed_code(negative, code)
        };
        let mut valid = true;
        target.zip_with(source, |slot, value| match value.spell().and_then(element) {
            Some(a) => *slot = a,
            None => valid = false,
        });
        valid
    }

    #[inline(never)]
    fn export<M: Machine>(&self, source: MatRef<'_, u64>, target: MatMut<'_, M>, balanced: bool) {
        if balanced {
            target.zip_one_by_one(source, |slot, &a| {
                *slot = M::from_wrapped(self.signed_code_of(a, true) as u64)
            });
        } else {
            target.zip_with(source, |slot, &a| *slot = M::from_wrapped(self.code_of(a)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gauss counted the monic irreducible polynomials of each degree.
    #[test]
    fn exactly_the_irreducible_polynomials_make_a_field() {
        let counts =
            [(2, 1, 2), (2, 2, 1), (2, 6, 9), (2, 10, 99), (3, 4, 18), (3, 6, 116), (7, 2, 21), (7, 3, 112)];
        for (p, degree, count) in counts {
            let makes_a_field = |&tail: &u64| {
                let polynomial: Vec<u64> =
                    (0..degree).map(|i| tail / u64::pow(p, i) % p).chain([1]).collect();
                Extension::new(p, &polynomial).is_ok()
            };
            assert_eq!((0..u64::pow(p, degree)).filter(makes_a_field).count(), count, "GF({p}^{degree})");
        }
    }
}
