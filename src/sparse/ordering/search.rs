//! The search for the best numbering of a connected graph.

use std::cmp::Reverse;

use super::fronts::Fronts;
use super::graph::Graph;
use super::levels::Levels;
use super::sloan::{self, Weights};
use super::{by_components, spines};
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::sort;
use crate::sparse::lists::{NONE, places_in};

/// Sloan's own weights, and a set for graphs whose distances are a poor guide.
const SLOAN_WEIGHTS: [Weights; 2] = [Weights { growth: 2, distance: 1 }, Weights { growth: 16, distance: 1 }];

/// A hub has more than this many times the neighbours of the median vertex.
const HUB_FACTOR: usize = 3;

/// Returns the vertices in their new order, and its fronts.
pub(super) fn best_order(graph: &Graph, seeks_hubs: bool) -> Result<(Vec<u32>, Fronts)> {
    let order = memory::collect(graph.vertices())?;
    let given = Fronts::of(graph, &order)?;
    let mut search = Search { graph, given, order, fronts: given };
    if search.can_improve() {
        search.try_methods(seeks_hubs)?;
    }
    Ok((search.order, search.fronts))
}

struct Search<'a> {
    graph: &'a Graph,
    given: Fronts,
    /// The best numbering so far, and its fronts.
    order: Vec<u32>,
    fronts: Fronts,
}

impl Search<'_> {
    fn try_methods(&mut self, seeks_hubs: bool) -> Result<()> {
        let graph = self.graph;
        let outward = Levels::from_an_end(graph)?;
        let start = outward.order[0];
        self.consider(&outward.order)?;
        if self.can_improve() {
            self.consider(&spines::order(graph, start)?)?;
        }
        if seeks_hubs && self.can_improve() {
            self.try_hubs_first()?;
        }
        if self.can_improve() {
            let side = outward.far_side(graph)?;
            self.consider(&Levels::from_sources(graph, &side)?.order)?;
            // In a square, the last level runs around a corner, and half of it is a side.
            self.consider(&Levels::from_sources(graph, &side[..side.len().div_ceil(2)])?.order)?;
        }
        if self.can_improve() {
            let inward = Levels::from_sources(graph, &[outward.far_end(graph)])?;
            for weights in SLOAN_WEIGHTS {
                self.consider(&sloan::order(graph, start, &inward.distances, weights)?)?;
            }
        }
        Ok(())
    }

    fn can_improve(&self) -> bool {
        self.fronts.widest > 1
    }

    /// Keeps a numbering if it is the best so far.
    fn consider(&mut self, order: &[u32]) -> Result<()> {
        let fronts = Fronts::of(self.graph, order)?;
        let is_narrower = (fronts.widest, fronts.squares) < (self.fronts.widest, self.fronts.squares);
        if is_narrower && fronts.squares <= self.given.squares {
            self.order.copy_from_slice(order);
            if fronts.face_backward {
                self.order.reverse();
            }
            self.fronts = Fronts { face_backward: false, ..fronts };
        }
        Ok(())
    }

    fn try_hubs_first(&mut self) -> Result<()> {
        let mut order = self.hubs()?;
        if order.is_empty() {
            return Ok(());
        }
        let places_of_hubs = places_in(&order, self.graph.len())?;
        let is_no_hub = |&vertex: &u32| places_of_hubs[vertex as usize] == NONE;
        let others = memory::collect(self.graph.vertices().filter(is_no_hub))?;
        let rest = self.graph.among(&others, &places_in(&others, self.graph.len())?)?;

        // A hub adds one to the count of the earlier side alone, so that side must be the smaller.
        by_components(&rest, false)?.iter().try_for_each(|&place| order.try_push(others[place as usize]))?;
        self.consider(&order)
    }

    /// The hubs with the most neighbours. They are at most half the widest front so far, since each can add one.
    fn hubs(&self) -> Result<Vec<u32>> {
        let graph = self.graph;
        let mut degrees = memory::collect(graph.vertices().map(|vertex| graph.degree(vertex)))?;
        let (_, &mut median, _) = degrees.select_nth_unstable(graph.len() / 2);
        let is_hub = |&vertex: &u32| graph.degree(vertex) > HUB_FACTOR * median;
        let mut hubs = memory::collect(graph.vertices().filter(is_hub))?;
        sort::by_key(&mut hubs, |&hub| (Reverse(graph.degree(hub)), hub))?;
        hubs.truncate(self.fronts.widest / 2);
        Ok(hubs)
    }
}
