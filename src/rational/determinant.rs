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
use super::exact::Exact;
use super::lifting::Lifter;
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
pub(super) const FEW_PRIMES: usize = 6;

/// A divisor takes two digits for each prime that it saves, so it is sought only if a prime takes more than this many.
const LEAST_DIGITS_PER_PRIME: usize = 3;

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
        let most = open.iter().map(|(_, unknown)| unknown.primes).max().unwrap_or(0);
        while let Some(least) = open.iter().map(|(_, unknown)| unknown.primes).min() {
            progress::checkpoint("determinant", primes.delivered(), most)?;
            let spans = memory::collect(open.iter().map(|(span, _)| span.clone()))?;
            let determinants = |field: &PrimeField| {
                let Some(image) = skeleton.generator_in(field)? else { return Ok(None) };
                block_determinants(field, &image, &spans).map(Some)
            };
            let needed = least.max(primes.delivered() + Primes::batch()).min(most);
            let work = self.work_per_prime();
            for (p, residues) in
                progress::nested(|| primes.images("determinant", needed, work, &determinants))?
            {
                let field = Primes::field(p);
                for ((_, unknown), residue) in open.iter_mut().zip(residues) {
                    unknown.learn(&field, field.mul(&residue, &field.integer(unknown.denominator.as_ibig())));
                }
            }
            for (_, unknown) in open.extract_if(.., |(_, unknown)| unknown.primes <= needed) {
                factors.try_push(unknown.into_value())?;
            }
        }
        Ok(())
    }

    fn determinant_of_whole(&self) -> Result<Rational> {
        let bounds = self.bounds()?;
        let (denominator, bits) = bounds.determinant()?;
        if primes_for(bits) <= FEW_PRIMES || bounds.minors.is_some() {
            let numerator = |field: &PrimeField| {
                let Some(image) = self.image(field)? else { return Ok(None) };
                Ok(Some(field.mul(&image.determinant()?, &field.integer(denominator.as_ibig()))))
            };
            let unknown = Unknown::new(denominator.clone(), UBig::ONE, bits);
            return unknown.remaindered(self.work_per_prime(), &numerator);
        }
        let integral = self.integral()?;
        let bits = bits.min(check_bits(integral.bounds()?.hadamard(self.dim())?.bits())?);
        if let Some(band) = integral.entries().and_then(Entries::as_band)
            && let Some(numerator) = multimodular::band_determinant(band, bits)?
        {
            return Ok(Rational::new(numerator, denominator));
        }
        (self as &dyn Exact).determinant_by_lifting(bits)
    }
}

impl dyn Exact + '_ {
    /// Steps 3 and 4, for a square matrix whose integer matrix has minors of at most `bits` bits.
    pub(super) fn determinant_by_lifting(&self, bits: usize) -> Result<Rational> {
        let (n, _) = self.shape();
        let modular = self.next_elimination(&mut Primes::default())?;
        if modular.rank() == n {
            let lifter = Lifter { matrix: self, modular: &*modular, minor_bits: bits };
            let pays = self.costs().digits_per_prime > LEAST_DIGITS_PER_PRIME;
            let divisor = if pays { lifter.divisor()? } else { UBig::ONE };
            return self.determinant_by_primes(divisor, bits);
        }
        let generic_rank = self.integer_entries()?.map(Entries::generic_rank).transpose()?;
        let lacks_entries = generic_rank.is_some_and(|rank| rank < n);
        if lacks_entries || self.has_null_vectors(&*modular, [1, 1], primes_for(bits))? {
            return Ok(Rational::default());
        }
        self.determinant_by_primes(UBig::ONE, bits)
    }

    /// The determinant, where that of the integer matrix is a multiple of `divisor`, and below `2^bits`.
    pub(super) fn determinant_by_primes(&self, divisor: UBig, bits: usize) -> Result<Rational> {
        let Bounds { rows, cols, .. } = self.bounds()?;
        let denominator = rows.scales.product() * cols.scales.product();
        let numerator =
            |field: &PrimeField| Ok(self.invariants_modulo(field)?.map(|image| image.determinant));
        Unknown::new(denominator, divisor, bits).remaindered(self.costs().work_per_prime, &numerator)
    }
}

/// A determinant that is being remaindered: a cofactor times `divisor` over `denominator`.
struct Unknown {
    denominator: UBig,
    divisor: UBig,
    cofactor: Remainders,
    /// How many primes determine the cofactor.
    primes: usize,
}

impl Unknown {
    /// The *numerator*, which is the determinant times `denominator`, is a multiple of `divisor` and below `2^bits`.
    fn new(denominator: UBig, divisor: UBig, bits: usize) -> Self {
        let primes = primes_for((bits + 2).saturating_sub(divisor.bit_len()));
        Self { denominator, divisor, cofactor: Remainders::default(), primes }
    }

    /// The value, from the images of the numerator. Each takes about `work` multiply-adds.
    fn remaindered(
        mut self,
        work: usize,
        numerator: &(dyn Fn(&PrimeField) -> Result<Option<u64>> + Sync),
    ) -> Result<Rational> {
        let is_usable = |field: &PrimeField| field.integer(self.divisor.as_ibig()) != 0;
        let image = |field: &PrimeField| if is_usable(field) { numerator(field) } else { Ok(None) };
        for (p, residue) in Primes::default().images("determinant", self.primes, work, &image)? {
            progress::heartbeat()?;
            self.learn(&Primes::field(p), residue);
        }
        Ok(self.into_value())
    }

    /// The prime must not divide the divisor.
    fn learn(&mut self, field: &PrimeField, numerator: u64) {
        let divisor = field.integer(self.divisor.as_ibig());
        self.cofactor.learn(field.modulus().p(), field.mul(&numerator, &field.inverse(&divisor)));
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
        Some(BandRows { starts: self.pattern.starts(), cols: self.pattern.items(), values, below, above })
    }
}

impl Lifter<'_> {
    /// The denominator of a combination of the entries of a solution, for an invertible matrix whose minors are
    /// within `minor_bits`. It divides the determinant by Cramer's rule, and the digits are enough to make it unique.
    fn divisor(&self) -> Result<UBig> {
        let (n, _) = self.matrix.shape();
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
