//! Entries that come with their positions, as in SMS, Rutherford-Boeing and MatrixMarket's `coordinate`.

use std::cmp::Ordering;

use super::banner::Symmetry;
use super::contents::{Contents, Form, Layout};
use super::lines::{Words, whole_number};
use super::number::Number;
use super::packed::Packed;
use super::size::Size;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, ensure, error};

pub(super) struct Triples {
    size: Size,
    symmetry: Symmetry,
    /// The triangle that a symmetric file lists, as row against column, and the line that showed it.
    triangle: Option<(Ordering, u64)>,
    numbers: Packed,
}

impl Triples {
    pub(super) fn new(size: Size, symmetry: Symmetry) -> Self {
        Self { size, symmetry, triangle: None, numbers: Packed::default() }
    }

    pub(super) fn add_words(&mut self, [row, col, value]: [&[u8]; 3], line: u64) -> Result<()> {
        let row = self.row_index(row)?;
        let col = self.index("column", col, self.size.cols)?;
        self.add(row, col, &Number::parse(value)?, line)
    }

    /// The indices start at 1.
    #[inline]
    pub(super) fn add(&mut self, row: usize, col: usize, value: &Number, line: u64) -> Result<()> {
        debug_assert!((1..=self.size.rows).contains(&row) && (1..=self.size.cols).contains(&col));
        if value.is_zero() {
            return Ok(());
        }
        if self.symmetry != Symmetry::General {
            self.check_side(row.cmp(&col), line)?;
        }
        self.numbers.push(&Number::Small(row as i64), line)?;
        self.numbers.push(&Number::Small(col as i64), line)?;
        self.numbers.push(value, line)
    }

    pub(super) fn finish(self, form: Form) -> Contents {
        Contents::new(form, self.size, Layout::Triples(self.numbers.len() / 3), self.symmetry, self.numbers)
    }

    fn check_side(&mut self, side: Ordering, line: u64) -> Result<()> {
        if side == Ordering::Equal {
            let is_skew = self.symmetry == Symmetry::Skew;
            ensure!(!is_skew, Parse, "a skew-symmetric matrix cannot have a nonzero diagonal entry");
            return Ok(());
        }
        // With both triangles listed, mirroring would double the entries, which may not be meant.
        let (listed_side, since) = *self.triangle.get_or_insert((side, line));
        ensure!(
            side == listed_side,
            Parse,
            "this entry and the one on line {since} are on opposite sides of the diagonal; \
             list one triangle only, or declare the matrix general"
        );
        Ok(())
    }

    #[inline]
    pub(super) fn row_index(&self, word: &[u8]) -> Result<usize> {
        self.index("row", word, self.size.rows)
    }

    #[inline]
    fn index(&self, axis: &str, word: &[u8], last: usize) -> Result<usize> {
        match whole_number(word) {
            Some(index) if (1..=last as u64).contains(&index) => Ok(index as usize),
            _ => Err(self.bad_index(axis, word)),
        }
    }

    #[cold]
    fn bad_index(&self, axis: &str, word: &[u8]) -> Error {
        let quoted = Quoted(word);
        match whole_number(word) {
            None => error!(Parse, "the {axis} index {quoted} is not a positive integer"),
            Some(0) => error!(Parse, "the {axis} index is 0, but indices start at 1"),
            Some(_) => error!(Parse, "the {axis} index {quoted} is outside the {} matrix", self.size),
        }
    }
}

/// The words of a line that must hold one entry.
#[inline]
pub(super) fn record(words: Words<'_>) -> Result<[&[u8]; 3]> {
    let found = Quoted(words.rest());
    words.exactly().ok_or_else(|| error!(Parse, "expected \"row column value\", but found {found}"))
}
