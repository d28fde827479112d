//! Numberings of a sparse matrix that give it small orders. Only the places of its entries count.
//!
//! No one method wins on all graphs, and a numbering is cheap to measure by its [`fronts`]. So each connected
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
mod search;
mod sloan;
mod spines;

use std::ops::Range;

pub(crate) use graph::{Graph, Pair};

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::lists::{NONE, tick};

/// What a numbering is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The smallest orders. Every method is tried, and no measure of the fronts is worse than it was.
    SmallOrders,
    /// The quickest elimination. A method is tried only while it costs less than it could save.
    Elimination,
}

pub(crate) struct Numbering {
    /// The vertices, a component after another.
    pub(crate) order: Vec<u32>,
    pub(crate) components: Vec<Component>,
}

pub(crate) struct Component {
    /// Of its vertices in the order.
    pub(crate) places: Range<usize>,
    /// No front of it is wider.
    pub(crate) widest_front: usize,
    /// Whether it is best eliminated as a band.
    pub(crate) is_banded: bool,
    /// Whether the later side of its cuts gives the smaller counts.
    faces_backward: bool,
}

impl Numbering {
    pub(crate) fn new(graph: &Graph, goal: Goal) -> Result<Self> {
        progress::checkpoint("renumber", 0, 1)?;
        let mut numbering = Self::by_components(graph, goal, true)?;
        if goal == Goal::Elimination {
            // A band's elimination works on the later side of each cut.
            numbering.turn(|component| component.is_banded && !component.faces_backward);
        }
        Ok(numbering)
    }

    /// Reverses the components that `is_chosen` accepts.
    fn turn(&mut self, is_chosen: impl Fn(&Component) -> bool) {
        for component in self.components.iter_mut().filter(|component| is_chosen(component)) {
            self.order[component.places.clone()].reverse();
            component.faces_backward = !component.faces_backward;
        }
    }

    fn by_components(graph: &Graph, goal: Goal, seeks_hubs: bool) -> Result<Self> {
        let all_members = graph.components()?;
        let mut order = memory::with_capacity(graph.len())?;
        let mut components = memory::with_capacity(all_members.len())?;
        let mut places_in_component = memory::filled(graph.len(), NONE)?;
        for index in all_members.indices() {
            tick(index as usize)?;
            let members = all_members.get(index);
            let places = order.len()..order.len() + members.len();
            if members.len() <= goal.largest_unsearched() {
                order.try_extend(members)?;
                components.try_push(Component {
                    places,
                    widest_front: members.len() / 2,
                    is_banded: true,
                    faces_backward: false,
                })?;
                continue;
            }

            let (local_order, fronts) = if members.len() == graph.len() {
                search::best_order(graph, goal, seeks_hubs)?
            } else {
                for (place, &member) in members.iter().enumerate() {
                    places_in_component[member as usize] = place as u32;
                }
                search::best_order(&graph.among(members, &places_in_component)?, goal, seeks_hubs)?
            };
            local_order.iter().try_for_each(|&place| order.try_push(members[place as usize]))?;
            components.try_push(Component {
                places,
                widest_front: fronts.widest,
                is_banded: fronts.elimination().is_banded,
                faces_backward: fronts.face_backward,
            })?;
        }
        Ok(Self { order, components })
    }
}

impl Goal {
    /// The most vertices for which every numbering is as good as another.
    fn largest_unsearched(self) -> usize {
        match self {
            Self::SmallOrders => 3,
            Self::Elimination => 8,
        }
    }
}
