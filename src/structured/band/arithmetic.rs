//! Operations that take each entry of a band once.

mod pieces;

use super::{Band, Bandwidths};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::Op;
use crate::runtime::{memory, progress};

/// Columns between two checkpoints.
const CHECKPOINT_COLUMNS: usize = 1 << 10;

impl<E: Element> Band<E> {
    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        if op == Op::NoTrans {
            return Ok(Self { n: self.n, widths: self.widths, values: memory::copied(&self.values)? });
        }
        let widths = Bandwidths { below: self.widths.above, above: self.widths.below };
        let mut transposed = Self::zeros(self.n, widths)?;
        for row in 0..self.n {
            if row % CHECKPOINT_COLUMNS == 0 {
                progress::heartbeat()?;
            }
            for (target, col) in transposed.column_mut(row).iter_mut().zip(self.cols_of(row)) {
                target.clone_from(self.entry(row, col));
            }
        }
        Ok(transposed)
    }

    pub(crate) fn scale<F: Field<Elem = E>>(&mut self, field: &F, factor: &E) {
        field.scale(&mut self.values, factor);
    }

    pub(crate) fn add_diagonal<F: Field<Elem = E>>(&mut self, field: &F, terms: &[E]) {
        for (index, term) in terms.iter().enumerate() {
            let place = self.place(index, index);
            self.values[place] = field.add(&self.values[place], term);
        }
    }

    pub(crate) fn plus<F: Field<Elem = E>>(&self, field: &F, other: &Self) -> Result<Self> {
        let widths = Bandwidths {
            below: self.widths.below.max(other.widths.below),
            above: self.widths.above.max(other.widths.above),
        };
        let mut sum = Self::zeros(self.n, widths)?;
        for (col, column) in sum.values.chunks_exact_mut(widths.total()).enumerate() {
            if col % CHECKPOINT_COLUMNS == 0 {
                progress::checkpoint("add", col, self.n)?;
            }
            for term in [self, other] {
                let total = term.widths.total();
                let entries = &term.values[col * total..][..total];
                let targets = &mut column[widths.above - term.widths.above..];
                for (target, entry) in targets.iter_mut().zip(entries) {
                    *target = field.add(target, entry);
                }
            }
        }
        sum.trimmed()
    }
}
