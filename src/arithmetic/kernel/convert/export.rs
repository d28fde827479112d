//! From residues to the caller's numbers.

use super::{INTERLEAVED_PIECE, MAX_INTERLEAVED, Machine};
use crate::arithmetic::kernel::{Kernel, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

impl<W: Word> Kernel<W> {
    /// Writes residues as numbers in [0, p), or around zero. The type must hold that range.
    #[inline(never)]
    pub(crate) fn export<M: Machine>(
        &self,
        source: MatRef<'_, W>,
        mut target: MatMut<'_, M>,
        balanced: bool,
    ) {
        assert_eq!(source.shape(), target.shape());
        if source.is_empty() {
            return;
        }
        let p = self.modulus.p();
        let largest = if balanced { p / 2 } else { p };
        if let Some(slots) = target.as_slice_mut() {
            if let Some(residues) = source.as_slice() {
                return self.export_run(residues, slots, largest);
            }
            if source.cols() <= MAX_INTERLEAVED && source.t().has_contiguous_rows() {
                return self.export_interleaved(source.t(), slots, largest);
            }
        }
        let (source, mut target) =
            if target.prefers_rows() { (source, target) } else { (source.t(), target.t()) };
        if source.has_contiguous_rows() && target.has_contiguous_rows() {
            for i in 0..source.rows() {
                self.export_run(source.row(i), target.row_mut(i), largest);
            }
        } else {
            target.zip_one_by_one(source, |slot, &residue| *slot = exported(residue, largest, p));
        }
    }

    /// `slots` are the rows of the target, one after another. Each row of `columns` is one of its columns.
    fn export_interleaved<M: Machine>(&self, columns: MatRef<'_, W>, slots: &mut [M], largest: u64) {
        let width = columns.rows();
        let step = INTERLEAVED_PIECE / width;
        let mut residues = [W::ZERO; INTERLEAVED_PIECE];
        for (index, piece) in slots.chunks_mut(step * width).enumerate() {
            let residues = &mut residues[..piece.len()];
            for col in 0..width {
                let entries = &columns.row(col)[index * step..];
                for (row, &entry) in residues.chunks_exact_mut(width).zip(entries) {
                    row[col] = entry;
                }
            }
            self.export_run(residues, piece, largest);
        }
    }

    /// Only this loop is compiled for each instruction set.
    #[inline(never)]
    fn export_run<M: Machine>(&self, residues: &[W], slots: &mut [M], largest: u64) {
        let p = self.modulus.p();
        self.vectorized(
            #[inline(always)]
            || {
                for (slot, &residue) in slots.iter_mut().zip(residues) {
                    *slot = exported(residue, largest, p);
                }
            },
        );
    }
}

/// A residue above `largest` is written as a negative number.
#[inline(always)]
fn exported<W: Word, M: Machine>(residue: W, largest: u64, p: u64) -> M {
    let residue: u64 = residue.into();
    let offset = if residue > largest { p } else { 0 };
    if W::BITS == 64 {
        M::from_wrapped(residue.wrapping_sub(offset))
    } else {
        M::from_small(residue.wrapping_sub(offset))
    }
}
