//! GF(2) with 64 entries to a word.
//!
//! A *packed* matrix is a matrix of words with contiguous rows. Entry (i, j) is bit `j % 64` of word (i, `j / 64`),
//! and the bits after the last column are zero.
//!
//! | file | job |
//! | --- | --- |
//! | `tables` | products by tables of sums, for every processor |
//! | `affine` | products by GFNI's 8 x 8 matrices of bits |
//! | `packing` | between packed matrices and residues of 16 bits, in any layout |
//! | `residues` | products of residues, which are packed on the way in |

#[cfg(target_arch = "x86_64")]
mod affine;
mod packing;
mod residues;
mod tables;
#[cfg(test)]
mod tests;

use std::any::TypeId;

use super::{Isa, Kernel, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The entries in a word.
pub(crate) const WORD_BITS: usize = 64;

/// The words in a cache line. A product goes through its target in strips this wide.
pub(crate) const LINE_WORDS: usize = 8;

/// The words that hold a row of this many entries.
pub(crate) const fn words_for(entries: usize) -> usize {
    entries.div_ceil(WORD_BITS)
}

/// The elements of GF(2), for code that is written for any field. Panics unless they are residues of 16 bits.
#[inline]
pub(crate) fn as_residues<E: 'static>(matrix: MatRef<'_, E>) -> MatRef<'_, u16> {
    assert!(TypeId::of::<E>() == TypeId::of::<u16>(), "not the elements of GF(2)");
    let strides = (matrix.row_stride(), matrix.t().row_stride());
    // SAFETY: these are the same entries, of the same type, for the same time.
    unsafe { MatRef::from_raw(matrix.address(0, 0).cast_mut().cast(), matrix.shape(), strides) }
}

/// [`as_residues`], to be written.
#[inline]
pub(crate) fn as_residues_mut<E: 'static>(matrix: MatMut<'_, E>) -> MatMut<'_, u16> {
    let residues = as_residues(matrix.view());
    let strides = (residues.row_stride(), residues.t().row_stride());
    // SAFETY: as above, and `matrix` is given up.
    unsafe { MatMut::from_raw(residues.address(0, 0).cast_mut(), residues.shape(), strides) }
}

/// The routines for packed matrices that suit this processor.
#[derive(Clone, Copy)]
pub(crate) struct BitKernel {
    /// `Kernel::new` checked that the processor has it.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    isa: Isa,
}

impl<W: Word> Kernel<W> {
    /// The packed routines, if this is GF(2) in its usual words.
    #[inline]
    pub(crate) fn bits(&self) -> Option<BitKernel> {
        (W::BITS == 16 && self.modulus.p() == 2).then_some(BitKernel { isa: self.isa })
    }
}

impl BitKernel {
    /// `c += a b`, for packed matrices. It does not allocate.
    pub(crate) fn add_product(self, c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == words_for(b.rows()), "shapes do not agree");
        assert!(c.has_contiguous_rows() && a.has_contiguous_rows() && b.has_contiguous_rows());
        if c.is_empty() {
            return;
        }
        #[cfg(target_arch = "x86_64")]
        if self.has_affine_products() {
            // SAFETY: `Kernel::new` and the line above checked the instruction set.
            return unsafe { affine::add_product(c, a, b) };
        }
        self.vectorized(
            #[inline(always)]
            || tables::add_product(c, a, b),
        );
    }

    /// Runs `work`, which must be inlined to gain by it, as code compiled for AVX2 where the kernel has that.
    #[inline]
    pub(crate) fn vectorized<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            // SAFETY: `Kernel::new` checked that the processor has the instruction set.
            return unsafe { super::avx2::enabled(work) };
        }
        work()
    }

    #[inline]
    fn has_affine_products(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if self.isa == Isa::Avx512 {
            return is_x86_feature_detected!("gfni");
        }
        false
    }

    #[cfg(target_arch = "x86_64")]
    fn has_avx2(self) -> bool {
        self.isa != Isa::Portable
    }
}
