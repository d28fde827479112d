//! The first independent rows of a constant matrix, and the other rows as their combinations.
//!
//! That is Gauss-Jordan elimination on the transpose, whose rows are called *lines* here. Each pivot
//! subtracts a multiple of its own line, scaled to a leading one, from every line. Those updates are put off,
//! as in Crout's method: only the next line and the next multipliers are brought up to date, and one product
//! for several pivots does the rest.
//!
//! An approximant basis needs this at every step, on a small matrix, so the memory is kept from one to the
//! next.

use std::ops::Range;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Mat};
use crate::runtime::{memory, progress};

/// The updates of at most this many pivots are put off.
const PANEL: usize = 16;

pub(super) struct RowBasis<E> {
    lines: Mat<E>,
    /// For each pivot, its scaled line, and how much of that every line loses.
    pivot_lines: Mat<E>,
    multipliers: Mat<E>,
    /// The basis rows, and then the others in increasing order.
    order: Vec<usize>,
    is_basis_row: Vec<bool>,
    /// The pivot column of each basis row. They increase.
    pivot_cols: Vec<usize>,
    /// The determinant of the basis rows in the pivot columns.
    minor: E,
}

impl<E: Element> RowBasis<E> {
    /// Room for a matrix of this shape.
    pub(super) fn new(rows: usize, cols: usize) -> Result<Self> {
        Ok(Self {
            lines: Mat::zeros(cols, rows)?,
            pivot_lines: Mat::zeros(cols, rows)?,
            multipliers: Mat::zeros(cols.min(PANEL), cols)?,
            order: memory::with_capacity(rows)?,
            is_basis_row: memory::filled(rows, false)?,
            pivot_cols: memory::with_capacity(cols)?,
            minor: E::default(),
        })
    }

    /// Takes the start of each of `rows` as the next row of the matrix.
    pub(super) fn load<'a>(&mut self, rows: impl Iterator<Item = &'a [E]>) {
        let mut lines = self.lines.view_mut();
        for (i, row) in rows.enumerate() {
            for (j, entry) in row[..lines.rows()].iter().enumerate() {
                lines[(j, i)].clone_from(entry);
            }
        }
    }

    /// Takes the basis from the first `eligible` rows. Each of those is a combination of the basis rows that
    /// are not after it. Any later row agrees with its combination in the pivot columns.
    pub(super) fn find<F: Field<Elem = E>>(&mut self, field: &F, eligible: usize) -> Result<()> {
        // The lists grow only within the room that `new` reserved.
        self.order.clear();
        self.pivot_cols.clear();
        self.minor = field.one();
        for first in (0..self.lines.rows()).step_by(PANEL) {
            if first > 0 {
                progress::heartbeat()?;
            }
            let count = self.choose_pivots(field, first..self.lines.rows().min(first + PANEL), eligible)?;
            let multipliers = self.multipliers.block(..count, ..).t();
            dense::sub_product(
                field,
                self.lines.view_mut(),
                multipliers,
                self.pivot_lines.block(..count, ..),
            )?;
        }

        let rank = self.rank();
        self.is_basis_row.fill(false);
        for &row in &self.order {
            self.is_basis_row[row] = true;
        }
        self.order.extend((0..self.is_basis_row.len()).filter(|&row| !self.is_basis_row[row]));

        // The scaled lines have served, and the combinations take their place.
        let mut combinations = self.pivot_lines.view_mut();
        let lines = self.lines.view();
        for (pivot, &col) in self.pivot_cols.iter().enumerate() {
            let line = lines.row(col);
            for (entry, &row) in combinations.row_mut(pivot).iter_mut().zip(&self.order[rank..]) {
                entry.clone_from(&line[row]);
            }
        }
        Ok(())
    }

    /// Fills `pivot_lines` and `multipliers` for the pivots in these columns, and returns their number.
    fn choose_pivots<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        cols: Range<usize>,
        eligible: usize,
    ) -> Result<usize> {
        let minus_one = field.neg(&field.one());
        let lines = self.lines.view();
        let mut pivot_lines = self.pivot_lines.view_mut();
        let mut multipliers = self.multipliers.view_mut();
        let mut count = 0;
        for col in cols {
            let (earlier_lines, mut free_lines) = pivot_lines.view_mut().split_rows(count);
            let (earlier_multipliers, mut free_multipliers) = multipliers.view_mut().split_rows(count);

            let line = free_lines.row_mut(0);
            line.clone_from_slice(lines.row(col));
            subtract_combination(
                field,
                line,
                earlier_multipliers.view().block(.., col..=col),
                earlier_lines.view(),
            )?;
            let Some(row) = line[..eligible].iter().position(|entry| !entry.is_zero()) else { continue };
            self.order.push(row);
            self.pivot_cols.push(col);
            count += 1;
            self.minor = field.mul(&self.minor, &line[row]);

            // Every line loses its entry in the pivot's row, but the pivot's own line keeps a one there.
            let losses = free_multipliers.row_mut(0);
            for (other, loss) in losses.iter_mut().enumerate() {
                loss.clone_from(&lines[(other, row)]);
            }
            losses[col] = field.add(&losses[col], &minus_one);
            subtract_combination(
                field,
                losses,
                earlier_lines.view().block(.., row..=row),
                earlier_multipliers.view(),
            )?;

            if line[row] != field.one() {
                let inverse = field.inverse(&line[row]);
                field.scale(line, &inverse);
            }
        }
        Ok(count)
    }

    pub(super) fn rank(&self) -> usize {
        self.pivot_cols.len()
    }

    /// The basis rows, and then the others in increasing order.
    pub(super) fn order(&self) -> &[usize] {
        &self.order
    }

    pub(super) fn pivot_cols(&self) -> &[usize] {
        &self.pivot_cols
    }

    /// The determinant of the basis rows, in their order, and the pivot columns.
    pub(super) fn minor(&self) -> &E {
        &self.minor
    }

    /// The other rows by the basis rows, both as in `order`.
    pub(super) fn combinations(&self) -> MatRef<'_, E> {
        self.pivot_lines.block(..self.rank(), ..self.order.len() - self.rank()).t()
    }
}

/// Subtracts each of `rows` from `target`, times its entry in the column `weights`.
#[inline]
fn subtract_combination<F: Field>(
    field: &F,
    target: &mut [F::Elem],
    weights: MatRef<'_, F::Elem>,
    rows: MatRef<'_, F::Elem>,
) -> Result<()> {
    dense::sub_product(field, MatMut::column(target).t(), weights.t(), rows)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::field::WordPrime;
    use crate::arithmetic::kernel::Isa;
    use crate::runtime::random::Random;

    #[test]
    fn the_basis_has_the_pivots_of_an_echelon_form_across_several_panels() {
        let mut random = Random::new(1);
        for (p, rank) in [(2, PANEL + 1), (3, 2 * PANEL + 5), (131071, 3 * PANEL), (131071, PANEL - 1)] {
            let field = WordPrime::<u64>::new(p, Isa::selected());
            let (rows, cols) = (3 * PANEL + 7, 3 * PANEL + 2);
            let [left, right] = [(rows, rank), (rank, cols)].map(|(rows, cols)| {
                let mut factor = Mat::zeros(rows, cols).unwrap();
                factor.view_mut().for_each(|entry| *entry = field.random(&mut random));
                factor
            });
            let mut a = dense::product(&field, left.view(), right.view()).unwrap();
            let mut basis = RowBasis::new(rows, cols).unwrap();
            basis.load((0..rows).map(|row| a.view().row(row)));
            basis.find(&field, rows).unwrap();

            let mut echelon = dense::Echelon::new(&field, a.view_mut()).unwrap();
            echelon.pivot_cols.sort();
            assert_eq!(basis.pivot_cols, echelon.pivot_cols);
            assert_eq!(
                (0..rows).filter(|&row| basis.is_basis_row[row]).collect::<Vec<_>>(),
                echelon.pivot_rows
            );
        }
    }
}
