//! The pivots that an elimination has found in a square matrix.

use crate::Result;
use crate::runtime::memory;

/// The pivot row of a free unknown.
pub(crate) const NO_ROW: u32 = u32::MAX;

/// The rank profile matrix, as the row of each column's pivot, or [`NO_ROW`].
pub(crate) struct RankProfile(pub(crate) Vec<u32>);

impl RankProfile {
    /// The columns without a pivot, in order.
    pub(crate) fn free_columns(&self) -> Result<Vec<usize>> {
        memory::collect((0..self.0.len()).filter(|&col| self.0[col] == NO_ROW))
    }

    /// That of the transpose.
    pub(crate) fn transposed(&self) -> Result<Self> {
        let mut cols = memory::filled(self.0.len(), NO_ROW)?;
        self.by_columns().for_each(|(row, col)| cols[row] = col as u32);
        Ok(Self(cols))
    }

    /// The row and the column of each pivot, by increasing row.
    pub(crate) fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        memory::collect(self.transposed()?.by_columns().map(|(col, row)| (row, col)))
    }

    fn by_columns(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().enumerate().filter(|&(_, &row)| row != NO_ROW).map(|(col, &row)| (row as usize, col))
    }
}
