//! MatrixMarket, from its size line on.

use super::banner::{Arrangement, Banner};
use super::contents::{Contents, Form, Layout};
use super::lines::{Lines, Words, whole_number};
use super::number::Number;
use super::packed::Packed;
use super::rounding;
use super::size::{Shape, Size};
use super::triples::{Triples, record};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, error};

/// The current line is the size line. `may_be_rounded` is set if a comment says so.
pub(super) fn read(
    lines: &mut Lines<'_>,
    banner: Banner,
    may_be_rounded: bool,
    shape: Shape,
) -> Result<Contents> {
    let reader = EntryReader { banner, may_be_rounded };
    if banner.arrangement == Arrangement::Array {
        let [rows, cols] = size_line(lines.words(), "rows columns")?;
        let size = Size::announced(rows, cols)?.check(shape, banner.symmetry)?;
        return reader.read_array(lines, size);
    }
    let [rows, cols, count] = size_line(lines.words(), "rows columns entries")?;
    let size = Size::announced(rows, cols)?.check(shape, banner.symmetry)?;
    let count = whole_number(count).expect("the size line was checked");
    reader.read_coordinate(lines, size, count as usize)
}

fn size_line<'a, const N: usize>(words: Words<'a>, form: &str) -> Result<[&'a [u8]; N]> {
    match words.exactly() {
        Some(sizes) if sizes.iter().all(|word| whole_number(word).is_some()) => Ok(sizes),
        _ => Err(error!(Parse, "expected the size line \"{form}\", but found {}", Quoted(words.rest()))),
    }
}

/// Reads the lines that follow the size line.
struct EntryReader {
    banner: Banner,
    may_be_rounded: bool,
}

impl EntryReader {
    fn read_coordinate(&self, lines: &mut Lines<'_>, size: Size, count: usize) -> Result<Contents> {
        let mut triples = Triples::new(size, self.banner.symmetry);
        for listed in 0..count {
            if !lines.advance_to_words()? {
                return Err(too_few("entries", listed, count));
            }
            let words = lines.words();
            let entry = if self.banner.pattern { pattern_record(words)? } else { record(words)? };
            triples.add_words(entry, lines.number())?;
            self.check_rounding(entry[2])?;
        }
        if lines.advance_to_words()? {
            return Err(too_many("entries", count, lines.words().rest()));
        }
        Ok(triples.finish(Form::Coordinate))
    }

    fn read_array(&self, lines: &mut Lines<'_>, size: Size) -> Result<Contents> {
        let count = self.banner.symmetry.listed_before(size.cols, size.rows);
        let mut numbers = Packed::default();
        while lines.advance()? {
            for word in lines.words() {
                if numbers.len() == count {
                    return Err(too_many("values", count, word));
                }
                numbers.push(&Number::parse(word)?, lines.number())?;
                self.check_rounding(word)?;
            }
        }
        if numbers.len() < count {
            return Err(too_few("values", numbers.len(), count));
        }
        Ok(Contents::new(Form::Array, size, Layout::Columns, self.banner.symmetry, numbers))
    }

    #[inline]
    fn check_rounding(&self, value: &[u8]) -> Result<()> {
        if self.may_be_rounded && rounding::lacks_last_digits(value) {
            Err(rounding::refusal(value))
        } else {
            Ok(())
        }
    }
}

fn pattern_record(words: Words<'_>) -> Result<[&[u8]; 3]> {
    match words.exactly() {
        Some([row, col]) => Ok([row, col, b"1"]),
        None => {
            Err(error!(Parse, "expected \"row column\" in a pattern, but found {}", Quoted(words.rest())))
        }
    }
}

pub(super) fn too_few(items: &str, listed: usize, count: usize) -> Error {
    error!(Parse, "too few {items}: the file ends after {listed} of {count}")
}

fn too_many(items: &str, count: usize, surplus: &[u8]) -> Error {
    error!(Parse, "too many {items}: the header announces {count}, but {} follows", Quoted(surplus))
}
