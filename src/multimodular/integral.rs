//! A rational matrix with its rows scaled until its generator is made of integers.

use dashu_base::{BitTest, EstimatedLog2, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::rows::by_rows;
use crate::Result;
use crate::bruhat::Generator;
use crate::dense::{Op, Part};
use crate::field::{Element, Field, Rational, WordPrime};
use crate::runtime::error::ensure;
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::{memory, progress};
use crate::sss::Sss;

/// `diag(scales) A`. It has an image modulo every prime.
pub(super) struct Integral {
    pub(super) generator: Generator<IBig>,
    pub(super) scales: Vec<UBig>,
    /// Every minor is below `2^minor_bits`, by Hadamard's bound on the rows.
    pub(super) minor_bits: usize,
    /// Every entry, and every product of a value of l by one of u, is below `2^entry_bits`.
    pub(super) entry_bits: usize,
}

/// The integers that [`add_product`] works in, and those that hold their sums.
pub(super) trait Integer: Element {
    type Sum: Default;

    fn add_product(sum: &mut Self::Sum, a: &Self, b: &Self);
    fn add_multiple(sum: &mut Self::Sum, a: &Self, b: &Self::Sum);
}

impl Integer for IBig {
    type Sum = Self;

    #[inline]
    fn add_product(sum: &mut Self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *sum += a * b;
        }
    }

    #[inline]
    fn add_multiple(sum: &mut Self, a: &Self, b: &Self) {
        Self::add_product(sum, a, b);
    }
}

impl Integral {
    pub(super) fn new(rational: &Generator<Rational>) -> Result<Self> {
        let mut moved = rational.converted(Clone::clone)?;
        let mut scales = memory::collect(rational.diagonal.iter().map(|entry| entry.denominator().clone()))?;
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut moved.triangles) {
            if let Some(rows) = by_rows(scales.len(), part, triangle)? {
                *triangle = rows;
            }
            for index in 0..triangle.len() {
                progress::heartbeat()?;
                let (pivot, l, u) = triangle.interval_mut(index);
                move_content(u, l);
                l.iter()
                    .zip(&mut scales[pivot.rows()])
                    .for_each(|(value, scale)| *scale = value.widen(std::mem::take(scale)));
            }
        }
        let clear = |values: &mut [Rational], scales: &[UBig]| {
            values.iter_mut().zip(scales).for_each(|(value, scale)| *value = value.cleared_by(scale).into())
        };
        clear(&mut moved.diagonal, &scales);
        for triangle in &mut moved.triangles {
            for index in 0..triangle.len() {
                let (pivot, l, _) = triangle.interval_mut(index);
                clear(l, &scales[pivot.rows()]);
            }
        }
        let generator = moved.converted(|value| value.numerator().clone())?;
        let (minor_bits, entry_bits) = bounds(&generator)?;
        ensure!(
            minor_bits <= MAX_INTEGER_BITS,
            Memory,
            "the minors may have {minor_bits} bits, above the limit of {MAX_INTEGER_BITS}"
        );
        Ok(Self { generator, scales, minor_bits, entry_bits })
    }

    pub(super) fn dim(&self) -> usize {
        self.generator.dim()
    }

    pub(super) fn modulo(&self, field: &WordPrime<u64>) -> Result<Sss<u64>> {
        self.generator.converted(|value| field.integer(value))?.balanced(field)
    }

    /// The rough cost of one elimination modulo a prime.
    pub(super) fn elimination_work(&self) -> usize {
        let width = self.generator.mean_width() + 32;
        (self.dim() * 16).saturating_mul(width * width)
    }

    pub(super) fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        let mut y = memory::filled(x.len(), IBig::ZERO)?;
        add_product(&self.generator, op, x, &mut y);
        Ok(y)
    }
}

/// Makes `u` a primitive integer vector, and gives its content to `l`.
fn move_content(u: &mut [Rational], l: &mut [Rational]) {
    let denominator = u.iter().fold(UBig::ONE, |multiple, value| value.widen(multiple));
    let nonzero = u.iter().filter(|value| !value.is_zero());
    let numerator =
        nonzero.fold(
            UBig::ZERO,
            |divisor, value| if divisor.is_one() { divisor } else { value.numerator().gcd(&divisor) },
        );
    let content = Rational::new(numerator.into(), denominator);
    if content != Rational::ONE {
        let inverse = content.inverse();
        u.iter_mut().for_each(|value| *value = value.times(&inverse));
        l.iter_mut().for_each(|value| *value = value.times(&content));
    }
}

/// `y += op(A) x`, an interval at a time.
pub(super) fn add_product<I: Integer>(generator: &Generator<I>, op: Op, x: &[I], y: &mut [I::Sum]) {
    for ((sum, entry), x) in y.iter_mut().zip(&generator.diagonal).zip(x) {
        I::add_product(sum, entry, x);
    }
    for (pivot, l, u) in generator.triangles.iter().flat_map(|triangle| triangle.intervals()) {
        let ((rows, l), (cols, u)) = op.order((pivot.rows(), l), (pivot.cols(), u));
        let mut state = I::Sum::default();
        let steps = y[rows].iter_mut().zip(l).zip(x[cols].iter().zip(u));
        let step = |((sum, l), (x, u)): ((&mut I::Sum, &I), (&I, &I))| {
            I::add_product(&mut state, u, x);
            I::add_multiple(sum, l, &state);
        };
        if pivot.part().under(op) == Part::Lower { steps.for_each(step) } else { steps.rev().for_each(step) }
    }
}

/// Bounds on the minors and on the entries, as `Integral` keeps them. Within a triangle, the intervals
/// of a row count by the triangle inequality.
fn bounds(generator: &Generator<IBig>) -> Result<(usize, usize)> {
    /// The norms keep this many bits after the point.
    const PRECISION: usize = 16;

    let mut squares = memory::collect(generator.diagonal.iter().map(IBig::sqr))?;
    for triangle in &generator.triangles {
        let mut norms = memory::filled(squares.len(), UBig::ZERO)?;
        for (pivot, l, u) in triangle.intervals() {
            progress::heartbeat()?;
            let norm = (u.iter().map(IBig::sqr).sum::<UBig>() << (2 * PRECISION)).sqrt() + 1u8;
            norms[pivot.rows()]
                .iter_mut()
                .zip(l)
                .for_each(|(sum, value)| *sum += value.unsigned_abs() * &norm);
        }
        for (square, norm) in squares.iter_mut().zip(norms).filter(|(_, norm)| !norm.is_zero()) {
            // The true square is an integer, so this one can be rounded down.
            *square += norm.sqr() >> (2 * PRECISION);
        }
    }
    // In units of 2^-20 bits, each rounded up.
    let logs = squares
        .iter()
        .filter(|square| !square.is_zero())
        .map(|square| (f64::from(square.log2_bounds().1) * f64::from(1 << 19)) as u64 + 1);
    let largest = squares.iter().map(|square| square.bit_len().div_ceil(2)).max().unwrap_or(0);
    Ok(((logs.fold(0, u64::saturating_add) >> 20) as usize + 1, largest))
}
