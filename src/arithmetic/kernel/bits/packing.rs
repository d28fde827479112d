//! Between packed matrices and matrices of residues, which are zero or one.

use super::{BitKernel, WORD_BITS, words_for};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The residues that are spread from a word at once.
const GROUP: usize = 16;

/// A square of bits, with a row in each word.
type Square = [u64; WORD_BITS];

impl BitKernel {
    /// Overwrites `target` with `source`, which may have any strides.
    pub(crate) fn pack(self, source: MatRef<'_, u16>, target: MatMut<'_, u64>) {
        assert!(target.shape() == (source.rows(), words_for(source.cols())) && target.has_contiguous_rows());
        if source.is_empty() {
            return;
        }
        let is_contiguous =
            |lines: MatRef<'_, u16>| lines.has_contiguous_rows() || lines.flip_cols().has_contiguous_rows();
        if is_contiguous(source) {
            self.pack_along(source, target);
        } else if is_contiguous(source.t()) {
            self.pack_across(source, target);
        } else {
            pack_scattered(source, target);
        }
    }

    /// The same for bytes of any value, which are reduced. The rows of `source` must be contiguous.
    pub(crate) fn pack_bytes(self, source: MatRef<'_, u8>, target: MatMut<'_, u64>) {
        assert!(target.shape() == (source.rows(), words_for(source.cols())) && source.has_contiguous_rows());
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: `Kernel::new` checked that the processor has the instruction set.
            return unsafe { avx2::pack_bytes(source, target) };
        }
        pack_rows(source, target, gather_bytes);
    }

    /// The rows of `source` are contiguous, in either direction.
    fn pack_along(self, source: MatRef<'_, u16>, target: MatMut<'_, u64>) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: `Kernel::new` checked that the processor has the instruction set.
            return unsafe { avx2::pack_along(source, target) };
        }
        pack_rows(source, target, gather);
    }

    /// The columns of `source` are contiguous. They are packed as they lie, and only the bits are transposed.
    fn pack_across(self, source: MatRef<'_, u16>, mut target: MatMut<'_, u64>) {
        for word in 0..target.cols() {
            let cols = word * WORD_BITS..source.cols().min((word + 1) * WORD_BITS);
            for top in (0..source.rows()).step_by(WORD_BITS) {
                let rows = top..source.rows().min(top + WORD_BITS);
                let mut square = [0; WORD_BITS];
                let columns = source.block(rows.clone(), cols.clone()).t();
                self.pack_along(columns, MatMut::column(&mut square[..cols.len()]));
                self.transpose_square(&mut square);
                rows.zip(square).for_each(|(i, bits)| target[(i, word)] = bits);
            }
        }
    }

    /// Overwrites `target`, whose rows or columns are contiguous, with `source`.
    pub(crate) fn unpack(self, source: MatRef<'_, u64>, target: MatMut<'_, u16>) {
        assert!(source.shape() == (target.rows(), words_for(target.cols())));
        if target.has_contiguous_rows() {
            self.unpack_along(source, target, false);
        } else {
            self.unpack_across(source, target);
        }
    }

    /// Adds `source` to `target`, or overwrites it. The rows of `target` are contiguous.
    pub(super) fn unpack_along(self, source: MatRef<'_, u64>, mut target: MatMut<'_, u16>, adds: bool) {
        self.vectorized(
            #[inline(always)]
            || {
                for i in 0..source.rows() {
                    if adds {
                        spread_row(source.row(i), target.row_mut(i), |entry, bit| entry ^ bit);
                    } else {
                        spread_row(source.row(i), target.row_mut(i), |_, bit| bit);
                    }
                }
            },
        );
    }

    fn unpack_across(self, source: MatRef<'_, u64>, mut target: MatMut<'_, u16>) {
        for word in 0..source.cols() {
            let cols = word * WORD_BITS..target.cols().min((word + 1) * WORD_BITS);
            for top in (0..source.rows()).step_by(WORD_BITS) {
                let rows = top..source.rows().min(top + WORD_BITS);
                let square = self.transposed_square(source, top, word);
                let columns = target.block_mut(rows, cols.clone()).t();
                self.unpack_along(MatRef::column(&square[..cols.len()]), columns, false);
            }
        }
    }

    /// Overwrites `target` with the transpose of `source`. Both are packed.
    pub(crate) fn transpose(self, source: MatRef<'_, u64>, mut target: MatMut<'_, u64>) {
        assert!(source.cols() == words_for(target.rows()) && target.cols() == words_for(source.rows()));
        for word in 0..source.cols() {
            let cols = word * WORD_BITS..target.rows().min((word + 1) * WORD_BITS);
            for top in (0..source.rows()).step_by(WORD_BITS) {
                let square = self.transposed_square(source, top, word);
                cols.clone().zip(square).for_each(|(j, bits)| target[(j, top / WORD_BITS)] = bits);
            }
        }
    }

    /// The columns in one word of `source`, on up to 64 rows from `top` on.
    fn transposed_square(self, source: MatRef<'_, u64>, top: usize, word: usize) -> Square {
        let mut square = [0; WORD_BITS];
        square.iter_mut().zip(top..source.rows()).for_each(|(bits, i)| *bits = source[(i, word)]);
        self.transpose_square(&mut square);
        square
    }

    fn transpose_square(self, square: &mut Square) {
        self.vectorized(
            #[inline(always)]
            || {
                exchange_corners::<32>(square);
                exchange_corners::<16>(square);
                exchange_corners::<8>(square);
                exchange_corners::<4>(square);
                exchange_corners::<2>(square);
                exchange_corners::<1>(square);
            },
        );
    }
}

/// In each block of twice `HALF` rows and columns, exchanges the top right quarter with the bottom left one.
#[inline(always)]
fn exchange_corners<const HALF: usize>(square: &mut Square) {
    let left_halves = u64::MAX / ((1 << HALF) + 1);
    for block in square.chunks_exact_mut(2 * HALF) {
        let (top, bottom) = block.split_at_mut(HALF);
        for (upper, lower) in top.iter_mut().zip(bottom) {
            let difference = (*upper >> HALF ^ *lower) & left_halves;
            *upper ^= difference << HALF;
            *lower ^= difference;
        }
    }
}

/// [`BitKernel::pack_along`], where `gather` packs one word.
#[inline(always)]
fn pack_rows<T>(source: MatRef<'_, T>, mut target: MatMut<'_, u64>, gather: impl Fn(&[T]) -> u64) {
    for i in 0..source.rows() {
        let words = target.row_mut(i).iter_mut();
        if source.has_contiguous_rows() {
            for (word, entries) in words.zip(source.row(i).chunks(WORD_BITS)) {
                *word = gather(entries);
            }
        } else {
            for (word, entries) in words.zip(source.flip_cols().row(i).rchunks(WORD_BITS)) {
                *word = gather(entries).reverse_bits() >> (WORD_BITS - entries.len());
            }
        }
    }
}

fn pack_scattered(source: MatRef<'_, u16>, mut target: MatMut<'_, u64>) {
    target.view_mut().set_zero();
    for ((i, j), &entry) in source.entries() {
        target[(i, j / WORD_BITS)] |= u64::from(entry) << (j % WORD_BITS);
    }
}

/// The word of up to 64 residues.
#[inline(always)]
fn gather(entries: &[u16]) -> u64 {
    /// Moves the bits 0, 16, 32 and 48 to the bits 60 to 63. No two terms of the product meet.
    const COLLECTOR: u64 = 1 << 60 | 1 << 45 | 1 << 30 | 1 << 15;

    let (quads, rest) = entries.as_chunks::<4>();
    let last_bits = rest.iter().rev().fold(0, |bits, &entry| bits << 1 | u64::from(entry));
    quads.iter().rev().fold(last_bits, |bits, quad| {
        let spaced = quad.iter().rev().fold(0, |word, &entry| word << 16 | u64::from(entry));
        bits << 4 | spaced.wrapping_mul(COLLECTOR) >> 60
    })
}

/// The word of the lowest bits of up to 64 bytes.
#[inline(always)]
fn gather_bytes(entries: &[u8]) -> u64 {
    const LOWEST_BITS: u64 = 0x0101_0101_0101_0101;
    /// Moves the bit 8 k to the bit 56 + k.
    const COLLECTOR: u64 = 0x0102_0408_1020_4080;

    let (octets, rest) = entries.as_chunks::<8>();
    let last_bits = rest.iter().rev().fold(0, |bits, &entry| bits << 1 | u64::from(entry & 1));
    octets.iter().rev().fold(last_bits, |bits, &octet| {
        bits << 8 | (u64::from_le_bytes(octet) & LOWEST_BITS).wrapping_mul(COLLECTOR) >> 56
    })
}

/// Replaces each of `entries` by `combine` of it and its bit.
#[inline(always)]
fn spread_row(words: &[u64], entries: &mut [u16], combine: impl Fn(u16, u16) -> u16 + Copy) {
    let (whole, rest) = entries.as_chunks_mut::<WORD_BITS>();
    for (entries, &word) in whole.iter_mut().zip(words) {
        spread_word(word, entries, combine);
    }
    if let Some(&word) = words.get(whole.len()) {
        spread_word(word, rest, combine);
    }
}

#[inline(always)]
fn spread_word(mut word: u64, entries: &mut [u16], combine: impl Fn(u16, u16) -> u16) {
    let (groups, rest) = entries.as_chunks_mut::<GROUP>();
    for group in groups {
        *group = std::array::from_fn(|k| combine(group[k], u16::from(word as u16 & 1 << k != 0)));
        word >>= GROUP;
    }
    for entry in rest {
        *entry = combine(*entry, word as u16 & 1);
        word >>= 1;
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{MatMut, MatRef, WORD_BITS, pack_rows};

    #[target_feature(enable = "avx2")]
    pub(super) fn pack_along(source: MatRef<'_, u16>, target: MatMut<'_, u64>) {
        pack_rows(source, target, |entries| gather(entries));
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn pack_bytes(source: MatRef<'_, u8>, target: MatMut<'_, u64>) {
        pack_rows(source, target, |entries| {
            let Ok(whole) = <[u8; WORD_BITS]>::try_from(entries) else { return super::gather_bytes(entries) };
            // SAFETY: any bits are vectors.
            let [low, high]: [__m256i; 2] = unsafe { std::mem::transmute(whole) };
            lowest_bits(low) | lowest_bits(high) << 32
        });
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn lowest_bits(bytes: __m256i) -> u64 {
        _mm256_movemask_epi8(_mm256_slli_epi16::<7>(bytes)).cast_unsigned().into()
    }

    /// [`super::gather`]. The first and the last half of the entries may overlap, so that no vector is partial.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn gather(entries: &[u16]) -> u64 {
        let len = entries.len().min(WORD_BITS);
        if let Some((first, last)) = entries.first_chunk().zip(entries.last_chunk()) {
            gather_32(first) | gather_32(last) << (len - 32)
        } else if let Some((first, last)) = entries.first_chunk().zip(entries.last_chunk()) {
            gather_16(first) | gather_16(last) << (len - 16)
        } else {
            super::gather(entries)
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn gather_32(entries: &[u16; 32]) -> u64 {
        // SAFETY: any bits are vectors.
        let [low, high]: [__m256i; 2] = unsafe { std::mem::transmute(*entries) };
        lowest_bits(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(low, high)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn gather_16(entries: &[u16; 16]) -> u64 {
        // SAFETY: any bits are vectors.
        let [low, high]: [__m128i; 2] = unsafe { std::mem::transmute(*entries) };
        _mm_movemask_epi8(_mm_slli_epi16::<7>(_mm_packus_epi16(low, high))).cast_unsigned().into()
    }
}
