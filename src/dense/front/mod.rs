//! Gaussian elimination of a large matrix through a small dense *front*, with no condition on its minors.
//!
//! The front is the Schur complement of all that has been eliminated, as far as it differs from the matrix itself.
//! Its first rows and columns are equations and unknowns that have been met, and wait for a pivot. What the others
//! stand for is up to the caller: the next rows and columns of a band, or the states of a generator.
//!
//! The caller extends or replaces the front, and then takes a step for the next few indices:
//!
//! 1. Find the pivots in the *corner* of the equations and unknowns met so far, and invert their submatrix S.
//! 2. Move the pivots' rows and columns to the start. The front is then [S B; C D].
//! 3. Replace it by D - C S^-1 B. Equations and unknowns without a pivot go on waiting there.
//! 4. If too many rows wait, drop those that depend on earlier ones, and likewise columns. They would never get a
//!    pivot. Until then a waiting line may be dependent, or zero.
//!
//! Lines keep their order, so the pivots are those of the rank profile matrix, wherever the steps end.

mod corner;
mod lines;
mod profile;
mod steps;

use std::ops::Range;

pub(crate) use corner::CornerInverse;
pub(crate) use profile::{NO_ROW, RankProfile};
pub(crate) use steps::{Step, Steps};

use super::{Layout, Mat, set_product, sub_product};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory;
use lines::Lines;

/// How far a front that is extended can move before it is copied back.
const MIN_SLACK: usize = 48;
const MAX_SLACK: usize = 4 * MIN_SLACK;

/// The kernels' fastest product wants its operands in opposite layouts. From this height on, that repays a copy.
const MIN_HEIGHT_FOR_BLOCKS: usize = 56;

pub(crate) struct Invariants<E> {
    pub(crate) rank: usize,
    pub(crate) determinant: E,
}

/// How many indices to eliminate in one step of a front of this `width`. A step costs the square of its length
/// for each index, and one modular reduction of each entry of the front.
pub(crate) fn step_length<F: Field>(width: usize) -> usize {
    let most_for_short_steps = if F::COST > 1 { 48 } else { 20 };
    if width <= most_for_short_steps {
        8
    } else if width <= 160 {
        16
    } else {
        48
    }
}

/// Is shown a step, and the index in the matrix of those of its rows and of its columns that have been met.
type StepRecorder<'a, E> = dyn FnMut(Step<'_, E>, [&[usize]; 2]) -> Result<()> + 'a;

pub(crate) struct Front<E> {
    /// The front is the block of `matrix` from (`origin`, `origin`) to `end`. Each step moves it down the diagonal.
    matrix: Mat<E>,
    origin: usize,
    end: (usize, usize),
    spare: Mat<E>,
    rows: Lines,
    cols: Lines,
    corner: CornerInverse<E>,
    /// S^-1 B.
    reduced: Mat<E>,
    reduced_by_rows: Mat<E>,
    pivot_row_of: Vec<u32>,
    product_of_pivots: E,
}

impl<E: Element> Front<E> {
    /// An empty front, for a matrix of dimension `n`.
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, n: usize) -> Result<Self> {
        Ok(Self {
            matrix: Mat::empty(Layout::Columns),
            origin: 0,
            end: (0, 0),
            spare: Mat::empty(Layout::Columns),
            rows: Lines::default(),
            cols: Lines::default(),
            corner: CornerInverse::empty(),
            reduced: Mat::empty(Layout::Columns),
            reduced_by_rows: Mat::empty(Layout::Rows),
            pivot_row_of: memory::filled(n, NO_ROW)?,
            product_of_pivots: field.one(),
        })
    }

    /// How many equations and how many unknowns wait for a pivot. Their corner of the front is zero.
    pub(crate) fn waiting(&self) -> (usize, usize) {
        (self.rows.waiting, self.cols.waiting)
    }

    /// Replaces the front by one of this shape. `fill` gets the old one, and zeros to write the new one in.
    ///
    /// The waiting lines must keep their places, and their corner must stay zero. The new entries of all waiting rows
    /// must be one linear function of their old entries, and likewise for columns. So a dependent line stays so.
    pub(crate) fn replace(
        &mut self,
        (rows, cols): (usize, usize),
        fill: impl FnOnce(MatRef<'_, E>, MatMut<'_, E>) -> Result<()>,
    ) -> Result<()> {
        self.spare.reset(rows, cols)?;
        fill(self.matrix.block(self.origin..self.end.0, self.origin..self.end.1), self.spare.view_mut())?;
        self.take_spare((rows, cols));
        Ok(())
    }

    /// Adds rows and columns up to this shape, and returns the whole front. The new entries are arbitrary, and
    /// the caller must make those of the waiting lines zero.
    pub(crate) fn extend(&mut self, (rows, cols): (usize, usize)) -> Result<MatMut<'_, E>> {
        if self.origin + rows > self.matrix.rows() || self.origin + cols > self.matrix.cols() {
            // Room to move down the diagonal for several steps, and columns that start whole vectors.
            let slack = rows.min(cols).clamp(MIN_SLACK, MAX_SLACK);
            self.spare.reshape((rows + slack).next_multiple_of(16), cols + slack)?;
            let old = self.matrix.block(self.origin..self.end.0, self.origin..self.end.1);
            self.spare.block_mut(..old.rows(), ..old.cols()).copy_from(old);
            self.take_spare((rows, cols));
        }
        self.end = (self.origin + rows, self.origin + cols);
        Ok(self.matrix.block_mut(self.origin..self.end.0, self.origin..self.end.1))
    }

    fn take_spare(&mut self, shape: (usize, usize)) {
        std::mem::swap(&mut self.matrix, &mut self.spare);
        self.origin = 0;
        self.end = shape;
    }

    pub(crate) fn view(&self) -> MatRef<'_, E> {
        self.matrix.block(self.origin..self.end.0, self.origin..self.end.1)
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.end.0 - self.origin, self.end.1 - self.origin)
    }

    /// Meets the equations and the unknowns `indices`, which follow the waiting ones in the front, and eliminates
    /// all that it can. `record` is shown the step.
    pub(crate) fn advance<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        indices: Range<usize>,
        record: &mut StepRecorder<'_, E>,
    ) -> Result<()> {
        for lines in [&mut self.rows, &mut self.cols] {
            lines.met.try_reserve(indices.len())?;
            lines.met.extend(indices.clone());
        }
        self.step(field, record)
    }

    /// Meets these rows if `side` is 0, and these columns if it is 1. They follow the ones that have been met.
    pub(super) fn meet(&mut self, side: usize, indices: &[u32]) -> Result<()> {
        let met = if side == 0 { &mut self.rows.met } else { &mut self.cols.met };
        met.try_reserve(indices.len())?;
        met.extend(indices.iter().map(|&index| index as usize));
        Ok(())
    }

    /// Hands over the waiting lines of a `side`. They stay in the front, as if they had not been met.
    pub(super) fn release_waiting(&mut self, side: usize) -> impl ExactSizeIterator<Item = usize> {
        let lines = if side == 0 { &mut self.rows } else { &mut self.cols };
        lines.waiting = 0;
        lines.met.drain(..)
    }

    /// Eliminates all that it can among the lines that have been met. `record` is shown the step.
    pub(super) fn step<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        record: &mut StepRecorder<'_, E>,
    ) -> Result<()> {
        let waited = self.waiting();
        self.rows.order.clear();
        self.cols.order.clear();
        let front = self.matrix.block(self.origin..self.end.0, self.origin..self.end.1);
        self.corner.invert(field, front.block(..self.rows.met.len(), ..self.cols.met.len()))?;
        for &(row, col) in &self.corner.pivots {
            self.pivot_row_of[self.cols.met[col]] = self.rows.met[row] as u32;
        }
        self.product_of_pivots = field.mul(&self.product_of_pivots, &self.corner.product_of_pivots);

        let rank = self.corner.rank();
        let shape = front.shape();
        let is_regular = waited == (0, 0) && rank == self.rows.met.len() && rank == self.cols.met.len();
        if !is_regular {
            self.move_pivots_first()?;
        }
        let (left, right) =
            self.matrix.block_mut(self.origin..self.end.0, self.origin..self.end.1).split_cols(rank);
        let (top_right, complement) = right.split_rows(rank);
        self.reduced.reshape(rank, top_right.cols())?;
        set_product(field, self.reduced.view_mut(), self.corner.inverse(), top_right.view())?;
        let mut reduced = self.reduced.view();
        if complement.rows() >= MIN_HEIGHT_FOR_BLOCKS {
            self.reduced_by_rows.reshape(rank, reduced.cols())?;
            self.reduced_by_rows.view_mut().copy_from(reduced);
            reduced = self.reduced_by_rows.view();
        }
        sub_product(field, complement, left.view().block(rank.., ..), reduced)?;
        if !is_regular {
            self.drop_dependent_lines(field)?;
        }

        let step = Step {
            inverse: self.corner.inverse(),
            reduced: self.reduced.view(),
            below: self.matrix.block(self.origin + rank..self.end.0, self.origin..self.origin + rank),
            shape,
            waited,
            orders: (!is_regular).then_some([&self.rows.order, &self.cols.order]),
        };
        record(step, [&self.rows.met, &self.cols.met])?;
        self.origin += rank;
        for lines in [&mut self.rows, &mut self.cols] {
            lines.met.drain(..rank);
            lines.waiting = lines.met.len();
        }
        Ok(())
    }

    /// How many pivots have been found.
    pub(crate) fn rank(&self) -> usize {
        self.pivot_row_of.iter().filter(|&&row| row != NO_ROW).count()
    }

    /// The row and the column of each pivot so far.
    pub(super) fn pivots(&self) -> impl Iterator<Item = [u32; 2]> {
        self.pivot_row_of.iter().zip(0..).filter(|&(&row, _)| row != NO_ROW).map(|(&row, col)| [row, col])
    }

    pub(super) fn product_of_pivots(&self) -> &E {
        &self.product_of_pivots
    }

    pub(crate) fn finish<F: Field<Elem = E>>(self, field: &F) -> Result<(Invariants<E>, RankProfile)> {
        let rank = self.rank();
        let determinant = if rank < self.pivot_row_of.len() {
            E::default()
        } else if is_odd(&mut memory::copied(&self.pivot_row_of)?) {
            field.neg(&self.product_of_pivots)
        } else {
            self.product_of_pivots
        };
        Ok((Invariants { rank, determinant }, RankProfile(self.pivot_row_of)))
    }
}

/// The parity of a permutation, which is sorted on the way.
pub(crate) fn is_odd(permutation: &mut [u32]) -> bool {
    let mut odd = false;
    for i in 0..permutation.len() {
        while permutation[i] as usize != i {
            permutation.swap(i, permutation[i] as usize);
            odd = !odd;
        }
    }
    odd
}
