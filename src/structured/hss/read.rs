//! Reading a block of entries, which is a product by some columns of the identity, kept to the wanted rows.
//!
//! Only the nodes that hold a wanted row or column are visited. One entry costs O(s^2 log n), and a large block O(s) an
//! entry.

use std::ops::Range;

use super::{Hss, Inside};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Op, Part, shifted};
use crate::runtime::progress;

impl<E: Element> Hss<E> {
    /// Writes the entries from (`row`, `col`) on into `target`.
    pub(crate) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        (row, col): (usize, usize),
        target: MatMut<'_, E>,
    ) -> Result<()> {
        if target.is_empty() {
            return Ok(());
        }
        let rows = row..row + target.rows();
        let cols = col..col + target.cols();
        // Each column goes through the tree, so a wide block is read as a tall one of the transpose.
        let op = if cols.len() > rows.len() { Op::Trans } else { Op::NoTrans };
        let target = if op == Op::Trans { target.t() } else { target };
        Reader { field, op }.read(self, op.order(rows, cols), target, None)
    }
}

struct Reader<'a, F> {
    field: &'a F,
    op: Op,
}

impl<F: Field> Reader<'_, F> {
    /// Writes the node's block on `rows` and `cols` to `target`. If there are wanted rows outside the node, its
    /// columns `cols` are also needed `on_skeleton`.
    fn read(
        &self,
        node: &Hss<F::Elem>,
        (rows, cols): (Range<usize>, Range<usize>),
        mut target: MatMut<'_, F::Elem>,
        on_skeleton: Option<MatMut<'_, F::Elem>>,
    ) -> Result<()> {
        progress::heartbeat()?;
        let Self { field, op } = *self;
        let basis = node.col_basis(op);
        let fork = match &node.inside {
            Inside::Leaf(block) => {
                target.copy_from(op.of(block.view()).block(rows, cols.clone()));
                let Some(on_skeleton) = on_skeleton else { return Ok(()) };
                let mut units = Mat::zeros_in(Layout::Columns, node.dim, cols.len())?;
                cols.enumerate().for_each(|(j, col)| units[(col, j)] = field.one());
                return basis.collect(field, units.view(), on_skeleton);
            }
            Inside::Fork(fork) => fork,
        };

        let [first, second] = &*fork.children;
        let halves = [0..first.dim, first.dim..node.dim];
        let first_rank = first.col_basis(op).rank();
        let skeletons = [0..first_rank, first_rank..basis.len()];
        let mut on_candidates = Mat::zeros_in(Layout::Columns, basis.len(), cols.len())?;
        for (own, other, child, sibling) in [(0, 1, first, second), (1, 0, second, first)] {
            let places = shifted(&halves[own], &cols);
            if places.is_empty() {
                continue;
            }
            let sibling_rows = shifted(&rows, &halves[other]);
            let is_needed = on_skeleton.is_some() || !sibling_rows.is_empty();
            let mut on_child = on_candidates.block_mut(skeletons[own].clone(), places.clone());
            let wanted = (shifted(&rows, &halves[own]), shifted(&cols, &halves[own]));
            let on_diagonal = target.block_mut(shifted(&halves[own], &rows), places.clone());
            self.read(child, wanted, on_diagonal, is_needed.then_some(on_child.view_mut()))?;

            if !sibling_rows.is_empty() {
                let coupling = fork.coupling(op, Part::of(other, own));
                let on_sibling = dense::product_in(field, Layout::Columns, coupling, on_child.view())?;
                let off_diagonal = target.block_mut(shifted(&halves[other], &rows), places);
                self.spread(sibling, on_sibling.view(), sibling_rows, off_diagonal)?;
            }
        }
        on_skeleton.map_or(Ok(()), |on_skeleton| basis.collect(field, on_candidates.view(), on_skeleton))
    }

    /// Writes the node's `rows` of some columns outside it, which are known `on_skeleton`.
    fn spread(
        &self,
        node: &Hss<F::Elem>,
        on_skeleton: MatRef<'_, F::Elem>,
        rows: Range<usize>,
        mut target: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        progress::heartbeat()?;
        let on_candidates = node.row_basis(self.op).spread_out(self.field, on_skeleton)?;
        let Inside::Fork(fork) = &node.inside else {
            target.copy_from(on_candidates.block(rows, ..));
            return Ok(());
        };
        let [first, second] = &*fork.children;
        let (on_first, on_second) = on_candidates.view().split_rows(first.row_basis(self.op).rank());
        for (child, on_child, half) in
            [(first, on_first, 0..first.dim), (second, on_second, first.dim..node.dim)]
        {
            self.spread(child, on_child, shifted(&rows, &half), target.block_mut(shifted(&half, &rows), ..))?;
        }
        Ok(())
    }
}
