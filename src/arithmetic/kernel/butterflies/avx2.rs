//! The passes of a transform in four doubles, whose fused multiply-add gives the exact error of a product.

use std::arch::x86_64::*;

use super::lanes::ButterflyLanes;
use super::{Pass, Twiddle, passes};
use crate::arithmetic::kernel::ANCHOR;
use crate::arithmetic::kernel::modulus::DIGIT_BITS;

/// From this double to twice it, the low bits count in ones.
const UNITS: f64 = (1u64 << DIGIT_BITS) as f64;

#[target_feature(enable = "avx2,fma")]
pub(super) fn run(q: u64, pass: Pass<'_>) {
    // SAFETY: this function has the features.
    unsafe { passes::run::<Doubles>(q, pass) }
}

#[derive(Clone, Copy)]
struct Doubles(__m256d);

impl ButterflyLanes for Doubles {
    const WIDTH: usize = 4;

    type Narrower = u64;

    #[inline(always)]
    unsafe fn read(source: &[u64]) -> Self {
        // SAFETY: the slice has the size of a vector, and the caller has checked for the instruction set.
        Self(unsafe {
            let bits = _mm256_loadu_pd(source[..Self::WIDTH].as_ptr().cast());
            _mm256_sub_pd(_mm256_or_pd(bits, _mm256_set1_pd(UNITS)), _mm256_set1_pd(UNITS))
        })
    }

    #[inline(always)]
    fn write(self, target: &mut [u64]) {
        // SAFETY: the slice has the size of a vector, and the value at hand shows the instruction set.
        unsafe {
            let bits = _mm256_xor_pd(_mm256_add_pd(self.0, _mm256_set1_pd(UNITS)), _mm256_set1_pd(UNITS));
            _mm256_storeu_pd(target[..Self::WIDTH].as_mut_ptr().cast(), bits);
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        // SAFETY: the value at hand exists, so the processor has its instruction set.
        Self(unsafe { _mm256_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    fn minus(self, other: Self, offset: u64) -> Self {
        // SAFETY: as above.
        Self(unsafe { _mm256_sub_pd(_mm256_add_pd(self.0, _mm256_set1_pd(offset as i64 as f64)), other.0) })
    }

    #[inline(always)]
    fn below(self, bound: u64) -> Self {
        // SAFETY: as above.
        Self(unsafe {
            let bound = _mm256_set1_pd(bound as i64 as f64);
            let is_past = _mm256_cmp_pd::<_CMP_GE_OQ>(self.0, bound);
            _mm256_sub_pd(self.0, _mm256_and_pd(is_past, bound))
        })
    }

    /// The true quotient is less than a half above `self ratio`, and rounding moves that by at most a half.
    /// So the remainder lies in [-q/2, q).
    #[inline(always)]
    fn times_twiddle(self, factor: Twiddle, q: u64) -> Self {
        // SAFETY: as above.
        Self(unsafe {
            let q = _mm256_set1_pd(q as i64 as f64);
            let value = _mm256_set1_pd(factor.value as i64 as f64);
            let ratio = _mm256_set1_pd(factor.ratio as i64 as f64 / UNITS);
            let anchor = _mm256_set1_pd(ANCHOR);

            let quotient = _mm256_sub_pd(_mm256_fmadd_pd(self.0, ratio, anchor), anchor);
            let product = _mm256_mul_pd(self.0, value);
            let error = _mm256_fmsub_pd(self.0, value, product);
            let remainder = _mm256_add_pd(_mm256_fnmadd_pd(quotient, q, product), error);
            _mm256_add_pd(remainder, q)
        })
    }
}
