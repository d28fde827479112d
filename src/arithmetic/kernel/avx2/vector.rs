//! Four 64-bit lanes.

use std::arch::x86_64::*;

use crate::arithmetic::kernel::Word;
use crate::arithmetic::kernel::lanes::{Lanes, lane_operations};
use crate::arithmetic::kernel::modulus::{DIGIT_BITS, Multiplier};

#[derive(Clone, Copy)]
pub(crate) struct Ymm(pub(crate) __m256i);

impl Ymm {
    lane_operations! {
        pub(crate) fn splat(self, value: u64) = _mm256_set1_epi64x(value as i64);
        pub(crate) fn sub(self, other: Self) = _mm256_sub_epi64(self.0, other.0);
        pub(crate) fn and(self, other: Self) = _mm256_and_si256(self.0, other.0);
        pub(crate) fn xor(self, other: Self) = _mm256_xor_si256(self.0, other.0);
        pub(crate) fn shift_left(self, bits: u32) = _mm256_sllv_epi64(self.0, _mm256_set1_epi64x(bits.into()));
        pub(crate) fn shift_right(self, bits: u32) = _mm256_srlv_epi64(self.0, _mm256_set1_epi64x(bits.into()));
        /// The product of the low halves.
        pub(crate) fn mul(self, other: Self) = _mm256_mul_epu32(self.0, other.0);
        /// All ones where `self < other`, as signed numbers.
        pub(crate) fn is_less(self, other: Self) = _mm256_cmpgt_epi64(other.0, self.0);
        /// The minimum of each half, as unsigned numbers.
        pub(crate) fn min_halves(self, other: Self) = _mm256_min_epu32(self.0, other.0);
        pub(crate) fn sub_halves(self, other: Self) = _mm256_sub_epi32(self.0, other.0);
        pub(crate) fn add_halves(self, other: Self) = _mm256_add_epi32(self.0, other.0);
        /// The low 32 bits of the product of each half.
        pub(crate) fn mul_halves(self, other: Self) = _mm256_mullo_epi32(self.0, other.0);
        pub(crate) fn splat_halves(self, value: u64) = _mm256_set1_epi32(value as i32);
        pub(crate) fn low_halves_twice(self) = _mm256_shuffle_epi32::<0b10_10_00_00>(self.0);
        pub(crate) fn high_halves_twice(self) = _mm256_shuffle_epi32::<0b11_11_01_01>(self.0);
        pub(crate) fn with_high_halves_of(self, other: Self) = _mm256_blend_epi32::<0b1010_1010>(self.0, other.0);
        pub(crate) fn with_lanes(self, lanes: [u64; 4]) = _mm256_loadu_si256(lanes.as_ptr().cast());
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
    pub(crate) fn lanes(self) -> [u64; 4] {
        // SAFETY: both types are 32 plain bytes.
        unsafe { std::mem::transmute(self.0) }
    }

    /// Brings [0, 2 bound) into [0, bound), for a bound below 2^62.
    #[inline(always)]
    pub(crate) fn trim(self, bound: u64) -> Self {
        let bound = self.splat(bound);
        self.sub(bound).add(self.is_less(bound).and(bound))
    }

    /// The same in two instructions, for lanes below 2^32.
    #[inline(always)]
    pub(crate) fn trim_small(self, bound: u64) -> Self {
        self.trim_halves(self.splat(bound))
    }

    /// The same for each half, with its own bound.
    #[inline(always)]
    pub(crate) fn trim_halves(self, bounds: Self) -> Self {
        self.min_halves(self.sub_halves(bounds))
    }

    /// The low half of `self` times `weight`, in [0, 2p), by Shoup's method.
    #[inline(always)]
    pub(crate) fn times(self, weight: &Multiplier, p: u64) -> Self {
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
            if count < Self::COUNT && W::BITS == 64 {
                let mask =
                    _mm256_cmpgt_epi64(_mm256_set1_epi64x(count as i64), _mm256_setr_epi64x(0, 1, 2, 3));
                return Self(_mm256_maskload_epi64(source.cast(), mask));
            }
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
