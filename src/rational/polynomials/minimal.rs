//! Minimal polynomials over Q, of a matrix and of vectors.
//!
//! Let D A be an integer matrix, none of whose rows has an absolute sum above R. Its minimal polynomial has integer
//! coefficients. That modulo a prime is a divisor, and is the same for all but a few primes. So Chinese remaindering on
//! the primes of the highest degree gives a polynomial f for which f(D A) is zero modulo their product. It is zero once
//! that product exceeds the sum of |f_i| R^i. No polynomial of lower degree will do, since none does modulo a prime.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::ELIMINATIONS_PER_POLYNOMIAL;
use crate::Result;
use crate::arithmetic::field::{Field, Rational};
use crate::arithmetic::multimodular::{Magnitude, PrimeField, Primes, ResidueSystem, check_bits, primes_for};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Layout, Mat, Op};
use crate::polynomial::reversed;
use crate::rational::ExactMatrix;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::matrix::Structured;
use crate::structured::polynomials;

/// The polynomial of an image of the matrix.
type Modular<'a> = &'a (dyn Fn(&Structured<PrimeField>) -> Result<Vec<u64>> + Sync);

impl ExactMatrix {
    /// Monic, and the constant first.
    pub(crate) fn minpoly(&self) -> Result<Vec<Rational>> {
        match self.inverse_of() {
            Some(original) => of_inverse(&original.minpoly()?),
            None => self.remaindered_divisor(Magnitude::ONE, &Structured::minpoly),
        }
    }

    /// The monic polynomial f of least degree for which f(A) x is zero.
    pub(super) fn annihilator(&self, x: MatRef<'_, IBig>) -> Result<Vec<Rational>> {
        if let Some(original) = self.inverse_of() {
            return of_inverse(&original.annihilator(x)?);
        }
        let magnitudes = x.entries().map(|(_, entry)| Magnitude::of_natural(&entry.unsigned_abs()));
        let largest = magnitudes.fold(Magnitude::ONE, Magnitude::max);
        self.remaindered_divisor(largest, &|image| modular_annihilator(image, x))
    }

    /// A D for which D A is an integer matrix.
    pub(super) fn common_denominator(&self) -> Result<UBig> {
        let bounds = self.bounds()?;
        Ok(bounds.rows.scales.common_multiple()? * bounds.cols.scales.common_multiple()?)
    }

    /// The polynomial kills vectors whose entries are at most `largest`.
    fn remaindered_divisor(&self, largest: Magnitude, modular: Modular<'_>) -> Result<Vec<Rational>> {
        let scale = self.common_denominator()?;
        let radius = self.row_sum_bound()?.times(Magnitude::of_natural(&scale));
        let work = self.work_per_prime().saturating_mul(2 * ELIMINATIONS_PER_POLYNOMIAL);
        let of_scaled = |field: &PrimeField| {
            let scale = field.integer(scale.as_ibig());
            let Some(image) = self.image(field)?.filter(|_| scale != 0) else { return Ok(None) };
            modular(&image.scaled(&scale)?).map(Some)
        };

        let mut primes = Primes::default();
        let mut best: Vec<(u64, Vec<u64>)> = Vec::new();
        let mut missing = 1;
        loop {
            for (p, image) in primes.images("minpoly", primes.delivered() + missing, work, &of_scaled)? {
                best.retain(|(_, known)| known.len() >= image.len());
                if best.first().is_none_or(|(_, known)| known.len() == image.len()) {
                    best.try_push((p, image))?;
                }
            }
            let degree = best[0].1.len() - 1;
            if degree == self.dim() {
                return self.remaindered_charpoly();
            }
            // The roots of the true polynomial are at most R, so its sum is at most (2 R)^degree.
            let bound = radius.plus(radius).pow(degree).times(largest);
            let needed = primes_for(check_bits(bound.bits())? + 2);
            missing = needed.saturating_sub(best.len());
            if missing > 0 {
                continue;
            }
            let system = ResidueSystem::new(&memory::collect(best.iter().map(|&(p, _)| p))?)?;
            let coefficients = memory::try_collect((0..=degree).map(|power| {
                progress::heartbeat()?;
                Ok(system.integer(|k| best[k].1[power]))
            }))?;
            let sum = coefficients.iter().rev().fold(Magnitude::ZERO, |high, coefficient| {
                high.times(radius).plus(Magnitude::of_natural(&coefficient.unsigned_abs()))
            });
            if primes_for(sum.times(largest).bits()) <= best.len() {
                return with_roots_over(coefficients, &scale);
            }
            missing = 1;
        }
    }

    /// At least one, and at least the sum of the absolute values in any row.
    fn row_sum_bound(&self) -> Result<Magnitude> {
        if self.entries().is_none() {
            return Ok(self.largest_row_sum(Op::NoTrans)?.max(Magnitude::ONE));
        }
        let mut sums = memory::filled(self.dim(), Magnitude::ZERO)?;
        self.for_each_nonzero(|(row, _), value| {
            sums[row] = sums[row].plus(Magnitude::of(value));
            Ok(())
        })?;
        Ok(sums.into_iter().fold(Magnitude::ONE, Magnitude::max))
    }
}

pub(super) fn modular_annihilator(image: &Structured<PrimeField>, x: MatRef<'_, IBig>) -> Result<Vec<u64>> {
    polynomials::annihilator(image, residues(image.field(), x)?.view())
}

pub(super) fn residues(field: &PrimeField, x: MatRef<'_, IBig>) -> Result<Mat<u64>> {
    let mut residues = Mat::zeros_in(Layout::for_width(x.cols()), x.rows(), x.cols())?;
    residues.view_mut().zip_with(x, |residue, integer| *residue = field.integer(integer));
    Ok(residues)
}

/// The monic polynomial whose roots are those of a monic one, divided by `scale`.
fn with_roots_over(coefficients: Vec<IBig>, scale: &UBig) -> Result<Vec<Rational>> {
    let mut power = UBig::ONE;
    let mut divided = memory::try_collect(coefficients.into_iter().rev().map(|coefficient| {
        progress::heartbeat()?;
        let next = &power * scale;
        Ok(Rational::new(coefficient, std::mem::replace(&mut power, next)))
    }))?;
    divided.reverse();
    Ok(divided)
}

/// The monic polynomial whose roots are the inverses of those of `polynomial`, of which none is zero.
pub(super) fn of_inverse(polynomial: &[Rational]) -> Result<Vec<Rational>> {
    let scale = polynomial[0].inverse();
    memory::try_collect(reversed(polynomial)?.iter().map(|coefficient| {
        progress::heartbeat()?;
        Ok(coefficient.times(&scale))
    }))
}
