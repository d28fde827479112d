//! Pivots, and the ranks that they give.

use std::ops::Range;

use crate::Result;
use crate::dense::Part;
use crate::runtime::memory::{self, Storage};
use crate::runtime::sort;

/// A one of a triangle's rank profile matrix, in the coordinates of the whole matrix. Each block of the triangle
/// that contains its corner farthest from the diagonal holds as many pivots as its rank.
///
/// A pivot is also an interval between its row and its column: the rank at a cut is the number of
/// pivots whose interval crosses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pivot {
    /// Its row.
    pub row: usize,
    /// Its column.
    pub col: usize,
}

impl Pivot {
    pub(crate) fn part(self) -> Part {
        Part::of(self.row, self.col)
    }

    /// The lower end of the interval.
    pub(crate) fn first(self) -> usize {
        self.row.min(self.col)
    }

    /// The upper end of the interval.
    pub(crate) fn last(self) -> usize {
        self.row.max(self.col)
    }

    /// The distance from the diagonal, which is the number of values in l, and in u.
    pub(crate) fn len(self) -> usize {
        self.row.abs_diff(self.col)
    }

    /// Whether the interval crosses the cut just before index `cut`.
    pub(crate) fn crosses(self, cut: usize) -> bool {
        self.first() < cut && cut <= self.last()
    }

    pub(crate) fn transposed(self) -> Self {
        Self { row: self.col, col: self.row }
    }

    /// The rows from the pivot to the diagonal, which is left out.
    pub(crate) fn rows(self) -> Range<usize> {
        if self.row > self.col { self.col + 1..self.row + 1 } else { self.row..self.col }
    }

    /// The columns from the pivot to the diagonal, which is left out.
    pub(crate) fn cols(self) -> Range<usize> {
        self.transposed().rows()
    }

    /// The position in the paper's left triangular matrix, J L or U J. The map is its own inverse.
    pub(crate) fn mirrored(self, part: Part, n: usize) -> Self {
        match part {
            Part::Lower => Self { row: n - 1 - self.row, col: self.col },
            Part::Upper => Self { row: self.row, col: n - 1 - self.col },
        }
    }
}

/// How many intervals cross the cut after each of the first n - 1 indices: the paper's QS-order (Algorithm
/// 1).
///
/// 1. Each interval adds one at its first index, and takes one off at its last. That may wrap below zero.
/// 2. The running sums are the counts.
pub(crate) fn cut_ranks(n: usize, pivots: impl Iterator<Item = Pivot>) -> Result<Vec<usize>> {
    let mut ranks = memory::filled(n, 0usize)?;
    for pivot in pivots {
        ranks[pivot.first()] = ranks[pivot.first()].wrapping_add(1);
        ranks[pivot.last()] = ranks[pivot.last()].wrapping_sub(1);
    }
    for cut in 1..n {
        ranks[cut] = ranks[cut].wrapping_add(ranks[cut - 1]);
    }
    ranks.pop();
    Ok(ranks)
}

/// For each row, the column farthest from the diagonal that an interval reaches in `part`.
pub(crate) fn envelope(n: usize, part: Part, pivots: impl Iterator<Item = Pivot>) -> Result<Vec<usize>> {
    let mut reach = memory::collect(0..n)?;
    for pivot in pivots {
        reach[pivot.row] = pivot.col;
    }
    // An interval covers the rows from its pivot to the diagonal, so each row takes over from the one before
    // it.
    let mut farthest = match part {
        Part::Lower => n,
        Part::Upper => 0,
    };
    for row in part.opposite().flow(0..n) {
        farthest = part.farther_col(farthest, reach[row]);
        reach[row] = farthest;
    }
    Ok(reach)
}

/// A triangle's pivots, by increasing row, and its order.
pub(crate) struct Profile {
    positions: Vec<[u32; 2]>,
    pub(crate) order: usize,
}

impl Profile {
    pub(crate) fn new(n: usize, pivots: impl Iterator<Item = Pivot> + Clone) -> Result<Self> {
        let mut positions =
            memory::collect(pivots.clone().map(|pivot| [pivot.row as u32, pivot.col as u32]))?;
        sort::ascending(&mut positions)?;
        let ranks = cut_ranks(n, pivots)?;
        let order = ranks.into_iter().max().unwrap_or(0);
        Ok(Self { positions, order })
    }

    pub(crate) fn pivots(&self) -> impl ExactSizeIterator<Item = Pivot> + Clone {
        self.positions.iter().map(|&[row, col]| Pivot { row: row as usize, col: col as usize })
    }

    pub(crate) fn storage(&self) -> Storage {
        Storage::of(&self.positions)
    }
}
