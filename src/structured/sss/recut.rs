//! Laying blocks of any sizes out anew, between multiples of powers of two.
//!
//! Sums and products need the cuts of their operands to line up. Dropping indices, or putting one matrix after
//! another, moves the cuts. So a block that lies across a wanted cut is split there, and the pieces between two wanted
//! cuts are merged.
//!
//! To split a link, call the indices that its flow meets first *early*, and the others *late*. All that crosses the new
//! cut is one matrix, and any factorization of it gives the states there:
//!
//! ```text
//!                 states in | early columns
//! late rows           p     |      d           =    [p2; r2] [r1, q1]
//! states out          r     |      q
//! ```

use super::regroup::merge;
use super::{Block, Link, Sss, Transition, block_size_for, compact_block_size};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::lowrank::LowRank;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, Held, TryGrow};

/// Takes the square blocks of a generator in turn. The last must not be empty.
pub(super) struct Recut<E> {
    finished: Vec<Block<E>>,
    /// The pieces of the next block, which will end at `next_cut`.
    pieces: Vec<Block<E>>,
    next_cut: usize,
    /// The indices taken so far.
    position: usize,
}

impl<E: Element> Recut<E> {
    pub(super) fn new() -> Self {
        Self { finished: Vec::new(), pieces: Vec::new(), next_cut: 0, position: 0 }
    }

    pub(super) fn push<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        mut block: Held<'_, Block<E>>,
    ) -> Result<()> {
        loop {
            if self.pieces.is_empty() {
                self.next_cut = (self.position + 1).next_multiple_of(block.suitable_size());
            }
            let room = self.next_cut - self.position;
            if block.d.rows() <= room {
                let piece = match block {
                    Held::Borrowed(block) => block.try_clone()?,
                    Held::Owned(block) => block,
                };
                return self.add_piece(field, piece);
            }
            let [head, tail] = block.split(field, room)?;
            self.add_piece(field, head)?;
            block = Held::Owned(tail);
        }
    }

    pub(super) fn finish<F: Field<Elem = E>>(mut self, field: &F) -> Result<Sss<E>> {
        self.merge_pieces(field)?;
        Sss::new(self.finished)
    }

    fn add_piece<F: Field<Elem = E>>(&mut self, field: &F, piece: Block<E>) -> Result<()> {
        self.position += piece.d.rows();
        self.pieces.try_push(piece)?;
        if self.position == self.next_cut { self.merge_pieces(field) } else { Ok(()) }
    }

    fn merge_pieces<F: Field<Elem = E>>(&mut self, field: &F) -> Result<()> {
        let block = if self.pieces.len() > 1 { Some(merge(field, &self.pieces)?) } else { self.pieces.pop() };
        self.pieces.clear();
        block.map_or(Ok(()), |block| self.finished.try_push(block))
    }
}

impl<E: Element> Block<E> {
    /// The size for blocks with states and transitions like these.
    fn suitable_size(&self) -> usize {
        let for_link = |link: &Link<E>| {
            let states = link.states_in().max(link.states_out());
            let for_transition = if link.r.mixes_states() { block_size_for(states) } else { 0 };
            compact_block_size(states).max(for_transition)
        };
        for_link(&self.links[0]).max(for_link(&self.links[1]))
    }

    fn try_clone(&self) -> Result<Self> {
        let copy = |link: &Link<E>| -> Result<_> {
            Ok(Link { p: link.p.try_clone()?, q: link.q.try_clone()?, r: link.r.copied(Op::NoTrans)? })
        };
        Ok(Self { d: self.d.try_clone()?, links: [copy(&self.links[0])?, copy(&self.links[1])?] })
    }

    /// The blocks before and after index `at`.
    fn split<F: Field<Elem = E>>(&self, field: &F, at: usize) -> Result<[Self; 2]> {
        let [head_lower, tail_lower] =
            self.links[0].split(field, Part::Lower, (at, at), self.d.block(at.., ..at))?;
        let [head_upper, tail_upper] =
            self.links[1].split(field, Part::Upper, (at, at), self.d.block(..at, at..))?;
        Ok([
            Self { d: by_columns(self.d.block(..at, ..at))?, links: [head_lower, head_upper] },
            Self { d: by_columns(self.d.block(at.., at..))?, links: [tail_lower, tail_upper] },
        ])
    }
}

/// The two factors of the module's comment.
struct Crossing<E> {
    r1: Transition<E>,
    q1: Mat<E>,
    p2: Mat<E>,
    r2: Transition<E>,
}

impl<E: Element> Link<E> {
    /// The links in `part` of the block's first rows and columns, up to (`row`, `col`), and of the others. `crossing` is
    /// what its diagonal block has between the two in that triangle.
    pub(crate) fn split<F: Field<Elem = E>>(
        &self,
        field: &F,
        part: Part,
        (row, col): (usize, usize),
        crossing: MatRef<'_, E>,
    ) -> Result<[Self; 2]> {
        let (head_p, tail_p) = self.p.view().split_rows(row);
        let (head_q, tail_q) = self.q.view().split_cols(col);
        let p = part.row_side(head_p, tail_p);
        let q = part.col_side(head_q, tail_q);
        let Crossing { r1, q1, p2, r2 } = if self.r.mixes_states() {
            Crossing::of_least_rank(field, [p, crossing, q], &self.r)?
        } else {
            Crossing::keeping_states(field, [p, crossing, q], &self.r)?
        };
        let early = Link { p: by_columns(part.col_side(head_p, tail_p))?, q: q1, r: r1 };
        let late = Link { p: p2, q: by_columns(part.row_side(head_q, tail_q))?, r: r2 };
        Ok(if part == Part::Lower { [early, late] } else { [late, early] })
    }
}

impl<E: Element> Crossing<E> {
    /// By an elimination of the whole matrix, which gives dense transitions.
    fn of_least_rank<F: Field<Elem = E>>(
        field: &F,
        [p, d, q]: [MatRef<'_, E>; 3],
        r: &Transition<E>,
    ) -> Result<Self> {
        let (late, states_in) = p.shape();
        let mut whole = Mat::zeros(late + q.rows(), states_in + q.cols())?;
        whole.block_mut(..late, ..states_in).copy_from(p);
        whole.block_mut(..late, states_in..).copy_from(d);
        r.write(field, whole.block_mut(late.., ..states_in));
        whole.block_mut(late.., states_in..).copy_from(q);

        let factors = LowRank::from_dense(field, whole)?;
        let (p2, r2) = factors.left().split_rows(late);
        let (r1, q1) = factors.right().split_cols(states_in);
        Ok(Self {
            r1: Transition::Dense(by_columns(r1)?),
            q1: by_columns(q1)?,
            p2: by_columns(p2)?,
            r2: Transition::Dense(by_columns(r2)?),
        })
    }

    /// For an `r` that only keeps or drops states, and so do `r1` and `r2`.
    ///
    /// 1. The link's own states cross the new cut, unless they end before it or start after it.
    /// 2. What they leave unexplained in `d`, which is mostly nothing, gets states of its own.
    fn keeping_states<F: Field<Elem = E>>(
        field: &F,
        [p, d, q]: [MatRef<'_, E>; 3],
        r: &Transition<E>,
    ) -> Result<Self> {
        let (own_states, mut r1, mut r2) = if r.is_identity() {
            (p.cols(), Transition::Identity, Transition::Identity)
        } else {
            let kept = &mut r.kept(p.cols());
            let is_read = |state: usize| !is_zero(p.block(.., state..=state));
            let is_fed = |state: usize| !is_zero(q.block(state..=state, ..));
            let crossing = CrossingStates::new(kept, (p.cols(), &is_read), (q.rows(), &is_fed))?;
            (crossing.count as usize, Transition::Keep(crossing.entering), Transition::Keep(crossing.leaving))
        };
        let mut q1 = Mat::zeros_in(Layout::Columns, own_states, q.cols())?;
        r2.apply(field, Op::Trans, q, q1.view_mut())?;
        let mut p2 = Mat::zeros_in(Layout::Columns, p.rows(), own_states)?;
        r1.apply(field, Op::NoTrans, p.t(), p2.view_mut().t())?;

        // Step 2.
        let mut unexplained = by_columns(d)?;
        dense::sub_product(field, unexplained.view_mut(), p2.view(), q1.view())?;
        if !is_zero(unexplained.view()) {
            let more = LowRank::from_dense(field, unexplained.into_transposed())?.under(Op::Trans);
            p2 = Mat::beside(Layout::Columns, p2.view(), more.left())?;
            q1 = Mat::beside(Layout::Rows, q1.view().t(), more.right().t())?.into_transposed();
            for transition in [&mut r1, &mut r2] {
                *transition = Transition::Keep(memory::collect(transition.kept(own_states))?);
            }
        }
        Ok(Self { r1, q1, p2, r2 })
    }
}

/// The states of a link that cross a cut inside its block, in an order that agrees with both ends of the block.
#[derive(Default)]
struct CrossingStates {
    count: u32,
    /// The pairs of the transitions before the cut and after it.
    entering: Vec<(u32, u32)>,
    leaving: Vec<(u32, u32)>,
}

impl CrossingStates {
    /// Those that are `kept`, those that come in and are read after the cut, and those that go out and are fed before it.
    fn new(
        kept: &mut dyn Iterator<Item = (u32, u32)>,
        (states_in, is_read): (usize, &dyn Fn(usize) -> bool),
        (states_out, is_fed): (usize, &dyn Fn(usize) -> bool),
    ) -> Result<Self> {
        let mut crossing = Self::default();
        let mut next_in = 0;
        let mut next_out = 0;
        loop {
            let pair = kept.next();
            let (to, from) = pair.unwrap_or((states_out as u32, states_in as u32));
            for dropped in (next_in..from).filter(|&state| is_read(state as usize)) {
                crossing.add(Some(dropped), None)?;
            }
            for started in (next_out..to).filter(|&state| is_fed(state as usize)) {
                crossing.add(None, Some(started))?;
            }
            if pair.is_none() {
                return Ok(crossing);
            }
            crossing.add(Some(from), Some(to))?;
            next_in = from + 1;
            next_out = to + 1;
        }
    }

    fn add(&mut self, from: Option<u32>, to: Option<u32>) -> Result<()> {
        if let Some(from) = from {
            self.entering.try_push((self.count, from))?;
        }
        if let Some(to) = to {
            self.leaving.try_push((to, self.count))?;
        }
        self.count += 1;
        Ok(())
    }
}

fn by_columns<E: Element>(panel: MatRef<'_, E>) -> Result<Mat<E>> {
    Mat::copy_in(Layout::Columns, panel)
}

fn is_zero<E: Element>(a: MatRef<'_, E>) -> bool {
    a.t().entries().all(|(_, entry)| entry.is_zero())
}
