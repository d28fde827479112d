//! Rutherford-Boeing, and the Harwell-Boeing that it grew from: compressed columns in Fortran's fields.
//!
//! The header has a title, the counts of lines, the type with the size, and a Fortran format for each
//! section. The sections are the start of each column, the row of each entry, and the values.

use super::banner::Symmetry;
use super::contents::Contents;
use super::lines::{Lines, Words, trim, whole_number};
use super::market::too_few;
use super::number::Number;
use super::size::{Shape, Size};
use super::triples::Triples;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::memory::TryGrow;

/// Whether a text that begins so is Rutherford-Boeing. Its title says nothing, and may be blank.
pub(super) fn is_next(text: &[u8]) -> bool {
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).map(Words::new);
    let mut lines = lines.filter(|words| !words.is_empty()).take(4).skip(1);
    lines.any(is_type_line) && lines.next().is_some_and(|formats| formats.rest().starts_with(b"("))
}

/// Whether a line may be the counts under a title, the first of which ends in column 14.
pub(super) fn opens_like_counts(line: &[u8]) -> bool {
    let words = Words::new(line);
    let indent = line.len() - words.rest().len();
    words.take(1).any(|first| indent + first.len() == 14)
}

/// Three letters for the values, the symmetry and the storage, and then three or four numbers.
fn is_type_line(mut words: Words<'_>) -> bool {
    let is_in = |letter: u8, choices: &[u8]| choices.contains(&letter.to_ascii_lowercase());
    let Some(&[values, symmetry, storage]) = words.next() else { return false };
    let is_type = is_in(values, b"ricpq") && is_in(symmetry, b"surhz") && is_in(storage, b"ae");
    is_type && (3..=4).contains(&words.count()) && words.all(|word| whole_number(word).is_some())
}

pub(super) fn read(lines: &mut Lines<'_>, shape: Shape) -> Result<Contents> {
    let header = Header::read(lines, shape)?;
    let mut triples = Triples::new(header.size, header.symmetry);
    let starts = read_column_starts(lines, &header)?;

    let mut rows = Vec::new();
    header.rows.read(lines, header.entries, "row indices", &mut |field, _| {
        rows.try_push(triples.row_index(field)? as u32)
    })?;

    let mut entry = 0;
    let mut col = 0;
    let mut add = |value: &Number, line| {
        while starts[col] <= entry {
            col += 1;
        }
        entry += 1;
        triples.add(rows[entry - 1] as usize, col, value, line)
    };
    match header.values {
        Some(format) => {
            let mut scratch = Vec::new();
            format.read(lines, header.entries, "values", &mut |field, line| {
                add(&format.parse(field, &mut scratch)?, line)
            })?;
        }
        None => (0..header.entries).try_for_each(|_| add(&Number::Small(1), lines.number()))?,
    }

    while lines.advance_to_words()? {
        let surplus = Quoted(lines.words().rest());
        ensure!(header.has_right_hand_sides, Parse, "{surplus} follows the last entry");
    }
    Ok(triples.finish())
}

/// The number of entries before each column, and then that of all.
fn read_column_starts(lines: &mut Lines<'_>, header: &Header) -> Result<Vec<usize>> {
    let mut starts: Vec<usize> = Vec::new();
    header.starts.read(lines, header.size.cols + 1, "column pointers", &mut |field, _| {
        let start = whole_number(field).and_then(|pointer| (pointer as usize).checked_sub(1));
        let allowed = starts.last().map_or(0..=0, |&previous| previous..=header.entries);
        match start {
            Some(start) if allowed.contains(&start) => starts.try_push(start),
            _ => Err(error!(
                Parse,
                "expected a column pointer from {} to {}, but found {}",
                allowed.start() + 1,
                allowed.end().saturating_add(1),
                Quoted(field)
            )),
        }
    })?;
    let listed = starts[header.size.cols];
    let entries = header.entries;
    ensure!(
        listed == entries,
        Parse,
        "the columns hold {listed} entries, but the header announces {entries}"
    );
    Ok(starts)
}

struct Header {
    size: Size,
    symmetry: Symmetry,
    entries: usize,
    starts: FortranFormat,
    rows: FortranFormat,
    /// `None` for a pattern.
    values: Option<FortranFormat>,
    has_right_hand_sides: bool,
}

impl Header {
    fn read(lines: &mut Lines<'_>, shape: Shape) -> Result<Self> {
        // In Harwell-Boeing, a fifth number above the type counts the lines of right-hand sides.
        let mut has_right_hand_sides;
        next_header_line(lines)?;
        loop {
            has_right_hand_sides = lines.words().nth(4).and_then(whole_number).is_some_and(|count| count > 0);
            next_header_line(lines)?;
            if is_type_line(lines.words()) {
                break;
            }
        }

        let mut words = lines.words();
        let [letters, rows, cols, entries] = std::array::from_fn(|_| words.next().unwrap_or_default());
        let (is_pattern, symmetry) = meaning_of(letters)?;
        let size = Size::announced(rows, cols)?.check(shape, symmetry)?;
        let entries = whole_number(entries).expect("the line was checked") as usize;

        next_header_line(lines)?;
        let mut formats = lines.words().uncommented();
        let starts = FortranFormat::take(&mut formats)?;
        let rows = FortranFormat::take(&mut formats)?;
        let values = if is_pattern { None } else { Some(FortranFormat::take(&mut formats)?) };
        if has_right_hand_sides {
            next_header_line(lines)?;
        }
        Ok(Self { size, symmetry, entries, starts, rows, values, has_right_hand_sides })
    }
}

fn next_header_line(lines: &mut Lines<'_>) -> Result<()> {
    ensure!(lines.advance_to_words()?, Parse, "the file ends within the Rutherford-Boeing header");
    Ok(())
}

/// Whether the three letters of a type stand for a pattern, and its symmetry.
fn meaning_of(letters: &[u8]) -> Result<(bool, Symmetry)> {
    let [values, symmetry, storage] = [0, 1, 2].map(|at| letters[at].to_ascii_lowercase());
    ensure!(values != b'c', Parse, "complex matrices are not supported");
    ensure!(values != b'q', Parse, "the values of this matrix are in another file");
    ensure!(storage == b'a', Parse, "elemental matrices are not supported; assemble the matrix first");
    let symmetry = match symmetry {
        b's' | b'h' => Symmetry::Symmetric,
        b'z' => Symmetry::Skew,
        _ => Symmetry::General,
    };
    let is_pattern = values == b'p';
    ensure!(!is_pattern || symmetry != Symmetry::Skew, Parse, "a pattern cannot be skew-symmetric");
    Ok((is_pattern, symmetry))
}

/// A Fortran format of equal fields, such as `(16I5)` or `(1P,4E20.12)`.
#[derive(Clone, Copy)]
struct FortranFormat {
    per_line: usize,
    width: usize,
    /// Whether a scale factor multiplies each value that is written without an exponent.
    is_scaled: bool,
}

impl FortranFormat {
    /// Takes the first format of `text`.
    fn take(text: &mut &[u8]) -> Result<Self> {
        let mut depth = 0;
        let end = text.iter().position(|&byte| {
            depth += i64::from(byte == b'(') - i64::from(byte == b')');
            byte == b')' && depth == 0
        });
        let (first, rest) = text.split_at(end.map_or(text.len(), |end| end + 1));
        *text = rest;
        let found = Quoted(trim(first));
        let format = end.and_then(|_| Self::parse_descriptor(first));
        format
            .ok_or_else(|| error!(Parse, "expected a format such as (16I5) or (4E20.12), but found {found}"))
    }

    fn parse_descriptor(text: &[u8]) -> Option<Self> {
        let mut format = Self { per_line: 1, width: 0, is_scaled: false };
        let mut number = None;
        for (at, byte) in text.iter().enumerate() {
            match byte.to_ascii_uppercase() {
                digit @ b'0'..=b'9' => {
                    number =
                        Some(number.unwrap_or(0u16).checked_mul(10)?.checked_add((digit - b'0').into())?);
                }
                b'P' => format.is_scaled = number.take()? != 0,
                b'I' | b'E' | b'D' | b'F' | b'G' => {
                    // `ES` and `EN` are kinds of `E`.
                    let after = text[at + 1..].iter().skip_while(|byte| byte.is_ascii_alphabetic());
                    let digits = after.take_while(|byte| byte.is_ascii_digit()).take(4);
                    format.width = digits.fold(0, |width, digit| 10 * width + usize::from(digit - b'0'));
                    format.per_line = number.unwrap_or(1).into();
                    return (format.width > 0 && format.per_line > 0).then_some(format);
                }
                b'A'..=b'Z' => return None,
                _ => {}
            }
        }
        None
    }

    /// Gives the `count` fields of a section, each with its line.
    fn read(
        self,
        lines: &mut Lines<'_>,
        count: usize,
        items: &str,
        visit: &mut dyn FnMut(&[u8], u64) -> Result<()>,
    ) -> Result<()> {
        let mut listed = 0;
        while listed < count {
            if !lines.advance_to_words()? {
                return Err(too_few(items, listed, count));
            }
            let expected = self.per_line.min(count - listed);
            let line = lines.number();
            let text = lines.text();
            let len = expected * self.width;
            ensure!(lines.is_ended() || text.len() >= len, Parse, "the file is cut short within the {items}");
            // Some writers stray from the width, and part the fields by blanks. Others leave no blank.
            let is_run_together = text.len() == len && lines.words().any(|word| word.len() > self.width);
            if lines.words().count() == expected && !is_run_together {
                lines.words().try_for_each(|word| visit(word, line))?;
            } else {
                let (fields, rest) = text.split_at(len.min(text.len()));
                ensure!(
                    fields.len() == len && Words::new(rest).is_empty(),
                    Parse,
                    "expected {expected} {items} of {} characters each, but found {}",
                    self.width,
                    Quoted(text)
                );
                fields.chunks(self.width).try_for_each(|field| visit(trim(field), line))?;
            }
            listed += expected;
        }
        Ok(())
    }

    /// Fortran may write `1.5E 02` for `1.5E+02`, and writes `1.5-102` for `1.5E-102`.
    fn parse(self, field: &[u8], respelled: &mut Vec<u8>) -> Result<Number> {
        respelled.clear();
        for &byte in field {
            match (respelled.last(), byte) {
                (Some(b'E' | b'e' | b'D' | b'd'), b' ') => respelled.try_push(b'+')?,
                (Some(b'0'..=b'9' | b'.'), b'+' | b'-') => respelled.try_extend(&[b'E', byte])?,
                _ => respelled.try_push(byte)?,
            }
        }
        let number = Number::parse(respelled)?;
        ensure!(
            !self.is_scaled || number.is_zero() || respelled.iter().any(u8::is_ascii_alphabetic),
            Parse,
            "{} has no exponent, so the scale factor of its format may or may not apply",
            Quoted(field)
        );
        Ok(number)
    }
}
