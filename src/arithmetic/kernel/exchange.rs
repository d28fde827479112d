//! Gauss-Jordan elimination of a small matrix, which stays in whole vectors throughout.
//!
//! An *exchange* at a pivot g, with b the rest of its row and c the rest of its column, is
//!
//! ```text
//! g  b        1/g    b/g
//! c  d   ->  -c/g  d - c b/g
//! ```
//!
//! After several, the pivots' rows and columns hold the inverse of the submatrix that they span.
//!
//! Nothing is divided until the end: the matrix is kept multiplied by a `scale`, and each exchange multiplies
//! that by the scaled pivot. Then every row takes the same update, `g row + factor direction`. The direction is
//! minus the pivot row, with the scale added at the pivot. The factor is the row's entry in the pivot column,
//! less the scale in the pivot row itself.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the rows in registers")]

use std::mem::MaybeUninit;

use super::lanes::{Lanes, Scheme};
use super::{Exchanged, MAX_EXCHANGED, Modulus, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// # Safety
/// The contract of `Routines::exchange`.
#[inline(always)]
pub(super) unsafe fn exchange<W: Word, S: Scheme<P, Modulus = Modulus>, const P: usize>(
    modulus: &Modulus,
    source: MatRef<'_, W>,
    target: MatMut<'_, W>,
) -> Exchanged<W> {
    // SAFETY: each call has as many vectors as the columns need, or one more.
    unsafe {
        match source.cols().div_ceil(S::Vector::COUNT) {
            ..=1 => exchange_rows::<W, S, P, 1>(modulus, source, target),
            2 => exchange_rows::<W, S, P, 2>(modulus, source, target),
            3 if const { S::Vector::COUNT == 8 } => exchange_rows::<W, S, P, 3>(modulus, source, target),
            3 | 4 if const { S::Vector::COUNT == 4 } => exchange_rows::<W, S, P, 4>(modulus, source, target),
            _ if const { S::Vector::COUNT == 4 } => exchange_rows::<W, S, P, 6>(modulus, source, target),
            _ => unreachable!("more than {MAX_EXCHANGED} columns"),
        }
    }
}

/// One residue of a row.
#[inline(always)]
fn entry<V: Lanes, const VECTORS: usize>(row: &[V; VECTORS], col: usize) -> u64 {
    row[col / V::COUNT].residue(col % V::COUNT)
}

/// # Safety
/// As for [`exchange`], with columns that fit in `VECTORS` vectors.
#[inline(always)]
unsafe fn exchange_rows<W: Word, S: Scheme<P, Modulus = Modulus>, const P: usize, const VECTORS: usize>(
    modulus: &Modulus,
    source: MatRef<'_, W>,
    mut target: MatMut<'_, W>,
) -> Exchanged<W> {
    /// The most lanes that a row can have.
    const LANES: usize = 32;

    let lanes = S::Vector::COUNT;
    let (height, width) = source.shape();
    // SAFETY: each load and store of the operands is of the words that are left of a contiguous row. The first
    // `height` rows are written before they are borrowed. `lone_scale` has `LANES` words on both sides of its middle.
    unsafe {
        let zero = S::Vector::zero();
        let mut storage = [const { MaybeUninit::<[S::Vector; VECTORS]>::uninit() }; MAX_EXCHANGED];
        for (i, slot) in storage[..height].iter_mut().enumerate() {
            let mut row = [zero; VECTORS];
            for v in 0..VECTORS {
                if v * lanes < width {
                    row[v] = Lanes::load(source.address(i, 0).add(v * lanes), lanes.min(width - v * lanes));
                }
            }
            slot.write(row);
        }
        let rows =
            std::slice::from_raw_parts_mut(storage.as_mut_ptr().cast::<[S::Vector; VECTORS]>(), height);

        let mut pivot_cols = [None; MAX_EXCHANGED];
        let mut open_cols = (1u32 << width) - 1;
        let mut scale = 1;
        let mut product_of_scales = 1;
        // Read from the right place, this is a row with the scale in any one column.
        let mut lone_scale = [W::ZERO; 2 * LANES];
        lone_scale[LANES] = W::truncate(scale);

        for pivot_row in 0..height {
            let mut candidates = open_cols;
            while candidates != 0 && entry(&rows[pivot_row], candidates.trailing_zeros() as usize) == 0 {
                candidates &= candidates - 1;
            }
            if candidates == 0 {
                continue;
            }
            let col = candidates.trailing_zeros() as usize;
            pivot_cols[pivot_row] = Some(col as u8);
            open_cols &= !(1 << col);

            let pivot = entry(&rows[pivot_row], col);
            let mut direction = [zero; VECTORS];
            for v in 0..VECTORS {
                let unit = Lanes::load(lone_scale.as_ptr().add(LANES - col + v * lanes), lanes);
                direction[v] = S::sub(modulus, zero, S::add(modulus, rows[pivot_row][v], unit));
            }
            let own_factor = modulus.sub(pivot, scale);
            product_of_scales = modulus.mul_words::<W>(product_of_scales, scale);
            scale = modulus.mul_words::<W>(scale, pivot);
            lone_scale[LANES] = W::truncate(scale);

            // The next pivot row goes first, because the next exchange waits for it.
            let pivot = Lanes::broadcast(W::truncate(pivot));
            macro_rules! update {
                ($row:expr, $factor:expr) => {
                    let factor = Lanes::broadcast(W::truncate($factor));
                    for v in 0..VECTORS {
                        let mut sum = [zero; P];
                        S::add_product(&mut sum, pivot, $row[v]);
                        S::add_product(&mut sum, factor, direction[v]);
                        $row[v] = S::reduce(modulus, sum);
                    }
                };
            }
            for row in &mut rows[pivot_row + 1..] {
                update!(row, entry(row, col));
            }
            for row in &mut rows[..pivot_row] {
                update!(row, entry(row, col));
            }
            update!(rows[pivot_row], own_factor);
        }

        // The product of the true pivots is the scale over the product of the scales before it.
        let inverse_of_both = modulus.inverse(modulus.mul_words::<W>(scale, product_of_scales));
        let inverse_scale =
            Lanes::broadcast(W::truncate(modulus.mul_words::<W>(inverse_of_both, product_of_scales)));
        for (i, row) in rows.iter().enumerate() {
            for v in 0..VECTORS {
                if v * lanes < width {
                    let mut sum = [zero; P];
                    S::add_product(&mut sum, inverse_scale, row[v]);
                    S::reduce(modulus, sum)
                        .store(target.address(i, 0).add(v * lanes), lanes.min(width - v * lanes));
                }
            }
        }
        let product_of_pivots = modulus.mul_words::<W>(modulus.mul_words::<W>(scale, scale), inverse_of_both);
        Exchanged { pivot_cols, product_of_pivots: W::truncate(product_of_pivots) }
    }
}
