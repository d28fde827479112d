//! The elimination of [`Echelon`](crate::dense::Echelon) on packed rows. It gives the same pivots, rows and
//! multipliers.
//!
//! The rows are taken a *panel* at a time:
//!
//! 1. Eliminate the panel: a tall one in panels of its own, and a *leaf* by adding single rows.
//! 2. Invert the triangle T that its pivot rows have in their pivot columns.
//! 3. For the rows X below it, the multipliers are the pivot columns of X times T^-1. Add their product by the
//!    pivot rows to X.
//!
//! Picking the pivot columns out of X would take a step for each bit. So step 2 puts each row of T^-1 in the place
//! of its pivot's column, with zeros between, and step 3 multiplies whole words of X by that matrix.

use std::ops::Range;

use super::{BitMat, VECTOR_WORDS, add_vectors, locate, ones, pieces};
use crate::Result;
use crate::arithmetic::kernel::{BitKernel, LINE_WORDS, WORD_BITS, words_for};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::{memory, progress, threads};

/// The rows of a panel, and those of a leaf, each of which has a bit in one word.
const PANEL_ROWS: usize = 256;
const LEAF_ROWS: usize = WORD_BITS;

/// The most rows that step 3 takes at once.
const BATCH_ROWS: usize = 2048;

/// Is given a reduced row's index and its first nonzero column, and tells whether that may be a pivot.
pub(crate) type PivotTest<'a> = &'a dyn Fn(usize, usize) -> bool;

/// The outcome of eliminating a packed matrix in place, with the invariants of [`Echelon`](crate::dense::Echelon).
pub(crate) struct BitEchelon {
    pub(crate) pivot_rows: Vec<usize>,
    pub(crate) pivot_cols: Vec<usize>,
    /// It has a column for each pivot that there could be.
    pub(crate) multipliers: BitMat,
    kernel: BitKernel,
}

impl BitEchelon {
    /// Takes the leftmost pivots that `accepts` allows, in the first `candidates` rows.
    pub(crate) fn new(
        kernel: BitKernel,
        a: &mut BitMat,
        candidates: usize,
        accepts: PivotTest<'_>,
    ) -> Result<Self> {
        let most = candidates.min(a.cols());
        let mut echelon = Self {
            pivot_rows: memory::with_capacity(most)?,
            pivot_cols: memory::with_capacity(most)?,
            multipliers: BitMat::zeros(a.rows(), most)?,
            kernel,
        };
        let mut a = a.padded_mut();
        for panel in pieces(0..candidates, PANEL_ROWS) {
            progress::heartbeat()?;
            let before_panel = echelon.rank();
            for leaf in pieces(panel.clone(), LEAF_ROWS) {
                let before_leaf = echelon.rank();
                kernel.vectorized(
                    #[inline(always)]
                    || echelon.eliminate_leaf(a.view_mut(), leaf.clone(), accepts),
                );
                echelon.reduce(a.view_mut(), before_leaf, leaf.end..panel.end)?;
            }
            let below = panel.end..a.rows();
            echelon.reduce(a.view_mut(), before_panel, below)?;
        }
        Ok(echelon)
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivot_rows.len()
    }

    /// Step 1 for a leaf, whose `rows` are already reduced by every pivot found so far.
    #[inline(always)]
    fn eliminate_leaf(&mut self, mut a: MatMut<'_, u64>, rows: Range<usize>, accepts: PivotTest<'_>) {
        let mut multipliers = self.multipliers.padded_mut();
        for index in rows.clone() {
            let (mut above, rest) = a.block_mut(..rows.end, ..).split_rows(index);
            let (mut own, mut later) = rest.split_rows(1);
            let row = own.row_mut(0);
            let Some(word) = row.iter().position(|&word| word != 0) else { continue };
            let bit = row[word].trailing_zeros();
            let col = word * WORD_BITS + bit as usize;
            if !accepts(index, col) {
                continue;
            }
            let rank = self.pivot_rows.len();
            let (rank_word, rank_bit) = locate(rank);
            multipliers[(index, rank_word)] |= rank_bit;

            // The rows that need this one are found first, since a branch on each bit could not be predicted.
            let mut needing = 0;
            for i in 0..later.rows() {
                needing |= (later[(i, word)] >> bit & 1) << i;
            }
            let start = word / VECTOR_WORDS * VECTOR_WORDS;
            for i in ones(needing) {
                add_vectors(later.row_mut(i)[start..].as_chunks_mut().0, row[start..].as_chunks().0);
                multipliers[(index + 1 + i, rank_word)] |= rank_bit;
            }

            if rank < index {
                above.row_mut(rank).swap_with_slice(row);
            }
            // Room for these was reserved.
            self.pivot_rows.push(index);
            self.pivot_cols.push(col);
        }
    }

    /// Steps 2 and 3: reduces `rows` by the pivots from `known` on.
    fn reduce(&mut self, a: MatMut<'_, u64>, known: usize, rows: Range<usize>) -> Result<()> {
        let cols = &self.pivot_cols[known..];
        if cols.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let (above, below) = a.block(..rows.end, ..).split_rows(rows.start);
        let basis = above.view().block(known..known + cols.len(), ..);
        let reducer = Reducer::new(self.kernel, basis, cols, known)?;
        reducer.reduce(below, self.multipliers.padded_mut().block(rows, ..))
    }
}

/// The pivot rows of a panel, ready to reduce other rows.
struct Reducer<'a> {
    kernel: BitKernel,
    basis: MatRef<'a, u64>,
    /// The index of the first of its pivots among all.
    first_pivot: usize,
    /// The words of a row that hold the pivots, and whole vectors outside which the basis is zero.
    pivot_words: Range<usize>,
    used_words: Range<usize>,
    /// T^-1, with a row for each column in `pivot_words`.
    inverse: BitMat,
}

impl<'a> Reducer<'a> {
    /// Step 2.
    fn new(kernel: BitKernel, basis: MatRef<'a, u64>, cols: &[usize], first_pivot: usize) -> Result<Self> {
        let mut pivot_words = basis.cols()..0;
        let mut used_end = 0;
        for (k, &col) in cols.iter().enumerate() {
            pivot_words.start = pivot_words.start.min(col / WORD_BITS);
            pivot_words.end = pivot_words.end.max(col / WORD_BITS + 1);
            used_end +=
                basis.row(k)[used_end..].iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        }
        let used_start = pivot_words.start / LINE_WORDS * LINE_WORDS;
        let used_words = used_start..used_end.next_multiple_of(VECTOR_WORDS);

        let first_col = pivot_words.start * WORD_BITS;
        let mut later_pivots = memory::filled(pivot_words.len(), 0u64)?;
        let mut inverse = BitMat::zeros(pivot_words.len() * WORD_BITS, PANEL_ROWS)?;
        let (inverse_rows, _) = inverse.data[inverse.skipped..].as_chunks_mut::<{ PANEL_ROWS / WORD_BITS }>();
        kernel.vectorized(
            #[inline(always)]
            || {
                // Row k of T^-1 is that of the identity, plus those of the later pivots at which row k of T is one.
                for (k, &col) in cols.iter().enumerate().rev() {
                    let mut sum =
                        std::array::from_fn(|word| if word == k / WORD_BITS { locate(k).1 } else { 0 });
                    let words = basis.row(k)[pivot_words.clone()].iter().zip(&later_pivots);
                    for ((&word, &pivots), rows) in words.zip(inverse_rows.as_chunks::<WORD_BITS>().0) {
                        for bit in ones(word & pivots) {
                            sum = std::array::from_fn(|word| sum[word] ^ rows[bit % WORD_BITS][word]);
                        }
                    }
                    inverse_rows[col - first_col] = sum;
                    let (word, bit) = locate(col - first_col);
                    later_pivots[word] |= bit;
                }
            },
        );
        Ok(Self { kernel, basis, first_pivot, pivot_words, used_words, inverse })
    }

    /// Step 3. It sets the bits of these pivots in the `multipliers` of the rows `x`.
    fn reduce(&self, mut x: MatMut<'_, u64>, mut multipliers: MatMut<'_, u64>) -> Result<()> {
        // A multiply-add of a word takes about as long as one of a residue.
        let work = x.rows() * self.used_words.len() * self.basis.rows();
        if x.rows() > LEAF_ROWS && (x.rows() > BATCH_ROWS || threads::available(work) > 1) {
            progress::heartbeat()?;
            let middle = (x.rows() / 2).next_multiple_of(8);
            let (top, bottom) = x.split_rows(middle);
            let (for_top, for_bottom) = multipliers.split_rows(middle);
            threads::join(work, || self.reduce(top, for_top), || self.reduce(bottom, for_bottom))?;
            return Ok(());
        }

        let mut found = BitMat::zeros(x.rows(), self.basis.rows())?;
        let words = words_for(self.basis.rows());
        let padded_words = words.next_power_of_two().max(2);
        self.kernel.add_product(
            found.padded_mut().block(.., ..padded_words),
            x.view().block(.., self.pivot_words.clone()),
            self.inverse.padded().block(.., ..padded_words),
        );
        // In a band, most rows are far below the panel.
        let found = found.words();
        let is_needed = |&i: &usize| found.row(i).iter().any(|&word| word != 0);
        let Some(last) = (0..found.rows()).rfind(is_needed) else { return Ok(()) };
        self.kernel.add_product(
            x.block_mut(..=last, self.used_words.clone()),
            found.block(..=last, ..),
            self.basis.block(.., self.used_words.clone()),
        );
        for i in 0..=last {
            insert(multipliers.row_mut(i), self.first_pivot, found.row(i));
        }
        Ok(())
    }
}

/// Sets the ones of `bits` in `row`, from column `first` on. They must fit.
fn insert(row: &mut [u64], first: usize, bits: &[u64]) {
    let mut carried = 0;
    for (word, &piece) in row[first / WORD_BITS..].iter_mut().zip(bits.iter().chain(&[0])) {
        let shifted = u128::from(piece) << (first % WORD_BITS);
        *word |= shifted as u64 | carried;
        carried = (shifted >> WORD_BITS) as u64;
    }
}
