//! Files whose first line opens with two whole numbers. Those may be a header, or the first row of a table.
//!
//! The file is read once, as a table, and then judged:
//!
//! 1. A whole file of a format with a header is that: dense text, SMS, alist, or FLINT's one line.
//! 2. One that could be such a file cut short, or MatrixMarket without its banner, is refused.
//! 3. Anything else is a table.

use std::fmt;

use super::alist;
use super::banner::Symmetry;
use super::contents::{Contents, Form, Layout};
use super::lines::{Lines, Words, whole_number};
use super::market::too_few;
use super::packed::NUMBERS_PER_HEARTBEAT;
use super::remarks::Remarks;
use super::rounding::{Rounding, Suspicion, as_a_stream_writes};
use super::size::{Shape, Size};
use super::sms::NOT_CLOSED;
use super::table::{Flaw, Table};
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::progress;

const LOST_BANNER: &str = "MatrixMarket that lacks its \"%%MatrixMarket\" banner";

/// `table` has read the current line. `is_named` tells that the line above has a name for each column.
pub(super) fn read(
    lines: &mut Lines<'_>,
    mut table: Table,
    is_named: bool,
    remarks: &Remarks,
    shape: Shape,
) -> Result<Contents> {
    let mut words = lines.words();
    let is_whole = |word: &&[u8]| table.is_plain() && whole_number(word).is_some();
    let first = words.next().filter(is_whole);
    let second = words.next().filter(is_whole);
    let (Some(rows), Some(cols)) = (first, second) else {
        ensure!(
            first.is_none() || table.size.cols > 1 || lines.is_ended() || is_named,
            Parse,
            "this is a header that was cut short, or else a 1 x 1 table; for the table, end the line"
        );
        table.read_rest(lines)?;
        return table.finish(lines, shape);
    };
    if let Some(line) = remarks.banner_line.filter(|_| table.size.cols <= 3) {
        let refusal = error!(
            Parse,
            "this looks like a mistyped banner; write it as \"%%MatrixMarket matrix array integer general\" is, \
             or if the file is no MatrixMarket, remove it"
        );
        return Err(lines.blame(line, refusal));
    }
    let announced = match Size::announced(rows, cols) {
        Ok(size) => Ok(size),
        Err(too_large) => Err(too_large.unless_out_of_memory()?),
    };
    let has_cardinality = words.exactly().is_some_and(|[word]| is_cardinality(word));
    let is_flint = has_flint_gaps(lines.words(), rows, cols);
    let file = Unmarked { announced, is_named, shape };
    match table.size.cols {
        2 => file.read_two_columns(lines, table, remarks.names_alist),
        3 if has_cardinality => file.read_three_columns(lines, table, is_flint),
        _ => {
            table.read_rest(lines)?;
            if table.size.rows == 1 {
                file.judge_one_line(lines, table, is_flint)
            } else {
                table.finish(lines, shape)
            }
        }
    }
}

/// Some writers give -1 for an infinite ring, and FFLAS rounds that of a floating-point field.
fn is_cardinality(word: &[u8]) -> bool {
    word == b"-1" || whole_number(word).is_some() || as_a_stream_writes(word).is_some()
}

/// FLINT puts one blank between the dimensions, and two after them.
fn has_flint_gaps(words: Words<'_>, rows: &[u8], cols: &[u8]) -> bool {
    let mut after_rows = words;
    after_rows.next();
    let mut after_cols = after_rows;
    after_cols.next();
    let first_gap = words.rest().len() - rows.len() - after_rows.rest().len();
    let second_gap = after_rows.rest().len() - cols.len() - after_cols.rest().len();
    second_gap == 2 * first_gap
}

struct Unmarked {
    /// The first two numbers as a size, or the error if one is past the limit.
    announced: Result<Size>,
    is_named: bool,
    shape: Shape,
}

impl Unmarked {
    /// Dense text, alist, or a table of two columns.
    fn read_two_columns(
        self,
        lines: &mut Lines<'_>,
        mut table: Table,
        names_alist: bool,
    ) -> Result<Contents> {
        let Ok(size) = self.announced else {
            table.read_rest(lines)?;
            return self.table_or_too_large(lines, table);
        };
        let alist_size = Size { rows: size.cols, cols: size.rows };
        if names_alist || alist::is_next(lines, &mut table, alist_size)? {
            return self.read_alist(lines, table, alist_size, names_alist);
        }
        let listed = |table: &Table| table.numbers.len() - 2;
        while (table.flaw.is_none() || listed(&table) <= size.area()) && table.read_line(lines)? {}
        if !table.is_plain() {
            table.read_rest(lines)?;
            return table.finish(lines, self.shape);
        }
        let listed = listed(&table);
        if listed == size.area() {
            return self.judge_whole_dense(lines, table, size);
        }
        match &table.flaw {
            None if listed > size.area() || self.is_named => table.finish(lines, self.shape),
            None => {
                Err(two_readings(format_args!("{size} dense text cut short after {listed} values"), &table))
            }
            Some(flaw) if listed < size.area() => Err(neither(too_few("values", listed, size.area()), flaw)),
            Some(flaw) => {
                let count = size.area();
                Err(neither(error!(Parse, "too many values: the header announces {count}"), flaw))
            }
        }
    }

    /// A table of two columns can open as the alist of a 2 x 2 matrix does.
    fn read_alist(
        &self,
        lines: &mut Lines<'_>,
        mut table: Table,
        size: Size,
        is_sure: bool,
    ) -> Result<Contents> {
        while table.read_line(lines)? {}
        match alist::read(&table.numbers, size, self.shape)? {
            Ok(contents) => Ok(contents),
            Err(_) if table.flaw.is_none() && !is_sure => table.finish(lines, self.shape),
            Err(Flaw { line, cause }) => Err(lines.blame(line, cause)),
        }
    }

    /// The values are as many as the first line announces.
    fn judge_whole_dense(&self, lines: &mut Lines<'_>, table: Table, size: Size) -> Result<Contents> {
        let is_table = table.flaw.is_none() && table.size.rows > 1;
        let lines_of_values = table.size.rows - 1;
        // Only a coincidence makes the first row of a table its size, except for `1 2` above one more row.
        let fits_header = size.is_square() || lines_of_values == size.rows && size.rows > 1;
        if is_table && (self.is_named || !fits_header) {
            let refusal = two_readings(format_args!("{size} dense text"), &table);
            return Err(lines.blame(table.first_line, self.for_rectangle(size, refusal)));
        }
        if !size.is_square() && size.rows.min(size.cols) > 1 && lines_of_values == size.area() {
            let refusal = error!(
                Parse,
                "this is dense text, which goes by rows, or else {LOST_BANNER}, which goes by columns; \
                 write each row on a line, or restore the banner"
            );
            return Err(lines.blame(table.first_line, self.for_rectangle(size, refusal)));
        }
        self.with_header(lines, table, size, Layout::Rows)
    }

    /// A caller that needs a square matrix hears first that the header announces none.
    fn for_rectangle(&self, size: Size, refusal: Error) -> Error {
        match size.check(self.shape, Symmetry::General) {
            Ok(_) => refusal,
            Err(not_square) => {
                refusal.within(|refusal| not_square.within(|cause| error!(Dimension, "{cause}: {refusal}")))
            }
        }
    }

    /// SMS with a cardinality in its header, or a table of three columns.
    fn read_three_columns(self, lines: &mut Lines<'_>, mut table: Table, is_flint: bool) -> Result<Contents> {
        // A rounded cardinality does no harm.
        table.rounding = Rounding::default();
        let is_even = |table: &Table| table.numbers.len() == 3 * table.size.rows;
        let mut even_rows = 1;
        while is_even(&table) && table.read_line(lines)? {
            even_rows = table.size.rows - usize::from(!is_even(&table));
        }
        if !table.is_plain() {
            return table.finish(lines, self.shape);
        }
        let Ok(size) = self.announced else { return self.table_or_too_large(lines, table) };
        if table.size.rows == 1 && is_flint && size.area() == 1 {
            return self.with_header(lines, table, size, Layout::Rows);
        }
        let survey = Survey::of(&table, even_rows, size)?;
        let entries = survey.entries;
        match survey.next {
            Next::Closing if entries + 2 == table.size.rows && !self.is_named => {
                self.with_header(lines, table, size, Layout::Triples(entries))
            }
            Next::Nothing if !is_even(&table) => {
                let flaw = table.flaw.as_ref().expect("an uneven row is a flaw");
                Err(neither(
                    error!(Parse, "expected \"row column value\" if this is SMS, or else {LOST_BANNER}"),
                    flaw,
                ))
            }
            _ if table.flaw.is_some() => table.finish(lines, self.shape),
            Next::Closing if entries + 2 == table.size.rows => Err(two_readings(format_args!("SMS"), &table)),
            _ if self.is_named => table.finish(lines, self.shape),
            Next::Nothing if survey.third == Some(entries) => {
                Err(two_readings(format_args!("{LOST_BANNER}, or SMS cut short"), &table))
            }
            Next::Nothing => Err(two_readings(format_args!("SMS cut short ({NOT_CLOSED})"), &table)),
            Next::Closing if entries > 0 => {
                Err(two_readings(format_args!("SMS with data after its closing \"0 0 0\""), &table))
            }
            Next::BadIndex if survey.ends_like_sms && size.is_square() && size.rows > 0 => {
                let refusal = two_readings(format_args!("{size} SMS with an index out of range"), &table);
                Err(lines.blame(table.numbers.line_of(3 * (entries + 1)), refusal))
            }
            Next::Closing | Next::BadIndex | Next::NoEntry => table.finish(lines, self.shape),
        }
    }

    /// FLINT's `rows columns  values`, or a table of one row.
    fn judge_one_line(self, lines: &mut Lines<'_>, table: Table, is_flint: bool) -> Result<Contents> {
        let (Ok(size), false) = (&self.announced, self.is_named) else {
            return table.finish(lines, self.shape);
        };
        let listed = table.numbers.len() - 2;
        let count = size.area();
        if listed == count && (is_flint || size.is_square()) {
            return self.with_header(lines, table, *size, Layout::Rows);
        }
        if listed > count && !is_flint {
            return table.finish(lines, self.shape);
        }
        let reading =
            format_args!("FLINT's one-line form of a {size} matrix, with {listed} values of {count}");
        Err(two_readings(reading, &table))
    }

    /// The first numbers are too large for a header, as residues modulo a large prime often are.
    fn table_or_too_large(self, lines: &mut Lines<'_>, table: Table) -> Result<Contents> {
        let is_table = table.flaw.is_none() && table.size.rows > 1 && !ends_with_zeros(&table);
        match self.announced {
            Err(too_large) if !is_table && !self.is_named => Err(lines.blame(table.first_line, too_large)),
            _ => table.finish(lines, self.shape),
        }
    }

    fn with_header(
        &self,
        lines: &mut Lines<'_>,
        mut table: Table,
        size: Size,
        layout: Layout,
    ) -> Result<Contents> {
        size.check(self.shape, Symmetry::General).map_err(|cause| lines.blame(table.first_line, cause))?;
        let (form, header_len) = if layout == Layout::Rows { (Form::Dense, 2) } else { (Form::Sms, 3) };
        // FFLAS writes SMS, and dense text with all its values on the second line.
        let is_like_fflas = form == Form::Sms || table.size.rows == 2 && size.rows > 1;
        table.rounding.check(lines, if is_like_fflas { Suspicion::High } else { Suspicion::Low })?;
        let numbers = table.into_numbers(lines)?;
        Ok(Contents::new(form, size, layout, Symmetry::General, numbers).after_header_of(header_len))
    }
}

/// How far the rows of a table of three columns go on as SMS.
struct Survey {
    /// The last number of the first row, if it can be a count.
    third: Option<usize>,
    /// The rows after the first that are entries within the size.
    entries: usize,
    next: Next,
    ends_like_sms: bool,
}

/// The row after the entries.
#[derive(Clone, Copy)]
enum Next {
    Nothing,
    Closing,
    /// It opens with two whole numbers, which are no position.
    BadIndex,
    NoEntry,
}

impl Survey {
    /// Looks at the first `rows` rows, which have three values each.
    fn of(table: &Table, rows: usize, size: Size) -> Result<Self> {
        let mut cursor = table.numbers.cursor(2);
        let third = cursor.take().as_count();
        let mut survey =
            Self { third, entries: 0, next: Next::Nothing, ends_like_sms: ends_with_zeros(table) };
        while survey.entries + 1 < rows {
            let position = [cursor.take().as_count(), cursor.take().as_count()];
            survey.next = match position {
                [Some(row @ 1..), Some(col @ 1..)] if row <= size.rows && col <= size.cols => {
                    cursor.skip();
                    survey.entries += 1;
                    if survey.entries.is_multiple_of(NUMBERS_PER_HEARTBEAT) {
                        progress::heartbeat()?;
                    }
                    continue;
                }
                [Some(0), Some(0)] if cursor.take().is_zero() => Next::Closing,
                [Some(_), Some(_)] => Next::BadIndex,
                _ => Next::NoEntry,
            };
            break;
        }
        Ok(survey)
    }
}

/// Whether the table has three columns, and the last row of SMS.
fn ends_with_zeros(table: &Table) -> bool {
    table.size.cols == 3 && {
        let mut cursor = table.numbers.cursor(table.numbers.len() - 3);
        (0..3).all(|_| cursor.take().is_zero())
    }
}

#[cold]
fn two_readings(other: fmt::Arguments<'_>, table: &Table) -> Error {
    error!(
        Parse,
        "this is {other}, or else a {} table; for the table, put commas between its values", table.size
    )
}

#[cold]
fn neither(with_header: Error, Flaw { line, cause }: &Flaw) -> Error {
    with_header.within(|first| error!(Parse, "{first}; nor is this a table, for on line {line} {cause}"))
}
