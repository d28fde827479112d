//! A matrix over Q of any shape that has no structure, so that its images are eliminated as dense matrices.

use dashu_int::{IBig, UBig};

use super::bounds::Bounds;
use super::determinant::FEW_PRIMES;
use super::entries::Entries;
use super::exact::{Costs, DIGITS_PER_PRIME, Exact};
use super::profile::Profiled;
use super::solve::Lifted;
use super::values::Values;
use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::multimodular::{PrimeField, check_bits, primes_for};
use crate::arithmetic::strided::MatMut;
use crate::dense::view::View;
use crate::dense::{self, Elimination, Invariants, Kept, Mat, Op, Pluq};
use crate::runtime::{memory, progress};

/// The entries that are read at once.
const PANEL_ENTRIES: usize = 1 << 14;

/// Its pivots are those of the rank profile matrix, and its null basis is the reduced one.
pub(crate) fn eliminate_unstructured(a: View<'_>) -> Result<Kept<Rationals>> {
    let matrix = Unstructured::new(read_entries(a)?)?;
    let exact: &dyn Exact = &matrix;
    let modular = exact.faithful_elimination(&|modular| exact.rank_from(modular.rank(), Some(modular)))?;
    dense::keep(Profiled::new(Lifted::new(matrix, modular)?))
}

fn read_entries(a: View<'_>) -> Result<Entries> {
    let (rows, cols) = a.shape();
    let height = (PANEL_ENTRIES / cols.max(1)).min(rows).max(1);
    let mut entries = Entries::new(cols)?;
    let mut small = Mat::zeros(height, cols)?;
    for first in (0..rows).step_by(height) {
        progress::checkpoint("read", first, rows)?;
        let count = height.min(rows - first);
        if a.read_integers((first, 0), small.block_mut(..count, ..)) {
            (0..count).try_for_each(|i| entries.push_small_row(small.view().row(i)))?;
            continue;
        }
        let mut large = memory::filled(cols, Rational::default())?;
        for row in first..first + count {
            progress::heartbeat()?;
            a.read_block(&Rationals, (row, 0), MatMut::column(&mut large).t())?;
            entries.push_row(&mut large)?;
        }
    }
    Ok(entries)
}

struct Unstructured {
    integers: Entries,
    bounds: Bounds,
    /// Absent if the matrix is its own integer matrix.
    integer_bounds: Option<Bounds>,
}

impl Unstructured {
    fn new(entries: Entries) -> Result<Self> {
        let bounds = Bounds::of_entries(&entries)?;
        if bounds.is_integral() {
            return Ok(Self { integers: entries, bounds, integer_bounds: None });
        }
        let values = entries.positions().zip(entries.values.iter());
        let cleared = values.map(|(position, value)| value.cleared_by(&bounds.scale_at(position)).into());
        let integers = entries.with_values(Values::collect(cleared)?)?;
        Ok(Self { integer_bounds: Some(Bounds::of_entries(&integers)?), integers, bounds })
    }

    fn image(&self, field: &PrimeField) -> Result<Pluq<PrimeField>> {
        let residues = self.integers.values.residues(field)?.expect("integers have no denominators");
        let mut image = Mat::zeros(self.integers.height(), self.integers.width)?;
        let mut rows = image.view_mut();
        for i in 0..rows.rows() {
            let row = rows.row_mut(i);
            let entries = self.integers.cols_of(i).iter().zip(&residues[self.integers.places(i)]);
            entries.for_each(|(&col, &residue)| row[col as usize] = residue);
        }
        Pluq::new(field, image)
    }
}

impl Exact for Unstructured {
    fn shape(&self) -> (usize, usize) {
        self.integers.shape()
    }

    fn bounds(&self) -> Result<&Bounds> {
        Ok(&self.bounds)
    }

    fn integer_bounds(&self) -> Result<&Bounds> {
        Ok(self.integer_bounds.as_ref().unwrap_or(&self.bounds))
    }

    fn integer_entries(&self) -> Result<Option<&Entries>> {
        Ok(Some(&self.integers))
    }

    fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        self.integers.times_integers(op, x)
    }

    fn eliminate_modulo(&self, field: &PrimeField) -> Result<Option<Kept<PrimeField>>> {
        dense::keep(self.image(field)?).map(Some)
    }

    fn invariants_modulo(&self, field: &PrimeField) -> Result<Option<Invariants<u64>>> {
        let image = self.image(field)?;
        let (rows, cols) = self.shape();
        let determinant = if rows == cols { image.determinant()? } else { 0 };
        Ok(Some(Invariants { rank: image.rank(), determinant }))
    }

    fn costs(&self) -> Costs {
        let (rows, cols) = self.shape();
        let most_pivots = rows.min(cols);
        Costs {
            work_per_prime: (rows * cols).saturating_mul(most_pivots * PrimeField::COST / 3),
            digits_per_prime: DIGITS_PER_PRIME + most_pivots / 16,
        }
    }

    fn determinant(&self) -> Result<Rational> {
        let bits = check_bits(self.integer_bounds()?.hadamard(self.integers.height())?.bits())?;
        let exact: &dyn Exact = self;
        if primes_for(bits) <= FEW_PRIMES {
            exact.determinant_by_primes(UBig::ONE, bits)
        } else {
            exact.determinant_by_lifting(bits)
        }
    }
}
