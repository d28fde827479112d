//! One matrix type over the three formats, for any field.

mod arithmetic;
mod entries;
mod solve;
mod stacked;

use std::fmt;
use std::sync::OnceLock;

pub(crate) use solve::{Factors, Solvable};
pub(crate) use stacked::Stacking;

use crate::Result;
use crate::bruhat::{Generator, Profile, SharedReader};
use crate::dense::Part;
use crate::field::Field;
use crate::rrr::Rrr;
use crate::runtime::memory::{self, Held, Storage};
use crate::sss::{MIN_BLOCK, Sss, uniform_cuts};

/// How a matrix is stored. Every operation takes every format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The recursive rank revealing representation: O(n s log n) elements.
    Rrr,
    /// Compact Bruhat: at most (5s + 32) n elements, and the fastest at nearly everything.
    CompactBruhat,
    /// Block sequentially semiseparable, with explicit transition matrices: at most (8s + 16) n elements.
    Sss,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rrr => "RRR",
            Self::CompactBruhat => "Compact Bruhat",
            Self::Sss => "SSS",
        })
    }
}

enum Body<E> {
    Rrr(Rrr<E>),
    CompactBruhat(Sss<E>),
    Sss(Sss<E>),
}

/// Always minimal: every stored rank is the exact one.
pub(crate) struct Structured<F: Field> {
    field: F,
    body: Body<F::Elem>,
    /// Known from the start, except in a result of the RRR recursions.
    profiles: OnceLock<[Profile; 2]>,
    /// Kept only where `F::ENTRIES_GROW`.
    canonical: Option<Generator<F::Elem>>,
}

impl<F: Field> Structured<F> {
    fn new(field: &F, body: Body<F::Elem>) -> Self {
        Self { field: field.clone(), body, profiles: OnceLock::new(), canonical: None }
    }

    /// `generator` must be canonical.
    pub(crate) fn from_canonical(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self> {
        Self::packed(field, format, generator, None)
    }

    pub(crate) fn from_dense(
        field: &F,
        format: Format,
        n: usize,
        read: &SharedReader<'_, F::Elem>,
    ) -> Result<Self> {
        Self::packed(field, format, Generator::from_dense(field, n, read)?, Some(read))
    }

    fn packed(
        field: &F,
        format: Format,
        generator: Generator<F::Elem>,
        entries: Option<&SharedReader<'_, F::Elem>>,
    ) -> Result<Self> {
        let profiles = profiles_of(&generator)?;
        let body = match format {
            Format::Rrr => Body::Rrr(Rrr::from_generator(field, &generator, entries)?),
            Format::CompactBruhat => Body::CompactBruhat(generator.compact(field)?),
            Format::Sss => {
                let size =
                    (profiles[0].order.max(profiles[1].order) * 3 / 4).next_power_of_two().max(MIN_BLOCK);
                Body::Sss(
                    generator
                        .in_blocks(field, &uniform_cuts(generator.dim(), size)?)?
                        .with_dense_transitions(field)?,
                )
            }
        };
        Ok(Self {
            profiles: profiles.into(),
            canonical: F::ENTRIES_GROW.then_some(generator),
            ..Self::new(field, body)
        })
    }

    pub(crate) fn from_generator(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self> {
        Self::from_canonical(field, format, generator.minimized(field)?)
    }

    pub(crate) fn from_sss(field: &F, format: Format, sss: Sss<F::Elem>) -> Result<Self> {
        let generator = Generator::from_sss(field, &sss)?;
        drop(sss);
        Self::from_canonical(field, format, generator)
    }

    pub(crate) fn converted(&self, format: Format) -> Result<Self> {
        let generator = match self.generator()? {
            Held::Owned(generator) => generator,
            Held::Borrowed(generator) => generator.converted(Clone::clone)?,
        };
        Self::from_canonical(&self.field, format, generator)
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }

    pub(crate) fn format(&self) -> Format {
        match self.body {
            Body::Rrr(_) => Format::Rrr,
            Body::CompactBruhat(_) => Format::CompactBruhat,
            Body::Sss(_) => Format::Sss,
        }
    }

    pub(crate) fn dim(&self) -> usize {
        match &self.body {
            Body::Rrr(rrr) => rrr.dim(),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.dim(),
        }
    }

    /// The canonical generator, in O(n s^2), and from RRR in O(n s^2 log^2 n).
    pub(crate) fn generator(&self) -> Result<Held<'_, Generator<F::Elem>>> {
        Ok(match (&self.canonical, &self.body) {
            (Some(generator), _) => Held::Borrowed(generator),
            (None, Body::Rrr(rrr)) => Held::Owned(rrr.to_generator(&self.field)?.minimized(&self.field)?),
            (None, Body::CompactBruhat(sss) | Body::Sss(sss)) => {
                Held::Owned(Generator::from_sss(&self.field, sss)?)
            }
        })
    }

    fn as_sss(&self) -> Result<Held<'_, Sss<F::Elem>>> {
        match &self.body {
            Body::Rrr(_) => self.generator()?.compact(&self.field).map(Held::Owned),
            Body::CompactBruhat(sss) | Body::Sss(sss) => Ok(Held::Borrowed(sss)),
        }
    }

    fn as_rrr(&self) -> Result<Held<'_, Rrr<F::Elem>>> {
        match &self.body {
            Body::Rrr(rrr) => Ok(Held::Borrowed(rrr)),
            _ => Rrr::from_generator(&self.field, &*self.generator()?, None).map(Held::Owned),
        }
    }

    pub(crate) fn profile(&self, part: Part) -> Result<&Profile> {
        Ok(&memory::cached(&self.profiles, || profiles_of(&*self.generator()?))?[part as usize])
    }

    pub(crate) fn storage(&self) -> Storage {
        let body = match &self.body {
            Body::Rrr(rrr) => rrr.storage(),
            Body::CompactBruhat(sss) | Body::Sss(sss) => sss.storage(),
        };
        let cached = Storage::total(
            self.profiles
                .get()
                .into_iter()
                .flatten()
                .map(Profile::storage)
                .chain(self.canonical.as_ref().map(Generator::storage)),
        );
        Storage { bytes: body.bytes + cached.bytes, ..body }
    }
}

fn profiles_of<E: crate::field::Element>(generator: &Generator<E>) -> Result<[Profile; 2]> {
    let of = |part| Profile::new(generator.dim(), generator.triangle(part).pivots());
    Ok([of(Part::Lower)?, of(Part::Upper)?])
}
