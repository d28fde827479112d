//! A strict triangle as a sum of intervals.

use std::ops::Range;

use super::Pivot;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Part, shifted};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::sort;

/// Each interval has a column vector l on its pivot's `rows` and a row vector u on its `cols`. The
/// triangle is the sum of the products l u, with all that falls outside it left out.
///
/// No pivot is on the diagonal. Both l and u have `pivot.len()` values, by increasing index. Some methods
/// take a list of *members*, which are indices of intervals.
#[derive(Default)]
pub(crate) struct Triangle<E> {
    /// Each pivot, and where its l, and right after that its u, are in `values`.
    intervals: Vec<(Pivot, usize)>,
    values: Vec<E>,
}

impl<E: Element> Triangle<E> {
    pub(crate) fn len(&self) -> usize {
        self.intervals.len()
    }

    pub(crate) fn pivot(&self, index: usize) -> Pivot {
        self.intervals[index].0
    }

    pub(crate) fn pivots(&self) -> impl ExactSizeIterator<Item = Pivot> + Clone {
        self.intervals.iter().map(|&(pivot, _)| pivot)
    }

    /// The pivot, l and u.
    #[inline]
    pub(crate) fn interval(&self, index: usize) -> (Pivot, &[E], &[E]) {
        let (pivot, offset) = self.intervals[index];
        let (l, u) = self.values[offset..][..2 * pivot.len()].split_at(pivot.len());
        (pivot, l, u)
    }

    #[inline]
    pub(crate) fn interval_mut(&mut self, index: usize) -> (Pivot, &mut [E], &mut [E]) {
        let (pivot, offset) = self.intervals[index];
        let (l, u) = self.values[offset..][..2 * pivot.len()].split_at_mut(pivot.len());
        (pivot, l, u)
    }

    pub(crate) fn intervals(&self) -> impl Iterator<Item = (Pivot, &[E], &[E])> {
        (0..self.len()).map(|index| self.interval(index))
    }

    /// Makes room for intervals of this total length at once.
    pub(crate) fn reserve(&mut self, length: usize) -> Result<()> {
        Ok(self.values.try_reserve(length.saturating_mul(2))?)
    }

    /// Adds an interval, and returns its l and u, which are zero.
    pub(crate) fn push(&mut self, pivot: Pivot) -> Result<(&mut [E], &mut [E])> {
        debug_assert!(pivot.row != pivot.col);
        self.intervals.try_push((pivot, self.values.len()))?;
        self.values.try_pad(2 * pivot.len())?;
        let (_, l, u) = self.interval_mut(self.len() - 1);
        Ok((l, u))
    }

    /// Adds the entries of `column` times `row` that lie in `part`. Each is given as (index, value) by
    /// increasing index. The interval is as short as their zeros allow.
    pub(crate) fn push_product<'a>(
        &mut self,
        part: Part,
        column: impl DoubleEndedIterator<Item = (usize, &'a E)> + Clone,
        row: impl DoubleEndedIterator<Item = (usize, &'a E)> + Clone,
    ) -> Result<()> {
        // The pivot is the nonzero entry of the product that lies farthest into `part`.
        let index_if_nonzero = |(index, value): (usize, &E)| (!value.is_zero()).then_some(index);
        let pivot_row = match part {
            Part::Lower => column.clone().rev().find_map(index_if_nonzero),
            Part::Upper => column.clone().find_map(index_if_nonzero),
        };
        let pivot_col = match part {
            Part::Lower => row.clone().find_map(index_if_nonzero),
            Part::Upper => row.clone().rev().find_map(index_if_nonzero),
        };
        let Some(pivot) = pivot_row.zip(pivot_col).map(|(row, col)| Pivot { row, col }) else {
            return Ok(());
        };
        if pivot.len() == 0 || pivot.part() != part {
            return Ok(());
        }

        let rows = pivot.rows();
        let cols = pivot.cols();
        let (l, u) = self.push(pivot)?;
        for (i, value) in column.filter(|(i, _)| rows.contains(i)) {
            l[i - rows.start].clone_from(value);
        }
        for (j, value) in row.filter(|(j, _)| cols.contains(j)) {
            u[j - cols.start].clone_from(value);
        }
        Ok(())
    }

    /// Adds the entries of `left` times `right` that lie in `part`. The product starts at (`row`, `col`).
    pub(crate) fn push_factors(
        &mut self,
        part: Part,
        (row, col): (usize, usize),
        left: MatRef<'_, E>,
        right: MatRef<'_, E>,
    ) -> Result<()> {
        for k in 0..left.cols() {
            let l = (0..left.rows()).map(|i| (row + i, &left[(i, k)]));
            let u = (0..right.cols()).map(|j| (col + j, &right[(k, j)]));
            self.push_product(part, l, u)?;
        }
        Ok(())
    }

    pub(crate) fn sort_by_row(&mut self) -> Result<()> {
        sort::ascending(&mut self.intervals)
    }

    pub(super) fn map<T: Element>(&self, convert: impl Fn(&E) -> Option<T>) -> Result<Option<Triangle<T>>> {
        let intervals = memory::copied(&self.intervals)?;
        Ok(map_all(&self.values, convert)?.map(|values| Triangle { intervals, values }))
    }

    /// Those of `members` whose pivot is `wanted`.
    pub(crate) fn select(&self, members: &[u32], wanted: &dyn Fn(Pivot) -> bool) -> Result<Vec<u32>> {
        memory::collect(members.iter().copied().filter(|&member| wanted(self.pivot(member as usize))))
    }

    /// The l of each of `members` on `rows`, as the columns of a matrix.
    pub(crate) fn left_factor(&self, members: &[u32], rows: Range<usize>) -> Result<Mat<E>> {
        let intervals = members.iter().map(|&member| self.interval(member as usize));
        let vectors = intervals.map(|(pivot, l, _)| (pivot.rows(), l));
        let transposed = as_rows(Layout::Rows, vectors, rows)?;
        Ok(transposed.into_transposed())
    }

    /// The u of each of `members` on `cols`, as the rows of a matrix.
    pub(crate) fn right_factor(&self, layout: Layout, members: &[u32], cols: Range<usize>) -> Result<Mat<E>> {
        let intervals = members.iter().map(|&member| self.interval(member as usize));
        let vectors = intervals.map(|(pivot, _, u)| (pivot.cols(), u));
        as_rows(layout, vectors, cols)
    }

    /// Writes `part` of the diagonal block on `span` into `target`. `members` has every interval that meets
    /// it.
    ///
    /// A large block is halved. Its off-diagonal quarter is one product, of the intervals that cross the
    /// middle, and the two diagonal quarters are written in the same way.
    pub(crate) fn write_diagonal_block<F: Field<Elem = E>>(
        &self,
        field: &F,
        part: Part,
        members: &[u32],
        span: Range<usize>,
        mut target: MatMut<'_, E>,
    ) -> Result<()> {
        /// Up to this size, computing the other triangle too costs less than avoiding it.
        const WHOLE_BLOCK: usize = 64;

        if span.len() <= WHOLE_BLOCK {
            return self.write_small_diagonal_block(field, part, members, span, target);
        }
        let half = span.len() / 2;
        let middle = span.start + half;
        let rows = part.row_side(span.start..middle, middle..span.end);
        let cols = part.col_side(span.start..middle, middle..span.end);

        let crossing = self.select(members, &|pivot| pivot.crosses(middle))?;
        let left = self.left_factor(&crossing, rows.clone())?;
        let right = self.right_factor(Layout::Rows, &crossing, cols.clone())?;
        let off_diagonal = target.block_mut(shifted(&rows, &span), shifted(&cols, &span));
        dense::set_product(field, off_diagonal, left.view(), right.view())?;

        let early = self.select(members, &|pivot| pivot.first() < middle)?;
        let late = self.select(members, &|pivot| middle < pivot.last())?;
        let top_left = target.block_mut(..half, ..half);
        self.write_diagonal_block(field, part, &early, span.start..middle, top_left)?;
        let bottom_right = target.block(half.., half..);
        self.write_diagonal_block(field, part, &late, middle..span.end, bottom_right)
    }

    /// [`Self::write_diagonal_block`] by one product for the whole square, of which `part` is copied.
    fn write_small_diagonal_block<F: Field<Elem = E>>(
        &self,
        field: &F,
        part: Part,
        members: &[u32],
        span: Range<usize>,
        target: MatMut<'_, E>,
    ) -> Result<()> {
        let left = self.left_factor(members, span.clone())?;
        let right = self.right_factor(Layout::Rows, members, span.clone())?;
        // Both are transposed, so that row j of each is column j of the block.
        let product = dense::product(field, right.view().t(), left.view().t())?;
        let mut transposed = target.t();
        for j in 0..span.len() {
            let rows = part.row_side(0..j, j + 1..span.len());
            transposed.block_mut(j..=j, rows.clone()).copy_from(product.block(j..=j, rows));
        }
        Ok(())
    }
}

/// `None` if `convert` gives none for some value.
pub(super) fn map_all<E, T>(values: &[E], convert: impl Fn(&E) -> Option<T>) -> Result<Option<Vec<T>>> {
    let mut converted = memory::with_capacity(values.len())?;
    converted.extend(values.iter().map_while(convert));
    Ok((converted.len() == values.len()).then_some(converted))
}

/// A matrix with a row for each vector, on the indices `window`. Each vector comes with the indices of its
/// values, and is zero elsewhere.
fn as_rows<'a, E: Element>(
    layout: Layout,
    vectors: impl ExactSizeIterator<Item = (Range<usize>, &'a [E])>,
    window: Range<usize>,
) -> Result<Mat<E>> {
    let mut panel = Mat::zeros(vectors.len(), window.len())?;
    let mut rows = panel.view_mut();
    for (i, (support, values)) in vectors.enumerate() {
        let in_window = &values[shifted(&window, &support)];
        rows.row_mut(i)[shifted(&support, &window)].clone_from_slice(in_window);
    }
    if layout == Layout::Rows { Ok(panel) } else { Mat::copy_in(layout, panel.view()) }
}
