//! The lines before the first value, which tell the form of a file.

use super::banner::{Banner, Symmetry};
use super::cells::{Cells, Delimiter};
use super::contents::{Contents, Form};
use super::headings::Heading;
use super::lines::{Lines, Words, whole_number};
use super::number::looks_numeric;
use super::remarks::{EdgeSign, Remarks};
use super::size::{Shape, Size};
use super::table::{self, Flaw, Names, Table};
use super::{bars, boeing, brackets, market, sms, unmarked};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, ErrorKind, Result, ensure, error};
use crate::runtime::memory::{self, TryGrow};

/// Lines of titles and names. After more, the file is taken for prose.
const MAX_HEADINGS: usize = 16;

/// Reads a whole text, in whichever form it is. `path` counts only where the numbers have two meanings.
pub(super) fn read(lines: &mut Lines<'_>, path: &[u8], shape: Shape) -> Result<Contents> {
    if boeing::is_next(lines.preview()?) {
        return boeing::read(lines, shape);
    }
    let mut opening = Opening { remarks: Remarks::on_path(path), ..Opening::default() };
    while lines.advance()? {
        if let Some(found) = Banner::parse(lines.text())? {
            let banner = *opening.banner.get_or_insert(found);
            ensure!(banner == found, Parse, "a second banner contradicts the first");
        } else if lines.words().is_empty() {
            opening.note_comment(lines)?;
        } else if let Some(banner) = opening.banner {
            opening.refuse_factors(lines)?;
            return market::read(lines, banner, opening.remarks.warns_of_rounding, shape);
        } else if let Some(start) = bars::start_in(lines.text()) {
            return opening.read_bars(lines, start, shape);
        } else if let Some(start) = brackets::start_in(lines.text()) {
            return opening.read_brackets(lines, start, shape);
        } else if opening.opens_values(lines)? {
            return opening.read_values(lines, shape);
        } else if opening.headings.len() > MAX_HEADINGS {
            break;
        }
    }
    ensure!(opening.banner.is_none(), Parse, "the file ends before the size line");
    let Some(first) = opening.headings.first() else {
        return Err(error!(Parse, "the file is empty, or has only comments"));
    };
    let refusal = error!(
        Parse,
        "expected a header, a row of numbers or a bracket, here or below a title, but found {}",
        Quoted(Words::new(&first.text).rest())
    );
    Err(lines.blame(first.line, refusal))
}

#[derive(Default)]
struct Opening {
    banner: Option<Banner>,
    remarks: Remarks,
    headings: Vec<Heading>,
    /// A comment that would be a row of a table.
    failed_row: Option<Flaw>,
}

impl Opening {
    fn note_comment(&mut self, lines: &Lines<'_>) -> Result<()> {
        if let Some(cause) = table::spreadsheet_error(lines.text()) {
            self.failed_row = Some(Flaw { line: lines.number(), cause: cause.unless_out_of_memory()? });
        }
        self.remarks.note(lines.text(), lines.number())
    }

    fn names(&self) -> Option<Names> {
        self.headings.last()?.names()
    }

    /// Whether the current line is a header or a row. If not, it is noted as a heading, unless it is empty.
    fn opens_values(&mut self, lines: &Lines<'_>) -> Result<bool> {
        let cells = Cells::new(lines.text(), Delimiter::of(lines.text()));
        if cells.filled().next().is_none() {
            return Ok(false);
        }
        let opens_with_numbers = cells.filled().take(2).all(|cell| looks_numeric(cell.text));
        if opens_with_numbers || self.names().is_some_and(|names| table::is_labelled_row(names, &cells)) {
            return Ok(true);
        }
        self.remarks.note(lines.text(), lines.number())?;
        self.headings.try_push(Heading { line: lines.number(), text: memory::copied(lines.text())? })?;
        Ok(false)
    }

    fn refuse_factors(&self, lines: &mut Lines<'_>) -> Result<()> {
        let factor = self.headings.iter().find(|heading| heading.may_be_a_factor());
        refuse(lines, factor, Heading::taken_for_a_factor)
    }

    fn read_bars(self, lines: &mut Lines<'_>, start: usize, shape: Shape) -> Result<Contents> {
        self.refuse_factors(lines)?;
        let last = self.headings.last();
        refuse(lines, last.filter(|heading| heading.may_be_a_coefficient()), Heading::taken_for_a_factor)?;
        refuse(lines, self.headings.iter().find(|heading| heading.has_a_bar()), Heading::taken_for_a_row)?;
        bars::read(lines, start, shape)
    }

    fn read_brackets(self, lines: &mut Lines<'_>, start: usize, shape: Shape) -> Result<Contents> {
        let last = self.headings.last();
        refuse(lines, last.filter(|heading| heading.ends_with_a_bracket()), Heading::taken_for_a_row)?;
        refuse(lines, last.filter(|heading| heading.may_be_a_coefficient()), Heading::taken_for_a_factor)?;
        self.refuse_factors(lines)?;
        brackets::read(lines, start, last.and_then(|title| brackets::size_in_title(&title.text)), shape)
    }

    fn read_values(mut self, lines: &mut Lines<'_>, shape: Shape) -> Result<Contents> {
        self.refuse_factors(lines)?;
        if let Some([rows, cols, letter]) = lines.words().exactly()
            && sms::is_letter(letter)
            && whole_number(rows).is_some()
            && whole_number(cols).is_some()
        {
            let size = Size::announced(rows, cols)?.check(shape, Symmetry::General)?;
            return sms::read(lines, size);
        }
        if let Some((line, refusal)) = self.remarks.octave.odd_layout.take() {
            return Err(lines.blame(line, refusal));
        }
        let first_line = lines.number();
        let has_few_cells =
            (2..=3).contains(&Cells::new(lines.text(), Delimiter::of(lines.text())).filled().count());
        let outcome = self.read_numbers(lines, shape);
        if has_few_cells && self.lists_edges(&outcome) {
            let line = self.remarks.edges_line.unwrap_or(first_line);
            return Err(lines.blame(line, self.remarks.edge_list_refusal()));
        }
        outcome
    }

    /// Reads a table, or a file whose header is only numbers.
    fn read_numbers(&mut self, lines: &mut Lines<'_>, shape: Shape) -> Result<Contents> {
        let names = self.names();
        let mut table = Table::begin(lines, names)?;
        let width = table.size.cols;
        let mistyped = self.headings.last().filter(|heading| heading.may_be_a_row(width));
        let named = self.headings.iter().find(|heading| heading.may_hold_a_row(table.delimiter, width));
        refuse(lines, mistyped.or(named), Heading::taken_for_a_row)?;
        if let Some(Flaw { line, cause }) = self.failed_row.take() {
            table.note_flaw(line, || cause)?;
        }
        if let Some(announced) = self.remarks.octave.size() {
            table.read_rest(lines)?;
            let found = table.size;
            ensure!(
                found == announced || table.flaw.is_some(),
                Parse,
                "Octave announces a {announced} matrix, but the rows make {found}; save one variable alone"
            );
            return table.finish(lines, shape);
        }
        let is_named =
            names.is_some_and(|names| names.count == width) && !boeing::opens_like_counts(lines.text());
        unmarked::read(lines, table, is_named, &self.remarks, shape)
    }

    /// Whether a file that opens with two or three cells, and has this outcome, is better taken for an edge list.
    fn lists_edges(&self, outcome: &Result<Contents>) -> bool {
        match (self.remarks.edges, outcome) {
            (EdgeSign::None, _) => false,
            (EdgeSign::Mention, Ok(contents)) => {
                contents.form == Form::Table && contents.rows != contents.cols
            }
            (EdgeSign::Mention, Err(cause)) => cause.kind() == ErrorKind::Dimension,
            (EdgeSign::Plain, Ok(contents)) => {
                contents.form == Form::Table || contents.form == Form::Dense && contents.cols == 2
            }
            (EdgeSign::Plain, Err(cause)) => {
                matches!(cause.kind(), ErrorKind::Parse | ErrorKind::Value | ErrorKind::Dimension)
            }
        }
    }
}

/// Fails if there is such a heading.
fn refuse(lines: &mut Lines<'_>, heading: Option<&Heading>, cause: fn(&Heading) -> Error) -> Result<()> {
    heading.map_or(Ok(()), |heading| Err(lines.blame(heading.line, cause(heading))))
}
