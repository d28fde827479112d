//! What a block does to the states that pass through it.

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Mat, Op};
use crate::runtime::memory::{self, Storage};

/// The matrix r of a link: a row for each state that goes out, and a column for each that comes in. Only `Dense`
/// stores that shape. The others take it from the link's panels.
pub(crate) enum Transition<E> {
    /// Every state passes unchanged.
    Identity,
    /// Some states pass unchanged and the others are dropped, as in Compact Bruhat. The matrix has a one at each
    /// (state out, state in) of the list, along which both increase.
    Keep(Vec<(u32, u32)>),
    /// As `Keep`, but multiples of the dropped states are added to others. Products of matrices make these.
    Feed(Feed<E>),
    Dense(Mat<E>),
}

/// The transition `op(M)`, where M is zero but for the ones at `kept` and the `weights`.
pub(crate) struct Feed<E> {
    /// The (row, column) of each one.
    pub(super) kept: Vec<(u32, u32)>,
    /// The columns of M that hold the weights. None of them is in `kept`.
    pub(super) sources: Vec<usize>,
    /// The entries of M in its first rows and in the columns `sources`.
    pub(super) weights: Mat<E>,
    pub(super) op: Op,
}

impl<E: Element> Feed<E> {
    /// `target = op(self) source`.
    fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        source: MatRef<'_, E>,
        mut target: MatMut<'_, E>,
    ) -> Result<()> {
        let op = op.after(self.op);
        let kept = self.kept.iter().map(|&(to, from)| op.order(to as usize, from as usize));
        keep(kept, source, target.view_mut());
        let layout = if target.prefers_rows() { Layout::Rows } else { Layout::Columns };
        let mut dropped = Mat::empty(layout);
        let fed = ..self.weights.rows();
        if op == Op::NoTrans {
            dropped.gather_rows(source, &self.sources)?;
            return dense::add_product(field, target.block(fed, ..), self.weights.view(), dropped.view());
        }
        dropped.reshape(self.sources.len(), source.cols())?;
        dense::set_product(field, dropped.view_mut(), self.weights.view().t(), source.block(fed, ..))?;
        dense::scatter_rows(target, &self.sources, dropped.view());
        Ok(())
    }
}

impl<E: Element> Transition<E> {
    /// Keeps the states whose label is in both increasing lists.
    pub(crate) fn between(labels_in: &[u32], labels_out: &[u32]) -> Result<Self> {
        if labels_in == labels_out {
            return Ok(Self::Identity);
        }
        let if_kept = |(to, label): (u32, &u32)| {
            let from = labels_in.binary_search(label).ok()?;
            Some((to, from as u32))
        };
        let kept = || (0..).zip(labels_out).filter_map(if_kept);
        let mut pairs = memory::with_capacity(kept().count())?;
        pairs.extend(kept());
        Ok(Self::Keep(pairs))
    }

    /// Whether it can be a matrix of this shape.
    pub(super) fn fits(&self, states_out: usize, states_in: usize) -> bool {
        let lie_within = |pairs: &[(u32, u32)], rows: usize, cols: usize| {
            pairs.iter().all(|&(row, col)| (row as usize) < rows && (col as usize) < cols)
        };
        match self {
            Self::Identity => states_out == states_in,
            Self::Keep(pairs) => lie_within(pairs, states_out, states_in),
            Self::Feed(feed) => {
                let (rows, cols) = feed.op.order(states_out, states_in);
                lie_within(&feed.kept, rows, cols)
                    && feed.weights.rows() <= rows
                    && feed.sources.iter().all(|&col| col < cols)
            }
            Self::Dense(matrix) => matrix.rows() == states_out && matrix.cols() == states_in,
        }
    }

    pub(crate) fn is_identity(&self) -> bool {
        matches!(self, Self::Identity)
    }

    pub(crate) fn is_dense(&self) -> bool {
        matches!(self, Self::Dense(_))
    }

    /// Whether it does more than keep or drop states.
    pub(crate) fn mixes_states(&self) -> bool {
        matches!(self, Self::Feed(_) | Self::Dense(_))
    }

    /// Each (state out, state in) of a transition that does not mix the `states` that come in.
    pub(super) fn kept(&self, states: usize) -> impl Iterator<Item = (u32, u32)> + Clone {
        debug_assert!(!self.mixes_states());
        let listed = if let Self::Keep(pairs) = self { &pairs[..] } else { &[] };
        let unmoved = if self.is_identity() { 0..states as u32 } else { 0..0 };
        listed.iter().copied().chain(unmoved.map(|state| (state, state)))
    }

    /// The field elements that it holds.
    pub(super) fn elements(&self) -> usize {
        match self {
            Self::Identity | Self::Keep(_) => 0,
            Self::Feed(Feed { weights: matrix, .. }) | Self::Dense(matrix) => matrix.rows() * matrix.cols(),
        }
    }

    /// `target = op(self) source`.
    #[inline]
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        source: MatRef<'_, E>,
        target: MatMut<'_, E>,
    ) -> Result<()> {
        match self {
            Self::Identity => target.copy_from(source),
            Self::Keep(pairs) => {
                let kept = pairs.iter().map(|&(to, from)| op.order(to as usize, from as usize));
                keep(kept, source, target);
            }
            Self::Feed(feed) => feed.apply(field, op, source, target)?,
            Self::Dense(matrix) => dense::set_product(field, target, op.of(matrix.view()), source)?,
        }
        Ok(())
    }

    /// `target = source self`.
    pub(crate) fn apply_right<F: Field<Elem = E>>(
        &self,
        field: &F,
        source: MatRef<'_, E>,
        target: MatMut<'_, E>,
    ) -> Result<()> {
        self.apply(field, Op::Trans, source.t(), target.t())
    }

    /// Writes the matrix into `target`, which is zero.
    pub(crate) fn write<F: Field<Elem = E>>(&self, field: &F, mut target: MatMut<'_, E>) {
        match self {
            Self::Identity => (0..target.rows()).for_each(|i| target[(i, i)] = field.one()),
            Self::Keep(pairs) => {
                pairs.iter().for_each(|&(to, from)| target[(to as usize, from as usize)] = field.one())
            }
            Self::Feed(feed) => {
                let mut target = if feed.op == Op::Trans { target.t() } else { target };
                feed.kept.iter().for_each(|&(to, from)| target[(to as usize, from as usize)] = field.one());
                let fed_rows = target.block(..feed.weights.rows(), ..);
                dense::scatter_cols(fed_rows, &feed.sources, feed.weights.view());
            }
            Self::Dense(matrix) => target.copy_from(matrix.view()),
        }
    }

    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        Ok(match self {
            Self::Identity => Self::Identity,
            Self::Keep(pairs) => {
                Self::Keep(memory::collect(pairs.iter().map(|&(to, from)| op.order(to, from)))?)
            }
            Self::Feed(feed) => Self::Feed(Feed {
                kept: memory::copied(&feed.kept)?,
                sources: memory::copied(&feed.sources)?,
                weights: feed.weights.try_clone()?,
                op: op.after(feed.op),
            }),
            Self::Dense(matrix) => Self::Dense(Mat::copy_in(Layout::Columns, op.of(matrix.view()))?),
        })
    }

    pub(crate) fn storage(&self) -> Storage {
        match self {
            Self::Identity => Storage::default(),
            Self::Keep(pairs) => Storage::of(pairs),
            Self::Feed(feed) => {
                Storage::total([Storage::of(&feed.kept), Storage::of(&feed.sources), feed.weights.storage()])
            }
            Self::Dense(matrix) => matrix.storage(),
        }
    }
}

/// Copies row `from` of `source` to row `to` of `target` for each pair, and clears the other rows.
fn keep<E: Element>(
    pairs: impl Iterator<Item = (usize, usize)> + Clone,
    source: MatRef<'_, E>,
    mut target: MatMut<'_, E>,
) {
    target.view_mut().set_zero();
    if target.cols() > 1 && target.has_contiguous_rows() && source.has_contiguous_rows() {
        pairs.for_each(|(to, from)| target.row_mut(to).clone_from_slice(source.row(from)));
    } else if target.view().t().has_contiguous_rows() && source.t().has_contiguous_rows() {
        let mut columns = target.t();
        for j in 0..columns.rows() {
            let column = columns.row_mut(j);
            let old = source.t().row(j);
            pairs.clone().for_each(|(to, from)| column[to].clone_from(&old[from]));
        }
    } else {
        pairs.for_each(|(to, from)| target.block_mut(to..=to, ..).copy_from(source.block(from..=from, ..)));
    }
}
