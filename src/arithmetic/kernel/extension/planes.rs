//! Products over GF(p^k) on the kernel of GF(p), for any odd p. Nothing here allocates.
//!
//! A matrix is A0 + A1 x + ..., whose coefficient *planes* Ai are matrices over GF(p). For each tile of C:
//! 1. Spread C into the first k of 2k - 1 planes T.
//! 2. Spread A and B, a slice of the inner dimension at a time. With the planes of A side by side, and those of
//!    B stacked from last to first, the sum of all Ai Bj with i + j = t is one product, which updates plane t.
//! 3. Fold the high planes into the low ones, by one more product with x^k to x^(2k - 2) modulo f.
//! 4. Gather the low planes into C.

use std::mem::MaybeUninit;

use super::PackedModulus;
use crate::arithmetic::kernel::{Isa, Kernel, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The size of each of the three buffers on the stack.
const BUFFER_BYTES: usize = 16 << 10;

/// Tiles are a multiple of this wide, which the vectors of every kernel divide.
const WIDTH_STEP: usize = 16;
const MAX_WIDTH: usize = 4 * WIDTH_STEP;

/// A tile is wider than one step only if it can also be this high.
const USEFUL_HEIGHT: usize = 12;

#[derive(Clone)]
pub(super) struct Planes<W> {
    pub(super) modulus: PackedModulus,
    prime: Kernel<W>,
}

#[repr(align(64))]
struct Buffer([MaybeUninit<u8>; BUFFER_BYTES]);

impl Buffer {
    const EMPTY: Self = Self([MaybeUninit::uninit(); _]);

    #[inline]
    fn zeros<W: Word>(&mut self, len: usize) -> &mut [W] {
        assert!(len * size_of::<W>() <= BUFFER_BYTES);
        let start = self.0.as_mut_ptr().cast::<W>();
        // SAFETY: the buffer is large enough and aligned for any word, and zero bytes make a word.
        unsafe {
            start.write_bytes(0, len);
            std::slice::from_raw_parts_mut(start, len)
        }
    }
}

/// All of `entries`, in rows of `cols`.
fn as_matrix<W>(entries: &mut [W], cols: usize) -> MatMut<'_, W> {
    MatMut::row_major(entries, entries.len() / cols, cols, cols).expect("the rows fit")
}

/// The order in which planes are stacked.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Rising,
    Falling,
}

impl<W: Word> Planes<W> {
    pub(super) fn new(modulus: PackedModulus, isa: Isa) -> Self {
        Self { modulus, prime: Kernel::new(modulus.prime.p(), isa) }
    }

    pub(super) fn product(&self, c: MatMut<'_, u64>, update: Update, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == b.rows(), "shapes do not agree");
        if c.is_empty() || a.cols() == 0 {
            if update == Update::Set {
                c.set_zero();
            }
            return;
        }
        let (mut c, a, b) = if c.prefers_rows() { (c, a, b) } else { (c.t(), b.t(), a.t()) };
        let most_entries = BUFFER_BYTES / size_of::<W>() / (2 * self.modulus.degree - 1);
        let steps = most_entries / c.rows().min(USEFUL_HEIGHT) / WIDTH_STEP;
        let width = (steps * WIDTH_STEP).clamp(WIDTH_STEP, MAX_WIDTH).min(c.cols());
        let height = (most_entries / width).min(MAX_WIDTH);
        for top in (0..c.rows()).step_by(height) {
            let rows = top..c.rows().min(top + height);
            for left in (0..c.cols()).step_by(width) {
                let cols = left..c.cols().min(left + width);
                let tile = c.block_mut(rows.clone(), cols.clone());
                self.update_tile(tile, update, a.block(rows.clone(), ..), b.block(.., cols));
            }
        }
    }

    #[inline(never)]
    fn update_tile(&self, c: MatMut<'_, u64>, update: Update, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        let k = self.modulus.degree;
        let (height, width) = c.shape();
        let mut buffers = [Buffer::EMPTY; 3];
        let [left_buffer, right_buffer, sums_buffer] = &mut buffers;

        let sums = sums_buffer.zeros::<W>((2 * k - 1) * height * width);
        if update != Update::Set {
            self.spread(c.view(), Order::Rising, as_matrix(sums, width).block(..k * height, ..));
        }

        let most_depth = BUFFER_BYTES / size_of::<W>() / k / height.max(width);
        for first in (0..a.cols()).step_by(most_depth) {
            let inner = first..a.cols().min(first + most_depth);
            let depth = inner.len();
            let left = self.stacked(a.block(.., inner.clone()).t(), Order::Rising, left_buffer);
            let right = self.stacked(b.block(inner, ..), Order::Falling, right_buffer);
            for (t, plane) in sums.chunks_mut(height * width).enumerate() {
                let terms = t.saturating_sub(k - 1)..k.min(t + 1);
                let partner = k - 1 + terms.start - t;
                self.prime.product(
                    as_matrix(plane, width),
                    update.continued(),
                    left.view().block(terms.start * depth..terms.end * depth, ..).t(),
                    right.view().block(partner * depth..(partner + terms.len()) * depth, ..),
                );
            }
        }

        let powers = self.stacked(MatRef::column(self.modulus.high_powers()).t(), Order::Rising, left_buffer);
        let (low, high) = as_matrix(sums, height * width).split_rows(k);
        self.prime.product(low, Update::Add, powers.view(), high.view());
        self.gather(as_matrix(sums, width).view(), c);
    }

    /// The planes of `source`, one above the other, and contiguous the way that it is.
    fn stacked<'b>(&self, source: MatRef<'_, u64>, order: Order, buffer: &'b mut Buffer) -> MatMut<'b, W> {
        let rows = self.modulus.degree * source.rows();
        let entries = buffer.zeros(rows * source.cols());
        let by_columns = !source.has_contiguous_rows() && source.t().has_contiguous_rows();
        let mut planes =
            if by_columns { as_matrix(entries, rows).t() } else { as_matrix(entries, source.cols()) };
        self.spread(source, order, planes.view_mut());
        planes
    }

    fn spread(&self, source: MatRef<'_, u64>, order: Order, mut planes: MatMut<'_, W>) {
        let k = self.modulus.degree;
        let first_row =
            |index: usize| source.rows() * if order == Order::Rising { index } else { k - 1 - index };
        let Some(bits) = self.modulus.slot_bits else {
            // Each coefficient of a code needs the division that gave the one before it.
            for ((i, j), &(mut word)) in source.entries() {
                for index in 0..k {
                    planes[(first_row(index) + i, j)] = W::truncate(self.modulus.take_constant(&mut word));
                }
            }
            return;
        };
        let mask = (1 << bits) - 1;
        self.prime.vectorized(
            #[inline(always)]
            || {
                for index in 0..k {
                    let shift = index as u32 * bits;
                    let plane = planes.block_mut(first_row(index)..first_row(index) + source.rows(), ..);
                    plane.zip_with_inlined(source, |slot, &word| *slot = W::truncate(word >> shift & mask));
                }
            },
        );
    }

    /// Sets `target` to the polynomials whose rising planes are the first of `planes`.
    fn gather(&self, planes: MatRef<'_, W>, mut target: MatMut<'_, u64>) {
        let radix = self.modulus.radix();
        let height = target.rows();
        target.view_mut().set_zero();
        self.prime.vectorized(
            #[inline(always)]
            || {
                for index in (0..self.modulus.degree).rev() {
                    let plane = planes.block(index * height..(index + 1) * height, ..);
                    let append = |word: &mut u64, &low: &W| *word = *word * radix + low.into();
                    target.view_mut().zip_with_inlined(plane, append);
                }
            },
        );
    }

    pub(super) fn scale(&self, row: &mut [u64], factor: u64) {
        let mut copy = [0; MAX_WIDTH];
        for chunk in row.chunks_mut(MAX_WIDTH) {
            let copy = &mut copy[..chunk.len()];
            copy.copy_from_slice(chunk);
            let target = MatMut::column(chunk).t();
            self.product(target, Update::Set, MatRef::column(&[factor]), MatRef::column(copy).t());
        }
    }
}
