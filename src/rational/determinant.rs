//! The determinant.
//!
//! 1. A cut at which either triangle is zero splits it into factors, each with its own bound.
//! 2. A thin band is eliminated modulo many small primes at once, in the lanes of a vector.
//! 3. If the matrix is singular modulo a prime, a matching or one null vector may prove that it is zero.
//! 4. Otherwise the denominator of one solution divides it, and is nearly all of it for most matrices.
//!    Chinese remaindering gives the rest, up to the bound.

use std::ops::{ControlFlow, Range};

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::entries::Entries;
use super::lifting::{Elimination, Lifter};
use super::skeleton::Skeleton;
use super::values::Values;
use super::{Bounds, ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational};
use crate::arithmetic::multimodular::{
    self, BandRows, PrimeField, Primes, Radix, Remainders, check_bits, primes_for,
};
use crate::dense::{Op, Part, intersection, shifted};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::runtime::random::Random;
use crate::structured::bruhat::Generator;
use crate::structured::matrix::{Format, Structured};

/// With fewer primes to do, nothing beats doing them.
const FEW_PRIMES: usize = if cfg!(test) { 2 } else { 6 };

/// The size of the pseudo-random right-hand side and weights. They affect the time, never the result.
const PROBE_BITS: usize = 16;

impl ExactMatrix {
    pub(crate) fn determinant(&self) -> Result<Rational> {
        if let Some(original) = self.inverse_of() {
            return Ok(original.determinant()?.inverse());
        }
        let blocks = self.diagonal_blocks(|lower, upper| lower == 0 || upper == 0)?;
        if blocks.len() == 1 && self.dim() > 1 {
            return self.determinant_of_whole();
        }
        let diagonal = self.diagonal()?;
        let mut factors = Vec::new();
        for span in blocks.iter().filter(|span| span.len() == 1) {
            factors.try_push(diagonal[span.start].clone())?;
        }
        if factors.iter().any(Element::is_zero) {
            return Ok(Rational::default());
        }
        let larger = memory::collect(blocks.into_iter().filter(|span| span.len() > 1))?;
        match &self.body {
            KeptEntries::Entries(entries) => {
                self.push_determinants_of_entries(entries, &larger, &mut factors)?
            }
            KeptEntries::Skeleton(skeleton) => {
                self.push_determinants_of_skeleton(skeleton, &larger, &mut factors)?
            }
        }
        Ok(multimodular::product(&factors, &Rational::ONE, &Rational::times))
    }

    /// Adds the determinants of the diagonal blocks on `spans` to `factors`, up to the first that is zero.
    fn push_determinants_of_entries(
        &self,
        entries: &Entries,
        spans: &[Range<usize>],
        factors: &mut Vec<Rational>,
    ) -> Result<()> {
        let minors = self.bounds.get().and_then(|bounds| bounds.minors.as_ref());
        for span in spans {
            progress::checkpoint("determinant", span.start, self.dim())?;
            let block = entries.principal(span.clone())?;
            let bounds = Bounds::of_entries(&block)?.with_minors(minors.cloned())?;
            let block = Self::new(self.format, KeptEntries::Entries(block), Some(bounds));
            factors.try_push(progress::nested(|| block.determinant_of_whole())?)?;
            if factors.last().is_some_and(Element::is_zero) {
                break;
            }
        }
        Ok(())
    }

    /// A skeleton does not hold those of its blocks, so each image of the whole serves all that still need it.
    fn push_determinants_of_skeleton(
        &self,
        skeleton: &Skeleton,
        spans: &[Range<usize>],
        factors: &mut Vec<Rational>,
    ) -> Result<()> {
        let bounds = self.bounds()?;
        let mut open = memory::try_collect(spans.iter().map(|span| {
            let (denominator, bits) = bounds.principal(span.clone())?.determinant()?;
            Ok((span.clone(), Unknown::new(denominator, UBig::ONE, bits)))
        }))?;
        let mut primes = Primes::default();
        while let Some(wanted) = open.iter().map(|(_, unknown)| unknown.missing).max() {
            progress::checkpoint("determinant", spans.len() - open.len(), spans.len())?;
            let spans = memory::collect(open.iter().map(|(span, _)| span.clone()))?;
            let determinants = |field: &PrimeField| {
                let Some(image) = skeleton.generator_in(field)? else { return Ok(None) };
                block_determinants(field, &image, &spans).map(Some)
            };
            for (p, residues) in primes.next_batch(wanted, self.work_per_prime(), &determinants)? {
                open.iter_mut().zip(residues).for_each(|((_, unknown), residue)| unknown.learn(p, residue));
            }
            for (_, unknown) in open.extract_if(.., |(_, unknown)| unknown.missing == 0) {
                factors.try_push(unknown.into_value())?;
            }
        }
        Ok(())
    }

    fn determinant_of_whole(&self) -> Result<Rational> {
        let bounds = self.bounds()?;
        let (denominator, bits) = bounds.determinant()?;
        if primes_for(bits) <= FEW_PRIMES || bounds.minors.is_some() {
            return self.remaindered(Unknown::new(denominator, UBig::ONE, bits));
        }
        // From here on, the determinant is that of the integer matrix over `denominator`.
        let integral = self.integral()?;
        let bits = bits.min(check_bits(integral.bounds()?.hadamard(self.dim())?.bits())?);
        if let Some(band) = integral.entries().and_then(Entries::as_band)
            && let Some(numerator) = multimodular::band_determinant(band, bits)?
        {
            return Ok(Rational::new(numerator, denominator));
        }
        let elimination = Elimination::new(integral, &mut Primes::default())?;
        if elimination.free_columns().is_empty() {
            let divisor =
                Lifter { matrix: integral, elimination: &elimination, minor_bits: bits }.divisor()?;
            let numerator = integral.remaindered(Unknown::new(UBig::ONE, divisor, bits))?;
            return Ok(numerator.over(&denominator));
        }
        let lacks_entries =
            self.entries().map(Entries::generic_rank).transpose()?.is_some_and(|rank| rank < self.dim());
        if lacks_entries || self.has_null_vectors(&elimination, 1, primes_for(bits))? {
            return Ok(Rational::default());
        }
        self.remaindered(Unknown::new(denominator, UBig::ONE, bits))
    }

    fn remaindered(&self, mut unknown: Unknown) -> Result<Rational> {
        let needed = unknown.missing;
        let mut primes = Primes::default();
        while unknown.missing > 0 {
            progress::checkpoint("determinant", needed - unknown.missing, needed)?;
            let determinant = |field: &_| self.image(field)?.map(|image| image.determinant()).transpose();
            for (p, residue) in primes.next_batch(unknown.missing, self.work_per_prime(), &determinant)? {
                unknown.learn(p, residue);
            }
        }
        Ok(unknown.into_value())
    }
}

/// A determinant that is being remaindered: a cofactor times `divisor` over `denominator`.
struct Unknown {
    denominator: UBig,
    divisor: UBig,
    cofactor: Remainders,
    /// The primes that the cofactor still needs.
    missing: usize,
}

impl Unknown {
    /// The determinant times `denominator` is a multiple of `divisor`, and below `2^bits`.
    fn new(denominator: UBig, divisor: UBig, bits: usize) -> Self {
        let missing = primes_for((bits + 2).saturating_sub(divisor.bit_len()));
        Self { denominator, divisor, cofactor: Remainders::default(), missing }
    }

    fn learn(&mut self, p: u64, determinant: u64) {
        let field = Primes::field(p);
        let divisor = field.integer(self.divisor.as_ibig());
        if divisor != 0 && self.missing > 0 {
            let numerator = field.mul(&determinant, &field.integer(self.denominator.as_ibig()));
            self.cofactor.learn(p, field.mul(&numerator, &field.inverse(&divisor)));
            self.missing -= 1;
        }
    }

    fn into_value(self) -> Rational {
        Rational::new(self.cofactor.into_centred() * self.divisor, self.denominator)
    }
}

/// The determinants of the diagonal blocks on `spans`, which increase.
fn block_determinants(
    field: &PrimeField,
    image: &Generator<u64>,
    spans: &[Range<usize>],
) -> Result<Vec<u64>> {
    let diagonal_of = |span: &Range<usize>| memory::copied(&image.diagonal[span.clone()]);
    let mut blocks =
        memory::try_collect(spans.iter().map(|span| diagonal_of(span).map(Generator::from_diagonal)))?;
    for part in Part::BOTH {
        for (pivot, l, u) in image.triangle(part).intervals() {
            progress::heartbeat()?;
            let first = spans.partition_point(|span| span.end <= pivot.first());
            let met = spans[first..].iter().take_while(|span| span.start <= pivot.last());
            for (span, block) in met.zip(&mut blocks[first..]) {
                let rows = shifted(&intersection(&pivot.rows(), span), span);
                let cols = shifted(&intersection(&pivot.cols(), span), span);
                let column = rows.zip(&l[shifted(span, &pivot.rows())]);
                let row = cols.zip(&u[shifted(span, &pivot.cols())]);
                block.triangles[part as usize].push_product(part, column, row)?;
            }
        }
    }
    let determinant = |block| Structured::from_generator(field, Format::CompactBruhat, block)?.determinant();
    memory::try_collect(blocks.into_iter().map(determinant))
}

impl Entries {
    fn as_band(&self) -> Option<BandRows<'_>> {
        let Values::Small(values) = &self.values else { return None };
        let below = self.bandwidth(Part::Lower);
        let above = self.bandwidth(Part::Upper);
        Some(BandRows { starts: &self.starts, cols: &self.cols, values, below, above })
    }
}

impl Lifter<'_> {
    /// The denominator of a combination of the entries of a solution, for an invertible matrix whose minors are
    /// within `minor_bits`. It divides the determinant by Cramer's rule, and the digits are enough to make it unique.
    fn divisor(&self) -> Result<UBig> {
        let n = self.matrix.dim();
        let mut random = Random::new(0);
        let weights = memory::collect((0..n).map(|_| random.below(1 << PROBE_BITS)))?;
        let b = memory::collect((0..n).map(|_| IBig::from(random.below(1 << PROBE_BITS))))?;
        let extra_bits = 2 * (PROBE_BITS + n.bit_len());
        let count = self.digits_needed(extra_bits);

        let mut digits = memory::with_capacity(count)?;
        self.lift(Op::NoTrans, &b, count, &mut |next| {
            let terms = next.iter().zip(&weights).map(|(&digit, &weight)| u128::from(digit * weight));
            digits.try_push(terms.sum::<u128>())?;
            Ok(if digits.len() == count { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        let modulus = UBig::from(self.prime()).pow(count);
        let residue = Radix::new(self.prime(), count)?.number(&digits) % &modulus;
        let divisor = multimodular::denominator(residue, &modulus, self.minor_bits + extra_bits)?;
        Ok(divisor.expect("the fraction is within its bound"))
    }
}
