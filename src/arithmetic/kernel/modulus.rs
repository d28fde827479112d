//! Scalar arithmetic modulo a word, and the constants that vector reductions share.

use std::hint::select_unpredictable;

use super::Word;

/// The digits of the vector kernels' sums weigh 1, 2^52 and 2^104.
pub(super) const DIGIT_BITS: u32 = 52;
pub(super) const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// A fixed multiplier `value` < p, with `value / p` as two fractional digits.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(super) struct Multiplier {
    pub(super) value: u64,
    pub(super) ratio: [u64; 2],
}

impl Multiplier {
    fn power_of_two(exponent: u32, p: u64) -> Self {
        let value = power_of_two(exponent, p);
        let p = u128::from(p);
        let scaled = u128::from(value) << DIGIT_BITS;
        Self { value, ratio: [(scaled / p) as u64, (((scaled % p) << DIGIT_BITS) / p) as u64] }
    }
}

fn power_of_two(exponent: u32, p: u64) -> u64 {
    ((1 << exponent) % u128::from(p)) as u64
}

/// A modulus p >= 2, not necessarily prime.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(crate) struct Modulus {
    p: u64,
    /// floor((2^64 - 1) / p).
    pub(super) barrett: u64,
    /// floor((2^128 - 1) / d) - 2^64, where d is p shifted up to have its top bit set.
    reciprocal: u64,
    /// 1, 2^52 and 2^104 modulo p.
    pub(super) digit_weights: [Multiplier; 3],
    /// 2^16 and 2^48 modulo p.
    pub(super) half_word_weights: [Multiplier; 2],
    /// The weights of six limb products modulo p, shifted up as d is: 2^0, 2^22 and 2^44, and those times 2^32.
    pub(super) limb_weights: [u64; 6],
    /// p and 1 / p, each rounded to the nearest double.
    pub(super) as_double: f64,
    pub(super) inverse_as_double: f64,
}

impl Modulus {
    pub(crate) fn new(p: u64) -> Self {
        Self {
            p,
            barrett: u64::MAX / p,
            reciprocal: (u128::MAX / u128::from(p << p.leading_zeros())) as u64,
            digit_weights: [0, DIGIT_BITS, 2 * DIGIT_BITS]
                .map(|exponent| Multiplier::power_of_two(exponent, p)),
            half_word_weights: [16, 48].map(|exponent| Multiplier::power_of_two(exponent, p)),
            limb_weights: [0, 22, 44, 32, 54, 76]
                .map(|exponent| power_of_two(exponent, p) << p.leading_zeros()),
            as_double: p as f64,
            inverse_as_double: 1.0 / p as f64,
        }
    }

    #[inline]
    pub(crate) fn p(&self) -> u64 {
        self.p
    }

    /// How many products of residues sum to less than `2^bits`.
    pub(super) fn products_below(p: u64, bits: u32) -> usize {
        let largest = u128::from(p - 1).pow(2);
        usize::try_from(((1 << bits) - 1) / largest).unwrap_or(usize::MAX)
    }

    #[inline]
    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.p - b)
    }

    #[inline]
    pub(crate) fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrowed) = a.overflowing_sub(b);
        if borrowed { difference.wrapping_add(self.p) } else { difference }
    }

    #[inline]
    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        self.reduce_pair((product >> 64) as u64, product as u64)
    }

    /// [`mul`](Self::mul) for a modulus that `W` holds, which is quicker if that has 32 bits or fewer.
    #[inline(always)]
    pub(super) fn mul_words<W: Word>(&self, a: u64, b: u64) -> u64 {
        if W::BITS <= 32 { self.reduce(a * b) } else { self.mul(a, b) }
    }

    /// Barrett's method: the estimated quotient is short by at most one.
    #[inline]
    pub(crate) fn reduce(&self, x: u64) -> u64 {
        let quotient = ((u128::from(x) * u128::from(self.barrett)) >> 64) as u64;
        let remainder = x - quotient * self.p;
        remainder.min(remainder.wrapping_sub(self.p))
    }

    /// `high 2^64 + low` modulo p, for `high` < p.
    #[inline]
    pub(crate) fn reduce_pair(&self, high: u64, low: u64) -> u64 {
        // The mask tells the compiler that p is not zero.
        let shift = self.p.leading_zeros() & 63;
        self.reduce_shifted((u128::from(high) << 64 | u128::from(low)) << shift)
    }

    /// The residue of a number below p 2^64 that has been shifted up as d is, by Möller and Granlund's division.
    #[inline(always)]
    pub(super) fn reduce_shifted(&self, x: u128) -> u64 {
        let shift = self.p.leading_zeros();
        let divisor = self.p << shift;
        let estimate = ((x >> 64) * u128::from(self.reciprocal)).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let is_negative = remainder > estimate as u64;
        let remainder = select_unpredictable(is_negative, remainder.wrapping_add(divisor), remainder);
        remainder.min(remainder.wrapping_sub(divisor)) >> shift
    }

    #[inline]
    pub(crate) fn reduce_wide(&self, x: u128) -> u64 {
        self.reduce_pair(self.reduce((x >> 64) as u64), x as u64)
    }

    pub(crate) fn pow(&self, base: u64, exponent: u64) -> u64 {
        let bits = u64::BITS - exponent.leading_zeros();
        let mut power = 1;
        for bit in (0..bits).rev() {
            power = self.mul(power, power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }

    /// The inverse of a residue that is prime to p.
    pub(crate) fn inverse(&self, a: u64) -> u64 {
        // Euclid's algorithm, with `next_r = ±next_t a` modulo p. The signs alternate, so only magnitudes are kept.
        let mut r = self.p;
        let mut next_r = a;
        let mut t = 0;
        let mut next_t = 1;
        let mut negative = false;
        while next_r > 1 {
            let quotient = r / next_r;
            (r, next_r) = (next_r, r % next_r);
            (t, next_t) = (next_t, t + quotient * next_t);
            negative = !negative;
        }
        assert!(next_r == 1, "not invertible");
        if negative { self.p - next_t } else { next_t }
    }
}
