//! Operations that keep the states as they are, in time linear in the generator.

use super::{Block, Link, Sss, Transition};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory;

impl<E: Element> Sss<E> {
    /// A copy of `op(self)`, laid out for products by vectors.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        let copy = |panel: &Mat<E>| Mat::copy_in(Layout::Columns, op.of(panel.view()));
        let copy_block = |block: &Block<E>| {
            let link = |part: Part| -> Result<_> {
                let source = block.link(part.under(op));
                let (p, q) = op.order(&source.p, &source.q);
                Ok(Link { p: copy(p)?, q: copy(q)?, r: source.r.copied(op)? })
            };
            Ok(Block { d: copy(&block.d)?, links: [link(Part::Lower)?, link(Part::Upper)?] })
        };
        let blocks = memory::try_collect(self.blocks.iter().map(copy_block))?;
        let mut copied = Self::new(blocks)?;
        if let Some(labels) = &self.labels {
            let copy_labels = |part: Part| {
                let cuts = &labels[part.under(op) as usize];
                memory::try_collect(cuts.iter().map(|cut| memory::copied(cut)))
            };
            copied.labels = Some([copy_labels(Part::Lower)?, copy_labels(Part::Upper)?]);
        }
        Ok(copied)
    }

    /// Every entry off the diagonal blocks has exactly one factor p, so q and r stay as they are.
    pub(crate) fn scale<F: Field<Elem = E>>(&mut self, field: &F, factor: &E) {
        for Block { d, links: [lower, upper] } in &mut self.blocks {
            for panel in [d, &mut lower.p, &mut upper.p] {
                dense::scale(field, panel.view_mut(), factor);
            }
        }
    }

    pub(crate) fn add_diagonal<F: Field<Elem = E>>(&mut self, field: &F, terms: &[E]) {
        for (block, &start) in self.blocks.iter_mut().zip(&self.row_cuts) {
            for i in 0..block.d.rows() {
                block.d[(i, i)] = field.add(&block.d[(i, i)], &terms[start + i]);
            }
        }
    }

    /// The same generator with every transition written out.
    pub(crate) fn with_dense_transitions<F: Field<Elem = E>>(mut self, field: &F) -> Result<Self> {
        for link in self.blocks.iter_mut().flat_map(|block| &mut block.links) {
            link.r = Transition::Dense(link.dense_transition(field)?);
        }
        Ok(self)
    }
}
