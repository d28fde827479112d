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

use super::Rows;
use super::plan::{PADDING, Piece, Plan};
use super::strip::{COLS, ROWS};
use crate::Result;
use crate::api::factored::{Eliminated, Factored};
use crate::api::over_field::HasMatrix;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Layout, Mat, Op};
use crate::runtime::memory::{self, Held};
use crate::runtime::progress;
use crate::sparse::ordering::{NONE, tick};
use crate::structured::matrix::Format;

pub(crate) struct SparseFactors<F: HasMatrix> {
    plan: Plan,
    pieces: Vec<Factored<F>>,
    /// The entries outside the core, and their transpose.
    border: [Rows<F>; 2],
    rank: usize,
    determinant: OnceLock<F::Elem>,
}

/// The kinds of line that are the equations and the unknowns of `op(A) x = b`.
fn roles(op: Op) -> (usize, usize) {
    op.order(ROWS, COLS)
}

impl<F: HasMatrix> SparseFactors<F> {
    pub(crate) fn new(a: &Rows<F>) -> Result<Self> {
        let plan = Plan::new(&a.pattern, a.cols)?;
        let mut place_of_col = memory::filled(a.cols, NONE)?;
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
            Factored::new(Held::Owned(matrix))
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
        let border =
            a.filtered(|row, col| !stripped.is_in_core(ROWS, row) || !stripped.is_in_core(COLS, col))?;
        let transposed = border.transposed()?;
        let pivots = stripped.pivots[ROWS].len() + stripped.pivots[COLS].len();
        let rank = pivots + pieces.iter().map(Factored::rank).sum::<usize>();
        Ok(Self { plan, pieces, border: [border, transposed], rank, determinant: OnceLock::new() })
    }

    /// Each piece, with its equations and its unknowns under `op`.
    fn pieces(&self, op: Op) -> impl Iterator<Item = (&Factored<F>, &[u32], &[u32])> {
        let (equations, unknowns) = roles(op);
        let lines = &self.plan.lines;
        self.pieces.iter().zip(&self.plan.pieces).map(move |(factored, Piece { places, .. })| {
            (factored, &lines[equations][places.clone()], &lines[unknowns][places.clone()])
        })
    }

    fn pivot_value(&self, pivot: [u32; 2]) -> &F::Elem {
        let border = &self.border[ROWS];
        let place = border.pattern.get(pivot[ROWS]).binary_search(&pivot[COLS]).expect("a pivot is an entry");
        &border.values[border.pattern.span(pivot[ROWS]).start + place]
    }

    /// Sets `rest` to the right-hand sides of an equation, less its terms outside the core. No `b` is zero.
    fn residual(
        &self,
        op: Op,
        equation: u32,
        b: Option<MatRef<'_, F::Elem>>,
        x: &Mat<F::Elem>,
        rest: &mut [F::Elem],
    ) {
        let border = &self.border[roles(op).0];
        let field = &border.field;
        for (j, slot) in rest.iter_mut().enumerate() {
            *slot = b.map_or_else(F::Elem::default, |b| b[(equation as usize, j)].clone());
        }
        for (unknown, coefficient) in border.row(equation) {
            let negated = field.neg(coefficient);
            for (slot, value) in rest.iter_mut().zip(x.view().row(unknown as usize)) {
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
        b: Option<MatRef<'_, F::Elem>>,
        x: &mut Mat<F::Elem>,
    ) -> Result<()> {
        let (equations, unknowns) = roles(op);
        let field = &self.border[ROWS].field;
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
        let of_pieces = self.pieces.iter().map(|piece| piece.determinant(field));
        let product = product(field, &memory::try_collect(of_pivots.chain(of_pieces))?)?;

        let mut col_of_row = memory::filled(self.rank, 0)?;
        for pivot in pivots() {
            col_of_row[pivot[ROWS] as usize] = pivot[COLS];
        }
        for (&row, &col) in self.plan.lines[ROWS].iter().zip(&self.plan.lines[COLS]) {
            col_of_row[row as usize] = col;
        }
        Ok(if is_odd(&mut col_of_row)? { field.neg(&product) } else { product })
    }
}

impl<F: HasMatrix> Eliminated<F> for SparseFactors<F> {
    fn shape(&self) -> (usize, usize) {
        self.border[ROWS].shape()
    }

    fn rank(&self) -> usize {
        self.rank
    }

    fn determinant(&self, field: &F) -> Result<F::Elem> {
        if (self.rank, self.rank) != self.shape() {
            return Ok(F::Elem::default());
        }
        memory::cached(&self.determinant, || self.nonzero_determinant(field)).cloned()
    }

    fn solve(&self, field: &F, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        let (equations, unknowns) = roles(op);
        let stripped = &self.plan.stripped;
        let mut x = Mat::zeros(self.border[equations].cols, b.cols())?;
        if b.cols() == 0 {
            return Ok(Some(x));
        }
        self.substitute(op, &mut stripped.pivots[equations].iter(), Some(b), &mut x)?;

        let mut rest = memory::filled(b.cols(), F::Elem::default())?;
        for &equation in &stripped.emptied[equations] {
            progress::heartbeat()?;
            self.residual(op, equation, Some(b), &x, &mut rest);
            if rest.iter().any(|value| !value.is_zero()) {
                return Ok(None);
            }
        }

        for (piece, own_equations, own_unknowns) in self.pieces(op) {
            let mut sides = Mat::zeros_in(Layout::for_width(b.cols()), own_equations.len(), b.cols())?;
            for (place, equation) in real_lines(own_equations) {
                tick(place)?;
                self.residual(op, equation as u32, Some(b), &x, &mut rest);
                for (j, value) in rest.iter_mut().enumerate() {
                    std::mem::swap(&mut sides[(place, j)], value);
                }
            }
            progress::heartbeat()?;
            let Some(solution) = piece.solve(field, op, sides.view())? else { return Ok(None) };
            scatter(solution, own_unknowns, &mut x, 0);
        }

        self.substitute(op, &mut stripped.pivots[unknowns].iter().rev(), Some(b), &mut x)?;
        Ok(Some(x))
    }

    fn null_vectors(&self, field: &F, op: Op, count: usize) -> Result<Mat<F::Elem>> {
        let (equations, unknowns) = roles(op);
        let stripped = &self.plan.stripped;
        let mut x = Mat::zeros(self.border[equations].cols, count)?;
        let mut found = 0;
        for &unknown in stripped.emptied[unknowns].iter().take(count) {
            x[(unknown as usize, found)] = field.one();
            found += 1;
        }
        for (piece, _, own_unknowns) in self.pieces(op) {
            if found == count || piece.rank() == real_lines(own_unknowns).count() {
                continue;
            }
            progress::heartbeat()?;
            let free =
                piece.free_columns(op)?.iter().copied().filter(|&place| own_unknowns[place] != PADDING);
            let chosen = memory::collect(free.take(count - found))?;
            scatter(piece.null_vectors_at(field, op, &chosen)?, own_unknowns, &mut x, found);
            found += chosen.len();
        }
        debug_assert_eq!(found, count);

        self.substitute(op, &mut stripped.pivots[unknowns].iter().rev(), None, &mut x)?;
        Ok(x)
    }
}

/// The place and the index of each line that is no padding.
fn real_lines(lines: &[u32]) -> impl Iterator<Item = (usize, usize)> {
    let real = lines.iter().enumerate().filter(|&(_, &line)| line != PADDING);
    real.map(|(place, &line)| (place, line as usize))
}

/// Moves the `values` of a piece's `unknowns` to their rows of `x`, from column `first` on.
fn scatter<E: Element>(mut values: Mat<E>, unknowns: &[u32], x: &mut Mat<E>, first: usize) {
    for (place, unknown) in real_lines(unknowns) {
        for j in 0..values.cols() {
            std::mem::swap(&mut x[(unknown, first + j)], &mut values[(place, j)]);
        }
    }
}

/// By halves, so that rationals meet others of their own size.
fn product<F: Field>(field: &F, factors: &[F::Elem]) -> Result<F::Elem> {
    match factors {
        [] => Ok(field.one()),
        [factor] => Ok(factor.clone()),
        _ => {
            progress::heartbeat()?;
            let (left, right) = factors.split_at(factors.len() / 2);
            Ok(field.mul(&product(field, left)?, &product(field, right)?))
        }
    }
}

/// The parity of a permutation, which is sorted on the way.
fn is_odd(permutation: &mut [u32]) -> Result<bool> {
    let mut swaps = 0;
    for place in 0..permutation.len() {
        while permutation[place] as usize != place {
            tick(swaps)?;
            permutation.swap(place, permutation[place] as usize);
            swaps += 1;
        }
    }
    Ok(swaps % 2 == 1)
}
