//! Fits a product of any shape and layout to the contracts of the routines. Nothing here allocates.

use std::mem::MaybeUninit;

use super::{BLOCK_DEPTH, BLOCK_ROWS, Kernel, Product, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The panel that `b` is packed into lives on the stack, and is read from the first two caches.
const PANEL_DEPTH: usize = 256;
const PANEL_WIDTH: usize = 32;

/// Up to this many rows, dot products cost less than transposing `b`.
const MAX_DOT_ROWS: usize = 4;

/// With this many rows to pay for it, a `b` whose rows lie far apart is packed for the cache's sake.
const MIN_PACKING_ROWS: usize = 24;
const FAR_APART_BYTES: usize = 2048;

/// The rows, inner dimension and columns from which a product by blocks repays its preparation.
const MIN_BLOCKED: [usize; 3] = [12, 6, 6];

#[repr(align(64))]
struct Panel<W>([MaybeUninit<W>; PANEL_DEPTH * PANEL_WIDTH]);

impl<W: Word, M> Kernel<W, M> {
    /// Updates `c` by `a b`. The rows or the columns of `c` must be contiguous; `a` and `b` may be anything.
    #[inline(always)]
    pub(crate) fn product(&self, c: MatMut<'_, W>, update: Update, a: MatRef<'_, W>, b: MatRef<'_, W>) {
        assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == b.rows(), "shapes do not agree");
        if c.is_empty() || a.cols() == 0 {
            if update == Update::Set {
                c.set_zero();
            }
            return;
        }
        let (c, a, b) = if c.prefers_rows() { (c, a, b) } else { (c.t(), b.t(), a.t()) };
        if c.rows() == 1
            && c.has_contiguous_rows()
            && b.has_contiguous_rows()
            && a.cols() <= self.routines.depth
        {
            // SAFETY: `new` checked the instruction set, and the line above all else.
            return unsafe { (self.routines.one_row)(&self.modulus, c, update, a, b) };
        }
        self.oriented_product(c, update, a, b);
    }

    /// The vectors will run along the rows of `c`, and nothing is empty.
    #[inline(never)]
    fn oriented_product(&self, c: MatMut<'_, W>, update: Update, a: MatRef<'_, W>, b: MatRef<'_, W>) {
        let (c, b) = if c.has_contiguous_rows() { (c, b) } else { (c.flip_cols(), b.flip_cols()) };
        assert!(c.has_contiguous_rows(), "the target has no contiguous direction");

        if let Some(by_blocks) = self.routines.by_blocks
            && [c.rows(), a.cols(), c.cols()].iter().zip(MIN_BLOCKED).all(|(&size, least)| size >= least)
            && a.t().has_contiguous_rows()
            && b.has_contiguous_rows()
        {
            // SAFETY: the layouts are those that it needs.
            return unsafe { self.blocked(by_blocks, c, update, a, b) };
        }
        let far_apart = b.row_stride().unsigned_abs() * size_of::<W>() >= FAR_APART_BYTES;
        if b.has_contiguous_rows() && !(far_apart && c.rows() >= MIN_PACKING_ROWS) {
            // SAFETY: the rows of `b` and `c` are contiguous.
            unsafe { self.in_slices(self.routines.by_rows, c, update, a, b) }
        } else if c.rows() <= MAX_DOT_ROWS && a.has_contiguous_rows() && b.t().has_contiguous_rows() {
            // SAFETY: the rows of `a` and `c` and the columns of `b` are contiguous.
            unsafe { self.in_slices(self.routines.by_dots, c, update, a, b) }
        } else {
            self.packed(c, update, a, b);
        }
    }

    /// Cuts the inner dimension into slices that the routine can sum.
    ///
    /// # Safety
    /// `routine` is one of ours, and the operands keep its contract but for the depth.
    #[inline(always)]
    unsafe fn in_slices(
        &self,
        routine: Product<W, M>,
        mut c: MatMut<'_, W>,
        mut update: Update,
        mut a: MatRef<'_, W>,
        mut b: MatRef<'_, W>,
    ) {
        while a.cols() > 0 {
            let depth = a.cols().min(self.routines.depth);
            let (a_slice, a_rest) = a.split_cols(depth);
            let (b_slice, b_rest) = b.split_rows(depth);
            // SAFETY: `new` checked the instruction set, the caller the layouts, and this loop the depth.
            unsafe { routine(&self.modulus, c.view_mut(), update, a_slice, b_slice) };
            a = a_rest;
            b = b_rest;
            update = update.continued();
        }
    }

    /// Cuts the rows and the inner dimension into even pieces that the routine can take.
    ///
    /// # Safety
    /// `by_blocks` is ours, and the operands keep its contract, except that they may be too large.
    #[inline(never)]
    unsafe fn blocked(
        &self,
        by_blocks: Product<W, M>,
        mut c: MatMut<'_, W>,
        update: Update,
        a: MatRef<'_, W>,
        b: MatRef<'_, W>,
    ) {
        let deepest = BLOCK_DEPTH.min(self.routines.depth / 2 - 2) / 2 * 2;
        let (m, k) = a.shape();
        let row_blocks = m.div_ceil(*BLOCK_ROWS.end());
        let inner_blocks = k.div_ceil(deepest);
        let step = k.div_ceil(inner_blocks).next_multiple_of(2);
        for block in 0..row_blocks {
            let rows = block * m / row_blocks..(block + 1) * m / row_blocks;
            for first in (0..k).step_by(step) {
                let inner = first..k.min(first + step);
                let update = if first == 0 { update } else { update.continued() };
                let c = c.block_mut(rows.clone(), ..);
                let a = a.block(rows.clone(), inner.clone());
                let b = b.block(inner, ..);
                // SAFETY: `new` checked the instruction set, the caller the layouts, and these loops the sizes.
                unsafe { by_blocks(&self.modulus, c, update, a, b) };
            }
        }
    }

    /// Out of line, so that small products do not pay for probing the panel's stack frame.
    #[inline(never)]
    fn packed(&self, mut c: MatMut<'_, W>, mut update: Update, a: MatRef<'_, W>, b: MatRef<'_, W>) {
        let mut panel = Panel([const { MaybeUninit::uninit() }; _]);
        let step = a.cols().div_ceil(a.cols().div_ceil(PANEL_DEPTH));
        for top in (0..a.cols()).step_by(step) {
            let inner = top..a.cols().min(top + step);
            for left in (0..c.cols()).step_by(PANEL_WIDTH) {
                let columns = left..c.cols().min(left + PANEL_WIDTH);
                let mut slots = MatMut::row_major(&mut panel.0, inner.len(), columns.len(), PANEL_WIDTH)
                    .expect("the panel's size");
                let source = b.block(inner.clone(), columns.clone());
                self.vectorized(
                    #[inline(always)]
                    || slots.view_mut().zip_with_inlined(source, |slot, &entry| _ = slot.write(entry)),
                );
                // SAFETY: exactly these slots were just written, and the rows of `c` and the panel are contiguous.
                unsafe {
                    let packed = MatRef::from_raw(
                        panel.0.as_mut_ptr().cast(),
                        source.shape(),
                        (PANEL_WIDTH as isize, 1),
                    );
                    self.in_slices(
                        self.routines.by_rows,
                        c.block_mut(.., columns),
                        update,
                        a.block(.., inner.clone()),
                        packed,
                    );
                }
            }
            update = update.continued();
        }
    }
}
