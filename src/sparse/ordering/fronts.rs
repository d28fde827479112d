//! The measure of a numbering.
//!
//! At a cut, count the earlier vertices that have a later neighbour, and the later vertices that have an
//! earlier one. The smaller count is the *front*. Both blocks that the cut leaves in the matrix have their
//! entries in that many rows or columns, so the front bounds their ranks.

use super::graph::Graph;
use crate::Result;
use crate::runtime::memory;
use crate::sparse::lists::{places_in, tick};

/// Rough times of an elimination modulo a word-size prime, in nanoseconds. Only their ratios count.
const GENERAL_ROW_TIME: u128 = 2500;
const GENERAL_SQUARE_TIME: u128 = 12;
const BAND_ROW_TIME: u128 = 100;
const BAND_DIAGONAL_TIME: u128 = 3;
const BAND_SQUARES_PER_TIME: u128 = 4;

/// A band reaches at most this many times the typical front from the diagonal, and this many places more.
/// Its memory then follows the fronts.
const MAX_REACH_PER_FRONT: usize = 8;
const SPARE_REACH: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fronts {
    pub(super) vertices: usize,
    /// How many places apart two neighbours are at most.
    pub(super) reach: usize,
    /// The largest front, which bounds the orders.
    pub(super) widest: usize,
    /// The sum of the squared fronts, which the time of an elimination follows.
    pub(super) squares: u128,
    /// Whether the later side gives the smaller counts on the whole.
    pub(super) face_backward: bool,
}

/// What it takes to eliminate a matrix in some numbering.
pub(super) struct Estimate {
    pub(super) is_banded: bool,
    /// The time that narrower fronts could save, and the time that they could not.
    pub(super) time_of_fronts: u128,
    time_of_rows: u128,
}

impl Estimate {
    pub(super) fn time(&self) -> u128 {
        self.time_of_rows + self.time_of_fronts
    }
}

impl Fronts {
    /// By the band's elimination where the entries are near enough to the diagonal, since that is the faster.
    pub(super) fn elimination(&self) -> Estimate {
        let rows = self.vertices as u128;
        let typical_front = (self.squares / rows).isqrt() as usize;
        if self.reach > MAX_REACH_PER_FRONT * typical_front + SPARE_REACH {
            return Estimate {
                is_banded: false,
                time_of_fronts: GENERAL_SQUARE_TIME * self.squares,
                time_of_rows: GENERAL_ROW_TIME * rows,
            };
        }
        let time_of_diagonals = BAND_DIAGONAL_TIME * self.reach as u128 * rows;
        Estimate {
            is_banded: true,
            time_of_fronts: time_of_diagonals + self.squares / BAND_SQUARES_PER_TIME,
            time_of_rows: BAND_ROW_TIME * rows,
        }
    }

    /// `order` holds each vertex once.
    pub(super) fn of(graph: &Graph, order: &[u32]) -> Result<Self> {
        debug_assert_eq!(order.len(), graph.len());
        let places = places_in(order, graph.len())?;

        // How the counts of the earlier and the later side change at the cut after each place.
        let mut changes = memory::filled(order.len(), [0i32; 2])?;
        let mut reach = 0;
        for vertex in graph.vertices() {
            tick(vertex as usize)?;
            let own = places[vertex as usize];
            let mut first = own;
            let mut last = own;
            for &neighbour in graph.neighbours(vertex) {
                first = first.min(places[neighbour as usize]);
                last = last.max(places[neighbour as usize]);
            }
            reach = reach.max((last - own) as usize);
            changes[own as usize][0] += 1;
            changes[last as usize][0] -= 1;
            changes[first as usize][1] += 1;
            changes[own as usize][1] -= 1;
        }

        let mut widest = 0;
        let mut squares = 0;
        let mut earlier = 0;
        let mut later = 0;
        let mut excess_of_earlier = 0;
        for change in changes {
            earlier += change[0];
            later += change[1];
            let front = earlier.min(later) as usize;
            widest = widest.max(front);
            squares += (front * front) as u128;
            excess_of_earlier += i64::from(earlier - later);
        }
        Ok(Self { vertices: graph.len(), reach, widest, squares, face_backward: excess_of_earlier > 0 })
    }
}
