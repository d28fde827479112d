//! The strongly connected components of a directed graph, by Tarjan's search, without recursion.

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{Lists, NONE, tick};

/// The number of a vertex whose component is known. It is above all others.
const FINISHED: u32 = NONE - 1;

/// A vertex on the path of the search.
struct Visit {
    vertex: u32,
    /// How many of its edges have been followed.
    followed: u32,
    /// The least number of an unfinished vertex that it is known to reach.
    lowest: u32,
}

/// The vertices are some rows of `pattern`, and an entry in column j is an edge to `vertex_of[j]`, unless that is
/// [`NONE`]. `found` is shown each component after all those that it has edges to.
pub(crate) fn for_each_component(
    pattern: &Lists,
    vertex_of: &[u32],
    found: &mut dyn FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    // A vertex is numbered by its place among the unfinished ones.
    let mut numbers = memory::filled(pattern.len(), NONE)?;
    let mut unfinished: Vec<u32> = Vec::new();
    let mut path: Vec<Visit> = Vec::new();
    let mut steps = 0;
    for &root in vertex_of.iter().filter(|&&vertex| vertex != NONE) {
        let mut entering = (numbers[root as usize] == NONE).then_some(root);
        loop {
            tick(steps)?;
            steps += 1;
            if let Some(vertex) = entering.take() {
                numbers[vertex as usize] = unfinished.len() as u32;
                path.try_push(Visit { vertex, followed: 0, lowest: unfinished.len() as u32 })?;
                unfinished.try_push(vertex)?;
            }
            let Some(visit) = path.last_mut() else { break };
            for &col in &pattern.get(visit.vertex)[visit.followed as usize..] {
                visit.followed += 1;
                let next = vertex_of[col as usize];
                match numbers.get(next as usize) {
                    Some(&NONE) => {
                        entering = Some(next);
                        break;
                    }
                    Some(&number) => visit.lowest = visit.lowest.min(number),
                    None => {}
                }
            }
            if entering.is_some() {
                continue;
            }

            let Visit { vertex, lowest, .. } = *visit;
            path.pop();
            if lowest == numbers[vertex as usize] {
                found(&unfinished[lowest as usize..])?;
                unfinished.drain(lowest as usize..).for_each(|member| numbers[member as usize] = FINISHED);
            } else if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
        }
    }
    Ok(())
}
