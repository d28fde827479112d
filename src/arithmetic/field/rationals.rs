//! The rational numbers.

use std::fmt;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};

use super::{Element, Field, Rational, product_by_dots};
use crate::arithmetic::kernel::Update;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::random::Random;

impl Element for Rational {
    #[inline]
    fn is_zero(&self) -> bool {
        self.numerator().is_zero()
    }

    fn heap_bytes(&self) -> usize {
        self.numerator().heap_bytes() + self.denominator().as_ibig().heap_bytes()
    }
}

#[derive(Clone, PartialEq)]
pub(crate) struct Rationals;

impl fmt::Display for Rationals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Q")
    }
}

impl Field for Rationals {
    type Elem = Rational;

    const COST: usize = 1000;

    fn characteristic(&self) -> UBig {
        UBig::ZERO
    }

    fn one(&self) -> Rational {
        Rational::ONE
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a.plus(b)
    }

    fn neg(&self, a: &Rational) -> Rational {
        a.negated()
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a.times(b)
    }

    fn inverse(&self, a: &Rational) -> Rational {
        a.inverse()
    }

    fn integer(&self, value: &IBig) -> Rational {
        value.clone().into()
    }

    fn rational(&self, value: &Rational) -> Option<Rational> {
        Some(value.clone())
    }

    fn lift(&self, a: &Rational) -> Rational {
        a.clone()
    }

    fn random(&self, random: &mut Random) -> Rational {
        IBig::from(random.below(19) as i64 - 9).into()
    }

    fn product(
        &self,
        c: MatMut<'_, Rational>,
        update: Update,
        a: MatRef<'_, Rational>,
        b: MatRef<'_, Rational>,
    ) {
        product_by_dots(self, c, update, (a, b), Self::dot);
    }
}

impl Rationals {
    /// Sums over a common denominator and reduces once. In elimination the terms' denominators share
    /// most of their factors, so their gcds are quick, and the one with the numerator is not.
    pub(crate) fn dot(pairs: &mut dyn Iterator<Item = (&Rational, &Rational)>) -> Rational {
        let mut sum = IBig::ZERO;
        let mut common = UBig::ONE;
        for (x, y) in pairs {
            let numerator = x.numerator() * y.numerator();
            let denominator = x.denominator() * y.denominator();
            if denominator == common {
                sum += numerator;
            } else {
                let shared = (&common).gcd(&denominator);
                let missing = denominator / &shared;
                sum = sum * &missing + numerator * (&common / shared);
                common *= missing;
            }
        }
        Rational::new(sum, common)
    }
}
