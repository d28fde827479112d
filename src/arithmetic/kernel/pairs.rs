//! Winograd's inner product, which trades half the multiplications for additions:
//!
//! ```text
//! a0 b0 + a1 b1 = (a0 + b1) (a1 + b0) - a0 a1 - b0 b1
//! ```
//!
//! The last two terms belong to a whole row or column, so in a large product they cost little.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::mem::MaybeUninit;

use super::lanes::{Lanes, Scheme, spilled};
use super::{BLOCK_DEPTH, BLOCK_ROWS, Modulus, Update, Word, prefetch};
use crate::arithmetic::strided::{MatMut, MatRef};

pub(super) trait PairLanes: Lanes {
    /// A function that adds a residue to each lane, without reducing.
    fn word_adder<W: Word>() -> impl Fn(Self, W) -> Self;
}

/// # Safety
/// The contract of `Routines::by_blocks`.
#[inline(always)]
pub(super) unsafe fn by_pairs<
    W: Word,
    S: Scheme<P, Vector: PairLanes, Modulus = Modulus>,
    const P: usize,
    const ROWS: usize,
>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    const { assert!(ROWS <= *BLOCK_ROWS.start() && S::Vector::COUNT <= *BLOCK_ROWS.start()) };
    let lanes = S::Vector::COUNT;
    let last = a.cols() - 1;
    let mut row_terms = [W::ZERO; *BLOCK_ROWS.end()];
    // SAFETY: the columns of `a` are contiguous, and `top` leaves a whole vector in them and in `row_terms`.
    // Each strip has as many vectors as its columns need.
    unsafe {
        let zero = S::Vector::zero();
        for top in (0..c.rows()).step_by(lanes) {
            let top = top.min(c.rows() - lanes);
            let mut sum = [zero; P];
            for k in (0..a.cols()).step_by(2) {
                let a0 = Lanes::load(a.address(top, k), lanes);
                let a1 = Lanes::load(a.address(top, last.min(k + 1)), lanes);
                S::add_product(&mut sum, a0, a1);
            }
            let terms = S::sub(modulus, zero, S::reduce(modulus, sum));
            terms.store(row_terms[top..].as_mut_ptr(), lanes);
        }
        let mut left = 0;
        while left < c.cols() {
            let columns = left..c.cols().min(left + 2 * lanes);
            left = columns.end;
            let c = c.block_mut(.., columns.clone());
            let b = b.block(.., columns);
            if c.cols() > lanes {
                strip::<W, S, P, ROWS, 2>(modulus, c, update, a, b, &row_terms);
            } else {
                strip::<W, S, P, ROWS, 1>(modulus, c, update, a, b, &row_terms);
            }
        }
    }
}

/// An odd inner dimension ends with a pair whose `a1` repeats `a0`, and whose `b1` is zero.
///
/// # Safety
/// As for [`by_pairs`], with columns that need exactly `VECTORS` vectors.
#[inline(always)]
unsafe fn strip<
    W: Word,
    S: Scheme<P, Vector: PairLanes, Modulus = Modulus>,
    const P: usize,
    const ROWS: usize,
    const VECTORS: usize,
>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
    row_terms: &[W; *BLOCK_ROWS.end()],
) {
    let lanes = S::Vector::COUNT;
    let last = a.cols() - 1;
    let add_word = S::Vector::word_adder();
    let last_count = c.cols() - (VECTORS - 1) * lanes;
    let mut panel = [const { MaybeUninit::<[[S::Vector; VECTORS]; 2]>::uninit() }; BLOCK_DEPTH / 2];
    let panel = &mut panel[..a.cols().div_ceil(2)];
    // SAFETY: `last_count` ends each row of `b` and `c`, which are contiguous, at its last column. A tile's
    // rows are within the contiguous columns of `a`. All of `panel` is written before it is read.
    unsafe {
        let zero = S::Vector::zero();
        let mut sums = [[zero; P]; VECTORS];
        let mut column_terms = [zero; VECTORS];
        for (k, slot) in panel.iter_mut().enumerate() {
            let mut pair = [[zero; VECTORS]; 2];
            for v in 0..VECTORS {
                let count = if v + 1 == VECTORS { last_count } else { lanes };
                pair[0][v] = Lanes::load(b.address(2 * k, 0).add(v * lanes), count);
                if 2 * k < last {
                    pair[1][v] = Lanes::load(b.address(2 * k + 1, 0).add(v * lanes), count);
                }
                S::add_product(&mut sums[v], pair[0][v], pair[1][v]);
            }
            slot.write(pair);
        }
        for v in 0..VECTORS {
            column_terms[v] = S::sub(modulus, zero, S::reduce(modulus, sums[v]));
        }

        // A strip is a line or two of each row, which no hardware prefetcher follows to the next one.
        let mut rows_of_b = 0..a.cols();
        let ahead = 2 * VECTORS * lanes - 1;
        let rows_of_b_per_tile = (a.cols() * ROWS).div_ceil(c.rows());
        let rows_are_long = b.row_stride().unsigned_abs() > 16 * lanes;
        for first_new in (0..c.rows()).step_by(ROWS) {
            // The last tile overlaps the one before it, and leaves the rows that they share alone.
            let top = first_new.min(c.rows() - ROWS);
            if rows_are_long {
                rows_of_b.by_ref().take(rows_of_b_per_tile).for_each(|k| prefetch(b.address(k, ahead), 1));
                (top..top + ROWS).for_each(|i| prefetch(c.address(i, ahead), 1));
            }
            let mut sums = [[[zero; P]; VECTORS]; ROWS];
            for (i, &term) in row_terms[top..][..ROWS].iter().enumerate() {
                for v in 0..VECTORS {
                    sums[i][v][0] = add_word(column_terms[v], term);
                }
            }
            for (k, pair) in panel.iter().enumerate() {
                let [b0, b1] = pair.assume_init();
                let a0 = a.address(top, 2 * k);
                let a1 = a.address(top, last.min(2 * k + 1));
                for i in 0..ROWS {
                    for v in 0..VECTORS {
                        let left = add_word(b1[v], *a0.add(i));
                        let right = add_word(b0[v], *a1.add(i));
                        S::add_product(&mut sums[i][v], left, right);
                    }
                }
            }
            let sums = spilled(&sums);
            for i in 0..ROWS {
                if top + i >= first_new {
                    S::finish_row(modulus, c.address(top + i, 0), last_count, update, sums[i]);
                }
            }
        }
    }
}
