//! Gaussian elimination up a tree, with a [`Front`] at each node.
//!
//! The matrix is a sum of small pieces, one for each node. A row or a column is *complete* at a node if only the
//! pieces of that node's subtree touch it. Each line is named as complete at exactly one node, and there:
//!
//! 1. The front is the node's own piece, plus what its children have left.
//! 2. All the pivots between complete rows and complete columns are eliminated.
//! 3. The Schur complement is left to the parent. Complete lines that found no pivot wait in it, unless they depend
//!    on others that do.
//!
//! Subtrees are independent, so threads share them. Near the root they share each product instead.

mod clearing;
mod solve;
mod worker;

use std::ops::Range;

pub(crate) use clearing::Clearing;
pub(crate) use solve::TreeSolver;

use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::MatMut;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};
use worker::Worker;

/// The subtrees that threads take are at most this part of a thread's work, so that the shares come out even.
const SUBTREES_PER_THREAD: usize = 4;

/// The nodes come in postorder: each is right after the subtrees of its children. There may be several roots.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) children: usize,
    /// The rough time of its front, in multiply-adds.
    pub(crate) work: usize,
}

/// A matrix as the pieces of a tree. Arrays of two are for the rows and for the columns.
pub(crate) trait Assembly<E>: Sync {
    fn shape(&self) -> (usize, usize);

    fn nodes(&self) -> &[Node];

    /// The lines that are named as complete at a node.
    fn complete_lines(&self, node: usize) -> [&[u32]; 2];

    /// The lines that the node's piece touches. They may repeat.
    fn touched_lines(&self, node: usize) -> [&[u32]; 2];

    /// Writes the node's piece into a `front` of zeros, where line i of the matrix lies at `places[_][i]`.
    fn write_piece(&self, node: usize, front: MatMut<'_, E>, places: [&[u32]; 2]) -> Result<()>;

    /// What makes the node's lines complete once its front is summed, unless they are so already.
    fn clearings(&self, _node: usize) -> Option<[Clearing<'_, E>; 2]> {
        None
    }
}

/// What an elimination has found.
pub(crate) struct Pivots<E> {
    /// The row and the column of each pivot.
    pub(crate) positions: Vec<[u32; 2]>,
    pub(crate) product: E,
}

/// The solver is of use only if the factors were kept.
pub(crate) type Outcome<E> = (Pivots<E>, TreeSolver<E>);

pub(crate) fn eliminate<F: Field>(
    field: &F,
    matrix: &dyn Assembly<F::Elem>,
    keeps_factors: bool,
) -> Result<Outcome<F::Elem>> {
    let nodes = matrix.nodes();
    let total = nodes.iter().fold(0, |sum: usize, node| sum.saturating_add(node.work));
    let shares = shares_of_subtrees(nodes, total, threads::available(total))?;

    let take_share = |share: usize| {
        let mut worker = Worker::new(field, matrix, keeps_factors)?;
        let mut remainders = Vec::new();
        for subtree in &shares[share] {
            subtree.clone().try_for_each(|node| worker.visit(node))?;
            remainders.try_push(worker.take_remainder()?)?;
        }
        Ok((worker, remainders))
    };
    let finished = progress::nested(|| threads::map(0..shares.len(), total, &take_share))?;

    let mut top = Worker::new(field, matrix, keeps_factors)?;
    let mut subtrees = shares.iter().flatten().zip(finished.iter().flat_map(|(_, left)| left)).peekable();
    let mut done = 0usize;
    let mut node = 0;
    while node < nodes.len() {
        progress::checkpoint("eliminate", done, total)?;
        let mut end = node + 1;
        match subtrees.next_if(|(subtree, _)| subtree.start == node) {
            Some((subtree, remainder)) => {
                top.adopt(remainder)?;
                end = subtree.end;
            }
            None => top.visit(node)?,
        }
        done = nodes[node..end].iter().fold(done, |sum, node| sum.saturating_add(node.work));
        node = end;
    }

    let mut pivots = Pivots { positions: Vec::new(), product: field.one() };
    let mut runs = Vec::new();
    for worker in finished.into_iter().map(|(worker, _)| worker).chain([top]) {
        runs.try_push(worker.finish(&mut pivots)?)?;
    }
    Ok((pivots, TreeSolver { shape: matrix.shape(), runs }))
}

/// For each of `threads`, the subtrees that it takes, in order. One thread takes none, and does all from the top.
fn shares_of_subtrees(nodes: &[Node], total: usize, threads: usize) -> Result<Vec<Vec<Range<usize>>>> {
    if threads == 1 {
        return Ok(Vec::new());
    }
    // The largest subtrees that are small enough, each with its work.
    let limit = total / (threads * SUBTREES_PER_THREAD);
    let mut small = Vec::new();
    let mut without_parent: Vec<(Range<usize>, usize)> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let first_child = without_parent.len() - node.children;
        let start = without_parent.get(first_child).map_or(index, |(subtree, _)| subtree.start);
        let work =
            without_parent[first_child..].iter().fold(node.work, |sum, (_, work)| sum.saturating_add(*work));
        if work <= limit {
            small.truncate(small.len() - node.children);
            small.try_push((start..index + 1, work))?;
        }
        without_parent.truncate(first_child);
        without_parent.try_push((start..index + 1, work))?;
    }

    let work_per_share = small.iter().map(|(_, work)| work).sum::<usize>() / threads + 1;
    let mut shares = memory::collect((0..threads).map(|_| Vec::new()))?;
    let mut dealt = 0;
    for (subtree, work) in small {
        shares[(dealt + work / 2) / work_per_share].try_push(subtree)?;
        dealt += work;
    }
    Ok(shares)
}
