//! A table without a header: one row to a line, perhaps with column names above and labels in front.

use super::banner::Symmetry;
use super::cells::{Cell, Cells, Delimiter};
use super::contents::{Contents, Form, Layout};
use super::decimals::DecimalMarks;
use super::lines::{Lines, Words, whole_number};
use super::number::{Number, looks_numeric};
use super::packed::Packed;
use super::rounding::Rounding;
use super::size::{Shape, Size};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, ensure, error};

/// The line just above a table, if it has no number.
#[derive(Clone, Copy)]
pub(super) struct Names {
    pub(super) count: usize,
    /// The empty cells before the first name.
    pub(super) margin: usize,
}

/// What stands in the first filled cell of each row.
#[derive(Clone, Copy, PartialEq)]
enum Labels {
    None,
    /// Any label, since the line of names leaves that column out.
    Unnamed,
    /// A label that is no number.
    Text,
}

/// The first reason that the lines are no table. They may still be a file of another format.
pub(super) struct Flaw {
    pub(super) line: u64,
    pub(super) cause: Error,
}

pub(super) struct Table {
    pub(super) delimiter: Delimiter,
    labels: Labels,
    /// The empty cells before each row.
    margin: usize,
    marks: DecimalMarks,
    pub(super) rounding: Rounding,
    pub(super) first_line: u64,
    /// The rows so far, and the values in the first.
    pub(super) size: Size,
    pub(super) numbers: Packed,
    pub(super) flaw: Option<Flaw>,
}

impl Table {
    /// Reads the first row, which is the current line.
    pub(super) fn begin(lines: &Lines<'_>, names: Option<Names>) -> Result<Self> {
        let delimiter = Delimiter::of(lines.text());
        let cells = Cells::new(lines.text(), delimiter);
        let mut table = Self {
            delimiter,
            labels: names.map_or(Labels::None, |names| labels_under(names, &cells)),
            margin: cells.margin(),
            marks: DecimalMarks::default(),
            rounding: Rounding::default(),
            first_line: lines.number(),
            size: Size { rows: 0, cols: 0 },
            numbers: Packed::default(),
            flaw: None,
        };
        table.add_line(lines)?;
        // An empty column at the side is no margin if it has a name.
        let end = table.margin + cells.filled().count();
        if names.is_some_and(|names| names.margin + names.count > end) && cells.count() > end {
            table.note_flaw(lines.number(), || empty_cell(end))?;
        }
        Ok(table)
    }

    /// Whether only blanks part the values, as in the formats that have a header.
    pub(super) fn is_plain(&self) -> bool {
        self.delimiter.is_blank() && self.labels == Labels::None
    }

    /// Reads the next line, if there is one. Its values are kept even if it has a flaw.
    pub(super) fn read_line(&mut self, lines: &mut Lines<'_>) -> Result<bool> {
        let is_line = lines.advance()?;
        if is_line {
            self.add_line(lines)?;
        }
        Ok(is_line)
    }

    /// Reads the rest, up to the first flaw.
    pub(super) fn read_rest(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        while self.flaw.is_none() && self.read_line(lines)? {}
        Ok(())
    }

    pub(super) fn finish(mut self, lines: &mut Lines<'_>, shape: Shape) -> Result<Contents> {
        if let Some(Flaw { line, cause }) = self.flaw.take() {
            return Err(lines.blame(line, cause));
        }
        let size = self.size;
        ensure!(
            !self.marks.has_commas() || size.rows > 1 && size.cols > 1,
            Parse,
            "this is a {size} table with decimal commas, or else the commas part its values; \
             write decimal points, or put the matrix in brackets"
        );
        let first_line = self.first_line;
        let numbers = self.into_numbers(lines)?;
        size.check(shape, Symmetry::General).map_err(|cause| lines.blame(first_line, cause))?;
        Ok(Contents::new(Form::Table, size, Layout::Rows, Symmetry::General, numbers))
    }

    pub(super) fn into_numbers(mut self, lines: &mut Lines<'_>) -> Result<Packed> {
        self.marks.check(lines)?;
        Ok(self.numbers)
    }

    pub(super) fn note_flaw(&mut self, line: u64, cause: impl FnOnce() -> Error) -> Result<()> {
        if self.flaw.is_none() {
            self.flaw = Some(Flaw { line, cause: cause().unless_out_of_memory()? });
        }
        Ok(())
    }

    fn add_line(&mut self, lines: &Lines<'_>) -> Result<()> {
        let line = lines.number();
        let text = lines.text();
        if let Some(cause) = spreadsheet_error(text) {
            self.note_flaw(line, || cause)?;
        }
        if lines.words().is_empty() {
            return Ok(());
        }
        let delimiter =
            if self.delimiter.is_blank() { Delimiter::among_blanks(text) } else { self.delimiter };
        let cells = Cells::new(text, delimiter);
        if delimiter != Delimiter::Blanks {
            let Some(first) = cells.filled().next() else { return Ok(()) };
            if self.is_under_numbered_columns(&cells, first) {
                self.restart_with_labels(line);
            }
            self.check_cells(cells.clone(), delimiter, line)?;
        }
        // With a header, any blank parts two values, even among tabs.
        let values = if self.is_plain() { Cells::Words(lines.words()) } else { cells };
        let count = self.add_values(&values, delimiter, line)?;
        self.end_row(count, line)
    }

    /// An empty cell could be a zero or a missing value, unless it is in the margin or after the row.
    fn check_cells(&mut self, cells: Cells<'_>, delimiter: Delimiter, line: u64) -> Result<()> {
        let filled = cells.enumerate().filter(|(_, cell)| !cell.is_empty());
        for (next_place, (place, cell)) in (self.margin..).zip(filled) {
            if place > next_place {
                return self.note_flaw(line, || empty_cell(next_place));
            }
            if place < next_place {
                return self.note_flaw(self.first_line, || empty_cell(place));
            }
            if delimiter == Delimiter::Tab && self.is_plain() && Words::new(cell.text).nth(1).is_some() {
                let cell = Quoted(cell.text);
                return self
                    .note_flaw(line, || error!(Parse, "{cell} stands between tabs, but is not one number"));
            }
        }
        Ok(())
    }

    fn add_values(&mut self, cells: &Cells<'_>, delimiter: Delimiter, line: u64) -> Result<usize> {
        let mut values = cells.filled();
        if self.labels != Labels::None {
            let label = values.next().map_or(&[][..], |cell| cell.text);
            ensure!(
                self.labels == Labels::Unnamed || !looks_numeric(label),
                Parse,
                "this row opens with {}, but the one on line {} opens with a label, or with a bad number",
                Quoted(label),
                self.first_line
            );
        }
        let before = self.numbers.len();
        for cell in values {
            let number = match delimiter {
                Delimiter::Blanks => Number::parse(cell.text)?,
                _ => self.marks.parse(cell.text, line, delimiter == Delimiter::Semicolon)?,
            };
            self.rounding.note(cell.text, line)?;
            self.numbers.push(&number, line)?;
        }
        Ok(self.numbers.len() - before)
    }

    fn end_row(&mut self, count: usize, line: u64) -> Result<()> {
        if self.size.rows == 0 {
            self.size.cols = count;
        }
        self.size.rows += 1;
        let width = self.size.cols;
        let first_line = self.first_line;
        if count == width { Ok(()) } else { self.note_flaw(line, || ragged(count, width, first_line)) }
    }

    /// Whether the only row so far was pandas' `,0,1,2`, and this line opens with a label under its corner.
    fn is_under_numbered_columns(&self, cells: &Cells<'_>, first: Cell<'_>) -> bool {
        if self.size.rows != 1 || self.labels != Labels::None || cells.margin() + 1 != self.margin {
            return false;
        }
        let mut names = self.numbers.cursor(0);
        let counts_up = (0..self.size.cols).all(|col| names.take().as_count() == Some(col));
        let is_label = whole_number(first.text) == Some(0) || !looks_numeric(first.text);
        counts_up && is_label && cells.filled().count() == self.size.cols + 1
    }

    fn restart_with_labels(&mut self, line: u64) {
        self.labels = Labels::Unnamed;
        self.margin -= 1;
        self.first_line = line;
        self.size.rows = 0;
        self.numbers = Packed::default();
    }
}

/// Whether a line that opens with a word, and goes on with numbers, is a row with a label.
pub(super) fn is_labelled_row(names: Names, cells: &Cells<'_>) -> bool {
    let mut values = cells.filled().skip(1).peekable();
    values.peek().is_some()
        && values.all(|cell| looks_numeric(cell.text))
        && labels_under(names, cells) != Labels::None
}

fn labels_under(names: Names, first_row: &Cells<'_>) -> Labels {
    let count = first_row.filled().count();
    let mut cells = first_row.filled();
    let (Some(first), Some(second)) = (cells.next(), cells.next()) else { return Labels::None };
    let lacks_a_name = names.count + 1 == count;
    // pandas leaves the corner empty. R may leave it out, and quotes its labels.
    if lacks_a_name && (names.margin == first_row.margin() + 1 || first.is_quoted && !second.is_quoted) {
        return Labels::Unnamed;
    }
    if (lacks_a_name || names.count == count) && !looks_numeric(first.text) {
        Labels::Text
    } else {
        Labels::None
    }
}

#[cold]
fn empty_cell(place: usize) -> Error {
    error!(Parse, "cell {} is empty; write 0 if that is meant", place + 1)
}

#[cold]
pub(super) fn ragged(count: usize, width: usize, first_line: u64) -> Error {
    let plural = if count == 1 { "" } else { "s" };
    error!(Parse, "this row has {count} value{plural}, but the one on line {first_line} has {width}")
}

/// The refusal of a row with a failed formula, which after a blank looks like a comment.
pub(super) fn spreadsheet_error(line: &[u8]) -> Option<Error> {
    const FAILURES: [&[u8]; 7] = [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#NULL!"];
    if !line.contains(&b'#') {
        return None;
    }
    let text = Words::new(line).comment();
    let failure = FAILURES.into_iter().find(|failure| text.starts_with(failure))?;
    Some(error!(Parse, "{} is not a number: the spreadsheet could not compute this cell", Quoted(failure)))
}
