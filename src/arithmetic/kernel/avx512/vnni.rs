//! AVX-512 with VNNI, for moduli of up to 13 bits: sixteen 32-bit sums a vector, twice those of IFMA.

use std::arch::x86_64::*;

use crate::arithmetic::kernel::avx2::narrow;
use crate::arithmetic::kernel::entry_points;
use crate::arithmetic::kernel::lanes::{Lanes, Scheme, lane_operations};
use crate::arithmetic::kernel::{Modulus, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// It is worth its reductions if it can sum this many products.
const USEFUL_DEPTH: usize = 64;

/// `None` unless the processor, which has the rest of our AVX-512, has VNNI and `p` is small enough.
pub(super) fn routines<W: Word>(p: u64) -> Option<Routines<W>> {
    let depth = Modulus::products_below(p, u32::BITS);
    if const { W::BITS == 16 } && depth >= USEFUL_DEPTH && is_x86_feature_detected!("avx512vnni") {
        let routines = entry_points::prime_routines!("avx512f,avx512bw,avx512vl,avx512vnni", Small, 1, depth);
        Some(Routines { by_blocks: narrow::product_in_bytes(p), ..routines })
    } else {
        None
    }
}

#[derive(Clone, Copy)]
struct Dwords(__m512i);

impl Dwords {
    lane_operations! {
        fn splat(self, value: u64) = _mm512_set1_epi32(value as i32);
        fn sub(self, other: Self) = _mm512_sub_epi32(self.0, other.0);
        fn min(self, other: Self) = _mm512_min_epu32(self.0, other.0);
        fn mul(self, other: Self) = _mm512_mullo_epi32(self.0, other.0);
        /// The high half of the product by a value that is the same in every lane.
        fn mul_high(self, factor: Self) = _mm512_mask_blend_epi32(
            0xaaaa,
            _mm512_srli_epi64::<32>(_mm512_mul_epu32(self.0, factor.0)),
            _mm512_mul_epu32(_mm512_srli_epi64::<32>(self.0), factor.0),
        );
        /// Adds the products of the low and of the high 16 bits.
        fn add_products(self, a: Self, b: Self) = _mm512_dpwssd_epi32(self.0, a.0, b.0);
        /// Sums neighbouring lanes, and puts the results of `self` before those of `other`.
        fn fold(self, other: Self) = {
            let even = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
            let odd = _mm512_add_epi32(even, _mm512_set1_epi32(1));
            let even_lanes = _mm512_permutex2var_epi32(self.0, even, other.0);
            let odd_lanes = _mm512_permutex2var_epi32(self.0, odd, other.0);
            _mm512_add_epi32(even_lanes, odd_lanes)
        };
    }

    /// Brings [0, 2p) into [0, p).
    #[inline(always)]
    fn trim(self, p: u64) -> Self {
        self.min(self.sub(self.splat(p)))
    }
}

/// Only for 16-bit words, which is all that `routines` asks for.
impl Lanes for Dwords {
    const COUNT: usize = 16;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { _mm512_setzero_si512() })
    }

    /// The copy in the high half meets a zero.
    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { _mm512_set1_epi16(value.into() as i16) })
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        // SAFETY: the mask keeps to the `count` words that the caller vouches for.
        Self(unsafe {
            _mm512_cvtepu16_epi32(_mm256_maskz_loadu_epi16(u16::MAX >> (Self::COUNT - count), source.cast()))
        })
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        // SAFETY: the mask keeps to the `count` words that the caller vouches for.
        unsafe {
            _mm256_mask_storeu_epi16(
                target.cast(),
                u16::MAX >> (Self::COUNT - count),
                _mm512_cvtepi32_epi16(self.0),
            )
        }
    }

    lane_operations! {
        fn add(self, other: Self) = _mm512_add_epi32(self.0, other.0);
    }

    #[inline(always)]
    fn totals(v: &[Self]) -> Self {
        let mut quarters = [v[0]; 4];
        for (quarter, v) in quarters.iter_mut().zip(v.chunks_exact(4)) {
            *quarter = v[0].fold(v[1]).fold(v[2].fold(v[3]));
        }
        quarters[0].fold(quarters[1]).fold(quarters[2].fold(quarters[3]))
    }
}

/// Sums below 2^32.
#[derive(Clone, Copy)]
struct Small;

impl Scheme<1> for Small {
    type Vector = Dwords;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 6;
    const TILE_VECTORS: usize = 4;

    #[inline(always)]
    fn add_product([sum]: &mut [Dwords; 1], a: Dwords, b: Dwords) {
        *sum = sum.add_products(a, b);
    }

    /// Barrett's method: the estimated quotient is short by at most one.
    #[inline(always)]
    fn reduce(modulus: &Modulus, [sum]: [Dwords; 1]) -> Dwords {
        let p = modulus.p();
        let quotient = sum.mul_high(sum.splat(modulus.barrett >> 32));
        let remainder = sum.sub(quotient.mul(sum.splat(p)));
        remainder.trim(p)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Dwords, b: Dwords) -> Dwords {
        Self::add(modulus, a, a.splat(modulus.p()).sub(b))
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Dwords, b: Dwords) -> Dwords {
        a.add(b).trim(modulus.p())
    }
}
