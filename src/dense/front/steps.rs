//! The steps of an elimination, kept in one piece.

use crate::Result;
use crate::arithmetic::field::Element;
use crate::arithmetic::strided::MatRef;
use crate::runtime::memory::{self, TryGrow};

/// One step of a [`Front`](super::Front), which was [S B; C D] with the pivots first, and became D - C S^-1 B.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a, E> {
    /// S^-1.
    pub(crate) inverse: MatRef<'a, E>,
    /// S^-1 B.
    pub(crate) reduced: MatRef<'a, E>,
    /// C.
    pub(crate) below: MatRef<'a, E>,
    /// That of the front when the step began, and the equations and unknowns that waited at its start.
    pub(crate) shape: (usize, usize),
    pub(crate) waited: (usize, usize),
    /// For each row and for each column of [S B; C D], its place when the step began. `None` for a *regular*
    /// step, in which no line waited, moved or was dropped.
    pub(crate) orders: Option<[&'a [usize]; 2]>,
}

impl<E> Step<'_, E> {
    pub(crate) fn rank(&self) -> usize {
        self.inverse.rows()
    }
}

/// The sizes of a step, and where it is kept.
struct Record {
    rank: usize,
    rows_left: usize,
    cols_left: usize,
    shape: (usize, usize),
    waited: (usize, usize),
    first_value: usize,
    first_place: Option<usize>,
}

pub(crate) struct Steps<E> {
    records: Vec<Record>,
    /// The three matrices of each step, by columns.
    values: Vec<E>,
    /// The two orders of each step that has them.
    places: Vec<usize>,
}

impl<E: Element> Steps<E> {
    /// With room for about this many steps and values.
    pub(crate) fn with_capacity(steps: usize, values: usize) -> Result<Self> {
        Ok(Self {
            records: memory::with_capacity(steps)?,
            values: memory::with_capacity(values)?,
            places: Vec::new(),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn push(&mut self, step: &Step<'_, E>) -> Result<()> {
        self.records.try_push(Record {
            rank: step.rank(),
            rows_left: step.below.rows(),
            cols_left: step.reduced.cols(),
            shape: step.shape,
            waited: step.waited,
            first_value: self.values.len(),
            first_place: step.orders.map(|_| self.places.len()),
        })?;
        for matrix in [step.inverse, step.reduced, step.below] {
            let columns = matrix.t();
            match columns.as_slice() {
                Some(all) => self.values.try_extend(all)?,
                None => (0..columns.rows()).try_for_each(|j| self.values.try_extend(columns.row(j)))?,
            }
        }
        step.orders.iter().flatten().try_for_each(|order| self.places.try_extend(order))
    }

    pub(crate) fn get(&self, index: usize) -> Step<'_, E> {
        let Record { rank, rows_left, cols_left, shape, waited, first_value, first_place } =
            self.records[index];
        let mut values = &self.values[first_value..];
        let mut next_matrix = |rows: usize, cols: usize| {
            let (own, later) = values.split_at(rows * cols);
            values = later;
            MatRef::row_major(own, cols, rows, rows).expect("stored so").t()
        };
        let inverse = next_matrix(rank, rank);
        let reduced = next_matrix(rank, cols_left);
        let below = next_matrix(rows_left, rank);
        let orders = first_place.map(|first| {
            let (rows, later) = self.places[first..].split_at(rank + rows_left);
            [rows, &later[..rank + cols_left]]
        });
        Step { inverse, reduced, below, shape, waited, orders }
    }
}
