//! Sparse matrices of any shape and numbering.
//!
//! An elimination takes three steps, of which only the last looks at values:
//!
//! 1. [`strip`] removes the rows and columns that have at most one entry.
//! 2. [`plan`] numbers what is left, and lays it out as square *pieces* along a diagonal.
//! 3. [`factors`] eliminates each piece, as a band or as a quasiseparable matrix.

mod factors;
pub(crate) mod ordering;
mod plan;
mod strip;

pub(crate) use factors::SparseFactors;

use crate::Result;
use crate::api::over_field::{Handle, HasMatrix};
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::sort;
use crate::sparse::ordering::{Goal, Graph, Lists, Numbering, Pair, places_in, starts_of_groups, tick};
use crate::structured::bruhat::Entry;
use crate::structured::matrix::Format;

/// With one entry in this many nonzero, the dense builder is the faster, and still O(s) an entry.
const DENSE_RATIO: usize = 8;

/// Up to this dimension, even a thin band is that full.
const MAX_NEVER_DENSE: usize = 64;

/// With more entries a row than this, whole blocks may have a low rank, which a band would not make use of.
const MAX_THIN_ROW: usize = 32;

/// The nonzero entries by rows, and in each row by increasing column.
pub(crate) struct Rows<F: Field> {
    field: F,
    cols: usize,
    pattern: Lists,
    /// One for each item of the pattern.
    values: Vec<F::Elem>,
}

impl<F: Field> Rows<F> {
    /// The entries lie within the shape, and come in any order. Repeated ones add up.
    pub(crate) fn new(
        field: &F,
        (rows, cols): (usize, usize),
        mut entries: Vec<Entry<F::Elem>>,
    ) -> Result<Self> {
        let mut grouped = Grouped::new(rows, entries.iter().map(|entry| (entry.row, entry.col)))?;
        let mut pattern = Lists::with_capacity(rows, entries.len())?;
        let mut values = memory::with_capacity(entries.len())?;
        let mut start = 0;
        for end in grouped.ends {
            let row = &mut grouped.items[start..end];
            start = end;
            sort::ascending(row)?;
            for repeats in row.chunk_by(|a, b| a.0 == b.0) {
                let (col, first) = repeats[0];
                let mut sum = std::mem::take(&mut entries[first].value);
                for &(_, repeat) in &repeats[1..] {
                    sum = field.add(&sum, &entries[repeat].value);
                }
                if !sum.is_zero() {
                    pattern.push(col)?;
                    values.try_push(sum)?;
                }
            }
            pattern.close()?;
        }
        Ok(Self { field: field.clone(), cols, pattern, values })
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.pattern.len(), self.cols)
    }

    pub(crate) fn pattern(&self) -> &Lists {
        &self.pattern
    }

    /// The columns and values of a row's entries.
    #[inline]
    fn row(&self, row: u32) -> impl Iterator<Item = (u32, &F::Elem)> {
        self.pattern.get(row).iter().copied().zip(&self.values[self.pattern.span(row)])
    }

    /// The entries at the places that `keeps` accepts.
    fn filtered(&self, keeps: impl Fn(u32, u32) -> bool) -> Result<Self> {
        let mut pattern = Lists::with_capacity(self.pattern.len(), 0)?;
        let mut values = Vec::new();
        for row in self.pattern.indices() {
            for (col, value) in self.row(row).filter(|&(col, _)| keeps(row, col)) {
                pattern.push(col)?;
                values.try_push(value.clone())?;
            }
            pattern.close()?;
        }
        Ok(Self { field: self.field.clone(), cols: self.cols, pattern, values })
    }

    fn transposed(&self) -> Result<Self> {
        let mut values = memory::filled(self.values.len(), F::Elem::default())?;
        let pattern =
            self.pattern.transposed(self.cols, |from, to| values[to].clone_from(&self.values[from]))?;
        Ok(Self { field: self.field.clone(), cols: self.pattern.len(), pattern, values })
    }
}

impl<F: HasMatrix> Rows<F> {
    /// This square matrix with index `order[k]` renamed k, for a permutation `order`.
    pub(crate) fn compressed(&self, format: Format, order: &[u32]) -> Result<F::Matrix> {
        let places = places_in(order, self.cols)?;
        self.submatrix(format, false, order, &|col| Some(places[col as usize] as usize))
    }

    /// The square matrix of these `rows`, of which any past the last is zero. `place_of` gives the new
    /// index of each column that stays. If it `is_banded`, it is fit only to be eliminated.
    fn submatrix(
        &self,
        format: Format,
        is_banded: bool,
        rows: &[u32],
        place_of: &(impl Fn(u32) -> Option<usize> + Sync),
    ) -> Result<F::Matrix> {
        let n = rows.len();
        let exists = |row: u32| (row as usize) < self.pattern.len();
        let row_at = |place: usize| {
            let entries = exists(rows[place]).then(|| self.row(rows[place])).into_iter().flatten();
            entries.filter_map(|(col, value)| Some((place_of(col)?, value)))
        };
        let count: usize =
            rows.iter().filter(|&&row| exists(row)).map(|&row| self.pattern.span(row).len()).sum();

        if count >= n * n / DENSE_RATIO && n > MAX_NEVER_DENSE {
            let read = |(first_row, first_col): (usize, usize), mut block: MatMut<'_, F::Elem>| {
                block.view_mut().set_zero();
                let cols = first_col..first_col + block.cols();
                for i in 0..block.rows() {
                    for (col, value) in row_at(first_row + i).filter(|(col, _)| cols.contains(col)) {
                        block[(i, col - first_col)].clone_from(value);
                    }
                }
                Ok(())
            };
            return Handle::from_dense(&self.field, format, n, &read);
        }

        let mut entries = memory::with_capacity(count)?;
        for row in 0..n {
            tick(row)?;
            row_at(row).try_for_each(|(col, value)| {
                entries.try_push(Entry { row: row as u32, col: col as u32, value: value.clone() })
            })?;
        }
        if is_banded && count <= MAX_THIN_ROW * n {
            return Handle::from_entries_as_band(&self.field, n, entries);
        }
        Handle::from_entries(&self.field, format, n, entries)
    }
}

/// A counting sort of positions by their rows.
struct Grouped {
    /// The column of each position, and its index in the input.
    items: Vec<(u32, usize)>,
    /// Where each row ends among them.
    ends: Vec<usize>,
}

impl Grouped {
    fn new(rows: usize, positions: impl ExactSizeIterator<Item = (u32, u32)> + Clone) -> Result<Self> {
        let mut next = starts_of_groups(rows, positions.clone().map(|(row, _)| row))?;
        let mut items = memory::filled(positions.len(), (0, 0))?;
        for (index, (row, col)) in positions.enumerate() {
            tick(index)?;
            items[next[row as usize]] = (col, index);
            next[row as usize] += 1;
        }
        next.truncate(rows);
        Ok(Self { items, ends: next })
    }
}

/// A numbering with small orders for the square matrix of this pattern, the same for rows and columns.
pub(crate) fn ordering(pattern: &Lists) -> Result<Vec<u32>> {
    let by_cols = pattern.transposed(pattern.len(), |_, _| {})?;
    let vertices = memory::collect(pattern.indices().map(|index| Pair { row: index, col: index }))?;
    let graph = Graph::of_matrix(pattern, &by_cols, &vertices)?;
    Ok(Numbering::new(&graph, Goal::SmallOrders)?.order)
}
