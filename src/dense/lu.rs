//! An LU factorization that takes its rows a batch at a time, and keeps only the independent ones.
//!
//! The columns are kept in three runs: those of the pivots, the *open* ones, and those that the caller has *closed*
//! because it knows that they will never get a pivot. With the rows that were kept, the first two runs are
//! `L [U V]`, where L is lower triangular and U is upper triangular with ones on its diagonal.

use std::ops::Range;

use super::{Echelon, Layout, Mat, Op, negate, solve_lower, solve_unit_lower, solve_unit_upper, sub_product};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory::{self, TryGrow};

pub(crate) struct GrowingLu<E> {
    /// L and U share the pivots' columns, and V follows. There is room for more rows.
    factors: Mat<E>,
    /// The most rows that it can ever need.
    most_rows: usize,
    /// The caller's number of each column that is not closed, the pivots' first.
    cols: Vec<u32>,
    /// One over each entry on the diagonal of L.
    inverses: Vec<E>,
}

impl<E: Element> GrowingLu<E> {
    /// For some rows of a matrix of this shape.
    pub(crate) fn new((rows, cols): (usize, usize)) -> Result<Self> {
        Ok(Self {
            factors: Mat::zeros(0, cols)?,
            most_rows: rows.min(cols),
            cols: memory::collect(0..cols as u32)?,
            inverses: Vec::new(),
        })
    }

    pub(crate) fn rank(&self) -> usize {
        self.inverses.len()
    }

    /// The pivots' columns, and then the open ones.
    pub(crate) fn cols(&self) -> &[u32] {
        &self.cols
    }

    /// The places of the open columns among [`Self::cols`].
    pub(crate) fn open(&self) -> Range<usize> {
        self.rank()..self.cols.len()
    }

    /// Closes the open columns from this place on.
    pub(crate) fn close_from(&mut self, place: usize) {
        debug_assert!(place >= self.rank());
        self.cols.truncate(place);
    }

    /// The determinant of L U.
    pub(crate) fn product_of_pivots<F: Field<Elem = E>>(&self, field: &F) -> E {
        (0..self.rank()).fold(field.one(), |product, k| field.mul(&product, &self.factors[(k, k)]))
    }

    /// Takes rows whose entries are in the order of [`Self::cols`], and whose columns are contiguous. Returns those
    /// that got a pivot, in order.
    ///
    /// 1. Their multipliers M solve `M U = ` their entries in the pivots' columns.
    /// 2. Subtract M V from their other entries, and eliminate those.
    /// 3. Move the new pivots' columns up, and append the new rows.
    pub(crate) fn add_rows<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        batch: MatMut<'_, E>,
    ) -> Result<Vec<usize>> {
        let rank = self.rank();
        let (mut multipliers, mut rest) = batch.split_cols(rank);
        solve_unit_lower(field, self.square().t(), multipliers.view_mut().t())?;

        sub_product(field, rest.view_mut(), multipliers.view(), self.factors.block(..rank, self.open()))?;
        let mut reduced = Mat::copy_of(rest.view())?;
        let echelon = Echelon::new(field, reduced.view_mut())?;

        self.make_room(rank + echelon.rank())?;
        let open = self.open();
        for (k, &row) in echelon.pivot_rows.iter().enumerate() {
            self.factors
                .block_mut(rank + k..=rank + k, ..rank)
                .copy_from(multipliers.view().block(row..=row, ..));
            self.factors.view_mut().row_mut(rank + k)[open.clone()].clone_from_slice(reduced.view().row(k));
        }
        self.move_first(&echelon.pivot_cols)?;
        for (k, &row) in echelon.pivot_rows.iter().enumerate() {
            let of_l = self.factors.block_mut(rank + k..=rank + k, rank..=rank + k);
            of_l.copy_from(echelon.multipliers().block(row..=row, ..=k));
        }
        self.inverses.try_extend(&echelon.pivot_inverses)?;
        Ok(echelon.pivot_rows)
    }

    /// Grows by doubling, so that the copies take no longer than the rows do.
    fn make_room(&mut self, rows: usize) -> Result<()> {
        if rows > self.factors.rows() {
            let kept = self.factors.block(..self.rank(), ..self.cols.len());
            let mut larger = Mat::zeros(rows.max(2 * self.factors.rows()).min(self.most_rows), kept.cols())?;
            larger.block_mut(..kept.rows(), ..).copy_from(kept);
            self.factors = larger;
        }
        Ok(())
    }

    /// Makes these open columns the first, in this order, in the old rows and in as many new ones.
    fn move_first(&mut self, chosen: &[usize]) -> Result<()> {
        let rank = self.rank();
        let mut swaps = Vec::new();
        for (k, &col) in chosen.iter().enumerate() {
            // Follow the column through the earlier swaps. It never goes back.
            let mut place = col;
            while place < k {
                place = swaps[place];
            }
            swaps.try_push(place)?;
        }
        let moves = memory::collect(swaps.into_iter().enumerate().filter(|(k, place)| k != place))?;
        for &(k, place) in &moves {
            self.cols.swap(rank + k, rank + place);
        }
        let mut rows = self.factors.block_mut(..rank + chosen.len(), rank..);
        for i in 0..rows.rows() {
            let row = rows.row_mut(i);
            moves.iter().for_each(|&(k, place)| row.swap(k, place));
        }
        Ok(())
    }

    /// L and U.
    fn square(&self) -> MatRef<'_, E> {
        self.factors.block(..self.rank(), ..self.rank())
    }

    /// The null vectors of the kept rows that are unit vectors on the open columns at `places`, as their entries
    /// in the pivots' columns.
    pub(crate) fn null_vectors<F: Field<Elem = E>>(&self, field: &F, places: Range<usize>) -> Result<Mat<E>> {
        let mut vectors = Mat::copy_of(self.factors.block(..self.rank(), places))?;
        negate(field, vectors.view_mut());
        solve_unit_upper(field, self.square(), vectors.view_mut())?;
        Ok(vectors)
    }

    /// Makes null vectors of the kept rows out of `vectors`, which has a row for each of [`Self::cols`], by setting
    /// their entries in the pivots' columns.
    pub(crate) fn complete_null_vectors<F: Field<Elem = E>>(
        &self,
        field: &F,
        vectors: MatMut<'_, E>,
    ) -> Result<()> {
        let (mut on_pivots, on_open) = vectors.split_rows(self.rank());
        on_pivots.view_mut().set_zero();
        sub_product(
            field,
            on_pivots.view_mut(),
            self.factors.block(..self.rank(), self.open()),
            on_open.view(),
        )?;
        solve_unit_upper(field, self.square(), on_pivots)
    }

    /// Overwrites `b`, whose layout is by rows, with the solution of `op(L U) x = b`.
    pub(crate) fn solve<F: Field<Elem = E>>(&self, field: &F, op: Op, b: &mut Mat<E>) -> Result<()> {
        debug_assert!(b.view().is_empty() || Layout::of(b.view()) == Layout::Rows);
        let square = self.square();
        if op == Op::NoTrans {
            solve_lower(field, square, &self.inverses, b.view_mut())?;
            return solve_unit_upper(field, square, b.view_mut());
        }
        solve_unit_lower(field, square.t(), b.view_mut())?;
        // Turned by half a circle, the transpose of L is lower triangular again.
        let inverses = memory::collect(self.inverses.iter().rev().cloned())?;
        solve_lower(field, square.t().flip_rows().flip_cols(), &inverses, b.view_mut().flip_rows())
    }
}
