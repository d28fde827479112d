//! The line that opens a MatrixMarket file.

use super::lines::Words;
use super::remarks::terms;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, ensure, error};

/// Whether a file lists entries with their coordinates, or all the values in order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arrangement {
    Coordinate,
    Array,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

impl Symmetry {
    /// Where an array starts to list a column: symmetry leaves out the part above the diagonal.
    pub(super) fn first_listed(self, col: usize) -> usize {
        match self {
            Self::General => 0,
            Self::Symmetric => col,
            Self::Skew => col + 1,
        }
    }

    /// How many values an array with so many rows lists before a column.
    pub(super) fn listed_before(self, col: usize, rows: usize) -> usize {
        let left_out = match self {
            Self::General => 0,
            Self::Symmetric => (col * col - col) / 2,
            Self::Skew => (col * col + col) / 2,
        };
        col * rows - left_out
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Banner {
    pub(super) arrangement: Arrangement,
    /// Entries have no value, and stand for 1.
    pub(super) pattern: bool,
    pub(super) symmetry: Symmetry,
}

const ARRANGEMENTS: [(&str, Arrangement); 2] =
    [("coordinate", Arrangement::Coordinate), ("array", Arrangement::Array)];

/// Each type of value, and whether it is a pattern. The spelling of a value decides the rest.
const TYPES: [(&str, bool); 6] = [
    ("integer", false),
    ("unsigned-integer", false),
    ("real", false),
    ("double", false),
    ("rational", false),
    ("pattern", true),
];

/// A hermitian matrix that is not complex is symmetric.
const SYMMETRIES: [(&str, Symmetry); 4] = [
    ("general", Symmetry::General),
    ("hermitian", Symmetry::Symmetric),
    ("symmetric", Symmetry::Symmetric),
    ("skew-symmetric", Symmetry::Skew),
];

impl Banner {
    /// Reads `line` if it is meant as a banner.
    pub(super) fn parse(line: &[u8]) -> Result<Option<Self>> {
        let Some(words) = qualifiers(line) else { return Ok(None) };
        let Some([object, arrangement, values, symmetry]) = words.exactly() else {
            return Err(error!(
                Parse,
                "the MatrixMarket banner needs four words, as in \"matrix coordinate integer general\", but has {}",
                Quoted(words.rest())
            ));
        };
        ensure!(is(object, "matrix"), Parse, "the banner announces a {}, not a matrix", Quoted(object));
        ensure!(!is(values, "complex"), Parse, "complex matrices are not supported");
        let unknown = |word, choices| error!(Parse, "the banner has {} in place of {choices}", Quoted(word));
        let banner = Self {
            arrangement: find(arrangement, &ARRANGEMENTS)
                .ok_or_else(|| unknown(arrangement, "coordinate or array"))?,
            pattern: find(values, &TYPES)
                .ok_or_else(|| unknown(values, "integer, real, rational or pattern"))?,
            symmetry: find(symmetry, &SYMMETRIES)
                .ok_or_else(|| unknown(symmetry, "general, symmetric or skew-symmetric"))?,
        };
        if banner.pattern {
            ensure!(banner.arrangement != Arrangement::Array, Parse, "a pattern cannot be an array");
            ensure!(banner.symmetry != Symmetry::Skew, Parse, "a pattern cannot be skew-symmetric");
        }
        Ok(Some(banner))
    }
}

/// The words after `%%MatrixMarket`. A banner with other marks before it (printf halves `%%`) counts
/// if it goes on like one: taken for a comment, it would have an array read as its transpose.
fn qualifiers(line: &[u8]) -> Option<Words<'_>> {
    let line = Words::new(line).rest();
    let mut unmarked = line;
    while let [b'%' | b'#', tail @ ..] = unmarked {
        unmarked = Words::new(tail).rest();
    }
    let (name, rest) = unmarked.split_at_checked("MatrixMarket".len())?;
    let words = Words::new(rest);
    let is_standard = line.starts_with(b"%%") && line.get(2).is_some_and(u8::is_ascii_alphabetic);
    let goes_on = || words.take(2).any(|word| find(word, &ARRANGEMENTS).is_some());
    (is(name, "MatrixMarket") && (is_standard || goes_on())).then_some(words)
}

/// Whether a line that is no banner may be one with a slip in it.
pub(super) fn is_much_like_one(line: &[u8]) -> bool {
    /// `%%Matrix Market matrix array unsigned-integer skew-symmetric` has so many.
    const MAX_TERMS: usize = 8;
    let qualifiers = usize::from(terms(line).any(|term| find(term, &ARRANGEMENTS).is_some()))
        + usize::from(terms(line).any(|term| find(term, &TYPES).is_some()))
        + usize::from(terms(line).any(|term| find(term, &SYMMETRIES).is_some()));
    let first = terms(line).next().unwrap_or_default();
    let has = |term: &[u8], part: &str| term.windows(part.len()).any(|window| is(window, part));
    let has_marks =
        matches!(Words::new(line).rest(), [b'%', b'%', letter, ..] if letter.is_ascii_alphabetic());
    let opens_like_the_name =
        matches!(first, [b'm' | b'M', ..]) || has(first, "trix") || has(first, "market");
    let has_name = terms(line).take(2).any(|term| has(term, "mark") && !has(term, "markov"));

    // A sentence that only mentions the qualifiers opens in another way.
    let opens_like_one = has_marks || opens_like_the_name || find(first, &ARRANGEMENTS).is_some();
    let likeness = qualifiers + 2 * usize::from(has_name) + usize::from(has_marks);
    opens_like_one && likeness >= 3 && terms(line).count() <= MAX_TERMS
}

fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

fn find<T: Copy>(word: &[u8], keywords: &[(&str, T)]) -> Option<T> {
    keywords.iter().find(|(keyword, _)| is(word, keyword)).map(|&(_, meaning)| meaning)
}
