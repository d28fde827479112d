//! Transposing 32-bit words, a block at a time in registers.

use std::arch::x86_64::*;

use crate::arithmetic::strided::{MatMut, MatRef};

/// # Safety
/// The processor has AVX2. Both matrices consist of 8 x 8 blocks, and have contiguous rows of 32-bit words.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn transpose_blocks<W>(source: MatRef<'_, W>, mut target: MatMut<'_, W>) {
    assert_eq!(source.t().shape(), target.shape());
    for row in (0..target.rows()).step_by(8) {
        for col in (0..target.cols()).step_by(8) {
            let from = source.block(col..col + 8, row..row + 8);
            let to = target.block_mut(row..row + 8, col..col + 8);
            // SAFETY: by the caller's promise.
            unsafe { transpose_8_by_8(from, to) };
        }
    }
}

/// Interleaves single words, then pairs of them, and then halves of a vector.
///
/// # Safety
/// The processor has AVX2. Both blocks are 8 x 8, with contiguous rows of 32-bit words.
#[inline(always)]
unsafe fn transpose_8_by_8<W>(source: MatRef<'_, W>, mut target: MatMut<'_, W>) {
    // SAFETY: by the caller's promise, each row is one vector.
    unsafe {
        let mut quads = [_mm256_setzero_si256(); 8];
        for first in [0, 4] {
            let row_0 = _mm256_loadu_si256(source.address(first, 0).cast());
            let row_1 = _mm256_loadu_si256(source.address(first + 1, 0).cast());
            let row_2 = _mm256_loadu_si256(source.address(first + 2, 0).cast());
            let row_3 = _mm256_loadu_si256(source.address(first + 3, 0).cast());
            let early = [_mm256_unpacklo_epi32(row_0, row_1), _mm256_unpacklo_epi32(row_2, row_3)];
            let late = [_mm256_unpackhi_epi32(row_0, row_1), _mm256_unpackhi_epi32(row_2, row_3)];
            // Each holds four rows of one column, and then of the column four further on.
            quads[first] = _mm256_unpacklo_epi64(early[0], early[1]);
            quads[first + 1] = _mm256_unpackhi_epi64(early[0], early[1]);
            quads[first + 2] = _mm256_unpacklo_epi64(late[0], late[1]);
            quads[first + 3] = _mm256_unpackhi_epi64(late[0], late[1]);
        }
        for col in 0..4 {
            let own = _mm256_permute2x128_si256::<0x20>(quads[col], quads[col + 4]);
            let further = _mm256_permute2x128_si256::<0x31>(quads[col], quads[col + 4]);
            _mm256_storeu_si256(target.address(col, 0).cast(), own);
            _mm256_storeu_si256(target.address(col + 4, 0).cast(), further);
        }
    }
}
