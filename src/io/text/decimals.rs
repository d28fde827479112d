//! Decimal commas, which spreadsheets write in much of the world. There, a point groups thousands, and
//! elsewhere a comma does. So a value such as `1,250` is read only if another one shows what the mark is.

use super::lines::Lines;
use super::number::Number;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::memory;

#[derive(Default)]
pub(super) struct DecimalMarks {
    /// The first mark, and its line.
    first: Option<(u8, u64)>,
    /// Whether some value cannot be read as grouped in thousands.
    is_proved: bool,
    /// The line of the first value that can, and the refusal if nothing settles it.
    doubt: Option<(u64, Error)>,
}

impl DecimalMarks {
    /// Reads a cell in which either mark may stand. A point is in doubt only if `points_may_group`.
    pub(super) fn parse(&mut self, cell: &[u8], line: u64, points_may_group: bool) -> Result<Number> {
        let Some(at) = cell.iter().position(|byte| matches!(byte, b',' | b'.')) else {
            return Number::parse(cell);
        };
        let mark = cell[at];
        let number = if mark == b',' { parse_with_comma(cell, at)? } else { Number::parse(cell)? };
        let (first_mark, since) = *self.first.get_or_insert((mark, line));
        ensure!(
            mark == first_mark,
            Parse,
            "{} has a \"{}\" where line {since} has a \"{}\"; write decimal points, and no thousands separator",
            Quoted(cell),
            mark as char,
            first_mark as char
        );
        let may_group = (mark == b',' || points_may_group) && looks_grouped(&cell[..at], &cell[at + 1..]);
        if !may_group {
            self.is_proved = true;
        } else if self.doubt.is_none() {
            let refusal = error!(
                Parse,
                "{} is ambiguous: the \"{}\" may be a decimal mark or a thousands separator; \
                 add a trailing zero, or remove the separator",
                Quoted(cell),
                mark as char
            );
            self.doubt = Some((line, refusal.unless_out_of_memory()?));
        }
        Ok(number)
    }

    pub(super) fn has_commas(&self) -> bool {
        matches!(self.first, Some((b',', _)))
    }

    /// To be called after the last cell.
    pub(super) fn check(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        match self.doubt.take() {
            Some((line, refusal)) if !self.is_proved => Err(lines.blame(line, refusal)),
            _ => Ok(()),
        }
    }
}

fn parse_with_comma(cell: &[u8], at: usize) -> Result<Number> {
    let is_digit = |place: Option<&u8>| place.is_some_and(u8::is_ascii_digit);
    if is_digit(cell[..at].last()) && is_digit(cell.get(at + 1)) {
        let mut with_point = memory::copied(cell)?;
        with_point[at] = b'.';
        match Number::parse(&with_point) {
            Ok(number) => return Ok(number),
            Err(cause) => _ = cause.unless_out_of_memory()?,
        }
    }
    // This fails, and quotes the cell as it is.
    Number::parse(cell)
}

/// Whether one to three digits, the first of them not 0, come before the mark, and three after it.
fn looks_grouped(before: &[u8], after: &[u8]) -> bool {
    let sign_len = before.iter().take_while(|byte| !byte.is_ascii_digit()).count();
    let leading = &before[sign_len..];
    matches!(leading, [b'1'..=b'9', ..])
        && leading.len() <= 3
        && after.len() == 3
        && after.iter().all(u8::is_ascii_digit)
}
