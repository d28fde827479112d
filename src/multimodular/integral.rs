//! A rational matrix with its rows scaled until its generator is made of integers.

use dashu_base::{BitTest, EstimatedLog2, Gcd};
use dashu_int::{IBig, UBig};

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

/// The integers that [`add_product`] works in.
pub(super) trait Integer: Element {
    fn add_product(&mut self, a: &Self, b: &Self);
}

impl Integer for IBig {
    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *self += a * b;
        }
    }
}

impl Integral {
    pub(super) fn new(rational: &Generator<Rational>) -> Result<Self> {
        let mut moved = rational.converted(Clone::clone)?;
        let mut scales = memory::collect(rational.diagonal.iter().map(|entry| entry.denominator().clone()))?;
        for triangle in &mut moved.triangles {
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
pub(super) fn add_product<I: Integer>(generator: &Generator<I>, op: Op, x: &[I], y: &mut [I]) {
    for ((sum, entry), x) in y.iter_mut().zip(&generator.diagonal).zip(x) {
        sum.add_product(entry, x);
    }
    for (pivot, l, u) in generator.triangles.iter().flat_map(|triangle| triangle.intervals()) {
        let ((rows, l), (cols, u)) = op.order((pivot.rows(), l), (pivot.cols(), u));
        let mut state = I::default();
        let steps = y[rows].iter_mut().zip(l).zip(x[cols].iter().zip(u));
        let step = |((sum, l), (x, u)): ((&mut I, &I), (&I, &I))| {
            state.add_product(u, x);
            sum.add_product(l, &state);
        };
        if pivot.part().under(op) == Part::Lower { steps.for_each(step) } else { steps.rev().for_each(step) }
    }
}

/// Bounds on the minors and on the entries, as `Integral` keeps them.
///
/// An interval whose u has a single value adds to one known entry of a row, and such entries count
/// exactly, which makes the bound sharp for a band. The other intervals count by the triangle inequality.
fn bounds(generator: &Generator<IBig>) -> Result<(usize, usize)> {
    let mut squares = memory::collect(generator.diagonal.iter().map(IBig::sqr))?;
    for triangle in &generator.triangles {
        let (mut singles, mut spread) =
            (memory::filled(squares.len(), UBig::ZERO)?, memory::filled(squares.len(), UBig::ZERO)?);
        for (pivot, l, u) in triangle.intervals() {
            progress::heartbeat()?;
            // Pivots have distinct columns, and a single value is at the pivot, where it is 1 or -1.
            let square: UBig = u.iter().map(IBig::sqr).sum();
            let norm = ceil_sqrt(&square);
            for (row, value) in pivot.rows().zip(l).filter(|(_, value)| !value.is_zero()) {
                if square.is_one() {
                    singles[row] += value.sqr()
                } else {
                    spread[row] += dashu_base::UnsignedAbs::unsigned_abs(value) * &norm
                }
            }
        }
        for ((square, single), spread) in squares.iter_mut().zip(singles).zip(spread) {
            *square += if spread.is_zero() { single } else { (ceil_sqrt(&single) + spread).sqr() };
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

fn ceil_sqrt(square: &UBig) -> UBig {
    let (root, remainder) = dashu_base::SquareRootRem::sqrt_rem(square);
    root + u8::from(!remainder.is_zero())
}
