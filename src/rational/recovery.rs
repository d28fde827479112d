//! From the images of a matrix modulo primes back to the matrix, with proof.
//!
//! 1. **The pivots.** No block has a larger rank modulo a prime than over Q, so the images with the largest
//!    ranks are kept and the others dropped. If a block of a triangle had a larger rank than they show, a minor
//!    of size at most s + 1 would be a multiple of all their primes without being zero. So the pivots are
//!    proven once the primes' product exceeds the bound on such minors.
//! 2. **The values.** The entries that the matrix will keep are read from the first images, multiplied by
//!    their scales, and remaindered.

use std::sync::OnceLock;

use dashu_int::IBig;

use super::bounds::Bounds;
use super::entries::Entries;
use super::samples::{Sample, Samples, Selection};
use super::shape::Shape;
use super::values::{self, Values};
use super::{ExactMatrix, KeptEntries, work_per_prime};
use crate::Result;
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{self, PrimeField, Primes, ResidueSystem, check_bits, primes_for};
use crate::runtime::memory::{self};
use crate::runtime::progress;
use crate::structured::bruhat::Generator;
use crate::structured::matrix::Format;

/// With n at most this many times the mean rank at a cut, O(n^2 s) on the kernels is less than O(n s^2) with a
/// sparse matrix's larger constant.
const WIDE_RATIO: usize = 48;

/// The canonical generator of a matrix modulo a prime. `None` for a prime that it cannot use.
pub(super) type ImageOf<'a> = dyn Fn(&PrimeField) -> Result<Option<Generator<u64>>> + Sync + 'a;

/// Tells whether pivots that were seen modulo a prime need no further proof.
pub(super) type Certificate<'a> = dyn Fn(&Shape) -> Result<bool> + Sync + 'a;

/// The search for a matrix within `bounds`, under way.
pub(super) struct Recovery<'a> {
    bounds: &'a Bounds,
    certificate: &'a Certificate<'a>,
    samples: Samples,
    /// The images that determine the values, and those that prove the pivots of the samples.
    for_values: usize,
    for_pivots: usize,
}

impl<'a> Recovery<'a> {
    pub(super) fn new(bounds: &'a Bounds, certificate: &'a Certificate<'a>) -> Result<Self> {
        let for_values = primes_for(check_bits(bounds.hadamard(1)?.bits())? + 1);
        Ok(Self { bounds, certificate, samples: Samples::new(bounds.dim()), for_values, for_pivots: 1 })
    }

    /// Makes it read an envelope of up to `count` entries whole.
    pub(super) fn affording(mut self, count: usize) -> Self {
        self.samples.affordable = count;
        self
    }

    fn missing_values(&self) -> usize {
        self.for_values.saturating_sub(self.samples.primes.len())
    }

    /// How many more images to take before asking again.
    fn wanted(&self) -> Result<usize> {
        let needed = self.for_pivots.max(self.for_values);
        progress::checkpoint("remainder", self.samples.count, needed)?;
        Ok(match self.missing_values() {
            0 => self.for_pivots.saturating_sub(self.samples.count),
            missing => missing,
        })
    }

    fn sample(&self, field: &PrimeField, image: Option<Generator<u64>>) -> Result<Option<Sample>> {
        let Some(image) = image else { return Ok(None) };
        if self.missing_values() == 0 {
            return Ok(Some(Sample { shape: Shape::of(&image)?, residues: None }));
        }
        self.samples.read(field, &image, Some(self.bounds)).map(Some)
    }

    fn learn(&mut self, p: u64, sample: Sample) -> Result<()> {
        if self.samples.add(p, sample)? {
            let size = self.samples.shape.larger_order()? + 1;
            let bits = self.bounds.numerators(size)?.bits();
            let is_proven =
                primes_for(bits) <= self.for_values.max(1) || (self.certificate)(&self.samples.shape)?;
            self.for_pivots = if is_proven { 1 } else { primes_for(check_bits(bits)?) };
        }
        Ok(())
    }

    /// Takes images until all is proven. Each costs about `work` multiply-adds.
    pub(super) fn run(mut self, work: usize, image: &ImageOf<'_>) -> Result<Self> {
        let mut primes = Primes::default();
        while let wanted @ 1.. = self.wanted()? {
            let width = self.samples.shape.len() / (4 * self.bounds.dim()).max(1);
            let work = work.max(work_per_prime(self.bounds.dim(), width));
            // What is wanted changes with what the images show, so they come a batch at a time.
            let needed = primes.delivered() + wanted.min(Primes::batch());
            let sample = |field: &PrimeField| self.sample(field, image(field)?);
            for (p, sample) in progress::nested(|| primes.images("remainder", needed, work, &sample))? {
                self.learn(p, sample)?;
            }
        }
        Ok(self)
    }

    /// [`Self::run`] for images that only this thread may make.
    pub(super) fn run_here(
        mut self,
        image: &mut dyn FnMut(&PrimeField) -> Result<Option<Generator<u64>>>,
    ) -> Result<Self> {
        let mut primes = Primes::default();
        while self.wanted()? > 0 {
            let field = primes.next_field();
            if let Some(sample) = self.sample(&field, progress::nested(|| image(&field))?)? {
                self.learn(field.modulus().p(), sample)?;
            }
        }
        Ok(self)
    }

    /// Remainders the values. A skeleton needs the bounds with it.
    pub(super) fn into_body(self) -> Result<KeptEntries> {
        let selection = self.samples.selection()?;
        let Samples { shape, primes, residues, .. } = self.samples;
        let system = ResidueSystem::new(&primes)?;
        let integers = memory::try_collect((0..residues[0].len()).map(|index| {
            values::checkpoint(index)?;
            Ok(system.integer(|k| residues[k][index]))
        }))?;
        drop(residues);
        let values = divided(integers, self.bounds, &selection, &shape)?;
        selection.body(shape, values)
    }
}

/// The selected entries of A, from those of R A C.
fn divided(integers: Vec<IBig>, bounds: &Bounds, selection: &Selection, shape: &Shape) -> Result<Values> {
    if let (Some(row_scale), Some(col_scale)) = (bounds.rows.scales.uniform(), bounds.cols.scales.uniform()) {
        return Values::collect(multimodular::lowest_terms(integers, &(row_scale * col_scale))?);
    }
    let mut positions = memory::filled(integers.len(), (0, 0))?;
    selection.for_each_position(shape, |index, position| positions[index] = position);
    let entries = integers.into_iter().zip(positions);
    Values::collect(entries.map(|(integer, position)| Rational::new(integer, bounds.scale_at(position))))
}

impl ExactMatrix {
    /// The matrix within `bounds` that has these images. Its orders are at most `most_orders`.
    pub(super) fn from_images(
        format: Format,
        bounds: Bounds,
        most_orders: [usize; 2],
        image: &ImageOf<'_>,
    ) -> Result<Self> {
        let certificate = |shape: &Shape| Ok(is_fullest(shape, most_orders));
        let body = Recovery::new(&bounds, &certificate)?.run(0, image)?.into_body()?;
        Self::from_recovered(format, body, bounds)
    }

    /// Entries give better bounds than those that they were recovered with, except on the minors.
    pub(super) fn from_recovered(format: Format, body: KeptEntries, bounds: Bounds) -> Result<Self> {
        let bounds = match &body {
            KeptEntries::Skeleton(_) => Some(bounds),
            KeptEntries::Entries(_) if bounds.minors.is_none() => None,
            KeptEntries::Entries(entries) => Some(Bounds::of_entries(entries)?.with_minors(bounds.minors)?),
        };
        Ok(Self::new(format, body, bounds))
    }
}

/// Whether each block has the largest rank that its size and these orders allow. The pivots then run from
/// the corners of the matrix towards its middle.
fn is_fullest(shape: &Shape, most_orders: [usize; 2]) -> bool {
    shape.pivots.iter().zip(most_orders).all(|(pivots, most)| {
        let count = most.min(shape.n / 2);
        pivots.len() == count
            && pivots.iter().all(|pivot| pivot.row + pivot.col + 1 == shape.n && pivot.first() < count)
    })
}

/// The pivots of a matrix, or those of an image as soon as they are `good_enough`. `image` may give the
/// images faster than the entries do.
pub(super) fn proven_shape(
    entries: &Entries,
    bounds: &Bounds,
    image: Option<&ImageOf<'_>>,
    good_enough: &(dyn Fn(&Shape) -> bool + Sync),
) -> Result<Shape> {
    let certificate = |shape: &Shape| Ok(good_enough(shape) || entries.has_generic_shape(shape)?);
    let recovery = Recovery { for_values: 0, ..Recovery::new(bounds, &certificate)? };
    let work = entries.count().saturating_mul(32);
    // The first image shows whether the ranks are so large that the dense sweep is the faster.
    let is_wide = OnceLock::new();
    let own_image = |field: &PrimeField| {
        let image = entries.generator_in(field, is_wide.get() == Some(&true))?;
        if let Some(image) = &image {
            _ = is_wide.set(image.dim() <= WIDE_RATIO * image.mean_width());
        }
        Ok(image)
    };
    Ok(recovery.run(work, image.unwrap_or(&own_image))?.samples.shape)
}
