//! The inverse, from its images modulo primes.
//!
//! Each minor of the inverse is a minor of A over det A. So its entries are integers over one denominator,
//! and the bound on the minors of A is all that it takes to remainder them and to prove its pivots. Where that
//! bound is large the true entries may be far smaller, as for a diagonal matrix or the second differences.
//! So a few primes are spent on a guess first, and a product checks it.

use dashu_base::{BitTest, UnsignedAbs};

use super::bounds::{Bounds, Minors};
use super::samples::Samples;
use super::values::Values;
use super::{ExactMatrix, KeptEntries};
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{self, PrimeField, Primes, ResidueSystem, primes_for};
use crate::dense::{Op, Part};
use crate::runtime::error::ensure;
use crate::runtime::{memory, progress};
use crate::structured::bruhat::Generator;
use crate::{ErrorKind, Result};

/// A guess may take one in this many of the primes that the bound asks for.
const GUESS_SHARE: usize = 16;

/// A guessed fraction must be this much shorter than the primes allow, which chance seldom makes it.
const GUESS_MARGIN_BITS: usize = 8;

impl ExactMatrix {
    pub(crate) fn inverse(&self) -> Result<Self> {
        if let Some(original) = self.inverse_of() {
            return original.converted(self.format);
        }
        let n = self.dim();
        let rank = self.rank()?;
        ensure!(rank == n, Singular, "the matrix is singular: it has rank {rank} and dimension {n}");
        let bound = primes_for(self.bounds()?.numerators(n)?.bits());
        let mut inverse = match self.guessed_inverse(bound / GUESS_SHARE)? {
            Some(inverse) => inverse,
            None => self.bounded_inverse()?,
        };
        inverse.inverse_of = Some(memory::boxed([self.copied(Op::NoTrans)?])?);
        Ok(inverse)
    }

    /// `None` for a prime at which the matrix has no image, or a singular one.
    fn inverse_modulo(&self, field: &PrimeField) -> Result<Option<Generator<u64>>> {
        match self.image(field)?.map(|image| image.inverse()) {
            Some(Ok(inverse)) => inverse.generator().map(Some),
            Some(Err(error)) if error.kind() != ErrorKind::Singular => Err(error),
            _ => Ok(None),
        }
    }

    fn bounded_inverse(&self) -> Result<Self> {
        let ours = self.bounds()?.all_minors()?;
        let denominator = self.determinant()?.cleared_by(&ours.denominator).unsigned_abs();
        let bounds = Bounds::of_minors(self.dim(), Minors { denominator, magnitude: ours.magnitude })?;
        let most_orders = [self.most_order(Part::Lower)?, self.most_order(Part::Upper)?];
        Self::from_images(self.format, bounds, most_orders, &|field| self.inverse_modulo(field))
    }

    /// Tries rational reconstruction as the primes double, up to `most`.
    pub(super) fn guessed_inverse(&self, most: usize) -> Result<Option<Self>> {
        let mut primes = Primes::default();
        let mut samples = Samples::new(self.dim());
        let mut goal = 2;
        while goal <= most {
            progress::checkpoint("guess", samples.primes.len(), most)?;
            let read = |field: &PrimeField| {
                self.inverse_modulo(field)?.map(|image| samples.read(field, &image, None)).transpose()
            };
            let needed = primes.delivered() + goal - samples.primes.len();
            let images = progress::nested(|| primes.images("guess", needed, self.work_per_prime(), &read))?;
            for (p, sample) in images {
                samples.add(p, sample)?;
            }
            if samples.primes.len() < goal {
                continue;
            }
            if let Some(candidate) = self.reconstructed(&samples)?
                && self.times(&candidate)?.is_identity()
            {
                return Ok(Some(candidate));
            }
            goal *= 2;
        }
        Ok(None)
    }

    /// The matrix of short fractions that has these images, if there is one.
    fn reconstructed(&self, samples: &Samples) -> Result<Option<Self>> {
        let system = ResidueSystem::new(&samples.primes)?;
        let bits = system.modulus().bit_len() / 2 - GUESS_MARGIN_BITS;
        let mut values = Values::default();
        for index in 0..samples.residues[0].len() {
            let residue = system.integer(|k| samples.residues[k][index]);
            let Some(value) = multimodular::fraction(residue, system.modulus(), bits)? else {
                return Ok(None);
            };
            values.push(value)?;
        }
        match samples.selection()?.body(samples.shape.try_clone()?, values)? {
            KeptEntries::Entries(entries) => {
                Ok(Some(Self::new(self.format, KeptEntries::Entries(entries), None)))
            }
            KeptEntries::Skeleton(skeleton) => Self::from_skeleton(self.format, skeleton),
        }
    }

    /// A matrix without pivots always keeps its entries.
    pub(super) fn is_identity(&self) -> bool {
        self.entries().is_some_and(|entries| {
            entries.count() == entries.dim()
                && entries.positions().all(|(row, col)| row == col)
                && entries.values.iter().all(|value| *value == Rational::ONE)
        })
    }
}
