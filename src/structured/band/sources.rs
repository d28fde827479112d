//! Making a band from its diagonals, or from a list of entries.

use super::{Band, Bandwidths, fullness};
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::SharedReader;
use crate::{Error, Result};

/// Entries that are cleared and then read at once, while they are in cache.
const CHUNK_ENTRIES: usize = 1 << 15;

/// The fewest columns in such a chunk: a source that is stored by diagonals gives this many in a run.
const MIN_CHUNK_COLUMNS: usize = 256;

impl<E: Element> Band<E> {
    /// `read` gives blocks of the matrix that has a row for each diagonal. It is never asked for a place that
    /// lies outside the n x n matrix. `widths` must be [`within`](Bandwidths::within) n.
    pub(crate) fn from_diagonals(n: usize, widths: Bandwidths, read: &SharedReader<'_, E>) -> Result<Self> {
        debug_assert_eq!(widths, widths.within(n));
        let total = widths.total();
        let mut values = memory::with_capacity(n.checked_mul(total).ok_or(Error::OUT_OF_MEMORY)?)?;
        let chunk_columns = (CHUNK_ENTRIES / total).max(MIN_CHUNK_COLUMNS);
        for start in (0..n).step_by(chunk_columns) {
            progress::checkpoint("read", start, n)?;
            let cols = start..n.min(start + chunk_columns);
            values.try_pad(cols.len() * total)?;
            let chunk = MatMut::row_major(&mut values[start * total..], cols.len(), total, total);
            let mut chunk = chunk.expect("sized so").t();

            let touches_corner = cols.start < widths.above || cols.end + widths.below > n;
            if !touches_corner {
                read((0, start), chunk)?;
                continue;
            }
            for diagonal in 0..total {
                let first = widths.above.saturating_sub(diagonal).max(cols.start);
                let end = (n - diagonal.saturating_sub(widths.above)).min(cols.end);
                if first < end {
                    read(
                        (diagonal, first),
                        chunk.block_mut(diagonal..=diagonal, first - start..end - start),
                    )?;
                }
            }
        }
        Self { n, widths, values }.trimmed()
    }

    /// The band of these (row, column, value), of which repeated ones add up. `None` if they leave it too empty to
    /// keep. `widths` must hold them all.
    pub(crate) fn from_entries<'a, F: Field<Elem = E>>(
        field: &F,
        n: usize,
        mut widths: Bandwidths,
        entries: impl ExactSizeIterator<Item = (usize, usize, &'a E)> + Clone,
    ) -> Result<Option<Self>> {
        // A band that is much larger than the list is made only if the positions show that it will be kept.
        if n * widths.total() > 2 * entries.len() {
            let nonzero = entries.clone().filter(|(_, _, value)| !value.is_zero());
            let positions = nonzero.map(|(row, col, _)| (row, col));
            widths = Bandwidths::around(positions.clone());
            if !fullness::is_full_enough(n, widths, positions)? {
                return Ok(None);
            }
        }
        let band = Self::from_entries_within(field, n, widths, entries)?;
        Ok(band.is_full_enough()?.then_some(band))
    }

    /// The band of these entries, however empty it is. `widths` must hold all that are not zero.
    pub(crate) fn from_entries_within<'a, F: Field<Elem = E>>(
        field: &F,
        n: usize,
        widths: Bandwidths,
        entries: impl ExactSizeIterator<Item = (usize, usize, &'a E)>,
    ) -> Result<Self> {
        let count = entries.len();
        let mut band = Self::zeros(n, widths)?;
        for (index, (row, col, value)) in entries.enumerate() {
            if index % CHUNK_ENTRIES == 0 {
                progress::checkpoint("read", index, count)?;
            }
            if !value.is_zero() {
                let place = band.place(row, col);
                band.values[place] = field.add(&band.values[place], value);
            }
        }
        band.trimmed()
    }

    /// The same matrix, without the outer diagonals that are zero.
    pub(super) fn trimmed(self) -> Result<Self> {
        let Bandwidths { below, above } = self.widths;
        let mut first = above;
        let mut last = above;
        for column in self.values.chunks_exact(self.widths.total()) {
            if first == 0 && last == above + below {
                return Ok(self);
            }
            first = E::first_nonzero(&column[..first]).unwrap_or(first);
            let beyond = column[last + 1..].iter().rposition(|entry| !entry.is_zero());
            last += beyond.map_or(0, |distance| distance + 1);
        }
        let widths = Bandwidths { below: last - above, above: above - first };
        if widths == self.widths {
            return Ok(self);
        }
        let mut values = memory::with_capacity(self.n * widths.total())?;
        for column in self.values.chunks_exact(self.widths.total()) {
            values.try_extend(&column[first..=last])?;
        }
        Ok(Self { n: self.n, widths, values })
    }
}

impl Bandwidths {
    /// The least that hold every (row, column).
    pub(crate) fn around(positions: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut widths = Self::default();
        positions.for_each(|(row, col)| widths.include(row, col));
        widths
    }

    #[inline]
    pub(crate) fn include(&mut self, row: usize, col: usize) {
        self.below = self.below.max(row.saturating_sub(col));
        self.above = self.above.max(col.saturating_sub(row));
    }
}
