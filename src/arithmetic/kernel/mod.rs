//! Modular arithmetic on machine words: loops that are written once, and compiled for each instruction set.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bits;
mod butterflies;
mod convert;
mod driver;
#[cfg(target_arch = "x86_64")]
mod entry_points;
#[cfg(target_arch = "x86_64")]
mod exchange;
mod extension;
#[cfg(test)]
mod guarded_tests;
mod isa;
mod lane_products;
#[cfg(target_arch = "x86_64")]
mod lanes;
mod long;
mod modulus;
#[cfg(target_arch = "x86_64")]
mod pairs;
mod portable;
mod recurrence;
#[cfg(target_arch = "x86_64")]
mod rows;
#[cfg(target_arch = "x86_64")]
mod short;
mod sparse;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod tiles;
#[cfg(target_arch = "x86_64")]
mod transpose;
mod vectors;

use std::fmt::Debug;
use std::ops::{BitOr, RangeInclusive};

use num_traits::{AsPrimitive, ConstOne, ConstZero};

pub(crate) use bits::{BitKernel, LINE_WORDS, WORD_BITS, as_residues, as_residues_mut, words_for};
pub(crate) use butterflies::{Butterflies, Twiddle};
pub(crate) use convert::{Machine, Spelled};
pub(crate) use extension::Quotient;
pub(crate) use isa::Isa;
pub use isa::kernel_name;
pub(crate) use lane_products::LaneProducts;
pub(crate) use long::{Long, LongKernel};
pub(crate) use modulus::Modulus;
pub(crate) use recurrence::Recurrence;
use recurrence::RecurrenceRoutine;
pub(crate) use sparse::{Assignment, SparseSums};

use crate::arithmetic::strided::{MatMut, MatRef};

/// The storage of a residue: the narrowest of these that holds p - 1.
pub(crate) trait Word:
    Copy + Default + Eq + ConstZero + ConstOne + BitOr<Output = Self> + Into<u64> + Send + Sync + Debug + 'static
{
    const BITS: u32;

    /// The low bits of `value`. A bound on `Self` cannot ask for `u64: AsPrimitive<Self>`, so this stands for it.
    fn truncate(value: u64) -> Self;
}

macro_rules! impl_word {
    ($word:ty) => {
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;

            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value.as_()
            }
        }
    };
}

impl_word!(u16);
impl_word!(u32);
impl_word!(u64);

/// What a product does to its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    Set,
    Add,
    Sub,
}

impl Update {
    /// The update for the second and later terms of a sum.
    pub(crate) fn continued(self) -> Self {
        if self == Self::Set { Self::Add } else { self }
    }
}

/// `c`, updated by `a b`. The shapes agree, none is empty, the rows of `c` are contiguous, and the
/// inner dimension is at most the routines' `depth`.
type Product<W, M = Modulus> = unsafe fn(&M, MatMut<'_, W>, Update, MatRef<'_, W>, MatRef<'_, W>);

/// `target = scale target - multipliers rows`. The rows are contiguous and as long as the target, there is one
/// for each multiplier, and they are fewer than the routines' `depth`.
type Combine<W, M> = unsafe fn(&M, &mut [W], W, &[W], &MatRef<'_, W>);

/// Writes to the second matrix the first one after an exchange at each pivot of its rank profile matrix. They have
/// the same shape, of at most [`MAX_EXCHANGED`] each way, and contiguous rows. The modulus is a prime.
type Exchange<W> = unsafe fn(&Modulus, MatRef<'_, W>, MatMut<'_, W>) -> Exchanged<W>;

/// The target, updated by sums of rows. It is given the routines' `depth`. All rows are contiguous and equally long.
type SparseProduct<W> = unsafe fn(&Modulus, usize, MatMut<'_, W>, Update, &SparseSums<'_, W>);

/// A pivot row of a band, and the rows after it. Row k starts at `values[k stride]`, in the pivot's column. After
/// that it has `pivot_length + k` entries, and then [`Stairs::PADDING`] zeros, so that no vector is partial.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct Stairs<'a, E> {
    pub(crate) values: &'a mut [E],
    pub(crate) stride: usize,
    pub(crate) pivot_length: usize,
    /// For each later row, the c that makes it `pivot row - c pivot_row` after that column, or zero to leave it.
    pub(crate) coefficients: &'a [E],
}

impl<E> Stairs<'_, E> {
    /// One less than the most lanes that a kernel for a prime has for this size of element.
    pub(crate) const PADDING: usize = if size_of::<E>() == 2 { 15 } else { 7 };
}

const MAX_EXCHANGED: usize = 24;

/// The pivots of a Gauss-Jordan elimination.
pub(crate) struct Exchanged<E> {
    /// For each row, the column of its pivot.
    pub(crate) pivot_cols: [Option<u8>; MAX_EXCHANGED],
    pub(crate) product_of_pivots: E,
}

/// The rows that a product by blocks can have, and the most for its inner dimension.
const BLOCK_ROWS: RangeInclusive<usize> = 8..=256;
const BLOCK_DEPTH: usize = 128;

/// Adding 1.5 * 2^52 to a double below 2^51 rounds it to an integer, and leaves that in the low bits.
pub(crate) const ANCHOR: f64 = (3u64 << 51) as f64;

/// Asks for the cache lines of `len` items, which need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(start: *const T, len: usize) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..len).step_by((64 / size_of::<T>()).max(1)) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: a prefetch touches no memory, and every x86-64 has it.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.wrapping_add(offset).cast()) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (start, len);
}

/// Runs `work`, which must be inlined to gain by it, as code compiled for the selected instruction set.
#[inline]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    Kernel::<u16>::new(2, Isa::selected()).vectorized(work)
}

/// The routines of one instruction set for one size of modulus. All of them need that instruction
/// set, and take and leave residues in [0, p).
#[derive(Clone, Copy)]
struct Routines<W, M = Modulus> {
    /// Also needs contiguous rows in `b`.
    by_rows: Product<W, M>,
    /// Likewise, and `c` is a single row.
    one_row: Product<W, M>,
    /// Also needs contiguous rows in `a` and contiguous columns in `b`.
    by_dots: Product<W, M>,
    /// A way that is faster once it has prepared its operands. Also needs contiguous columns in `a` and rows
    /// in `b`, at most half the `depth` less two, and a shape that [`BLOCK_ROWS`] and [`BLOCK_DEPTH`] allow.
    by_blocks: Option<Product<W, M>>,
    scale: unsafe fn(&M, &mut [W], W),
    multiply_entries: unsafe fn(&M, &mut [W], &[W]),
    combine: Combine<W, M>,
    /// These two are only for a prime, and absent where reducing each entry at each pivot would be too dear.
    exchange: Option<Exchange<W>>,
    reduce_stairs: Option<unsafe fn(&Modulus, Stairs<'_, W>)>,
    /// Likewise.
    recurrence: Option<RecurrenceRoutine<W>>,
    /// Only for a prime.
    sparse_sums: Option<SparseProduct<W>>,
    /// How many products may be summed before a reduction.
    depth: usize,
}

/// A modulus with the routines that suit it and this processor. It is a number, or in [`extension`] a polynomial.
#[derive(Clone, Copy)]
pub(crate) struct Kernel<W, M = Modulus> {
    modulus: M,
    isa: Isa,
    routines: Routines<W, M>,
}

impl<W: Word> Kernel<W> {
    pub(crate) fn new(p: u64, isa: Isa) -> Self {
        assert!(p >= 2 && W::truncate(p - 1).into() == p - 1 && isa.is_supported());
        let routines = match isa {
            Isa::Portable => portable::routines(p),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => avx2::routines(p),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => avx512::routines(p),
        };
        Self { modulus: Modulus::new(p), isa, routines }
    }
}

impl<W: Word, M> Kernel<W, M> {
    #[inline]
    pub(crate) fn modulus(&self) -> &M {
        &self.modulus
    }

    /// Runs `work`, which must be inlined to gain by it, as code compiled for this instruction set.
    #[inline]
    fn vectorized<R>(&self, work: impl FnOnce() -> R) -> R {
        match self.isa {
            Isa::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `new` checked that the processor has the instruction set.
            Isa::Avx2 => unsafe { avx2::enabled(work) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Isa::Avx512 => unsafe { avx512::enabled(work) },
        }
    }
}
