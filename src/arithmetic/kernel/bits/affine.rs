//! Products by GFNI's affine instruction, which multiplies eight pairs of 8 x 8 matrices of bits at once.
//!
//! It wants each such *block* in one word, with a row in each byte. A *tile* is eight rows of a strip, in eight
//! vectors. Its bytes have an index of seven bits: three for the vector, and four for the place in a lane of 128
//! bits. [`interleave`] rotates that index by one bit. So three rounds move the row to the lowest bits, which makes
//! each word a block, and four more give the rows back.
//!
//! 1. Turn a panel of `b` into blocks, and transpose each, as the instruction takes them.
//! 2. For each tile of `c`, turn its rows of `a` into blocks. Multiply each by its 64 blocks of the panel, and sum.
//! 3. Turn the sums into rows, and add them to `c`.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the tiles in registers")]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::{LINE_WORDS, WORD_BITS, words_for};
use crate::arithmetic::kernel::prefetch;
use crate::arithmetic::strided::{MatMut, MatRef};

/// The rows of a block and of a tile.
const SIDE: usize = 8;

/// The rows of `b` in a panel, which stays in the first cache.
const PANEL_DEPTH: usize = 256;

/// The rows whose strip of `c`, and whose words of `a`, stay in the second cache.
const BLOCK_ROWS: usize = 1024;

/// Byte j is 2^(7 - j). As the first operand of the instruction, it reflects a block in its antidiagonal.
const ANTIDIAGONAL: i64 = 0x0102_0408_1020_4080;

type Tile = [__m512i; SIDE];

/// `c += a b`, where the shapes agree and the rows are contiguous.
#[target_feature(enable = "avx512f,avx512bw,gfni")]
pub(super) fn add_product(mut c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
    let mut storage = [const { MaybeUninit::uninit() }; PANEL_DEPTH / SIDE];
    for top in (0..c.rows()).step_by(BLOCK_ROWS) {
        let rows = top..c.rows().min(top + BLOCK_ROWS);
        for left in (0..c.cols()).step_by(LINE_WORDS) {
            let words = left..c.cols().min(left + LINE_WORDS);
            for first in (0..b.rows()).step_by(PANEL_DEPTH) {
                let inner = first..b.rows().min(first + PANEL_DEPTH);
                let a = a.block(rows.clone(), first / WORD_BITS..words_for(inner.end));
                let panel = make_panel(&mut storage, b.block(inner, words.clone()));
                add_strip(c.block_mut(rows.clone(), words.clone()), a, panel);
            }
        }
    }
}

/// Step 1. The instruction wants column j of a block in byte 7 - j, which is the reflection of the block upside down.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,gfni")]
fn make_panel<'a>(storage: &'a mut [MaybeUninit<Tile>], b: MatRef<'_, u64>) -> &'a [Tile] {
    let slots = &mut storage[..b.rows().div_ceil(SIDE)];
    for (index, slot) in slots.iter_mut().enumerate() {
        let mut tile = load(b, index * SIDE);
        tile.reverse();
        let mut blocks = to_blocks(tile);
        for vector in &mut blocks {
            *vector = _mm512_gf2p8affine_epi64_epi8::<0>(_mm512_set1_epi64(ANTIDIAGONAL), *vector);
        }
        slot.write(blocks);
    }
    // SAFETY: each of these slots was just written.
    unsafe { std::slice::from_raw_parts(slots.as_ptr().cast(), slots.len()) }
}

/// Steps 2 and 3.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,gfni")]
fn add_strip(mut c: MatMut<'_, u64>, a: MatRef<'_, u64>, panel: &[Tile]) {
    for top in (0..c.rows()).step_by(SIDE) {
        for i in top + SIDE..top + 2 * SIDE {
            prefetch(c.view().address(i, 0), LINE_WORDS);
        }
        // SAFETY: any bits are words.
        let blocks: [[i64; SIDE]; SIDE] = unsafe { std::mem::transmute(to_blocks(load(a, top))) };
        let mut sums = [_mm512_setzero_si512(); SIDE];
        for (byte, factors) in panel.iter().enumerate() {
            // The three bits of the index that the rotation moved up choose the vector.
            let block = _mm512_set1_epi64(blocks[byte / 2 % SIDE][byte / 16 % 4 * 2 + byte % 2]);
            for v in 0..SIDE {
                sums[v] = _mm512_xor_si512(sums[v], _mm512_gf2p8affine_epi64_epi8::<0>(block, factors[v]));
            }
        }
        let terms = to_rows(sums);
        for i in 0..SIDE {
            if top + i < c.rows() {
                let row = c.row_mut(top + i);
                let total = _mm512_xor_si512(load_row(row), terms[i]);
                // SAFETY: the mask has only words of `row`.
                unsafe { _mm512_mask_storeu_epi64(row.as_mut_ptr().cast(), mask_for(row), total) };
            }
        }
    }
}

/// The rows of a strip from `top` on, with zeros outside it.
#[inline]
#[target_feature(enable = "avx512f")]
fn load(strip: MatRef<'_, u64>, top: usize) -> Tile {
    let mut tile = [_mm512_setzero_si512(); SIDE];
    for i in 0..SIDE {
        if top + i < strip.rows() {
            tile[i] = load_row(strip.row(top + i));
        }
    }
    tile
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load_row(row: &[u64]) -> __m512i {
    // SAFETY: the mask has only words of `row`.
    unsafe { _mm512_maskz_loadu_epi64(mask_for(row), row.as_ptr().cast()) }
}

#[inline(always)]
fn mask_for(row: &[u64]) -> __mmask8 {
    ((1u32 << row.len().min(LINE_WORDS)) - 1) as __mmask8
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn to_blocks(rows: Tile) -> Tile {
    interleave(interleave(interleave(rows)))
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn to_rows(blocks: Tile) -> Tile {
    interleave(interleave(interleave(interleave(blocks))))
}

/// A perfect shuffle of the bytes, within each lane.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn interleave(tile: Tile) -> Tile {
    let mut shuffled = tile;
    for v in 0..SIDE / 2 {
        shuffled[2 * v] = _mm512_unpacklo_epi8(tile[v], tile[v + SIDE / 2]);
        shuffled[2 * v + 1] = _mm512_unpackhi_epi8(tile[v], tile[v + SIDE / 2]);
    }
    shuffled
}
