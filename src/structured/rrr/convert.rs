//! To and from the Bruhat generator.
//!
//! The tree of a diagonal block is built from the intervals that reach into it:
//!
//! 1. Find the intervals that cross the cut where the block splits. If they are many for its size, it is a
//!    leaf.
//! 2. Otherwise each off-diagonal block is the product of their l and their u, which is factored to its rank.
//! 3. Build the two diagonal blocks in the same way.

use std::iter::once;
use std::ops::Range;

use super::{Rrr, is_leaf, split};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::lowrank::LowRank;
use crate::dense::{Layout, Mat, Part};
use crate::runtime::{memory, progress};
use crate::structured::bruhat::{Generator, Pivot, SharedReader};

/// For each triangle, the intervals that reach into a diagonal block.
pub(crate) type Members = [Vec<u32>; 2];

impl<E: Element> Rrr<E> {
    /// For a canonical generator, in O(n s^2 log n). If the matrix's `entries` can be read, the leaves are
    /// copied from them, which is cheaper than expanding the intervals.
    pub(crate) fn from_generator<F: Field<Elem = E>>(
        field: &F,
        generator: &Generator<E>,
        entries: Option<&SharedReader<'_, E>>,
    ) -> Result<Self> {
        let all = |part| memory::collect(0..generator.triangle(part).len() as u32);
        let members = [all(Part::Lower)?, all(Part::Upper)?];
        Self::from_intervals(field, generator, entries, 0..generator.dim(), &members)
    }

    fn from_intervals<F: Field<Elem = E>>(
        field: &F,
        generator: &Generator<E>,
        entries: Option<&SharedReader<'_, E>>,
        span: Range<usize>,
        members: &Members,
    ) -> Result<Self> {
        progress::checkpoint("split", span.start, generator.dim())?;
        let middle = span.start + split(span.len());
        let members_where = |wanted: &dyn Fn(Pivot) -> bool| -> Result<Members> {
            let of = |part: Part| generator.triangle(part).select(&members[part as usize], wanted);
            Ok([of(Part::Lower)?, of(Part::Upper)?])
        };
        let crossing = members_where(&|pivot| pivot.crosses(middle))?;
        if is_leaf(span.len(), crossing[0].len(), crossing[1].len()) {
            return diagonal_block(field, generator, entries, span, members).map(Self::Leaf);
        }
        // The block row whose off-diagonal block is in `part`.
        let block_row = |part: Part, reaches_rows: &dyn Fn(Pivot) -> bool| {
            let rows = part.row_side(span.start..middle, middle..span.end);
            let cols = part.col_side(span.start..middle, middle..span.end);
            let triangle = generator.triangle(part);
            let left = triangle.left_factor(&crossing[part as usize], rows.clone())?;
            let right = triangle.right_factor(Layout::Rows, &crossing[part as usize], cols)?;
            let off_diagonal = LowRank::from_factors(field, left, right)?;
            let inner_members = members_where(reaches_rows)?;
            let diagonal = Self::from_intervals(field, generator, entries, rows, &inner_members)?;
            Ok((diagonal, off_diagonal))
        };
        let width = crossing[0].len() + crossing[1].len() + 1;
        let work = (span.len() * width).saturating_mul(256 * F::COST);
        let top = || block_row(Part::Upper, &|pivot| pivot.first() < middle);
        let bottom = || block_row(Part::Lower, &|pivot| middle < pivot.last());
        Self::from_block_rows(field, work, top, bottom)
    }

    /// An interval for each term of an off-diagonal block, and for each column of a leaf. The result is not
    /// minimal: O(s log n) intervals cross a cut.
    pub(crate) fn to_generator<F: Field<Elem = E>>(&self, field: &F) -> Result<Generator<E>> {
        let mut generator = Generator::from_diagonal(self.diagonal()?);
        for part in Part::BOTH {
            self.push_intervals(&field.one(), part, 0, &mut generator)?;
        }
        Ok(generator)
    }

    /// Adds `part` of this block, whose first index in the whole matrix is `start`.
    fn push_intervals(&self, one: &E, part: Part, start: usize, generator: &mut Generator<E>) -> Result<()> {
        progress::heartbeat()?;
        let triangle = &mut generator.triangles[part as usize];
        match self {
            Self::Leaf(block) => {
                for j in 0..block.cols() {
                    let column = (0..block.rows()).map(|i| (start + i, &block[(i, j)]));
                    triangle.push_product(part, column, once((start + j, one)))?;
                }
                Ok(())
            }
            Self::Node(node) => {
                let block = node.off_diagonal(part);
                let middle = start + split(self.dim());
                let row = part.row_side(start, middle);
                let col = part.col_side(start, middle);
                triangle.push_factors(part, (row, col), block.left(), block.right())?;
                node.diagonal[0].push_intervals(one, part, start, generator)?;
                node.diagonal[1].push_intervals(one, part, middle, generator)
            }
        }
    }
}

/// The block on `span`, by columns.
pub(crate) fn diagonal_block<F: Field>(
    field: &F,
    generator: &Generator<F::Elem>,
    entries: Option<&SharedReader<'_, F::Elem>>,
    span: Range<usize>,
    members: &Members,
) -> Result<Mat<F::Elem>> {
    if let Some(read) = entries {
        // Most sources are stored by rows, so the block is read that way and then copied.
        let mut block = Mat::zeros(span.len(), span.len())?;
        read((span.start, span.start), block.view_mut())?;
        return Mat::copy_in(Layout::Columns, block.view());
    }
    let mut block = Mat::<F::Elem>::zeros_in(Layout::Columns, span.len(), span.len())?;
    for (i, index) in span.clone().enumerate() {
        block[(i, i)].clone_from(&generator.diagonal[index]);
    }
    for part in Part::BOTH {
        let triangle = generator.triangle(part);
        let members = &members[part as usize];
        triangle.write_diagonal_block(field, part, members, span.clone(), block.view_mut())?;
    }
    Ok(block)
}
