//! Z/pZ for a prime of any size.

use std::fmt;

use dashu_base::{BitTest, ExtendedGcd, RemEuclid};
use dashu_int::{IBig, UBig};

use super::{Element, Field, Rational, product_by_dots, words_on_heap};
use crate::kernel::Update;
use crate::runtime::random::Random;
use crate::strided::{MatMut, MatRef};

impl Element for UBig {
    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn heap_bytes(&self) -> usize {
        words_on_heap(self.as_words())
    }
}

/// Holds the prime.
#[derive(Clone, PartialEq)]
pub(crate) struct BigPrime(pub(crate) UBig);

impl fmt::Display for BigPrime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.bit_len() {
            ..=256 => write!(f, "GF({})", self.0),
            bits => write!(f, "GF(p) for a p of {bits} bits that ends in {:09}", &self.0 % 1_000_000_000u64),
        }
    }
}

impl Field for BigPrime {
    type Elem = UBig;

    const COST: usize = 1000;

    fn characteristic(&self) -> UBig {
        self.0.clone()
    }

    fn one(&self) -> UBig {
        UBig::ONE
    }

    fn add(&self, a: &UBig, b: &UBig) -> UBig {
        let sum = a + b;
        if sum < self.0 { sum } else { sum - &self.0 }
    }

    fn neg(&self, a: &UBig) -> UBig {
        if a.is_zero() { UBig::ZERO } else { &self.0 - a }
    }

    fn mul(&self, a: &UBig, b: &UBig) -> UBig {
        a * b % &self.0
    }

    fn inverse(&self, a: &UBig) -> UBig {
        let (gcd, cofactor, _) = a.gcd_ext(&self.0);
        assert!(gcd.is_one(), "not invertible");
        self.integer(&cofactor)
    }

    fn integer(&self, value: &IBig) -> UBig {
        value.rem_euclid(self.0.as_ibig())
    }

    fn lift(&self, a: &UBig) -> Rational {
        IBig::from(a.clone()).into()
    }

    fn random(&self, random: &mut Random) -> UBig {
        (0..=self.0.as_words().len()).fold(UBig::ZERO, |high, _| (high << 64) + random.next()) % &self.0
    }

    fn product(&self, c: MatMut<'_, UBig>, update: Update, a: MatRef<'_, UBig>, b: MatRef<'_, UBig>) {
        product_by_dots(self, c, update, (a, b), |pairs| pairs.map(|(x, y)| x * y).sum::<UBig>() % &self.0);
    }
}
