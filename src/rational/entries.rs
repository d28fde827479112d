//! A rational matrix as its nonzero entries, by rows.

use std::ops::Range;

use super::values::Values;
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::strided::MatMut;
use crate::runtime::memory::{self, Storage, TryGrow};
use crate::sparse::Rows;
use crate::structured::bruhat::{Entry, Generator};
use crate::structured::matrix::{Format, Structured};

/// A matrix with one position in this many filled, or more, is compressed as a dense one.
const DENSE_FILL: usize = 8;

/// Equal matrices have equal `Entries`, since no value is zero.
pub(crate) type Entries = Rows<Values>;

impl Entries {
    /// Adds an entry right of all those of the open row, unless it is zero.
    pub(super) fn push(&mut self, col: usize, value: Rational) -> Result<()> {
        if value.is_zero() {
            return Ok(());
        }
        self.pattern.push(col as u32)?;
        self.values.push(value)
    }

    #[inline]
    pub(super) fn push_small(&mut self, col: usize, value: i64) -> Result<()> {
        if value == 0 {
            return Ok(());
        }
        self.pattern.push(col as u32)?;
        self.values.push_small(value)
    }

    /// Adds a whole row.
    pub(super) fn push_small_row(&mut self, row: &[i64]) -> Result<()> {
        row.iter().enumerate().try_for_each(|(col, &value)| self.push_small(col, value))?;
        self.end_row()
    }

    /// Adds a whole row, and leaves zeros in `values`.
    pub(super) fn push_row(&mut self, values: &mut [Rational]) -> Result<()> {
        for (col, value) in values.iter_mut().enumerate() {
            self.push(col, std::mem::take(value))?;
        }
        self.end_row()
    }

    /// An n x n matrix. `list` may be in any order, and repeated positions add up.
    pub(super) fn from_square_list(n: usize, list: Vec<Entry<Rational>>) -> Result<Self> {
        Self::of_rationals(Rows::from_list(&Rationals, (n, n), list)?)
    }

    pub(super) fn of_rationals(Rows { width, pattern, values }: Rows<Vec<Rational>>) -> Result<Self> {
        Ok(Self { width, pattern, values: Values::collect(values)? })
    }

    /// The dimension of a square matrix, or as many rows of it as have been added.
    pub(super) fn dim(&self) -> usize {
        self.height()
    }

    /// The block on the diagonal whose rows and columns are `span`.
    pub(super) fn principal(&self, span: Range<usize>) -> Result<Self> {
        let mut block = Self::new(span.len())?;
        for row in span.clone() {
            for place in self.places_in(row, &span) {
                block.push(self.col_at(place) - span.start, self.values.get(place).clone())?;
            }
            block.end_row()?;
        }
        Ok(block)
    }

    /// Writes the block from `corner` on into `target`, where `value` gives what stands at a place.
    pub(super) fn read<E: Element>(
        &self,
        (first_row, first_col): (usize, usize),
        mut target: MatMut<'_, E>,
        value: impl Fn(usize) -> E,
    ) {
        target.view_mut().set_zero();
        let cols = first_col..first_col + target.cols();
        for i in 0..target.rows() {
            for place in self.places_in(first_row + i, &cols) {
                target[(i, self.col_at(place) - first_col)] = value(place);
            }
        }
    }

    /// The canonical generator of the image in `field`, by the dense sweep if it `is_wide` or dense. `None` if the
    /// characteristic divides a denominator.
    pub(super) fn generator_in<F: Field>(
        &self,
        field: &F,
        is_wide: bool,
    ) -> Result<Option<Generator<F::Elem>>> {
        let Some(residues) = self.values.residues(field)? else { return Ok(None) };
        let generator = match is_wide || self.is_dense() {
            true => Generator::from_dense(field, self.dim(), &self.reader(&residues))?,
            false => Generator::from_sparse(field, self.dim(), self.listed(residues)?)?.minimized(field)?,
        };
        Ok(Some(generator))
    }

    /// The image in `field`. `None` if the characteristic divides a denominator.
    pub(super) fn image<F: Field>(&self, field: &F, format: Format) -> Result<Option<Structured<F>>> {
        let Some(residues) = self.values.residues(field)? else { return Ok(None) };
        let image = match self.is_dense() {
            true => Structured::from_dense(field, format, self.dim(), &self.reader(&residues))?,
            false => Structured::from_entries(field, format, self.dim(), self.listed(residues)?)?,
        };
        Ok(Some(image))
    }

    /// Reads blocks of the matrix that has `values` in our positions.
    fn reader<E: Element>(
        &self,
        values: &[E],
    ) -> impl Fn((usize, usize), MatMut<'_, E>) -> Result<()> + Sync {
        move |corner, target| {
            self.read(corner, target, |place| values[place].clone());
            Ok(())
        }
    }

    pub(super) fn is_dense(&self) -> bool {
        self.count() * DENSE_FILL >= self.dim() * self.dim()
    }

    /// The positions, each with its own of `values`.
    fn listed<E>(&self, values: Vec<E>) -> Result<Vec<Entry<E>>> {
        let mut list = memory::with_capacity(self.count())?;
        for ((row, col), value) in self.positions().zip(values) {
            list.try_push(Entry { row: row as u32, col: col as u32, value })?;
        }
        Ok(list)
    }

    pub(super) fn storage(&self) -> Storage {
        Storage::total([self.pattern.storage(), self.values.storage()])
    }
}
