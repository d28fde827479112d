//! A rational matrix as its nonzero entries, by rows.

use std::ops::Range;

use super::values::Values;
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational};
use crate::arithmetic::strided::MatMut;
use crate::dense::Op;
use crate::runtime::memory::{self, Storage, TryGrow};
use crate::runtime::{progress, sort};
use crate::structured::bruhat::{Entry, Generator};
use crate::structured::matrix::{Format, Structured};

/// A matrix with one position in this many filled, or more, is compressed as a dense one.
const DENSE_FILL: usize = 8;

/// Equal matrices have equal `Entries`: no value is zero, and the columns of a row increase.
#[derive(PartialEq)]
pub(super) struct Entries {
    /// Where each row starts in `cols` and `values`, and the last one ends.
    pub(super) starts: Vec<usize>,
    pub(super) cols: Vec<u32>,
    pub(super) values: Values,
}

impl Entries {
    /// No rows yet. They are added by [`Self::push`] and [`Self::end_row`].
    pub(super) fn new() -> Result<Self> {
        Ok(Self { starts: memory::filled(1, 0)?, cols: Vec::new(), values: Values::default() })
    }

    pub(super) fn push(&mut self, col: usize, value: Rational) -> Result<()> {
        if value.is_zero() {
            return Ok(());
        }
        self.cols.try_push(col as u32)?;
        self.values.push(value)
    }

    #[inline]
    pub(super) fn push_small(&mut self, col: usize, value: i64) -> Result<()> {
        if value == 0 {
            return Ok(());
        }
        self.cols.try_push(col as u32)?;
        self.values.push_small(value)
    }

    pub(super) fn end_row(&mut self) -> Result<()> {
        self.starts.try_push(self.cols.len())
    }

    /// Adds a whole row.
    pub(super) fn push_small_row(&mut self, row: &[i64]) -> Result<()> {
        row.iter().enumerate().try_for_each(|(col, &value)| self.push_small(col, value))?;
        self.end_row()
    }

    /// Adds a whole row, and leaves zeros in `values`.
    pub(super) fn push_row(&mut self, values: &mut [Rational]) -> Result<()> {
        for (col, value) in values.iter_mut().enumerate() {
            self.push(col, std::mem::take(value))?;
        }
        self.end_row()
    }

    /// `list` may be in any order, and repeated positions add up.
    pub(super) fn from_list(n: usize, mut list: Vec<Entry<Rational>>) -> Result<Self> {
        sort::by_key(&mut list, |entry| (entry.row, entry.col))?;
        let mut entries = Self::new()?;
        let mut list = list.into_iter().peekable();
        for row in 0..n as u32 {
            while let Some(Entry { col, mut value, .. }) = list.next_if(|entry| entry.row == row) {
                while let Some(repeat) = list.next_if(|entry| (entry.row, entry.col) == (row, col)) {
                    progress::heartbeat()?;
                    value = value.plus(&repeat.value);
                }
                entries.push(col as usize, value)?;
            }
            entries.end_row()?;
        }
        Ok(entries)
    }

    pub(super) fn dim(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn count(&self) -> usize {
        self.cols.len()
    }

    /// The places of a row's entries in `cols` and `values`.
    #[inline]
    pub(super) fn places(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub(super) fn cols_of(&self, row: usize) -> &[u32] {
        &self.cols[self.places(row)]
    }

    /// The places of those entries of a row that lie in `cols`.
    pub(super) fn places_in(&self, row: usize, cols: &Range<usize>) -> Range<usize> {
        let before = |col: usize| self.cols_of(row).partition_point(|&own| (own as usize) < col);
        self.starts[row] + before(cols.start)..self.starts[row] + before(cols.end)
    }

    pub(super) fn place_of(&self, (row, col): (usize, usize)) -> Option<usize> {
        let index = self.cols_of(row).binary_search(&(col as u32)).ok()?;
        Some(self.starts[row] + index)
    }

    /// The row and column of each value in turn.
    pub(super) fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.dim()).flat_map(|row| self.cols_of(row).iter().map(move |&col| (row, col as usize)))
    }

    /// The same positions with other values, none of which may be zero.
    pub(super) fn with_values(&self, values: Values) -> Result<Self> {
        debug_assert_eq!(values.len(), self.count());
        Ok(Self { starts: memory::copied(&self.starts)?, cols: memory::copied(&self.cols)?, values })
    }

    /// A copy of `op(self)`.
    pub(super) fn copied(&self, op: Op) -> Result<Self> {
        if op == Op::NoTrans {
            return self.with_values(self.values.try_clone()?);
        }
        // A counting sort by column.
        let mut starts = memory::filled(self.dim() + 1, 0)?;
        for &col in &self.cols {
            starts[col as usize + 1] += 1;
        }
        for col in 0..self.dim() {
            starts[col + 1] += starts[col];
        }
        let mut next = memory::copied(&starts)?;
        let mut rows = memory::filled(self.count(), 0)?;
        let mut sources = memory::filled(self.count(), 0)?;
        for (place, (row, col)) in self.positions().enumerate() {
            rows[next[col]] = row as u32;
            sources[next[col]] = place;
            next[col] += 1;
        }
        Ok(Self { starts, cols: rows, values: self.values.gathered(sources.into_iter().map(Some))? })
    }

    /// The block on the diagonal whose rows and columns are `span`.
    pub(super) fn principal(&self, span: Range<usize>) -> Result<Self> {
        let mut block = Self::new()?;
        for row in span.clone() {
            for place in self.places_in(row, &span) {
                block.push(self.cols[place] as usize - span.start, self.values.get(place).clone())?;
            }
            block.end_row()?;
        }
        Ok(block)
    }

    /// Writes the block from `corner` on into `target`, where `value` gives what stands at a place.
    pub(super) fn read<E: Element>(
        &self,
        (first_row, first_col): (usize, usize),
        mut target: MatMut<'_, E>,
        value: impl Fn(usize) -> E,
    ) {
        target.view_mut().set_zero();
        let cols = first_col..first_col + target.cols();
        for i in 0..target.rows() {
            for place in self.places_in(first_row + i, &cols) {
                target[(i, self.cols[place] as usize - first_col)] = value(place);
            }
        }
    }

    /// The canonical generator of the image in `field`, by the dense sweep if it `is_wide` or dense. `None` if the
    /// characteristic divides a denominator.
    pub(super) fn generator_in<F: Field>(
        &self,
        field: &F,
        is_wide: bool,
    ) -> Result<Option<Generator<F::Elem>>> {
        let Some(residues) = self.values.residues(field)? else { return Ok(None) };
        let generator = match is_wide || self.is_dense() {
            true => Generator::from_dense(field, self.dim(), &self.reader(&residues))?,
            false => Generator::from_sparse(field, self.dim(), self.listed(residues)?)?.minimized(field)?,
        };
        Ok(Some(generator))
    }

    /// The image in `field`. `None` if the characteristic divides a denominator.
    pub(super) fn image<F: Field>(&self, field: &F, format: Format) -> Result<Option<Structured<F>>> {
        let Some(residues) = self.values.residues(field)? else { return Ok(None) };
        let image = match self.is_dense() {
            true => Structured::from_dense(field, format, self.dim(), &self.reader(&residues))?,
            false => Structured::from_entries(field, format, self.dim(), self.listed(residues)?)?,
        };
        Ok(Some(image))
    }

    /// Reads blocks of the matrix that has `values` in our positions.
    fn reader<E: Element>(
        &self,
        values: &[E],
    ) -> impl Fn((usize, usize), MatMut<'_, E>) -> Result<()> + Sync {
        move |corner, target| {
            self.read(corner, target, |place| values[place].clone());
            Ok(())
        }
    }

    pub(super) fn is_dense(&self) -> bool {
        self.count() * DENSE_FILL >= self.dim() * self.dim()
    }

    /// The positions, each with its own of `values`.
    fn listed<E>(&self, values: Vec<E>) -> Result<Vec<Entry<E>>> {
        let mut list = memory::with_capacity(self.count())?;
        for ((row, col), value) in self.positions().zip(values) {
            list.try_push(Entry { row: row as u32, col: col as u32, value })?;
        }
        Ok(list)
    }

    pub(super) fn storage(&self) -> Storage {
        Storage::total([Storage::of(&self.starts), Storage::of(&self.cols), self.values.storage()])
    }
}
