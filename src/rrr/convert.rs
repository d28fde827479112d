//! To and from the Bruhat generator.

use std::iter::once;
use std::ops::Range;

use super::{Rrr, is_leaf, split};
use crate::Result;
use crate::bruhat::{Generator, Pivot, SharedReader};
use crate::dense::{Layout, Mat, Part};
use crate::field::{Element, Field};
use crate::lowrank::LowRank;
use crate::runtime::{memory, progress};

/// For each triangle, the intervals that reach into a diagonal block.
type Members = [Vec<u32>; 2];

impl<E: Element> Rrr<E> {
    /// For a canonical generator, in O(n s^2 log n). An off-diagonal block is the product of the l and
    /// u of the intervals that cross its cut. Where the `entries` can be read, that is the cheaper way
    /// to the leaves.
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
        let those = |wanted: &dyn Fn(Pivot) -> bool| -> Result<Members> {
            let of = |part: Part| generator.triangle(part).select(&members[part as usize], wanted);
            Ok([of(Part::Lower)?, of(Part::Upper)?])
        };
        let crossing = those(&|pivot| pivot.crosses(middle))?;
        if is_leaf(span.len(), crossing[0].len(), crossing[1].len()) {
            return diagonal_block(field, generator, entries, span, members).map(Self::Leaf);
        }
        let block_row = |part: Part, reaches_rows: &dyn Fn(Pivot) -> bool| {
            let (cols, rows) = part.cols_then_rows(span.start..middle, middle..span.end);
            let (triangle, crossing) = (generator.triangle(part), &crossing[part as usize]);
            let off_diagonal = LowRank::from_factors(
                field,
                triangle.left_factor(crossing, rows.clone())?,
                triangle.right_factor(Layout::Rows, crossing, cols)?,
            )?;
            Ok((Self::from_intervals(field, generator, entries, rows, &those(reaches_rows)?)?, off_diagonal))
        };
        let work = (span.len() * (crossing[0].len() + crossing[1].len() + 1)).saturating_mul(256 * F::COST);
        Self::from_block_rows(
            field,
            work,
            || block_row(Part::Upper, &|pivot| pivot.first() < middle),
            || block_row(Part::Lower, &|pivot| middle < pivot.last()),
        )
    }

    /// Not minimal: O(s log n) intervals cross a cut.
    pub(crate) fn to_generator<F: Field<Elem = E>>(&self, field: &F) -> Result<Generator<E>> {
        let mut generator = Generator::from_diagonal(self.diagonal()?);
        Part::BOTH
            .into_iter()
            .try_for_each(|part| self.push_intervals(&field.one(), part, 0, &mut generator))?;
        Ok(generator)
    }

    fn push_intervals(&self, one: &E, part: Part, start: usize, generator: &mut Generator<E>) -> Result<()> {
        progress::heartbeat()?;
        let triangle = &mut generator.triangles[part as usize];
        match self {
            Self::Leaf(block) => (0..block.cols()).try_for_each(|j| {
                triangle.push_product(
                    part,
                    (0..block.rows()).map(|i| (start + i, &block[(i, j)])),
                    once((start + j, one)),
                )
            }),
            Self::Node(node) => {
                let (block, middle) = (node.off_diagonal(part), start + split(self.dim()));
                let (col, row) = part.cols_then_rows(start, middle);
                triangle.push_factors(part, (row, col), block.left(), block.right())?;
                node.diagonal[0].push_intervals(one, part, start, generator)?;
                node.diagonal[1].push_intervals(one, part, middle, generator)
            }
        }
    }
}

/// The block on `span`, by columns.
fn diagonal_block<F: Field>(
    field: &F,
    generator: &Generator<F::Elem>,
    entries: Option<&SharedReader<'_, F::Elem>>,
    span: Range<usize>,
    members: &Members,
) -> Result<Mat<F::Elem>> {
    if let Some(read) = entries {
        // By rows first, as sources mostly are.
        let mut block = Mat::zeros(span.len(), span.len())?;
        read((span.start, span.start), block.view_mut())?;
        return Mat::copy_in(Layout::Columns, block.view());
    }
    let mut block = Mat::<F::Elem>::zeros_in(Layout::Columns, span.len(), span.len())?;
    span.clone().enumerate().for_each(|(i, index)| block[(i, i)].clone_from(&generator.diagonal[index]));
    for part in Part::BOTH {
        let (triangle, members) = (generator.triangle(part), &members[part as usize]);
        triangle.write_diagonal_block(field, part, members, span.clone(), block.view_mut())?;
    }
    Ok(block)
}
