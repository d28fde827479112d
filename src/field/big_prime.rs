//! Z/pZ for a prime of any size.

use std::fmt;

use dashu_base::{BitTest, ExtendedGcd, RemEuclid};
use dashu_int::{IBig, UBig};

use super::{Element, Field, Rational, product_by_dots, words_on_heap};
use crate::kernel::Update;
use crate::runtime::random::Random;
use crate::strided::{MatMut, MatRef};

/// Wrapped for its derived `Clone`: `UBig::clone_from` frees before it allocates, and would leave a
/// dangling value behind if memory ran out.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Residue(pub(crate) UBig);

impl Element for Residue {
    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    fn heap_bytes(&self) -> usize {
        words_on_heap(self.0.as_words())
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
    type Elem = Residue;

    const COST: usize = 1000;

    fn characteristic(&self) -> UBig {
        self.0.clone()
    }

    fn one(&self) -> Residue {
        Residue(UBig::ONE)
    }

    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        let sum = &a.0 + &b.0;
        Residue(if sum < self.0 { sum } else { sum - &self.0 })
    }

    fn neg(&self, a: &Residue) -> Residue {
        Residue(if a.is_zero() { UBig::ZERO } else { &self.0 - &a.0 })
    }

    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        Residue(&a.0 * &b.0 % &self.0)
    }

    fn inverse(&self, a: &Residue) -> Residue {
        let (gcd, cofactor, _) = (&a.0).gcd_ext(&self.0);
        assert!(gcd.is_one(), "not invertible");
        self.integer(&cofactor)
    }

    fn integer(&self, value: &IBig) -> Residue {
        Residue(value.rem_euclid(self.0.as_ibig()))
    }

    fn lift(&self, a: &Residue) -> Rational {
        IBig::from(a.0.clone()).into()
    }

    fn random(&self, random: &mut Random) -> Residue {
        Residue(
            (0..=self.0.as_words().len()).fold(UBig::ZERO, |high, _| (high << 64) + random.next()) % &self.0,
        )
    }

    fn product(
        &self,
        c: MatMut<'_, Residue>,
        update: Update,
        a: MatRef<'_, Residue>,
        b: MatRef<'_, Residue>,
    ) {
        product_by_dots(self, c, update, (a, b), |pairs| {
            Residue(pairs.map(|(x, y)| &x.0 * &y.0).sum::<UBig>() % &self.0)
        });
    }
}
