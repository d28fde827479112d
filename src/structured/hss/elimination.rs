//! Elimination up the tree, in O(n s^2), on the tree of fronts that sparse matrices use too.
//!
//! A node's front holds its candidates. Its piece is a leaf's diagonal block, or a fork's couplings. The weights of its
//! bases then clear the candidates outside the skeleton from all the rest of the matrix, so those are complete, and only
//! the skeleton and the lines that wait for a pivot go on to the parent.

use std::ops::Range;

use super::{Hss, Inside};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::tree::{self, Assembly, Clearing, Node, TreeSolver};
use crate::dense::{Invariants, Op, Part, is_odd};
use crate::runtime::memory::{self, TryGrow};

impl<E: Element> Hss<E> {
    /// The solver is of use only if it `keeps_factors`. Its pivots need not be those of the rank profile matrix.
    pub(crate) fn eliminate<F: Field<Elem = E>>(
        &self,
        field: &F,
        keeps_factors: bool,
    ) -> Result<(Invariants<E>, TreeSolver<E>)> {
        let mut pieces =
            Pieces { dim: self.dim, nodes: Vec::new(), pieces: Vec::new(), lines: Default::default() };
        pieces.add(self, 0, F::COST)?;
        let (pivots, solver) = tree::eliminate(field, &pieces, keeps_factors)?;

        let rank = pivots.positions.len();
        let mut determinant = E::default();
        if rank == self.dim {
            let mut row_of = memory::filled(rank, 0)?;
            pivots.positions.iter().for_each(|&[row, col]| row_of[col as usize] = row);
            determinant = if is_odd(&mut row_of) { field.neg(&pivots.product) } else { pivots.product };
        }
        Ok((Invariants { rank, determinant }, solver))
    }
}

/// The nodes in postorder. Arrays of two are for the rows and for the columns.
struct Pieces<'a, E> {
    dim: usize,
    nodes: Vec<Node>,
    pieces: Vec<Piece<'a, E>>,
    /// The candidates of each node in turn, as indices of the matrix, with the skeleton first.
    lines: [Vec<u32>; 2],
}

struct Piece<'a, E> {
    node: &'a Hss<E>,
    /// Its first index in the matrix.
    start: usize,
    /// The places of a fork's children among the pieces.
    children: [usize; 2],
    /// Where its candidates start in `lines`.
    first_line: [usize; 2],
}

/// The [`Op`] under which each side is the rows.
const SIDES: [Op; 2] = [Op::NoTrans, Op::Trans];

impl<'a, E: Element> Pieces<'a, E> {
    /// Adds the subtree of `node`, and returns its place. A multiply-add takes `cost`.
    fn add(&mut self, node: &'a Hss<E>, start: usize, cost: usize) -> Result<usize> {
        let children = match &node.inside {
            Inside::Leaf(_) => None,
            Inside::Fork(fork) => {
                let [first, second] = &*fork.children;
                Some([self.add(first, start, cost)?, self.add(second, start + first.dim, cost)?])
            }
        };
        let first_line = self.lines.each_ref().map(Vec::len);
        for (side, op) in SIDES.into_iter().enumerate() {
            let basis = node.row_basis(op);
            let skeletons = children.map(|children| children.map(|child| self.skeleton_places(child, side)));
            for candidate in (0..basis.len()).map(|place| basis.candidate(place)) {
                let line = match &skeletons {
                    None => (start + candidate) as u32,
                    Some([first, _]) if candidate < first.len() => self.lines[side][first.start + candidate],
                    Some([first, second]) => self.lines[side][second.start + candidate - first.len()],
                };
                self.lines[side].try_push(line)?;
            }
        }
        let work = node.rows.len().max(node.cols.len()).saturating_pow(3).saturating_mul(cost);
        self.nodes.try_push(Node { children: if children.is_some() { 2 } else { 0 }, work })?;
        self.pieces.try_push(Piece { node, start, children: children.unwrap_or_default(), first_line })?;
        Ok(self.pieces.len() - 1)
    }

    /// Where the skeleton of a piece lies in `lines`.
    fn skeleton_places(&self, piece: usize, side: usize) -> Range<usize> {
        let Piece { node, first_line, .. } = &self.pieces[piece];
        first_line[side]..first_line[side] + node.row_basis(SIDES[side]).rank()
    }

    fn skeleton(&self, piece: usize, side: usize) -> &[u32] {
        &self.lines[side][self.skeleton_places(piece, side)]
    }
}

impl<E: Element> Assembly<E> for Pieces<'_, E> {
    fn shape(&self) -> (usize, usize) {
        (self.dim, self.dim)
    }

    fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    fn complete_lines(&self, node: usize) -> [&[u32]; 2] {
        let candidates = self.touched_lines(node);
        [0, 1].map(|side| &candidates[side][self.skeleton_places(node, side).len()..])
    }

    fn touched_lines(&self, node: usize) -> [&[u32]; 2] {
        let Piece { node, first_line, .. } = &self.pieces[node];
        [0, 1].map(|side| &self.lines[side][first_line[side]..][..node.row_basis(SIDES[side]).len()])
    }

    fn write_piece(&self, node: usize, mut front: MatMut<'_, E>, places: [&[u32]; 2]) -> Result<()> {
        let &Piece { node, start, children, .. } = &self.pieces[node];
        let fork = match &node.inside {
            Inside::Leaf(block) => {
                write_scattered(front, block.view(), places.map(|places| &places[start..start + node.dim]));
                return Ok(());
            }
            Inside::Fork(fork) => fork,
        };
        for part in Part::BOTH {
            let places_of = |child: usize, side: usize| {
                memory::collect(self.skeleton(child, side).iter().map(|&line| places[side][line as usize]))
            };
            let rows = places_of(part.row_side(children[0], children[1]), 0)?;
            let cols = places_of(part.col_side(children[0], children[1]), 1)?;
            write_scattered(front.view_mut(), fork.coupling(Op::NoTrans, part), [&rows, &cols]);
        }
        Ok(())
    }

    fn clearings(&self, node: usize) -> Option<[Clearing<'_, E>; 2]> {
        let weights = |side: usize| self.pieces[node].node.row_basis(SIDES[side]).weights();
        Some([0, 1].map(|side| Clearing { sources: self.skeleton(node, side), weights: weights(side) }))
    }
}

/// Writes entry (i, j) of `block` to entry (`rows[i]`, `cols[j]`) of `front`. The columns of both are contiguous.
fn write_scattered<E: Element>(front: MatMut<'_, E>, block: MatRef<'_, E>, [rows, cols]: [&[u32]; 2]) {
    let mut columns = front.t();
    let mut first = 0;
    // Mostly the rows make one run or two.
    for run in rows.chunk_by(|&row, &next| row + 1 == next) {
        for (j, &col) in cols.iter().enumerate() {
            let target = &mut columns.row_mut(col as usize)[run[0] as usize..][..run.len()];
            target.clone_from_slice(&block.t().row(j)[first..first + run.len()]);
        }
        first += run.len();
    }
}
