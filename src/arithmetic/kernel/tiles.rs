//! The loops of the vector kernels, written once over an instruction set and a way to accumulate.
//!
//! Everything here is inlined into an entry point that enables the instruction set, so there are no
//! closures, which would be compiled without it. A `const` guard spares the compiler the tiles that a scheme never uses.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::mem::MaybeUninit;

use super::lanes::{Lanes, Scheme};
use super::{Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

const MAX_TILE_ROWS: usize = 6;

/// # Safety
/// The contract of `Routines::by_rows`.
#[inline(always)]
pub(super) unsafe fn by_rows<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let width = S::TILE_VECTORS * S::Vector::COUNT;
    let mut first = 0;
    while first < c.cols() {
        let columns = first..c.cols().min(first + width);
        let c = c.block_mut(.., columns.clone());
        let b = b.block(.., columns);
        // SAFETY: each strip has as many vectors as its columns need.
        unsafe {
            match c.cols().div_ceil(S::Vector::COUNT) {
                4 if const { S::TILE_VECTORS >= 4 } => strip::<W, S, P, 4>(modulus, c, update, a, b),
                3 if const { S::TILE_VECTORS >= 3 } => strip::<W, S, P, 3>(modulus, c, update, a, b),
                2 if const { S::TILE_VECTORS >= 2 } => strip::<W, S, P, 2>(modulus, c, update, a, b),
                _ => strip::<W, S, P, 1>(modulus, c, update, a, b),
            }
        }
        first += width;
    }
}

/// # Safety
/// As for [`by_rows`], with columns that need exactly `VECTORS` vectors.
#[inline(always)]
unsafe fn strip<W: Word, S: Scheme<P>, const P: usize, const VECTORS: usize>(
    modulus: &S::Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let last_count = c.cols() - (VECTORS - 1) * S::Vector::COUNT;
    let mut sums = [MaybeUninit::uninit(); MAX_TILE_ROWS];
    let mut row = 0;
    while row < c.rows() {
        let a = a.block(row.., ..);
        let sums = &mut sums;
        // SAFETY: no tile is taller than the rows that are left, and each writes the sums of its `height`.
        // `last_count` ends each row of `c`, which is contiguous, at its last column.
        unsafe {
            let height = match a.rows() {
                // Seven and eight rows do better as 4 + 3 and 4 + 4 than with a tile of six.
                6 | 9.. if const { S::TILE_ROWS >= 6 } => tile::<W, S, P, 6, VECTORS>(modulus, sums, a, b),
                4.. if const { S::TILE_ROWS >= 4 } => tile::<W, S, P, 4, VECTORS>(modulus, sums, a, b),
                3 if const { S::TILE_ROWS >= 3 } => tile::<W, S, P, 3, VECTORS>(modulus, sums, a, b),
                2.. if const { S::TILE_ROWS >= 2 } => tile::<W, S, P, 2, VECTORS>(modulus, sums, a, b),
                _ => tile::<W, S, P, 1, VECTORS>(modulus, sums, a, b),
            };
            // The reductions are most of the code, so all heights share them.
            for i in 0..height {
                S::finish_row(modulus, c.address(row + i, 0), last_count, update, sums[i].assume_init());
            }
            row += height;
        }
    }
}

/// Writes to `unreduced` the first `ROWS` rows of `a b`, and returns that number.
///
/// # Safety
/// As for [`strip`], with at least `ROWS` rows.
#[inline(always)]
unsafe fn tile<W: Word, S: Scheme<P>, const P: usize, const ROWS: usize, const VECTORS: usize>(
    modulus: &S::Modulus,
    unreduced: &mut [MaybeUninit<[[S::Vector; P]; VECTORS]>; MAX_TILE_ROWS],
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) -> usize {
    let lanes = S::Vector::COUNT;
    let last_count = b.cols() - (VECTORS - 1) * lanes;
    // SAFETY: rows stay below `ROWS`, `k` below the inner dimension, and `last_count` ends each row of
    // `b`, which is contiguous, at its last column.
    unsafe {
        let zero = S::Vector::zero();
        let mut sums = [[[zero; P]; VECTORS]; ROWS];
        macro_rules! accumulate {
            ($last_count:expr) => {
                for k in 0..a.cols() {
                    let mut right = [zero; VECTORS];
                    for v in 0..VECTORS {
                        let count = if v + 1 == VECTORS { $last_count } else { lanes };
                        right[v] = Lanes::load(b.address(k, 0).add(v * lanes), count);
                    }
                    for i in 0..ROWS {
                        let left = S::factor(modulus, *a.address(i, k));
                        for v in 0..VECTORS {
                            S::add_product(&mut sums[i][v], left, right[v]);
                        }
                    }
                }
            };
        }
        // Whole vectors get a loop of their own, with no mask or branch in it.
        if last_count == lanes {
            accumulate!(lanes);
        } else {
            accumulate!(last_count);
        }
        for i in 0..ROWS {
            unreduced[i].write(sums[i]);
        }
    }
    ROWS
}

/// # Safety
/// The processor has the instruction set.
#[inline(always)]
pub(super) unsafe fn scale<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    row: &mut [W],
    factor: W,
) {
    for chunk in row.chunks_mut(S::Vector::COUNT) {
        // SAFETY: a chunk has between one and `COUNT` words.
        unsafe {
            let mut sum = [S::Vector::zero(); P];
            S::add_product(&mut sum, S::factor(modulus, factor), Lanes::load(chunk.as_ptr(), chunk.len()));
            S::reduce(modulus, sum).store(chunk.as_mut_ptr(), chunk.len());
        }
    }
}
