//! An elimination over GF(2) that is done on packed rows, and unpacked afterwards.

use super::Echelon;
use crate::Result;
use crate::arithmetic::field::Element;
use crate::arithmetic::kernel::{BitKernel, as_residues, as_residues_mut};
use crate::arithmetic::strided::MatMut;
use crate::dense::bits::{BitEchelon, BitMat, PivotTest};
use crate::dense::select::gather_rows_into;

/// Whether packing pays for a matrix with these rows, and room for `most` pivots.
pub(super) fn suits(most: usize, rows: usize) -> bool {
    most >= 8 && most * rows >= 400
}

impl<E: Element> Echelon<E> {
    /// Fills in all but the inverses of the pivots. Its matrices must have their shapes, and its lists room.
    pub(super) fn eliminate_packed(
        &mut self,
        kernel: BitKernel,
        a: MatMut<'_, E>,
        candidates: usize,
        accepts: PivotTest<'_>,
    ) -> Result<()> {
        let mut bits = BitMat::packed(kernel, as_residues(a.view()))?;
        let echelon = BitEchelon::new(kernel, &mut bits, candidates, accepts)?;
        let rank = echelon.rank();
        if rank == 0 {
            return Ok(());
        }
        self.pivot_rows.extend_from_slice(&echelon.pivot_rows);
        self.pivot_cols.extend_from_slice(&echelon.pivot_cols);
        self.first_nonzeros.extend_from_slice(&echelon.pivot_cols);
        bits.unpack(kernel, (0, 0), as_residues_mut(a))?;
        echelon.multipliers.unpack(
            kernel,
            (0, 0),
            as_residues_mut(self.multipliers.block_mut(.., ..rank)),
        )?;

        let basis_columns = bits.transposed(kernel, rank)?;
        let mut triangle_columns = BitMat::zeros(rank, rank)?;
        gather_rows_into(triangle_columns.words_mut(), basis_columns.words(), &echelon.pivot_cols);
        triangle_columns.unpack(kernel, (0, 0), as_residues_mut(self.triangle.block_mut(..rank, ..rank).t()))
    }
}
