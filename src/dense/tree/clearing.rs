//! Making lines complete by combining them with others.
//!
//! In a matrix with nested bases, no line is complete as it stands. But outside a node's subtree, some of its lines are
//! combinations of others, the *sources*. Subtracting those combinations clears them there, and leaves the determinant
//! as it is. Only the front has to be changed, and a solve repeats the change on its equations and unknowns.

use super::solve::{gather, scatter};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Layout, Mat, Op, sub_product};
use crate::runtime::memory;

/// What a node does to its rows, or to its columns.
pub(crate) struct Clearing<'a, E> {
    /// They are in the node's front, and are not complete.
    pub(crate) sources: &'a [u32],
    /// A row for each line that the node names as complete, and a column for each source.
    pub(crate) weights: MatRef<'a, E>,
}

impl<E: Element> Clearing<'_, E> {
    /// Clears the rows of `front` that end at `complete_end`. Line i of the matrix lies at `places[i]`.
    pub(super) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        front: MatMut<'_, E>,
        complete_end: usize,
        places: &[u32],
    ) -> Result<()> {
        if self.weights.is_empty() {
            return Ok(());
        }
        let (complete, others) = front.split_rows(complete_end);
        let targets = complete.block(complete_end - self.weights.rows().., ..);
        let source_places = || self.sources.iter().map(|&line| places[line as usize] as usize - complete_end);
        if source_places().eq(0..self.sources.len()) {
            return sub_product(field, targets, self.weights, others.view().block(..self.sources.len(), ..));
        }
        let mut sources = Mat::empty(Layout::of(others.view()));
        sources.gather_rows(others.view(), &memory::collect(source_places())?)?;
        sub_product(field, targets, self.weights, sources.view())
    }
}

/// A [`Clearing`] that outlives the matrix.
pub(super) struct KeptClearing<E> {
    /// The lines that were cleared, and then the sources.
    lines: Vec<usize>,
    weights: Mat<E>,
}

impl<E: Element> KeptClearing<E> {
    pub(super) fn new(clearing: &Clearing<'_, E>, complete: &[u32]) -> Result<Self> {
        let lines = memory::collect(complete.iter().chain(clearing.sources).map(|&line| line as usize))?;
        Ok(Self { lines, weights: Mat::copy_in(Layout::Columns, clearing.weights)? })
    }

    /// With `Op::NoTrans`, repeats it on the right-hand sides of its equations. With `Op::Trans`, turns the values of its
    /// unknowns after it into those before it.
    pub(super) fn repeat<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        values: &mut Mat<E>,
        [changed, read]: [&mut Mat<E>; 2],
    ) -> Result<()> {
        let (cleared, sources) = self.lines.split_at(self.weights.rows());
        let (changed_lines, read_lines) = op.order(cleared, sources);
        gather(changed, values, changed_lines)?;
        gather(read, values, read_lines)?;
        sub_product(field, changed.view_mut(), op.of(self.weights.view()), read.view())?;
        scatter(values, changed_lines, changed);
        Ok(())
    }
}
