//! The lines before the first value, which tell the form of a file.

use super::banner::{Banner, Symmetry};
use super::cells::{Cells, Delimiter};
use super::contents::Contents;
use super::lines::{Lines, whole_number};
use super::number::looks_numeric;
use super::size::{Shape, Size};
use super::table::{self, Flaw, Names, Table};
use super::{boeing, brackets, market, sms, unmarked};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::memory;

/// Lines of titles and names. After more, the file is taken for prose.
const MAX_HEADINGS: usize = 16;

/// Reads a whole text, in whichever form it is.
pub(super) fn read(lines: &mut Lines<'_>, shape: Shape) -> Result<Contents> {
    if boeing::is_next(lines.preview()?) {
        return boeing::read(lines, shape);
    }
    let mut opening = Opening::default();
    while lines.advance()? {
        if let Some(found) = Banner::parse(lines.text())? {
            let banner = *opening.banner.get_or_insert(found);
            ensure!(banner == found, Parse, "a second banner contradicts the first");
        } else if lines.words().is_empty() {
            opening.note_comment(lines)?;
        } else if let Some(banner) = opening.banner {
            return market::read(lines, banner, opening.may_be_rounded, shape);
        } else if let Some(start) = brackets::start_in(lines.text()) {
            return opening.read_brackets(lines, start, shape);
        } else if opening.opens_values(lines)? {
            return opening.read_values(lines, shape);
        } else if opening.headings > MAX_HEADINGS {
            break;
        }
    }
    ensure!(opening.banner.is_none(), Parse, "the file ends before the size line");
    match opening.first_heading {
        Some(Flaw { line, cause }) => Err(lines.blame(line, cause)),
        None => Err(error!(Parse, "the file is empty, or has only comments")),
    }
}

#[derive(Default)]
struct Opening {
    banner: Option<Banner>,
    may_be_rounded: bool,
    headings: usize,
    /// What to report if no matrix follows.
    first_heading: Option<Flaw>,
    last_heading: Option<Heading>,
    /// A comment that would be a row of a table.
    failed_row: Option<Flaw>,
}

/// A title, or the names of the columns.
struct Heading {
    line: u64,
    text: Vec<u8>,
}

impl Heading {
    fn cells(&self) -> Cells<'_> {
        Cells::new(&self.text, Delimiter::of(&self.text))
    }

    fn names(&self) -> Option<Names> {
        let cells = self.cells();
        let has_number = cells.filled().any(|cell| looks_numeric(cell.text));
        (!has_number).then(|| Names { count: cells.filled().count(), margin: cells.margin() })
    }

    /// The refusal of a heading that is so like a row that it may be one.
    fn taken_for_a_row(&self, lines: &mut Lines<'_>) -> Error {
        let word = self.cells().filled().find(|cell| !looks_numeric(cell.text));
        let refusal = error!(
            Parse,
            "this is a row with a value that is not a number, or else a title: it has {}; \
             for a title, put # before it",
            Quoted(word.map_or(&self.text[..], |cell| cell.text))
        );
        lines.blame(self.line, refusal)
    }
}

impl Opening {
    fn note_comment(&mut self, lines: &Lines<'_>) -> Result<()> {
        self.may_be_rounded |= market::warns_of_rounding(lines.text());
        if let Some(cause) = table::spreadsheet_error(lines.text()) {
            self.failed_row = Some(Flaw { line: lines.number(), cause: cause.unless_out_of_memory()? });
        }
        Ok(())
    }

    fn names(&self) -> Option<Names> {
        self.last_heading.as_ref()?.names()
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
        let line = lines.number();
        if self.first_heading.is_none() {
            let cause = error!(
                Parse,
                "expected a header, a row of numbers or a bracket, here or below a title, but found {}",
                Quoted(lines.words().rest())
            );
            self.first_heading = Some(Flaw { line, cause: cause.unless_out_of_memory()? });
        }
        self.last_heading = Some(Heading { line, text: memory::copied(lines.text())? });
        self.headings += 1;
        Ok(false)
    }

    fn read_brackets(self, lines: &mut Lines<'_>, start: usize, shape: Shape) -> Result<Contents> {
        let Some(heading) = self.last_heading else { return brackets::read(lines, start, None, shape) };
        if brackets::ends_like_a_row(&heading.text) {
            return Err(heading.taken_for_a_row(lines));
        }
        brackets::read(lines, start, brackets::size_in_title(&heading.text), shape)
    }

    fn read_values(self, lines: &mut Lines<'_>, shape: Shape) -> Result<Contents> {
        if let Some([rows, cols, letter]) = lines.words().exactly()
            && sms::is_letter(letter)
            && whole_number(rows).is_some()
            && whole_number(cols).is_some()
        {
            let size = Size::announced(rows, cols)?.check(shape, Symmetry::General)?;
            return sms::read(lines, size);
        }
        let names = self.names();
        let mut table = Table::begin(lines, names)?;
        let width = table.size.cols;
        if let Some(heading) = &self.last_heading
            && names.is_none()
            && heading.cells().filled().count() == width
        {
            return Err(heading.taken_for_a_row(lines));
        }
        if let Some(Flaw { line, cause }) = self.failed_row {
            table.note_flaw(line, || cause)?;
        }
        let is_named =
            names.is_some_and(|names| names.count == width) && !boeing::opens_like_counts(lines.text());
        unmarked::read(lines, table, is_named, shape)
    }
}
