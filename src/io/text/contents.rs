//! What a text file holds, once all of it has proved sound, and its way into a field.

use std::ffi::CStr;

use super::banner::Symmetry;
use super::number::Number;
use super::packed::{NUMBERS_PER_HEARTBEAT, Packed};
use super::size::Size;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatMut;
use crate::runtime::error::{Result, error};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::Entry;

/// What a file was read as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Coordinate,
    Array,
    Sms,
    Dense,
    Boeing,
    Alist,
    Table,
    Printed,
}

impl Form {
    /// These names are public.
    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::Coordinate => c"MatrixMarket coordinate",
            Self::Array => c"MatrixMarket array",
            Self::Sms => c"SMS",
            Self::Dense => c"dense text",
            Self::Boeing => c"Rutherford-Boeing",
            Self::Alist => c"alist",
            Self::Table => c"table",
            Self::Printed => c"printed matrix",
        }
    }
}

/// How the numbers make a matrix. A *run* is a row or a column, whichever is listed in one piece.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// So many times a row, a column and a value. Indices start at 1, and are within the matrix.
    Triples(usize),
    Rows,
    Columns,
}

pub(crate) struct Contents {
    pub(crate) form: Form,
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    layout: Layout,
    symmetry: Symmetry,
    numbers: Packed,
    /// The numbers before this one were the header.
    start: usize,
}

impl Contents {
    pub(super) fn new(form: Form, size: Size, layout: Layout, symmetry: Symmetry, numbers: Packed) -> Self {
        Self { form, rows: size.rows, cols: size.cols, layout, symmetry, numbers, start: 0 }
    }

    pub(super) fn after_header_of(self, count: usize) -> Self {
        Self { start: count, ..self }
    }

    /// Whether the file lists every value, and so each position once.
    pub(crate) fn is_dense(&self) -> bool {
        matches!(self.layout, Layout::Rows | Layout::Columns)
    }

    /// The entries whose numbers are not zero. Those at one position add up.
    pub(crate) fn into_entries<F: Field>(self, field: &F) -> Result<Vec<Entry<F::Elem>>> {
        let is_mirrored = self.symmetry != Symmetry::General;
        let mut entries = match self.layout {
            Layout::Triples(count) => memory::with_capacity(if is_mirrored { 2 * count } else { count })?,
            Layout::Rows | Layout::Columns => Vec::new(),
        };
        self.for_each_listed(&mut |row, col, number| {
            let value = field.element(&number.into_rational())?;
            if is_mirrored && row != col {
                entries.try_push(Entry { row: col, col: row, value: self.mirrored(field, value.clone()) })?;
            }
            entries.try_push(Entry { row, col, value })
        })?;
        Ok(entries)
    }

    /// Fills `block` with the entries from `(row, col)` on. The file must be dense.
    pub(crate) fn copy_block<F: Field>(
        &self,
        field: &F,
        (row, col): (usize, usize),
        mut block: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        debug_assert!(self.is_dense());
        block.view_mut().set_zero();
        if self.layout == Layout::Rows {
            return self.copy_runs(field, (row, col), block, false);
        }
        if self.symmetry != Symmetry::General {
            self.copy_runs(field, (row, col), block.view_mut(), true)?;
        }
        self.copy_runs(field, (col, row), block.t(), false)
    }

    /// Copies a run into each row of `block`: what it lists from `first_place` on, unless it is zero.
    fn copy_runs<F: Field>(
        &self,
        field: &F,
        (first_run, first_place): (usize, usize),
        mut block: MatMut<'_, F::Elem>,
        as_mirror_image: bool,
    ) -> Result<()> {
        let end_place = first_place + block.cols();
        for run in first_run..first_run + block.rows() {
            let first_listed = self.symmetry.first_listed(run);
            let places = first_place.max(first_listed)..end_place;
            if places.is_empty() {
                continue;
            }
            let mut cursor = self.numbers.cursor(self.start_of(run) + places.start - first_listed);
            for place in places {
                let number = cursor.take();
                if number.is_zero() {
                    continue;
                }
                let value = match field.element(&number.into_rational()) {
                    Ok(value) => value,
                    // Blocks come in any order, and the message is about the first such number.
                    Err(cause) => return self.check_all(field).and(Err(cause)),
                };
                let value = if as_mirror_image { self.mirrored(field, value) } else { value };
                block[(run - first_run, place - first_place)] = value;
            }
        }
        Ok(())
    }

    #[cold]
    fn check_all<F: Field>(&self, field: &F) -> Result<()> {
        self.for_each_listed(&mut |_, _, number| field.element(&number.into_rational()).map(drop))
    }

    fn mirrored<F: Field>(&self, field: &F, value: F::Elem) -> F::Elem {
        if self.symmetry == Symmetry::Skew { field.neg(&value) } else { value }
    }

    fn run_len(&self) -> usize {
        if self.layout == Layout::Rows { self.cols } else { self.rows }
    }

    /// The index of the first number of a run.
    fn start_of(&self, run: usize) -> usize {
        self.start + self.symmetry.listed_before(run, self.run_len())
    }

    /// Gives each listed value that is not zero, after its row and its column, which start at 0.
    /// If `visit` refuses a value, the error gets its line.
    fn for_each_listed(&self, visit: &mut dyn FnMut(u32, u32, Number) -> Result<()>) -> Result<()> {
        let mut cursor = self.numbers.cursor(self.start);
        let mut offer = |index: usize, row: usize, col: usize, number: Number| {
            if (index + 1).is_multiple_of(NUMBERS_PER_HEARTBEAT) {
                progress::heartbeat()?;
            }
            if number.is_zero() {
                return Ok(());
            }
            let at_line = |cause| error!(Value, "line {}: {cause}", self.numbers.line_of(index));
            visit(row as u32, col as u32, number).map_err(|cause| cause.within(at_line))
        };
        if let Layout::Triples(count) = self.layout {
            for triple in 0..count {
                let row = cursor.take().as_count().expect("the index was checked");
                let col = cursor.take().as_count().expect("the index was checked");
                offer(self.start + 3 * triple + 2, row - 1, col - 1, cursor.take())?;
            }
            return Ok(());
        }
        let mut run = 0;
        let mut place = self.symmetry.first_listed(run);
        for index in self.start..self.numbers.len() {
            let (row, col) = if self.layout == Layout::Rows { (run, place) } else { (place, run) };
            offer(index, row, col, cursor.take())?;
            place += 1;
            if place == self.run_len() {
                run += 1;
                place = self.symmetry.first_listed(run);
            }
        }
        Ok(())
    }

    #[cfg(test)]
    pub(super) fn bytes_used(&self) -> usize {
        self.numbers.bytes_used()
    }
}
