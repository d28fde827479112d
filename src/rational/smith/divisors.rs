//! What greatest common divisors tell about integers, without factoring them.

use dashu_base::{ExtendedGcd, Gcd};
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// It is zero only if both are.
pub(super) fn gcd(a: &IBig, b: &UBig) -> UBig {
    if a.is_zero() { b.clone() } else { a.gcd(b.as_ibig()) }
}

/// The inverse of `a` modulo a positive `modulus`, to which it is prime.
pub(super) fn inverse(a: &IBig, modulus: &UBig) -> IBig {
    let (divisor, cofactor, _) = a.gcd_ext(modulus.as_ibig());
    debug_assert!(divisor.is_one());
    cofactor
}

/// The largest divisor of a positive `number` whose prime factors all divide `primes`.
pub(super) fn part_on(number: &UBig, primes: &UBig) -> UBig {
    let mut part = number.gcd(primes);
    loop {
        let missing = (number / &part).gcd(part.sqr());
        if missing.is_one() {
            return part;
        }
        part *= missing;
    }
}

/// Coprime numbers whose product is `modulus`. Modulo each, every one of `values` is a unit or nilpotent.
pub(super) fn coprime_parts<'a>(modulus: &UBig, values: impl Iterator<Item = &'a IBig>) -> Result<Vec<UBig>> {
    let mut parts = memory::collect([modulus.clone()])?;
    let mut seen: Vec<UBig> = Vec::new();
    for value in values {
        progress::heartbeat()?;
        let divisor = gcd(value, modulus);
        let Err(place) = seen.binary_search(&divisor) else { continue };
        for index in 0..parts.len() {
            let shared = part_on(&parts[index], &divisor);
            if !shared.is_one() && shared != parts[index] {
                parts[index] /= &shared;
                parts.try_push(shared)?;
            }
        }
        seen.try_reserve(1)?;
        seen.insert(place, divisor);
    }
    Ok(parts)
}

/// The invariant factors of a diagonal matrix, while its entries come.
#[derive(Default)]
pub(super) struct Chain {
    /// Those above one. Each is a multiple of the next.
    falling: Vec<UBig>,
    len: usize,
}

impl Chain {
    /// Two entries may be replaced by their least common multiple and their greatest common divisor. That changes
    /// nothing where one divides the other.
    pub(super) fn insert(&mut self, mut entry: UBig) -> Result<()> {
        self.len += 1;
        let mut place = 0;
        while !entry.is_one() {
            progress::heartbeat()?;
            place += self.falling[place..].partition_point(|factor| (factor % &entry).is_zero());
            let Some(factor) = self.falling.get_mut(place) else { return self.falling.try_push(entry) };
            let common = (&*factor).gcd(&entry);
            *factor *= entry / &common;
            entry = common;
        }
        Ok(())
    }

    /// One for each entry, each dividing the next.
    pub(super) fn into_factors(self) -> Result<Vec<UBig>> {
        let ones = std::iter::repeat_n(UBig::ONE, self.len - self.falling.len());
        memory::collect(ones.chain(self.falling.into_iter().rev()))
    }
}
