//! The type of a matrix over each field, and what code that serves all the fields may ask of it.

use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Mat, Op};
use crate::rational::{ExactFactors, ExactMatrix};
use crate::structured::bruhat::{Entry, Generator, SharedReader};
use crate::structured::matrix::{Factors, Format, Solvable, Structured};
use crate::structured::sss::Sss;

/// A field with its type of matrix: [`Structured`] for a finite one, and [`ExactMatrix`] for Q.
pub(crate) trait HasMatrix: Field {
    type Matrix: Handle<Self>;
}

impl<F: Solvable> HasMatrix for F {
    type Matrix = Structured<F>;
}

impl HasMatrix for Rationals {
    type Matrix = ExactMatrix;
}

pub(crate) type MatrixOver<F> = <F as HasMatrix>::Matrix;
pub(crate) type FactorsOver<F> = <MatrixOver<F> as Handle<F>>::Factors;

/// Is given the position and the value of an entry.
pub(crate) type EntrySink<'a, E> = dyn FnMut((usize, usize), &E) -> Result<()> + 'a;

/// The two types have these methods in common, as they have all those that `api` calls on either.
pub(crate) trait Handle<F: Field>: Sized {
    type Factors: Factors<F, Matrix = Self>;

    /// For a source that is held in memory.
    fn from_dense(field: &F, format: Format, n: usize, read: &SharedReader<'_, F::Elem>) -> Result<Self>;

    /// `entries` may come in any order, and repeated ones add up.
    fn from_entries(field: &F, format: Format, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self>;

    /// For a matrix with a thin envelope, which will only be eliminated.
    fn from_entries_as_band(field: &F, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self>;

    fn from_generator(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self>;

    fn from_sss(field: &F, format: Format, sss: Sss<F::Elem>) -> Result<Self>;

    fn dim(&self) -> usize;

    /// Whether all entries agree. The dimensions must.
    fn equals(&self, other: &Self) -> Result<bool>;

    /// A copy of `op(self)`.
    fn copied(&self, op: Op) -> Result<Self>;

    /// `op(self) x`.
    fn applied(&self, op: Op, x: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>>;

    fn factors(&self) -> Result<Self::Factors>;

    /// Visits the nonzero entries by rows.
    fn for_each_nonzero(&self, visit: &mut EntrySink<'_, F::Elem>) -> Result<()>;
}

impl<F: Solvable> Handle<F> for Structured<F> {
    type Factors = F::Factors;

    fn from_dense(field: &F, format: Format, n: usize, read: &SharedReader<'_, F::Elem>) -> Result<Self> {
        Self::from_dense(field, format, n, read)
    }

    fn from_entries(field: &F, format: Format, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self> {
        Self::from_entries(field, format, n, entries)
    }

    fn from_entries_as_band(field: &F, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self> {
        Self::from_entries_as_band(field, n, entries)
    }

    fn from_generator(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self> {
        Self::from_generator(field, format, generator)
    }

    fn from_sss(field: &F, format: Format, sss: Sss<F::Elem>) -> Result<Self> {
        Self::from_sss(field, format, sss)
    }

    fn dim(&self) -> usize {
        self.dim()
    }

    fn equals(&self, other: &Self) -> Result<bool> {
        Ok(self.generator()? == other.generator()?)
    }

    fn copied(&self, op: Op) -> Result<Self> {
        self.copied(op)
    }

    fn applied(&self, op: Op, x: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>> {
        self.applied(op, x)
    }

    fn factors(&self) -> Result<Self::Factors> {
        self.factors()
    }

    fn for_each_nonzero(&self, visit: &mut EntrySink<'_, F::Elem>) -> Result<()> {
        self.generator()?.for_each_nonzero(self.field(), visit)
    }
}

impl Handle<Rationals> for ExactMatrix {
    type Factors = ExactFactors;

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

    fn from_entries_as_band(_: &Rationals, n: usize, entries: Vec<Entry<Rational>>) -> Result<Self> {
        Self::from_entries(Format::CompactBruhat, n, entries)
    }

    fn from_generator(_: &Rationals, format: Format, generator: Generator<Rational>) -> Result<Self> {
        Self::from_generator(format, generator)
    }

    fn from_sss(_: &Rationals, format: Format, sss: Sss<Rational>) -> Result<Self> {
        Self::from_sss(format, sss)
    }

    fn dim(&self) -> usize {
        self.dim()
    }

    fn equals(&self, other: &Self) -> Result<bool> {
        self.equals(other)
    }

    fn copied(&self, op: Op) -> Result<Self> {
        self.copied(op)
    }

    fn applied(&self, op: Op, x: MatRef<'_, Rational>) -> Result<Mat<Rational>> {
        self.applied(op, x)
    }

    fn factors(&self) -> Result<ExactFactors> {
        self.factors()
    }

    fn for_each_nonzero(&self, visit: &mut EntrySink<'_, Rational>) -> Result<()> {
        self.for_each_nonzero(visit)
    }
}
