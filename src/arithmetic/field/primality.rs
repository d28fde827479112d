//! Whether a modulus is prime.

use dashu_base::{BitTest, RemEuclid, SquareRootRem};
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::arithmetic::kernel::Modulus;
use crate::runtime::progress;

/// No composite below 3 * 10^23 is a strong probable prime to all of these bases.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// A proof, by Miller and Rabin's test on enough bases.
pub(crate) fn is_prime(n: u64) -> bool {
    if n < 2 || SMALL_PRIMES.iter().any(|&small| n.is_multiple_of(small)) {
        return SMALL_PRIMES.contains(&n);
    }
    let modulus = Modulus::new(n);
    let twos = (n - 1).trailing_zeros();
    SMALL_PRIMES.iter().all(|&base| {
        let start = modulus.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(start), |&x| Some(modulus.mul(x, x)));
        start == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// The Baillie-PSW test, which no known composite passes, for `n` above the small primes.
pub(crate) fn is_probable_prime(n: &UBig) -> Result<bool> {
    if SMALL_PRIMES.iter().any(|&small| n % small == 0) || !passes_base_two(n)? {
        return Ok(false);
    }
    let is_square = n.sqrt_rem().1.is_zero();
    Ok(!is_square && passes_lucas(n)?)
}

/// `even` as an odd number and the exponent of its power of two.
fn split_twos(even: UBig) -> (UBig, usize) {
    let twos = even.trailing_zeros().expect("not zero");
    (even >> twos, twos)
}

/// Each test takes a step for each bit of `n`, and a step of Lucas's costs about three of the other's.
fn report(n: &UBig, base_two_steps: usize, lucas_steps: usize) -> Result<()> {
    progress::checkpoint("test the modulus", base_two_steps + 3 * lucas_steps, 4 * n.bit_len())
}

/// With n - 1 = odd 2^twos: whether 2^odd is 1, or gives -1 in fewer than `twos` squarings.
fn passes_base_two(n: &UBig) -> Result<bool> {
    let minus_one = n - 1u8;
    let (odd, twos) = split_twos(minus_one.clone());
    let mut power = UBig::ONE;
    for (step, bit) in (0..odd.bit_len()).rev().enumerate() {
        report(n, step, 0)?;
        power = (power.sqr() << usize::from(odd.bit(bit))) % n;
    }
    if power.is_one() {
        return Ok(true);
    }
    for step in 0..twos {
        report(n, odd.bit_len() + step, 0)?;
        if power == minus_one {
            return Ok(true);
        }
        power = power.sqr() % n;
    }
    Ok(false)
}

/// The strong Lucas test with Selfridge's parameters, for a modulus that is odd and not a square.
/// With n + 1 = odd 2^twos: whether U(odd) is 0, or V(odd 2^k) is for some k below `twos`.
fn passes_lucas(n: &UBig) -> Result<bool> {
    // With the sign that makes it 1 modulo 4, (D | n) = (n | |D|). A non-square has a D that gives -1.
    let mut size = 5u64;
    while jacobi(n % size, size) == 1 {
        size += 2;
    }
    if jacobi(n % size, size) == 0 {
        return Ok(*n == UBig::from(size));
    }
    let discriminant = if size % 4 == 1 { size as i64 } else { -(size as i64) };

    let (odd, twos) = split_twos(n + 1u8);
    let mut terms = LucasTerms::first(n, discriminant);
    for (step, bit) in (0..odd.bit_len()).rev().enumerate() {
        report(n, n.bit_len(), step)?;
        terms.double_index();
        if odd.bit(bit) {
            terms.increment_index();
        }
    }
    if terms.u.is_zero() {
        return Ok(true);
    }
    for step in 0..twos {
        report(n, n.bit_len(), odd.bit_len() + step)?;
        if terms.v.is_zero() {
            return Ok(true);
        }
        terms.double_index();
    }
    Ok(false)
}

/// U(k), V(k) and Q^k modulo n, for the Lucas sequences with P = 1 and Q = (1 - discriminant) / 4.
struct LucasTerms<'a> {
    n: &'a UBig,
    discriminant: i64,
    u: UBig,
    v: UBig,
    q_power: UBig,
}

impl<'a> LucasTerms<'a> {
    /// For k = 0.
    fn first(n: &'a UBig, discriminant: i64) -> Self {
        Self { n, discriminant, u: UBig::ZERO, v: UBig::from(2u8), q_power: UBig::ONE }
    }

    fn double_index(&mut self) {
        self.u = &self.u * &self.v % self.n;
        self.v = self.reduce(IBig::from(self.v.sqr()) - self.q_power.as_ibig() * 2);
        self.q_power = self.q_power.sqr() % self.n;
    }

    fn increment_index(&mut self) {
        let twice_u = (&self.u + &self.v) % self.n;
        let twice_v = self.reduce(self.u.as_ibig() * self.discriminant + self.v.as_ibig());
        self.u = self.halve(twice_u);
        self.v = self.halve(twice_v);
        self.q_power = self.reduce(self.q_power.as_ibig() * ((1 - self.discriminant) / 4));
    }

    fn reduce(&self, value: IBig) -> UBig {
        (&value).rem_euclid(self.n.as_ibig())
    }

    fn halve(&self, residue: UBig) -> UBig {
        if residue.bit(0) { (residue + self.n) >> 1 } else { residue >> 1 }
    }
}

fn jacobi(mut a: u64, mut odd: u64) -> i8 {
    let mut symbol = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos % 2 == 1 && matches!(odd % 8, 3 | 5)) != (a % 4 == 3 && odd % 4 == 3) {
            symbol = -symbol;
        }
        (a, odd) = (odd % a, a);
    }
    if odd == 1 { symbol } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_tests_agree_with_trial_division() {
        // The range holds strong pseudoprimes to base two (2047, 3277) and Lucas ones (5459, 5777).
        for n in 0..20_000u64 {
            let prime = n >= 2 && (2..=n.isqrt()).all(|divisor| n % divisor != 0);
            assert_eq!(is_prime(n), prime, "{n}");
            assert!(n <= 37 || is_probable_prime(&n.into()).unwrap() == prime, "{n}");
        }
    }

    #[test]
    fn large_pseudoprimes_are_refused() {
        assert!(is_prime(u64::MAX - 58) && (u64::MAX - 57..=u64::MAX).all(|n| !is_prime(n)));
        assert!(!is_prime(149_491 * 747_451 * 34_233_211));
        assert!(!is_probable_prime(&(UBig::from(399_165_290_221u64) * 798_330_580_441u64)).unwrap());
        // Composite Mersenne numbers of prime exponent all pass the base-two test.
        let exponents: Vec<usize> =
            (65..=521).filter(|&exponent| is_probable_prime(&UBig::ones(exponent)).unwrap()).collect();
        assert_eq!(exponents, [89, 107, 127, 521]);
        assert!(!is_probable_prime(&UBig::ones(89).pow(2)).unwrap());
    }
}
