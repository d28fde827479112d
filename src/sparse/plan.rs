//! Laying out the core of a sparse matrix as square pieces with small orders.
//!
//! 1. Each row and each column is a vertex of a graph, with an edge for each entry. A nonzero diagonal entry
//!    of a square matrix makes its row and column one vertex, which halves the graph and keeps a tree a tree.
//! 2. The graph is numbered, a connected component after another.
//! 3. The rows take their places in that order, and so do the columns. Where one kind runs ahead, zero lines
//!    pad the other: that keeps the entries near the diagonal, and makes each component square.
//! 4. Each component is a piece, except that small ones share one.

use std::ops::Range;

use super::strip::{COLS, ROWS, Stripped};
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{Lists, NONE, tick};
use crate::sparse::ordering::{Goal, Graph, Numbering, Pair};

/// Components join a piece until it has this many rows, since each piece has a fixed cost.
const MIN_PIECE: usize = 32;

/// A zero line that was added.
pub(super) const PADDING: u32 = NONE;

pub(super) struct Plan {
    pub(super) stripped: Stripped,
    /// The row and the column at each place of the diagonal, or [`PADDING`]. A nonsingular matrix has none.
    pub(super) lines: [Vec<u32>; 2],
    pub(super) pieces: Vec<Piece>,
}

pub(super) struct Piece {
    /// On the diagonal.
    pub(super) places: Range<usize>,
    /// Whether its entries are near enough to the diagonal to be eliminated as a band.
    pub(super) is_banded: bool,
}

impl Plan {
    pub(super) fn new(by_rows: &Lists, cols: usize) -> Result<Self> {
        let by_cols = by_rows.transposed(cols)?;
        let stripped = Stripped::new([by_rows, &by_cols])?;
        let vertices = vertices_of_core(by_rows, cols, &stripped)?;
        let graph = Graph::of_matrix(by_rows, &by_cols, &vertices)?;
        drop(by_cols);
        let numbering = Numbering::new(&graph, Goal::Elimination)?;
        let ordered = memory::collect(numbering.order.iter().map(|&vertex| vertices[vertex as usize]))?;

        let mut plan = Self { stripped, lines: Default::default(), pieces: Vec::new() };
        let mut start = 0;
        let mut is_banded = true;
        for (index, component) in numbering.components.iter().enumerate() {
            tick(index)?;
            plan.place(&ordered[component.places.clone()], component.widest_front)?;
            is_banded &= component.is_banded;
            let end = plan.lines[ROWS].len();
            if end - start >= MIN_PIECE || index + 1 == numbering.components.len() {
                plan.pieces.try_push(Piece { places: start..end, is_banded })?;
                start = end;
                is_banded = true;
            }
        }
        Ok(plan)
    }

    /// Appends a component.
    ///
    /// The padding that its shape calls for is spent as soon as the other kind is ahead. More is added only
    /// where that is ahead by more than any front. Some lines then have their entries in fewer crossing lines
    /// than their own number, so a square matrix was singular before it was padded.
    fn place(&mut self, component: &[Pair], widest_front: usize) -> Result<()> {
        let rows = component.iter().filter(|pair| pair.row != NONE).count();
        let cols = component.iter().filter(|pair| pair.col != NONE).count();
        let mut due = [cols.saturating_sub(rows), rows.saturating_sub(cols)];
        for pair in component {
            for (kind, line) in [(ROWS, pair.row), (COLS, pair.col)] {
                if line != NONE {
                    self.lines[kind].try_push(line)?;
                }
            }
            let (behind, lag) = self.lag();
            if lag > widest_front || (lag > 0 && due[behind] > 0) {
                self.lines[behind].try_push(PADDING)?;
                due[behind] = due[behind].saturating_sub(1);
            }
        }
        let (behind, lag) = self.lag();
        (0..lag).try_for_each(|_| self.lines[behind].try_push(PADDING))
    }

    /// The kind of line that has fewer places so far, and by how many.
    fn lag(&self) -> (usize, usize) {
        let rows = self.lines[ROWS].len();
        let cols = self.lines[COLS].len();
        (if rows < cols { ROWS } else { COLS }, rows.abs_diff(cols))
    }
}

/// In the order in which the matrix's own diagonal, from corner to corner, meets them.
fn vertices_of_core(by_rows: &Lists, cols: usize, stripped: &Stripped) -> Result<Vec<Pair>> {
    let rows = by_rows.len();
    let mut vertices = Vec::new();
    let mut row = 0;
    let mut col = 0;
    while row < rows || col < cols {
        tick(row + col)?;
        let takes_row = col == cols || (row < rows && row * cols <= col * rows);
        let takes_col = !takes_row || (rows == cols && by_rows.get(row as u32).contains(&(col as u32)));
        let kept = |takes: bool, kind: usize, line: usize| {
            if takes && stripped.is_in_core(kind, line as u32) { line as u32 } else { NONE }
        };
        let pair = Pair { row: kept(takes_row, ROWS, row), col: kept(takes_col, COLS, col) };
        if pair.row != NONE || pair.col != NONE {
            vertices.try_push(pair)?;
        }
        row += usize::from(takes_row);
        col += usize::from(takes_col);
    }
    Ok(vertices)
}
