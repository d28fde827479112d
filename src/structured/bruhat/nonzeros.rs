//! A walk over the nonzero entries, which expands only where the generator's own values are nonzero.
//!
//! It takes a panel of rows at a time. In each triangle:
//!
//! 1. Update the list of the intervals that meet those rows.
//! 2. Of these, take the ones whose l is nonzero there, and list the columns where one of their u is nonzero.
//! 3. Multiply their l by their u, on those columns alone.

use std::ops::Range;

use super::{Generator, Triangle};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Mat, Part, shifted};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort};

const PANEL_ROWS: usize = 32;

impl<E: Element> Generator<E> {
    /// Visits the nonzero entries by rows, in O(s) for each position where some l and its u are both nonzero
    /// nearby.
    pub(crate) fn for_each_nonzero<F: Field<Elem = E>>(
        &self,
        field: &F,
        mut visit: impl FnMut((usize, usize), &E) -> Result<()>,
    ) -> Result<()> {
        let n = self.dim();
        let mut lower = Panels::new(self, Part::Lower)?;
        let mut upper = Panels::new(self, Part::Upper)?;
        for start in (0..n).step_by(PANEL_ROWS) {
            progress::checkpoint("expand", start, n)?;
            let rows = start..n.min(start + PANEL_ROWS);
            let (lower_cols, lower_panel) = lower.next(field, rows.clone())?;
            let (upper_cols, upper_panel) = upper.next(field, rows.clone())?;
            for row in rows {
                let lower_row = lower_cols.iter().copied().zip(lower_panel.view().row(row - start));
                let upper_row = upper_cols.iter().copied().zip(upper_panel.view().row(row - start));
                let left = lower_row.take_while(|&(col, _)| col < row);
                let right = upper_row.skip_while(|&(col, _)| col <= row);
                let entries = left.chain([(row, &self.diagonal[row])]).chain(right);
                let mut nonzeros = entries.filter(|(_, entry)| !entry.is_zero());
                nonzeros.try_for_each(|(col, entry)| visit((row, col), entry))?;
            }
        }
        Ok(())
    }
}

/// The rows of one triangle, from the top.
struct Panels<'a, E> {
    triangle: &'a Triangle<E>,
    /// The intervals that are still to come, the next one last.
    waiting: Vec<u32>,
    /// Those that have begun, each with the columns where its u is nonzero.
    open: Vec<(u32, Vec<usize>)>,
    /// For each column, whether step 2 has listed it. All are false between calls.
    is_listed: Vec<bool>,
}

impl<'a, E: Element> Panels<'a, E> {
    fn new(generator: &'a Generator<E>, part: Part) -> Result<Self> {
        let triangle = generator.triangle(part);
        let latest_first = |index| u32::MAX - triangle.pivot(index).first() as u32;
        let waiting = sort::indices_by_key(triangle.len(), latest_first)?;
        let is_listed = memory::filled(generator.dim(), false)?;
        Ok(Self { triangle, waiting, open: Vec::new(), is_listed })
    }

    /// The columns that the next `rows` can be nonzero in, and their entries. Those outside the triangle mean
    /// nothing.
    fn next<F: Field<Elem = E>>(&mut self, field: &F, rows: Range<usize>) -> Result<(Vec<usize>, Mat<E>)> {
        let interval = |index: u32| self.triangle.interval(index as usize);

        // Step 1.
        while let Some(index) = self.waiting.pop_if(|index| interval(*index).0.first() < rows.end) {
            let (pivot, _, u) = interval(index);
            let nonzeros = pivot.cols().zip(u).filter(|(_, value)| !value.is_zero());
            let support = memory::collect(nonzeros.map(|(col, _)| col))?;
            self.open.try_push((index, support))?;
        }
        self.open.retain(|&(index, _)| rows.start <= interval(index).0.last());

        // Step 2.
        let mut members = Vec::new();
        let mut cols = Vec::new();
        for (index, support) in &self.open {
            let (pivot, l, _) = interval(*index);
            if E::first_nonzero(&l[shifted(&rows, &pivot.rows())]).is_some() {
                members.try_push(*index)?;
                for &col in support {
                    if !self.is_listed[col] {
                        self.is_listed[col] = true;
                        cols.try_push(col)?;
                    }
                }
            }
        }
        for &col in &cols {
            self.is_listed[col] = false;
        }
        sort::ascending(&mut cols)?;

        // Step 3.
        let mut right = Mat::<E>::zeros(members.len(), cols.len())?;
        for (i, &index) in members.iter().enumerate() {
            let (pivot, _, u) = interval(index);
            let own_cols = pivot.cols();
            for (j, col) in cols.iter().enumerate().filter(|(_, col)| own_cols.contains(col)) {
                right[(i, j)].clone_from(&u[col - own_cols.start]);
            }
        }
        let left = self.triangle.left_factor(&members, rows)?;
        let entries = dense::product(field, left.view(), right.view())?;
        Ok((cols, entries))
    }
}
