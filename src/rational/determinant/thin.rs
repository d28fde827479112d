//! A thin band of small integers, laid out once so that each image is a single pass over it.

use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::multimodular::PrimeField;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::Part;
use crate::rational::entries::Entries;
use crate::rational::values::Values;
use crate::runtime::{memory, progress};
use crate::structured::band::{Band, Bandwidths};

/// With more diagonals on its narrower side, lifting a divisor is faster than taking every prime.
const MAX_NARROW_SIDE: usize = 32;

/// The most places of the band for each entry.
const MAX_EMPTINESS: usize = 16;

pub(super) struct ThinBand {
    n: usize,
    widths: Bandwidths,
    /// By rows, which is the transpose as a [`Band`] keeps it.
    values: Vec<i64>,
}

impl ThinBand {
    /// `None` unless the square `entries` make such a band.
    pub(super) fn of(entries: &Entries) -> Result<Option<Self>> {
        let Values::Small(values) = &entries.values else { return Ok(None) };
        let (starts, cols) = (entries.pattern.starts(), entries.pattern.items());
        let n = starts.len() - 1;
        let widths =
            Bandwidths { below: entries.bandwidth(Part::Upper), above: entries.bandwidth(Part::Lower) };
        let total = widths.total();
        if widths.below.min(widths.above) > MAX_NARROW_SIDE || n * total > MAX_EMPTINESS * values.len() {
            return Ok(None);
        }
        let mut places = memory::filled(n * total, 0)?;
        for (row, line) in places.chunks_exact_mut(total).enumerate() {
            progress::heartbeat()?;
            for k in starts[row]..starts[row + 1] {
                line[widths.above + cols[k] as usize - row] = values[k];
            }
        }
        Ok(Some(Self { n, widths, values: places }))
    }

    /// The multiply-adds of one determinant, with what a row takes in any case.
    pub(super) fn work_per_prime(&self) -> usize {
        self.values.len() * (self.widths.below.min(self.widths.above) + 32) * PrimeField::COST
    }

    pub(super) fn determinant_modulo(&self, field: &PrimeField) -> Result<u64> {
        let total = self.widths.total();
        let diagonals = MatRef::row_major(&self.values, self.n, total, total).expect("sized so").t();
        let read = |(diagonal, col): (usize, usize), target: MatMut<'_, u64>| {
            let source = diagonals.block(diagonal..diagonal + target.rows(), col..col + target.cols());
            assert!(field.import(source, target), "every integer has a residue");
            Ok(())
        };
        Ok(Band::from_diagonals(self.n, self.widths, &read)?.invariants(field)?.determinant)
    }
}
