//! Dense matrices over GF(2), with 64 entries to a word.

mod echelon;
mod read;

pub(crate) use echelon::{BitEchelon, PivotTest};

use std::ops::Range;

use crate::arithmetic::kernel::{BitKernel, LINE_WORDS, WORD_BITS, words_for};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::{memory, progress};
use crate::{Error, Result};

/// The words in a vector. Rows are padded to whole vectors.
const VECTOR_WORDS: usize = 4;

type Vector = [u64; VECTOR_WORDS];

/// A packed matrix, as `kernel::bits` describes it. Each row is followed by zeros, up to the `stride`.
pub(crate) struct BitMat {
    data: Vec<u64>,
    /// The words of `data` that come before the first row, which starts a cache line.
    skipped: usize,
    rows: usize,
    cols: usize,
    stride: usize,
}

impl BitMat {
    pub(crate) fn zeros(rows: usize, cols: usize) -> Result<Self> {
        let stride = stride_for(words_for(cols));
        let len = rows.checked_mul(stride).ok_or(Error::OUT_OF_MEMORY)?;
        let data = memory::filled(len.saturating_add(LINE_WORDS), 0u64)?;
        let skipped = (data.as_ptr().addr() / size_of::<u64>()).wrapping_neg() % LINE_WORDS;
        Ok(Self { data, skipped, rows, cols, stride })
    }

    pub(crate) fn packed(kernel: BitKernel, residues: MatRef<'_, u16>) -> Result<Self> {
        let mut packed = Self::zeros(residues.rows(), residues.cols())?;
        packed.pack_rows(kernel, 0, residues)?;
        Ok(packed)
    }

    /// Overwrites the rows from `top` on.
    pub(crate) fn pack_rows(
        &mut self,
        kernel: BitKernel,
        top: usize,
        residues: MatRef<'_, u16>,
    ) -> Result<()> {
        for rows in pieces(0..residues.rows(), rows_between_checkpoints(self.cols)) {
            let target = self.words_mut().block(top + rows.start..top + rows.end, ..);
            kernel.pack(residues.block(rows, ..), target);
            progress::heartbeat()?;
        }
        Ok(())
    }

    /// Overwrites `residues`, whose rows or columns are contiguous, with the block from (`top`, `left`) on. The
    /// block must start at a word.
    pub(crate) fn unpack(
        &self,
        kernel: BitKernel,
        (top, left): (usize, usize),
        mut residues: MatMut<'_, u16>,
    ) -> Result<()> {
        assert!(left.is_multiple_of(WORD_BITS));
        let words = self.words().block(top.., left / WORD_BITS..words_for(left + residues.cols()));
        for rows in pieces(0..residues.rows(), rows_between_checkpoints(residues.cols())) {
            kernel.unpack(words.block(rows.clone(), ..), residues.block_mut(rows, ..));
            progress::heartbeat()?;
        }
        Ok(())
    }

    /// The transpose of its first `rows`.
    pub(crate) fn transposed(&self, kernel: BitKernel, rows: usize) -> Result<Self> {
        let mut transpose = Self::zeros(self.cols, rows)?;
        for rows in pieces(0..rows, LINE_WORDS * WORD_BITS) {
            let target = transpose.words_mut().block(.., rows.start / WORD_BITS..words_for(rows.end));
            kernel.transpose(self.words().block(rows, ..), target);
            progress::heartbeat()?;
        }
        Ok(transpose)
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn cols(&self) -> usize {
        self.cols
    }

    /// The words that hold entries.
    pub(crate) fn words(&self) -> MatRef<'_, u64> {
        self.padded().block(.., ..words_for(self.cols))
    }

    pub(crate) fn words_mut(&mut self) -> MatMut<'_, u64> {
        let words = words_for(self.cols);
        self.padded_mut().block(.., ..words)
    }

    fn padded(&self) -> MatRef<'_, u64> {
        MatRef::row_major(&self.data[self.skipped..], self.rows, self.stride, self.stride).expect("sized so")
    }

    /// The rows with their padding, which must stay zero.
    fn padded_mut(&mut self) -> MatMut<'_, u64> {
        MatMut::row_major(&mut self.data[self.skipped..], self.rows, self.stride, self.stride)
            .expect("sized so")
    }
}

/// Whole cache lines, and not a multiple of a large power of two, with which the rows would compete for a few sets
/// of the cache.
fn stride_for(words: usize) -> usize {
    if words <= VECTOR_WORDS {
        return VECTOR_WORDS;
    }
    let lines = words.div_ceil(LINE_WORDS);
    (lines + usize::from(lines.is_multiple_of(8))) * LINE_WORDS
}

/// A whole number of words, so that a transposition has whole squares.
fn rows_between_checkpoints(cols: usize) -> usize {
    ((1 << 24) / cols.max(1)).max(1).next_multiple_of(WORD_BITS)
}

/// `range` in pieces of `len`, of which the last may be shorter.
fn pieces(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(len).map(move |start| start..range.end.min(start + len))
}

/// The word that holds a column, and the mask of its bit.
#[inline(always)]
fn locate(col: usize) -> (usize, u64) {
    (col / WORD_BITS, 1 << (col % WORD_BITS))
}

/// The places of the ones in `word`, in increasing order.
#[inline(always)]
fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}

/// `target += source`.
#[inline(always)]
fn add_vectors(target: &mut [Vector], source: &[Vector]) {
    for (sum, term) in target.iter_mut().zip(source) {
        *sum = std::array::from_fn(|word| sum[word] ^ term[word]);
    }
}
