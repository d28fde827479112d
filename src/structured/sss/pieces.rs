//! Principal submatrices, direct sums and Schur complements of generators with square blocks, each in O(n s^2).
//!
//! Every list of indices here increases, and lies inside the matrix.

use super::recut::Recut;
use super::{Block, Link, Sss, Transition};
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::error::error;
use crate::runtime::memory::{self, Held};
use crate::runtime::progress;
use crate::{ErrorKind, Result};

impl<E: Element> Sss<E> {
    /// The rows and columns `indices`. Each block keeps its transitions, and drops the other lines of its panels.
    pub(crate) fn submatrix<F: Field<Elem = E>>(&self, field: &F, indices: &[usize]) -> Result<Self> {
        let (Some(&first), Some(&last)) = (indices.first(), indices.last()) else {
            return Self::new(Vec::new());
        };
        let source = self.with_few_mixing_transitions(field)?;
        let block_of = |index: usize| source.row_cuts.partition_point(|&cut| cut <= index) - 1;
        let span = block_of(first)..block_of(last) + 1;
        let mut recut = Recut::new();
        let mut later = indices;
        let mut own = Vec::new();
        for k in span.clone() {
            progress::checkpoint("select", k - span.start, span.len())?;
            source.take_indices_of(k, &mut later, &mut own)?;
            let mut block = source.blocks[k].restricted(&own)?;
            if k == span.start {
                block.close(Part::Lower)?;
            }
            if k + 1 == span.end {
                block.close(Part::Upper)?;
            }
            recut.push(field, Held::Owned(block))?;
        }
        recut.finish(field)
    }

    /// The block diagonal matrix of `count` terms, which are asked for in turn.
    pub(crate) fn direct_sum<'a, F: Field<Elem = E>>(
        field: &F,
        count: usize,
        term: &dyn Fn(usize) -> Result<Held<'a, Self>>,
    ) -> Result<Self> {
        let mut recut = Recut::new();
        for index in 0..count {
            progress::checkpoint("join", index, count)?;
            let term = progress::nested(|| term(index))?;
            for block in &term.with_few_mixing_transitions(field)?.blocks {
                progress::heartbeat()?;
                recut.push(field, Held::Borrowed(block))?;
            }
        }
        recut.finish(field)
    }

    /// The Schur complement S on `indices`. Fails with `Singular` if the submatrix on the other indices is.
    ///
    /// 1. Give each of `indices` a twin in the same block, tied to it by a 1 and a -1. That adds no state.
    /// 2. Invert. With the other indices eliminated, the matrix is [S I; -I 0], whose inverse is [0 -I; I S]. So there
    ///    is an inverse just if they can be eliminated, even where S is singular.
    /// 3. Take the submatrix on the twins.
    pub(crate) fn schur_complement<F: Field<Elem = E>>(&self, field: &F, indices: &[usize]) -> Result<Self> {
        let (bordered, twins) = self.with_twins(field, indices)?;
        let inverse = bordered.inverse(field).map_err(|cause| match cause.kind() {
            ErrorKind::Singular => no_schur_complement(self.dim() - indices.len()),
            _ => cause,
        })?;
        drop(bordered);
        inverse.submatrix(field, &twins)
    }

    /// Step 1, and where the twins are. They come last in their blocks.
    fn with_twins<F: Field<Elem = E>>(&self, field: &F, indices: &[usize]) -> Result<(Self, Vec<usize>)> {
        let one = field.one();
        let minus_one = field.neg(&one);
        let mut twins = memory::with_capacity(indices.len())?;
        let mut later = indices;
        let mut own = Vec::new();
        let blocks = memory::try_collect(self.blocks.iter().enumerate().map(|(k, block)| {
            progress::checkpoint("select", k, self.blocks.len())?;
            self.take_indices_of(k, &mut later, &mut own)?;
            let first_twin = self.rows_of(k).end + twins.len();
            twins.extend(first_twin..first_twin + own.len());

            let mut bordered = block.padded(own.len())?;
            for (twin, &index) in (block.d.rows()..).zip(&own) {
                bordered.d[(index, twin)] = one.clone();
                bordered.d[(twin, index)] = minus_one.clone();
            }
            Ok(bordered)
        }))?;
        Ok((Self::new(blocks)?, twins))
    }

    /// Moves the first of `indices`, as far as they lie in `block`, to `own`, counted from the start of the block.
    fn take_indices_of(&self, block: usize, indices: &mut &[usize], own: &mut Vec<usize>) -> Result<()> {
        let rows = self.rows_of(block);
        let count = indices.iter().take_while(|&&index| index < rows.end).count();
        let (taken, later) = indices.split_at(count);
        *indices = later;
        own.clear();
        own.try_reserve(count)?;
        own.extend(taken.iter().map(|index| index - rows.start));
        Ok(())
    }
}

/// The failure of a Schur complement that was to eliminate this many indices.
pub(crate) fn no_schur_complement(eliminated: usize) -> crate::Error {
    error!(
        Singular,
        "there is no Schur complement: the submatrix on the other {eliminated} indices is singular"
    )
}

impl<E: Element> Block<E> {
    /// Only these of its rows and columns.
    fn restricted(&self, indices: &[usize]) -> Result<Self> {
        // The panels are laid out by columns, so their transposes are gathered.
        let rows_of =
            |panel: &Mat<E>| dense::gather_cols(panel.view().t(), indices).map(Mat::into_transposed);
        let cols_of =
            |panel: &Mat<E>| dense::gather_rows(panel.view().t(), indices).map(Mat::into_transposed);
        let link = |link: &Link<E>| -> Result<_> {
            Ok(Link { p: rows_of(&link.p)?, q: cols_of(&link.q)?, r: link.r.copied(Op::NoTrans)? })
        };
        Ok(Self { d: rows_of(&cols_of(&self.d)?)?, links: [link(&self.links[0])?, link(&self.links[1])?] })
    }

    /// With `count` more rows and columns, which are zero.
    fn padded(&self, count: usize) -> Result<Self> {
        let pad = |panel: &Mat<E>, more_rows: usize, more_cols: usize| -> Result<_> {
            let mut padded =
                Mat::zeros_in(Layout::Columns, panel.rows() + more_rows, panel.cols() + more_cols)?;
            padded.block_mut(..panel.rows(), ..panel.cols()).copy_from(panel.view());
            Ok(padded)
        };
        let link = |link: &Link<E>| -> Result<_> {
            Ok(Link {
                p: pad(&link.p, count, 0)?,
                q: pad(&link.q, 0, count)?,
                r: link.r.copied(Op::NoTrans)?,
            })
        };
        Ok(Self { d: pad(&self.d, count, count)?, links: [link(&self.links[0])?, link(&self.links[1])?] })
    }

    /// Makes this the first block in the flow of `part`, and so the last in that of the other triangle.
    fn close(&mut self, part: Part) -> Result<()> {
        let size = self.d.rows();
        let entering = &mut self.links[part as usize];
        entering.p = Mat::zeros_in(Layout::Columns, size, 0)?;
        entering.r = Transition::Keep(Vec::new());
        let leaving = &mut self.links[part.opposite() as usize];
        leaving.q = Mat::zeros_in(Layout::Columns, 0, size)?;
        leaving.r = Transition::Keep(Vec::new());
        Ok(())
    }
}
