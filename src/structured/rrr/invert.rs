//! The paper's RRRinvert (Algorithm 11): the inverse X of A by blocks.
//!
//! 1. Y11 is the inverse of A11, by recursion.
//! 2. Y12 = Y11 A12 and Y21 = A21 Y11.
//! 3. X22 is the inverse of the Schur complement A22 - A21 Y12, by recursion.
//! 4. X21 = -X22 Y21, X12 = -Y12 X22 and X11 = Y11 - Y12 X21.

use super::{Node, Rrr};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Op};

impl<E: Element> Rrr<E> {
    /// `None` if a leading minor that ends with a leaf vanishes, which does not make the matrix singular.
    pub(crate) fn inverse<F: Field<Elem = E>>(&self, field: &F) -> Result<Option<Self>> {
        let Node { diagonal, lower: a21, upper: a12 } = match self {
            Self::Leaf(block) => {
                let Some(inverse) = dense::inverse(field, block.view())? else { return Ok(None) };
                return Self::from_dense(field, inverse.view()).map(Some);
            }
            Self::Node(node) => node,
        };
        let Some(y11) = diagonal[0].inverse(field)? else { return Ok(None) };
        let minus_y12 = y11.times_low_rank(field, Op::NoTrans, a12)?.negated(field);
        let minus_y21 = y11.times_low_rank(field, Op::Trans, a21)?.negated(field);
        let schur = diagonal[1].plus_low_rank(field, &a21.times(field, &minus_y12)?)?;

        let Some(x22) = schur.inverse(field)? else { return Ok(None) };
        let x21 = x22.times_low_rank(field, Op::NoTrans, &minus_y21)?;
        let x12 = x22.times_low_rank(field, Op::Trans, &minus_y12)?;
        let x11 = y11.plus_low_rank(field, &minus_y12.times(field, &x21)?)?;
        Self::join(field, [x11, x22], x21, x12).map(Some)
    }
}
