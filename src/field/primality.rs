//! Whether a modulus is prime.

use dashu_base::{BitTest, SquareRootRem};
use dashu_int::{IBig, UBig};

use super::{BigPrime, Element, Field, Residue};
use crate::kernel::Modulus;

/// No composite below 3 * 10^23 is a strong probable prime to all of these bases.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// A proof, by Miller and Rabin's test on enough bases.
pub(crate) fn is_prime(n: u64) -> bool {
    if n < 2 || SMALL_PRIMES.iter().any(|&small| n.is_multiple_of(small)) {
        return SMALL_PRIMES.contains(&n);
    }
    let (modulus, twos) = (Modulus::new(n), (n - 1).trailing_zeros());
    SMALL_PRIMES.iter().all(|&base| {
        let start = modulus.pow(base, (n - 1) >> twos);
        start == 1
            || std::iter::successors(Some(start), |&x| Some(modulus.mul(x, x)))
                .take(twos as usize)
                .any(|x| x == n - 1)
    })
}

/// The Baillie-PSW test, which no known composite passes, for `n` above the small primes.
pub(crate) fn is_probable_prime(n: &UBig) -> bool {
    let ring = BigPrime(n.clone());
    SMALL_PRIMES.iter().all(|&small| n % small != 0)
        && passes_base_two(&ring)
        && !n.sqrt_rem().1.is_zero()
        && passes_lucas(&ring)
}

/// `even` as an odd number and the exponent of its power of two.
fn split_twos(even: UBig) -> (UBig, usize) {
    let twos = even.trailing_zeros().expect("not zero");
    (even >> twos, twos)
}

fn passes_base_two(ring: &BigPrime) -> bool {
    let minus_one = ring.neg(&ring.one());
    let (odd, twos) = split_twos(minus_one.0.clone());
    let start = (0..odd.bit_len()).rev().fold(ring.one(), |power, bit| {
        let square = ring.mul(&power, &power);
        if odd.bit(bit) { ring.add(&square, &square) } else { square }
    });
    start == ring.one()
        || std::iter::successors(Some(start), |x| Some(ring.mul(x, x))).take(twos).any(|x| x == minus_one)
}

/// The strong Lucas test with Selfridge's parameters, for a modulus that is odd and not a square.
fn passes_lucas(ring: &BigPrime) -> bool {
    let n = &ring.0;
    // With the sign that makes it 1 modulo 4, (D | n) = (n | |D|). A non-square has a D that gives -1.
    let (size, symbol) = (5u64..)
        .step_by(2)
        .map(|size| (size, jacobi(n % size, size)))
        .find(|&(_, symbol)| symbol != 1)
        .expect("endless");
    if symbol == 0 {
        return *n == UBig::from(size);
    }
    let discriminant = if size % 4 == 1 { IBig::from(size) } else { -IBig::from(size) };
    let (q, discriminant) = (ring.integer(&((IBig::ONE - &discriminant) / 4)), ring.integer(&discriminant));
    let halve = |Residue(x)| Residue(if x.bit(0) { (x + n) >> 1 } else { x >> 1 });
    let double = |(u, v, q_power): &(Residue, Residue, Residue)| {
        (
            ring.mul(u, v),
            ring.add(&ring.mul(v, v), &ring.neg(&ring.add(q_power, q_power))),
            ring.mul(q_power, q_power),
        )
    };
    let (odd, twos) = split_twos(n + 1u8);
    let start =
        (0..odd.bit_len()).rev().fold((Residue::default(), Residue(2u8.into()), ring.one()), |terms, bit| {
            match double(&terms) {
                (u, v, q_power) if odd.bit(bit) => (
                    halve(ring.add(&u, &v)),
                    halve(ring.add(&ring.mul(&discriminant, &u), &v)),
                    ring.mul(&q_power, &q),
                ),
                doubled => doubled,
            }
        });
    start.0.is_zero()
        || std::iter::successors(Some(start), |terms| Some(double(terms)))
            .take(twos)
            .any(|(_, v, _)| v.is_zero())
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
            assert!(n <= 37 || is_probable_prime(&n.into()) == prime, "{n}");
        }
    }

    #[test]
    fn large_pseudoprimes_are_refused() {
        assert!(is_prime(u64::MAX - 58) && (u64::MAX - 57..=u64::MAX).all(|n| !is_prime(n)));
        assert!(!is_prime(149_491 * 747_451 * 34_233_211));
        assert!(!is_probable_prime(&(UBig::from(399_165_290_221u64) * 798_330_580_441u64)));
        // Composite Mersenne numbers of prime exponent all pass the base-two test.
        let exponents: Vec<usize> =
            (65..=521).filter(|&exponent| is_probable_prime(&UBig::ones(exponent))).collect();
        assert_eq!(exponents, [89, 107, 127, 521]);
        assert!(!is_probable_prime(&UBig::ones(89).pow(2)));
    }
}
