//! Block products in doubles, for moduli of up to 22 bits: a fused multiply-add is one instruction where
//! integers take two. Every sum is an integer below 2^52, so it is exact in any rounding mode.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use crate::arithmetic::kernel::lanes::spilled;
use crate::arithmetic::kernel::{ANCHOR, BLOCK_DEPTH, Modulus, Product, Update, Word, prefetch};
use crate::arithmetic::strided::{MatMut, MatRef};

const TILE_ROWS: usize = 6;
const TILE_COLS: usize = 8;

/// The tiles of `a` that are converted at once, on the stack.
const MAX_TILES: usize = 12;

type TileColumn = [f64; TILE_ROWS];
type TileRow = [__m256d; 2];

/// `None` unless the processor, which has AVX2, has FMA, and a block's sums fit beside their old value.
pub(super) fn product_for<W: Word>(p: u64) -> Option<Product<W>> {
    (Modulus::products_below(p, 52) > BLOCK_DEPTH && is_x86_feature_detected!("fma")).then_some(by_blocks)
}

/// # Safety
/// The contract of `Routines::by_blocks`.
#[target_feature(enable = "avx2,fma")]
unsafe fn by_blocks<W: Word>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let mut tiles = [const { MaybeUninit::<TileColumn>::uninit() }; MAX_TILES * BLOCK_DEPTH];
    let (height, depth) = a.shape();
    let step = height.div_ceil(height.div_ceil(MAX_TILES * TILE_ROWS)).next_multiple_of(TILE_ROWS);
    let sign = _mm256_set1_pd(if update == Update::Sub { -1.0 } else { 1.0 });
    for first in (0..height).step_by(step) {
        let rows = first..height.min(first + step);
        let tiles = &mut tiles[..rows.len().div_ceil(TILE_ROWS) * depth];
        for (tile, top) in tiles.chunks_exact_mut(depth).zip(rows.clone().step_by(TILE_ROWS)) {
            // A short last tile ends with the last row, and starts with rows that are not its own.
            let top = top.min(height - TILE_ROWS);
            for (k, column) in tile.iter_mut().enumerate() {
                for offset in [0, TILE_ROWS - 4] {
                    // SAFETY: these four rows are in the tile, and in a contiguous column of `a`.
                    unsafe {
                        let entries = _mm256_mul_pd(sign, load_four(a.address(top + offset, k)));
                        _mm256_storeu_pd(column.as_mut_ptr().cast::<f64>().add(offset), entries);
                    }
                }
            }
        }
        for left in (0..c.cols()).step_by(TILE_COLS) {
            let columns = left..c.cols().min(left + TILE_COLS);
            let c = c.block_mut(rows.clone(), columns.clone());
            let b = b.block(.., columns);
            // SAFETY: all of `tiles` was just written, and the layouts are the caller's.
            unsafe { strip(modulus, c, update, &*(&raw const *tiles as *const [TileColumn]), b) };
        }
    }
}

/// # Safety
/// The rows of `b` and `c` are contiguous, and have at most `TILE_COLS` entries.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn strip<W: Word>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    tiles: &[TileColumn],
    b: MatRef<'_, W>,
) {
    // A strip is part of a line of each row, which no hardware prefetcher follows to the next one.
    let count = c.cols();
    let ahead = 64 / size_of::<W>() + TILE_COLS;
    let p = modulus.p() as f64;
    let mut panel = [const { MaybeUninit::<TileRow>::uninit() }; BLOCK_DEPTH];
    let panel = &mut panel[..b.rows()];
    for (k, row) in panel.iter_mut().enumerate() {
        prefetch(b.address(k, ahead), 1);
        // SAFETY: the row has `count` contiguous entries.
        row.write(unsafe { load_row(b.address(k, 0), count) });
    }
    for (tile, top) in tiles.chunks_exact(panel.len()).zip((0..c.rows()).step_by(TILE_ROWS)) {
        let mut sums = [[_mm256_setzero_pd(); 2]; TILE_ROWS];
        for (column, row) in tile.iter().zip(&*panel) {
            // SAFETY: all of `panel` was written above.
            let row = unsafe { row.assume_init() };
            for i in 0..TILE_ROWS {
                for v in 0..2 {
                    sums[i][v] = _mm256_fmadd_pd(_mm256_set1_pd(column[i]), row[v], sums[i][v]);
                }
            }
        }
        let sums = spilled(&sums);
        let borrowed = (top + TILE_ROWS).saturating_sub(c.rows());
        for i in borrowed..TILE_ROWS {
            let target = c.address(top + i - borrowed, 0);
            let mut sum = sums[i];
            prefetch(target.wrapping_add(ahead), 1);
            // SAFETY: the row is one of `c`, with `count` contiguous entries.
            unsafe {
                if update != Update::Set {
                    let old = load_row(target, count);
                    sum = [_mm256_add_pd(sum[0], old[0]), _mm256_add_pd(sum[1], old[1])];
                }
                store_row(target, count, residues(sum, p));
            }
        }
    }
}

/// The rounded quotient is off by less than 1 + 1/p, so each remainder is in [-p, p].
#[inline]
#[target_feature(enable = "avx2,fma")]
fn residues(sums: TileRow, p: f64) -> __m256i {
    let anchor = _mm256_set1_pd(ANCHOR);
    let remainder = |sum| {
        let quotient = _mm256_sub_pd(_mm256_fmadd_pd(sum, _mm256_set1_pd(1.0 / p), anchor), anchor);
        _mm256_castpd_ps(_mm256_add_pd(_mm256_fnmadd_pd(quotient, _mm256_set1_pd(p), sum), anchor))
    };
    let low_halves = _mm256_shuffle_ps::<0b10_00_10_00>(remainder(sums[0]), remainder(sums[1]));
    let signed = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_castps_si256(low_halves));
    let p = _mm256_set1_epi32(p as i32);
    let up_to_p = _mm256_min_epu32(signed, _mm256_add_epi32(signed, p));
    _mm256_min_epu32(up_to_p, _mm256_sub_epi32(up_to_p, p))
}

/// # Safety
/// `source` is readable for four words, which have 16 or 32 bits.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn load_four<W: Word>(source: *const W) -> __m256d {
    // SAFETY: by the caller's promise.
    _mm256_cvtepi32_pd(unsafe {
        match W::BITS {
            16 => _mm_cvtepu16_epi32(_mm_loadl_epi64(source.cast())),
            _ => _mm_loadu_si128(source.cast()),
        }
    })
}

/// # Safety
/// `source` is readable for `1 <= count <= TILE_COLS` words.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn load_row<W: Word>(source: *const W, count: usize) -> TileRow {
    // SAFETY: a whole row is read only where `count` covers it.
    unsafe {
        if count == TILE_COLS {
            return [load_four(source), load_four(source.add(4))];
        }
        let padded: [W; TILE_COLS] = std::array::from_fn(|j| *source.add(j.min(count - 1)));
        [load_four(padded.as_ptr()), load_four(padded.as_ptr().add(4))]
    }
}

/// # Safety
/// `target` is writable for `1 <= count <= TILE_COLS` words, which have 16 or 32 bits.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn store_row<W: Word>(target: *mut W, count: usize, row: __m256i) {
    // SAFETY: a whole row is written only where `count` covers it, and eight lanes are eight plain integers.
    unsafe {
        if count < TILE_COLS {
            let lanes: [u32; TILE_COLS] = std::mem::transmute(row);
            (0..count).for_each(|j| *target.add(j) = W::truncate(lanes[j].into()));
        } else if W::BITS == 16 {
            let low = _mm256_castsi256_si128(row);
            let high = _mm256_extracti128_si256::<1>(row);
            _mm_storeu_si128(target.cast(), _mm_packus_epi32(low, high));
        } else {
            _mm256_storeu_si256(target.cast(), row);
        }
    }
}
