//! The loops of the vector kernels, written once over an instruction set and a way to accumulate.
//!
//! Everything here is inlined into an entry point that enables the instruction set, so there are no
//! closures, which would be compiled without it.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use super::{Modulus, Update, Word};
use crate::strided::{MatMut, MatRef};

/// A vector of residues or partial sums. Where a value exists, the processor has its instructions.
pub(super) trait Lanes: Copy {
    const COUNT: usize;

    /// # Safety
    /// The processor has the instruction set.
    unsafe fn zero() -> Self;

    /// One residue in every lane, as the left operand of [`Scheme::add_product`].
    ///
    /// # Safety
    /// The processor has the instruction set.
    unsafe fn broadcast<W: Word>(value: W) -> Self;

    /// `count` residues, and zero in the other lanes.
    ///
    /// # Safety
    /// The processor has the instruction set, and `source` is readable for `1 <= count <= COUNT` words.
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self;

    /// # Safety
    /// `target` is writable for `1 <= count <= COUNT` words.
    unsafe fn store<W: Word>(self, target: *mut W, count: usize);

    /// The sum of the lanes of `vectors[i]` in lane `i`, for `COUNT` vectors.
    fn totals(vectors: &[Self]) -> Self;
}

/// A way to sum products in `PARTS` vectors without reducing them, for one size of modulus.
pub(super) trait Scheme<const PARTS: usize>: Copy {
    type Vector: Lanes;

    /// The largest tile whose sums fit in registers.
    const TILE_ROWS: usize;
    const TILE_VECTORS: usize;

    fn add_product(sum: &mut [Self::Vector; PARTS], a: Self::Vector, b: Self::Vector);

    fn reduce(modulus: &Modulus, sum: [Self::Vector; PARTS]) -> Self::Vector;

    /// `a - b` modulo p, for `a` in [0, p) and `b` in [0, p].
    fn sub(modulus: &Modulus, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// `a + b` modulo p, for both in [0, p).
    fn add(modulus: &Modulus, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// The `Routines` of a scheme, compiled for the given features.
macro_rules! routines {
    ($features:literal, $Scheme:ty, $parts:literal, $depth:expr) => {{
        #[target_feature(enable = $features)]
        unsafe fn by_rows<W: Word>(
            m: &Modulus,
            c: MatMut<'_, W>,
            u: Update,
            a: MatRef<'_, W>,
            b: MatRef<'_, W>,
        ) {
            // SAFETY: the caller keeps the contract of `Routines::by_rows`.
            unsafe { tiles::by_rows::<W, $Scheme, $parts>(m, c, u, a, b) }
        }

        #[target_feature(enable = $features)]
        unsafe fn by_dots<W: Word>(
            m: &Modulus,
            c: MatMut<'_, W>,
            u: Update,
            a: MatRef<'_, W>,
            b: MatRef<'_, W>,
        ) {
            // SAFETY: the caller keeps the contract of `Routines::by_dots`.
            unsafe { tiles::by_dots::<W, $Scheme, $parts>(m, c, u, a, b) }
        }

        #[target_feature(enable = $features)]
        unsafe fn scale<W: Word>(m: &Modulus, row: &mut [W], factor: W) {
            // SAFETY: the caller has checked for the instruction set.
            unsafe { tiles::scale::<W, $Scheme, $parts>(m, row, factor) }
        }

        Routines { by_rows, by_dots, scale, depth: $depth }
    }};
}

pub(super) use routines;

/// # Safety
/// `target` is readable and writable for `1 <= count <= COUNT` words.
#[inline(always)]
unsafe fn finish<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &Modulus,
    target: *mut W,
    count: usize,
    update: Update,
    sum: [S::Vector; P],
) {
    let value = S::reduce(modulus, sum);
    // SAFETY: by the caller's promise; that `sum` exists shows the instruction set.
    unsafe {
        match update {
            Update::Set => value,
            Update::Add => S::add(modulus, Lanes::load(target, count), value),
            Update::Sub => S::sub(modulus, Lanes::load(target, count), value),
        }
        .store(target, count);
    }
}

/// # Safety
/// The contract of `Routines::by_rows`.
#[inline(always)]
pub(super) unsafe fn by_rows<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let width = S::TILE_VECTORS * S::Vector::COUNT;
    let mut first = 0;
    while first < c.cols() {
        let columns = first..c.cols().min(first + width);
        let (c, b) = (c.block_mut(.., columns.clone()), b.block(.., columns));
        // SAFETY: each strip has as many vectors as its columns need.
        unsafe {
            match c.cols().div_ceil(S::Vector::COUNT) {
                4 if S::TILE_VECTORS >= 4 => strip::<W, S, P, 4>(modulus, c, update, a, b),
                3 if S::TILE_VECTORS >= 3 => strip::<W, S, P, 3>(modulus, c, update, a, b),
                2 if S::TILE_VECTORS >= 2 => strip::<W, S, P, 2>(modulus, c, update, a, b),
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
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    let mut row = 0;
    while row < c.rows() {
        let (c, a) = (c.block_mut(row.., ..), a.block(row.., ..));
        // SAFETY: no tile is taller than the rows that are left.
        row += unsafe {
            match c.rows() {
                // Eight rows do better as 4 + 4 than as 6 + 2.
                6 | 7 | 9.. if S::TILE_ROWS >= 6 => tile::<W, S, P, 6, VECTORS>(modulus, c, update, a, b),
                4.. if S::TILE_ROWS >= 4 => tile::<W, S, P, 4, VECTORS>(modulus, c, update, a, b),
                2.. => tile::<W, S, P, 2, VECTORS>(modulus, c, update, a, b),
                _ => tile::<W, S, P, 1, VECTORS>(modulus, c, update, a, b),
            }
        };
    }
}

/// Updates the first `ROWS` rows of a strip, and returns that number.
///
/// # Safety
/// As for [`strip`], with at least `ROWS` rows.
#[inline(always)]
unsafe fn tile<W: Word, S: Scheme<P>, const P: usize, const ROWS: usize, const VECTORS: usize>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) -> usize {
    let lanes = S::Vector::COUNT;
    let mut counts = [lanes; VECTORS];
    counts[VECTORS - 1] = c.cols() - (VECTORS - 1) * lanes;
    // SAFETY: rows stay below `ROWS`, `k` below the inner dimension, and `counts` ends each row of
    // `b` and `c`, which are contiguous, at its last column.
    unsafe {
        let zero = S::Vector::zero();
        let mut sums = [[[zero; P]; VECTORS]; ROWS];
        for k in 0..a.cols() {
            let mut right = [zero; VECTORS];
            for v in 0..VECTORS {
                right[v] = Lanes::load(b.address(k, 0).add(v * lanes), counts[v]);
            }
            for i in 0..ROWS {
                let left = Lanes::broadcast(*a.address(i, k));
                for v in 0..VECTORS {
                    S::add_product(&mut sums[i][v], left, right[v]);
                }
            }
        }
        for i in 0..ROWS {
            for v in 0..VECTORS {
                finish::<W, S, P>(modulus, c.address(i, 0).add(v * lanes), counts[v], update, sums[i][v]);
            }
        }
    }
    ROWS
}

/// # Safety
/// The contract of `Routines::by_dots`.
#[inline(always)]
pub(super) unsafe fn by_dots<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &Modulus,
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
                finish::<W, S, P>(modulus, c.address(i, 0).add(first), count, update, total);
            }
        }
    }
}

/// # Safety
/// The processor has the instruction set.
#[inline(always)]
pub(super) unsafe fn scale<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &Modulus,
    row: &mut [W],
    factor: W,
) {
    for chunk in row.chunks_mut(S::Vector::COUNT) {
        // SAFETY: a chunk has between one and `COUNT` words.
        unsafe {
            let mut sum = [S::Vector::zero(); P];
            S::add_product(&mut sum, Lanes::broadcast(factor), Lanes::load(chunk.as_ptr(), chunk.len()));
            S::reduce(modulus, sum).store(chunk.as_mut_ptr(), chunk.len());
        }
    }
}

/// Safe methods over one-line intrinsics, for a type whose values prove their instruction set.
macro_rules! lane_operations {
    ($($(#[$doc:meta])* fn $name:ident($this:ident $(, $argument:ident: $Type:ty)*) = $body:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        fn $name($this $(, $argument: $Type)*) -> Self {
            // SAFETY: the value at hand exists, so the processor has its instruction set.
            Self(unsafe { $body })
        }
    )*};
}

pub(super) use lane_operations;
