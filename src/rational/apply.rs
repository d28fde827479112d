//! Products by vectors: directly where all the entries are kept, and else through the images of the skeleton.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::entries::Entries;
use super::scales::{Scales, lcm};
use super::values::{self, Values};
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::kernel;
use crate::arithmetic::multimodular::{self, Magnitude, PRIME_BITS};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::view::View;
use crate::dense::{Layout, Mat, Op};
use crate::runtime::memory;
use crate::runtime::{progress, threads};

/// The rough time of an operation on big numbers, in multiply-adds of the kernels.
const BIG_NUMBER_COST: usize = 1000;

/// Rows of a product in machine integers between two checkpoints.
const CHECKPOINT_ROWS: usize = 256;

impl ExactMatrix {
    /// `y = op(A) x`.
    pub(crate) fn apply(&self, op: Op, x: MatRef<'_, Rational>, mut y: MatMut<'_, Rational>) -> Result<()> {
        if y.is_empty() {
            return Ok(());
        }
        let rows = self.entries().map(|entries| entries.under(op)).transpose()?;
        let factors = rows.as_ref().map(|rows| rows.values.to_rationals()).transpose()?;
        let column = |j: usize| {
            progress::checkpoint("apply", j, x.cols())?;
            let x = memory::collect((0..x.rows()).map(|i| &x[(i, j)]))?;
            match rows.as_ref().zip(factors.as_ref()) {
                Some((rows, factors)) => rows.dots(factors, &x),
                None => self.times_fractions(op, &x),
            }
        };
        let work = self.body.values().len().saturating_mul(BIG_NUMBER_COST);
        for (j, column) in threads::map(0..x.cols(), work, &column)?.into_iter().enumerate() {
            column.into_iter().enumerate().for_each(|(i, value)| y[(i, j)] = value);
        }
        Ok(())
    }

    pub(crate) fn applied(&self, op: Op, x: MatRef<'_, Rational>) -> Result<Mat<Rational>> {
        let mut y = Mat::zeros_in(Layout::Columns, x.rows(), x.cols())?;
        self.apply(op, x, y.view_mut())?;
        Ok(y)
    }

    /// `op(A) x` without any big number. `None` unless both hold machine integers, and the result is sure to be short.
    pub(crate) fn applied_to_integers(&self, op: Op, view: View<'_>) -> Result<Option<Mat<i64>>> {
        let Values::Small(values) = self.body.values() else { return Ok(None) };
        if !self.bounds()?.is_integral() {
            return Ok(None);
        }
        let (rows, cols) = view.shape();
        let layout = Layout::for_width(cols);
        let mut x = Mat::zeros_in(layout, rows, cols)?;
        if x.view().is_empty() || !view.read_integers((0, 0), x.view_mut()) {
            return Ok(None);
        }
        let lines = if layout == Layout::Rows { x.view() } else { x.view().t() };
        let magnitudes = |i: usize| lines.row(i).iter().fold(0, |all, value| all | value.unsigned_abs());
        let largest = (0..lines.rows()).map(magnitudes).max().unwrap_or(0);
        let bits = self.largest_row_sum(op)?.times(Magnitude::power_of_two(largest.bit_len())).bits();

        let mut y = Mat::zeros_in(layout, x.rows(), x.cols())?;
        match &self.body {
            KeptEntries::Entries(entries) if bits < 64 => {
                entries.add_product(values, op, x.view(), y.view_mut())?
            }
            KeptEntries::Skeleton(_) if bits < PRIME_BITS - 1 => {
                let images = self.images(bits)?;
                let image = &images.matrices[0];
                let mut residues = Mat::zeros_in(layout, 2 * x.rows(), x.cols())?;
                let (mut input, mut output) = residues.view_mut().split_rows(x.rows());
                image.field().import(x.view(), input.view_mut());
                image.apply(op, input.view(), output.view_mut())?;
                image.field().export(output.view(), y.view_mut(), true);
            }
            _ => return Ok(None),
        }
        Ok(Some(y))
    }

    /// With N = R A C the integer matrix, A x is N (x / C) / R.
    fn times_fractions(&self, op: Op, x: &[&Rational]) -> Result<Vec<Rational>> {
        let bounds = self.bounds()?;
        let (outer, inner) = op.order(&bounds.rows.scales, &bounds.cols.scales);
        let over_scale = |(k, value): (usize, &&Rational)| {
            values::checkpoint(k)?;
            Ok((*value).clone().over(inner.get(k)))
        };
        let (integers, denominator) = cleared(&memory::try_collect(x.iter().enumerate().map(over_scale))?)?;
        divided(self.integral()?.times_integers(op, &integers)?, outer, &denominator)
    }

    /// `op(A) x` for an integer matrix.
    pub(super) fn times_integers(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        if let Some(entries) = self.entries() {
            return entries.times_integers(op, x);
        }
        let bits = x.iter().map(BitTest::bit_len).max().unwrap_or(0);
        if bits <= self.piece_bits()? {
            return self.images(self.largest_row_sum(op)?.bits() + bits + 1)?.times(op, x);
        }
        // By halves, so that a long vector needs no more images than a short one.
        let shift = bits / 2;
        let high = memory::collect(x.iter().map(|value| value >> shift))?;
        let low = memory::collect(x.iter().zip(&high).map(|(value, high)| value - (high << shift)))?;
        let high = self.times_integers(op, &high)?;
        let low = self.times_integers(op, &low)?;
        memory::collect(high.into_iter().zip(low).map(|(high, low)| (high << shift) + low))
    }
}

/// The numerators of a vector over its least common denominator, and that denominator.
pub(super) fn cleared(vector: &[Rational]) -> Result<(Vec<IBig>, UBig)> {
    let mut denominator = UBig::ONE;
    for (index, value) in vector.iter().enumerate() {
        values::checkpoint(index)?;
        denominator = lcm(&denominator, value.denominator());
    }
    let numerator = |(index, value): (usize, &Rational)| {
        values::checkpoint(index)?;
        Ok(value.cleared_by(&denominator))
    };
    Ok((memory::try_collect(vector.iter().enumerate().map(numerator))?, denominator))
}

/// Each of `integers` over its scale and `denominator`.
fn divided(integers: Vec<IBig>, scales: &Scales, denominator: &UBig) -> Result<Vec<Rational>> {
    if let Some(scale) = scales.uniform() {
        return multimodular::lowest_terms(integers, &(scale * denominator));
    }
    memory::try_collect(integers.into_iter().enumerate().map(|(index, integer)| {
        progress::heartbeat()?;
        Ok(Rational::new(integer, scales.get(index) * denominator))
    }))
}

impl Entries {
    /// The product by `x`, where `factors` are the values. Each row has its own denominator.
    fn dots(&self, factors: &[Rational], x: &[&Rational]) -> Result<Vec<Rational>> {
        memory::try_collect((0..self.dim()).map(|row| {
            progress::heartbeat()?;
            let pairs = self.places(row).map(|place| (&factors[place], x[self.col_at(place)]));
            Ok(Rationals::dot(&mut pairs.filter(|(_, value)| !value.is_zero())))
        }))
    }

    /// `op(self) x` for integer values.
    pub(super) fn times_integers(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        let (len, _) = op.order(self.height(), self.width);
        let mut y = memory::filled(len, IBig::ZERO)?;
        for (place, (row, col)) in self.positions().enumerate() {
            values::checkpoint(place)?;
            let (to, from) = op.order(row, col);
            if !x[from].is_zero() {
                y[to] += self.values.get(place).numerator() * &x[from];
            }
        }
        Ok(y)
    }

    /// `y += op(self) x`, where no sum can overflow. Both are laid out as [`Layout::for_width`] says.
    fn add_product(&self, values: &[i64], op: Op, x: MatRef<'_, i64>, mut y: MatMut<'_, i64>) -> Result<()> {
        for first in (0..self.dim()).step_by(CHECKPOINT_ROWS) {
            progress::checkpoint("apply", first, self.dim())?;
            let rows = first..self.dim().min(first + CHECKPOINT_ROWS);
            if Layout::for_width(x.cols()) == Layout::Rows {
                kernel::vectorized(
                    #[inline(always)]
                    || self.add_rows(values, op, rows, x, y.view_mut()),
                );
                continue;
            }
            for j in 0..x.cols() {
                self.add_column(values, op, rows.clone(), x.t().row(j), y.view_mut().t().row_mut(j));
            }
        }
        Ok(())
    }

    /// The share of our `rows` in a product by many columns.
    #[inline(always)]
    fn add_rows(
        &self,
        values: &[i64],
        op: Op,
        rows: Range<usize>,
        x: MatRef<'_, i64>,
        mut y: MatMut<'_, i64>,
    ) {
        for row in rows {
            for (&col, &value) in self.cols_of(row).iter().zip(&values[self.places(row)]) {
                let (to, from) = op.order(row, col as usize);
                for (sum, &entry) in y.row_mut(to).iter_mut().zip(x.row(from)) {
                    *sum += value * entry;
                }
            }
        }
    }

    /// The share of our `rows` in a product by one column.
    fn add_column(&self, values: &[i64], op: Op, rows: Range<usize>, x: &[i64], y: &mut [i64]) {
        for row in rows {
            let entries = self.cols_of(row).iter().zip(&values[self.places(row)]);
            match op {
                Op::NoTrans => y[row] += entries.map(|(&col, &value)| value * x[col as usize]).sum::<i64>(),
                Op::Trans => entries.for_each(|(&col, &value)| y[col as usize] += value * x[row]),
            }
        }
    }
}
