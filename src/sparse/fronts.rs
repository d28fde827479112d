//! The tree of fronts of a sparse pattern, which [`tree`] eliminates.
//!
//! 1. A maximum matching pairs rows with columns. Each pair is a vertex of a graph, and so is each line left over.
//! 2. A minimum degree order gives a tree of cliques.
//! 3. A clique joins its parent where one larger front is quicker than two.
//! 4. Each entry belongs to the first node at which its row or its column is complete.

use super::lists::{COLS, Lists, NONE, ROWS, tick};
use super::ordering::minimum_degree::{self, Clique, Cliques};
use super::ordering::{Graph, Pair};
use super::split::Matching;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::tree::{self, Assembly, Node, Outcome};
use crate::runtime::memory;
use crate::runtime::{progress, quota};

/// Times in nanoseconds: of a node, of a pivot, of moving an entry of a front, and of a multiply-add.
const NODE_TIME: f64 = 700.0;
const PIVOT_TIME: f64 = 40.0;
const ENTRY_TIME: f64 = 1.0;
const PRODUCT_TIME: f64 = 0.05;

/// The time that the search for an order spends on each vertex in the border of a clique.
const BORDER_TIME: f64 = 20.0;

pub(crate) struct FrontTree {
    shape: (usize, usize),
    nodes: Vec<Node>,
    /// For each node, the rows and the columns that are complete there.
    complete: [Lists; 2],
    /// For each node, the rows of its entries. `entry_cols` and `entry_places` tell the rest of each.
    entry_rows: Lists,
    entry_cols: Vec<u32>,
    entry_places: Vec<usize>,
    /// Estimates, in nanoseconds and in elements.
    pub(super) time: f64,
    factor_size: f64,
    largest_front: f64,
}

/// The time of a front of this shape, for a field of this `cost`.
pub(super) fn time_of_front(pivots: usize, (rows, cols): (usize, usize), cost: usize) -> f64 {
    let entries = rows as f64 * cols as f64;
    let products = multiply_adds(pivots, (rows, cols));
    NODE_TIME
        + pivots as f64 * PIVOT_TIME
        + (cost as f64).sqrt() * entries * ENTRY_TIME
        + cost as f64 * products * PRODUCT_TIME
}

fn multiply_adds(pivots: usize, (rows, cols): (usize, usize)) -> f64 {
    let (pivots, rows, cols) = (pivots as f64, rows as f64, cols as f64);
    pivots * (rows * cols - pivots * (rows + cols) / 2.0 + pivots * pivots / 3.0)
}

fn time_of_clique(clique: &Clique, cost: usize) -> f64 {
    let size = clique.pivots + clique.border;
    time_of_front(clique.pivots, (size, size), cost)
}

impl FrontTree {
    /// The tree of one node, which is a dense elimination.
    pub(crate) fn single(by_rows: &Lists, width: usize, cost: usize) -> Result<Self> {
        let shape = (by_rows.len(), width);
        let time = time_of_front(shape.0.min(shape.1), shape, cost);
        let nodes = memory::collect([Node { children: 0, work: (time / PRODUCT_TIME) as usize }])?;
        let node_of = [memory::filled(shape.0, 0)?, memory::filled(shape.1, 0)?];
        let size = shape.0 as f64 * shape.1 as f64;
        Ok(Self {
            time,
            factor_size: size,
            largest_front: size,
            ..Self::with_nodes(by_rows, nodes, &node_of)?
        })
    }

    /// The tree of a minimum degree order. `None` as soon as it shows that it would take more than `budget`
    /// nanoseconds. `pattern` is by rows and by columns.
    pub(crate) fn within(budget: f64, pattern: [&Lists; 2], cost: usize) -> Result<Option<Self>> {
        progress::checkpoint("renumber", 0, 1)?;
        let vertices = vertices_of(pattern)?;
        let graph = Graph::of_matrix(pattern[ROWS], pattern[COLS], &vertices)?;
        let time_of = |pivots, size| cost as f64 * PRODUCT_TIME * multiply_adds(pivots, (size, size));
        let mut spent = 0.0;
        let mut affords = |pivots: usize, border: usize| {
            spent += time_of(pivots, pivots + border) + border as f64 * BORDER_TIME;
            // The border is a clique, which is still to be eliminated.
            spent + time_of(border, border) <= budget
        };
        let Some(mut cliques) = minimum_degree::order(&graph, &mut affords)? else { return Ok(None) };
        drop(graph);
        join_cliques(&mut cliques, cost)?;
        let fronts = || cliques.list.iter().filter(|clique| clique.pivots > 0);
        let time = fronts().map(|clique| time_of_clique(clique, cost)).sum();
        if time > budget {
            return Ok(None);
        }
        let size_of = |clique: &Clique| ((clique.pivots + clique.border) as f64).powi(2);
        let factor_size = fronts().map(|clique| size_of(clique) - (clique.border as f64).powi(2)).sum();
        let largest_front = fronts().map(size_of).fold(0.0, f64::max);

        let (nodes, node_of_clique) = postorder(&cliques.list, cost)?;
        let mut node_of = [memory::filled(pattern[ROWS].len(), 0)?, memory::filled(pattern[COLS].len(), 0)?];
        for (pair, &clique) in vertices.iter().zip(&cliques.of_vertex) {
            for (side, line) in
                [(ROWS, pair.row), (COLS, pair.col)].into_iter().filter(|&(_, line)| line != NONE)
            {
                node_of[side][line as usize] = node_of_clique[clique as usize];
            }
        }
        Ok(Some(Self {
            time,
            factor_size,
            largest_front,
            ..Self::with_nodes(pattern[ROWS], nodes, &node_of)?
        }))
    }

    /// Step 4. The estimates are left zero.
    fn with_nodes(by_rows: &Lists, nodes: Vec<Node>, node_of: &[Vec<u32>; 2]) -> Result<Self> {
        let mut owners = Lists::with_capacity(by_rows.len(), by_rows.total())?;
        for row in by_rows.indices() {
            let own = node_of[ROWS][row as usize];
            by_rows.get(row).iter().try_for_each(|&col| owners.push(own.min(node_of[COLS][col as usize])))?;
            owners.close()?;
        }
        let (entry_rows, entry_places) = owners.transposed_with_sources(nodes.len())?;
        Ok(Self {
            shape: (node_of[ROWS].len(), node_of[COLS].len()),
            complete: [
                Lists::of_groups(nodes.len(), &node_of[ROWS])?,
                Lists::of_groups(nodes.len(), &node_of[COLS])?,
            ],
            nodes,
            entry_rows,
            entry_cols: memory::collect(entry_places.iter().map(|&place| by_rows.items()[place]))?,
            entry_places,
            time: 0.0,
            factor_size: 0.0,
            largest_front: 0.0,
        })
    }

    /// Eliminates the matrix that has these `values` in the pattern.
    pub(super) fn eliminate<F: Field>(
        &self,
        field: &F,
        values: &[F::Elem],
        keeps_factors: bool,
    ) -> Result<Outcome<F::Elem>> {
        // A front has a spare of its size, and its children's remainders are about as large.
        let elements = 3.0 * self.largest_front + if keeps_factors { self.factor_size } else { 0.0 };
        quota::check_memory("the fronts of the elimination", elements * size_of::<F::Elem>() as f64)?;
        tree::eliminate(field, &WithValues { tree: self, values }, keeps_factors)
    }
}

/// Step 1.
fn vertices_of(pattern: [&Lists; 2]) -> Result<Vec<Pair>> {
    let Matching { partners: [col_of, row_of] } = Matching::maximum(pattern, &mut std::iter::empty())?;
    let with_rows = col_of.iter().zip(0..).map(|(&col, row)| Pair { row, col });
    let lone_cols =
        row_of.iter().zip(0..).filter(|&(&row, _)| row == NONE).map(|(&row, col)| Pair { row, col });
    memory::collect(with_rows.chain(lone_cols))
}

/// Step 3. A clique that has joined another is left with no pivots, and is neither a parent nor that of a vertex.
fn join_cliques(cliques: &mut Cliques, cost: usize) -> Result<()> {
    let list = &mut cliques.list;
    for index in 0..list.len() {
        tick(index)?;
        let child = list[index];
        let Some(&parent) = list.get(child.parent as usize) else { continue };
        let joined = Clique { pivots: child.pivots + parent.pivots, ..parent };
        if time_of_clique(&joined, cost) <= time_of_clique(&child, cost) + time_of_clique(&parent, cost) {
            list[child.parent as usize] = joined;
            list[index].pivots = 0;
        }
    }
    // Parents come later, so each is settled before its children look at it.
    for index in (0..list.len()).rev() {
        if let Some(&Clique { pivots: 0, parent, .. }) = list.get(list[index].parent as usize) {
            list[index].parent = parent;
        }
    }
    for clique in cliques.of_vertex.iter_mut().filter(|clique| list[**clique as usize].pivots == 0) {
        *clique = list[*clique as usize].parent;
    }
    Ok(())
}

/// The nodes of the cliques that have pivots, and the node of each such clique.
fn postorder(cliques: &[Clique], cost: usize) -> Result<(Vec<Node>, Vec<u32>)> {
    let fronts = || cliques.iter().enumerate().filter(|(_, clique)| clique.pivots > 0);
    let mut subtree_sizes = memory::filled(cliques.len(), 1u32)?;
    for (index, clique) in fronts().filter(|(_, clique)| clique.parent != NONE) {
        subtree_sizes[clique.parent as usize] += subtree_sizes[index];
    }

    // From the roots down, each subtree takes the end of the room that its parent has left.
    let count = fronts().count();
    let mut nodes = memory::filled(count, Node { children: 0, work: 0 })?;
    let mut node_of = memory::filled(cliques.len(), NONE)?;
    let mut end_of_room = memory::filled(cliques.len(), 0)?;
    let mut end_of_roots = count as u32;
    for (index, clique) in fronts().rev() {
        tick(index)?;
        let end = end_of_room.get_mut(clique.parent as usize).unwrap_or(&mut end_of_roots);
        let node = *end - 1;
        *end -= subtree_sizes[index];
        end_of_room[index] = node;
        node_of[index] = node;
        nodes[node as usize].work = (time_of_clique(clique, cost) / PRODUCT_TIME) as usize;
        if clique.parent != NONE {
            nodes[node_of[clique.parent as usize] as usize].children += 1;
        }
    }
    Ok((nodes, node_of))
}

struct WithValues<'a, E> {
    tree: &'a FrontTree,
    values: &'a [E],
}

impl<E: Element> Assembly<E> for WithValues<'_, E> {
    fn shape(&self) -> (usize, usize) {
        self.tree.shape
    }

    fn nodes(&self) -> &[Node] {
        &self.tree.nodes
    }

    fn complete_lines(&self, node: usize) -> [&[u32]; 2] {
        self.tree.complete.each_ref().map(|lines| lines.get(node as u32))
    }

    fn touched_lines(&self, node: usize) -> [&[u32]; 2] {
        let rows = &self.tree.entry_rows;
        [rows.get(node as u32), &self.tree.entry_cols[rows.span(node as u32)]]
    }

    fn write_piece(&self, node: usize, mut front: MatMut<'_, E>, places: [&[u32]; 2]) -> Result<()> {
        let [rows, cols] = self.touched_lines(node);
        let sources = &self.tree.entry_places[self.tree.entry_rows.span(node as u32)];
        for ((&row, &col), &source) in rows.iter().zip(cols).zip(sources) {
            let position = (places[ROWS][row as usize] as usize, places[COLS][col as usize] as usize);
            front[position].clone_from(&self.values[source]);
        }
        Ok(())
    }
}
