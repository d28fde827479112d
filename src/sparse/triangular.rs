//! The elimination of a whole sparse matrix: that of each block of its [`Split`], and substitution between them.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::lists::{COLS, NONE, ROWS, tick};
use super::pending::Pending;
use super::split::Split;
use super::{SparseField, SparseMatrix, locality};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::multimodular;
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Elimination, Kept, Mat, NullVectorSink, Op, SparseVector};
use crate::runtime::memory::{self, Held, TryGrow};
use crate::runtime::{progress, sort, threads};

/// The rough time that a block takes for each of its entries, at least, in multiply-adds.
const WORK_PER_ENTRY: usize = 1000;

impl<F: SparseField> SparseMatrix<F> {
    pub(crate) fn rank(&self) -> Result<usize> {
        let (a, _) = self.in_local_order()?;
        let ranks_of = |split: &Split| {
            a.map_blocks(split, &|_| Ok(1), &|block| a.field.rank_of_block(split.block(&a.rows, block)?))
        };
        let split = a.split()?;
        let mut ranks = ranks_of(&split)?;
        if let Some(joined) = split.joined_for(&a.rows.pattern, &ranks)? {
            ranks = ranks_of(&joined)?;
        }
        Ok(ranks.iter().sum())
    }

    /// The matrix must be square.
    pub(crate) fn determinant(&self) -> Result<F::Elem> {
        let (a, _) = self.in_local_order()?;
        let split = a.split()?;
        let Some(is_odd) = split.is_odd()? else { return Ok(F::Elem::default()) };
        let of_block = |block| a.field.determinant_of_block(split.block(&a.rows, block)?);
        let factors = a.map_blocks(&split, &|entry| Ok(entry.clone()), &of_block)?;
        Ok(signed_product(&a.field, is_odd, &factors))
    }

    pub(crate) fn eliminate(&self) -> Result<Kept<F>> {
        let (a, order) = self.in_local_order()?;
        let diagonal_of = |split: &Split| {
            let eliminate =
                |block| a.field.eliminate_block(split.block(&a.rows, block)?).map(Diagonal::Block);
            a.map_blocks(split, &|entry| Ok(Diagonal::Entry(entry.clone())), &eliminate)
        };
        let mut split = a.split()?;
        let mut diagonal = diagonal_of(&split)?;
        let ranks = memory::collect(diagonal.iter().map(Diagonal::rank))?;
        if let Some(joined) = split.joined_for(&a.rows.pattern, &ranks)? {
            diagonal.clear();
            diagonal = diagonal_of(&joined)?;
            split = joined;
        }
        drop(a);
        if let Some(order) = &order {
            split.rename(order)?;
        } else if split.is_whole()
            && let Some(Diagonal::Block(whole)) = diagonal.pop_if(|block| matches!(block, Diagonal::Block(_)))
        {
            return Ok(whole);
        }
        dense::keep(BlockTriangular {
            border: Self::from_rows(&self.field, split.border(&self.rows)?),
            rank: diagonal.iter().map(Diagonal::rank).sum(),
            split,
            diagonal,
            determinant: OnceLock::new(),
            free_unknowns: Default::default(),
        })
    }
}

impl<F: Field> SparseMatrix<F> {
    /// The matrix to analyse. If that is a renumbered one, also the old name of each of its indices.
    fn in_local_order(&self) -> Result<(Held<'_, Self>, Option<Vec<u32>>)> {
        if !locality::is_scattered(&self.rows.pattern, self.rows.width) {
            return Ok((Held::Borrowed(self), None));
        }
        let (rows, order) = locality::renumbered(&self.rows)?;
        Ok((Held::Owned(Self::from_rows(&self.field, rows)), Some(order)))
    }

    fn split(&self) -> Result<Split> {
        progress::checkpoint("split", 0, 1)?;
        Split::new(&self.rows.pattern, self.rows.width)
    }

    /// A result for each block: `of_entry` for one that is 1 x 1, and `of_block` of its number for any other.
    pub(super) fn map_blocks<T: Send>(
        &self,
        split: &Split,
        of_entry: &(dyn Fn(&F::Elem) -> Result<T> + Sync),
        of_block: &(dyn Fn(usize) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let starts = split.lines[ROWS].starts();
        let rows = split.lines[ROWS].total();
        let is_most = |block: usize| 2 * (starts[block + 1] - starts[block]) > rows;
        let result = |block: usize| {
            if let Some(position) = split.as_entry(block) {
                tick(block)?;
                let place = self.rows.place_of(position);
                return of_entry(place.map_or(&F::Elem::default(), |place| &self.rows.values[place]));
            }
            // A block that is most of the work reports its own stages.
            if is_most(block) {
                return of_block(block);
            }
            progress::checkpoint("eliminate", starts[block], rows)?;
            progress::nested(|| of_block(block))
        };
        // Such a block also has a better use for the threads.
        let work = if (0..split.len()).any(is_most) { 0 } else { self.rows.count() * WORK_PER_ENTRY };
        threads::map(0..split.len(), work / split.len().max(1), &result)
    }
}

fn signed_product<F: Field>(field: &F, is_odd: bool, factors: &[F::Elem]) -> F::Elem {
    let product = multimodular::product(factors, &field.one(), &|a, b| field.mul(a, b));
    if is_odd { field.neg(&product) } else { product }
}

enum Diagonal<F: Field> {
    /// A 1 x 1 block, which is not zero.
    Entry(F::Elem),
    Block(Kept<F>),
}

impl<F: Field> Diagonal<F> {
    fn rank(&self) -> usize {
        match self {
            Self::Entry(_) => 1,
            Self::Block(block) => block.rank(),
        }
    }
}

/// No block with dependent rows leans on one with dependent columns. So the pivots of the blocks are those of the
/// matrix, and a system has a solution only if that of each block has one.
struct BlockTriangular<F: Field> {
    split: Split,
    diagonal: Vec<Diagonal<F>>,
    /// The entries outside the blocks.
    border: SparseMatrix<F>,
    rank: usize,
    determinant: OnceLock<F::Elem>,
    free_unknowns: [OnceLock<Vec<usize>>; 2],
}

/// The sides that are the equations and the unknowns of `op(A) x = b`.
fn roles(op: Op) -> (usize, usize) {
    op.order(ROWS, COLS)
}

impl<F: Field> BlockTriangular<F> {
    /// The block whose unknowns come at a turn of the substitution. This also gives the turn of a block.
    fn block_at(&self, op: Op, turn: usize) -> usize {
        if op == Op::NoTrans { turn } else { self.split.len() - 1 - turn }
    }

    /// Sets `rest` to the right-hand sides of some equations, less their terms outside the blocks. False if all
    /// are zero.
    fn residuals(
        &self,
        op: Op,
        equations: &[u32],
        (b, x): (MatRef<'_, F::Elem>, &Mat<F::Elem>),
        rest: &mut Mat<F::Elem>,
    ) -> Result<bool> {
        let field = self.field();
        let border = self.border.under(op)?;
        rest.reshape(equations.len(), b.cols())?;
        let mut is_nonzero = false;
        for (place, &equation) in equations.iter().enumerate() {
            tick(place)?;
            let mut rest = rest.view_mut();
            let sums = rest.row_mut(place);
            sums.iter_mut().enumerate().for_each(|(j, sum)| sum.clone_from(&b[(equation as usize, j)]));
            for (unknown, coefficient) in border.row(equation as usize) {
                let negated = field.neg(coefficient);
                for (sum, value) in
                    sums.iter_mut().zip(x.view().row(unknown)).filter(|(_, value)| !value.is_zero())
                {
                    *sum = field.add(sum, &field.mul(&negated, value));
                }
            }
            is_nonzero |= sums.iter().any(|sum| !sum.is_zero());
        }
        Ok(is_nonzero)
    }

    /// Groups places of `chosen` by the block of the unknown there, with those in no block last.
    fn by_block(&self, op: Op, chosen: &[usize]) -> Result<Vec<(u32, usize)>> {
        let block_of = &self.split.block_of[roles(op).1];
        let mut places =
            memory::collect(chosen.iter().enumerate().map(|(place, &unknown)| (block_of[unknown], place)))?;
        sort::ascending(&mut places)?;
        Ok(places)
    }

    /// The block of a `group` from [`Self::by_block`], if it has one, with the group's unknowns in its own numbering.
    fn block_of_group(
        &self,
        op: Op,
        chosen: &[usize],
        group: &[(u32, usize)],
    ) -> Result<Option<(&Kept<F>, Vec<usize>)>> {
        let Some(Diagonal::Block(block)) = self.diagonal.get(group[0].0 as usize) else { return Ok(None) };
        let place_of = &self.split.place_of[roles(op).1];
        let unknowns = memory::collect(group.iter().map(|&(_, place)| place_of[chosen[place]] as usize))?;
        Ok(Some((block, unknowns)))
    }

    /// Makes a null vector of the matrix from one of a block, or from an unknown that is in none. Only the blocks
    /// that it reaches are visited.
    fn extended(
        &self,
        op: Op,
        mut vector: SparseVector<F::Elem>,
        pending: &mut Pending<F::Elem>,
    ) -> Result<SparseVector<F::Elem>> {
        let field = self.field();
        let (equations, unknowns) = roles(op);
        let by_unknowns = self.border.under(Op::Trans.after(op))?;
        let mut spread = 0;
        loop {
            for (unknown, value) in &vector[spread..] {
                let negated = field.neg(value);
                for (equation, coefficient) in by_unknowns.row(*unknown as usize) {
                    let turn = self.block_at(op, self.split.block_of[equations][equation] as usize);
                    pending.add(field, equation as u32, turn as u32, field.mul(&negated, coefficient))?;
                }
            }
            spread = vector.len();
            tick(spread)?;
            let Some(turn) = pending.next_turn() else { break };
            let block = self.block_at(op, turn as usize);
            let lines = self.split.lines_of(block);
            match &self.diagonal[block] {
                Diagonal::Entry(entry) => {
                    if let Some((_, sum)) = pending.take().filter(|(_, sum)| !sum.is_zero()) {
                        vector.try_push((lines[unknowns][0], field.mul(&sum, &field.inverse(entry))))?;
                    }
                }
                Diagonal::Block(elimination) => {
                    let mut b = Mat::zeros(lines[equations].len(), 1)?;
                    while pending.next_turn() == Some(turn) {
                        let (equation, sum) = pending.take().expect("it has a turn");
                        b[(self.split.place_of[equations][equation as usize] as usize, 0)] = sum;
                    }
                    let x = elimination.solve(op, b.view())?.expect("the block has no dependent equation");
                    for (place, value) in dense::nonzeros(x.view())? {
                        vector.try_push((lines[unknowns][place as usize], value))?;
                    }
                }
            }
        }
        sort::by_number(&mut vector, |&(unknown, _)| unknown)?;
        Ok(vector)
    }
}

impl<F: Field> Elimination<F> for BlockTriangular<F> {
    fn field(&self) -> &F {
        &self.border.field
    }

    fn shape(&self) -> (usize, usize) {
        self.border.rows.shape()
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn determinant(&self) -> Result<F::Elem> {
        let find = || {
            let is_odd = self.split.is_odd()?.filter(|_| self.rank == self.shape().0);
            let Some(is_odd) = is_odd else { return Ok(F::Elem::default()) };
            let factors = memory::try_collect(self.diagonal.iter().map(|block| match block {
                Diagonal::Entry(entry) => Ok(entry.clone()),
                Diagonal::Block(block) => block.determinant(),
            }))?;
            Ok(signed_product(self.field(), is_odd, &factors))
        };
        memory::cached(&self.determinant, find).cloned()
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        let (_, unknowns) = roles(op);
        let find = || {
            let block_of = &self.split.block_of[unknowns];
            let mut free = memory::collect((0..block_of.len()).filter(|&unknown| block_of[unknown] == NONE))?;
            for (block, diagonal) in self.diagonal.iter().enumerate() {
                let Diagonal::Block(elimination) = diagonal else { continue };
                let lines = self.split.lines_of(block)[unknowns];
                elimination
                    .free_unknowns(op)?
                    .iter()
                    .try_for_each(|&place| free.try_push(lines[place] as usize))?;
            }
            sort::ascending(&mut free)?;
            Ok(free)
        };
        Ok(memory::cached(&self.free_unknowns[op as usize], find)?)
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let field = self.field();
        let (equations, unknowns) = roles(op);
        let mut x = Mat::zeros(self.split.block_of[unknowns].len(), b.cols())?;
        if b.is_empty() {
            return Ok(Some(x));
        }
        let mut rest = Mat::zeros(0, 0)?;
        for turn in 0..self.split.len() {
            progress::heartbeat()?;
            let block = self.block_at(op, turn);
            let lines = self.split.lines_of(block);
            if !self.residuals(op, lines[equations], (b, &x), &mut rest)? {
                continue;
            }
            let mut solved;
            let solution = match &self.diagonal[block] {
                Diagonal::Entry(entry) => {
                    field.scale(rest.view_mut().row_mut(0), &field.inverse(entry));
                    &mut rest
                }
                Diagonal::Block(elimination) => {
                    let Some(solution) = elimination.solve(op, rest.view())? else { return Ok(None) };
                    solved = solution;
                    &mut solved
                }
            };
            for (place, &unknown) in lines[unknowns].iter().enumerate() {
                (0..b.cols())
                    .for_each(|j| std::mem::swap(&mut x[(unknown as usize, j)], &mut solution[(place, j)]));
            }
        }
        let block_of = &self.split.block_of[equations];
        let emptied =
            memory::collect((0..block_of.len() as u32).filter(|&line| block_of[line as usize] == NONE))?;
        let is_violated = self.residuals(op, &emptied, (b, &x), &mut rest)?;
        Ok((!is_violated).then_some(x))
    }

    fn free_columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let mut columns = self.border.columns(op, chosen)?;
        for group in self.by_block(op, chosen)?.chunk_by(|a, b| a.0 == b.0) {
            let Some((block, unknowns)) = self.block_of_group(op, chosen, group)? else { continue };
            let equations = self.split.lines_of(group[0].0 as usize)[roles(op).0];
            for ((i, j), value) in block.free_columns(op, &unknowns)?.view().entries() {
                columns[(equations[i] as usize, group[j].1)].clone_from(value);
            }
        }
        Ok(columns)
    }

    fn for_each_null_vector(
        &self,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, F::Elem>,
    ) -> Result<()> {
        let (equations, unknowns) = roles(op);
        let mut pending = Pending::new(self.split.block_of[equations].len())?;
        let mut is_stopped = false;
        for group in self.by_block(op, chosen)?.chunk_by(|a, b| a.0 == b.0) {
            // `vector` is already in the matrix's numbering.
            let mut deliver = |member: usize, vector| {
                progress::heartbeat()?;
                let flow = sink(group[member].1, self.extended(op, vector, &mut pending)?)?;
                is_stopped = flow.is_break();
                Ok(flow)
            };
            if let Some((block, own)) = self.block_of_group(op, chosen, group)? {
                let lines = self.split.lines_of(group[0].0 as usize)[unknowns];
                block.for_each_null_vector(op, &own, &mut |member, mut vector| {
                    vector.iter_mut().for_each(|(unknown, _)| *unknown = lines[*unknown as usize]);
                    deliver(member, vector)
                })?;
            } else {
                for (member, &(_, place)) in group.iter().enumerate() {
                    let unit = memory::collect([(chosen[place] as u32, self.field().one())])?;
                    if deliver(member, unit)? == ControlFlow::Break(()) {
                        break;
                    }
                }
            }
            if is_stopped {
                break;
            }
        }
        Ok(())
    }
}
