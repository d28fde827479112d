//! The two factors of a dense matrix, which over GF(2) are read, found and kept as bits.

use std::mem::take;
use std::ops::Range;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel::{BitKernel, WORD_BITS, as_residues_mut};
use crate::arithmetic::strided::MatRef;
use crate::dense::bits::{BitEchelon, BitMat};
use crate::dense::view::View;
use crate::dense::{Echelon, Mat};
use crate::runtime::{memory, progress};

/// The entries that are read between two checkpoints, if they are machine numbers in a small field.
const ENTRIES_TO_READ: usize = 1 << 22;

/// A thinner matrix would take more room with its rows padded to whole vectors of bits.
const MIN_PACKED_SIDE: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Factor {
    L,
    U,
}

pub(super) struct Factors<E> {
    pub(super) pivot_rows: Vec<usize>,
    pub(super) pivot_cols: Vec<usize>,
    /// One over each pivot.
    pub(super) inverses: Vec<E>,
    storage: Storage<E>,
}

/// L may have further columns, and U further rows.
enum Storage<E> {
    Plain { l: Mat<E>, u: Mat<E> },
    Packed { l: BitMat, u: BitMat, kernel: BitKernel },
}

impl<E: Element> Factors<E> {
    pub(super) fn read<F: Field<Elem = E>>(
        field: &F,
        a: View<'_>,
        (top, left): (usize, usize),
        (rows, cols): (usize, usize),
    ) -> Result<Self> {
        let Some(kernel) = field.bit_kernel().filter(|_| rows.min(cols) >= MIN_PACKED_SIDE) else {
            let mut entries = Mat::zeros(rows, cols)?;
            let height = (ENTRIES_TO_READ / F::COST / cols.max(1)).max(1);
            for first in (0..rows).step_by(height) {
                let panel = entries.block_mut(first..rows.min(first + height), ..);
                a.read_block(field, (top + first, left), panel)?;
                progress::heartbeat()?;
            }
            return Self::new(field, entries);
        };
        let mut u = BitMat::read(field, kernel, a, (top, left), (rows, cols))?;
        let BitEchelon { pivot_rows, pivot_cols, multipliers: l, .. } =
            BitEchelon::new(kernel, &mut u, rows, &|_, _| true)?;
        let inverses = memory::filled(pivot_rows.len(), field.one())?;
        Ok(Self { pivot_rows, pivot_cols, inverses, storage: Storage::Packed { l, u, kernel } })
    }

    pub(super) fn new<F: Field<Elem = E>>(field: &F, mut a: Mat<E>) -> Result<Self> {
        let mut echelon = Echelon::new(field, a.view_mut())?;
        Ok(Self {
            pivot_rows: take(&mut echelon.pivot_rows),
            pivot_cols: take(&mut echelon.pivot_cols),
            inverses: take(&mut echelon.pivot_inverses),
            storage: Storage::Plain { l: echelon.into_multipliers(), u: a },
        })
    }

    /// The columns of L, or of the transpose of U, that belong to these `pivots`. They are zero before the row that
    /// is returned, and are given from there on. `room` is overwritten if they have to be unpacked.
    pub(super) fn panel<'a>(
        &'a self,
        factor: Factor,
        pivots: Range<usize>,
        room: &'a mut Mat<E>,
    ) -> Result<(usize, MatRef<'a, E>)> {
        let lines = match factor {
            Factor::L => &self.pivot_rows,
            Factor::U => &self.pivot_cols,
        };
        let first = lines[pivots.clone()].iter().min().expect("a panel has pivots") / WORD_BITS * WORD_BITS;
        let columns = match (&self.storage, factor) {
            (Storage::Plain { l, .. }, Factor::L) => l.block(first.., pivots),
            (Storage::Plain { u, .. }, Factor::U) => u.block(pivots, first..).t(),
            (Storage::Packed { l, kernel, .. }, Factor::L) => {
                room.reshape(l.rows() - first, pivots.len())?;
                l.unpack(*kernel, (first, pivots.start), as_residues_mut(room.view_mut()))?;
                room.view()
            }
            (Storage::Packed { u, kernel, .. }, Factor::U) => {
                room.reshape(pivots.len(), u.cols() - first)?;
                u.unpack(*kernel, (pivots.start, first), as_residues_mut(room.view_mut()))?;
                room.view().t()
            }
        };
        Ok((first, columns))
    }
}
