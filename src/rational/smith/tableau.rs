//! An integer matrix while it is being eliminated, when every row must be able to grow.

use dashu_int::{IBig, UBig};

use super::divisors::gcd;
use crate::Result;
use crate::arithmetic::field::Rationals;
use crate::arithmetic::strided::MatRef;
use crate::dense::{Kept, Mat, Op, SparseVector};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::{Lists, SparseMatrix};
use crate::structured::bruhat::Entry;

/// Nonzero entries, by increasing column.
pub(super) type Row<E> = SparseVector<E>;

pub(super) fn place_of<E>(row: &Row<E>, col: u32) -> Option<usize> {
    row.binary_search_by_key(&col, |&(col, _)| col).ok()
}

const NONE: u32 = u32::MAX;

pub(super) struct Tableau {
    pub(super) rows: Vec<Row<IBig>>,
    pub(super) cols: usize,
    /// The number of right-hand sides, which are further columns.
    pub(super) sides: usize,
}

impl Tableau {
    pub(super) fn zeros(rows: usize, cols: usize) -> Result<Self> {
        Ok(Self { rows: memory::filled(rows, Vec::new())?, cols, sides: 0 })
    }

    /// Sets an entry that lies right of all the others in its row.
    pub(super) fn push(&mut self, row: usize, col: usize, value: IBig) -> Result<()> {
        if value.is_zero() { Ok(()) } else { self.rows[row].try_push((col as u32, value)) }
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { rows: memory::try_collect(self.rows.iter().map(|row| memory::copied(row)))?, ..*self })
    }

    /// The entries of the matrix itself.
    pub(super) fn values(&self) -> impl Iterator<Item = &IBig> {
        let entries = self.rows.iter().flatten();
        entries.filter(|&&(col, _)| (col as usize) < self.cols).map(|(_, value)| value)
    }

    pub(super) fn count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// The columns of each row's entries.
    pub(super) fn pattern(&self) -> Result<Lists> {
        let mut pattern = Lists::with_capacity(self.rows.len(), self.count())?;
        for row in &self.rows {
            row.iter().try_for_each(|&(col, _)| pattern.push(col))?;
            pattern.close()?;
        }
        Ok(pattern)
    }

    /// The greatest common divisor of `modulus` and the entries of the matrix.
    pub(super) fn content(&self, modulus: &UBig) -> Result<UBig> {
        let mut content = modulus.clone();
        for value in self.values() {
            if content.is_one() {
                break;
            }
            progress::heartbeat()?;
            content = gcd(value, &content);
        }
        Ok(content)
    }

    /// Divides every entry by `divisor`. False if a right-hand side is no multiple of it.
    pub(super) fn divide(&mut self, divisor: &UBig) -> Result<bool> {
        for row in &mut self.rows {
            progress::heartbeat()?;
            for (col, value) in row {
                if *col as usize >= self.cols && !(&*value % divisor.as_ibig()).is_zero() {
                    return Ok(false);
                }
                *value /= divisor.as_ibig();
            }
        }
        Ok(true)
    }

    /// There are no right-hand sides, here and below.
    pub(super) fn transposed(&self) -> Result<Self> {
        let mut transposed = Self::zeros(self.cols, self.rows.len())?;
        for (index, row) in self.rows.iter().enumerate() {
            progress::heartbeat()?;
            row.iter().try_for_each(|(col, value)| transposed.push(*col as usize, index, value.clone()))?;
        }
        Ok(transposed)
    }

    /// `op(self) x`.
    pub(super) fn times(&self, op: Op, x: MatRef<'_, IBig>) -> Result<Mat<IBig>> {
        let (equations, _) = op.order(self.rows.len(), self.cols);
        let mut y = Mat::zeros(equations, x.cols())?;
        for (index, row) in self.rows.iter().enumerate() {
            for j in 0..x.cols() {
                progress::heartbeat()?;
                for (col, value) in row {
                    let (to, from) = op.order(index, *col as usize);
                    y[(to, j)] += value * &x[(from, j)];
                }
            }
        }
        Ok(y)
    }

    /// The system that has the right-hand sides `b`.
    pub(super) fn with_sides(&self, b: MatRef<'_, IBig>) -> Result<Self> {
        let mut system = Self { sides: b.cols(), ..self.try_clone()? };
        for row in 0..b.rows() {
            (0..b.cols()).try_for_each(|side| system.push(row, self.cols + side, b[(row, side)].clone()))?;
        }
        Ok(system)
    }

    pub(super) fn eliminate_over_q(&self) -> Result<Kept<Rationals>> {
        let mut entries = memory::with_capacity(self.count())?;
        for (row, values) in (0..).zip(&self.rows) {
            progress::heartbeat()?;
            entries.extend(values.iter().map(|(col, value)| Entry {
                row,
                col: *col,
                value: value.clone().into(),
            }));
        }
        SparseMatrix::new(&Rationals, (self.rows.len(), self.cols), entries)?.eliminate()
    }

    /// Both lists increase.
    pub(super) fn submatrix(&self, rows: &[usize], cols: &[usize]) -> Result<Self> {
        let mut submatrix = Self::zeros(rows.len(), cols.len())?;
        for (index, &row) in rows.iter().enumerate() {
            progress::heartbeat()?;
            for (col, value) in &self.rows[row] {
                if let Ok(place) = cols.binary_search(&(*col as usize)) {
                    submatrix.push(index, place, value.clone())?;
                }
            }
        }
        Ok(submatrix)
    }

    /// The connected blocks of which the matrix is the direct sum. None has a line of zeros.
    pub(super) fn into_blocks(self) -> Result<Vec<Self>> {
        // Columns that share a row get the same root, which is the first of them.
        let mut parents = memory::filled(self.cols, NONE)?;
        for row in &self.rows {
            progress::heartbeat()?;
            for &(col, _) in row {
                parents[col as usize] = parents[col as usize].min(col);
                let roots = [row[0].0, col].map(|col| root(&mut parents, col));
                parents[roots[0].max(roots[1]) as usize] = roots[0].min(roots[1]);
            }
        }

        let mut blocks = Vec::new();
        // The block of each column, and its index there.
        let mut places = memory::filled(self.cols, (0, 0))?;
        for col in (0..self.cols).filter(|&col| parents[col] != NONE) {
            let parent = parents[col] as usize;
            if parent == col {
                blocks.try_push(Self::zeros(0, 0)?)?;
            }
            let block = if parent == col { blocks.len() - 1 } else { places[parent].0 };
            places[col] = (block, blocks[block].cols as u32);
            blocks[block].cols += 1;
        }
        for mut row in self.rows.into_iter().filter(|row| !row.is_empty()) {
            let (block, _) = places[row[0].0 as usize];
            row.iter_mut().for_each(|(col, _)| *col = places[*col as usize].1);
            blocks[block].rows.try_push(row)?;
        }
        Ok(blocks)
    }
}

/// It halves the path on its way.
fn root(parents: &mut [u32], mut item: u32) -> u32 {
    while parents[item as usize] != item {
        parents[item as usize] = parents[parents[item as usize] as usize];
        item = parents[item as usize];
    }
    item
}
