//! Powers of any size applied to vectors, over Q.
//!
//! A^N x is r(A) x, where r is t^N modulo the polynomial of least degree that kills x. If the roots of that are zero or
//! roots of unity, r stays short, whatever N is. Otherwise the result grows in proportion to N, and [`growth`] tells
//! beforehand whether it can be held.

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::growth;
use super::minimal::{modular_annihilator, of_inverse, residues};
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::multimodular::{self, PrimeField, Primes, ResidueSystem};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat, Op};
use crate::rational::ExactMatrix;
use crate::rational::apply::cleared;
use crate::runtime::error::ensure;
use crate::runtime::{memory, progress};
use crate::structured::polynomials::{evaluate, few_steps, no_negative_power, repeat};

/// The rough time of one product of long numbers in a power of t, in steps of a product by the matrix.
const LONG_PRODUCT_COST: f64 = 0.25;

impl ExactMatrix {
    /// `op(A)^exponent x`. If the caller `wants_words`, it may fail with `Range` where those cannot hold the result.
    pub(crate) fn applied_power(
        &self,
        op: Op,
        exponent: &IBig,
        x: MatRef<'_, Rational>,
        wants_words: bool,
    ) -> Result<Mat<Rational>> {
        if let Some(original) = self.inverse_of() {
            return original.applied_power(op, &-exponent, x, wants_words);
        }
        if op == Op::Trans {
            return self.copied(op)?.applied_power(Op::NoTrans, exponent, x, wants_words);
        }
        if exponent.sign() == Sign::Negative && self.rank()? < self.dim() {
            return Err(no_negative_power());
        }
        if x.entries().all(|(_, entry)| entry.is_zero()) {
            return Mat::copy_of(x);
        }
        match (few_steps(self.dim(), exponent), exponent.sign()) {
            (Some(count), Sign::Positive) => repeat(count, x, &|x| self.applied(op, x)),
            (Some(count), Sign::Negative) => {
                let elimination = self.eliminate(Some(op))?;
                repeat(count, x, &|x| elimination.solve(op, x)?.ok_or_else(no_negative_power))
            }
            (None, _) => self.applied_high_power(exponent, x, wants_words),
        }
    }

    fn applied_high_power(
        &self,
        exponent: &IBig,
        x: MatRef<'_, Rational>,
        wants_words: bool,
    ) -> Result<Mat<Rational>> {
        let (integers, denominator) =
            cleared(&memory::collect(x.entries().map(|(_, entry)| entry.clone()))?)?;
        let integers = MatRef::row_major(&integers, x.rows(), x.cols(), x.cols()).expect("sized so");
        let count = exponent.unsigned_abs();

        // One prime mostly shows a result to be too large, long before the exact polynomial is known.
        let image = Primes::default().next_image(&|field| self.image(field))?;
        let modular = modular_annihilator(&image, integers)?;
        if !growth::may_stay_short(image.field(), &modular)? {
            if modular.len() > self.dim() {
                growth::check(&count, growth::least_rate(self.dim()), 1)?;
            }
            if wants_words {
                self.check_words(exponent, integers, &denominator)?;
            }
        }

        // The roots of `polynomial` are those whose powers are wanted, and times `scale` they are algebraic integers.
        let mut polynomial = self.annihilator(integers)?;
        let is_negative = exponent.sign() == Sign::Negative;
        if is_negative {
            polynomial = of_inverse(&polynomial)?;
        }
        let (_, mut scale) = cleared(&polynomial)?;
        if !is_negative {
            scale = scale.gcd(self.common_denominator()?);
        }
        let degree = polynomial.len() - 1;
        let rate = growth::rate(&polynomial)?;
        growth::check(&count, rate, degree)?;

        if let Ok(steps) = usize::try_from(exponent)
            && self.prefers_steps(steps, degree, rate)
        {
            return repeat(steps, x, &|x| self.applied(Op::NoTrans, x));
        }
        // As in a finite field, t^-N is the reverse of (1 / t)^(N + degree - 1).
        let count = if is_negative { count + (degree - 1) } else { count };
        let (mut remainder, divisor) = power_of_root(&polynomial, &scale, &count)?;
        if is_negative {
            remainder.reverse();
        }
        let sums = evaluate(&Rationals, &|x, y| self.apply(Op::NoTrans, x, y), &remainder, x)?;
        divided(sums.view(), &divisor)
    }

    /// Whether a product for each step is quicker than squaring a polynomial of this `degree`, whose coefficients gain
    /// `rate` bits in a step.
    fn prefers_steps(&self, steps: usize, degree: usize, rate: f64) -> bool {
        let words = 1.0 + steps as f64 * rate / 64.0;
        let by_steps = steps as f64 * self.body.values().len() as f64;
        let by_squares =
            LONG_PRODUCT_COST * (degree * degree) as f64 * (words.sqrt() + steps.bit_len() as f64);
        by_steps < by_squares
    }

    /// Fails with `Range` if the residues modulo two primes show that an entry is no integer of 64 bits.
    fn check_words(&self, exponent: &IBig, numerators: MatRef<'_, IBig>, denominator: &UBig) -> Result<()> {
        let power_modulo = |field: &PrimeField| {
            let divisor = field.integer(denominator.as_ibig());
            let Some(image) = self.image(field)?.filter(|_| divisor != 0) else { return Ok(None) };
            if exponent.sign() == Sign::Negative && image.rank()? < self.dim() {
                return Ok(None);
            }
            let mut power =
                image.applied_power(Op::NoTrans, exponent, residues(field, numerators)?.view())?;
            dense::scale(field, power.view_mut(), &field.inverse(&divisor));
            Ok(Some(power))
        };
        let images = Primes::default().images("power", 2, self.work_per_prime(), &power_modulo)?;
        let system = ResidueSystem::new(&[images[0].0, images[1].0])?;
        for ((row, col), _) in numerators.entries() {
            let bits = system.integer(|k| images[k].1[(row, col)]).bit_len();
            ensure!(bits <= 64, Range, "y[{row}][{col}] is a fraction or has more than 64 bits");
        }
        Ok(())
    }
}

/// `t^count` modulo a monic `polynomial` of positive degree, as integer coefficients over one divisor. The work is on
/// z = `scale` t, whose polynomial has integer coefficients.
fn power_of_root(polynomial: &[Rational], scale: &UBig, count: &UBig) -> Result<(Vec<Rational>, UBig)> {
    let degree = polynomial.len() - 1;
    let of_z = memory::try_collect((0..degree).map(|power| {
        progress::heartbeat()?;
        Ok(polynomial[power].cleared_by(&scale.pow(degree - power)))
    }))?;
    let divisor = if scale.is_one() { UBig::ONE } else { scale.pow(growth::exponent_of(scale, count)?) };

    let mut power = memory::filled(degree, IBig::ZERO)?;
    power[0] = IBig::ONE;
    let bits = count.bit_len();
    for bit in (0..bits).rev() {
        progress::checkpoint("power", bits - 1 - bit, bits)?;
        growth::check_square(&power)?;
        power = square_modulo(&power, usize::from(count.bit(bit)), &of_z)?;
    }
    let of_t =
        power.into_iter().enumerate().map(|(index, coefficient)| (coefficient * scale.pow(index)).into());
    Ok((memory::collect(of_t)?, divisor))
}

/// `a^2 z^shift`, modulo the monic polynomial whose other coefficients are `lower`.
fn square_modulo(a: &[IBig], shift: usize, lower: &[IBig]) -> Result<Vec<IBig>> {
    let degree = lower.len();
    let mut square = memory::filled(2 * degree, IBig::ZERO)?;
    for (i, first) in a.iter().enumerate().filter(|(_, first)| !first.is_zero()) {
        square[2 * i + shift] += first.sqr();
        let doubled = first << 1;
        for (j, second) in a[..i].iter().enumerate().filter(|(_, second)| !second.is_zero()) {
            progress::heartbeat()?;
            square[i + j + shift] += &doubled * second;
        }
    }
    for offset in (0..degree).rev() {
        let leading = square.pop().expect("it has degree + offset + 1 terms");
        for (term, coefficient) in square[offset..].iter_mut().zip(lower) {
            if !leading.is_zero() && !coefficient.is_zero() {
                progress::heartbeat()?;
                *term -= &leading * coefficient;
            }
        }
    }
    Ok(square)
}

fn divided(values: MatRef<'_, Rational>, divisor: &UBig) -> Result<Mat<Rational>> {
    let (numerators, common) = cleared(&memory::collect(values.entries().map(|(_, entry)| entry.clone()))?)?;
    let quotients = multimodular::lowest_terms(numerators, &(common * divisor))?;
    let mut result = Mat::zeros_in(Layout::Columns, values.rows(), values.cols())?;
    for ((position, _), quotient) in values.entries().zip(quotients) {
        result[position] = quotient;
    }
    Ok(result)
}
