//! Rutherford-Boeing, and the Harwell-Boeing that it grew from: compressed columns in Fortran's fields.
//!
//! The header has a title, the counts of lines, the type with the size, and a Fortran format for each
//! section. The sections are the start of each column, the row of each entry, and the values.

use super::banner::Symmetry;
use super::contents::{Contents, Form};
use super::fortran::FortranFormat;
use super::lines::{Lines, Words, whole_number};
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
    Ok(triples.finish(Form::Boeing))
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
