//! One long residue at a time, by schoolbook arithmetic on 64-bit words.

use super::Long;

/// Past this length, Karatsuba's product is the faster.
const MAX_WORDS: usize = 32;

#[derive(Clone)]
pub(super) struct LongModulus {
    len: usize,
    p: [u64; MAX_WORDS],
    /// floor((2^192 - 1) / (d + 1)), less 2^64, where d is the leading 128 bits of p.
    reciprocal: u64,
}

/// Calls a method with a capacity in words, and the length. Short moduli get code of their own, with no loops.
macro_rules! by_length {
    ($modulus:ident.$method:ident($($argument:expr),*)) => {
        match $modulus.len {
            2 => $modulus.$method::<E, 2>(2, $($argument),*),
            3 => $modulus.$method::<E, 3>(3, $($argument),*),
            4 => $modulus.$method::<E, 4>(4, $($argument),*),
            len => $modulus.$method::<E, MAX_WORDS>(len, $($argument),*),
        }
    };
}

impl LongModulus {
    /// `None` past `MAX_WORDS`.
    pub(super) fn new(words: &[u64]) -> Option<Self> {
        let len = words.len();
        assert!(len >= 2 && words[len - 1] != 0);
        let mut p = [0; MAX_WORDS];
        p.get_mut(..len)?.copy_from_slice(words);
        let leading = leading_bits(words, words[len - 1].leading_zeros());
        Some(Self { len, p, reciprocal: reciprocal(leading) })
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn words(&self) -> &[u64] {
        &self.p[..self.len]
    }

    #[inline]
    pub(super) fn add<E: Long>(&self, a: &E, b: &E) -> E {
        by_length!(self.add_within(a, b))
    }

    #[inline]
    pub(super) fn neg<E: Long>(&self, a: &E) -> E {
        by_length!(self.neg_within(a))
    }

    #[inline(always)]
    pub(super) fn signed<E: Long>(&self, negative: bool, magnitude: u64) -> E {
        match self.len {
            ..=4 => self.signed_within::<E, 4>(4, negative, magnitude),
            len => self.signed_within::<E, MAX_WORDS>(len, negative, magnitude),
        }
    }

    /// The sum of the products, of which there are fewer than 2^63.
    #[inline]
    pub(super) fn dot<'a, E: Long + 'a>(&self, pairs: impl Iterator<Item = (&'a E, &'a E)>) -> E {
        by_length!(self.dot_within(pairs))
    }

    #[inline(always)]
    fn add_within<E: Long, const N: usize>(&self, len: usize, a: &E, b: &E) -> E {
        let mut sum = padded::<N>(a);
        let overflowed = add_multiple(&mut sum[..len], 1, &padded::<N>(b)[..len]) != 0;
        let mut reduced = sum;
        let is_below_p = sub_multiple(&mut reduced[..len], 1, &self.p[..len]) != 0 && !overflowed;
        E::from_words(&if is_below_p { sum } else { reduced }[..len])
    }

    #[inline(always)]
    fn neg_within<E: Long, const N: usize>(&self, len: usize, a: &E) -> E {
        if a.words().iter().all(|&word| word == 0) {
            return E::default();
        }
        let mut opposite = [0; N];
        opposite[..len].copy_from_slice(&self.p[..len]);
        sub_multiple(&mut opposite[..len], 1, &padded::<N>(a)[..len]);
        E::from_words(&opposite[..len])
    }

    /// Signs in an input are often random, so nothing branches on them.
    #[inline(always)]
    fn signed_within<E: Long, const N: usize>(&self, len: usize, negative: bool, magnitude: u64) -> E {
        let sign_mask = u64::from(negative & (magnitude != 0)).wrapping_neg();
        let mut words = [0; N];
        let mut owed = magnitude & sign_mask;
        for (word, &own) in words.iter_mut().zip(&self.p[..len]) {
            let (difference, wrapped) = (own & sign_mask).overflowing_sub(owed);
            *word = difference;
            owed = wrapped.into();
        }
        words[0] |= magnitude & !sign_mask;
        E::from_words(&words[..len])
    }

    #[inline(always)]
    fn dot_within<'a, E: Long + 'a, const N: usize>(
        &self,
        len: usize,
        pairs: impl Iterator<Item = (&'a E, &'a E)>,
    ) -> E {
        let mut sum = [[0; N]; 3];
        let sum = &mut sum.as_flattened_mut()[..2 * len + 1];
        // What each row of the schoolbook product carries out is kept apart, and added once.
        let mut carries = [0u128; N];
        for (a, b) in pairs {
            if a.words().iter().all(|&word| word == 0) {
                continue;
            }
            let right = padded::<N>(b);
            for (i, &factor) in padded::<N>(a)[..len].iter().enumerate() {
                carries[i] += u128::from(add_multiple(&mut sum[i..i + len], factor, &right[..len]));
            }
        }
        let mut carry = 0;
        for (word, kept) in sum[len..].iter_mut().zip(&carries[..len]) {
            carry += u128::from(*word) + kept;
            *word = carry as u64;
            carry >>= 64;
        }
        sum[2 * len] = carry as u64;
        for top in (len..=2 * len).rev() {
            self.reduce_by_one_word(&mut sum[top - len..=top]);
        }
        E::from_words(&sum[..len])
    }

    /// A step of long division. `value` has one word more than p, and is below 2^64 p. It becomes its remainder.
    #[inline(always)]
    pub(super) fn reduce_by_one_word(&self, value: &mut [u64]) {
        let len = value.len() - 1;
        let p = &self.p[..len];
        // Every rounding is downwards, so the estimate is never too large. It is short by at most three.
        let leading = leading_bits(value, p[len - 1].leading_zeros());
        let estimate = ((leading >> 64) * u128::from(self.reciprocal) + leading) >> 64;
        value[len] -= sub_multiple(&mut value[..len], estimate as u64, p);
        while value[len] != 0 || value[..len].iter().rev().ge(p.iter().rev()) {
            value[len] -= sub_multiple(&mut value[..len], 1, p);
        }
    }
}

/// The top two words of a number of at least two, after a shift left by less than a word.
#[inline(always)]
fn leading_bits(words: &[u64], shift: u32) -> u128 {
    let len = words.len();
    let top = u128::from(words[len - 1]) << 64 | u128::from(words[len - 2]);
    let next = if len > 2 { words[len - 3] } else { 0 };
    top << shift | u128::from(next.unbounded_shr(64 - shift))
}

/// floor((2^192 - 1) / (leading + 1)) - 2^64, and zero if that is negative. The top bit of `leading` is set.
fn reciprocal(leading: u128) -> u64 {
    let Some(divisor) = leading.checked_add(1) else { return 0 };
    // Long division, a bit at a time, after the quotient's leading one.
    let mut remainder = u128::MAX - divisor;
    let mut quotient = 0;
    for _ in 0..u64::BITS {
        let doubled = remainder << 1 | 1;
        let fits = remainder >> 127 == 1 || doubled >= divisor;
        remainder = if fits { doubled.wrapping_sub(divisor) } else { doubled };
        quotient = quotient << 1 | u64::from(fits);
    }
    quotient
}

#[inline(always)]
fn padded<const N: usize>(value: &impl Long) -> [u64; N] {
    let mut words = [0; N];
    if N <= 4 {
        words.copy_from_slice(&value.only_quad()[..N]);
    } else {
        words[..value.words().len()].copy_from_slice(value.words());
    }
    words
}

/// `target += factor terms`. Returns the word that is carried out.
#[inline(always)]
fn add_multiple(target: &mut [u64], factor: u64, terms: &[u64]) -> u64 {
    let mut carry = 0;
    for (word, &term) in target.iter_mut().zip(terms) {
        let sum = u128::from(factor) * u128::from(term) + u128::from(*word) + u128::from(carry);
        *word = sum as u64;
        carry = (sum >> 64) as u64;
    }
    carry
}

/// `target -= factor terms`. Returns the word that is borrowed.
#[inline(always)]
fn sub_multiple(target: &mut [u64], factor: u64, terms: &[u64]) -> u64 {
    let mut borrow = 0;
    for (word, &term) in target.iter_mut().zip(terms) {
        let owed = u128::from(factor) * u128::from(term) + u128::from(borrow);
        let (difference, wrapped) = word.overflowing_sub(owed as u64);
        *word = difference;
        borrow = (owed >> 64) as u64 + u64::from(wrapped);
    }
    borrow
}
