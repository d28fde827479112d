//! Eight residues of up to 27 bits at a time. They are loaded, corrected and stored in one register, and only
//! their sums of products take two.

use std::arch::x86_64::*;

use super::{Whole, Ymm};
use crate::arithmetic::kernel::lanes::{Lanes, Scheme};
use crate::arithmetic::kernel::{Modulus, Word};

/// Eight lanes, of which `even` has lanes 0, 2, 4 and 6, and `odd` the others.
///
/// A sum takes the 64 bits of its lane. A residue takes the low half, which is all that a multiplication reads. The
/// high halves of `even` then repeat the odd residues, so that `even` alone has all eight in order.
#[derive(Clone, Copy)]
pub(super) struct Octet {
    even: Ymm,
    odd: Ymm,
}

impl Octet {
    /// From eight residues of 32 bits.
    #[inline(always)]
    fn of_residues(all: Ymm) -> Self {
        Self { even: all, odd: all.high_halves_twice() }
    }
}

/// Only for words of 16 or 32 bits.
impl Lanes for Octet {
    const COUNT: usize = 8;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller has checked for the instruction set.
        let zero = unsafe { Ymm::zero() };
        Self { even: zero, odd: zero }
    }

    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: the caller has checked for the instruction set.
        let all = unsafe { Ymm::broadcast(value) };
        Self { even: all, odd: all }
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        // SAFETY: the caller has checked for the instruction set. A whole vector is read only where `count` covers
        // it, and otherwise `count` words.
        let all = unsafe {
            match (W::BITS, count) {
                (16, Self::COUNT) => _mm256_cvtepu16_epi32(_mm_loadu_si128(source.cast())),
                (16, _) => load_few_short_words(source.cast(), count),
                (_, Self::COUNT) => _mm256_loadu_si256(source.cast()),
                (_, _) => _mm256_maskload_epi32(source.cast(), first_lanes(count)),
            }
        };
        Self::of_residues(Ymm(all))
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        // SAFETY: `self` shows the instruction set, and exactly `count` words are written.
        unsafe {
            let mut all = self.even.0;
            if W::BITS == 16 {
                let high = _mm256_extracti128_si256::<1>(all);
                all = _mm256_castsi128_si256(_mm_packus_epi32(_mm256_castsi256_si128(all), high));
            }
            store_bytes(all, target.cast(), count * size_of::<W>());
        }
    }

    #[inline(always)]
    fn residue(&self, lane: usize) -> u64 {
        // SAFETY: a register is eight plain numbers of 32 bits.
        let residues = unsafe { &*(&raw const self.even).cast::<[u32; 8]>() };
        residues[lane].into()
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { even: self.even.add(other.even), odd: self.odd.add(other.odd) }
    }

    #[inline(always)]
    fn totals(vectors: &[Self]) -> Self {
        let mut even = [vectors[0].even; 4];
        let mut odd = even;
        for (index, [first, second]) in vectors.as_chunks().0.iter().enumerate() {
            even[index] = first.even.add(first.odd);
            odd[index] = second.even.add(second.odd);
        }
        Self { even: Ymm::totals(&even), odd: Ymm::totals(&odd) }
    }
}

/// All ones in the first `count` of eight lanes.
///
/// # Safety
/// The processor has AVX2.
#[inline(always)]
unsafe fn first_lanes(count: usize) -> __m256i {
    // SAFETY: by the caller's promise.
    unsafe { _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)) }
}

/// AVX2 has no mask for 16-bit words. So whole pairs are loaded under a mask, and the last word by itself.
///
/// # Safety
/// The processor has AVX2, and `source` is readable for `1 <= count < 8` words.
#[inline(always)]
unsafe fn load_few_short_words(source: *const u16, count: usize) -> __m256i {
    // SAFETY: the mask and the last index keep within `count` words.
    unsafe {
        let pairs = _mm_maskload_epi32(source.cast(), _mm256_castsi256_si128(first_lanes(count / 2)));
        let last = _mm256_set1_epi32((*source.add(count - 1)).into());
        let last_lane = _mm256_xor_si256(first_lanes(count), first_lanes(count - 1));
        _mm256_or_si256(_mm256_cvtepu16_epi32(pairs), _mm256_and_si256(last, last_lane))
    }
}

/// Writes the first bytes of `value`, in pieces of 16, 8, 4 and 2. A masked store is slower on AMD's processors.
///
/// # Safety
/// The processor has AVX2, and `target` is writable for `len` bytes, which is even and at most 32.
#[inline(always)]
unsafe fn store_bytes(value: __m256i, mut target: *mut u8, len: usize) {
    // SAFETY: the pieces add up to `len`.
    unsafe {
        if len == 32 {
            return _mm256_storeu_si256(target.cast(), value);
        }
        let mut rest = _mm256_castsi256_si128(value);
        if len & 16 != 0 {
            _mm_storeu_si128(target.cast(), rest);
            rest = _mm256_extracti128_si256::<1>(value);
            target = target.add(16);
        }
        if len & 8 != 0 {
            _mm_storeu_si64(target, rest);
            rest = _mm_srli_si128::<8>(rest);
            target = target.add(8);
        }
        if len & 4 != 0 {
            _mm_storeu_si32(target, rest);
            rest = _mm_srli_si128::<4>(rest);
            target = target.add(4);
        }
        if len & 2 != 0 {
            _mm_storeu_si16(target, rest);
        }
    }
}

/// The sums of [`Whole`], eight at a time.
#[derive(Clone, Copy)]
pub(super) struct WholeOctets;

impl Scheme<1> for WholeOctets {
    type Vector = Octet;
    type Modulus = Modulus;
    const TILE_ROWS: usize = 6;
    const TILE_VECTORS: usize = 1;

    #[inline(always)]
    fn add_product([sum]: &mut [Octet; 1], a: Octet, b: Octet) {
        sum.even = sum.even.add(a.even.mul(b.even));
        sum.odd = sum.odd.add(a.odd.mul(b.odd));
    }

    /// The remainders fit in 32 bits, so only the low halves of the sums and of the quotients are needed.
    #[inline(always)]
    fn reduce(modulus: &Modulus, [Octet { even, odd }]: [Octet; 1]) -> Octet {
        let p = even.splat_halves(modulus.p());
        let even_quotients = Whole::quotient_in_high_half(modulus, even).high_halves_twice();
        let quotients = even_quotients.with_high_halves_of(Whole::quotient_in_high_half(modulus, odd));
        let sums = even.with_high_halves_of(odd.low_halves_twice());
        let remainders = sums.sub_halves(quotients.mul_halves(p));
        Octet::of_residues(remainders.trim_halves(p.add(p)).trim_halves(p))
    }

    #[inline(always)]
    fn sub(modulus: &Modulus, a: Octet, b: Octet) -> Octet {
        let difference = a.even.sub_halves(b.even);
        let corrected = difference.add_halves(difference.splat_halves(modulus.p()));
        Octet::of_residues(difference.min_halves(corrected))
    }

    #[inline(always)]
    fn add(modulus: &Modulus, a: Octet, b: Octet) -> Octet {
        let sum = a.even.add_halves(b.even);
        Octet::of_residues(sum.trim_halves(sum.splat_halves(modulus.p())))
    }
}
