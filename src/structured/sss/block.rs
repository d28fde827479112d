//! Reading a block of entries, which is a product by some columns of the identity, kept to the wanted rows.
//!
//! 1. Copy the wanted entries that lie in diagonal blocks.
//! 2. In each triangle, follow the flow from the first block of the wanted columns to the last block of the wanted
//!    rows. Each wanted column starts its own states from its column of q, and p turns those into entries.
//! 3. Where there are labels, jump over the blocks between the columns and the rows. These only keep or drop
//!    states, and the labels at the two ends of the gap tell which.

use std::ops::Range;

use super::{Block, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::{self, Mat, Op, Part, intersection, shifted};
use crate::runtime::{memory, progress};

impl<E: Element> Sss<E> {
    /// Writes the entries from (`row`, `col`) on into `target`, which is zero. The blocks must be square.
    pub(crate) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        (row, col): (usize, usize),
        mut target: MatMut<'_, E>,
    ) -> Result<()> {
        if target.is_empty() {
            return Ok(());
        }
        let rows = row..row + target.rows();
        let cols = col..col + target.cols();
        for k in intersection(&self.blocks_of(&rows), &self.blocks_of(&cols)) {
            let own = self.rows_of(k);
            let entries = self.blocks[k].d.block(shifted(&rows, &own), shifted(&cols, &own));
            target.block_mut(shifted(&own, &rows), shifted(&own, &cols)).copy_from(entries);
        }
        // A state is carried for each column, so a wide block is read as a tall one of the transpose.
        let op = if cols.len() > rows.len() { Op::Trans } else { Op::NoTrans };
        if op == Op::Trans {
            target = target.t();
        }
        for part in Part::BOTH {
            self.read_part(field, op, part, op.order(&rows, &cols), target.view_mut())?;
        }
        Ok(())
    }

    /// The blocks that hold some of `indices`, which is not empty.
    fn blocks_of(&self, indices: &Range<usize>) -> Range<usize> {
        let first = self.row_cuts.partition_point(|&cut| cut <= indices.start) - 1;
        let end = self.row_cuts.partition_point(|&cut| cut < indices.end);
        first..end
    }

    /// Steps 2 and 3, in `part` of `op(self)`.
    fn read_part<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        part: Part,
        (rows, cols): (&Range<usize>, &Range<usize>),
        mut target: MatMut<'_, E>,
    ) -> Result<()> {
        let stored_part = part.under(op);
        let (earlier, later) = match part {
            Part::Lower => (self.blocks_of(cols), self.blocks_of(rows)),
            Part::Upper => (self.blocks_of(rows), self.blocks_of(cols)),
        };
        let has_gap = earlier.end < later.start;
        let labels = if has_gap { self.labels.as_ref() } else { None };
        let skipped = if labels.is_some() { earlier.end..later.start } else { later.end..later.end };
        let before_gap = earlier.start..skipped.start;
        let after_gap = skipped.end..later.end;
        let legs = match part {
            Part::Lower => [before_gap, after_gap],
            Part::Upper => [after_gap, before_gap],
        };

        let mut state = Mat::zeros(0, cols.len())?;
        for (leg, blocks) in legs.into_iter().enumerate() {
            if leg == 1
                && let Some(labels) = labels
            {
                let labels_at = &labels[stored_part as usize];
                let from = &labels_at[part.entrance(skipped.start, skipped.end)];
                let to = &labels_at[part.exit(skipped.start, skipped.end)];
                let mut carried = Mat::zeros(to.len(), cols.len())?;
                let jump = Transition::between(from, to)?;
                jump.apply(field, Op::NoTrans, state.view(), carried.view_mut())?;
                state = carried;
            }
            for k in part.flow(blocks) {
                progress::heartbeat()?;
                let link = self.blocks[k].link(stored_part);
                let own = self.rows_of(k);
                let (p, q) = op.order(op.of(link.p.view()), op.of(link.q.view()));
                let mut next = Mat::zeros(q.rows(), cols.len())?;
                // The states that come in to the first block are zero, and `state` then has no rows at all.
                if state.rows() > 0 {
                    let entries = target.block_mut(shifted(&own, rows), ..);
                    let wanted_p = p.block(shifted(rows, &own), ..);
                    dense::add_product(field, entries, wanted_p, state.view())?;
                    link.r.apply(field, op, state.view(), next.view_mut())?;
                }
                let wanted_q = q.block(.., shifted(cols, &own));
                next.block_mut(.., shifted(&own, cols)).copy_from(wanted_q);
                state = next;
            }
        }
        Ok(())
    }

    pub(crate) fn diagonal(&self) -> Result<Vec<E>> {
        let mut diagonal = memory::with_capacity(self.dim())?;
        for Block { d, .. } in &self.blocks {
            diagonal.extend((0..d.rows()).map(|i| d[(i, i)].clone()));
        }
        Ok(diagonal)
    }
}
