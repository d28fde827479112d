//! Block products for moduli of up to 12 bits, by the instructions that add two neighbouring products of bytes or of
//! 16-bit words. A lane holds the entries of two consecutive rows of `b`, and meets two of a row of `a`.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use crate::arithmetic::kernel::{BLOCK_DEPTH, Modulus, Product, Update, Word, prefetch};
use crate::arithmetic::strided::{MatMut, MatRef};

const TILE_ROWS: usize = 4;

/// The residues in a vector.
const LANES: usize = 16;

/// The rows of `a` that are paired at once, on the stack.
const GROUP_ROWS: usize = 128;

const MOST_PAIRS: usize = BLOCK_DEPTH / 2;

/// The sums of a row of a tile, or two paired rows of `b`.
type TileRow = [__m256i; 2];

/// `None` unless the words have 16 bits, and the modulus is small enough.
pub(super) fn product_for<W: Word>(p: u64) -> Option<Product<W>> {
    if const { W::BITS == 16 } && largest_sum(p) < 1 << 31 {
        product_in_bytes(p).or(Some(by_blocks::<W, Shorts>))
    } else {
        None
    }
}

/// The same for a modulus of up to 23, where this beats AVX-512 too.
pub(in crate::arithmetic::kernel) fn product_in_bytes<W: Word>(p: u64) -> Option<Product<W>> {
    if const { W::BITS == 16 } && largest_sum(p) < 1 << 16 { Some(by_blocks::<W, Bytes>) } else { None }
}

/// Of a block's products, in which a negated entry may be p, and an old value.
fn largest_sum(p: u64) -> u64 {
    p * (p - 1) * BLOCK_DEPTH as u64 + p
}

/// How two residues share a lane. The methods need AVX2.
trait Pairing {
    /// The vectors of residues in a row of a tile.
    const VECTORS: usize;

    /// Two entries of `a`, in the form that is broadcast.
    fn pair(first: u32, second: u32) -> u32;

    unsafe fn pair_rows(first: TileRow, second: TileRow) -> TileRow;

    unsafe fn add_products(sums: __m256i, a: __m256i, b: __m256i) -> __m256i;

    /// The residues of `sums` plus `old`.
    unsafe fn reduce(p: u64, sums: TileRow, old: TileRow) -> TileRow;
}

/// Sums of 16 bits.
struct Bytes;

impl Pairing for Bytes {
    const VECTORS: usize = 2;

    #[inline(always)]
    fn pair(first: u32, second: u32) -> u32 {
        (first | second << 8) * 0x1_0001
    }

    #[inline(always)]
    unsafe fn pair_rows(first: TileRow, second: TileRow) -> TileRow {
        // SAFETY: the caller has AVX2.
        unsafe {
            let left = _mm256_or_si256(first[0], _mm256_slli_epi16::<8>(second[0]));
            let right = _mm256_or_si256(first[1], _mm256_slli_epi16::<8>(second[1]));
            [left, right]
        }
    }

    #[inline(always)]
    unsafe fn add_products(sums: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: the caller has AVX2.
        unsafe { _mm256_add_epi16(sums, _mm256_maddubs_epi16(a, b)) }
    }

    /// The quotient is short by at most one.
    #[inline(always)]
    unsafe fn reduce(p: u64, mut sums: TileRow, old: TileRow) -> TileRow {
        // SAFETY: the caller has AVX2.
        unsafe {
            let reciprocal = _mm256_set1_epi16((0x1_0000 / p as u32) as i16);
            let p = _mm256_set1_epi16(p as i16);
            for v in 0..2 {
                let sum = _mm256_add_epi16(sums[v], old[v]);
                let remainder =
                    _mm256_sub_epi16(sum, _mm256_mullo_epi16(_mm256_mulhi_epu16(sum, reciprocal), p));
                sums[v] = _mm256_min_epu16(remainder, _mm256_sub_epi16(remainder, p));
            }
            sums
        }
    }
}

/// Sums of 32 bits.
struct Shorts;

impl Pairing for Shorts {
    const VECTORS: usize = 1;

    #[inline(always)]
    fn pair(first: u32, second: u32) -> u32 {
        first | second << 16
    }

    #[inline(always)]
    unsafe fn pair_rows([first, _]: TileRow, [second, _]: TileRow) -> TileRow {
        // SAFETY: the caller has AVX2.
        unsafe { [_mm256_unpacklo_epi16(first, second), _mm256_unpackhi_epi16(first, second)] }
    }

    #[inline(always)]
    unsafe fn add_products(sums: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: the caller has AVX2.
        unsafe { _mm256_add_epi32(sums, _mm256_madd_epi16(a, b)) }
    }

    /// The quotient is below 2^19, so three roundings of floats, in any mode, change it by less than 1/4. It is
    /// then truncated, which leaves a remainder in (-p, 2p).
    #[inline(always)]
    unsafe fn reduce(p: u64, mut sums: TileRow, [old, _]: TileRow) -> TileRow {
        // SAFETY: the caller has AVX2.
        unsafe {
            let old = Self::pair_rows([old; 2], [_mm256_setzero_si256(); 2]);
            let reciprocal = _mm256_set1_ps(1.0 / p as f32);
            for v in 0..2 {
                let sum = _mm256_add_epi32(sums[v], old[v]);
                let quotient = _mm256_cvttps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(sum), reciprocal));
                sums[v] = _mm256_sub_epi32(sum, _mm256_mullo_epi32(quotient, _mm256_set1_epi32(p as i32)));
            }
            let signed = _mm256_packs_epi32(sums[0], sums[1]);
            let p = _mm256_set1_epi16(p as i16);
            let positive = _mm256_min_epu16(signed, _mm256_add_epi16(signed, p));
            [_mm256_min_epu16(positive, _mm256_sub_epi16(positive, p)); 2]
        }
    }
}

/// # Safety
/// The contract of `Routines::by_blocks`, and words of 16 bits.
#[target_feature(enable = "avx2")]
unsafe fn by_blocks<W: Word, P: Pairing>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let p = modulus.p();
    let (height, depth) = a.shape();
    let mut storage = [const { MaybeUninit::<[u32; GROUP_ROWS + TILE_ROWS]>::uninit() }; MOST_PAIRS];
    let pairs = &mut storage[..depth.div_ceil(2)];
    for first in (0..height).step_by(GROUP_ROWS) {
        let rows = first..height.min(first + GROUP_ROWS);
        // To subtract, an entry x is taken as p - x.
        let (flip, offset) = if update == Update::Sub { (u32::MAX, p as u32 + 1) } else { (0, 0) };
        let signed = |entry: W| (entry.into() as u32 ^ flip).wrapping_add(offset);
        let columns = a.block(rows.clone(), ..).t();
        for (k, slots) in pairs.iter_mut().enumerate() {
            // After an odd depth, the last column is taken again, and meets zeros.
            let entries = columns.row(2 * k).iter().zip(columns.row((2 * k + 1).min(depth - 1)));
            let slots = slots.as_mut_ptr().cast::<u32>();
            // SAFETY: a group and one more tile fit in `slots`.
            unsafe {
                entries
                    .enumerate()
                    .for_each(|(i, (&x, &y))| slots.add(i).write(P::pair(signed(x), signed(y))));
                slots.add(rows.len()).write_bytes(0, TILE_ROWS);
            }
        }
        for left in (0..c.cols()).step_by(P::VECTORS * LANES) {
            let cols = left..c.cols().min(left + P::VECTORS * LANES);
            // SAFETY: the pairs of these rows were just written, and the layouts are the caller's.
            unsafe {
                strip::<W, P>(p, c.block_mut(rows.clone(), cols.clone()), update, pairs, b.block(.., cols))
            };
        }
    }
}

/// # Safety
/// The rows of `b` and `c` are contiguous, and no longer than those of a tile. `pairs` are written for whole tiles.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn strip<W: Word, P: Pairing>(
    p: u64,
    mut c: MatMut<'_, W>,
    update: Update,
    pairs: &[MaybeUninit<[u32; GROUP_ROWS + TILE_ROWS]>],
    b: MatRef<'_, W>,
) {
    /// The entries from a strip to the one whose line is asked for.
    const AHEAD: usize = 4 * LANES;

    let zeros = [_mm256_setzero_si256(); 2];
    let mut panel = [const { MaybeUninit::<TileRow>::uninit() }; MOST_PAIRS];
    let panel = &mut panel[..pairs.len()];
    // SAFETY: the words have 16 bits, each slot of `panel` is written before it is read, and so was each pair.
    unsafe {
        for (k, slot) in panel.iter_mut().enumerate() {
            prefetch(b.address(2 * k, AHEAD), 1);
            prefetch(b.address(2 * k + 1, AHEAD), 1);
            let second = if 2 * k + 1 < b.rows() { load::<W, P>(b.row(2 * k + 1)) } else { zeros };
            slot.write(P::pair_rows(load::<W, P>(b.row(2 * k)), second));
        }
        for top in (0..c.rows()).step_by(TILE_ROWS) {
            let mut sums = [zeros; TILE_ROWS];
            for (column, row) in pairs.iter().zip(&*panel) {
                let row = row.assume_init();
                for i in 0..TILE_ROWS {
                    let pair = _mm256_set1_epi32(*column.as_ptr().cast::<i32>().add(top + i));
                    for v in 0..2 {
                        sums[i][v] = P::add_products(sums[i][v], pair, row[v]);
                    }
                }
            }
            for i in 0..TILE_ROWS {
                if top + i < c.rows() {
                    prefetch(c.address(top + i, AHEAD), 1);
                    let target = c.row_mut(top + i);
                    let old = if update == Update::Set { zeros } else { load::<W, P>(target) };
                    store::<W, P>(target, P::reduce(p, sums[i], old));
                }
            }
        }
    }
}

/// # Safety
/// The words have 16 bits, and are no more than a tile has in a row.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load<W: Word, P: Pairing>(row: &[W]) -> TileRow {
    let mut vectors = [_mm256_setzero_si256(); 2];
    // SAFETY: the row fits in the vectors. The first copy has a constant length, and so stays in registers.
    unsafe {
        if row.len() == P::VECTORS * LANES {
            row.as_ptr().copy_to_nonoverlapping(vectors.as_mut_ptr().cast(), P::VECTORS * LANES);
            return vectors;
        }
        let mut padded = vectors;
        row.as_ptr().copy_to_nonoverlapping(padded.as_mut_ptr().cast(), row.len());
        padded
    }
}

/// # Safety
/// As for [`load`].
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn store<W: Word, P: Pairing>(row: &mut [W], vectors: TileRow) {
    // SAFETY: the vectors are at least as long as the row.
    unsafe {
        if row.len() == P::VECTORS * LANES {
            for v in 0..P::VECTORS {
                _mm256_storeu_si256(row.as_mut_ptr().add(v * LANES).cast(), vectors[v]);
            }
        } else {
            let spilled = vectors;
            row.as_mut_ptr().copy_from_nonoverlapping(spilled.as_ptr().cast(), row.len());
        }
    }
}
