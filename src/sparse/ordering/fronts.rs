//! The measure of a numbering.
//!
//! At a cut, count the earlier vertices that have a later neighbour, and the later vertices that have an
//! earlier one. The smaller count is the *front*. Both blocks that the cut leaves in the matrix have their
//! entries in that many rows or columns, so the front bounds their ranks.

use super::graph::Graph;
use crate::Result;
use crate::runtime::memory;
use crate::sparse::lists::{places_in, tick};

#[derive(Clone, Copy, Debug)]
pub(super) struct Fronts {
    /// The largest front, which bounds the orders.
    pub(super) widest: usize,
    /// The sum of the squared fronts, which the time of an elimination follows.
    pub(super) squares: u128,
    /// Whether the later side gives the smaller counts on the whole.
    pub(super) face_backward: bool,
}

impl Fronts {
    /// `order` holds each vertex once.
    pub(super) fn of(graph: &Graph, order: &[u32]) -> Result<Self> {
        debug_assert_eq!(order.len(), graph.len());
        let places = places_in(order, graph.len())?;

        // How the counts of the earlier and the later side change at the cut after each place.
        let mut changes = memory::filled(order.len(), [0i32; 2])?;
        for vertex in graph.vertices() {
            tick(vertex as usize)?;
            let own = places[vertex as usize];
            let mut first = own;
            let mut last = own;
            for &neighbour in graph.neighbours(vertex) {
                first = first.min(places[neighbour as usize]);
                last = last.max(places[neighbour as usize]);
            }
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
        Ok(Self { widest, squares, face_backward: excess_of_earlier > 0 })
    }
}
