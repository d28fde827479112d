//! Matrices over Q. A matrix keeps its own entries, which do not swell, and computes on their images modulo
//! word-size primes. Proven [`Bounds`] say how many primes make a result certain. `docs/rationals.md` has
//! the method.

mod apply;
mod arithmetic;
mod blackbox;
mod bounds;
mod build;
mod determinant;
mod echelon;
mod entries;
mod estimates;
mod exact;
mod images;
mod inverse;
mod kronecker;
mod lifting;
mod pattern;
mod pieces;
mod polynomials;
mod profile;
mod rank;
mod read;
mod recovery;
mod recurrence;
mod reduce;
mod restore;
mod samples;
mod scales;
mod shape;
mod short;
mod skeleton;
mod smith;
mod solution;
mod solve;
mod sparse;
#[cfg(test)]
mod tests;
mod unimodular;
mod unstructured;
mod values;

use std::sync::OnceLock;

pub(crate) use bounds::Bounds;
pub(crate) use build::ViewSource;
pub(crate) use restore::Saved;
pub(crate) use shape::Shape;
pub(crate) use unstructured::eliminate_unstructured;

use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::multimodular::PrimeField;
use crate::dense::{Op, Part};
use crate::runtime::error::error;
use crate::runtime::memory::{self, Held, Storage};
use crate::structured::bruhat::{Generator, Pivot, Profile};
use crate::structured::matrix::{Format, Structured};
use entries::Entries;
use images::ImageCache;
use skeleton::Skeleton;
use values::Values;

/// Which of its entries a matrix keeps. Either way they are O(n s).
enum KeptEntries {
    /// All that are not zero, where they take hardly more room than the skeleton.
    Entries(Entries),
    Skeleton(Skeleton),
}

impl KeptEntries {
    /// Whether a matrix should keep `count` entries in place of a skeleton of `skeleton_len` values.
    fn prefers_entries(n: usize, count: usize, skeleton_len: usize) -> bool {
        count <= skeleton_len + skeleton_len / 4 + 8 * n
    }

    fn values(&self) -> &Values {
        match self {
            Self::Entries(entries) => &entries.values,
            Self::Skeleton(skeleton) => &skeleton.values,
        }
    }

    /// The same positions with `change` of each value, which must keep a zero zero and no other.
    fn mapped(&self, change: impl Fn((usize, usize), &Rational) -> Rational) -> Result<Self> {
        let changed = |positions: &mut dyn Iterator<Item = (usize, usize)>| {
            Values::collect(
                positions.zip(self.values().iter()).map(|(position, value)| change(position, &value)),
            )
        };
        Ok(match self {
            Self::Entries(entries) => Self::Entries(entries.with_values(changed(&mut entries.positions())?)?),
            Self::Skeleton(skeleton) => {
                Self::Skeleton(skeleton.with_values(changed(&mut skeleton.shape.positions())?)?)
            }
        })
    }
}

/// A matrix on the heap. Only an array can be put there without the risk of an abort.
type Boxed = Box<[ExactMatrix; 1]>;

/// A square matrix over Q.
pub(crate) struct ExactMatrix {
    /// Only a label: it is the format of the matrix's reductions, and is saved with it.
    format: Format,
    body: KeptEntries,
    /// A skeleton has them from the start, and entries give them when they are needed.
    bounds: OnceLock<Bounds>,
    profiles: OnceLock<[Profile; 2]>,
    /// The matrix that this one was made from by inversion, which is the cheap way to its determinant and
    /// its solutions.
    inverse_of: Option<Boxed>,
    /// R A C, where A is not integral itself.
    integral: OnceLock<Boxed>,
    images: ImageCache,
}

impl ExactMatrix {
    fn new(format: Format, body: KeptEntries, bounds: Option<Bounds>) -> Self {
        debug_assert!(bounds.is_some() || matches!(body, KeptEntries::Entries(_)));
        Self {
            format,
            body,
            bounds: bounds.map_or_else(OnceLock::new, OnceLock::from),
            profiles: OnceLock::new(),
            inverse_of: None,
            integral: OnceLock::new(),
            images: ImageCache::default(),
        }
    }

    pub(crate) fn field(&self) -> &Rationals {
        &Rationals
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn dim(&self) -> usize {
        match &self.body {
            KeptEntries::Entries(entries) => entries.dim(),
            KeptEntries::Skeleton(skeleton) => skeleton.shape.n,
        }
    }

    fn entries(&self) -> Option<&Entries> {
        match &self.body {
            KeptEntries::Entries(entries) => Some(entries),
            KeptEntries::Skeleton(_) => None,
        }
    }

    fn inverse_of(&self) -> Option<&Self> {
        self.inverse_of.as_ref().map(|boxed| &boxed[0])
    }

    pub(crate) fn bounds(&self) -> Result<&Bounds> {
        memory::cached(&self.bounds, || {
            Bounds::of_entries(self.entries().expect("a skeleton has its bounds"))
        })
    }

    /// The integer matrix R A C, for the scales of the bounds.
    fn integral(&self) -> Result<&Self> {
        let bounds = self.bounds()?;
        if bounds.is_integral() {
            return Ok(self);
        }
        let make = || {
            let body =
                self.body.mapped(|position, value| value.cleared_by(&bounds.scale_at(position)).into())?;
            let bounds = self.entries().is_none().then(|| bounds.of_integral()).transpose()?;
            memory::boxed([Self::new(self.format, body, bounds)])
        };
        Ok(&memory::cached(&self.integral, make)?[0])
    }

    /// The rough cost of an image and its elimination, in multiply-adds.
    pub(crate) fn work_per_prime(&self) -> usize {
        work_per_prime(self.dim(), self.mean_width())
    }

    /// About the mean rank at a cut.
    fn mean_width(&self) -> usize {
        let values_per_rank = if self.entries().is_some() { 2 } else { 4 };
        self.body.values().len() / (values_per_rank * self.dim()).max(1)
    }

    /// The image modulo a prime. `None` for the few primes that divide a denominator or a pivot.
    pub(crate) fn image(&self, field: &PrimeField) -> Result<Option<Structured<PrimeField>>> {
        self.image_in(field, Format::CompactBruhat)
    }

    fn image_in<F: Field>(&self, field: &F, format: Format) -> Result<Option<Structured<F>>> {
        match &self.body {
            KeptEntries::Entries(entries) => entries.image(field, format),
            KeptEntries::Skeleton(skeleton) => {
                let generator = skeleton.generator_in(field)?;
                generator.map(|generator| Structured::from_canonical(field, format, generator)).transpose()
            }
        }
    }

    /// The image in any field of prime characteristic. Fails only if that divides the denominator of an entry.
    pub(crate) fn reduced<F: Field>(&self, field: &F) -> Result<Structured<F>> {
        match self.image_in(field, self.format)? {
            Some(image) => Ok(image),
            None if self.entries().is_some() => Err(error!(
                Value,
                "the matrix has no image in {field}: the prime divides the denominator of an entry"
            )),
            None => {
                let generator = reduce::reduce(&self.generator()?, field)?;
                Structured::from_canonical(field, self.format, generator)
            }
        }
    }

    pub(crate) fn profile(&self, part: Part) -> Result<&Profile> {
        let make = || match &self.body {
            KeptEntries::Entries(entries) => {
                profiles_of(&recovery::proven_shape(entries, self.bounds()?, None, &|_| false)?)
            }
            KeptEntries::Skeleton(skeleton) => profiles_of(&skeleton.shape),
        };
        Ok(&memory::cached(&self.profiles, make)?[part as usize])
    }

    fn skeleton(&self) -> Result<Held<'_, Skeleton>> {
        match &self.body {
            KeptEntries::Skeleton(skeleton) => Ok(Held::Borrowed(skeleton)),
            KeptEntries::Entries(entries) => {
                let pivots = |part| memory::collect(self.profile(part)?.pivots());
                let shape = Shape { n: self.dim(), pivots: [pivots(Part::Lower)?, pivots(Part::Upper)?] };
                Skeleton::of_entries(entries, shape).map(Held::Owned)
            }
        }
    }

    /// The canonical generator, by O(n s^2) operations on fractions that are quotients of minors.
    pub(crate) fn generator(&self) -> Result<Generator<Rational>> {
        let generator = self.skeleton()?.fractions(&|_| true)?;
        Ok(generator.expect("no pivot is zero"))
    }

    pub(crate) fn equals(&self, other: &Self) -> Result<bool> {
        match (self.entries(), other.entries()) {
            (Some(ours), Some(theirs)) => Ok(ours == theirs),
            _ => Ok(*self.skeleton()? == *other.skeleton()?),
        }
    }

    /// A copy of `op(self)`.
    pub(crate) fn copied(&self, op: Op) -> Result<Self> {
        let body = match &self.body {
            KeptEntries::Entries(entries) => KeptEntries::Entries(entries.copied(op)?),
            KeptEntries::Skeleton(skeleton) => KeptEntries::Skeleton(skeleton.copied(op)?),
        };
        let bounds = self.bounds.get().map(|bounds| bounds.copied(op)).transpose()?;
        let mut copy = Self::new(self.format, body, bounds);
        if let Some(profiles) = self.profiles.get() {
            let moved = |pivot: Pivot| if op == Op::Trans { pivot.transposed() } else { pivot };
            let of =
                |part: Part| Profile::new(self.dim(), profiles[part.under(op) as usize].pivots().map(moved));
            copy.profiles = [of(Part::Lower)?, of(Part::Upper)?].into();
        }
        if let Some(original) = self.inverse_of() {
            copy.inverse_of = Some(memory::boxed([original.copied(op)?])?);
        }
        Ok(copy)
    }

    pub(crate) fn converted(&self, format: Format) -> Result<Self> {
        Ok(Self { format, ..self.copied(Op::NoTrans)? })
    }

    /// The elements are the entries that it keeps, and the bytes count all the rest too.
    pub(crate) fn storage(&self) -> Storage {
        let body = match &self.body {
            KeptEntries::Entries(entries) => entries.storage(),
            KeptEntries::Skeleton(skeleton) => skeleton.storage(),
        };
        let profiles = self.profiles.get().into_iter().flatten().map(Profile::storage);
        let matrices = self.inverse_of.iter().chain(self.integral.get()).map(|boxed| boxed[0].storage());
        let others = [self.images.storage(), self.bounds.get().map(Bounds::storage).unwrap_or_default()];
        let kept = Storage::total(profiles.chain(matrices).chain(others));
        Storage { bytes: body.bytes + kept.bytes, ..body }
    }
}

fn profiles_of(shape: &Shape) -> Result<[Profile; 2]> {
    let of = |part| Profile::new(shape.n, shape.pivots(part));
    Ok([of(Part::Lower)?, of(Part::Upper)?])
}

/// The rough cost of an image and its elimination, in multiply-adds, if the ranks are about `width`.
fn work_per_prime(n: usize, width: usize) -> usize {
    (16 * n).saturating_mul((width + 32).pow(2))
}
