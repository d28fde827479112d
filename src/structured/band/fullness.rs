//! Whether a band is small for its order, decided without arithmetic.
//!
//! Columns whose farthest entries lie in different rows are independent. So the rank at a cut is at least the
//! number of different rows, on one side of it, in which a column from the other side ends.

use super::{Band, Bandwidths};
use crate::Result;
use crate::arithmetic::field::Element;
use crate::runtime::memory;
use crate::structured::bruhat::compact_elements_per_row;

impl<E: Element> Band<E> {
    /// Whether the band is proven to be no larger than the Compact Bruhat format allows for its order.
    pub(crate) fn is_full_enough(&self) -> Result<bool> {
        if self.has_full_outer_diagonal() {
            return Ok(true);
        }
        let ends_of_column = |col: usize| {
            let top = self.rows_of(col).start;
            let first = E::first_nonzero(self.column(col));
            let last = self.column(col).iter().rposition(|entry| !entry.is_zero());
            [first, last].map(|place| (place.map_or(col, |place| top + place), col))
        };
        is_full_enough(self.n, self.widths, (0..self.n).flat_map(ends_of_column))
    }

    /// The same proof from the outermost diagonal alone, which mostly ends after a part of it.
    fn has_full_outer_diagonal(&self) -> bool {
        let Bandwidths { below, above } = self.widths;
        let total = self.widths.total();
        let (place, reach) = if below >= above { (total - 1, below) } else { (0, above) };
        let Some(order) = (0..=reach).find(|&order| total <= compact_elements_per_row(order)) else {
            return false;
        };
        let needed = (order * self.n).div_ceil(reach.max(1));
        let nonzeros = self.values.iter().skip(place).step_by(total).filter(|entry| !entry.is_zero());
        nonzeros.take(needed).count() == needed
    }
}

/// `nonzeros` are positions of nonzero entries, among them the first and the last of every column.
pub(super) fn is_full_enough(
    n: usize,
    widths: Bandwidths,
    nonzeros: impl Iterator<Item = (usize, usize)>,
) -> Result<bool> {
    if widths.total() <= compact_elements_per_row(0) {
        return Ok(true);
    }
    // How far each column reaches below the diagonal, and above it.
    let mut reaches = memory::filled(n, [0u32; 2])?;
    nonzeros.for_each(|(row, col)| {
        let [below, above] = &mut reaches[col];
        *below = (*below).max(row.saturating_sub(col) as u32);
        *above = (*above).max(col.saturating_sub(row) as u32);
    });

    // For each row and triangle, the most cuts that a column crosses to end there.
    let mut crossings = memory::filled(n, [0u32; 2])?;
    for (col, &[below, above]) in reaches.iter().enumerate() {
        let from_left = &mut crossings[col + below as usize][0];
        *from_left = below.max(*from_left);
        let from_right = &mut crossings[col - above as usize][1];
        *from_right = above.max(*from_right);
    }

    // The mean over the cuts, so that one wide cut does not widen the rest.
    let mean_rank = |side: usize| crossings.iter().map(|both| both[side] as usize).sum::<usize>() / n;
    Ok(widths.total() <= compact_elements_per_row(mean_rank(0).max(mean_rank(1))))
}
