//! AVX2, which multiplies the low halves of four 64-bit lanes. Larger moduli split the operands so
//! that the products leave room to sum.

use std::arch::x86_64::*;

use super::lanes::{self, Lanes, Scheme, lane_operations};
use super::modulus::{DIGIT_BITS, Multiplier};
use super::{Modulus, Routines, Update, Word};
use crate::strided::{MatMut, MatRef};

/// A narrower scheme is worth its reductions if it can sum this many products.
const USEFUL_DEPTH: usize = 32;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
}

#[target_feature(enable = "avx2")]
pub(super) fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

pub(super) fn routines<W: Word>(p: u64) -> Routines<W> {
    if W::BITS == 64 {
        // A product of limbs has 32 + 22 bits.
        return lanes::routines!("avx2", SixLimbs, 6, 1 << 10);
    }
    let whole = Modulus::products_below(p, Whole::shift(p) + 32);
    if W::BITS == 16 || whole >= USEFUL_DEPTH {
        lanes::routines!("avx2", Whole, 1, whole)
    } else {
        // A product has 32 + 16 bits, and one more is kept for the carry between the two sums.
        lanes::routines!("avx2", Halves, 2, 1 << 15)
    }
}

#[derive(Clone, Copy)]
struct Ymm(__m256i);

impl Ymm {
    lane_operations! {
        fn splat(self, value: u64) = _mm256_set1_epi64x(value as i64);
        fn sub(self, other: Self) = _mm256_sub_epi64(self.0, other.0);
        fn and(self, other: Self) = _mm256_and_si256(self.0, other.0);
        fn xor(self, other: Self) = _mm256_xor_si256(self.0, other.0);
        fn shift_right(self, bits: u32) = _mm256_srlv_epi64(self.0, _mm256_set1_epi64x(bits.into()));
        /// The product of the low halves.
        fn mul(self, other: Self) = _mm256_mul_epu32(self.0, other.0);
        /// All ones where `self < other`, as signed numbers.
        fn is_less(self, other: Self) = _mm256_cmpgt_epi64(other.0, self.0);
        /// The minimum of each half, as unsigned numbers.
        fn min_halves(self, other: Self) = _mm256_min_epu32(self.0, other.0);
        fn sub_halves(self, other: Self) = _mm256_sub_epi32(self.0, other.0);
        fn with_lanes(self, lanes: [u64; 4]) = _mm256_loadu_si256(lanes.as_ptr().cast());
        /// Sums neighbouring lanes, and interleaves the results of `self` and `other`.
        fn fold_lanes(self, other: Self) =
            _mm256_add_epi64(_mm256_unpacklo_epi64(self.0, other.0), _mm256_unpackhi_epi64(self.0, other.0));
        /// Sums the two pairs of lanes, and puts the result of `self` before that of `other`.
        fn fold_pairs(self, other: Self) = _mm256_add_epi64(
            _mm256_permute2x128_si256::<0x20>(self.0, other.0),
            _mm256_permute2x128_si256::<0x31>(self.0, other.0),
        );
    }

    #[inline(always)]
    fn lanes(self) -> [u64; 4] {
        // SAFETY: both types are 32 plain bytes.
        unsafe { std::mem::transmute(self.0) }
    }

    /// Brings [0, 2 bound) into [0, bound), for a bound below 2^62.
    #[inline(always)]
    fn trim(self, bound: u64) -> Self {
        let bound = self.splat(bound);
        self.sub(bound).add(self.is_less(bound).and(bound))
    }

    /// The same in two instructions, for lanes below 2^32.
    #[inline(always)]
    fn trim_small(self, bound: u64) -> Self {
        self.min_halves(self.sub_halves(self.splat(bound)))
    }

    /// The low half of `self` times `weight`, in [0, 2p), by Shoup's method.
    #[inline(always)]
    fn times(self, weight: &Multiplier, p: u64) -> Self {
        let quotient = self.mul(self.splat(weight.ratio[0] >> (DIGIT_BITS - 32))).shift_right(32);
        self.mul(self.splat(weight.value)).sub(quotient.mul(self.splat(p)))
    }
}

impl Lanes for Ymm {
    const COUNT: usize = 4;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { _mm256_setzero_si256() })
    }

    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe {
            match W::BITS {
                64 => _mm256_set1_epi64x(value.into() as i64),
                // A plain load: the copy in the high half is never multiplied.
                _ => _mm256_set1_epi32(value.into() as i32),
            }
        })
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        // SAFETY: a whole vector is read only where `count` covers it, and otherwise `count` words.
        unsafe {
            if count < Self::COUNT {
                let second = if count > 1 { (*source.add(1)).into() } else { 0 };
                let third = if count > 2 { (*source.add(2)).into() } else { 0 };
                return Self::zero().with_lanes([(*source).into(), second, third, 0]);
            }
            Self(match W::BITS {
                16 => _mm256_cvtepu16_epi64(_mm_loadl_epi64(source.cast())),
                32 => _mm256_cvtepu32_epi64(_mm_loadu_si128(source.cast())),
                _ => _mm256_loadu_si256(source.cast()),
            })
        }
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        // SAFETY: a whole vector is written only where `count` covers it, and otherwise `count` words.
        unsafe {
            if count < Self::COUNT {
                for (i, lane) in self.lanes().into_iter().enumerate().take(count) {
                    *target.add(i) = W::truncate(lane);
                }
                return;
            }
            let halves = _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(
                self.0,
                _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6),
            ));
            match W::BITS {
                16 => _mm_storel_epi64(target.cast(), _mm_packus_epi32(halves, halves)),
                32 => _mm_storeu_si128(target.cast(), halves),
                _ => _mm256_storeu_si256(target.cast(), self.0),
            }
        }
    }

    lane_operations! {
        fn add(self, other: Self) = _mm256_add_epi64(self.0, other.0);
    }

    #[inline(always)]
    fn totals(v: &[Self]) -> Self {
        v[0].fold_lanes(v[1]).fold_pairs(v[2].fold_lanes(v[3]))
    }
}

/// Whole products, in sums below 2^32 times the largest power of two under p. Then 4p fits in 32 bits.
#[derive(Clone, Copy)]
struct Whole;

impl Whole {
    #[inline(always)]
    fn shift(p: u64) -> u32 {
        (p - 1).ilog2()
    }
}

impl Scheme<1> for Whole {
    type Vector = Ymm;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 3;

    #[inline(always)]
    fn add_product([sum]: &mut [Ymm; 1], a: Ymm, b: Ymm) {
        *sum = sum.add(a.mul(b));
    }

    /// Barrett's method on the top 32 bits. Three roundings leave the quotient short by at most 3.
    #[inline(always)]
    fn reduce(modulus: &Modulus, [sum]: [Ymm; 1]) -> Ymm {
        let (p, shift) = (modulus.p(), Self::shift(modulus.p()));
        let quotient = sum.shift_right(shift).mul(sum.splat(modulus.barrett >> (32 - shift))).shift_right(32);
        sum.sub(quotient.mul(sum.splat(p))).trim_small(2 * p).trim_small(p)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        Self::add(modulus, a, a.splat(modulus.p()).sub(b))
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        a.add(b).trim_small(modulus.p())
    }
}

/// p < 2^32, with the right operand in two halves of 16 bits.
#[derive(Clone, Copy)]
struct Halves;

impl Scheme<2> for Halves {
    type Vector = Ymm;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 1;

    #[inline(always)]
    fn add_product([low, high]: &mut [Ymm; 2], a: Ymm, b: Ymm) {
        *low = low.add(a.mul(b.and(b.splat(0xffff))));
        *high = high.add(a.mul(b.shift_right(16)));
    }

    #[inline(always)]
    fn reduce(modulus: &Modulus, [low, high]: [Ymm; 2]) -> Ymm {
        let (p, [middle_weight, top_weight]) = (modulus.p(), &modulus.half_word_weights);
        let high = high.add(low.shift_right(16));
        // Below 2p + 2p + 2^16, and moduli under 2^16 never come here.
        let sum = high.times(middle_weight, p).add(high.shift_right(32).times(top_weight, p));
        sum.add(low.and(low.splat(0xffff))).trim(4 * p).trim(2 * p).trim(p)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        Self::add(modulus, a, a.splat(modulus.p()).sub(b))
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        a.add(b).trim(modulus.p())
    }
}

/// Any modulus, with the left operand in two limbs of 32 bits and the right one in three of 22.
#[derive(Clone, Copy)]
struct SixLimbs;

impl Scheme<6> for SixLimbs {
    type Vector = Ymm;
    const TILE_ROWS: usize = 2;
    const TILE_VECTORS: usize = 1;

    #[inline(always)]
    fn add_product(sum: &mut [Ymm; 6], a: Ymm, b: Ymm) {
        let (mask, a_high) = (b.splat((1 << 22) - 1), a.shift_right(32));
        for (i, limb) in [b.and(mask), b.shift_right(22).and(mask), b.shift_right(44)].into_iter().enumerate()
        {
            sum[i] = sum[i].add(a.mul(limb));
            sum[3 + i] = sum[3 + i].add(a_high.mul(limb));
        }
    }

    /// Lane by lane: without a wide vector multiply, the scalar unit is the faster.
    #[inline(always)]
    fn reduce(modulus: &Modulus, sum: [Ymm; 6]) -> Ymm {
        let mut residues = [0; 4];
        for (lane, residue) in residues.iter_mut().enumerate() {
            let (mut low, mut high) = (0, 0);
            for i in 0..3 {
                low += u128::from(sum[i].lanes()[lane]) << (22 * i);
                high += u128::from(sum[3 + i].lanes()[lane]) << (22 * i);
            }
            *residue = modulus.reduce_wide(low + (u128::from(modulus.reduce_wide(high)) << 32));
        }
        sum[0].with_lanes(residues)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        let sign = a.splat(1 << 63);
        a.sub(b).add(a.xor(sign).is_less(b.xor(sign)).and(a.splat(modulus.p())))
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        Self::sub(modulus, a, a.splat(modulus.p()).sub(b))
    }
}
