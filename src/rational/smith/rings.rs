//! The arithmetic of an elimination on units: in Z, and modulo any number.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::divisors;
use crate::arithmetic::kernel::Modulus;

/// Z or Z/mZ. The default element is zero, which has no other form.
pub(super) trait Ring {
    type Elem: Clone + Default + PartialEq;

    fn element(&self, value: IBig) -> Self::Elem;

    fn lift(&self, a: Self::Elem) -> IBig;

    fn is_unit(&self, a: &Self::Elem) -> bool;

    /// Minus one over a unit.
    fn negated_inverse(&self, a: &Self::Elem) -> Self::Elem;

    /// `a + b c`.
    fn add_product(&self, a: Self::Elem, b: &Self::Elem, c: &Self::Elem) -> Self::Elem;

    /// Whether an element may still be an operand of `add_product`.
    fn is_short(&self, _: &Self::Elem) -> bool {
        true
    }

    /// What an entry adds to the weight of its row. Light rows make good pivot rows.
    fn weight(&self, _: &Self::Elem) -> u32 {
        1
    }
}

/// The integers, for as long as they have 31 bits.
pub(super) struct ShortIntegers;

impl ShortIntegers {
    pub(super) fn holds(value: &IBig) -> bool {
        i32::try_from(value).is_ok()
    }
}

impl Ring for ShortIntegers {
    type Elem = i64;

    fn element(&self, value: IBig) -> i64 {
        i64::try_from(value).expect("its size was checked")
    }

    fn lift(&self, a: i64) -> IBig {
        a.into()
    }

    fn is_unit(&self, a: &i64) -> bool {
        a.abs() == 1
    }

    fn negated_inverse(&self, a: &i64) -> i64 {
        -a
    }

    #[inline]
    fn add_product(&self, a: i64, b: &i64, c: &i64) -> i64 {
        a + b * c
    }

    #[inline]
    fn is_short(&self, &a: &i64) -> bool {
        i32::try_from(a).is_ok()
    }

    #[inline]
    fn weight(&self, a: &i64) -> u32 {
        a.unsigned_abs().min(u32::MAX.into()) as u32
    }
}

/// Residues modulo a number from 2 to 2^64.
pub(super) struct WordResidues(
    /// `None` for 2^64.
    Option<Modulus>,
);

impl WordResidues {
    pub(super) fn new(modulus: &UBig) -> Option<Self> {
        match *modulus.as_words() {
            [word] if word >= 2 => Some(Self(Some(Modulus::new(word)))),
            [0, 1] => Some(Self(None)),
            _ => None,
        }
    }

    fn negated(&self, a: u64) -> u64 {
        self.0.as_ref().map_or(a.wrapping_neg(), |modulus| modulus.sub(0, a))
    }
}

impl Ring for WordResidues {
    type Elem = u64;

    fn element(&self, value: IBig) -> u64 {
        let (sign, words) = value.as_sign_words();
        let magnitude = match &self.0 {
            Some(modulus) => words.iter().rev().fold(0, |high, &word| modulus.reduce_pair(high, word)),
            None => words.first().copied().unwrap_or(0),
        };
        if sign == Sign::Negative { self.negated(magnitude) } else { magnitude }
    }

    fn lift(&self, a: u64) -> IBig {
        a.into()
    }

    fn is_unit(&self, &a: &u64) -> bool {
        self.0.as_ref().map_or(a % 2 == 1, |modulus| dashu_base::Gcd::gcd(a, modulus.p()) == 1)
    }

    fn negated_inverse(&self, &a: &u64) -> u64 {
        // An odd number is its own inverse to three bits, and each of Newton's steps doubles them.
        let improved = |inverse: u64, _| inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(a)));
        self.negated(self.0.as_ref().map_or_else(|| (0..5).fold(a, improved), |modulus| modulus.inverse(a)))
    }

    #[inline]
    fn add_product(&self, a: u64, &b: &u64, &c: &u64) -> u64 {
        match &self.0 {
            Some(modulus) if modulus.p() <= u32::MAX.into() => modulus.reduce(a + b * c),
            Some(modulus) => modulus.add(a, modulus.mul(b, c)),
            None => a.wrapping_add(b.wrapping_mul(c)),
        }
    }
}

/// Residues modulo any positive number. They keep their signs, so that small ones stay short.
pub(super) struct LongResidues<'a>(pub(super) &'a UBig);

impl Ring for LongResidues<'_> {
    type Elem = IBig;

    fn element(&self, value: IBig) -> IBig {
        value % self.0.as_ibig()
    }

    fn lift(&self, a: IBig) -> IBig {
        a
    }

    fn is_unit(&self, a: &IBig) -> bool {
        divisors::gcd(a, self.0).is_one()
    }

    fn negated_inverse(&self, a: &IBig) -> IBig {
        -divisors::inverse(a, self.0)
    }

    fn add_product(&self, a: IBig, b: &IBig, c: &IBig) -> IBig {
        self.element(a + b * c)
    }
}
