//! Moving and dropping the lines of a front, for a step in which some get no pivot.

use super::Front;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Echelon, Mat, gather_rows};
use crate::runtime::memory::{self, TryGrow};

/// The rows of the front, or its columns.
#[derive(Default)]
pub(super) struct Lines {
    /// The index in the matrix of each line that has been met. During a step, the pivots' come first.
    pub(super) met: Vec<usize>,
    /// How many of those were left by the last step.
    pub(super) waiting: usize,
    /// During a step, where each line was when it began.
    pub(super) order: Vec<usize>,
}

impl Lines {
    /// Keeps the lines at `places`, which lists those that have been met before the others.
    fn select(&mut self, places: &[usize]) -> Result<()> {
        self.met = memory::collect(places.iter().map_while(|&place| self.met.get(place).copied()))?;
        self.order = memory::collect(places.iter().map(|&place| self.order[place]))?;
        Ok(())
    }
}

impl<E: Element> Front<E> {
    pub(super) fn move_pivots_first(&mut self) -> Result<()> {
        let (height, width) = self.shape();
        let rows = pivots_first(self.corner.pivot_rows.iter().copied(), height)?;
        let cols = pivots_first(self.corner.pivots.iter().map(|&(_, col)| col), width)?;
        self.rows.order.try_reserve(height)?;
        self.rows.order.extend(0..height);
        self.cols.order.try_reserve(width)?;
        self.cols.order.extend(0..width);
        self.select(&rows, &cols)
    }

    /// Keeps these rows and columns of the front, in this order.
    fn select(&mut self, rows: &[usize], cols: &[usize]) -> Result<()> {
        self.rows.select(rows)?;
        self.cols.select(cols)?;
        self.spare.reshape(rows.len(), cols.len())?;
        let old_columns = self.matrix.block(self.origin..self.end.0, self.origin..self.end.1).t();
        let mut columns = self.spare.view_mut().t();
        // The rows that have not been met come last, and are all kept.
        let met_rows = &rows[..self.rows.met.len()];
        for (j, &col) in cols.iter().enumerate() {
            let source = old_columns.row(col);
            let (met, others) = columns.row_mut(j).split_at_mut(met_rows.len());
            for (entry, &row) in met.iter_mut().zip(met_rows) {
                entry.clone_from(&source[row]);
            }
            others.clone_from_slice(&source[source.len() - others.len()..]);
        }
        self.take_spare((rows.len(), cols.len()));
        Ok(())
    }

    pub(super) fn drop_dependent_lines<F: Field<Elem = E>>(&mut self, field: &F) -> Result<()> {
        let rank = self.corner.rank();
        let front = self.matrix.block(self.origin..self.end.0, self.origin..self.end.1);
        let met_rows = self.rows.met.len();
        let met_cols = self.cols.met.len();
        // A waiting row is zero outside the columns that have not been met, and likewise a waiting column.
        let waiting_rows = front.block(rank..met_rows, met_cols..);
        let waiting_cols = front.block(met_rows.., rank..met_cols).t();
        if !are_too_many(waiting_rows) && !are_too_many(waiting_cols) {
            return Ok(());
        }
        let rows = places_to_keep(field, waiting_rows, rank, front.rows())?;
        let cols = places_to_keep(field, waiting_cols, rank, front.cols())?;
        let reduced_cols = memory::collect(cols[rank..].iter().map(|col| col - rank))?;
        self.reduced = gather_rows(self.reduced.view().t(), &reduced_cols)?.into_transposed();
        self.select(&rows, &cols)
    }
}

/// The places below `count`, with the increasing `pivots` first.
fn pivots_first(pivots: impl Iterator<Item = usize> + Clone, count: usize) -> Result<Vec<usize>> {
    let mut places = memory::with_capacity(count)?;
    places.extend(pivots.clone());
    let mut pivots = pivots.peekable();
    places.extend((0..count).filter(|place| pivots.next_if_eq(place).is_none()));
    Ok(places)
}

/// Whether a fifth of these rows must be dependent. Dropping that many pays for the echelon form that finds them,
/// so that no line costs more than the square of the front's width.
fn are_too_many<E>(waiting: MatRef<'_, E>) -> bool {
    waiting.rows() > waiting.cols() + waiting.cols() / 4
}

/// The places below `count`. If the `waiting` lines are too many, those that depend on the ones before them are left
/// out. The waiting lines start at place `first`.
fn places_to_keep<F: Field>(
    field: &F,
    waiting: MatRef<'_, F::Elem>,
    first: usize,
    count: usize,
) -> Result<Vec<usize>> {
    if !are_too_many(waiting) {
        return memory::collect(0..count);
    }
    let independent = Echelon::new(field, Mat::copy_of(waiting)?.view_mut())?.pivot_rows;
    let mut places = memory::collect(0..first)?;
    for place in independent.iter().map(|line| first + line).chain(first + waiting.rows()..count) {
        places.try_push(place)?;
    }
    Ok(places)
}
