//! The graph of a sparse matrix.

use crate::Result;
use crate::runtime::memory::{self, TryGrow};
use crate::sparse::lists::{Lists, NONE, tick};

/// A row and a column that share a vertex, and so stay side by side. Either may be [`NONE`].
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) row: u32,
    pub(crate) col: u32,
}

/// Undirected, without loops or repeated edges. Its vertices are numbered as the caller gave them.
pub(crate) struct Graph(pub(super) Lists);

impl Graph {
    /// Joins two of the `vertices` where the row of one has an entry in the column of the other.
    /// Rows and columns that no vertex holds are left out.
    pub(crate) fn of_matrix(by_rows: &Lists, by_cols: &Lists, vertices: &[Pair]) -> Result<Self> {
        let mut vertex_of_row = memory::filled(by_rows.len(), NONE)?;
        let mut vertex_of_col = memory::filled(by_cols.len(), NONE)?;
        for (vertex, pair) in vertices.iter().enumerate() {
            if pair.row != NONE {
                vertex_of_row[pair.row as usize] = vertex as u32;
            }
            if pair.col != NONE {
                vertex_of_col[pair.col as usize] = vertex as u32;
            }
        }

        let mut neighbours = Lists::with_capacity(vertices.len(), by_rows.total())?;
        let mut last_joined_to = memory::filled(vertices.len(), NONE)?;
        for (vertex, pair) in vertices.iter().enumerate() {
            last_joined_to[vertex] = vertex as u32;
            for (line, lines, vertex_of) in
                [(pair.row, by_rows, &vertex_of_col), (pair.col, by_cols, &vertex_of_row)]
            {
                if line == NONE {
                    continue;
                }
                for &crossing in lines.get(line) {
                    let other = vertex_of[crossing as usize];
                    if other != NONE && last_joined_to[other as usize] != vertex as u32 {
                        last_joined_to[other as usize] = vertex as u32;
                        neighbours.push(other)?;
                    }
                }
            }
            neighbours.close()?;
        }
        Ok(Self(neighbours))
    }

    /// The number of vertices.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn vertices(&self) -> std::ops::Range<u32> {
        self.0.indices()
    }

    #[inline]
    pub(super) fn neighbours(&self, vertex: u32) -> &[u32] {
        self.0.get(vertex)
    }

    #[inline]
    pub(super) fn degree(&self, vertex: u32) -> usize {
        self.0.span(vertex).len()
    }

    /// The graph on `members` alone, in which `members[k]` is vertex k. `places` must give that k for each
    /// member, and [`NONE`] for their other neighbours.
    pub(super) fn among(&self, members: &[u32], places: &[u32]) -> Result<Self> {
        let most_items = members.iter().map(|&member| self.degree(member)).sum();
        let mut neighbours = Lists::with_capacity(members.len(), most_items)?;
        for &member in members {
            for &neighbour in self.neighbours(member) {
                let place = places[neighbour as usize];
                if place != NONE {
                    neighbours.push(place)?;
                }
            }
            neighbours.close()?;
        }
        Ok(Self(neighbours))
    }

    /// The vertices of each connected component, in increasing order.
    pub(super) fn components(&self) -> Result<Lists> {
        let mut component_of = memory::filled(self.len(), NONE)?;
        let mut reached = memory::with_capacity(self.len())?;
        let mut visited = 0;
        let mut count = 0;
        for root in self.vertices() {
            if component_of[root as usize] != NONE {
                continue;
            }
            component_of[root as usize] = count;
            reached.try_push(root)?;
            while let Some(&vertex) = reached.get(visited) {
                tick(visited)?;
                visited += 1;
                for &neighbour in self.neighbours(vertex) {
                    if component_of[neighbour as usize] == NONE {
                        component_of[neighbour as usize] = count;
                        reached.try_push(neighbour)?;
                    }
                }
            }
            count += 1;
        }

        let mut by_vertex = Lists::with_capacity(self.len(), self.len())?;
        for component in component_of {
            by_vertex.push(component)?;
            by_vertex.close()?;
        }
        by_vertex.transposed(count as usize)
    }
}
