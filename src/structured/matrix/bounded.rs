//! A build from a dense matrix that gives up once an order is seen to be above a bound.
//!
//! 1. Take the rank of a small square in each far corner. That shows up most matrices without structure.
//! 2. Sweep the matrix, for as long as the live rows are few enough.
//! 3. Check the orders themselves, since the sweep sees only the cuts between its panels.

use super::{Format, Structured};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatMut;
use crate::dense::view::View;
use crate::dense::{Elimination, Op, Part, Pluq};
use crate::runtime::progress;
use crate::structured::bruhat::{Generator, check_order};

/// The rank of a random square is hardly ever this far below its side, even over GF(2).
const RANK_SLACK: usize = 8;

/// The side of the first square. Each of about full rank is followed by a larger one.
const FIRST_SIDE: usize = 32;
const GROWTH: usize = 4;

impl<F: Field> Structured<F> {
    /// Fails with `Order` if an order is above `max_order`. If `a` is not square, zeros after it make it so.
    pub(crate) fn from_view_bounded(
        field: &F,
        format: Format,
        a: View<'_>,
        max_order: usize,
    ) -> Result<Self> {
        for part in Part::BOTH {
            progress::nested(|| check_corner(field, a, part, max_order))?;
        }
        let square = a.padded_to_square();
        let (n, _) = square.shape();
        // The sweep reads rows. Its result costs far less to transpose than the entries do.
        let op = if a.is_column_major() { Op::Trans } else { Op::NoTrans };
        let read = |(row, col), target: MatMut<'_, F::Elem>| {
            square.read_block(field, op.order(row, col), if op == Op::Trans { target.t() } else { target })
        };
        let generator = Generator::from_dense_bounded(field, n, &read, max_order)?;
        let matrix = Self::from_canonical(field, format, generator)?;
        for part in Part::BOTH {
            check_order(matrix.profile(part)?.order, max_order)?;
        }
        if op == Op::Trans { matrix.copied(op) } else { Ok(matrix) }
    }
}

/// Step 1, in time and memory that go with the order, and not with the bound.
fn check_corner<F: Field>(field: &F, a: View<'_>, part: Part, max_order: usize) -> Result<()> {
    let (rows, cols) = a.shape();
    let last_side = max_order.saturating_add(RANK_SLACK);
    if last_side > rows.min(cols) / 2 {
        return Ok(());
    }
    let mut side = FIRST_SIDE.min(last_side);
    loop {
        let corner = if part == Part::Lower { (rows - side, 0) } else { (0, cols - side) };
        let rank = Pluq::read(field, a, corner, (side, side))?.rank();
        check_order(rank, max_order)?;
        if side == last_side || rank + RANK_SLACK < side {
            return Ok(());
        }
        side = last_side.min(GROWTH * side);
    }
}
