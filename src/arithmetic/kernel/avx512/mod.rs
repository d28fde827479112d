//! AVX-512 with IFMA, which adds the low or the high half of a 52 x 52-bit product to each of eight
//! 64-bit lanes. A sum takes one, two or three such digits, by the size of the modulus.

mod vector;
mod vnni;

use std::arch::x86_64::*;

use super::entry_points;
use super::lanes::{Lanes, Scheme};
use super::modulus::DIGIT_MASK;
use super::{Modulus, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};
pub(super) use vector::Zmm;

/// A narrower scheme is worth its reductions if it can sum this many products.
const USEFUL_DEPTH: usize = 64;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512ifma")
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma")]
pub(super) fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

pub(super) fn routines<W: Word>(p: u64) -> Routines<W> {
    macro_rules! with {
        ($Scheme:ty, $parts:literal, $depth:expr, pairs of $rows:literal if $pays:expr) => {{
            entry_points::entry_point!(
                "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma",
                by_pairs = pairs::by_pairs::<$Scheme, $parts, $rows>
            );
            // Two residues must add up within 32 bits, or two such sums within 64.
            let has_room = p < 1 << if W::BITS == 64 { 62 } else { 31 };
            let routines = entry_points::prime_routines!(
                "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma",
                $Scheme,
                $parts,
                $depth
            );
            Routines { by_blocks: (has_room && $pays).then_some(by_pairs), ..routines }
        }};
    }
    let one_digit = Modulus::products_below(p, 52);
    let two_digits = Modulus::products_below(p, 104);
    if let Some(small) = vnni::routines(p) {
        small
    } else if const { W::BITS == 16 } || (const { W::BITS == 32 } && one_digit >= USEFUL_DEPTH) {
        with!(OneDigit, 1, one_digit, pairs of 8 if W::BITS == 32 && adds_beside_multiplies())
    } else if const { W::BITS == 32 } || two_digits >= USEFUL_DEPTH {
        // A lane holds 2^12 digits.
        with!(TwoDigits, 2, two_digits.min(1 << 12), pairs of 4 if true)
    } else {
        // The middle lane takes three digits a product.
        with!(ThreeDigits, 3, 1 << 10, pairs of 2 if true)
    }
}

/// AMD's cores, which alone have SSE4a, add on pipes that do not multiply. Only there is one
/// multiplication worth two additions.
fn adds_beside_multiplies() -> bool {
    is_x86_feature_detected!("sse4a")
}

/// The modular sum and difference where 2p fits in a lane.
macro_rules! add_and_sub {
    () => {
        #[inline(always)]
        fn sub(modulus: &Modulus, a: Zmm, b: Zmm) -> Zmm {
            a.sub(b).min(a.sub(b).add(a.splat(modulus.p())))
        }

        #[inline(always)]
        fn add(modulus: &Modulus, a: Zmm, b: Zmm) -> Zmm {
            a.add(b).trim(modulus.p())
        }
    };
}

/// Sums below 2^52.
#[derive(Clone, Copy)]
pub(super) struct OneDigit;

impl Scheme<1> for OneDigit {
    type Vector = Zmm;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 6;
    const TILE_VECTORS: usize = 4;

    #[inline(always)]
    fn add_product([sum]: &mut [Zmm; 1], a: Zmm, b: Zmm) {
        *sum = sum.add_low(a, b);
    }

    #[inline(always)]
    fn reduce(modulus: &Modulus, [sum]: [Zmm; 1]) -> Zmm {
        let quotient = sum.add_quotient_to(sum.splat(0), &modulus.digit_weights[0]);
        sum.remainder(quotient, modulus.p()).trim(modulus.p())
    }

    /// The remainders fit in 32 bits, so both vectors go through the corrections and to memory as one.
    #[inline(always)]
    unsafe fn finish_two<W: Word>(
        modulus: &Modulus,
        target: *mut W,
        update: Update,
        [[first], [second]]: [[Zmm; 1]; 2],
    ) {
        let zero = first.splat(0);
        let minus_p = first.splat(modulus.p().wrapping_neg());
        let unit = &modulus.digit_weights[0];
        let first = first.add_low(first.add_quotient_to(zero, unit), minus_p);
        let second = second.add_low(second.add_quotient_to(zero, unit), minus_p);
        // SAFETY: the sums show the instruction set, and the caller vouches for sixteen words, which
        // in this scheme have 16 or 32 bits.
        unsafe {
            let p = _mm512_set1_epi32(modulus.p() as i32);
            let low_halves = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
            let mut value = _mm512_permutex2var_epi32(first.0, low_halves, second.0);
            value = _mm512_min_epu32(value, _mm512_sub_epi32(value, p));
            if update != Update::Set {
                let old = if W::BITS == 16 {
                    _mm512_cvtepu16_epi32(_mm256_loadu_si256(target.cast()))
                } else {
                    _mm512_loadu_si512(target.cast())
                };
                let term = if update == Update::Sub { _mm512_sub_epi32(p, value) } else { value };
                value = _mm512_add_epi32(old, term);
                value = _mm512_min_epu32(value, _mm512_sub_epi32(value, p));
            }
            if W::BITS == 16 {
                _mm256_storeu_si256(target.cast(), _mm512_cvtepi32_epi16(value))
            } else {
                _mm512_storeu_si512(target.cast(), value)
            }
        }
    }

    add_and_sub!();
}

/// Sums below 2^104, which at the useful depth means that 4p fits in a digit.
#[derive(Clone, Copy)]
pub(super) struct TwoDigits;

impl Scheme<2> for TwoDigits {
    type Vector = Zmm;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 6;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    fn add_product([low, high]: &mut [Zmm; 2], a: Zmm, b: Zmm) {
        *low = low.add_low(a, b);
        *high = high.add_high(a, b);
    }

    #[inline(always)]
    fn reduce(modulus: &Modulus, [low, high]: [Zmm; 2]) -> Zmm {
        let p = modulus.p();
        let [unit, weight, _] = &modulus.digit_weights;
        let high = high.add(low.carry());
        let low_quotient = low.add_quotient_to(low.splat(0), unit);
        let quotient = high.add_quotient_to(low_quotient, weight);
        let value = low.add_low(high, low.splat(weight.value));
        value.remainder(quotient, p).trim(2 * p).trim(p)
    }

    add_and_sub!();
}

/// Any modulus. An operand is a digit and a carry of 12 bits, so a product takes seven instructions.
#[derive(Clone, Copy)]
struct ThreeDigits;

impl Scheme<3> for ThreeDigits {
    type Vector = Zmm;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    fn add_product([low, middle, high]: &mut [Zmm; 3], a: Zmm, b: Zmm) {
        let a_carry = a.carry();
        let b_carry = b.carry();
        *low = low.add_low(a, b);
        *middle = middle.add_high(a, b).add_low(a, b_carry).add_low(a_carry, b);
        *high = high.add_high(a, b_carry).add_high(a_carry, b).add_low(a_carry, b_carry);
    }

    /// Divides by p to one digit after the point, short by at most 2^-49. So the remainder, known
    /// modulo 2^64, can reach p only where that digit is large, and there `remainder - p` is at least
    /// -p/2, which makes its sign bit right.
    #[inline(always)]
    fn reduce(modulus: &Modulus, [low, middle, high]: [Zmm; 3]) -> Zmm {
        let p = low.splat(modulus.p());
        let zero = low.splat(0);
        let digit_mask = low.splat(DIGIT_MASK);
        let middle = middle.add(low.carry());
        let digits = [low.and(digit_mask), middle.and(digit_mask), high.add(middle.carry())];
        let mut value = zero;
        let mut quotient = zero;
        let mut fraction = zero;
        for (digit, weight) in digits.into_iter().zip(&modulus.digit_weights) {
            value = value.add(digit.mul(digit.splat(weight.value)));
            quotient = digit.add_quotient_to(quotient, weight);
            fraction = fraction
                .add_low(digit, digit.splat(weight.ratio[0]))
                .add_high(digit, digit.splat(weight.ratio[1]));
        }
        let quotient = quotient.add(fraction.carry());
        let remainder = value.sub(quotient.mul(p));
        let excess = zero.add_if_below(p, remainder.sub(p), low.splat(1 << 63));
        let correction = zero.add_if_below(excess, low.splat(DIGIT_MASK / 2), fraction.and(digit_mask));
        remainder.sub(correction)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Zmm, b: Zmm) -> Zmm {
        a.sub(b).add_if_below(a.splat(modulus.p()), a, b)
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Zmm, b: Zmm) -> Zmm {
        Self::sub(modulus, a, a.splat(modulus.p()).sub(b))
    }
}
