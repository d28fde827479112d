//! A band as an SSS generator, for work with matrices that are no bands.
//!
//! The states at a cut are the unknowns themselves: those on one side of it whose columns reach the other.
//! That is minimal where the outer diagonals have no zeros.

use std::ops::Range;

use super::Band;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{Layout, Mat, Part, intersection};
use crate::runtime::{memory, progress};
use crate::structured::sss::{Block, BlockSource, Link, Sss, Transition, block_size_for};

impl<E: Element> Band<E> {
    pub(crate) fn in_blocks<F: Field<Elem = E>>(&self, field: &F) -> Result<Sss<E>> {
        let mut blocks = BandBlocks::new(field, self);
        let count = blocks.count();
        Sss::new(memory::try_collect((0..count).map(|index| {
            progress::checkpoint("pack", index, count)?;
            blocks.block(index)?;
            Ok(std::mem::replace(&mut blocks.current, empty_block()))
        }))?)
    }

    /// Fails with `Singular`.
    pub(crate) fn inverse<F: Field<Elem = E>>(&self, field: &F) -> Result<Sss<E>> {
        let mut blocks = BandBlocks::new(field, self);
        let elements = self.n * (blocks.size.min(self.n) + self.widths.total());
        Sss::inverse_of(field, &mut blocks, elements)
    }

    /// The columns that are the states of `part` at the cut before index `cut`.
    fn state_columns(&self, part: Part, cut: usize) -> Range<usize> {
        if cut == 0 || cut == self.n {
            return cut..cut;
        }
        let width = self.widths.of(part);
        match part {
            Part::Lower => cut.saturating_sub(width)..cut,
            Part::Upper => cut..self.n.min(cut + width),
        }
    }

    fn write_link(&self, one: &E, part: Part, span: &Range<usize>, link: &mut Link<E>) -> Result<()> {
        let (entrance, exit) = match part {
            Part::Lower => (span.start, span.end),
            Part::Upper => (span.end, span.start),
        };
        let incoming = self.state_columns(part, entrance);
        let outgoing = self.state_columns(part, exit);

        self.write_panel(span, &incoming, &mut link.p)?;
        link.q.reset(outgoing.len(), span.len())?;
        for col in intersection(&outgoing, span) {
            link.q[(col - outgoing.start, col - span.start)] = one.clone();
        }
        let passing = intersection(&incoming, &outgoing);
        let kept = passing.map(|col| ((col - outgoing.start) as u32, (col - incoming.start) as u32));
        link.r = Transition::Keep(memory::collect(kept)?);
        Ok(())
    }

    fn write_panel(&self, rows: &Range<usize>, cols: &Range<usize>, panel: &mut Mat<E>) -> Result<()> {
        panel.reset(rows.len(), cols.len())?;
        self.read((rows.start, cols.start), panel.view_mut());
        Ok(())
    }
}

/// Makes each block when it is asked for, in the memory of the one before.
struct BandBlocks<'a, E> {
    band: &'a Band<E>,
    one: E,
    size: usize,
    current: Block<E>,
}

impl<'a, E: Element> BandBlocks<'a, E> {
    fn new<F: Field<Elem = E>>(field: &F, band: &'a Band<E>) -> Self {
        let size = block_size_for(band.widths.below.max(band.widths.above));
        Self { band, one: field.one(), size, current: empty_block() }
    }
}

impl<E: Element> BlockSource<E> for BandBlocks<'_, E> {
    fn dim(&self) -> usize {
        self.band.n
    }

    fn count(&self) -> usize {
        self.band.n.div_ceil(self.size)
    }

    fn block(&mut self, index: usize) -> Result<&Block<E>> {
        let span = index * self.size..self.band.n.min((index + 1) * self.size);
        self.band.write_panel(&span, &span, &mut self.current.d)?;
        for (part, link) in Part::BOTH.into_iter().zip(&mut self.current.links) {
            self.band.write_link(&self.one, part, &span, link)?;
        }
        Ok(&self.current)
    }
}

fn empty_block<E: Element>() -> Block<E> {
    let panel = || Mat::empty(Layout::Columns);
    let link = || Link { p: panel(), q: panel(), r: Transition::Identity };
    Block { d: panel(), links: [link(), link()] }
}
