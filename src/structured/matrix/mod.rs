//! One matrix type over the four formats, for any field.

mod arithmetic;
mod body;
mod bounded;
mod by_tree;
mod entries;
mod pieces;
mod solve;
mod stacked;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::OnceLock;

pub(crate) use stacked::Stacking;

use crate::Result;
use crate::arithmetic::field::Field;
use crate::dense::Part;
use crate::runtime::memory::{self, Held, Storage};
use crate::structured::bruhat::{Generator, Profile};
use crate::structured::rrr::Rrr;
use crate::structured::sss::Sss;
use body::{Body, profiles_of};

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
    /// Hierarchically semiseparable, a binary tree with nested bases: at most (16s + 32) n elements.
    Hss,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rrr => "RRR",
            Self::CompactBruhat => "Compact Bruhat",
            Self::Sss => "SSS",
            Self::Hss => "HSS",
        })
    }
}

/// A square matrix in any format. It is never larger than its format allows for its order. The module [`body`]
/// tells what it keeps.
pub(crate) struct Structured<F: Field> {
    field: F,
    format: Format,
    body: Body<F::Elem>,
    /// Known from the start where the body was made from the canonical generator, and otherwise found when asked for.
    profiles: OnceLock<[Profile; 2]>,
    /// The canonical layout of a result of arithmetic, made when an entry far from the diagonal is asked for.
    labelled: OnceLock<Sss<F::Elem>>,
}

impl<F: Field> Structured<F> {
    fn new(field: &F, format: Format, body: Body<F::Elem>) -> Self {
        Self { field: field.clone(), format, body, profiles: OnceLock::new(), labelled: OnceLock::new() }
    }

    pub(crate) fn converted(&self, format: Format) -> Result<Self> {
        Self::from_canonical(&self.field, format, self.generator()?)
    }

    pub(crate) fn field(&self) -> &F {
        &self.field
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn dim(&self) -> usize {
        match &self.body {
            Body::Rrr(rrr) => rrr.dim(),
            Body::Hss(hss) => hss.dim(),
            Body::Band(band) => band.dim(),
            Body::Blocks(sss) => sss.dim(),
        }
    }

    /// The canonical generator, in O(n s^2), and from RRR in O(n s^2 log^2 n).
    pub(crate) fn generator(&self) -> Result<Generator<F::Elem>> {
        match &self.body {
            Body::Rrr(rrr) => rrr.to_generator(&self.field)?.minimized(&self.field),
            _ => Generator::from_sss(&self.field, &*self.as_sss()?),
        }
    }

    fn as_sss(&self) -> Result<Held<'_, Sss<F::Elem>>> {
        match &self.body {
            Body::Rrr(_) => self.generator()?.compact(&self.field).map(Held::Owned),
            Body::Hss(hss) => hss.in_blocks(&self.field).map(Held::Owned),
            Body::Band(band) => band.in_blocks(&self.field).map(Held::Owned),
            Body::Blocks(sss) => Ok(Held::Borrowed(sss)),
        }
    }

    fn as_rrr(&self) -> Result<Held<'_, Rrr<F::Elem>>> {
        match &self.body {
            Body::Rrr(rrr) => Ok(Held::Borrowed(rrr)),
            _ => Rrr::from_generator(&self.field, &self.generator()?, None).map(Held::Owned),
        }
    }

    pub(crate) fn profile(&self, part: Part) -> Result<&Profile> {
        let profiles = memory::cached(&self.profiles, || profiles_of(&self.generator()?))?;
        Ok(&profiles[part as usize])
    }

    pub(crate) fn storage(&self) -> Storage {
        let body = match &self.body {
            Body::Rrr(rrr) => rrr.storage(),
            Body::Hss(hss) => hss.storage(),
            Body::Band(band) => band.storage(),
            Body::Blocks(sss) => sss.storage(),
        };
        let profiles = self.profiles.get().into_iter().flatten().map(Profile::storage);
        let labelled = self.labelled.get().map(Sss::storage);
        let cached = Storage::total(profiles.chain(labelled));
        Storage { bytes: body.bytes + cached.bytes, ..body }
    }
}
