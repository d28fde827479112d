//! The tail of a march on pivots 1 and -1. It has the invariant factors of the matrix, less a one for each pivot.

use dashu_int::IBig;

use super::tableau::{Row, Tableau, place_of};
use crate::Result;
use crate::dense::complement;
use crate::runtime::{memory, progress};
use crate::sparse::{MarchOrder, Tie};

pub(super) struct March {
    /// The row and the column of each in turn.
    pivots: Vec<[u32; 2]>,
    other_rows: Vec<usize>,
    set_aside: Vec<usize>,
}

impl March {
    /// `a` has at least as many rows as columns.
    pub(super) fn plan(a: &Tableau) -> Result<Self> {
        debug_assert!(a.rows.len() >= a.cols);
        let by_rows = a.pattern()?;
        let by_cols = by_rows.transposed(a.cols)?;
        let is_unit = |(row, col): (usize, usize)| matches!(i8::try_from(entry(a, row, col)), Ok(1 | -1));
        let pivots = MarchOrder::new([&by_rows, &by_cols], Tie::Oldest, &is_unit)?.pivots;
        let lines = |side: usize| memory::collect(pivots.iter().map(|pivot| pivot[side] as usize));
        let other_rows = complement(&lines(0)?, a.rows.len())?;
        let set_aside = complement(&lines(1)?, a.cols)?;
        Ok(Self { pivots, other_rows, set_aside })
    }

    pub(super) fn pivots(&self) -> usize {
        self.pivots.len()
    }

    /// The tail by a sparse elimination, which suits one of any size. `None` if its entries get long.
    pub(super) fn short_tail(&self, a: &Tableau) -> Result<Option<Tableau>> {
        a.try_clone()?.after_pivots(&self.pivots)
    }

    /// The entries of the tail, zero or not.
    pub(super) fn tail_size(&self) -> usize {
        self.other_rows.len() * self.set_aside.len()
    }

    /// The tail with entries of any length. A column takes one pass over the matrix.
    pub(super) fn tail(&self, a: &Tableau) -> Result<Tableau> {
        let mut tail = Tableau::zeros(self.other_rows.len(), self.set_aside.len())?;
        let mut uses = memory::filled(a.cols, 0)?;
        a.rows.iter().flatten().for_each(|&(col, _)| uses[col as usize] += 1);
        for (index, &col) in self.set_aside.iter().enumerate() {
            progress::checkpoint("march", index, self.set_aside.len())?;
            let mut x =
                Unknowns { values: memory::filled(a.cols, IBig::ZERO)?, uses: memory::copied(&uses)? };
            x.values[col] = IBig::ONE;
            for pivot in &self.pivots {
                let [row, col] = pivot.map(|index| index as usize);
                x.values[col] = -x.dot(&a.rows[row])? * entry(a, row, col);
            }
            for (place, &row) in self.other_rows.iter().enumerate() {
                tail.push(place, index, x.dot(&a.rows[row])?)?;
            }
        }
        Ok(tail)
    }
}

/// One that is not zero.
fn entry(a: &Tableau, row: usize, col: usize) -> &IBig {
    let row = &a.rows[row];
    &row[place_of(row, col as u32).expect("it is in the pattern")].1
}

/// The values can grow with every step, so each is dropped after its last use.
struct Unknowns {
    values: Vec<IBig>,
    uses: Vec<u32>,
}

impl Unknowns {
    fn dot(&mut self, row: &Row<IBig>) -> Result<IBig> {
        progress::heartbeat()?;
        let mut sum = IBig::ZERO;
        for (col, entry) in row {
            let value = &mut self.values[*col as usize];
            sum += entry * &*value;
            self.uses[*col as usize] -= 1;
            if self.uses[*col as usize] == 0 {
                *value = IBig::ZERO;
            }
        }
        Ok(sum)
    }
}
