//! Characteristic polynomials and polynomial determinants, by Chinese remaindering up to a proven bound.
//! [`minimal`] and [`power`] build on them.

mod growth;
mod minimal;
mod power;

use dashu_int::UBig;

use super::ExactMatrix;
use super::bounds::{Bounds, Lines};
use super::scales::{Scales, lcm};
use crate::Result;
use crate::arithmetic::field::{Field, Rational};
use crate::arithmetic::multimodular::{self, Magnitude, PrimeField, Primes, ResidueSystem};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::polynomials;

/// About how many eliminations a polynomial modulo a prime is worth.
const ELIMINATIONS_PER_POLYNOMIAL: usize = 16;

/// The coefficients modulo a prime, or `None` if a term has no image there.
type Image<'a> = &'a (dyn Fn(&PrimeField) -> Result<Option<Vec<u64>>> + Sync);

impl ExactMatrix {
    pub(crate) fn remaindered_charpoly(&self) -> Result<Vec<Rational>> {
        let unit_lines = || -> Result<Lines> {
            Ok(Lines { norms: memory::filled(self.dim(), Magnitude::ONE)?, scales: Scales::default() })
        };
        let identity = Bounds::new(unit_lines()?, unit_lines()?);
        let size = Size::of(&[self.bounds()?, &identity])?;
        size.remainder("charpoly", self.work_per_prime(), &|field| {
            let Some(image) = self.image(field)? else { return Ok(None) };
            polynomials::charpoly(field, &image.generator()?).map(Some)
        })
    }

    /// There is a term, and all have one size.
    pub(crate) fn remaindered_det_polynomial(terms: &[&Self]) -> Result<Vec<Rational>> {
        let bounds = memory::try_collect(terms.iter().map(|term| term.bounds()))?;
        let work = terms.iter().map(|term| term.work_per_prime()).fold(0, usize::saturating_add);
        Size::of(&bounds)?.remainder("determinant", work, &|field| {
            let mut images = memory::with_capacity(terms.len())?;
            for term in terms {
                let Some(image) = term.image(field)? else { return Ok(None) };
                images.try_push(image)?;
            }
            let generators = memory::try_collect(images.iter().map(|image| image.generator()))?;
            polynomials::det_polynomial(field, &generators).map(Some)
        })
    }
}

/// Every coefficient of a determinant, times `denominator`, is an integer of at most `numerator`.
struct Size {
    denominator: UBig,
    numerator: Magnitude,
}

impl Size {
    /// The better of two accounts.
    ///
    /// By lines: no coefficient passes the largest value on the unit circle. There, a line's norm is at most
    /// the sum of its norms in the terms, and Hadamard's bound holds. The lines' common scales clear the
    /// denominators.
    fn of(terms: &[&Bounds]) -> Result<Self> {
        let rows = summed(&memory::collect(terms.iter().map(|term| &term.rows))?)?;
        let cols = summed(&memory::collect(terms.iter().map(|term| &term.cols))?)?;
        let n = rows.norms.len();
        let hadamard = |lines: &Lines| lines.norms.iter().copied().fold(Magnitude::ONE, Magnitude::times);
        let value = hadamard(&rows).min(hadamard(&cols));
        let scales = rows.scales.largest_product(n)?.times(cols.scales.largest_product(n)?);
        let numerator = value.times(scales);

        if terms.iter().any(|term| term.minors.is_some()) {
            let by_minors = Self::by_minors(terms, value)?;
            if by_minors.numerator < numerator {
                return Ok(by_minors);
            }
        }
        multimodular::check_bits(numerator.max(scales).bits())?;
        Ok(Self { denominator: rows.scales.product() * cols.scales.product(), numerator })
    }

    /// By Laplace's expansion, a coefficient is a sum of products of one minor of each term. There is at most
    /// one product for each way to deal the rows and the columns out to the terms. This suits inverses, whose
    /// minors share a denominator. `value` bounds the coefficients themselves.
    fn by_minors(terms: &[&Bounds], value: Magnitude) -> Result<Self> {
        let mut denominator = UBig::ONE;
        let mut numerator = Magnitude::of_natural(&terms.len().into()).pow(2 * terms[0].dim());
        for term in terms {
            let minors = term.all_minors()?;
            let empty_minor = Magnitude::of_natural(&minors.denominator);
            numerator = numerator.times(minors.magnitude.max(empty_minor));
            denominator *= minors.denominator;
        }
        let by_value = value.times(Magnitude::of_natural(&denominator));
        Ok(Self { denominator, numerator: numerator.min(by_value) })
    }

    /// The coefficients, from their images. An elimination of the terms takes about `work` multiply-adds.
    fn remainder(&self, stage: &'static str, work: usize, image: Image<'_>) -> Result<Vec<Rational>> {
        // One more bit tells the sign.
        let needed = multimodular::primes_for(multimodular::check_bits(self.numerator.bits())? + 1);
        let work = work.saturating_mul(ELIMINATIONS_PER_POLYNOMIAL);
        let numerators_modulo = |field: &PrimeField| {
            let Some(mut residues) = image(field)? else { return Ok(None) };
            field.scale(&mut residues, &field.integer(self.denominator.as_ibig()));
            Ok(Some(residues))
        };
        let images = Primes::default().images(stage, needed, work, &numerators_modulo)?;

        let system = ResidueSystem::new(&memory::collect(images.iter().map(|&(p, _)| p))?)?;
        let numerators = memory::try_collect((0..images[0].1.len()).map(|power| {
            progress::heartbeat()?;
            Ok(system.integer(|k| images[k].1[power]))
        }))?;
        drop(images);
        multimodular::lowest_terms(numerators, &self.denominator)
    }
}

/// The rows, or the columns, of a polynomial matrix on the unit circle, from those of its terms.
fn summed(terms: &[&Lines]) -> Result<Lines> {
    let n = terms[0].norms.len();
    let norm =
        |index: usize| terms.iter().map(|term| term.norms[index]).fold(Magnitude::ZERO, Magnitude::plus);
    let scale =
        |index: usize| terms.iter().fold(UBig::ONE, |multiple, term| lcm(&multiple, term.scales.get(index)));
    Ok(Lines { norms: memory::collect((0..n).map(norm))?, scales: Scales::from_fn(n, scale)? })
}
