//! A working copy of a narrow band, in which each equation is contiguous.

use std::ops::Range;

use super::Band;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel::Stairs;
use crate::dense::Op;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// Up to this many diagonals, scalar code is quicker than the call of a kernel.
const MAX_SCALAR_DIAGONALS: usize = 5;

/// Equations that are cleared and then filled at once, while they are in cache.
const CHUNK: usize = 256;

/// Equation i has the unknowns from i - `before` to i + `after`. Those outside the matrix have coefficient zero.
pub(super) struct Equations<E> {
    values: Vec<E>,
    n: usize,
    before: usize,
    after: usize,
    /// From an unknown in one equation to the same unknown in the next.
    stride: usize,
    /// Whether each equation is followed by the zeros that a kernel needs.
    is_padded: bool,
}

impl<E: Element> Equations<E> {
    /// Those of `op(band)`.
    pub(super) fn new(band: &Band<E>, op: Op) -> Result<Self> {
        let n = band.n;
        let total = band.widths.total();
        let (before, after) = op.order(band.widths.below, band.widths.above);
        let is_padded = total > MAX_SCALAR_DIAGONALS;
        let length = total + if is_padded { Stairs::<E>::PADDING } else { 0 };
        let mut values = memory::with_capacity(n * length)?;
        for start in (0..n).step_by(CHUNK) {
            progress::heartbeat()?;
            values.try_pad(CHUNK.min(n - start) * length)?;
            for (equation, slots) in (start..).zip(values[start * length..].chunks_exact_mut(length)) {
                if op == Op::Trans {
                    slots[..total].clone_from_slice(&band.values[equation * total..][..total]);
                    continue;
                }
                let cols = band.cols_of(equation);
                let mut place = band.place(equation, cols.start);
                for slot in &mut slots[cols.start + before - equation..][..cols.len()] {
                    slot.clone_from(&band.values[place]);
                    place += total - 1;
                }
            }
        }
        Ok(Self { values, n, before, after, stride: length - 1, is_padded })
    }

    pub(super) fn dim(&self) -> usize {
        self.n
    }

    /// The equations that can have `unknown`.
    #[inline]
    pub(super) fn having(&self, unknown: usize) -> Range<usize> {
        unknown.saturating_sub(self.after)..self.n.min(unknown + self.before + 1)
    }

    #[inline]
    fn place(&self, equation: usize, unknown: usize) -> usize {
        equation * self.stride + self.before + unknown
    }

    #[inline]
    pub(super) fn coefficient(&self, equation: usize, unknown: usize) -> &E {
        &self.values[self.place(equation, unknown)]
    }

    /// The coefficients of the unknowns after `unknown`.
    #[inline]
    pub(super) fn rest(&self, equation: usize, unknown: usize) -> &[E] {
        let end = self.n.min(equation + self.after + 1);
        &self.values[self.place(equation, unknown + 1)..self.place(equation, end)]
    }

    /// Takes `unknown` out of the equations after `pivot_equation`, which have it with these `coefficients`.
    /// Their coefficients of `unknown` itself are left as they are.
    #[inline(always)]
    pub(super) fn reduce<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        unknown: usize,
        pivot_equation: usize,
        coefficients: &[E],
    ) {
        let stride = self.stride;
        let pivot_length = pivot_equation + self.after - unknown;
        let pivot_place = self.place(pivot_equation, unknown);
        let values = &mut self.values[pivot_place..];
        if self.is_padded && field.reduce_stairs(Stairs { values, stride, pivot_length, coefficients }) {
            return;
        }
        let (first, later) = values.split_at_mut(stride + 1);
        let (pivot, pivot_rest) = first[..=pivot_length].split_first().expect("it has the pivot");
        for (k, coefficient) in
            coefficients.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            let minus_coefficient = field.neg(coefficient);
            let (shared, beyond) = later[k * stride..][..pivot_length + k + 1].split_at_mut(pivot_length);
            for (entry, term) in shared.iter_mut().zip(pivot_rest) {
                *entry = field.sum_of_products([pivot, &minus_coefficient], [entry, term]);
            }
            for entry in beyond {
                *entry = field.mul(pivot, entry);
            }
        }
    }
}
