//! The schemes of GF(2^k): carry-less multiplication for any k, and GFNI's bit matrices for k <= 8.

use std::arch::x86_64::*;

use super::binary::BinaryModulus;
use super::nibbles;
use crate::arithmetic::kernel::entry_points;
use crate::arithmetic::kernel::lanes::{Lanes, Negation, Scheme, lane_operations};
use crate::arithmetic::kernel::{Isa, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// `None` if `isa` is the portable one, or the processor has no carry-less multiplication.
pub(super) fn routines(degree: usize, isa: Isa) -> Option<Routines<u64, BinaryModulus>> {
    macro_rules! carryless {
        ($features:literal, $Vector:ty) => {{
            entry_points::entry_point!($features, by_dots = rows::by_dots::<Carryless<$Vector, true>, 2>);
            Routines { by_dots, ..entry_points::routines!($features, Carryless<$Vector, false>, 2, usize::MAX) }
        }};
    }
    if isa == Isa::Portable || !is_x86_feature_detected!("pclmulqdq") {
        return None;
    }
    if isa == Isa::Avx2 || !is_x86_feature_detected!("vpclmulqdq") {
        let general = carryless!("avx2,pclmulqdq", Bits128);
        return Some(if degree <= 8 { nibbles::routines(general) } else { general });
    }
    let general: Routines<u64, BinaryModulus> = carryless!("avx512f,avx512bw,vpclmulqdq", Bits512);
    if degree > 8 || !is_x86_feature_detected!("gfni") {
        return Some(general);
    }
    // These two have another factor in each lane, and so no one matrix.
    let Routines { by_dots, multiply_entries, .. } = general;
    Some(Routines {
        by_dots,
        multiply_entries,
        ..entry_points::routines!("avx512f,avx512bw,gfni", Bytes, 1, usize::MAX)
    })
}

impl Negation for BinaryModulus {
    #[inline(always)]
    fn opposite(&self, residue: u64) -> u64 {
        residue
    }
}

#[target_feature(enable = "pclmulqdq")]
pub(super) fn mul(modulus: &BinaryModulus, a: u64, b: u64) -> u64 {
    let multiply = |a: u64, b: u64| {
        let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
        // SAFETY: both types are 16 plain bytes.
        unsafe { std::mem::transmute::<__m128i, u128>(product) }
    };
    modulus.reduce(multiply(a, b), multiply)
}

/// Lanes of 64 coefficients. Their `add` is the exclusive or.
trait BitLanes: Lanes {
    fn splat(self, value: u64) -> Self;
    fn and(self, other: Self) -> Self;
    /// A shift by 64 gives zero.
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    /// The products of the even lanes, each in two lanes.
    fn even_products(self, other: Self) -> Self;
    fn odd_products(self, other: Self) -> Self;
    /// From the products of the even and of the odd lanes, each lane's low or high word.
    fn low_words(self, odd: Self) -> Self;
    fn high_words(self, odd: Self) -> Self;

    /// The low and the high word of each lane's product.
    #[inline(always)]
    fn products(self, other: Self) -> [Self; 2] {
        let even = self.even_products(other);
        let odd = self.odd_products(other);
        [even.low_words(odd), even.high_words(odd)]
    }
}

/// Sums of 128-bit products. They stay as the instruction leaves them, the even lanes' in one vector and the
/// odd lanes' in another. Dot products sum across lanes, and so need them `SORTED` into low and high words.
#[derive(Clone, Copy)]
struct Carryless<V, const SORTED: bool>(std::marker::PhantomData<V>);

impl<V: BitLanes, const SORTED: bool> Scheme<2> for Carryless<V, SORTED> {
    type Vector = V;
    type Modulus = BinaryModulus;
    const TILE_ROWS: usize = 2;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    fn add_product(sum: &mut [V; 2], a: V, b: V) {
        let product = if SORTED { a.products(b) } else { [a.even_products(b), a.odd_products(b)] };
        sum[0] = sum[0].add(product[0]);
        sum[1] = sum[1].add(product[1]);
    }

    /// As [`BinaryModulus::reduce`].
    #[inline(always)]
    fn reduce(modulus: &BinaryModulus, sum: [V; 2]) -> V {
        let [low, high] = if SORTED { sum } else { [sum[0].low_words(sum[1]), sum[0].high_words(sum[1])] };
        let excess = high.shift_left(64 - modulus.degree).add(low.shift_right(modulus.degree));
        let [_, correction] = excess.products(low.splat(modulus.reciprocal));
        let [multiple, _] = excess.add(correction).products(low.splat(modulus.tail));
        low.add(multiple).and(low.splat(modulus.mask()))
    }

    #[inline(always)]
    fn sub(_: &BinaryModulus, a: V, b: V) -> V {
        a.add(b)
    }

    #[inline(always)]
    fn add(_: &BinaryModulus, a: V, b: V) -> V {
        a.add(b)
    }
}

/// k <= 8. The left operand is the bit matrix that multiplies by it, so products come out reduced.
#[derive(Clone, Copy)]
struct Bytes;

impl Scheme<1> for Bytes {
    type Vector = Bits512;
    type Modulus = BinaryModulus;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 4;

    #[inline(always)]
    unsafe fn factor<W: Word>(modulus: &BinaryModulus, entry: W) -> Bits512 {
        let entry = entry.into() as usize;
        let [low, high] = &modulus.nibble_matrices;
        // SAFETY: the caller has checked for the instruction set.
        unsafe { Bits512::broadcast(low[entry & 15]).add(Bits512::broadcast(high[entry >> 4 & 15])) }
    }

    #[inline(always)]
    fn add_product([sum]: &mut [Bits512; 1], matrix: Bits512, b: Bits512) {
        // SAFETY: only `routines` names this scheme, where the processor has GFNI.
        *sum = sum.add(Bits512(unsafe { _mm512_gf2p8affine_epi64_epi8::<0>(b.0, matrix.0) }));
    }

    #[inline(always)]
    fn reduce(_: &BinaryModulus, [sum]: [Bits512; 1]) -> Bits512 {
        sum
    }

    #[inline(always)]
    fn sub(_: &BinaryModulus, a: Bits512, b: Bits512) -> Bits512 {
        a.add(b)
    }

    #[inline(always)]
    fn add(_: &BinaryModulus, a: Bits512, b: Bits512) -> Bits512 {
        a.add(b)
    }
}

/// Eight lanes, with AVX-512 and VPCLMULQDQ. Only for 64-bit words.
#[derive(Clone, Copy)]
struct Bits512(__m512i);

impl Bits512 {
    lane_operations! {
        /// Sums neighbouring pairs of lanes, and puts the results of `self` before those of `other`.
        fn fold_pairs(self, other: Self) = _mm512_xor_si512(
            _mm512_shuffle_i64x2::<0b10_00_10_00>(self.0, other.0),
            _mm512_shuffle_i64x2::<0b11_01_11_01>(self.0, other.0),
        );
    }
}

impl BitLanes for Bits512 {
    lane_operations! {
        fn splat(self, value: u64) = _mm512_set1_epi64(value as i64);
        fn and(self, other: Self) = _mm512_and_si512(self.0, other.0);
        fn shift_left(self, bits: u32) = _mm512_sllv_epi64(self.0, _mm512_set1_epi64(bits.into()));
        fn shift_right(self, bits: u32) = _mm512_srlv_epi64(self.0, _mm512_set1_epi64(bits.into()));
        fn even_products(self, other: Self) = _mm512_clmulepi64_epi128::<0x00>(self.0, other.0);
        fn odd_products(self, other: Self) = _mm512_clmulepi64_epi128::<0x11>(self.0, other.0);
        fn low_words(self, odd: Self) = _mm512_unpacklo_epi64(self.0, odd.0);
        fn high_words(self, odd: Self) = _mm512_unpackhi_epi64(self.0, odd.0);
    }
}

impl Lanes for Bits512 {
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
        const { assert!(W::BITS == 64) };
        // SAFETY: the mask keeps to the `count` words that the caller vouches for.
        Self(unsafe { _mm512_maskz_loadu_epi64(u8::MAX >> (Self::COUNT - count), source.cast()) })
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        const { assert!(W::BITS == 64) };
        // SAFETY: the mask keeps to the `count` words that the caller vouches for.
        unsafe { _mm512_mask_storeu_epi64(target.cast(), u8::MAX >> (Self::COUNT - count), self.0) }
    }

    lane_operations! {
        fn add(self, other: Self) = _mm512_xor_si512(self.0, other.0);
    }

    #[inline(always)]
    fn totals(v: &[Self]) -> Self {
        let low = fold_lanes(v[0], v[1]).fold_pairs(fold_lanes(v[2], v[3]));
        let high = fold_lanes(v[4], v[5]).fold_pairs(fold_lanes(v[6], v[7]));
        low.fold_pairs(high)
    }
}

/// Two lanes, with AVX2 and PCLMULQDQ. Only for 64-bit words.
#[derive(Clone, Copy)]
struct Bits128(__m128i);

impl BitLanes for Bits128 {
    lane_operations! {
        fn splat(self, value: u64) = _mm_set1_epi64x(value as i64);
        fn and(self, other: Self) = _mm_and_si128(self.0, other.0);
        fn shift_left(self, bits: u32) = _mm_sllv_epi64(self.0, _mm_set1_epi64x(bits.into()));
        fn shift_right(self, bits: u32) = _mm_srlv_epi64(self.0, _mm_set1_epi64x(bits.into()));
        fn even_products(self, other: Self) = _mm_clmulepi64_si128::<0x00>(self.0, other.0);
        fn odd_products(self, other: Self) = _mm_clmulepi64_si128::<0x11>(self.0, other.0);
        fn low_words(self, odd: Self) = _mm_unpacklo_epi64(self.0, odd.0);
        fn high_words(self, odd: Self) = _mm_unpackhi_epi64(self.0, odd.0);
    }
}

impl Lanes for Bits128 {
    const COUNT: usize = 2;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: every x86-64 has the instruction.
        Self(unsafe { _mm_setzero_si128() })
    }

    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: every x86-64 has the instruction.
        Self(unsafe { _mm_set1_epi64x(value.into() as i64) })
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        const { assert!(W::BITS == 64) };
        // SAFETY: either way reads the `count` words that the caller vouches for.
        Self(unsafe {
            if count == 1 { _mm_loadl_epi64(source.cast()) } else { _mm_loadu_si128(source.cast()) }
        })
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        const { assert!(W::BITS == 64) };
        // SAFETY: either way writes the `count` words that the caller vouches for.
        unsafe {
            if count == 1 {
                _mm_storel_epi64(target.cast(), self.0)
            } else {
                _mm_storeu_si128(target.cast(), self.0)
            }
        }
    }

    lane_operations! {
        fn add(self, other: Self) = _mm_xor_si128(self.0, other.0);
    }

    #[inline(always)]
    fn totals(v: &[Self]) -> Self {
        fold_lanes(v[0], v[1])
    }
}

/// Sums neighbouring lanes, and interleaves the results of `first` and `second`.
#[inline(always)]
fn fold_lanes<V: BitLanes>(first: V, second: V) -> V {
    first.low_words(second).add(first.high_words(second))
}
