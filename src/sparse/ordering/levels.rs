//! Numbering by levels of distance, after Cuthill and McKee. It suits what is long and evenly wide.

use super::graph::Graph;
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::sort;
use crate::sparse::lists::{NONE, places_in, tick};

/// A search for the far end of a graph seldom gains after two rounds.
const MAX_ROUNDS: usize = 4;

/// A breadth-first search, which takes the new neighbours of each vertex by increasing degree.
pub(super) struct Levels {
    pub(super) order: Vec<u32>,
    /// Of each vertex from the nearest source, or [`NONE`] in another component.
    pub(super) distances: Vec<u32>,
}

impl Levels {
    pub(super) fn from_sources(graph: &Graph, sources: &[u32]) -> Result<Self> {
        let mut order = memory::with_capacity(graph.len())?;
        let mut distances = memory::filled(graph.len(), NONE)?;
        for &source in sources {
            distances[source as usize] = 0;
            order.try_push(source)?;
        }
        let mut visited = 0;
        while let Some(&vertex) = order.get(visited) {
            tick(visited)?;
            visited += 1;
            let known = order.len();
            for &neighbour in graph.neighbours(vertex) {
                if distances[neighbour as usize] == NONE {
                    distances[neighbour as usize] = distances[vertex as usize] + 1;
                    order.try_push(neighbour)?;
                }
            }
            sort::by_key(&mut order[known..], |&new| (graph.degree(new), new))?;
        }
        Ok(Self { order, distances })
    }

    /// From a vertex that is about as far from the others as any, found as by George and Liu: start
    /// again from the last level, for as long as that adds levels. The graph is not empty.
    pub(super) fn from_an_end(graph: &Graph) -> Result<Self> {
        let mut levels = Self::from_sources(graph, &[thinnest(graph, graph.vertices())])?;
        for _ in 0..MAX_ROUNDS {
            let depth = levels.depth();
            levels = Self::from_sources(graph, &[levels.far_end(graph)])?;
            if levels.depth() == depth {
                break;
            }
        }
        Ok(levels)
    }

    fn depth(&self) -> u32 {
        self.order.last().map_or(0, |&last| self.distances[last as usize])
    }

    fn last_level(&self) -> &[u32] {
        let depth = self.depth();
        let start = self.order.partition_point(|&vertex| self.distances[vertex as usize] < depth);
        &self.order[start..]
    }

    /// A vertex of the last level.
    pub(super) fn far_end(&self, graph: &Graph) -> u32 {
        thinnest(graph, self.last_level().iter().copied())
    }

    /// A connected part of the last level, from one end of it to the other. Where diagonal neighbours are
    /// joined, levels around a vertex bend and are twice as long as those that start from a whole side.
    pub(super) fn far_side(&self, graph: &Graph) -> Result<Vec<u32>> {
        let members = self.last_level();
        let level = graph.among(members, &places_in(members, graph.len())?)?;
        let mut side = Self::from_an_end(&level)?.order;
        for vertex in &mut side {
            *vertex = members[*vertex as usize];
        }
        Ok(side)
    }
}

/// The first of the `candidates` of least degree.
fn thinnest(graph: &Graph, candidates: impl Iterator<Item = u32>) -> u32 {
    candidates.min_by_key(|&vertex| graph.degree(vertex)).expect("there is a candidate")
}
