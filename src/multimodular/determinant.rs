//! The determinant: a large divisor from one solution, and the rest by Chinese remaindering. A thin band
//! goes through [`lanes`] instead.

use std::ops::ControlFlow;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::reconstruct::{self, Radix, Remainders};
use super::{Factorization, lanes, primes, primes_for};
use crate::Result;
use crate::dense::Op;
use crate::field::Rational;
use crate::kernel::Modulus;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::random::Random;

/// With fewer primes to do, lifting cannot pay for itself.
const MIN_PRIMES_TO_LIFT: usize = 8;

/// The size of the pseudo-random right-hand side and weights. They affect the time, never the result.
const PROBE_BITS: usize = 16;

impl Factorization {
    pub(crate) fn determinant(&self) -> Result<Rational> {
        if !self.free_columns().is_empty() {
            return Ok(Rational::default());
        }
        let by_lanes =
            self.matrix.narrow.as_ref().map(|narrow| lanes::determinant(narrow, self.matrix.minor_bits));
        let scaled = by_lanes.transpose()?.flatten().map_or_else(|| self.by_divisor(), Ok)?;
        Ok(Rational::new(scaled, product(&self.matrix.scales)))
    }

    fn by_divisor(&self) -> Result<IBig> {
        let divisor =
            if primes_for(self.matrix.minor_bits) < MIN_PRIMES_TO_LIFT { UBig::ONE } else { self.divisor()? };
        let (count, mut cofactor) = (
            primes_for((self.matrix.minor_bits + 2).saturating_sub(divisor.bit_len())),
            Remainders::default(),
        );
        self.for_each_image(primes().filter(|&p| &divisor % p != 0), count, "determinant", |p, image| {
            let modulus = Modulus::new(p);
            cofactor.learn(p, modulus.mul(image.determinant, modulus.inverse(&divisor % p)));
            true
        })?;
        Ok(cofactor.into_centred() * divisor)
    }

    /// The denominator of a combination of the entries of a solution. It divides the determinant by
    /// Cramer's rule, and the digits are enough to make it unique.
    fn divisor(&self) -> Result<UBig> {
        let (n, p, mut random) = (self.matrix.dim(), self.field.modulus().p(), Random::new(0));
        let weights = memory::collect((0..n).map(|_| random.below(1 << PROBE_BITS)))?;
        let b = memory::collect((0..n).map(|_| IBig::from(random.below(1 << PROBE_BITS))))?;
        let extra_bits = 2 * (PROBE_BITS + n.bit_len());
        let (count, mut digits) = (self.digits_needed(extra_bits), Vec::new());
        self.lift(Op::NoTrans, &b, count, &mut |next| {
            digits.try_push(
                next.iter().zip(&weights).map(|(&digit, &weight)| u128::from(digit * weight)).sum::<u128>(),
            )?;
            Ok(ControlFlow::Continue(()))
        })?;
        let modulus = UBig::from(p).pow(count);
        let residue = Radix::new(p, count)?.number(&digits) % &modulus;
        Ok(reconstruct::denominator(residue, &modulus, self.matrix.minor_bits + extra_bits)?
            .expect("within the bound"))
    }
}

fn product(factors: &[UBig]) -> UBig {
    match factors {
        [] => UBig::ONE,
        [factor] => factor.clone(),
        _ => product(&factors[..factors.len() / 2]) * product(&factors[factors.len() / 2..]),
    }
}
