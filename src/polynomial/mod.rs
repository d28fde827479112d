//! Matrices of polynomials in one variable x: products, kernels and determinants, over any finite field.
//!
//! | file | job |
//! | --- | --- |
//! | `matrix` | storage |
//! | `transform` | truncated number theoretic transforms modulo one prime |
//! | `grid` | the memory that they work in |
//! | `convolution` | products of matrices of integer polynomials, through those |
//! | `digits` | a field's elements as small integers |
//! | `product` | products over a field, term by term or as a convolution |
//! | `wrapped` | the middle of a product, from convolutions that wrap around |
//! | `uneven` | products where a few rows are much longer than the others |
//! | `row_basis` | the first independent rows of a constant matrix |
//! | `approximant` | row operations that make a matrix divisible by a power of x |
//! | `elimination` | row operations that clear columns, and with them determinants |
//! | `factors` | a determinant while its factors are collected |
//! | `univariate` | single polynomials: division, greatest common divisors and powers of x |
//!
//! The transforms and the convolution do not depend on the field's type. docs/polynomials.md has the
//! mathematics.

mod approximant;
mod convolution;
mod digits;
mod elimination;
mod factors;
mod grid;
mod matrix;
mod product;
mod row_basis;
#[cfg(test)]
pub(crate) mod tests;
mod transform;
mod uneven;
mod univariate;
mod wrapped;

pub(crate) use digits::Digits;
pub(crate) use factors::Factored;
pub(crate) use matrix::PolyMat;
pub(crate) use univariate::reversed;

use crate::Result;
use crate::arithmetic::kernel::Isa;
use convolution::Convolver;

/// Where one method takes over from another. No result depends on them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    /// An approximant basis is found one step at a time if its order is at most this,
    stepwise_order: usize,
    /// or if its order times its columns is.
    stepwise_size: usize,
    /// From this many multiply-adds, a product looks for uneven rows.
    splitting_cost: usize,
    /// Whether products go through transforms even where the estimate is against it.
    always_transform: bool,
}

impl Thresholds {
    pub(crate) const TUNED: Self =
        Self { stepwise_order: 24, stepwise_size: 512, splitting_cost: 1 << 18, always_transform: false };

    /// Small inputs then take the ways that are meant for large ones.
    #[cfg(test)]
    pub(crate) const LOWEST: Self =
        Self { stepwise_order: 1, stepwise_size: 0, splitting_cost: 0, always_transform: true };

    fn is_stepwise(&self, order: usize, cols: usize) -> bool {
        order <= self.stepwise_order || order * cols <= self.stepwise_size
    }
}

/// The polynomials over a field, with the tables that their products share. Threads may share it.
pub(crate) struct Ring<'a, F> {
    field: &'a F,
    convolver: Convolver,
    thresholds: Thresholds,
}

impl<'a, F: Digits> Ring<'a, F> {
    pub(crate) fn new(field: &'a F, thresholds: Thresholds) -> Result<Self> {
        let convolver = Convolver::new(field.digit_format(), Isa::selected())?;
        Ok(Self { field, convolver, thresholds })
    }

    pub(crate) fn field(&self) -> &'a F {
        self.field
    }
}
