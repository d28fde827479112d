//! The elimination of a sparse matrix, which answers in the matrix's own numbering.
//!
//! Stripping has made the matrix block triangular. The unknowns of A x = b come in this order:
//!
//! 1. those of the pivots that were alone in their rows, as they were removed;
//! 2. those of the pieces;
//! 3. those of the pivots that were alone in their columns, the last removed first.
//!
//! An emptied row mentions only the first group, and must then hold. The unknown of an emptied column is
//! mentioned only by the rows of the last group, and is free. For the transpose, rows and columns swap roles.

use std::sync::OnceLock;

use super::lists::{NONE, tick};
use super::plan::{PADDING, Piece, Plan};
use super::strip::{COLS, ROWS};
use super::{Rows, SparseMatrix};
use crate::Result;
use crate::api::over_field::{HasMatrix, Square};
use crate::arithmetic::field::Element;
use crate::arithmetic::multimodular;
use crate::arithmetic::strided::MatRef;
use crate::dense::{Elimination, Kept, Layout, Mat, Op, is_odd};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort};
use crate::structured::matrix::Format;

pub(crate) struct SparseFactors<F: HasMatrix> {
    field: F,
    plan: Plan,
    pieces: Vec<Kept<F>>,
    /// The entries, and their transpose.
    entries: [Rows<Vec<F::Elem>>; 2],
    rank: usize,
    determinant: OnceLock<F::Elem>,
    free: [OnceLock<Vec<usize>>; 2],
}

/// The kinds of line that are the equations and the unknowns of `op(A) x = b`.
fn roles(op: Op) -> (usize, usize) {
    op.order(ROWS, COLS)
}

impl<F: HasMatrix> SparseFactors<F> {
    pub(crate) fn new(a: &SparseMatrix<F>) -> Result<Self> {
        let plan = Plan::new(&a.rows.pattern, a.rows.width)?;
        let mut place_of_col = memory::filled(a.rows.width, NONE)?;
        for (place, col) in real_lines(&plan.lines[COLS]) {
            place_of_col[col] = place as u32;
        }

        let eliminate = |piece: &Piece| {
            let place_of = |col: u32| {
                let place = place_of_col[col as usize];
                (place != NONE).then(|| place as usize - piece.places.start)
            };
            let rows = &plan.lines[ROWS][piece.places.clone()];
            let matrix = a.submatrix(Format::CompactBruhat, piece.is_banded, rows, &place_of)?;
            matrix.kept()
        };
        let size = plan.lines[ROWS].len();
        let pieces = memory::try_collect(plan.pieces.iter().map(|piece| {
            // A piece that is most of the work reports its own stages.
            if 2 * piece.places.len() > size {
                return eliminate(piece);
            }
            progress::checkpoint("eliminate", piece.places.start, size)?;
            progress::nested(|| eliminate(piece))
        }))?;

        let stripped = &plan.stripped;
        let entries = [a.rows.copied(Op::NoTrans)?, a.rows.copied(Op::Trans)?];
        let pivots = stripped.pivots[ROWS].len() + stripped.pivots[COLS].len();
        let rank = pivots + pieces.iter().map(|piece| piece.rank()).sum::<usize>();
        Ok(Self {
            field: a.field.clone(),
            plan,
            pieces,
            entries,
            rank,
            determinant: OnceLock::new(),
            free: Default::default(),
        })
    }

    /// Each piece, with its equations and its unknowns under `op`.
    fn pieces(&self, op: Op) -> impl Iterator<Item = (&Kept<F>, &[u32], &[u32])> {
        let (equations, unknowns) = roles(op);
        let lines = &self.plan.lines;
        self.pieces.iter().zip(&self.plan.pieces).map(move |(factored, Piece { places, .. })| {
            (factored, &lines[equations][places.clone()], &lines[unknowns][places.clone()])
        })
    }

    fn pivot_value(&self, pivot: [u32; 2]) -> &F::Elem {
        let border = &self.entries[ROWS];
        let place = border.pattern.get(pivot[ROWS]).binary_search(&pivot[COLS]).expect("a pivot is an entry");
        &border.values[border.pattern.span(pivot[ROWS]).start + place]
    }

    /// Sets `rest` to the right-hand sides of an equation, less its terms in `x`, where its own unknowns are still zero.
    fn residual(
        &self,
        op: Op,
        equation: u32,
        b: MatRef<'_, F::Elem>,
        x: &Mat<F::Elem>,
        rest: &mut [F::Elem],
    ) {
        let border = &self.entries[roles(op).0];
        let field = &self.field;
        for (j, slot) in rest.iter_mut().enumerate() {
            *slot = b[(equation as usize, j)].clone();
        }
        for (unknown, coefficient) in border.row(equation as usize) {
            let negated = field.neg(coefficient);
            for (slot, value) in rest.iter_mut().zip(x.view().row(unknown)) {
                if !value.is_zero() {
                    *slot = field.add(slot, &field.mul(&negated, value));
                }
            }
        }
    }

    /// Gives the unknown of each pivot in turn, which is zero until then, the value that its equation asks for.
    fn substitute(
        &self,
        op: Op,
        pivots: &mut dyn Iterator<Item = &[u32; 2]>,
        b: MatRef<'_, F::Elem>,
        x: &mut Mat<F::Elem>,
    ) -> Result<()> {
        let (equations, unknowns) = roles(op);
        let field = &self.field;
        let mut rest = memory::filled(x.cols(), F::Elem::default())?;
        for &pivot in pivots {
            progress::heartbeat()?;
            self.residual(op, pivot[equations], b, x, &mut rest);
            if rest.iter().any(|value| !value.is_zero()) {
                field.scale(&mut rest, &field.inverse(self.pivot_value(pivot)));
                x.view_mut().row_mut(pivot[unknowns] as usize).swap_with_slice(&mut rest);
            }
        }
        Ok(())
    }

    /// The product of the pivots and of the pieces' determinants, with the sign of their arrangement.
    fn nonzero_determinant(&self, field: &F) -> Result<F::Elem> {
        let pivots = || self.plan.stripped.pivots.iter().flatten();
        let of_pivots = pivots().map(|&pivot| Ok(self.pivot_value(pivot).clone()));
        let of_pieces = self.pieces.iter().map(|piece| piece.determinant());
        let factors = memory::try_collect(of_pivots.chain(of_pieces))?;
        let product = multimodular::product(&factors, &field.one(), &|a, b| field.mul(a, b));

        let mut col_of_row = memory::filled(self.rank, 0)?;
        for pivot in pivots() {
            col_of_row[pivot[ROWS] as usize] = pivot[COLS];
        }
        for (&row, &col) in self.plan.lines[ROWS].iter().zip(&self.plan.lines[COLS]) {
            col_of_row[row as usize] = col;
        }
        Ok(if is_odd(&mut col_of_row) { field.neg(&product) } else { product })
    }
}

impl<F: HasMatrix> Elimination<F> for SparseFactors<F> {
    fn field(&self) -> &F {
        &self.field
    }

    fn shape(&self) -> (usize, usize) {
        self.entries[ROWS].shape()
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn determinant(&self) -> Result<F::Elem> {
        if (self.rank, self.rank) != self.shape() {
            return Ok(F::Elem::default());
        }
        memory::cached(&self.determinant, || self.nonzero_determinant(&self.field)).cloned()
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let (equations, unknowns) = roles(op);
        let stripped = &self.plan.stripped;
        let mut x = Mat::zeros(self.entries[equations].width, b.cols())?;
        if b.cols() == 0 {
            return Ok(Some(x));
        }
        self.substitute(op, &mut stripped.pivots[equations].iter(), b, &mut x)?;

        let mut rest = memory::filled(b.cols(), F::Elem::default())?;
        for &equation in &stripped.emptied[equations] {
            progress::heartbeat()?;
            self.residual(op, equation, b, &x, &mut rest);
            if rest.iter().any(|value| !value.is_zero()) {
                return Ok(None);
            }
        }

        for (piece, own_equations, own_unknowns) in self.pieces(op) {
            let mut sides = Mat::zeros_in(Layout::for_width(b.cols()), own_equations.len(), b.cols())?;
            for (place, equation) in real_lines(own_equations) {
                tick(place)?;
                self.residual(op, equation as u32, b, &x, &mut rest);
                for (j, value) in rest.iter_mut().enumerate() {
                    std::mem::swap(&mut sides[(place, j)], value);
                }
            }
            progress::heartbeat()?;
            let Some(solution) = piece.solve(op, sides.view())? else { return Ok(None) };
            scatter(solution, own_unknowns, &mut x);
        }

        self.substitute(op, &mut stripped.pivots[unknowns].iter().rev(), b, &mut x)?;
        Ok(Some(x))
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        let find = || {
            let emptied = &self.plan.stripped.emptied[roles(op).1];
            let mut free = memory::collect(emptied.iter().map(|&unknown| unknown as usize))?;
            for (piece, _, unknowns) in self.pieces(op) {
                let own = piece.free_unknowns(op)?.iter().map(|&place| unknowns[place]);
                own.filter(|&unknown| unknown != PADDING)
                    .try_for_each(|unknown| free.try_push(unknown as usize))?;
            }
            sort::ascending(&mut free)?;
            Ok(free)
        };
        Ok(memory::cached(&self.free[op as usize], find)?)
    }

    fn free_columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        let by_unknowns = &self.entries[roles(op).1];
        let mut columns = Mat::zeros(by_unknowns.width, chosen.len())?;
        for (j, &unknown) in chosen.iter().enumerate() {
            by_unknowns.row(unknown).for_each(|(equation, value)| columns[(equation, j)] = value.clone());
        }
        Ok(columns)
    }
}

/// The place and the index of each line that is no padding.
fn real_lines(lines: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let real = lines.iter().enumerate().filter(|&(_, &line)| line != PADDING);
    real.map(|(place, &line)| (place, line as usize))
}

/// Moves the `values` of a piece's `unknowns` to their rows of `x`.
fn scatter<E: Element>(mut values: Mat<E>, unknowns: &[u32], x: &mut Mat<E>) {
    for (place, unknown) in real_lines(unknowns) {
        for j in 0..values.cols() {
            std::mem::swap(&mut x[(unknown, j)], &mut values[(place, j)]);
        }
    }
}
