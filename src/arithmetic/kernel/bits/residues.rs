//! Products of matrices of residues, whose blocks are packed on the stack.

use std::mem::MaybeUninit;

use super::{BitKernel, LINE_WORDS, WORD_BITS, words_for};
use crate::arithmetic::kernel::Update;
use crate::arithmetic::strided::{MatMut, MatRef};

/// The most columns of a block of any operand, and so also the most rows of one of `b`.
const BLOCK_COLS: usize = LINE_WORDS * WORD_BITS;

/// The most rows of a block of `a` or `c`.
const BLOCK_ROWS: usize = 128;

/// Below this, each packed entry would be used too few times.
const MIN_DIMENSION: usize = 4;

/// What a product costs before its first row, in rows.
const SETUP_ROWS: usize = 32;

/// Room for a packed block.
#[repr(align(64))]
struct Room<const ROWS: usize>([MaybeUninit<[u64; LINE_WORDS]>; ROWS]);

impl<const ROWS: usize> Room<ROWS> {
    #[inline(always)]
    fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; ROWS])
    }

    /// A packed zero matrix, whose rows are padded with zeros to `words`.
    #[inline]
    fn zeros(&mut self, rows: usize, words: usize) -> MatMut<'_, u64> {
        let lines = &mut self.0[..rows];
        lines.fill(MaybeUninit::new([0; LINE_WORDS]));
        // SAFETY: exactly these words were just written.
        let data = unsafe { std::slice::from_raw_parts_mut(lines.as_mut_ptr().cast(), rows * LINE_WORDS) };
        MatMut::row_major(data, rows, words, LINE_WORDS).expect("a row fits in a line")
    }
}

impl BitKernel {
    /// Whether packing pays in a product that updates `c`, with this inner dimension.
    #[inline]
    pub(crate) fn suits_product<E>(self, c: &MatMut<'_, E>, depth: usize) -> bool {
        // Packing and unpacking a short row take as long as this many multiply-adds of residues.
        let row_cost = if self.has_affine_products() { 900 } else { 200 };
        let (rows, cols) = if c.prefers_rows() { c.shape() } else { (c.cols(), c.rows()) };
        rows.min(depth).min(cols) >= MIN_DIMENSION
            && (rows * depth).saturating_mul(cols) >= row_cost * (SETUP_ROWS + rows + depth)
    }

    /// Updates `c` by `a b`. The rows or the columns of `c` must be contiguous, and `a` must have columns.
    #[inline(never)]
    pub(crate) fn product(self, c: MatMut<'_, u16>, update: Update, a: MatRef<'_, u16>, b: MatRef<'_, u16>) {
        assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == b.rows(), "shapes do not agree");
        let (c, a, b) = if c.prefers_rows() { (c, a, b) } else { (c.t(), b.t(), a.t()) };
        let (mut c, b) = if c.has_contiguous_rows() { (c, b) } else { (c.flip_cols(), b.flip_cols()) };
        let mut a_room = Room::<BLOCK_ROWS>::new();
        let mut b_room = Room::<BLOCK_COLS>::new();
        let mut c_room = Room::<BLOCK_ROWS>::new();
        let height = c.rows().div_ceil(c.rows().div_ceil(BLOCK_ROWS)).next_multiple_of(8);
        for left in (0..c.cols()).step_by(BLOCK_COLS) {
            let cols = left..c.cols().min(left + BLOCK_COLS);
            let words = words_for(cols.len());
            // The products are fastest on whole vectors.
            let padded_words = words.next_power_of_two().max(2);
            for first in (0..a.cols()).step_by(BLOCK_COLS) {
                let inner = first..a.cols().min(first + BLOCK_COLS);
                let adds = first > 0 || update != Update::Set;
                let mut b_bits = b_room.zeros(inner.len(), padded_words);
                self.pack(b.block(inner.clone(), cols.clone()), b_bits.block_mut(.., ..words));
                for top in (0..c.rows()).step_by(height) {
                    let rows = top..c.rows().min(top + height);
                    let mut a_bits = a_room.zeros(rows.len(), words_for(inner.len()));
                    self.pack(a.block(rows.clone(), inner.clone()), a_bits.view_mut());
                    let mut c_bits = c_room.zeros(rows.len(), padded_words);
                    self.add_product(c_bits.view_mut(), a_bits.view(), b_bits.view());
                    self.unpack_along(
                        c_bits.view().block(.., ..words),
                        c.block_mut(rows, cols.clone()),
                        adds,
                    );
                }
            }
        }
    }
}
