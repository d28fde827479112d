//! alist, the format of parity-check matrices. Every entry is 0 or 1, and is listed twice:
//!
//! ```text
//! columns rows
//! the largest weight of a column, and of a row
//! the weight of each column
//! the weight of each row
//! a line for each column, with its rows
//! a line for each row, with its columns
//! ```
//!
//! Indices start at 1, and some files pad the short lines with zeros. The file is first read as a table, whose
//! numbers are kept even though its rows are ragged.

use super::banner::Symmetry;
use super::contents::{Contents, Form};
use super::lines::Lines;
use super::number::Number;
use super::packed::{Cursor, NUMBERS_PER_HEARTBEAT, Packed};
use super::size::{Shape, Size};
use super::table::{Flaw, Table};
use super::triples::Triples;
use crate::runtime::error::{Error, ErrorKind, Result, ensure, error};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

const HEADER_LEN: usize = 4;

/// Reads on while the lines are as long as those of an alist, and tells whether its weights look right too.
/// `table` has read the first line, and `size` is the one that it announces for an alist.
pub(super) fn is_next(lines: &mut Lines<'_>, table: &mut Table, size: Size) -> Result<bool> {
    for expected in [2, size.cols, size.rows] {
        let before = table.numbers.len();
        while table.numbers.len() == before && table.read_line(lines)? {}
        if table.numbers.len() - before != expected || expected == 0 || !table.is_plain() {
            return Ok(false);
        }
    }
    let mut cursor = table.numbers.cursor(2);
    let largest = [cursor.take().as_count(), cursor.take().as_count()];
    let mut survey = |count: usize| {
        (0..count).try_fold((0usize, 0), |(sum, most), _| {
            let weight = cursor.take().as_count()?;
            Some((sum.saturating_add(weight), weight.max(most)))
        })
    };
    let (Some((col_sum, col_most)), Some((row_sum, row_most))) = (survey(size.cols), survey(size.rows))
    else {
        return Ok(false);
    };
    // One of the two is enough, so that a damaged file is not taken for dense text.
    Ok(col_sum == row_sum || largest == [Some(col_most), Some(row_most)])
}

/// `numbers` are those of the whole file. The inner error says why it is no alist.
pub(super) fn read(
    numbers: &Packed,
    size: Size,
    shape: Shape,
) -> Result<std::result::Result<Contents, Flaw>> {
    let mut reader = Reader { cursor: numbers.cursor(0), taken: 0, len: numbers.len() };
    let (index, cause) = match reader.read(size) {
        Err(cause) => (reader.taken - 1, cause),
        Ok(triples) => match size.check(shape, Symmetry::General) {
            Ok(_) => return Ok(Ok(triples.finish(Form::Alist))),
            Err(cause) => (0, cause),
        },
    };
    match cause.kind() {
        ErrorKind::Parse | ErrorKind::Dimension => Ok(Err(Flaw { line: numbers.line_of(index), cause })),
        _ => Err(cause),
    }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    taken: usize,
    len: usize,
}

impl Reader<'_> {
    fn read(&mut self, size: Size) -> Result<Triples> {
        for _ in 0..HEADER_LEN {
            self.count()?;
        }
        let col_weights = self.weights(size.cols, size.rows)?;
        let row_weights = self.weights(size.rows, size.cols)?;

        // What the lists of the columns say of each row.
        let mut cols_by_row: Vec<Vec<u32>> = memory::collect((0..size.rows).map(|_| Vec::new()))?;
        for (col, &weight) in col_weights.iter().enumerate() {
            for _ in 0..weight {
                let row = self.index("row", size.rows)?;
                let cols = &mut cols_by_row[row];
                ensure!(
                    cols.last() != Some(&(col as u32)),
                    Parse,
                    "this alist has row {} twice in a column",
                    row + 1
                );
                cols.try_push(col as u32)?;
            }
        }

        let mut triples = Triples::new(size, Symmetry::General);
        let mut is_awaited = memory::filled(size.cols, false)?;
        for (row, cols) in cols_by_row.iter().enumerate() {
            cols.iter().for_each(|&col| is_awaited[col as usize] = true);
            for _ in 0..row_weights[row] {
                let col = self.index("column", size.cols)?;
                if !std::mem::take(&mut is_awaited[col]) {
                    return Err(disagreement(row));
                }
                triples.add(row + 1, col + 1, &Number::Small(1), 1)?;
            }
            if row_weights[row] != cols.len() {
                return Err(disagreement(row));
            }
        }
        while self.taken < self.len {
            ensure!(self.count()? == 0, Parse, "this alist goes on after its last row");
        }
        Ok(triples)
    }

    fn count(&mut self) -> Result<usize> {
        ensure!(self.taken < self.len, Parse, "this alist is cut short");
        self.taken += 1;
        if self.taken.is_multiple_of(NUMBERS_PER_HEARTBEAT) {
            progress::heartbeat()?;
        }
        self.cursor.take().as_count().ok_or_else(|| error!(Parse, "an alist has only whole numbers"))
    }

    /// The list grows as it is read, so nothing is allocated for a size that the header only claims.
    fn weights(&mut self, count: usize, most: usize) -> Result<Vec<usize>> {
        let mut weights = Vec::new();
        for _ in 0..count {
            let weight = self.count()?;
            ensure!(
                weight <= most,
                Parse,
                "this alist has the weight {weight}, where at most {most} is possible"
            );
            weights.try_push(weight)?;
        }
        Ok(weights)
    }

    /// The next index after any padding, from 0.
    fn index(&mut self, axis: &str, last: usize) -> Result<usize> {
        loop {
            let index = self.count()?;
            ensure!(index <= last, Parse, "this alist has the {axis} index {index}, but only {last} {axis}s");
            if index > 0 {
                return Ok(index - 1);
            }
        }
    }
}

#[cold]
fn disagreement(row: usize) -> Error {
    error!(Parse, "the two halves of this alist disagree about row {}", row + 1)
}
