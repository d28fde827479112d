//! Sloan's numbering, which suits irregular meshes.
//!
//! The *wave* is the vertices that have a numbered neighbour but no number. The next vertex is one in the wave
//! or next to it, chosen by a priority with two terms: it should add few vertices to the wave, and be far from
//! the end at which the numbering is to finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::tick;

/// What the two terms of a priority count.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub(super) growth: i64,
    pub(super) distance: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Ahead,
    InWave,
    Numbered,
}

struct Wave<'a> {
    graph: &'a Graph,
    growth_weight: i64,
    states: Vec<State>,
    priorities: Vec<i64>,
    /// A vertex comes again whenever its priority rises. Among equals, the one that has waited longest wins.
    queue: BinaryHeap<(i64, Reverse<u32>, u32)>,
    clock: u32,
}

/// The vertices of a connected graph, from `start` to where the `distances` are zero.
pub(super) fn order(graph: &Graph, start: u32, distances: &[u32], weights: Weights) -> Result<Vec<u32>> {
    let priority = |vertex: u32| {
        let growth = graph.degree(vertex) as i64 + 1;
        weights.distance * i64::from(distances[vertex as usize]) - weights.growth * growth
    };
    let mut wave = Wave {
        graph,
        growth_weight: weights.growth,
        states: memory::filled(graph.len(), State::Ahead)?,
        priorities: memory::collect(graph.vertices().map(priority))?,
        queue: BinaryHeap::new(),
        clock: 0,
    };

    let mut order = memory::with_capacity(graph.len())?;
    let mut next = Some(start);
    while let Some(vertex) = next {
        tick(order.len())?;
        order.try_push(vertex)?;
        wave.number(vertex)?;
        next = if order.len() < graph.len() { wave.most_urgent() } else { None };
    }
    Ok(order)
}

impl Wave<'_> {
    fn most_urgent(&mut self) -> Option<u32> {
        while let Some((_, _, vertex)) = self.queue.pop() {
            if self.states[vertex as usize] != State::Numbered {
                return Some(vertex);
            }
        }
        None
    }

    fn number(&mut self, vertex: u32) -> Result<()> {
        self.reach(vertex)?;
        self.states[vertex as usize] = State::Numbered;
        self.graph.neighbours(vertex).iter().try_for_each(|&neighbour| self.reach(neighbour))
    }

    /// Brings a vertex into the wave, after which neither it nor a neighbour can add it again.
    fn reach(&mut self, vertex: u32) -> Result<()> {
        if self.states[vertex as usize] != State::Ahead {
            return Ok(());
        }
        self.states[vertex as usize] = State::InWave;
        self.promote(vertex)?;
        self.graph.neighbours(vertex).iter().try_for_each(|&neighbour| self.promote(neighbour))
    }

    fn promote(&mut self, vertex: u32) -> Result<()> {
        if self.states[vertex as usize] != State::Numbered {
            self.priorities[vertex as usize] += self.growth_weight;
            self.clock = self.clock.wrapping_add(1);
            self.queue.try_reserve(1)?;
            self.queue.push((self.priorities[vertex as usize], Reverse(self.clock), vertex));
        }
        Ok(())
    }
}
