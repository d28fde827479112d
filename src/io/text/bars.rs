//! Matrices as Macaulay2 prints them, with a row on each line between two bars:
//!
//! ```text
//! o1 = {0} | 1 2 |
//!      {1} | 3 4 |
//!
//!               2       2
//! o1 : Matrix ZZ  <-- ZZ
//! ```
//!
//! The name, the degrees of the rows and the lines of the type may be missing.

use super::banner::Symmetry;
use super::contents::{Contents, Form, Layout};
use super::lines::{Lines, Words, trim};
use super::number::{Number, looks_numeric};
use super::packed::Packed;
use super::size::{Shape, Size};
use super::table::ragged;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, error};

/// A ring such as ZZ/7 is drawn on three lines.
const MAX_TYPE_LINES: usize = 3;

/// Where the first row begins in this line, if it has one.
pub(super) fn start_in(line: &[u8]) -> Option<usize> {
    let opens_with_name = Words::new(line).rest().first().is_some_and(u8::is_ascii_alphabetic);
    let start = if opens_with_name { line.iter().position(|&byte| byte == b'=')? + 1 } else { 0 };
    let first_value = Words::new(after_first_bar(&line[start..])?).next()?;
    looks_numeric(first_value).then_some(start)
}

fn after_first_bar(text: &[u8]) -> Option<&[u8]> {
    let mut text = Words::new(text).uncommented();
    if text.starts_with(b"{") {
        let degree_len = text.iter().position(|&byte| byte == b'}')? + 1;
        text = trim(&text[degree_len..]);
    }
    text.strip_prefix(b"|")
}

/// Reads from `start` in the current line to the end of the text.
pub(super) fn read(lines: &mut Lines<'_>, mut start: usize, shape: Shape) -> Result<Contents> {
    let first_line = lines.number();
    let mut numbers = Packed::default();
    let mut size = Size { rows: 0, cols: 0 };
    while let Some(row) = after_first_bar(&lines.text()[start..]) {
        let values = row.strip_suffix(b"|").filter(|values| !values.contains(&b'|'));
        let values =
            values.ok_or_else(|| error!(Parse, "expected a row with a bar at each end, and none between"))?;
        let before = numbers.len();
        for word in Words::new(values) {
            numbers.push(&Number::parse(word)?, lines.number())?;
        }
        let count = numbers.len() - before;
        if size.rows > 0 && count != size.cols {
            return Err(ragged(count, size.cols, first_line));
        }
        size = Size { rows: size.rows + 1, cols: count };
        start = 0;
        if !lines.advance_to_words()? {
            break;
        }
    }
    skip_the_type(lines)?;
    size.check(shape, Symmetry::General).map_err(|cause| lines.blame(first_line, cause))?;
    Ok(Contents::new(Form::Printed, size, Layout::Rows, Symmetry::General, numbers))
}

/// From the current line on, nothing may follow but `o1 : Matrix ...` and the lines that it is drawn on.
fn skip_the_type(lines: &mut Lines<'_>) -> Result<()> {
    if lines.words().is_empty() {
        return Ok(());
    }
    let first_line = lines.number();
    let refusal =
        error!(Parse, "{} follows the last row", Quoted(lines.words().rest())).unless_out_of_memory()?;
    let mut has_type = false;
    for _ in 0..MAX_TYPE_LINES {
        if lines.text().contains(&b'|') {
            break;
        }
        let mut words = lines.words().skip(1);
        has_type |= words.next() == Some(b":") && words.next().is_some_and(|word| word.ends_with(b"Matrix"));
        if !lines.advance_to_words()? {
            return if has_type { Ok(()) } else { Err(lines.blame(first_line, refusal)) };
        }
    }
    Err(lines.blame(first_line, refusal))
}
