//! Machine integers as they are, for the matrices over Q that need no big numbers.

use dashu_int::IBig;

use super::{Cells, CellsMut, View, ViewMut, match_cells};
use crate::Result;
use crate::arithmetic::field::{Element, Rational, Rationals};
use crate::arithmetic::kernel::{self, Machine, Spelled};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::Mat;

impl Element for i64 {
    #[inline]
    fn is_zero(&self) -> bool {
        *self == 0
    }

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl View<'_> {
    pub(crate) fn holds_machine_numbers(&self) -> bool {
        match_cells!(Cells, self.cells, _ => true, _ => false)
    }

    /// Reads the entries from `corner` on. False unless the view holds machine numbers, and each of these
    /// is an integer below 2^63 in absolute value.
    pub(crate) fn read_integers(&self, corner: (usize, usize), target: MatMut<'_, i64>) -> bool {
        let Some(((row, col), target)) = self.frame.stored_part(corner, target) else { return true };
        let rows = row..row + target.rows();
        let cols = col..col + target.cols();
        match_cells!(Cells, self.cells, data => copy_integers(data.block(rows, cols), target), _ => false)
    }
}

fn copy_integers<M: Machine>(source: MatRef<'_, M>, target: MatMut<'_, i64>) -> bool {
    let mut all_fit = true;
    target.zip_with(source, |slot, value| match value.spell() {
        Some(Spelled { negative, magnitude, shift }) => {
            all_fit &= shift < magnitude.leading_zeros();
            let magnitude = magnitude.wrapping_shl(shift) as i64;
            *slot = if negative { magnitude.wrapping_neg() } else { magnitude };
        }
        None => all_fit = false,
    });
    all_fit
}

impl ViewMut<'_> {
    /// [`Self::write`] over Q, for a view of the shape of `source`.
    pub(crate) fn write_integers(mut self, source: MatRef<'_, i64>) -> Result<()> {
        let oriented = if self.frame.transposed { source.t() } else { source };
        let is_written = match_cells!(CellsMut, &mut self.cells,
            data => write_if_all_fit(oriented, data.view_mut()),
            _ => false,
        );
        if is_written {
            return Ok(());
        }
        let mut values = Mat::<Rational>::zeros(source.rows(), source.cols())?;
        values.view_mut().zip_with(source, |slot, &value| *slot = IBig::from(value).into());
        self.write(&Rationals, values.view())
    }
}

/// The rows or the columns of `source` must be contiguous.
fn write_if_all_fit<M: Machine>(source: MatRef<'_, i64>, target: MatMut<'_, M>) -> bool {
    let by_rows = source.has_contiguous_rows() && (source.cols() > 1 || !source.t().has_contiguous_rows());
    let lines = if by_rows { source } else { source.t() };
    let lowest = M::MIN.max(i64::MIN.into()) as i64;
    let highest = M::MAX.min(i64::MAX.into()) as i64;
    kernel::vectorized(
        #[inline(always)]
        || {
            let fits =
                |line: &[i64]| line.iter().fold(true, |all, value| all & (lowest..=highest).contains(value));
            let all_fit = source.is_empty() || (0..lines.rows()).all(|i| fits(lines.row(i)));
            if all_fit {
                target.zip_with_inlined(source, |slot, &value| *slot = M::from_wrapped(value as u64));
            }
            all_fit
        },
    )
}
