//! From the caller's numbers to residues, with a loop for each way that the two can lie in memory.

use super::{INTERLEAVED_PIECE, MAX_INTERLEAVED, Machine, Spelled};
use crate::arithmetic::kernel::{Kernel, Word, prefetch};
use crate::arithmetic::strided::{MatMut, MatRef};

/// Entries converted at once where they have to be gathered.
const CHUNK: usize = 64;

/// A source that runs across the target is converted into a tile of this many lines of this length.
const TILE_LINES: usize = 16;
const TILE_LENGTH: usize = 128;

/// Entries converted at once where all lie in one piece. One that is far from [0, p) slows down its whole run.
const LONG_RUN: usize = 1024;

/// Entries converted between two requests for the next row.
const STREAM_CHUNK: usize = 128;

/// [`Kernel::import_run`] for some machine type whose bits are `B`.
type Run<W, B> = fn(&Kernel<W>, &[B], &mut [W]) -> bool;

impl<W: Word> Kernel<W> {
    /// Reduces `source` into `target`. False if an entry is not an integer.
    pub(crate) fn import<M: Machine>(&self, source: MatRef<'_, M>, target: MatMut<'_, W>) -> bool {
        if const { size_of::<M>() == size_of::<u8>() } {
            self.import_as::<M, u8>(source, target)
        } else if const { size_of::<M>() == size_of::<u32>() } {
            self.import_as::<M, u32>(source, target)
        } else {
            self.import_as::<M, u64>(source, target)
        }
    }

    /// The loops over layouts only move numbers, so they are compiled for each size of number, not for each type.
    #[inline]
    fn import_as<M: Machine, B: Copy + Default>(&self, source: MatRef<'_, M>, target: MatMut<'_, W>) -> bool {
        // SAFETY: any bits are a valid integer, and a valid machine number. `cast` checks that they have one size.
        let (bits, run): (_, Run<W, B>) = unsafe {
            (source.cast(), |kernel, bits, slots| {
                kernel.import_run::<M>(std::slice::from_raw_parts(bits.as_ptr().cast(), bits.len()), slots)
            })
        };
        self.import_bits(run, bits, target)
    }

    #[inline(never)]
    fn import_bits<B: Copy + Default>(
        &self,
        run: Run<W, B>,
        source: MatRef<'_, B>,
        target: MatMut<'_, W>,
    ) -> bool {
        assert_eq!(source.shape(), target.shape());
        if source.is_empty() {
            return true;
        }
        let (source, target) =
            if target.prefers_rows() { (source, target) } else { (source.t(), target.t()) };
        let (source, mut target) = if target.has_contiguous_rows() {
            (source, target)
        } else {
            (source.flip_cols(), target.flip_cols())
        };
        let is_contiguous =
            |lines: MatRef<'_, B>| lines.has_contiguous_rows() || lines.flip_cols().has_contiguous_rows();
        if let Some((values, slots)) = source.as_slice().zip(target.as_slice_mut()) {
            let mut runs = values.chunks(LONG_RUN).zip(slots.chunks_mut(LONG_RUN));
            runs.all(|(values, slots)| run(self, values, slots))
        } else if is_contiguous(source) {
            self.import_along(run, source, target)
        } else if let Some(values) = source.t().as_slice()
            && source.rows() <= MAX_INTERLEAVED
        {
            self.import_interleaved(run, values, target)
        } else if is_contiguous(source.t()) {
            self.import_across(run, source, target)
        } else {
            self.import_scattered(run, source, target)
        }
    }

    /// The rows of `target` are contiguous, and so are those of `source`, in either direction.
    fn import_along<B: Copy + Default>(
        &self,
        run: Run<W, B>,
        source: MatRef<'_, B>,
        mut target: MatMut<'_, W>,
    ) -> bool {
        let reversed = !source.has_contiguous_rows();
        let forward = if reversed { source.flip_cols() } else { source };
        let len = source.cols();
        let mut valid = true;
        for i in 0..source.rows() {
            let values = forward.row(i);
            let slots = target.row_mut(i);
            for first in (0..len).step_by(STREAM_CHUNK) {
                let end = len.min(first + STREAM_CHUNK);
                // The processor's own prefetcher stops at each page, and reads one row at a time.
                if i + 1 < source.rows() {
                    prefetch(forward.address(i + 1, first), end - first);
                }
                let places = if reversed { len - end..len - first } else { first..end };
                let slots = &mut slots[places];
                valid &= run(self, &values[first..end], slots);
                // A loop that converts backwards does not become vector code.
                if reversed {
                    self.reverse(slots);
                }
            }
        }
        valid
    }

    /// The rows of `target` are contiguous, and the columns of `source`, in either direction. Those columns are
    /// converted as they lie, and only the narrower residues are transposed.
    fn import_across<B: Copy + Default>(
        &self,
        run: Run<W, B>,
        source: MatRef<'_, B>,
        target: MatMut<'_, W>,
    ) -> bool {
        let (columns, mut target) = if source.t().has_contiguous_rows() {
            (source.t(), target)
        } else {
            (source.flip_rows().t(), target.flip_rows())
        };
        let mut tile = [[W::ZERO; TILE_LENGTH]; TILE_LINES];
        let mut valid = true;
        for left in (0..target.cols()).step_by(TILE_LINES) {
            let cols = left..target.cols().min(left + TILE_LINES);
            for top in (0..target.rows()).step_by(TILE_LENGTH) {
                let rows = top..target.rows().min(top + TILE_LENGTH);
                // The next tile is further down these columns, or else at the top of the next ones.
                let (next_offset, next_top) =
                    if rows.end < target.rows() { (0, rows.end) } else { (TILE_LINES, 0) };
                for (line, col) in tile.iter_mut().zip(cols.clone()) {
                    prefetch(columns.address(col + next_offset, next_top), rows.len());
                    let values = &columns.row(col)[rows.clone()];
                    valid &= run(self, values, &mut line[..rows.len()]);
                }
                self.transpose(&tile, target.block_mut(rows, cols.clone()));
            }
        }
        valid
    }

    /// Writes the lines of `tile` to the columns of `target`, whose rows are contiguous.
    #[inline(never)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
    fn transpose(&self, tile: &[[W; TILE_LENGTH]; TILE_LINES], mut target: MatMut<'_, W>) {
        assert!(target.rows() <= TILE_LENGTH && target.cols() <= TILE_LINES);
        let mut whole_rows = 0;
        let mut whole_cols = 0;
        #[cfg(target_arch = "x86_64")]
        if W::BITS == 32 && self.isa != crate::arithmetic::kernel::Isa::Portable {
            whole_rows = target.rows() / 8 * 8;
            whole_cols = target.cols() / 8 * 8;
            let lines = MatRef::row_major(tile.as_flattened(), TILE_LINES, TILE_LENGTH, TILE_LENGTH);
            let source = lines.expect("sized so").block(..whole_cols, ..whole_rows);
            let blocks = target.block_mut(..whole_rows, ..whole_cols);
            // SAFETY: both vector kernels have AVX2, and both matrices are whole blocks with contiguous rows.
            unsafe { crate::arithmetic::kernel::transpose::transpose_blocks(source, blocks) };
        }
        for (col, line) in tile[..target.cols()].iter().enumerate() {
            let first = if col < whole_cols { whole_rows } else { 0 };
            for (row, &residue) in line[..target.rows()].iter().enumerate().skip(first) {
                target[(row, col)] = residue;
            }
        }
    }

    /// `values` are the columns of the source, one after another. The rows of `target` are contiguous.
    fn import_interleaved<B: Copy + Default>(
        &self,
        run: Run<W, B>,
        values: &[B],
        mut target: MatMut<'_, W>,
    ) -> bool {
        let height = target.rows();
        let step = INTERLEAVED_PIECE / height;
        let mut residues = [W::ZERO; INTERLEAVED_PIECE];
        let mut valid = true;
        for (index, piece) in values.chunks(step * height).enumerate() {
            let residues = &mut residues[..piece.len()];
            valid &= run(self, piece, residues);
            for row in 0..height {
                let slots = &mut target.row_mut(row)[index * step..];
                for (slot, column) in slots.iter_mut().zip(residues.chunks_exact(height)) {
                    *slot = column[row];
                }
            }
        }
        valid
    }

    /// Only the rows of `target` are contiguous.
    fn import_scattered<B: Copy + Default>(
        &self,
        run: Run<W, B>,
        source: MatRef<'_, B>,
        mut target: MatMut<'_, W>,
    ) -> bool {
        let mut gathered = [B::default(); CHUNK];
        let mut valid = true;
        for first in (0..source.cols()).step_by(CHUNK) {
            let columns = first..source.cols().min(first + CHUNK);
            for i in 0..source.rows() {
                let values = &mut gathered[..columns.len()];
                MatMut::column(values).copy_from(source.block(i..=i, columns.clone()).t());
                valid &= run(self, values, &mut target.row_mut(i)[columns.clone()]);
            }
        }
        valid
    }

    /// There is one of `values` for each of the `slots`. The layouts share its vector code.
    #[inline]
    fn import_run<M: Machine>(&self, values: &[M], slots: &mut [W]) -> bool {
        let p = self.modulus.p();
        let all_quick = self.vectorized(
            #[inline(always)]
            || quick_residues(values, slots, p),
        );
        if all_quick {
            return true;
        }
        for (slot, value) in slots.iter_mut().zip(values) {
            let Some(spelled) = value.spell() else { return false };
            *slot = self.residue(spelled);
        }
        true
    }

    #[inline(never)]
    fn reverse(&self, residues: &mut [W]) {
        self.vectorized(
            #[inline(always)]
            || residues.reverse(),
        );
    }

    fn residue(&self, Spelled { negative, magnitude, shift }: Spelled) -> W {
        let modulus = &self.modulus;
        let mut residue = modulus.reduce(magnitude);
        if shift > 0 {
            residue = modulus.mul(residue, modulus.pow(modulus.reduce(2), shift.into()));
        }
        W::truncate(if negative { modulus.sub(0, residue) } else { residue })
    }
}

/// Whether all the residues that it wrote are right.
#[inline(always)]
fn quick_residues<W: Word, M: Machine>(values: &[M], slots: &mut [W], p: u64) -> bool {
    let mut all_quick = true;
    for (slot, value) in slots.iter_mut().zip(values) {
        let (residue, quick) = value.quick_residue(p);
        *slot = W::truncate(residue);
        all_quick &= quick;
    }
    all_quick
}
