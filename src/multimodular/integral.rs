//! A rational matrix with its rows scaled until its generator is made of integers.

use dashu_base::{EstimatedLog2, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::entries::by_rows;
use super::narrow::Narrow;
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
    generator: Generator<IBig>,
    /// The same matrix, where it has this form.
    pub(super) narrow: Option<Narrow>,
    pub(super) scales: Vec<UBig>,
    /// Every minor is below `2^minor_bits`, by Hadamard's bound on the rows.
    pub(super) minor_bits: usize,
}

impl Integral {
    pub(super) fn new(rational: &Generator<Rational>) -> Result<Self> {
        let mut moved = rational.converted(Clone::clone)?;
        let mut scales = memory::collect(rational.diagonal.iter().map(|entry| entry.denominator().clone()))?;
        let mut all_by_rows = true;
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut moved.triangles) {
            match by_rows(scales.len(), part, triangle)? {
                Some(rows) => *triangle = rows,
                None => all_by_rows = false,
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
        let minor_bits = hadamard_bits(&generator)?;
        ensure!(
            minor_bits <= MAX_INTEGER_BITS,
            Memory,
            "the minors may have {minor_bits} bits, above the limit of {MAX_INTEGER_BITS}"
        );
        let narrow = if all_by_rows { Narrow::new(&generator)? } else { None };
        Ok(Self { generator, narrow, scales, minor_bits })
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

    /// `op(A) x`, an interval at a time.
    pub(super) fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        let add_product = |sum: &mut IBig, a: &IBig, b: &IBig| {
            if !a.is_zero() && !b.is_zero() {
                *sum += a * b;
            }
        };
        let mut y = memory::collect(self.generator.diagonal.iter().zip(x).map(|(entry, x)| entry * x))?;
        for (pivot, l, u) in self.generator.triangles.iter().flat_map(|triangle| triangle.intervals()) {
            let ((rows, l), (cols, u)) = op.order((pivot.rows(), l), (pivot.cols(), u));
            let mut state = IBig::ZERO;
            let steps = y[rows].iter_mut().zip(l).zip(x[cols].iter().zip(u));
            let step = |((sum, l), (x, u))| {
                add_product(&mut state, u, x);
                add_product(sum, l, &state);
            };
            if pivot.part().under(op) == Part::Lower {
                steps.for_each(step)
            } else {
                steps.rev().for_each(step)
            }
        }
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

/// Within a triangle, the intervals of a row count by the triangle inequality.
fn hadamard_bits(generator: &Generator<IBig>) -> Result<usize> {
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
    Ok((logs.fold(0, u64::saturating_add) >> 20) as usize + 1)
}
