//! The passes of a transform with IFMA, in eight lanes, and in four for short runs.

use std::arch::x86_64::*;

use super::lanes::ButterflyLanes;
use super::{Pass, Twiddle, passes};
use crate::arithmetic::kernel::modulus::DIGIT_MASK;

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma")]
pub(super) fn run(q: u64, pass: Pass<'_>) {
    // SAFETY: this function has the features.
    unsafe { passes::run::<Eight>(q, pass) }
}

/// A lane type, from the intrinsics of its width.
macro_rules! lanes {
    ($Name:ident($Vector:ty; $width:literal): $splat:ident, $add:ident, $sub:ident, $min:ident, $and:ident,
     $add_low:ident, $add_high:ident) => {
        #[derive(Clone, Copy)]
        struct $Name($Vector);

        impl ButterflyLanes for $Name {
            const WIDTH: usize = $width;

            type Narrower = Four;

            #[inline(always)]
            unsafe fn read(source: &[u64]) -> Self {
                // SAFETY: the slice has the size of a vector.
                Self(unsafe { source[..$width].as_ptr().cast::<$Vector>().read_unaligned() })
            }

            #[inline(always)]
            fn write(self, target: &mut [u64]) {
                // SAFETY: the slice has the size of a vector.
                unsafe { target[..$width].as_mut_ptr().cast::<$Vector>().write_unaligned(self.0) }
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                // SAFETY: the value at hand exists, so the processor has its instruction set.
                Self(unsafe { $add(self.0, other.0) })
            }

            #[inline(always)]
            fn minus(self, other: Self, offset: u64) -> Self {
                // SAFETY: as above.
                Self(unsafe { $sub($add(self.0, $splat(offset as i64)), other.0) })
            }

            #[inline(always)]
            fn below(self, bound: u64) -> Self {
                // SAFETY: as above.
                Self(unsafe { $min(self.0, $sub(self.0, $splat(bound as i64))) })
            }

            #[inline(always)]
            fn times_twiddle(self, factor: Twiddle, q: u64) -> Self {
                // SAFETY: as above.
                Self(unsafe {
                    let quotient = $add_high($splat(0), self.0, $splat(factor.ratio as i64));
                    let product = $add_low($splat(0), self.0, $splat(factor.value as i64));
                    let remainder = $add_low(product, quotient, $splat(q.wrapping_neg() as i64));
                    $and(remainder, $splat(DIGIT_MASK as i64))
                })
            }
        }
    };
}

lanes!(Eight(__m512i; 8): _mm512_set1_epi64, _mm512_add_epi64, _mm512_sub_epi64, _mm512_min_epu64,
    _mm512_and_si512, _mm512_madd52lo_epu64, _mm512_madd52hi_epu64);
lanes!(Four(__m256i; 4): _mm256_set1_epi64x, _mm256_add_epi64, _mm256_sub_epi64, _mm256_min_epu64,
    _mm256_and_si256, _mm256_madd52lo_epu64, _mm256_madd52hi_epu64);
