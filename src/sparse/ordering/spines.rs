//! A numbering for trees and for graphs that are nearly trees, whose levels are far too wide.
//!
//! The *width* of a tree is the least k such that some numbering never has more than k earlier vertices with a
//! later neighbour. A tree of width k has a path, its *spine*, whose removal leaves trees of smaller width.
//! So k is at most log3(2n + 1), and this numbering attains it:
//!
//! 1. Take a depth-first spanning tree.
//! 2. Find the width of every subtree from the leaves up, by the labels of Ellis, Sudborough and Turner.
//! 3. The spine follows the subtrees that are as wide as the whole.
//! 4. Number each vertex of the spine in turn, and after it each tree that hangs from it, from step 2.

use super::graph::Graph;
use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{Lists, NONE, tick};

/// The vertices of a connected graph, in O(edges + n log n).
pub(super) fn order(graph: &Graph, root: u32) -> Result<Vec<u32>> {
    let tree = spanning_tree(graph, root)?;
    let mut forest = Forest {
        tree: &tree,
        on_a_spine: memory::filled(graph.len(), false)?,
        parents: memory::filled(graph.len(), NONE)?,
        labels: memory::filled(graph.len(), Label::default())?,
        members: memory::with_capacity(graph.len())?,
        spines: memory::with_capacity(graph.len())?,
        order: memory::with_capacity(graph.len())?,
    };
    forest.number(root)?;
    Ok(forest.order)
}

/// Depth first, so that each edge that it leaves out joins a vertex to an ancestor.
fn spanning_tree(graph: &Graph, root: u32) -> Result<Graph> {
    let mut parents = memory::filled(graph.len(), NONE)?;
    parents[root as usize] = root;
    let mut path = Vec::new();
    path.try_push((root, graph.neighbours(root).iter()))?;
    let mut steps = 0;
    while let Some((vertex, untried)) = path.last_mut() {
        tick(steps)?;
        steps += 1;
        match untried.find(|&&neighbour| parents[neighbour as usize] == NONE) {
            Some(&child) => {
                parents[child as usize] = *vertex;
                path.try_push((child, graph.neighbours(child).iter()))?;
            }
            None => drop(path.pop()),
        }
    }

    let mut neighbours = Lists::with_capacity(graph.len(), 2 * graph.len())?;
    for vertex in graph.vertices() {
        for &neighbour in graph.neighbours(vertex) {
            if parents[neighbour as usize] == vertex || parents[vertex as usize] == neighbour {
                neighbours.push(neighbour)?;
            }
        }
        neighbours.close()?;
    }
    Ok(Graph(neighbours))
}

/// What the ancestors of a subtree must know of it, as sets with a bit for each width.
///
/// A subtree *forks* if some vertex has two children as wide as the subtree: its spine then cannot go on
/// upwards. Cut off that vertex with all below it, and what is left is narrower, and may fork again.
#[derive(Clone, Copy, Default)]
struct Label {
    /// The widths of the subtree and of each such remainder.
    widths: u32,
    /// Those among them that fork.
    forks: u32,
}

impl Label {
    fn width(self) -> u32 {
        self.widths.ilog2()
    }

    /// The label of a vertex, from those of its children.
    fn above(children: impl Iterator<Item = Self>) -> Self {
        // The widths that at least one, two and three of the children have.
        let mut once = 0u32;
        let mut twice = 0;
        let mut thrice = 0;
        let mut forks = 0;
        for child in children {
            thrice |= twice & child.widths;
            twice |= once & child.widths;
            once |= child.widths;
            forks |= child.forks;
        }

        let plain = |bit: u32| Self { widths: bit, forks: 0 };
        // A vertex alone has width 0, and any edge makes it 1.
        let mut label = plain(if once & 1 == 0 { 1 } else { 2 });
        let mut unseen = once & !1;
        while unseen != 0 {
            let bit = 1 << unseen.trailing_zeros();
            unseen ^= bit;
            let has = |set: u32| set & bit != 0;
            label = if has(thrice) || has(forks) && (has(twice) || has(label.widths)) {
                // Three branches of this width meet, and no path runs through them all.
                plain(bit << 1)
            } else if has(twice) {
                Self { widths: bit, forks: bit }
            } else if has(forks) {
                Self { widths: label.widths | bit, forks: label.forks | bit }
            } else {
                plain(bit)
            };
        }
        label
    }
}

/// The trees that the spines so far have left.
struct Forest<'a> {
    tree: &'a Graph,
    on_a_spine: Vec<bool>,
    /// These three describe the tree that was labelled last.
    parents: Vec<u32>,
    labels: Vec<Label>,
    members: Vec<u32>,
    /// The spines that are being numbered, the innermost last.
    spines: Vec<u32>,
    order: Vec<u32>,
}

impl Forest<'_> {
    /// Numbers the tree that holds `root`. The recursion is as deep as that tree is wide.
    fn number(&mut self, root: u32) -> Result<()> {
        self.label(root)?;
        let start = self.spines.len();
        self.push_spine(root)?;
        let end = self.spines.len();
        for &vertex in &self.spines[start..] {
            self.on_a_spine[vertex as usize] = true;
        }
        for place in start..end {
            let vertex = self.spines[place];
            tick(self.order.len())?;
            self.order.try_push(vertex)?;
            for &neighbour in self.tree.neighbours(vertex) {
                if !self.on_a_spine[neighbour as usize] {
                    self.number(neighbour)?;
                }
            }
        }
        self.spines.truncate(start);
        Ok(())
    }

    fn children(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let parent = self.parents[vertex as usize];
        let neighbours = self.tree.neighbours(vertex).iter().copied();
        neighbours.filter(move |&neighbour| neighbour != parent && !self.on_a_spine[neighbour as usize])
    }

    fn label(&mut self, root: u32) -> Result<()> {
        self.members.clear();
        self.members.try_push(root)?;
        self.parents[root as usize] = NONE;
        let mut visited = 0;
        while let Some(&vertex) = self.members.get(visited) {
            tick(visited)?;
            visited += 1;
            for &neighbour in self.tree.neighbours(vertex) {
                if neighbour != self.parents[vertex as usize] && !self.on_a_spine[neighbour as usize] {
                    self.parents[neighbour as usize] = vertex;
                    self.members.try_push(neighbour)?;
                }
            }
        }
        for (step, &vertex) in self.members.iter().rev().enumerate() {
            tick(step)?;
            let below = self.children(vertex).map(|child| self.labels[child as usize]);
            self.labels[vertex as usize] = Label::above(below);
        }
        Ok(())
    }

    /// The children whose subtrees are as wide as that of `vertex`. There are at most two.
    fn widest_children(&self, vertex: u32) -> [Option<u32>; 2] {
        let width = self.labels[vertex as usize].width();
        let mut widest = self.children(vertex).filter(|&child| self.labels[child as usize].width() == width);
        [widest.next(), widest.next()]
    }

    /// Follows the widest children down from `top`, to a vertex that has none or two. Returns that vertex.
    fn push_descent(&mut self, top: u32) -> Result<u32> {
        let mut vertex = top;
        self.spines.try_push(vertex)?;
        while let [Some(child), None] = self.widest_children(vertex) {
            vertex = child;
            self.spines.try_push(vertex)?;
        }
        Ok(vertex)
    }

    /// The descent from the root, or if that ends at a fork, the path through both of its branches.
    fn push_spine(&mut self, root: u32) -> Result<()> {
        let start = self.spines.len();
        let bottom = self.push_descent(root)?;
        if let [Some(left), Some(right)] = self.widest_children(bottom) {
            self.spines.truncate(start);
            self.push_descent(left)?;
            self.spines[start..].reverse();
            self.spines.try_push(bottom)?;
            self.push_descent(right)?;
        }
        Ok(())
    }
}
