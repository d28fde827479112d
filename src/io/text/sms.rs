//! SMS: a header `rows columns X`, lines `row column value`, and a last line `0 0 0`.

use super::banner::Symmetry;
use super::contents::{Contents, Form};
use super::lines::{Lines, whole_number};
use super::number::Number;
use super::rounding::{Rounding, Suspicion};
use super::size::Size;
use super::triples::{Triples, record};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, ensure};

pub(super) const NOT_CLOSED: &str = "the file ends without the \"0 0 0\" that closes SMS";

/// Whether the last word of a header marks it as SMS. A number there does not: see `unmarked`.
pub(super) fn is_letter(word: &[u8]) -> bool {
    matches!(word, [letter] if b"MRIP".contains(&letter.to_ascii_uppercase()))
}

/// Reads what follows the header.
pub(super) fn read(lines: &mut Lines<'_>, size: Size) -> Result<Contents> {
    let mut triples = Triples::new(size, Symmetry::General);
    let mut rounding = Rounding::default();
    loop {
        ensure!(lines.advance_to_words()?, Parse, "{NOT_CLOSED}, so it may be cut short");
        let entry = record(lines.words())?;
        if is_closing(entry)? {
            break;
        }
        triples.add_words(entry, lines.number())?;
        rounding.note(entry[2], lines.number())?;
    }
    ensure!(
        !lines.advance_to_words()?,
        Parse,
        "{} follows the closing \"0 0 0\"",
        Quoted(lines.words().rest())
    );
    rounding.check(lines, Suspicion::High)?;
    Ok(triples.finish(Form::Sms))
}

fn is_closing([row, col, value]: [&[u8]; 3]) -> Result<bool> {
    Ok(whole_number(row) == Some(0) && whole_number(col) == Some(0) && Number::parse(value)?.is_zero())
}
