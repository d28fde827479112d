//! The middle coefficients of a short matrix times a long one, by products modulo x^N - 1.
//!
//! If `a` has m coefficients and a piece of `b` has N, only the first m - 1 coefficients of their product are
//! spoilt by wrapping around. So overlapping pieces of `b`, side by side, give any range of the true product.
//! The transform of `a` is then short, and serves them all.

use super::convolution::{Convolver, Shape};
use super::matrix::PolyRef;
use super::{Digits, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::{memory, progress};

/// The cheapest wrapped product for `wanted` coefficients of the `whole` one. Its columns are those of all
/// the pieces. `None` where an element has several digits, which take the place of the wrapping.
pub(super) fn wrapped_shape(convolver: &Convolver, whole: &Shape, wanted: usize) -> Option<Shape> {
    let a_len = whole.lens[0];
    let shape = |points: usize| {
        let pieces = wanted.div_ceil(points + 1 - a_len);
        Shape { cols: pieces * whole.cols, pieces, lens: [a_len, points], points, ..*whole }
    };
    let least = (a_len + a_len / 4).next_power_of_two();
    let candidates = [least, 2 * least, 4 * least].into_iter().filter(|&points| points < whole.points);
    candidates.filter(|_| convolver.digit_count() == 1).map(shape).min_by_key(|shape| convolver.cost(shape))
}

impl<F: Digits> Ring<'_, F> {
    /// Fills `product` with the coefficients of `a b` from `first` on.
    pub(super) fn convolve_wrapped(
        &self,
        shape: &Shape,
        [a, b]: [PolyRef<'_, F::Elem>; 2],
        first: usize,
        product: &mut PolyMat<F::Elem>,
    ) -> Result<()> {
        let spoilt = a.len - 1;
        let step = shape.points - spoilt;
        let split = |elements: &[F::Elem], words: &mut [u64]| {
            self.field.split(elements, MatMut::column(&mut words[..elements.len()]).t());
        };
        let split_a = |i, words: &mut [u64]| split(a.entries.row(i), words);
        let split_piece = |index: usize, words: &mut [u64]| {
            // A piece starts `spoilt` powers before the first that it gives, and so perhaps before `b` does.
            let first_given = first + index % shape.pieces * step;
            let start = first_given.saturating_sub(spoilt);
            let padding = spoilt.saturating_sub(first_given);
            let piece = b.powers(start..first_given + step);
            words.fill(0);
            split(piece.entries.row(index / shape.pieces), &mut words[padding * b.cols..]);
        };
        let sums = self.convolver.multiply(shape, [&split_a, &split_piece], spoilt)?;

        let mut words = memory::filled(step * b.cols, 0)?;
        for i in 0..product.rows() {
            progress::heartbeat()?;
            for (piece, elements) in product.row_mut(i).chunks_mut(step * b.cols).enumerate() {
                let words = &mut words[..elements.len()];
                sums.read_row(i * shape.pieces + piece, spoilt, words);
                self.field.join(MatRef::column(words).t(), elements);
            }
        }
        Ok(())
    }
}
