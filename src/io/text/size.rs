//! The rows and columns of a file's matrix, and what the caller allows them to be.

use std::fmt;

use super::banner::Symmetry;
use super::lines::whole_number;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::limits::{MAX_DIMENSION, check_dimension};

/// The shapes that the caller takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Square,
    Any,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Size {
    pub(super) rows: usize,
    pub(super) cols: usize,
}

impl Size {
    /// From two words of a header, which must be whole numbers.
    pub(super) fn announced(rows: &[u8], cols: &[u8]) -> Result<Self> {
        Ok(Self { rows: dimension(rows)?, cols: dimension(cols)? })
    }

    pub(super) fn is_square(self) -> bool {
        self.rows == self.cols
    }

    pub(super) fn area(self) -> usize {
        self.rows.saturating_mul(self.cols)
    }

    /// Fails unless the size is within the limit, and suits the caller and the symmetry.
    pub(super) fn check(self, shape: Shape, symmetry: Symmetry) -> Result<Self> {
        check_dimension(self.rows)?;
        check_dimension(self.cols)?;
        if !self.is_square() {
            ensure!(shape == Shape::Any, Dimension, "the matrix is {self}, not square");
            ensure!(symmetry == Symmetry::General, Parse, "a {self} matrix can have no symmetry");
        }
        Ok(self)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {}", self.rows, self.cols)
    }
}

fn dimension(word: &[u8]) -> Result<usize> {
    match whole_number(word) {
        Some(dimension) if dimension <= MAX_DIMENSION as u64 => Ok(dimension as usize),
        _ => Err(error!(Dimension, "the dimension {} is above the limit of {MAX_DIMENSION}", Quoted(word))),
    }
}
