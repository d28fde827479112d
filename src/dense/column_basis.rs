//! The first independent columns of a matrix, and the others in terms of them.

use super::{Echelon, Mat, complement, gather_cols, gather_rows, solve_unit_upper};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::runtime::{memory, sort};

/// The columns `others` of a matrix are its columns `chosen` times `weights`. Both lists increase. All three depend
/// only on the space that the rows span.
pub(crate) struct ColumnBasis<E> {
    pub(crate) chosen: Vec<usize>,
    pub(crate) others: Vec<usize>,
    pub(crate) weights: Mat<E>,
}

impl<E: Element> ColumnBasis<E> {
    /// Reads them from the reduced echelon form, in O(m n r). `a` is laid out by rows.
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, mut a: Mat<E>) -> Result<Self> {
        let echelon = Echelon::new(field, a.view_mut())?;
        let others = complement(&echelon.pivot_cols, a.cols())?;
        let mut weights = gather_cols(a.block(..echelon.rank(), ..), &others)?;
        solve_unit_upper(field, echelon.triangle(), weights.view_mut())?;

        // The echelon form lists its pivots by row.
        let mut chosen = echelon.pivot_cols;
        if !chosen.is_sorted() {
            let mut by_col = memory::collect(0..chosen.len())?;
            sort::by_lookup(&mut by_col, &chosen);
            weights = gather_rows(weights.view(), &by_col)?;
            chosen = memory::collect(by_col.iter().map(|&row| chosen[row]))?;
        }
        Ok(Self { chosen, others, weights })
    }

    pub(crate) fn rank(&self) -> usize {
        self.chosen.len()
    }
}
