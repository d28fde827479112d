//! Z/pZ for a prime past 64 bits.

use std::fmt;

use dashu_base::{BitTest, ExtendedGcd, RemEuclid};
use dashu_int::{IBig, UBig};

use super::{Field, Rational, Residue, product_by_dots};
use crate::arithmetic::kernel::{Isa, Long, LongKernel, Machine, Spelled, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::random::Random;

#[derive(Clone)]
pub(crate) struct BigPrime {
    p: UBig,
    /// The longest primes have none, and are left to the big-number library.
    kernel: Option<LongKernel>,
}

impl BigPrime {
    pub(crate) fn new(p: UBig) -> Self {
        Self { kernel: LongKernel::new(&p, Isa::selected()), p }
    }

    pub(crate) fn modulus(&self) -> &UBig {
        &self.p
    }

    #[inline(never)]
    fn add_without_kernel(&self, a: &Residue, b: &Residue) -> Residue {
        ((UBig::from(a) + UBig::from(b)) % &self.p).into()
    }

    #[inline(never)]
    fn neg_without_kernel(&self, a: &Residue) -> Residue {
        ((&self.p - UBig::from(a)) % &self.p).into()
    }
}

impl PartialEq for BigPrime {
    fn eq(&self, other: &Self) -> bool {
        self.p == other.p
    }
}

impl fmt::Display for BigPrime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.p.bit_len() {
            ..=256 => write!(f, "GF({})", self.p),
            bits => write!(f, "GF(p) for a p of {bits} bits that ends in {:09}", &self.p % 1_000_000_000u64),
        }
    }
}

impl Field for BigPrime {
    type Elem = Residue;

    const COST: usize = 100;

    fn characteristic(&self) -> UBig {
        self.p.clone()
    }

    fn one(&self) -> Residue {
        Residue::from_words(&[1])
    }

    #[inline]
    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        match &self.kernel {
            Some(kernel) => kernel.add(a, b),
            None => self.add_without_kernel(a, b),
        }
    }

    #[inline]
    fn neg(&self, a: &Residue) -> Residue {
        match &self.kernel {
            Some(kernel) => kernel.neg(a),
            None => self.neg_without_kernel(a),
        }
    }

    #[inline(never)]
    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        match &self.kernel {
            Some(kernel) => kernel.mul(a, b),
            None => (UBig::from(a) * UBig::from(b) % &self.p).into(),
        }
    }

    fn inverse(&self, a: &Residue) -> Residue {
        let (gcd, cofactor, _) = UBig::from(a).gcd_ext(&self.p);
        assert!(gcd.is_one(), "not invertible");
        self.integer(&cofactor)
    }

    fn integer(&self, value: &IBig) -> Residue {
        match value.as_ubig() {
            Some(natural) if *natural < self.p => Residue::from_words(natural.as_words()),
            _ => value.rem_euclid(self.p.as_ibig()).into(),
        }
    }

    fn lift(&self, a: &Residue) -> Rational {
        IBig::from(UBig::from(a)).into()
    }

    fn random(&self, random: &mut Random) -> Residue {
        let words = self.p.as_words().len() + 1;
        let value = (0..words).fold(UBig::ZERO, |high, _| (high << 64) + random.next());
        (value % &self.p).into()
    }

    fn product(
        &self,
        c: MatMut<'_, Residue>,
        update: Update,
        a: MatRef<'_, Residue>,
        b: MatRef<'_, Residue>,
    ) {
        match &self.kernel {
            Some(kernel) => kernel.product(c, update, a, b),
            None => product_by_dots(self, c, update, (a, b), |pairs| {
                let sum: UBig = pairs.map(|(x, y)| UBig::from(x) * UBig::from(y)).sum();
                (sum % &self.p).into()
            }),
        }
    }

    fn uninterrupted_products(&self) -> usize {
        let words = self.p.as_words().len();
        ((1 << 24) / (words * words)).max(1 << 12)
    }

    fn scale(&self, row: &mut [Residue], factor: &Residue) {
        match &self.kernel {
            Some(kernel) => kernel.multiply(row, std::slice::from_ref(factor)),
            None => row.iter_mut().for_each(|entry| *entry = self.mul(entry, factor)),
        }
    }

    fn multiply_entries(&self, target: &mut [Residue], factors: &[Residue]) {
        match &self.kernel {
            Some(kernel) => kernel.multiply(target, factors),
            None => {
                target.iter_mut().zip(factors).for_each(|(entry, factor)| *entry = self.mul(entry, factor))
            }
        }
    }

    fn import<M: Machine>(&self, source: MatRef<'_, M>, target: MatMut<'_, Residue>) -> bool {
        let mut valid = true;
        target.zip_with(source, |slot, value| match (value.spell(), &self.kernel) {
            (Some(Spelled { negative, magnitude, shift: 0 }), Some(kernel)) => {
                *slot = kernel.signed(negative, magnitude);
            }
            (Some(spelled), _) => *slot = self.integer(&spelled.into()),
            (None, _) => valid = false,
        });
        valid
    }
}
