//! Polynomials in a matrix applied to vectors, and with them powers of any size.

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::IBig;

use super::charpoly;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Layout, Mat, Op};
use crate::polynomial::{Digits, Ring, Thresholds, reversed};
use crate::runtime::error::{Error, error};
use crate::runtime::{memory, progress};
use crate::structured::matrix::Structured;

/// Sets its second argument to a matrix times its first.
pub(crate) type Product<'a, E> = dyn Fn(MatRef<'_, E>, MatMut<'_, E>) -> Result<()> + 'a;

/// Even for a tiny matrix, a characteristic polynomial takes as long as this many products by a vector.
const MIN_STEPS: usize = 32;

/// About how many products by a vector a solve is worth.
const PRODUCTS_PER_SOLVE: usize = 4;

/// `polynomial(A) x`, by Horner's rule.
pub(crate) fn evaluate<F: Field>(
    field: &F,
    product: &Product<'_, F::Elem>,
    polynomial: &[F::Elem],
    x: MatRef<'_, F::Elem>,
) -> Result<Mat<F::Elem>> {
    let mut start = Packed::zeros(x.shape())?;
    start.view_mut().copy_from(x);
    let mut sum = Packed::zeros(x.shape())?;
    let mut next = Packed::zeros(x.shape())?;
    let coefficients = polynomial.iter().rev().skip_while(|coefficient| coefficient.is_zero());
    for (step, coefficient) in coefficients.enumerate() {
        progress::checkpoint("polynomial", step, polynomial.len())?;
        if step > 0 {
            progress::nested(|| product(sum.view_mut().view(), next.view_mut()))?;
            std::mem::swap(&mut sum, &mut next);
        }
        if !coefficient.is_zero() && !x.is_empty() {
            let start = MatRef::column(&start.entries).t();
            field.combine(&mut sum.entries, &field.one(), &[field.neg(coefficient)], start);
        }
    }
    Mat::copy_in(Layout::for_width(x.cols()), sum.view_mut().view())
}

/// Vectors without gaps between them, so that one call adds a multiple of them all.
struct Packed<E> {
    entries: Vec<E>,
    rows: usize,
    cols: usize,
}

impl<E: Element> Packed<E> {
    fn zeros((rows, cols): (usize, usize)) -> Result<Self> {
        Ok(Self { entries: memory::filled(rows * cols, E::default())?, rows, cols })
    }

    fn view_mut(&mut self) -> MatMut<'_, E> {
        let Self { entries, rows, cols } = self;
        match Layout::for_width(*cols) {
            Layout::Rows => MatMut::row_major(entries, *rows, *cols, *cols).expect("sized so"),
            Layout::Columns => MatMut::row_major(entries, *cols, *rows, *rows).expect("sized so").t(),
        }
    }
}

/// What `step` makes of `x` when it is taken `count` times.
pub(crate) fn repeat<E: Element>(
    count: usize,
    x: MatRef<'_, E>,
    step: &dyn Fn(MatRef<'_, E>) -> Result<Mat<E>>,
) -> Result<Mat<E>> {
    let mut y = Mat::copy_in(Layout::for_width(x.cols()), x)?;
    for done in 0..count {
        progress::checkpoint("power", done, count)?;
        y = progress::nested(|| step(y.view()))?;
    }
    Ok(y)
}

/// The number of products, or of solves, if taking them one at a time is the quickest way to a power.
pub(crate) fn few_steps(n: usize, exponent: &IBig) -> Option<usize> {
    let cost = if exponent.sign() == Sign::Negative { PRODUCTS_PER_SOLVE } else { 1 };
    usize::try_from(exponent.unsigned_abs()).ok().filter(|&count| count <= (n + MIN_STEPS) / cost)
}

pub(crate) fn no_negative_power() -> Error {
    error!(Singular, "the matrix is singular, so it has no negative power")
}

impl<F: Digits> Structured<F> {
    /// `op(A)^exponent x`. By Cayley and Hamilton, the power may be reduced by the characteristic polynomial.
    pub(crate) fn applied_power(
        &self,
        op: Op,
        exponent: &IBig,
        x: MatRef<'_, F::Elem>,
    ) -> Result<Mat<F::Elem>> {
        let field = self.field();
        let n = self.dim();
        if n == 0 {
            return Mat::copy_of(x);
        }
        match (few_steps(n, exponent), exponent.sign()) {
            (Some(count), Sign::Positive) => repeat(count, x, &|x| self.applied(op, x)),
            (Some(count), Sign::Negative) => {
                let elimination = self.eliminate(Some(op))?;
                if elimination.rank() < n {
                    return Err(no_negative_power());
                }
                repeat(count, x, &|x| elimination.solve(op, x)?.ok_or_else(no_negative_power))
            }
            (None, _) => {
                let characteristic = charpoly(field, &self.generator()?)?;
                let power = reduced_power(field, exponent, &characteristic)?;
                evaluate(field, &|x, y| self.apply(op, x, y), &power, x)
            }
        }
    }
}

/// `t^exponent` modulo a polynomial in t of positive degree d.
///
/// The reversed polynomial has the root 1 / t. Modulo that, `(1 / t)^(N + d - 1)` is a polynomial in 1 / t of degree
/// below d. Its product by `t^(d - 1)` is its reverse, and is `t^-N`.
fn reduced_power<F: Digits>(field: &F, exponent: &IBig, modulus: &[F::Elem]) -> Result<Vec<F::Elem>> {
    let ring = Ring::new(field, Thresholds::TUNED)?;
    let magnitude = exponent.unsigned_abs();
    if exponent.sign() == Sign::Positive {
        return ring.power_of_x(&magnitude, modulus);
    }
    if modulus[0].is_zero() {
        return Err(no_negative_power());
    }
    let degree = modulus.len() - 1;
    reversed(&ring.power_of_x(&(magnitude + (degree - 1)), &reversed(modulus)?)?)
}
