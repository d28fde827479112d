//! Numberings of a sparse matrix. Only the places of its entries count.
//!
//! [`minimum_degree`] is for a tree of fronts, and all else here is for small orders. There, no one method wins on all graphs, and a numbering is cheap to measure by its [`fronts`]. So each connected
//! component gets the best of these, in time near-linear in its edges:
//!
//! 1. the numbering that it came with;
//! 2. [`levels`] of distance from one end, and from the far side;
//! 3. [`sloan`]'s, with two sets of weights;
//! 4. the [`spines`] of a spanning tree;
//! 5. its *hubs* first, and then the rest by these same methods. A hub is a vertex with far more neighbours
//!    than most. It adds at most one to any front, but makes distances say nothing of the graph's shape.

mod fronts;
mod graph;
mod levels;
pub(super) mod minimum_degree;
mod search;
mod sloan;
mod spines;

pub(crate) use graph::{Graph, Pair};

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::lists::{Lists, NONE, tick};

/// The most vertices for which every numbering is as good as another.
const MAX_UNSEARCHED: usize = 3;

/// A numbering with small orders for the square matrix of this pattern, the same for rows and columns. No measure of
/// its fronts is worse than it was.
pub(crate) fn small_orders(pattern: &Lists) -> Result<Vec<u32>> {
    progress::checkpoint("renumber", 0, 1)?;
    let by_cols = pattern.transposed(pattern.len())?;
    let vertices = memory::collect(pattern.indices().map(|index| Pair { row: index, col: index }))?;
    let graph = Graph::of_matrix(pattern, &by_cols, &vertices)?;
    by_components(&graph, true)
}

/// The vertices, a component after another. Without `seeks_hubs`, each component is turned so that the earlier side of
/// its cuts gives the smaller counts.
fn by_components(graph: &Graph, seeks_hubs: bool) -> Result<Vec<u32>> {
    let all_members = graph.components()?;
    let mut order = memory::with_capacity(graph.len())?;
    let mut places_in_component = memory::filled(graph.len(), NONE)?;
    for index in all_members.indices() {
        tick(index as usize)?;
        let members = all_members.get(index);
        if members.len() <= MAX_UNSEARCHED {
            order.try_extend(members)?;
            continue;
        }

        let (mut local_order, fronts) = if members.len() == graph.len() {
            search::best_order(graph, seeks_hubs)?
        } else {
            for (place, &member) in members.iter().enumerate() {
                places_in_component[member as usize] = place as u32;
            }
            search::best_order(&graph.among(members, &places_in_component)?, seeks_hubs)?
        };
        if fronts.face_backward && !seeks_hubs {
            local_order.reverse();
        }
        local_order.iter().try_for_each(|&place| order.try_push(members[place as usize]))?;
    }
    Ok(order)
}
