//! Transposition, and the two triangles.

use std::ops::Range;

use crate::arithmetic::strided::MatRef;

/// Whether a matrix is used as it is, or transposed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// A.
    NoTrans,
    /// The transpose of A.
    Trans,
}

impl Op {
    #[inline]
    pub(crate) fn of<T>(self, a: MatRef<'_, T>) -> MatRef<'_, T> {
        if self == Self::Trans { a.t() } else { a }
    }

    /// Both in turn.
    #[inline]
    pub(crate) fn after(self, first: Self) -> Self {
        if self == first { Self::NoTrans } else { Self::Trans }
    }

    /// The two factors of a product, in the order in which they stand in its `op`.
    #[inline]
    pub(crate) fn order<T>(self, left: T, right: T) -> (T, T) {
        if self == Self::Trans { (right, left) } else { (left, right) }
    }
}

/// A strict triangle of a square matrix.
//
// A triangle carries each column to its rows. The lower one does so towards larger indices, and the
// upper one towards smaller indices. The methods call this the triangle's flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The entries below the diagonal.
    Lower,
    /// The entries above the diagonal.
    Upper,
}

impl Part {
    /// Arrays of two are indexed in this order.
    pub(crate) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The triangle of an entry off the diagonal.
    pub(crate) fn of(row: usize, col: usize) -> Self {
        if row > col { Self::Lower } else { Self::Upper }
    }

    pub(crate) fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Where this triangle lies in `op` of the matrix.
    pub(crate) fn under(self, op: Op) -> Self {
        if op == Op::Trans { self.opposite() } else { self }
    }

    /// The step of the flow: 1 for the lower triangle, and -1 for the upper one.
    #[inline]
    pub(crate) fn direction(self) -> isize {
        if self == Self::Lower { 1 } else { -1 }
    }

    /// Of the two ends of a block, given in the order of their indices, the one where the flow comes in.
    #[inline]
    pub(crate) fn entrance<T>(self, start: T, end: T) -> T {
        if self == Self::Lower { start } else { end }
    }

    /// Of the two ends of a block, given in the order of their indices, the one where the flow goes out.
    #[inline]
    pub(crate) fn exit<T>(self, start: T, end: T) -> T {
        if self == Self::Lower { end } else { start }
    }

    /// Of the two sides of a cut, the one that holds the rows of this triangle's off-diagonal block.
    #[inline]
    pub(crate) fn row_side<T>(self, before_cut: T, after_cut: T) -> T {
        if self == Self::Lower { after_cut } else { before_cut }
    }

    /// Of the two sides of a cut, the one that holds the columns of this triangle's off-diagonal block.
    #[inline]
    pub(crate) fn col_side<T>(self, before_cut: T, after_cut: T) -> T {
        if self == Self::Lower { before_cut } else { after_cut }
    }

    /// Of two columns, the one that lies farther into this triangle, away from the diagonal.
    #[inline]
    pub(crate) fn farther_col(self, a: usize, b: usize) -> usize {
        if self == Self::Lower { a.min(b) } else { a.max(b) }
    }

    /// The indices of `range` in the direction in which this triangle carries columns to rows.
    #[inline]
    pub(crate) fn flow(self, range: Range<usize>) -> impl Iterator<Item = usize> {
        range.clone().map(move |k| if self == Self::Lower { k } else { range.start + range.end - 1 - k })
    }
}
