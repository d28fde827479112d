//! The pivots of a matrix, which say where the entries of its skeleton lie.

use crate::Result;
use crate::arithmetic::field::Element;
use crate::dense::Part;
use crate::runtime::memory::{self, Storage};
use crate::structured::bruhat::{Generator, Pivot, cut_ranks};

/// A dimension with the pivots of each triangle, by increasing row.
#[derive(PartialEq)]
pub(crate) struct Shape {
    pub(crate) n: usize,
    pub(crate) pivots: [Vec<Pivot>; 2],
}

impl Shape {
    pub(super) fn of<E: Element>(generator: &Generator<E>) -> Result<Self> {
        let pivots = |part| memory::collect(generator.triangle(part).pivots());
        Ok(Self { n: generator.dim(), pivots: [pivots(Part::Lower)?, pivots(Part::Upper)?] })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { n: self.n, pivots: [memory::copied(&self.pivots[0])?, memory::copied(&self.pivots[1])?] })
    }

    pub(super) fn pivots(&self, part: Part) -> impl Iterator<Item = Pivot> + Clone {
        self.pivots[part as usize].iter().copied()
    }

    pub(super) fn all_pivots(&self) -> impl Iterator<Item = Pivot> + Clone {
        self.pivots.iter().flatten().copied()
    }

    /// The number of values in a skeleton.
    pub(super) fn len(&self) -> usize {
        self.n + 2 * self.all_pivots().map(Pivot::len).sum::<usize>()
    }

    pub(super) fn order(&self, part: Part) -> Result<usize> {
        Ok(cut_ranks(self.n, self.pivots(part))?.into_iter().max().unwrap_or(0))
    }

    pub(super) fn larger_order(&self) -> Result<usize> {
        Ok(self.order(Part::Lower)?.max(self.order(Part::Upper)?))
    }

    /// The row and column of each value in turn: the diagonal, and then each pivot's column and its row.
    pub(super) fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        let lines = self.all_pivots().flat_map(|pivot| {
            let column = pivot.rows().map(move |row| (row, pivot.col));
            column.chain(pivot.cols().map(move |col| (pivot.row, col)))
        });
        (0..self.n).map(|index| (index, index)).chain(lines)
    }

    /// The generator with these pivots that holds `values`, in the order of [`Self::positions`].
    pub(super) fn filled_with<E: Element>(&self, values: &[E]) -> Result<Generator<E>> {
        let (diagonal, mut rest) = values.split_at(self.n);
        let mut lines = Generator::from_diagonal(memory::copied(diagonal)?);
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut lines.triangles) {
            triangle.reserve(self.pivots(part).map(Pivot::len).sum())?;
            for pivot in self.pivots(part) {
                let (column, row) = triangle.push(pivot)?;
                for line in [column, row] {
                    line.clone_from_slice(rest.split_off(..line.len()).expect("a value for each position"));
                }
            }
        }
        Ok(lines)
    }

    pub(super) fn storage(&self) -> Storage {
        Storage::total(self.pivots.iter().map(Storage::of))
    }
}
