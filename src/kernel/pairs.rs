//! Winograd's inner product, which trades half the multiplications for additions:
//!
//! ```text
//! a0 b0 + a1 b1 = (a0 + b1) (a1 + b0) - a0 a1 - b0 b1
//! ```
//!
//! The last two terms belong to a whole row or column, so in a large product they cost little.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::mem::MaybeUninit;

use super::lanes::{Lanes, Scheme};
use super::{Modulus, PAIRED_MOST, PAIRED_STEP, Update, Word, prefetch};
use crate::strided::{MatMut, MatRef};

/// Vectors in a strip of columns.
const VECTORS: usize = 2;

pub(super) trait PairLanes: Lanes {
    /// A function that adds a residue to each lane, without reducing.
    fn word_adder<W: Word>() -> impl Fn(Self, W) -> Self;
}

/// # Safety
/// The contract of `Routines::by_pairs`.
#[inline(always)]
pub(super) unsafe fn by_pairs<W: Word, S: Scheme<P, Vector: PairLanes>, const P: usize, const ROWS: usize>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    const {
        assert!(
            PAIRED_STEP[0].is_multiple_of(ROWS)
                && PAIRED_STEP[0] == S::Vector::COUNT
                && PAIRED_STEP[2] == VECTORS * S::Vector::COUNT
        )
    };
    let (lanes, pairs, add_word) = (S::Vector::COUNT, a.cols() / 2, S::Vector::word_adder());
    let mut row_terms = [W::default(); PAIRED_MOST[0]];
    let mut panel = [const { MaybeUninit::<[[S::Vector; VECTORS]; 2]>::uninit() }; PAIRED_MOST[1] / 2];
    // SAFETY: by the contract, whole vectors tile the columns of `a` and the rows of `b` and `c`, which are
    // contiguous, and both arrays are large enough. Each strip writes its `pairs` of the panel before it reads them.
    unsafe {
        let zero = S::Vector::zero();
        for top in (0..c.rows()).step_by(lanes) {
            let mut sum = [zero; P];
            for k in 0..pairs {
                S::add_product(
                    &mut sum,
                    Lanes::load(a.address(top, 2 * k), lanes),
                    Lanes::load(a.address(top, 2 * k + 1), lanes),
                );
            }
            S::sub(modulus, zero, S::reduce(modulus, sum)).store(row_terms[top..].as_mut_ptr(), lanes);
        }
        for left in (0..c.cols()).step_by(VECTORS * lanes) {
            let (mut sums, mut column_terms) = ([[zero; P]; VECTORS], [zero; VECTORS]);
            for k in 0..pairs {
                let mut pair = [[zero; VECTORS]; 2];
                for v in 0..VECTORS {
                    pair[0][v] = Lanes::load(b.address(2 * k, 0).add(left + v * lanes), lanes);
                    pair[1][v] = Lanes::load(b.address(2 * k + 1, 0).add(left + v * lanes), lanes);
                    S::add_product(&mut sums[v], pair[0][v], pair[1][v]);
                }
                panel[k].write(pair);
            }
            for v in 0..VECTORS {
                column_terms[v] = S::sub(modulus, zero, S::reduce(modulus, sums[v]));
            }
            let mut next_of_b = 0..a.cols();
            for top in (0..c.rows()).step_by(ROWS) {
                // A strip is a line or two of each row, which no hardware prefetcher follows.
                for k in next_of_b.by_ref().take((a.cols() * ROWS).div_ceil(c.rows())) {
                    prefetch(b.address(k, left + 2 * VECTORS * lanes - 1), 1);
                }
                let mut sums = [[[zero; P]; VECTORS]; ROWS];
                for i in 0..ROWS {
                    prefetch(c.address(top + i, left + 2 * VECTORS * lanes - 1), 1);
                    for v in 0..VECTORS {
                        sums[i][v][0] = add_word(column_terms[v], row_terms[top + i]);
                    }
                }
                for (k, pair) in panel[..pairs].iter().enumerate() {
                    let [b0, b1] = pair.assume_init();
                    for i in 0..ROWS {
                        let (a0, a1) = (*a.address(top, 2 * k).add(i), *a.address(top, 2 * k + 1).add(i));
                        for v in 0..VECTORS {
                            S::add_product(&mut sums[i][v], add_word(b1[v], a0), add_word(b0[v], a1));
                        }
                    }
                }
                for i in 0..ROWS {
                    S::finish_row(modulus, c.address(top + i, 0).add(left), lanes, update, sums[i]);
                }
            }
        }
    }
}
