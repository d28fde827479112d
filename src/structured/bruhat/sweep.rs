//! The elimination that finds a triangle's pivots and intervals, a panel of rows at a time.
//!
//! It gives the results of the paper's LT-RPM (Algorithm 2) and LT-Bruhat (Algorithm 12). Those recurse on
//! quadrants of a stored matrix. The sweep sees each row once, and keeps at most s rows, where s is the
//! order.
//!
//! # Coordinates
//!
//! Both triangles are mirrored into one shape, the paper's *left triangular* matrix: the lower triangle is
//! turned upside down, and the upper one is read from right to left. Row i then has n - 1 - i entries, and
//! the old diagonal is the antidiagonal. [`Pivot::mirrored`] converts between the two.
//!
//! A *panel* is the next few rows. Its last columns are its *own block*, the square on the antidiagonal. The
//! columns before that are its *left block*, and they are the columns that the next panel still has:
//!
//! ```text
//!     left block   own block
//!     x x x x x    x x .        x  an entry of the triangle
//!     x x x x x    x . .        .  on or beyond the antidiagonal: any value
//!     x x x x x    . . .
//! ```
//!
//! A value beyond the triangle needs no mask. As an entry of a pivot row it reaches only later rows, which are
//! shorter. As a multiplier it changes only the columns from its own on, since a pivot row is zero left of its
//! pivot. So it never gets into the triangle.
//!
//! # Steps
//!
//! The *live rows* are the earlier pivot rows whose pivot is in a column of the panel. Their number is the
//! rank of the block that the earlier rows have in those columns, so it is at most s however many pivots there
//! are in all. For each panel:
//!
//! 1. Subtract the multiples of the live rows that clear their pivot columns: [`Sweep::reduce`].
//! 2. Bring what is left to echelon form. Where a row's first nonzero entry is inside the triangle, it is a
//!    new pivot: the row is scaled to a leading one, opens an interval and becomes live:
//!    [`Sweep::open_intervals`].
//! 3. Extend the interval of each live row. Its multipliers are the next piece of l, and its entries in the
//!    own block are the next piece of u: [`Sweep::extend_intervals`].
//! 4. Drop the own block, and the live rows whose pivot is in it. Their intervals are complete:
//!    [`Sweep::keep_survivors`].
//!
//! A row costs O(s) for each column of its panel. `from_dense` passes all the columns, which takes O(n^2 s)
//! in all. `from_sss` passes O(s) columns that stand for the whole left block, which takes O(n s^2).

use std::ops::Range;

use super::sketch::Sketch;
use super::{Pivot, Triangle};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Basis, Echelon, Layout, Mat, Part, shifted};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::sort;

/// After a pivot in a panel's left block, this many rows must go by without another before a sketch is tried.
const QUIET_ROWS: usize = 8;

/// The state between two panels. Its invariants are these:
///
/// - `live_intervals`, `live_pivots` and `live_rows` each have one item for each live row, in the same order.
/// - `live_pivots` increases strictly, and none is less than `first_stored_col`.
/// - Each live row is one at its pivot, and zero left of it.
/// - The l of each interval is written on the rows before `next_row`, and its u on the columns that have been
///   dropped. So an interval that is not live is complete.
pub(super) struct Sweep<E> {
    part: Part,
    n: usize,
    /// The first row of the next panel.
    next_row: usize,
    /// The intervals found so far, in the coordinates of the whole matrix.
    triangle: Triangle<E>,
    /// The index in `triangle` of each live row's interval.
    live_intervals: Vec<usize>,
    /// The pivot of each live row, as a column of the next panel.
    live_pivots: Vec<usize>,
    /// The live rows, on the next panel's columns from `first_stored_col` on. Any further columns are unused.
    live_rows: Mat<E>,
    first_stored_col: usize,
    /// The row after the last one whose pivot was in the left block of its panel.
    quiet_since: usize,
}

/// What one live row contributes to a panel: the column `multipliers` times the row `entries`.
struct Contribution<'a, E> {
    /// One for each row of the panel.
    multipliers: &'a [E],
    /// The live row. It ends with the panel's last column, and some of its leading zeros may be left out.
    entries: &'a [E],
}

impl<E: Element> Sweep<E> {
    pub(super) fn new(part: Part, n: usize) -> Result<Self> {
        Ok(Self {
            part,
            n,
            next_row: 0,
            triangle: Triangle::default(),
            live_intervals: Vec::new(),
            live_pivots: Vec::new(),
            live_rows: Mat::zeros(0, n)?,
            first_stored_col: 0,
            quiet_since: 0,
        })
    }

    pub(super) fn live_count(&self) -> usize {
        self.live_intervals.len()
    }

    /// Steps 1 to 4 for the next rows. `column_of` maps each column of the panel's left block to the column
    /// of the left triangular matrix that it holds.
    pub(super) fn eliminate_panel<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        mut panel: MatMut<'_, E>,
        column_of: &dyn Fn(usize) -> usize,
    ) -> Result<()> {
        self.debug_assert_ready_for(field, panel.view());
        let multipliers = self.reduce(field, panel.view_mut())?;
        self.eliminate_remainder(field, panel, 0, &multipliers, column_of)?;
        Ok(())
    }

    /// [`Self::eliminate_panel`] for a panel that has all the columns. Step 1 leaves out the left block if
    /// `sketch`, a random test that can wrongly pass, finds that it would become zero.
    pub(super) fn eliminate_panel_sketched<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        mut panel: MatMut<'_, E>,
        sketch: &mut Sketch<'_, E>,
    ) -> Result<()> {
        self.debug_assert_ready_for(field, panel.view());
        let left_width = panel.cols() - panel.rows();
        let live_rows_changed = match self.multipliers_that_clear_left_block(field, panel.view(), sketch)? {
            Some(multipliers) => {
                let own_cols = left_width - self.first_stored_col..panel.cols() - self.first_stored_col;
                let live_rows = self.live_rows.block(.., own_cols);
                let mut own_block = panel.block(.., left_width..);
                dense::sub_product(field, own_block.view_mut(), multipliers.view(), live_rows)?;
                self.eliminate_remainder(field, own_block, left_width, &multipliers, &|col| col)?
            }
            None => {
                let multipliers = self.reduce(field, panel.view_mut())?;
                self.eliminate_remainder(field, panel, 0, &multipliers, &|col| col)?
            }
        };
        if live_rows_changed {
            sketch.forget_rows();
        }
        Ok(())
    }

    /// Rewrites the live rows for a next panel that has more columns than the last left block. Column j of
    /// that left block becomes column `places[j]`, and the columns `others` are the old ones times `weights`.
    /// Each of `others` must combine only columns to its left, so that no pivot changes.
    pub(super) fn insert_columns<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        places: &[usize],
        others: &[usize],
        weights: MatRef<'_, E>,
    ) -> Result<()> {
        debug_assert!(places.is_sorted());
        let mut widened = Mat::zeros(self.live_count(), places.len() + others.len())?;
        if self.live_count() > 0 {
            let first = self.first_stored_col;
            let old_cols = self.live_rows.block(.., ..places.len() - first);
            dense::scatter_cols(widened.view_mut(), &places[first..], old_cols);
            let new_cols = dense::product(field, old_cols, weights.block(first.., ..))?;
            dense::scatter_cols(widened.view_mut(), others, new_cols.view());
            for pivot in &mut self.live_pivots {
                *pivot = places[*pivot];
            }
        }
        self.live_rows = widened;
        self.first_stored_col = 0;
        Ok(())
    }

    /// The triangle, once all n rows have been eliminated.
    pub(super) fn finish(mut self) -> Result<Triangle<E>> {
        debug_assert_eq!(self.next_row, self.n);
        debug_assert_eq!(self.live_count(), 0);
        self.triangle.sort_by_row()?;
        Ok(self.triangle)
    }

    /// Checks the invariants that take O(s) to check, and that `panel` fits.
    fn debug_assert_ready_for<F: Field<Elem = E>>(&self, field: &F, panel: MatRef<'_, E>) {
        if !cfg!(debug_assertions) {
            return;
        }
        assert!(panel.rows() <= panel.cols());
        assert!(self.next_row + panel.rows() <= self.n);
        assert_eq!(self.live_pivots.len(), self.live_count());
        assert_eq!(self.live_rows.rows(), self.live_count());
        assert!(self.live_pivots.is_sorted_by(|a, b| a < b));
        for (i, &pivot) in self.live_pivots.iter().enumerate() {
            assert!(self.first_stored_col <= pivot && pivot < panel.cols());
            assert!(self.live_rows[(i, pivot - self.first_stored_col)] == field.one());
        }
    }

    /// The live rows' pivots, as columns of `self.live_rows`.
    fn stored_pivots(&self) -> Result<Vec<usize>> {
        memory::collect(self.live_pivots.iter().map(|pivot| pivot - self.first_stored_col))
    }

    /// Step 1. Returns the multipliers, with a column for each live row.
    fn reduce<F: Field<Elem = E>>(&self, field: &F, panel: MatMut<'_, E>) -> Result<Mat<E>> {
        let live_rows = self.live_rows.block(.., ..panel.cols() - self.first_stored_col);
        let pivots = self.stored_pivots()?;
        Basis::reduce_by(field, live_rows, &pivots, panel.block(.., self.first_stored_col..))
    }

    /// The multipliers of step 1, if `sketch` finds that they leave nothing of the panel's left block. `None`
    /// if they leave something, or if the test is not worth making.
    fn multipliers_that_clear_left_block<F: Field<Elem = E>>(
        &self,
        field: &F,
        panel: MatRef<'_, E>,
        sketch: &mut Sketch<'_, E>,
    ) -> Result<Option<Mat<E>>> {
        let left_width = panel.cols() - panel.rows();
        let tested_cols = self.first_stored_col..left_width;
        let is_quiet = self.quiet_since + QUIET_ROWS <= self.next_row;
        if !is_quiet || !sketch.pays(&self.live_pivots, tested_cols.clone()) {
            return Ok(None);
        }

        // The live rows are zero before their stored columns, so the panel has to be zero there too.
        let (before, rest) = panel.split_cols(self.first_stored_col);
        if !before.is_empty() && (0..before.rows()).any(|i| E::first_nonzero(before.row(i)).is_some()) {
            return Ok(None);
        }

        let live_rows = self.live_rows.view();
        let multipliers = Basis::multipliers_for(field, live_rows, &self.stored_pivots()?, rest)?;
        let passes = sketch.passes(field, rest, multipliers.view(), live_rows, tested_cols)?;
        Ok(passes.then_some(multipliers))
    }

    /// Steps 2 to 4. `remainder` is what step 1 left of the panel with these `multipliers`, without its first
    /// `skipped` columns, which are zero. Returns whether the live rows have changed.
    fn eliminate_remainder<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        mut remainder: MatMut<'_, E>,
        skipped: usize,
        multipliers: &Mat<E>,
        column_of: &dyn Fn(usize) -> usize,
    ) -> Result<bool> {
        let height = remainder.rows();
        let width = skipped + remainder.cols();
        let left_width = width - height;
        let panel_rows = self.next_row..self.next_row + height;
        self.next_row = panel_rows.end;

        // Step 2. Afterwards the new pivot rows are the first rows of `remainder`.
        let echelon =
            self.open_intervals(field, remainder.view_mut(), skipped, panel_rows.start, column_of)?;

        // Step 3. The old live rows come before the new ones, as they do in `live_intervals`.
        let old_rows = std::mem::replace(&mut self.live_rows, Mat::empty(Layout::Rows));
        let old_count = old_rows.rows();
        let old_entries = old_rows.block(.., ..width - self.first_stored_col);
        let from_old_rows = (0..old_count).map(|i| Contribution {
            multipliers: multipliers.view().t().row(i),
            entries: old_entries.row(i),
        });
        let from_new_rows = (0..echelon.rank()).map(|i| Contribution {
            multipliers: echelon.multipliers().t().row(i),
            entries: remainder.view().row(i),
        });
        let contributions = memory::collect(from_old_rows.chain(from_new_rows))?;
        self.extend_intervals(&contributions, panel_rows);

        // Step 4. Where just the old rows survive, they stay where they are and nothing is copied.
        let (old_pivots, new_pivots) = self.live_pivots.split_at(old_count);
        let survives = |pivot: &usize| *pivot < left_width;
        if old_pivots.iter().all(survives) && !new_pivots.iter().any(survives) {
            self.live_intervals.truncate(old_count);
            self.live_pivots.truncate(old_count);
            self.live_rows = old_rows;
            return Ok(false);
        }
        self.keep_survivors(&contributions, left_width, height)?;
        Ok(true)
    }

    /// Step 2, for the panel that starts at `first_row`. The new intervals are zero until step 3 writes them.
    fn open_intervals<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        remainder: MatMut<'_, E>,
        skipped: usize,
        first_row: usize,
        column_of: &dyn Fn(usize) -> usize,
    ) -> Result<Echelon<E>> {
        let height = remainder.rows();
        let width = skipped + remainder.cols();
        let left_width = width - height;
        // Where the own block starts in the left triangular matrix.
        let first_own_col = self.n - (first_row + height);

        // A pivot must lie inside the triangle.
        let echelon = Echelon::with_test(field, remainder, &|row, first_nonzero| {
            skipped + first_nonzero + row + 1 < width
        })?;
        for (&row_in_panel, &col_in_remainder) in echelon.pivot_rows.iter().zip(&echelon.pivot_cols) {
            let row = first_row + row_in_panel;
            let col_in_panel = skipped + col_in_remainder;
            let col = if col_in_panel < left_width {
                self.quiet_since = row + 1;
                column_of(col_in_panel)
            } else {
                first_own_col + (col_in_panel - left_width)
            };
            debug_assert!(row + col + 1 < self.n, "a pivot is inside the triangle");
            self.live_intervals.try_push(self.triangle.len())?;
            self.live_pivots.try_push(col_in_panel)?;
            self.triangle.push(Pivot { row, col }.mirrored(self.part, self.n))?;
        }
        Ok(echelon)
    }

    /// Step 3, for the panel on `panel_rows`.
    fn extend_intervals(&mut self, contributions: &[Contribution<'_, E>], panel_rows: Range<usize>) {
        debug_assert_eq!(contributions.len(), self.live_count());
        let own_cols_end = self.n - panel_rows.start;
        // Intervals are stored by the indices of the whole matrix, and the mirror reverses one of the two.
        let is_l_reversed = self.part == Part::Lower;
        let is_u_reversed = self.part == Part::Upper;
        for (contribution, &interval) in contributions.iter().zip(&self.live_intervals) {
            let (pivot, l, u) = self.triangle.interval_mut(interval);
            let Pivot { row, col } = pivot.mirrored(self.part, self.n);
            copy_overlap(l, is_l_reversed, row, contribution.multipliers, &panel_rows);

            let own_start = contribution.entries.len().saturating_sub(panel_rows.len());
            let own_entries = &contribution.entries[own_start..];
            let own_cols = own_cols_end - own_entries.len()..own_cols_end;
            copy_overlap(u, is_u_reversed, col, own_entries, &own_cols);
        }
    }

    /// Step 4. Keeps the live rows whose pivot is in the left block, in the order of their pivots.
    fn keep_survivors(
        &mut self,
        contributions: &[Contribution<'_, E>],
        left_width: usize,
        height: usize,
    ) -> Result<()> {
        let in_left_block = (0..contributions.len()).filter(|&index| self.live_pivots[index] < left_width);
        let mut survivors = memory::collect(in_left_block)?;
        sort::by_lookup(&mut survivors, &self.live_pivots);
        self.live_intervals = memory::collect(survivors.iter().map(|&index| self.live_intervals[index]))?;
        self.live_pivots = memory::collect(survivors.iter().map(|&index| self.live_pivots[index]))?;
        self.first_stored_col = self.live_pivots.first().copied().unwrap_or(0);

        let mut rows = Mat::zeros(survivors.len(), left_width - self.first_stored_col)?;
        for (i, (&index, &pivot)) in survivors.iter().zip(&self.live_pivots).enumerate() {
            // The entries may start at any column, so positions are counted from their end.
            let entries = contributions[index].entries;
            let left_end = entries.len() - height;
            let from_pivot = &entries[left_end - (left_width - pivot)..left_end];
            rows.view_mut().row_mut(i)[pivot - self.first_stored_col..].clone_from_slice(from_pivot);
        }
        self.live_rows = rows;
        Ok(())
    }
}

/// Copies `piece` into `vector` on the indices that both have. `piece` has the indices `window`. Those of
/// `vector` start at `first`, and it is stored from the last to the first if it is `reversed`.
#[inline]
fn copy_overlap<E: Element>(
    vector: &mut [E],
    reversed: bool,
    first: usize,
    piece: &[E],
    window: &Range<usize>,
) {
    let len = vector.len();
    let support = first..first + len;
    let place = shifted(window, &support);
    let source = &piece[shifted(&support, window)];
    if reversed {
        let target = &mut vector[len - place.end..len - place.start];
        for (to, from) in target.iter_mut().rev().zip(source) {
            to.clone_from(from);
        }
    } else {
        vector[place].clone_from_slice(source);
    }
}
