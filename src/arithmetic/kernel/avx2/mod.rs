//! AVX2, which multiplies the low halves of four 64-bit lanes. Larger moduli split the operands so
//! that the products leave room to sum.

mod doubles;
pub(super) mod narrow;
mod octets;
mod split;
mod vector;

use super::entry_points;
use super::lanes::{Lanes, Scheme};
use super::{Modulus, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};
use octets::WholeOctets;
pub(super) use vector::Ymm;

/// A narrower scheme is worth its reductions if it can sum this many products.
pub(super) const USEFUL_DEPTH: usize = 32;

pub(super) fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
}

#[target_feature(enable = "avx2")]
pub(super) fn enabled<R>(work: impl FnOnce() -> R) -> R {
    work()
}

pub(super) fn routines<W: Word>(p: u64) -> Routines<W> {
    if const { W::BITS == 64 } {
        // A product of limbs has 32 + 22 bits, and the six sums together must fit in a word.
        return split::routines(p).unwrap_or_else(|| entry_points::routines!("avx2", SixLimbs, 6, 160));
    }
    let whole = Modulus::products_below(p, Whole::shift(p) + 32);
    if const { W::BITS == 16 } || whole >= USEFUL_DEPTH {
        Routines {
            by_blocks: narrow::product_for(p).or_else(|| doubles::product_for(p)),
            ..entry_points::prime_routines!("avx2", WholeOctets, 1, whole)
        }
    } else {
        // A product has 32 + 16 bits, and one more is kept for the carry between the two sums.
        entry_points::prime_routines!("avx2", Halves, 2, 1 << 15)
    }
}

/// Whole products, in sums below 2^32 times the largest power of two under p. Then 4p fits in 32 bits.
#[derive(Clone, Copy)]
pub(super) struct Whole;

impl Whole {
    #[inline(always)]
    pub(super) fn shift(p: u64) -> u32 {
        (p - 1).ilog2()
    }

    /// Barrett's method on the top 32 bits of a sum. Three roundings leave the quotient short by at most 3.
    #[inline(always)]
    fn quotient_in_high_half(modulus: &Modulus, sum: Ymm) -> Ymm {
        let shift = Self::shift(modulus.p());
        let reciprocal = sum.splat(modulus.barrett >> (32 - shift));
        sum.shift_right(shift).mul(reciprocal)
    }
}

impl Scheme<1> for Whole {
    type Vector = Ymm;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 6;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    fn add_product([sum]: &mut [Ymm; 1], a: Ymm, b: Ymm) {
        *sum = sum.add(a.mul(b));
    }

    #[inline(always)]
    fn reduce(modulus: &Modulus, [sum]: [Ymm; 1]) -> Ymm {
        let p = modulus.p();
        let quotient = Self::quotient_in_high_half(modulus, sum).shift_right(32);
        let remainder = sum.sub(quotient.mul(sum.splat(p)));
        remainder.trim_small(2 * p).trim_small(p)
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
    type Modulus = Modulus;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 1;

    #[inline(always)]
    fn add_product([low, high]: &mut [Ymm; 2], a: Ymm, b: Ymm) {
        *low = low.add(a.mul(b.and(b.splat(0xffff))));
        *high = high.add(a.mul(b.shift_right(16)));
    }

    #[inline(always)]
    fn reduce(modulus: &Modulus, [low, high]: [Ymm; 2]) -> Ymm {
        let p = modulus.p();
        let [middle_weight, top_weight] = &modulus.half_word_weights;
        let high = high.add(low.shift_right(16));
        let bottom = low.and(low.splat(0xffff));
        let middle = high.times(middle_weight, p);
        let top = high.shift_right(32).times(top_weight, p);
        // Below 2p + 2p + 2^16, and moduli under 2^16 never come here.
        let sum = middle.add(top).add(bottom);
        sum.trim(4 * p).trim(2 * p).trim(p)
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
    type Modulus = Modulus;
    const TILE_ROWS: usize = 1;
    const TILE_VECTORS: usize = 1;

    #[inline(always)]
    fn add_product(sum: &mut [Ymm; 6], a: Ymm, b: Ymm) {
        let mask = b.splat((1 << 22) - 1);
        let a_high = a.shift_right(32);
        let limbs = [b.and(mask), b.shift_right(22).and(mask), b.shift_right(44)];
        for (i, limb) in limbs.into_iter().enumerate() {
            sum[i] = sum[i].add(a.mul(limb));
            sum[3 + i] = sum[3 + i].add(a_high.mul(limb));
        }
    }

    /// Each sum times its weight, lane by lane: without a wide vector multiply, the scalar unit is the faster.
    #[inline(always)]
    fn reduce(modulus: &Modulus, sum: [Ymm; 6]) -> Ymm {
        let mut parts = [[0; 4]; 6];
        for (part, vector) in parts.iter_mut().zip(&sum) {
            *part = vector.lanes();
        }
        let mut residues = [0; 4];
        for (lane, residue) in residues.iter_mut().enumerate() {
            let mut total = 0;
            for (part, &weight) in parts.iter().zip(&modulus.limb_weights) {
                total += u128::from(part[lane]) * u128::from(weight);
            }
            *residue = modulus.reduce_shifted(total);
        }
        sum[0].with_lanes(residues)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        let sign = a.splat(1 << 63);
        let borrows = a.xor(sign).is_less(b.xor(sign));
        let correction = borrows.and(a.splat(modulus.p()));
        a.sub(b).add(correction)
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Ymm, b: Ymm) -> Ymm {
        Self::sub(modulus, a, a.splat(modulus.p()).sub(b))
    }
}
