//! Moduli of up to 49 bits in doubles. Without IFMA, the work over Q and the polynomial transforms run on this.
//!
//! Two fused multiply-adds split a product exactly into its nearest multiple of 2^49 and a rest of at most 2^48.
//! The two are summed apart, and both sums are exact. This relies on rounding to nearest, which every call has.

use std::arch::x86_64::*;

use super::Ymm;
use crate::arithmetic::kernel::entry_points;
use crate::arithmetic::kernel::lanes::{Lanes, Scheme, lane_operations};
use crate::arithmetic::kernel::{ANCHOR, Modulus, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

const MAX_MODULUS: u64 = 1 << 49;

/// Adding this to a product rounds it to a multiple of 2^49.
const HIGH_ANCHOR: f64 = ANCHOR * MAX_MODULUS as f64;

/// From this double to twice it, the low bits count in ones.
const UNITS: f64 = (1u64 << 52) as f64;

/// `None` unless the processor, which has AVX2, has FMA and `p` is small enough.
pub(super) fn routines<W: Word>(p: u64) -> Option<Routines<W>> {
    let is_possible = p <= MAX_MODULUS && is_x86_feature_detected!("fma");
    // The multiples of 2^49 then sum to at most 2^102, and the rests to at most 2^53.
    let depth = if p <= MAX_MODULUS / 2 { 32 } else { 16 };
    is_possible.then(|| entry_points::prime_routines!("avx2,fma", Split, 2, depth))
}

/// Four integers as doubles. Where a value exists, the processor has FMA too.
#[derive(Clone, Copy)]
struct Doubles(__m256d);

impl Doubles {
    lane_operations! {
        fn splat(self, value: f64) = _mm256_set1_pd(value);
        fn sub(self, other: Self) = _mm256_sub_pd(self.0, other.0);
        fn mul(self, other: Self) = _mm256_mul_pd(self.0, other.0);
        fn floor(self) = _mm256_floor_pd(self.0);
        /// `self + a b`, rounded once.
        fn plus_product(self, a: Self, b: Self) = _mm256_fmadd_pd(a.0, b.0, self.0);
        /// `self - a b`, rounded once.
        fn minus_product(self, a: Self, b: Self) = _mm256_fnmadd_pd(a.0, b.0, self.0);
        /// Brings [-p, p) into [0, p).
        fn raised(self, p: Self) = {
            let is_negative = _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, _mm256_setzero_pd());
            _mm256_add_pd(self.0, _mm256_and_pd(is_negative, p.0))
        };
        /// Sums neighbouring lanes, and interleaves the results of `self` and `other`.
        fn fold_lanes(self, other: Self) = _mm256_hadd_pd(self.0, other.0);
        /// Sums the two pairs of lanes, and puts the result of `self` before that of `other`.
        fn fold_pairs(self, other: Self) = _mm256_add_pd(
            _mm256_permute2f128_pd::<0x20>(self.0, other.0),
            _mm256_permute2f128_pd::<0x31>(self.0, other.0),
        );
    }

    /// The same residue, of magnitude about p / 2 at most. The quotient by p must be far below 2^51.
    #[inline(always)]
    fn centred(self, modulus: &Modulus) -> Self {
        let anchor = self.splat(ANCHOR);
        let quotient = anchor.plus_product(self, self.splat(modulus.inverse_as_double)).sub(anchor);
        self.minus_product(quotient, self.splat(modulus.as_double))
    }

    /// # Safety
    /// The processor has FMA.
    #[inline(always)]
    unsafe fn of_residues(residues: Ymm) -> Self {
        let above_units = residues.xor(residues.splat(UNITS.to_bits()));
        // SAFETY: `residues` shows AVX2.
        let above_units = Self(unsafe { _mm256_castsi256_pd(above_units.0) });
        above_units.sub(above_units.splat(UNITS))
    }

    #[inline(always)]
    fn to_residues(self) -> Ymm {
        // SAFETY: `self` shows AVX2.
        let above_units = Ymm(unsafe { _mm256_castpd_si256(self.add(self.splat(UNITS)).0) });
        above_units.xor(above_units.splat(UNITS.to_bits()))
    }
}

/// Only for 64-bit words.
impl Lanes for Doubles {
    const COUNT: usize = 4;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { _mm256_setzero_pd() })
    }

    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: the caller has checked for the instruction set.
        unsafe { Self::of_residues(Ymm::broadcast(value)) }
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        // SAFETY: by the caller's promise.
        unsafe { Self::of_residues(Ymm::load(source, count)) }
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        // SAFETY: by the caller's promise.
        unsafe { self.to_residues().store(target, count) }
    }

    #[inline(always)]
    fn residue(&self, lane: usize) -> u64 {
        // SAFETY: a register is four plain doubles.
        let doubles = unsafe { &*std::ptr::from_ref(self).cast::<[f64; 4]>() };
        (doubles[lane] + UNITS).to_bits() ^ UNITS.to_bits()
    }

    lane_operations! {
        fn add(self, other: Self) = _mm256_add_pd(self.0, other.0);
    }

    #[inline(always)]
    fn totals(v: &[Self]) -> Self {
        v[0].fold_lanes(v[1]).fold_pairs(v[2].fold_lanes(v[3]))
    }
}

/// The first part of a sum is minus its multiples of 2^49, and the second is its rests.
#[derive(Clone, Copy)]
struct Split;

impl Scheme<2> for Split {
    type Vector = Doubles;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 2;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    fn add_product([minus_highs, rests]: &mut [Doubles; 2], a: Doubles, b: Doubles) {
        let anchor = a.splat(HIGH_ANCHOR);
        let minus_high = anchor.sub(anchor.plus_product(a, b));
        *minus_highs = minus_highs.add(minus_high);
        *rests = rests.add(minus_high.plus_product(a, b));
    }

    /// The quotient of the first part is at most 2^53, and off by at most 3. So its remainder is exact.
    #[inline(always)]
    fn reduce(modulus: &Modulus, [minus_highs, rests]: [Doubles; 2]) -> Doubles {
        let p = rests.splat(modulus.as_double);
        let quotient = minus_highs.mul(rests.splat(modulus.inverse_as_double)).floor();
        let minus_remainder = minus_highs.minus_product(quotient, p);
        let sum = rests.centred(modulus).sub(minus_remainder);
        sum.centred(modulus).raised(p)
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Doubles, b: Doubles) -> Doubles {
        a.sub(b).raised(a.splat(modulus.as_double))
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Doubles, b: Doubles) -> Doubles {
        let p = a.splat(modulus.as_double);
        a.add(b).sub(p).raised(p)
    }
}
