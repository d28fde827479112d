//! The generator of a sparse matrix, at a cost that follows its entries and order, not its bandwidth.
//!
//! 1. Sort the entries into *tiles*. Halving the indices again and again cuts each triangle into off-diagonal
//!    blocks of rank at most s, of which log n meet any cut. Each such block is a tile.
//! 2. Factor each tile, on the rows and columns that it uses: [`Factored::new`].
//! 3. Make each term of a factorization an interval.

use std::iter::once;

use super::{Generator, Triangle};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::lowrank::LowRank;
use crate::dense::{self, Mat, Part};
use crate::runtime::{memory, progress, sort};

/// Entries this close to the diagonal take an interval a row, which adds no more than this to any cut.
const NEAR: usize = 16;

/// Rows that are factored as one dense block.
const LEAF_ROWS: usize = 16;

pub(crate) struct Entry<E> {
    pub(crate) row: u32,
    pub(crate) col: u32,
    pub(crate) value: E,
}

impl<E> Entry<E> {
    /// From three arrays of one length, whose indices are within the limit on a dimension.
    pub(crate) fn list(rows: &[usize], cols: &[usize], values: Vec<E>) -> Result<Vec<Self>> {
        let triplets = rows.iter().zip(cols).zip(values);
        memory::collect(triplets.map(|((&row, &col), value)| Self {
            row: row as u32,
            col: col as u32,
            value,
        }))
    }

    /// A key that the entries of one tile share: the highest bit in which row and column differ, and the bits
    /// of the row from there up. Near the diagonal, each row has three tiles: its entries left of, on and
    /// right of it.
    fn tile(&self) -> (u32, u32) {
        if self.row.abs_diff(self.col) as usize <= NEAR {
            let side = u32::from(self.row >= self.col) + u32::from(self.row > self.col);
            return (u32::BITS + side, self.row);
        }
        let level = (self.row ^ self.col).ilog2();
        (level, self.row >> level)
    }
}

impl<E: Element> Generator<E> {
    /// The result is not minimal. Repeated entries add up.
    pub(crate) fn from_sparse<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        mut entries: Vec<Entry<E>>,
    ) -> Result<Self> {
        sort::by_key(&mut entries, |entry| (entry.tile(), entry.row, entry.col))?;
        entries.dedup_by(|next, kept| {
            let repeated = (next.row, next.col) == (kept.row, kept.col);
            if repeated {
                kept.value = field.add(&kept.value, &next.value);
            }
            repeated
        });
        entries.retain(|entry| !entry.value.is_zero());

        let mut generator = Self::from_diagonal(memory::filled(n, E::default())?);
        let one = field.one();
        let mut done = 0;
        for tile in entries.chunk_by(|a, b| a.tile() == b.tile()) {
            progress::checkpoint("factor blocks", done, entries.len())?;
            done += tile.len();
            let row = tile[0].row as usize;
            let col = tile[0].col as usize;
            let is_one_row = tile[tile.len() - 1].row == tile[0].row;
            let part = Part::of(row, col);
            let triangle = &mut generator.triangles[part as usize];
            if row == col {
                generator.diagonal[row].clone_from(&tile[0].value);
            } else if is_one_row {
                let values = tile.iter().map(|entry| (entry.col as usize, &entry.value));
                triangle.push_product(part, once((row, &one)), values)?;
            } else {
                Factored::new(field, tile)?.push_to(triangle, part)?;
            }
        }
        Ok(generator)
    }
}

/// A sparse block as `left right`, on the rows and columns that it uses.
struct Factored<E> {
    rows: Vec<usize>,
    cols: Vec<usize>,
    left: Mat<E>,
    right: Mat<E>,
}

impl<E: Element> Factored<E> {
    /// `entries` are sorted by row.
    ///
    /// 1. A few rows are factored as a dense block. Otherwise factor the top and the bottom half of the rows.
    /// 2. Stack their right factors, and factor that as `mixing right`.
    /// 3. Multiply each half's left factor by its rows of `mixing`.
    fn new<F: Field<Elem = E>>(field: &F, entries: &[Entry<E>]) -> Result<Self> {
        let by_row = entries.chunk_by(|a, b| a.row == b.row);
        let rows = memory::collect(by_row.map(|row| row[0].row as usize))?;
        if rows.len() <= LEAF_ROWS {
            let cols = sorted_set(entries.iter().map(|entry| entry.col as usize))?;
            let mut block = Mat::<E>::zeros(rows.len(), cols.len())?;
            for entry in entries {
                let i = place(&rows, entry.row as usize);
                let j = place(&cols, entry.col as usize);
                block[(i, j)].clone_from(&entry.value);
            }
            let (left, right) = LowRank::from_dense(field, block)?.into_factors();
            return Ok(Self { rows, cols, left, right });
        }
        progress::heartbeat()?;
        let middle_row = rows[rows.len() / 2];
        let top_count = entries.partition_point(|entry| (entry.row as usize) < middle_row);
        let top = Self::new(field, &entries[..top_count])?;
        let bottom = Self::new(field, &entries[top_count..])?;

        // Step 2.
        let top_rank = top.right.rows();
        let cols = sorted_set(top.cols.iter().chain(&bottom.cols).copied())?;
        let mut stacked = Mat::zeros(top_rank + bottom.right.rows(), cols.len())?;
        let (top_target, bottom_target) = stacked.view_mut().split_rows(top_rank);
        for (half, target) in [(&top, top_target), (&bottom, bottom_target)] {
            let places = memory::collect(half.cols.iter().map(|&col| place(&cols, col)))?;
            dense::scatter_cols(target, &places, half.right.view());
        }
        let (mixing, right) = LowRank::from_dense(field, stacked)?.into_factors();

        // Step 3.
        let mut left = Mat::zeros_in(dense::Layout::Columns, rows.len(), right.rows())?;
        let top_left = left.block_mut(..top.rows.len(), ..);
        dense::set_product(field, top_left, top.left.view(), mixing.block(..top_rank, ..))?;
        let bottom_left = left.block_mut(top.rows.len().., ..);
        dense::set_product(field, bottom_left, bottom.left.view(), mixing.block(top_rank.., ..))?;
        Ok(Self { rows, cols, left, right })
    }

    /// Adds an interval for each column of `left` and its row of `right`.
    fn push_to(&self, triangle: &mut Triangle<E>, part: Part) -> Result<()> {
        for k in 0..self.right.rows() {
            let l = self.rows.iter().enumerate().map(|(i, &row)| (row, &self.left[(i, k)]));
            let u = self.cols.iter().enumerate().map(|(j, &col)| (col, &self.right[(k, j)]));
            triangle.push_product(part, l, u)?;
        }
        Ok(())
    }
}

fn sorted_set(indices: impl Iterator<Item = usize>) -> Result<Vec<usize>> {
    let mut set = memory::collect(indices)?;
    sort::ascending(&mut set)?;
    set.dedup();
    Ok(set)
}

/// The position of `member` in a sorted set.
fn place(set: &[usize], member: usize) -> usize {
    set.partition_point(|&index| index < member)
}
