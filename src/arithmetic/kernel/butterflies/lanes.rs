//! What an instruction set supplies to the passes, and plain words as the portable one.

use super::Twiddle;
use crate::arithmetic::kernel::modulus::DIGIT_BITS;

/// Integers below 2^52, side by side. Where a value exists, the processor has its instructions.
pub(super) trait ButterflyLanes: Copy {
    const WIDTH: usize;

    /// The type for what is left of a run after the whole vectors. Its width divides this one.
    type Narrower: ButterflyLanes;

    /// Reads the first `WIDTH` values.
    ///
    /// # Safety
    /// The processor has the instruction set.
    unsafe fn read(source: &[u64]) -> Self;

    fn write(self, target: &mut [u64]);

    fn plus(self, other: Self) -> Self;

    /// `self - other + offset`, which is not negative.
    fn minus(self, other: Self, offset: u64) -> Self;

    /// Brings [0, 2 bound) into [0, bound).
    fn below(self, bound: u64) -> Self;

    /// `self factor` modulo q, in [0, 2q), for values below 2^51.
    fn times_twiddle(self, factor: Twiddle, q: u64) -> Self;
}

impl ButterflyLanes for u64 {
    const WIDTH: usize = 1;

    type Narrower = Self;

    #[inline(always)]
    unsafe fn read(source: &[u64]) -> Self {
        source[0]
    }

    #[inline(always)]
    fn write(self, target: &mut [u64]) {
        target[0] = self;
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(self, other: Self, offset: u64) -> Self {
        self + offset - other
    }

    #[inline(always)]
    fn below(self, bound: u64) -> Self {
        self.min(self.wrapping_sub(bound))
    }

    #[inline(always)]
    fn times_twiddle(self, factor: Twiddle, q: u64) -> Self {
        let ratio = factor.ratio << (u64::BITS - DIGIT_BITS);
        let quotient = ((u128::from(self) * u128::from(ratio)) >> u64::BITS) as u64;
        self.wrapping_mul(factor.value).wrapping_sub(quotient.wrapping_mul(q))
    }
}
