//! GF(2^k) for k <= 8, by table: one shuffle multiplies both nibbles of sixteen elements by a factor.

use std::arch::x86_64::*;

use super::BinaryModulus;
use crate::arithmetic::kernel::avx2::Ymm;
use crate::arithmetic::kernel::entry_points;
use crate::arithmetic::kernel::lanes::{Lanes, Scheme};
use crate::arithmetic::kernel::{Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// A table serves one factor. So the routines that have another factor in each lane are taken from `general`.
pub(super) fn routines(general: Routines<u64, BinaryModulus>) -> Routines<u64, BinaryModulus> {
    let Routines { by_dots, multiply_entries, .. } = general;
    Routines { by_dots, multiply_entries, ..entry_points::routines!("avx2", ByTable, 1, usize::MAX) }
}

/// Sixteen elements. Element 4 i + j is the exclusive or of byte 4 j + i in the two halves of the register.
/// Except in a sum, the first half has only low nibbles, and the second only high ones.
#[derive(Clone, Copy)]
struct Nibbles(Ymm);

impl Nibbles {
    /// From a register that has the elements in each of its halves.
    #[inline(always)]
    fn of_bytes(twice: Ymm) -> Self {
        const LOW: u64 = 0x0f0f_0f0f_0f0f_0f0f;
        Self(twice.and(twice.with_lanes([LOW, LOW, !LOW, !LOW])))
    }

    /// The elements, in each half of a register.
    #[inline(always)]
    fn bytes(self) -> Ymm {
        // SAFETY: `self` shows the instruction set.
        let swapped = unsafe { _mm256_permute4x64_epi64::<0b01_00_11_10>(self.0.0) };
        self.0.xor(Ymm(swapped))
    }
}

/// Only for 64-bit words.
impl Lanes for Nibbles {
    const COUNT: usize = 16;

    #[inline(always)]
    unsafe fn zero() -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self(unsafe { Ymm::zero() })
    }

    #[inline(always)]
    unsafe fn broadcast<W: Word>(value: W) -> Self {
        // SAFETY: the caller has checked for the instruction set.
        Self::of_bytes(Ymm(unsafe { _mm256_set1_epi8(value.into() as i8) }))
    }

    #[inline(always)]
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self {
        const { assert!(W::BITS == 64) };
        // SAFETY: the caller has checked for the instruction set, and the pieces add up to `count` words.
        unsafe {
            let mut packed = Ymm::zero();
            for i in 0..4 {
                if 4 * i < count {
                    let words = Ymm::load(source.add(4 * i), 4.min(count - 4 * i));
                    packed = packed.xor(words.shift_left(8 * i as u32));
                }
            }
            let low_halves_twice = _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6);
            Self::of_bytes(Ymm(_mm256_permutevar8x32_epi32(packed.0, low_halves_twice)))
        }
    }

    #[inline(always)]
    unsafe fn store<W: Word>(self, target: *mut W, count: usize) {
        // SAFETY: `self` shows the instruction set, and the pieces add up to `count` words.
        unsafe {
            let packed = Ymm(_mm256_cvtepu32_epi64(_mm256_castsi256_si128(self.bytes().0)));
            for i in 0..4 {
                if 4 * i < count {
                    let words = packed.shift_right(8 * i as u32).and(packed.splat(0xff));
                    words.store(target.add(4 * i), 4.min(count - 4 * i));
                }
            }
        }
    }

    fn residue(&self, lane: usize) -> u64 {
        let mut elements = [0u64; Self::COUNT];
        // SAFETY: the array has a word for each lane.
        unsafe { self.store(elements.as_mut_ptr(), Self::COUNT) };
        elements[lane]
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0.xor(other.0))
    }

    fn totals(vectors: &[Self]) -> Self {
        let total = |vector: Self| (0..Self::COUNT).fold(0, |sum, lane| sum ^ vector.residue(lane));
        let totals: [u64; Self::COUNT] = std::array::from_fn(|index| total(vectors[index]));
        // SAFETY: `vectors` show the instruction set, and the array has a word for each lane.
        unsafe { Self::load(totals.as_ptr(), Self::COUNT) }
    }
}

/// The left operand is its table of products by each low nibble, and then by each high one.
#[derive(Clone, Copy)]
struct ByTable;

impl Scheme<1> for ByTable {
    type Vector = Nibbles;
    type Modulus = BinaryModulus;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    unsafe fn factor<W: Word>(modulus: &BinaryModulus, entry: W) -> Nibbles {
        let entry = entry.into() as usize;
        let [low, high] = &modulus.nibble_tables;
        // SAFETY: the caller has checked for the instruction set, and each table is one register long.
        unsafe {
            let of_low = Ymm(_mm256_loadu_si256(low[entry & 15].as_ptr().cast()));
            let of_high = Ymm(_mm256_loadu_si256(high[entry >> 4 & 15].as_ptr().cast()));
            Nibbles(of_low.xor(of_high))
        }
    }

    #[inline(always)]
    fn add_product([sum]: &mut [Nibbles; 1], Nibbles(table): Nibbles, Nibbles(b): Nibbles) {
        // SAFETY: the operands show the instruction set.
        let products = unsafe {
            let indices = _mm256_srlv_epi64(b.0, _mm256_setr_epi64x(0, 0, 4, 4));
            _mm256_shuffle_epi8(table.0, indices)
        };
        *sum = sum.add(Nibbles(Ymm(products)));
    }

    #[inline(always)]
    fn reduce(_: &BinaryModulus, [sum]: [Nibbles; 1]) -> Nibbles {
        Nibbles::of_bytes(sum.bytes())
    }

    #[inline(always)]
    fn sub(_: &BinaryModulus, a: Nibbles, b: Nibbles) -> Nibbles {
        a.add(b)
    }

    #[inline(always)]
    fn add(_: &BinaryModulus, a: Nibbles, b: Nibbles) -> Nibbles {
        a.add(b)
    }
}
