//! Products of polynomial matrices over a field: term by term, or through a convolution of their digits.

use std::ops::Range;

use super::convolution::Shape;
use super::matrix::PolyRef;
use super::wrapped::wrapped_shape;
use super::{Digits, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::strided::MatMut;
use crate::dense::{self, Mat};
use crate::runtime::progress;

/// Rough times, in multiply-adds: of a call of `Field::product`, and of reducing one of its sums.
const CALL_COST: usize = 600;
const REDUCTION_COST: usize = 5;

impl<F: Digits> Ring<'_, F> {
    pub(crate) fn product(
        &self,
        a: PolyRef<'_, F::Elem>,
        b: PolyRef<'_, F::Elem>,
    ) -> Result<PolyMat<F::Elem>> {
        self.product_powers(a, b, 0..a.len + b.len)
    }

    /// The coefficients of `a b` at `powers`, the first of which becomes the constant one.
    pub(super) fn product_powers(
        &self,
        a: PolyRef<'_, F::Elem>,
        b: PolyRef<'_, F::Elem>,
        powers: Range<usize>,
    ) -> Result<PolyMat<F::Elem>> {
        debug_assert_eq!(a.cols, b.rows());
        let end = powers.end.min((a.len + b.len).saturating_sub(1));
        if end <= powers.start || a.entries.is_empty() || b.entries.is_empty() {
            return PolyMat::zeros(a.rows(), b.cols, 0);
        }
        // Leave out the coefficients that reach no wanted power.
        let a_start = (powers.start + 1).saturating_sub(b.len);
        let b_start = (powers.start + 1).saturating_sub(a.len);
        let a = a.powers(a_start..end);
        let b = b.powers(b_start..end);
        let first = powers.start - a_start - b_start;
        let len = end - powers.start;

        let whole = self.shape_in_digits(a, b);
        let is_cheaper = |shape: &Shape| self.convolver.cost(shape) < self.convolver.cost(&whole);
        let wrapped = wrapped_shape(&self.convolver, &whole, len).filter(is_cheaper);
        let shape = wrapped.unwrap_or(whole);
        let convolution_cost = self.convolver.cost(&shape);
        let termwise_cost = termwise_cost::<F>(a, b, len);
        if convolution_cost.min(termwise_cost) >= self.thresholds.splitting_cost
            && let Some(product) = self.uneven_product(a, b, first..first + len)?
        {
            return Ok(product);
        }
        let mut product = PolyMat::zeros(a.rows(), b.cols, len)?;
        if termwise_cost <= convolution_cost && !self.thresholds.always_transform {
            self.multiply_termwise([a, b], first, &mut product)?;
        } else if wrapped.is_some() {
            self.convolve_wrapped(&shape, [a, b], first, &mut product)?;
        } else {
            self.convolve(&shape, [a, b], first, &mut product)?;
        }
        product.trim();
        Ok(product)
    }

    /// Each coefficient of `a` meets all those of `b` in one product.
    fn multiply_termwise(
        &self,
        [a, b]: [PolyRef<'_, F::Elem>; 2],
        first: usize,
        product: &mut PolyMat<F::Elem>,
    ) -> Result<()> {
        let end = first + product.len();
        for power in 0..a.len {
            progress::heartbeat()?;
            let met = b.powers(first.saturating_sub(power)..end.saturating_sub(power));
            if met.len > 0 {
                let offset = power.saturating_sub(first) * b.cols;
                let sums = product.entries_mut().block(.., offset..offset + met.entries.cols());
                dense::add_product(self.field, sums, a.coefficient(power), met.entries)?;
            }
        }
        Ok(())
    }

    /// Kronecker's substitution makes one polynomial of the digits: digit d of the coefficient of x^i goes to
    /// the power `d len + i`, where `len` is the length of the product.
    fn shape_in_digits(&self, a: PolyRef<'_, F::Elem>, b: PolyRef<'_, F::Elem>) -> Shape {
        let digits = self.convolver.digit_count();
        let last_digit = (digits - 1) * (a.len + b.len - 1);
        Shape {
            rows: a.rows(),
            inner: a.cols,
            cols: b.cols,
            pieces: 1,
            lens: [last_digit + a.len, last_digit + b.len],
            points: 2 * last_digit + a.len + b.len - 1,
            terms: a.cols * a.len.min(b.len) * digits,
        }
    }

    fn convolve(
        &self,
        shape: &Shape,
        [a, b]: [PolyRef<'_, F::Elem>; 2],
        first: usize,
        product: &mut PolyMat<F::Elem>,
    ) -> Result<()> {
        let digits = self.convolver.digit_count();
        let len = a.len + b.len - 1;
        let split_row = |operand: PolyRef<'_, F::Elem>, i: usize, words: &mut [u64]| {
            let elements = operand.entries.row(i);
            let planes = MatMut::row_major(words, digits, elements.len(), len * operand.cols);
            self.field.split(elements, planes.expect("sized so"));
        };
        let split_a = |i, words: &mut [u64]| split_row(a, i, words);
        let split_b = |i, words: &mut [u64]| split_row(b, i, words);
        let sums = self.convolver.multiply(shape, [&split_a, &split_b], first)?;

        let width = product.len() * b.cols;
        let mut planes = Mat::zeros(2 * digits - 1, width)?;
        for i in 0..product.rows() {
            progress::heartbeat()?;
            for place in 0..planes.rows() {
                sums.read_row(i, place * len + first, planes.view_mut().row_mut(place));
            }
            self.field.join(planes.view(), product.row_mut(i));
        }
        Ok(())
    }
}

/// The rough time of `wanted` coefficients of `a b`, term by term.
fn termwise_cost<F: Digits>(a: PolyRef<'_, F::Elem>, b: PolyRef<'_, F::Elem>, wanted: usize) -> usize {
    let sums = a.rows() * b.cols * b.len.min(wanted);
    let per_call = sums.saturating_mul((a.cols + REDUCTION_COST) * F::COST).saturating_add(CALL_COST);
    per_call.saturating_mul(a.len)
}
