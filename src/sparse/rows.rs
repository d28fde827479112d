//! Compressed rows: the one way in which the library keeps the nonzero entries of a matrix.

use std::ops::Range;

use super::lists::{Lists, starts_of_groups, tick};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{Op, SparseVector};
use crate::runtime::memory::{self, Held, TryGrow};
use crate::runtime::sort;
use crate::structured::bruhat::Entry;

/// A list with a value for each entry.
pub(crate) trait ValueList: Sized {
    /// The values at `places`.
    fn at(&self, places: &[usize]) -> Result<Self>;

    fn try_clone(&self) -> Result<Self>;
}

impl<T: Clone> ValueList for Vec<T> {
    fn at(&self, places: &[usize]) -> Result<Self> {
        let mut values = memory::with_capacity(places.len())?;
        values.extend(places.iter().map(|&place| self[place].clone()));
        Ok(values)
    }

    fn try_clone(&self) -> Result<Self> {
        memory::copied(self)
    }
}

/// The entries by rows, and in each row by increasing column. The *place* of an entry is its index in that order.
#[derive(PartialEq)]
pub(crate) struct Rows<V> {
    /// The number of columns.
    pub(crate) width: usize,
    /// The columns of each row's entries.
    pub(crate) pattern: Lists,
    pub(crate) values: V,
}

impl<V> Rows<V> {
    /// The number of rows.
    #[inline]
    pub(crate) fn height(&self) -> usize {
        self.pattern.len()
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.height(), self.width)
    }

    /// The number of entries.
    pub(crate) fn count(&self) -> usize {
        self.pattern.total()
    }

    /// The places of a row's entries.
    #[inline]
    pub(crate) fn places(&self, row: usize) -> Range<usize> {
        self.pattern.span(row as u32)
    }

    #[inline]
    pub(crate) fn cols_of(&self, row: usize) -> &[u32] {
        self.pattern.get(row as u32)
    }

    #[inline]
    pub(crate) fn col_at(&self, place: usize) -> usize {
        self.pattern.items()[place] as usize
    }

    /// The places of those entries of a row that lie in `cols`.
    pub(crate) fn places_in(&self, row: usize, cols: &Range<usize>) -> Range<usize> {
        let start = self.places(row).start;
        let before = |col: usize| self.cols_of(row).partition_point(|&own| (own as usize) < col);
        start + before(cols.start)..start + before(cols.end)
    }

    pub(crate) fn place_of(&self, (row, col): (usize, usize)) -> Option<usize> {
        let index = self.cols_of(row).binary_search(&(col as u32)).ok()?;
        Some(self.places(row).start + index)
    }

    /// The row and column of each value in turn.
    pub(crate) fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.height()).flat_map(|row| self.cols_of(row).iter().map(move |&col| (row, col as usize)))
    }

    /// The same positions with other values.
    pub(crate) fn with_values<W>(&self, values: W) -> Result<Rows<W>> {
        Ok(Rows { width: self.width, pattern: self.pattern.try_clone()?, values })
    }

    /// Ends the row to which entries have been added.
    pub(crate) fn end_row(&mut self) -> Result<()> {
        self.pattern.close()
    }
}

impl<V: ValueList> Rows<V> {
    /// No rows yet.
    pub(crate) fn new(width: usize) -> Result<Self>
    where
        V: Default,
    {
        Ok(Self { width, pattern: Lists::with_capacity(0, 0)?, values: V::default() })
    }

    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        if op == Op::NoTrans {
            return self.with_values(self.values.try_clone()?);
        }
        let (pattern, sources) = self.pattern.transposed_with_sources(self.width)?;
        Ok(Self { width: self.height(), pattern, values: self.values.at(&sources)? })
    }

    /// `op(self)`, which is a copy only for the transpose.
    pub(crate) fn under(&self, op: Op) -> Result<Held<'_, Self>> {
        if op == Op::NoTrans { Ok(Held::Borrowed(self)) } else { self.copied(op).map(Held::Owned) }
    }
}

impl<E> Rows<Vec<E>> {
    /// The columns and values of a row's entries.
    #[inline]
    pub(crate) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, &E)> + Clone {
        self.cols_of(row).iter().map(|&col| col as usize).zip(&self.values[self.places(row)])
    }
}

impl<E: Element> Rows<Vec<E>> {
    /// The entries lie within the shape, and come in any order. Repeated ones add up, and zeros are left out.
    pub(crate) fn from_list<F: Field<Elem = E>>(
        field: &F,
        (height, width): (usize, usize),
        mut entries: Vec<Entry<E>>,
    ) -> Result<Self> {
        let positions = memory::collect(entries.iter().map(|entry| [entry.row, entry.col]))?;
        let mut rows = Self {
            width,
            pattern: Lists::with_capacity(height, entries.len())?,
            values: memory::with_capacity(entries.len())?,
        };
        let (sorted, ends) = sorted_by_position(height, positions)?;
        let mut start = 0;
        for end in ends {
            for repeats in sorted[start..end].chunk_by(|a, b| a.0 == b.0) {
                let (col, first) = repeats[0];
                let mut sum = std::mem::take(&mut entries[first].value);
                for (step, &(_, repeat)) in repeats[1..].iter().enumerate() {
                    tick(step)?;
                    sum = field.add(&sum, &entries[repeat].value);
                }
                rows.push_nonzero(col as usize, sum)?;
            }
            rows.end_row()?;
            start = end;
        }
        Ok(rows)
    }

    /// The matrix with these rows.
    pub(crate) fn from_vectors(width: usize, vectors: Vec<SparseVector<E>>) -> Result<Self> {
        let mut rows = Self::new(width)?;
        for vector in vectors {
            vector.into_iter().try_for_each(|(col, value)| rows.push_nonzero(col as usize, value))?;
            rows.end_row()?;
        }
        Ok(rows)
    }

    /// Adds an entry right of all those of the open row, unless it is zero.
    #[inline]
    pub(crate) fn push_nonzero(&mut self, col: usize, value: E) -> Result<()> {
        if value.is_zero() {
            return Ok(());
        }
        self.pattern.push(col as u32)?;
        self.values.try_push(value)
    }
}

/// A column, and the index in a list of the position that has it.
type Listed = (u32, usize);

/// The `positions` by row and then by column, and where each row ends among them.
fn sorted_by_position(height: usize, positions: Vec<[u32; 2]>) -> Result<(Vec<Listed>, Vec<usize>)> {
    // A counting sort by rows, after which each start has moved to its row's end.
    let mut ends = starts_of_groups(height, positions.iter().map(|&[row, _]| row))?;
    let mut sorted = memory::filled(positions.len(), (0, 0))?;
    for (index, [row, col]) in positions.into_iter().enumerate() {
        tick(index)?;
        sorted[ends[row as usize]] = (col, index);
        ends[row as usize] += 1;
    }
    ends.truncate(height);

    let mut start = 0;
    for (row, &end) in ends.iter().enumerate() {
        tick(row)?;
        sort::ascending(&mut sorted[start..end])?;
        start = end;
    }
    Ok((sorted, ends))
}
