//! The loops of a product by one vector, or a few: bound by loads and by latency, not by multiplications.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use super::lanes::{Lanes, Scheme};
use super::{Update, Word, prefetch};
use crate::arithmetic::strided::{MatMut, MatRef};

/// Wide pieces mean a large matrix, which comes from far away: its rows are asked for this early.
const ROWS_AHEAD: usize = 12;

/// # Safety
/// The contract of `Routines::one_row`.
#[inline(always)]
pub(super) unsafe fn one_row<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let lanes = S::Vector::COUNT;
    let mut first = 0;
    while first < c.cols() {
        let target = c.address(0, first);
        let b = b.block(.., first..);
        // SAFETY: no piece is wider than what is left of the row.
        first += unsafe {
            match b.cols() / lanes {
                8.. if const { P <= 2 && S::Vector::COUNT >= 8 } => {
                    piece::<W, S, P, 8, 1>(modulus, target, update, a, b, lanes)
                }
                4.. if const { P <= 3 } => piece::<W, S, P, 4, 1>(modulus, target, update, a, b, lanes),
                2.. if const { P <= 3 } => piece::<W, S, P, 2, 2>(modulus, target, update, a, b, lanes),
                1.. if const { P == 1 } => piece::<W, S, P, 1, 4>(modulus, target, update, a, b, lanes),
                _ => piece::<W, S, P, 1, 2>(modulus, target, update, a, b, lanes.min(b.cols())),
            }
        };
    }
}

/// Updates `VECTORS` vectors of `count` columns, and returns their width. Its few sums would wait on
/// one another, so the inner dimension is dealt out to several `SETS` of them.
///
/// # Safety
/// As for [`one_row`], with `target` and `b` at least that wide. Only a lone vector may be partial.
#[inline(always)]
unsafe fn piece<W: Word, S: Scheme<P>, const P: usize, const VECTORS: usize, const SETS: usize>(
    modulus: &S::Modulus,
    target: *mut W,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
    count: usize,
) -> usize {
    let lanes = S::Vector::COUNT;
    // SAFETY: `k` stays below the inner dimension, and the vectors within the rows, which are contiguous.
    unsafe {
        let zero = S::Vector::zero();
        let mut sums = [[[zero; P]; VECTORS]; SETS];
        macro_rules! add_row {
            ($set:expr, $k:expr) => {
                let left = S::factor(modulus, *a.address(0, $k));
                let row = b.address($k, 0);
                if VECTORS >= 4 {
                    prefetch(b.address($k + ROWS_AHEAD, 0), VECTORS * lanes);
                }
                if VECTORS == 1 {
                    S::add_product(&mut sums[$set][0], left, Lanes::load(row, count));
                }
                for v in 0..VECTORS / 2 {
                    let [first, second] = Lanes::load_two(row.add(2 * v * lanes));
                    S::add_product(&mut sums[$set][2 * v], left, first);
                    S::add_product(&mut sums[$set][2 * v + 1], left, second);
                }
            };
        }
        for round in 0..a.cols() / SETS {
            for set in 0..SETS {
                add_row!(set, SETS * round + set);
            }
        }
        for k in a.cols() / SETS * SETS..a.cols() {
            add_row!(0, k);
        }
        let mut totals = sums[0];
        for part in 0..P {
            for set in 1..SETS {
                for v in 0..VECTORS {
                    totals[v][part] = totals[v][part].add(sums[set][v][part]);
                }
            }
            for v in 0..VECTORS / 2 {
                [totals[2 * v][part], totals[2 * v + 1][part]] =
                    Lanes::in_order::<W>([totals[2 * v][part], totals[2 * v + 1][part]]);
            }
        }
        S::finish_row(modulus, target, count, update, totals);
    }
    VECTORS * count
}

/// # Safety
/// The contract of `Routines::by_dots`.
#[inline(always)]
pub(super) unsafe fn by_dots<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    const MAX_LANES: usize = 16;
    let lanes = S::Vector::COUNT;
    for first in (0..c.cols()).step_by(lanes) {
        let count = lanes.min(c.cols() - first);
        for i in 0..c.rows() {
            // SAFETY: `taken` ends row `i` of `a` and each column of `b`, which are contiguous, at the
            // inner dimension. Lanes past the last column repeat it, and `count` leaves them unstored.
            unsafe {
                let zero = S::Vector::zero();
                let mut sums = [[zero; P]; MAX_LANES];
                for k in (0..a.cols()).step_by(lanes) {
                    let taken = lanes.min(a.cols() - k);
                    let left = Lanes::load(a.address(i, 0).add(k), taken);
                    for j in 0..lanes {
                        let right = Lanes::load(b.address(0, first + j.min(count - 1)).add(k), taken);
                        S::add_product(&mut sums[j], left, right);
                    }
                }
                let mut total = [zero; P];
                for part in 0..P {
                    let mut vectors = [zero; MAX_LANES];
                    for j in 0..lanes {
                        vectors[j] = sums[j][part];
                    }
                    total[part] = Lanes::totals(&vectors[..lanes]);
                }
                S::finish(modulus, c.address(i, 0).add(first), count, update, total);
            }
        }
    }
}
