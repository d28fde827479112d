//! The product of many long numbers modulo another, by Montgomery's method, eight at a time.
//!
//! Each lane of a vector keeps a running product in digits of 52 bits. A multiplication also divides by a power
//! of two, and a product is not fully reduced. Neither matters to a caller that only wants its gcd with the modulus.

use super::Isa;
use super::modulus::{DIGIT_BITS, DIGIT_MASK};
use crate::Result;
use crate::runtime::memory;

const LANES: usize = 8;

/// The lengths of a modulus, in digits, that gain by this. A column of the longest sums 4000 digits.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=1000;

/// One digit of each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Digits([u64; LANES]);

const ZEROS: Digits = Digits([0; LANES]);

/// With R the power of two that the digits reach, the modulus is below R / 4, and each product and factor
/// below R / 2. Then so is (product factor + multiple modulus) / R, for a multiple below R.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct LaneProducts {
    modulus: Vec<u64>,
    products: Vec<Digits>,
    /// The factors that wait for a multiplication are in the first `waiting` lanes.
    factors: Vec<Digits>,
    waiting: usize,
    /// Room for a double-length sum.
    sums: Vec<Digits>,
}

impl LaneProducts {
    /// Products of no factors, modulo the odd number with these `words`. `None` if this processor or this length
    /// gains nothing.
    pub(crate) fn new(words: &[u64]) -> Result<Option<Self>> {
        // A factor may be a word longer than the modulus.
        let len = (64 * (words.len() + 1) + 1).div_ceil(DIGIT_BITS as usize);
        if !has_wide_multiplier() || !LENGTHS.contains(&len) {
            return Ok(None);
        }
        debug_assert_eq!(words[0] % 2, 1);
        let mut products = memory::filled(len, ZEROS)?;
        products[0] = Digits([1; LANES]);
        Ok(Some(Self {
            modulus: memory::collect((0..len).map(|place| digit(words, place)))?,
            products,
            factors: memory::filled(len, ZEROS)?,
            waiting: 0,
            sums: memory::filled(2 * len, ZEROS)?,
        }))
    }

    /// Multiplies some lane by the number with these `words`. False, and nothing done, if it is too long.
    pub(crate) fn include(&mut self, words: &[u64]) -> bool {
        if 64 * words.len() >= DIGIT_BITS as usize * self.factors.len() {
            return false;
        }
        for (place, digits) in self.factors.iter_mut().enumerate() {
            digits.0[self.waiting] = digit(words, place);
        }
        self.waiting = (self.waiting + 1) % LANES;
        if self.waiting == 0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked the instruction set.
            unsafe {
                self.multiply()
            };
        }
        true
    }

    /// The words of each lane's product.
    pub(crate) fn finish(mut self) -> Result<Vec<Vec<u64>>> {
        while self.waiting > 0 {
            self.include(&[1]);
        }
        memory::try_collect((0..LANES).map(|lane| {
            let mut words = memory::filled(self.products.len() + 1, 0)?;
            for (place, digits) in self.products.iter().enumerate() {
                let bit = place * DIGIT_BITS as usize;
                let shifted = u128::from(digits.0[lane]) << (bit % 64);
                words[bit / 64] |= shifted as u64;
                words[bit / 64 + 1] |= (shifted >> 64) as u64;
            }
            Ok(words)
        }))
    }

    /// Multiplies each product by its factor, and divides it by R.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn multiply(&mut self) {
        use std::arch::x86_64::*;

        // SAFETY: both types are 64 bytes of plain integers.
        let load = |digits: Digits| unsafe { std::mem::transmute::<Digits, __m512i>(digits) };
        // SAFETY: as above.
        let store = |vector: __m512i| unsafe { std::mem::transmute::<__m512i, Digits>(vector) };
        let splat = |digit: u64| _mm512_set1_epi64(digit as i64);
        let len = self.modulus.len();
        let minus_inverse = splat(inverse_modulo_word(self.modulus[0]).wrapping_neg());

        self.sums.fill(ZEROS);
        for (place, &factor) in self.factors.iter().enumerate() {
            // Adds this digit of the factor times the product, and the multiple of the modulus that clears a digit.
            let factor = load(factor);
            let sums = &mut self.sums[place..=place + len];
            let lowest = _mm512_madd52lo_epu64(load(sums[0]), factor, load(self.products[0]));
            let multiple = _mm512_madd52lo_epu64(splat(0), lowest, minus_inverse);
            let mut high_halves = splat(0);
            for ((sum, &product), &modulus) in sums.iter_mut().zip(&self.products).zip(&self.modulus) {
                let low = _mm512_madd52lo_epu64(load(*sum), factor, load(product));
                let low = _mm512_madd52lo_epu64(low, multiple, splat(modulus));
                *sum = store(_mm512_add_epi64(low, high_halves));
                high_halves = _mm512_madd52hi_epu64(splat(0), factor, load(product));
                high_halves = _mm512_madd52hi_epu64(high_halves, multiple, splat(modulus));
            }
            sums[len] = store(high_halves);
            sums[1] = store(_mm512_add_epi64(load(sums[1]), _mm512_srli_epi64::<DIGIT_BITS>(load(sums[0]))));
        }
        let mut carry = splat(0);
        for (product, &sum) in self.products.iter_mut().zip(&self.sums[len..]) {
            let sum = _mm512_add_epi64(load(sum), carry);
            *product = store(_mm512_and_si512(sum, splat(DIGIT_MASK)));
            carry = _mm512_srli_epi64::<DIGIT_BITS>(sum);
        }
    }
}

fn has_wide_multiplier() -> bool {
    match Isa::selected() {
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512 => true,
        _ => false,
    }
}

fn digit(words: &[u64], place: usize) -> u64 {
    let bit = place * DIGIT_BITS as usize;
    let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
    let pair = word(bit / 64 + 1) << 64 | word(bit / 64);
    (pair >> (bit % 64)) as u64 & DIGIT_MASK
}

/// Newton's iteration doubles the three bits for which an odd number is its own inverse.
#[cfg(target_arch = "x86_64")]
fn inverse_modulo_word(odd: u64) -> u64 {
    (0..5).fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(odd))))
}
