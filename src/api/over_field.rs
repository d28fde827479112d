//! The type of a square matrix over each field, and the ways to make one that serve all the fields.

use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::io::EntrySink;
use crate::polynomial::Digits;
use crate::rational::ExactMatrix;
use crate::structured::bruhat::{Entry, Generator, SharedReader};
use crate::structured::matrix::{Format, Structured};
use crate::structured::sss::Sss;

/// A field with its type of matrix: [`Structured`] for a finite one, and [`ExactMatrix`] for Q.
pub(crate) trait HasMatrix: Field {
    type Matrix: Square<Self>;
}

impl<F: Digits> HasMatrix for F {
    type Matrix = Structured<F>;
}

impl HasMatrix for Rationals {
    type Matrix = ExactMatrix;
}

pub(crate) type MatrixOver<F> = <F as HasMatrix>::Matrix;

/// The two types have these methods in common, as they have all those that `api` calls on either.
pub(crate) trait Square<F: Field>: Sized {
    /// For a source that is held in memory.
    fn from_dense(field: &F, format: Format, n: usize, read: &SharedReader<'_, F::Elem>) -> Result<Self>;

    /// `entries` may come in any order, and repeated ones add up.
    fn from_entries(field: &F, format: Format, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self>;

    fn from_generator(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self>;

    fn from_sss(field: &F, format: Format, sss: Sss<F::Elem>) -> Result<Self>;

    /// Whether all entries agree. The dimensions must.
    fn equals(&self, other: &Self) -> Result<bool>;

    /// Visits the nonzero entries by rows.
    fn for_each_nonzero(&self, visit: &mut EntrySink<'_, F::Elem>) -> Result<()>;
}

impl<F: Digits> Square<F> for Structured<F> {
    fn from_dense(field: &F, format: Format, n: usize, read: &SharedReader<'_, F::Elem>) -> Result<Self> {
        Self::from_dense(field, format, n, read)
    }

    fn from_entries(field: &F, format: Format, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self> {
        Self::from_entries(field, format, n, entries)
    }

    fn from_generator(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self> {
        Self::from_generator(field, format, generator)
    }

    fn from_sss(field: &F, format: Format, sss: Sss<F::Elem>) -> Result<Self> {
        Self::from_sss(field, format, sss)
    }

    fn equals(&self, other: &Self) -> Result<bool> {
        Ok(self.generator()? == other.generator()?)
    }

    fn for_each_nonzero(&self, visit: &mut EntrySink<'_, F::Elem>) -> Result<()> {
        self.generator()?.for_each_nonzero(self.field(), visit)
    }
}

impl Square<Rationals> for ExactMatrix {
    fn from_dense(
        _: &Rationals,
        format: Format,
        n: usize,
        read: &SharedReader<'_, Rational>,
    ) -> Result<Self> {
        Self::from_reader(format, n, read)
    }

    fn from_entries(_: &Rationals, format: Format, n: usize, entries: Vec<Entry<Rational>>) -> Result<Self> {
        Self::from_entries(format, n, entries)
    }

    fn from_generator(_: &Rationals, format: Format, generator: Generator<Rational>) -> Result<Self> {
        Self::from_generator(format, generator)
    }

    fn from_sss(_: &Rationals, format: Format, sss: Sss<Rational>) -> Result<Self> {
        Self::from_sss(format, sss)
    }

    fn equals(&self, other: &Self) -> Result<bool> {
        self.equals(other)
    }

    fn for_each_nonzero(&self, visit: &mut EntrySink<'_, Rational>) -> Result<()> {
        self.for_each_nonzero(visit)
    }
}
