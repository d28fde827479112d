//! Loops over a few vectors, for eliminations of small order. Their time is latency and the way in, so they
//! have no blocking and no preparation.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use super::lanes::{Lanes, Negation, Scheme};
use super::{Modulus, Stairs, Word};
use crate::arithmetic::strided::MatRef;

/// # Safety
/// The contract of `Routines::combine`.
#[inline(always)]
pub(super) unsafe fn combine<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    target: &mut [W],
    scale: W,
    multipliers: &[W],
    rows: &MatRef<'_, W>,
) {
    let lanes = S::Vector::COUNT;
    let minus_scale = W::truncate(modulus.opposite(scale.into()));
    let mut first = 0;
    while first < target.len() {
        let left = target.len() - first;
        let terms =
            Terms { minus_scale, multipliers, first_row: rows.address(0, first), stride: rows.row_stride() };
        // SAFETY: no piece is wider than what is left of the target, and so of the rows.
        first += unsafe {
            let target = target.as_mut_ptr().add(first);
            if const { P <= 3 } && left >= 4 * lanes {
                piece::<W, S, P, 4, 1>(modulus, target, lanes, terms)
            } else if const { P <= 3 } && left > lanes {
                piece::<W, S, P, 2, 2>(modulus, target, lanes.min(left - lanes), terms)
            } else {
                piece::<W, S, P, 1, 2>(modulus, target, lanes.min(left), terms)
            }
        };
    }
}

/// The sum `minus_scale target + multipliers rows`, which is minus the result.
#[derive(Clone, Copy)]
struct Terms<'a, W> {
    minus_scale: W,
    multipliers: &'a [W],
    first_row: *const W,
    stride: isize,
}

/// Updates `VECTORS` vectors, of which the last has `last_count` words, and returns their width. A few sums
/// would wait on one another, so the rows are dealt out to several `SETS` of them.
///
/// # Safety
/// As for [`combine`], with a target and rows at least that wide.
#[inline(always)]
unsafe fn piece<W: Word, S: Scheme<P>, const P: usize, const VECTORS: usize, const SETS: usize>(
    modulus: &S::Modulus,
    target: *mut W,
    last_count: usize,
    terms: Terms<'_, W>,
) -> usize {
    let lanes = S::Vector::COUNT;
    // SAFETY: there is a row for each multiplier, and `last_count` ends the vectors within the rows and the target.
    unsafe {
        let zero = S::Vector::zero();
        let mut sums = [[[zero; P]; VECTORS]; SETS];
        macro_rules! add_row {
            ($set:expr, $factor:expr, $row:expr) => {
                let factor = S::factor(modulus, $factor);
                for v in 0..VECTORS {
                    let count = if v + 1 == VECTORS { last_count } else { lanes };
                    S::add_product(&mut sums[$set][v], factor, Lanes::load($row.add(v * lanes), count));
                }
            };
        }
        let mut row = terms.first_row;
        let (rounds, odd_ones) = terms.multipliers.as_chunks::<SETS>();
        for round in rounds {
            for set in 0..SETS {
                add_row!(set, round[set], row);
                row = row.wrapping_offset(terms.stride);
            }
        }
        for &multiplier in odd_ones {
            add_row!(0, multiplier, row);
            row = row.wrapping_offset(terms.stride);
        }
        add_row!(SETS - 1, terms.minus_scale, target.cast_const());

        for v in 0..VECTORS {
            let mut total = sums[0][v];
            for set in 1..SETS {
                for part in 0..P {
                    total[part] = total[part].add(sums[set][v][part]);
                }
            }
            let count = if v + 1 == VECTORS { last_count } else { lanes };
            S::sub(modulus, zero, S::reduce(modulus, total)).store(target.add(v * lanes), count);
        }
    }
    (VECTORS - 1) * lanes + last_count
}

/// # Safety
/// The processor has the instruction set.
#[inline(always)]
pub(super) unsafe fn multiply_entries<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    target: &mut [W],
    factors: &[W],
) {
    let lanes = S::Vector::COUNT;
    for (chunk, factors) in target.chunks_mut(lanes).zip(factors.chunks(lanes)) {
        let count = chunk.len().min(factors.len());
        // SAFETY: both chunks have at least `count` words, which is between one and `COUNT`.
        unsafe {
            let mut sum = [S::Vector::zero(); P];
            S::add_product(
                &mut sum,
                Lanes::load(factors.as_ptr(), count),
                Lanes::load(chunk.as_ptr(), count),
            );
            S::reduce(modulus, sum).store(chunk.as_mut_ptr(), count);
        }
    }
}

/// # Safety
/// The contract of `Routines::reduce_stairs`.
#[inline(always)]
pub(super) unsafe fn reduce_stairs<W: Word, S: Scheme<P, Modulus = Modulus>, const P: usize>(
    modulus: &Modulus,
    stairs: Stairs<'_, W>,
) {
    let lanes = S::Vector::COUNT;
    let Stairs { values, stride, pivot_length, coefficients } = stairs;
    // SAFETY: each load and store is of a slice of one whole vector.
    unsafe {
        let zero = S::Vector::zero();
        let pivot = Lanes::broadcast(values[0]);
        for first in (0..pivot_length + coefficients.len()).step_by(lanes) {
            let mut minus_terms = zero;
            if first < pivot_length {
                minus_terms =
                    S::sub(modulus, zero, Lanes::load(values[1 + first..][..lanes].as_ptr(), lanes));
            }
            for k in first.saturating_sub(pivot_length)..coefficients.len() {
                if coefficients[k] == W::ZERO {
                    continue;
                }
                let entries = values[(k + 1) * stride + 1 + first..][..lanes].as_mut_ptr();
                let mut sum = [zero; P];
                S::add_product(&mut sum, pivot, Lanes::load(entries, lanes));
                S::add_product(&mut sum, Lanes::broadcast(coefficients[k]), minus_terms);
                S::reduce(modulus, sum).store(entries, lanes);
            }
        }
    }
}
