//! Eight 64-bit lanes.

use std::arch::x86_64::*;

use crate::arithmetic::kernel::Word;
use crate::arithmetic::kernel::lanes::{Lanes, lane_operations};
use crate::arithmetic::kernel::modulus::{DIGIT_MASK, Multiplier};
use crate::arithmetic::kernel::pairs::PairLanes;

#[derive(Clone, Copy)]
pub(crate) struct Zmm(pub(crate) __m512i);

impl Zmm {
    lane_operations! {
        pub(crate) fn splat(self, value: u64) = _mm512_set1_epi64(value as i64);
        pub(crate) fn sub(self, other: Self) = _mm512_sub_epi64(self.0, other.0);
        pub(crate) fn mul(self, other: Self) = _mm512_mullo_epi64(self.0, other.0);
        pub(crate) fn min(self, other: Self) = _mm512_min_epu64(self.0, other.0);
        pub(crate) fn and(self, other: Self) = _mm512_and_si512(self.0, other.0);
        pub(crate) fn carry(self) = _mm512_srli_epi64::<52>(self.0);
        /// A shift by 64 gives zero.
        pub(crate) fn shift_left(self, bits: u32) = _mm512_sllv_epi64(self.0, _mm512_set1_epi64(bits.into()));
        pub(crate) fn shift_right(self, bits: u32) = _mm512_srlv_epi64(self.0, _mm512_set1_epi64(bits.into()));
        fn add_halves(self, value: u32, mask: u16) = _mm512_maskz_add_epi32(mask, self.0, _mm512_set1_epi32(value as i32));
        /// Adds the low digit of the product of the low digits of `a` and `b`.
        pub(crate) fn add_low(self, a: Self, b: Self) = _mm512_madd52lo_epu64(self.0, a.0, b.0);
        /// Adds the high digit of that product.
        pub(crate) fn add_high(self, a: Self, b: Self) = _mm512_madd52hi_epu64(self.0, a.0, b.0);
        /// Adds `term` in the lanes where `a < b`.
        pub(crate) fn add_if_below(self, term: Self, a: Self, b: Self) =
            _mm512_mask_add_epi64(self.0, _mm512_cmplt_epu64_mask(a.0, b.0), self.0, term.0);
        /// Four lanes of each from `first` on, in turn.
        fn interleave(self, other: Self, first: i64) = _mm512_permutex2var_epi64(
            self.0,
            _mm512_add_epi64(_mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), _mm512_set1_epi64(first)),
            other.0,
        );
        /// Sums neighbouring lanes, and interleaves the results of `self` and `other`.
        fn fold_lanes(self, other: Self) =
            _mm512_add_epi64(_mm512_unpacklo_epi64(self.0, other.0), _mm512_unpackhi_epi64(self.0, other.0));
        /// Sums neighbouring pairs of lanes, and puts the results of `self` before those of `other`.
        fn fold_pairs(self, other: Self) = _mm512_add_epi64(
            _mm512_shuffle_i64x2::<0b10_00_10_00>(self.0, other.0),
            _mm512_shuffle_i64x2::<0b11_01_11_01>(self.0, other.0),
        );
    }

    /// Brings [0, 2 bound) into [0, bound).
    #[inline(always)]
    pub(crate) fn trim(self, bound: u64) -> Self {
        self.min(self.sub(self.splat(bound)))
    }

    /// Adds the low digit of `self` times `weight / p`, rounded down, to `quotient`: short by less than 2.
    #[inline(always)]
    pub(crate) fn add_quotient_to(self, quotient: Self, weight: &Multiplier) -> Self {
        quotient.add_high(self, self.splat(weight.ratio[0]))
    }

    /// `self - quotient p`, known to fit in one digit.
    #[inline(always)]
    pub(crate) fn remainder(self, quotient: Self, p: u64) -> Self {
        self.add_low(quotient, self.splat(p.wrapping_neg())).and(self.splat(DIGIT_MASK))
    }
}

impl Lanes for Zmm {
    const COUNT: usize = 8;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { _mm512_setzero_si512() })
    }

    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { _mm512_set1_epi64(value.into() as i64) })
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        let mask = u8::MAX >> (Self::COUNT - count);
        // SAFETY: the mask keeps to the `count` words that the caller vouches for.
        Self(unsafe {
            match W::BITS {
                16 => _mm512_cvtepu16_epi64(_mm_maskz_loadu_epi16(mask, source.cast())),
                32 => _mm512_cvtepu32_epi64(_mm256_maskz_loadu_epi32(mask, source.cast())),
                _ => _mm512_maskz_loadu_epi64(mask, source.cast()),
            }
        })
    }

    /// Splitting 32-bit words into even and odd ones is twice as fast as widening them.
    #[inline(always)]
    unsafe fn load_two<W: Word>(source: *const W) -> [Self; 2] {
        // SAFETY: both ways read the `2 COUNT` words that the caller vouches for.
        unsafe {
            if W::BITS != 32 {
                return [Self::load(source, Self::COUNT), Self::load(source.add(Self::COUNT), Self::COUNT)];
            }
            let both = Self(_mm512_loadu_si512(source.cast()));
            [both.and(both.splat(u32::MAX.into())), Self(_mm512_srli_epi64::<32>(both.0))]
        }
    }

    #[inline(always)]
    fn in_order<W: Word>([even, odd]: [Self; 2]) -> [Self; 2] {
        if W::BITS == 32 { [even.interleave(odd, 0), even.interleave(odd, 4)] } else { [even, odd] }
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        let mask = u8::MAX >> (Self::COUNT - count);
        // SAFETY: the mask keeps to the `count` words that the caller vouches for.
        unsafe {
            match W::BITS {
                16 => _mm_mask_storeu_epi16(target.cast(), mask, _mm512_cvtepi64_epi16(self.0)),
                32 => _mm256_mask_storeu_epi32(target.cast(), mask, _mm512_cvtepi64_epi32(self.0)),
                _ => _mm512_mask_storeu_epi64(target.cast(), mask, self.0),
            }
        }
    }

    lane_operations! {
        fn add(self, other: Self) = _mm512_add_epi64(self.0, other.0);
    }

    #[inline(always)]
    fn totals(v: &[Self]) -> Self {
        let low = v[0].fold_lanes(v[1]).fold_pairs(v[2].fold_lanes(v[3]));
        let high = v[4].fold_lanes(v[5]).fold_pairs(v[6].fold_lanes(v[7]));
        low.fold_pairs(high)
    }
}

impl PairLanes for Zmm {
    /// A 32-bit broadcast is a plain load, and a mask on the addition clears its high halves for free.
    #[inline(always)]
    fn word_adder<W: Word>() -> impl Fn(Self, W) -> Self {
        // Hidden from the compiler, which would turn a constant mask into a second instruction.
        let low_halves = std::hint::black_box(0x5555);
        #[inline(always)]
        move |vector, word| match W::BITS {
            64 => vector.add(vector.splat(word.into())),
            _ => vector.add_halves(word.into() as u32, low_halves),
        }
    }
}
