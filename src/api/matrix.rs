//! The matrix, and what it tells of its structure.

use std::fmt;

use dashu_int::IBig;

use super::{Any, Field, each, map, over_any_field};
use crate::api::over_field::MatrixOver;
use crate::arithmetic::field::Field as _;
use crate::dense::view::{Scalar, ViewMut};
use crate::dense::{Op, Part};
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::memory::Storage;
use crate::structured::bruhat::{Pivot, Profile, cut_ranks};
use crate::structured::matrix::{Format, Structured};

/// An immutable square matrix in a quasiseparable format. Costs are for dimension n and order s.
///
/// Operands may have different formats, and a result has that of `self`.
pub struct Matrix(pub(super) over_any_field!(MatrixOver));

impl Matrix {
    /// The number of rows, and of columns.
    pub fn dim(&self) -> usize {
        each!(&self.0, a => a.dim())
    }

    /// How the matrix is stored.
    pub fn format(&self) -> Format {
        each!(&self.0, a => a.format())
    }

    /// The field of its entries.
    pub fn field(&self) -> Field {
        Field(map!(&self.0, a => a.field().clone()))
    }

    /// The memory that it keeps.
    pub fn storage(&self) -> Storage {
        each!(&self.0, a => a.storage())
    }

    pub(super) fn profile(&self, part: Part) -> Result<&Profile> {
        each!(&self.0, a => a.profile(part))
    }

    /// The exact lower and upper order. A result of arithmetic, and a Compact Bruhat matrix that was built from
    /// a band or from entries near the diagonal, find them and their pivots at the first call, in O(n s^2).
    /// Any other matrix knows them.
    pub fn orders(&self) -> Result<(usize, usize)> {
        Ok((self.profile(Part::Lower)?.order, self.profile(Part::Upper)?.order))
    }

    /// The pivots of a triangle's rank profile matrix, by increasing row.
    pub fn pivots(&self, part: Part) -> Result<impl ExactSizeIterator<Item = Pivot> + Clone> {
        self.profile(part).map(Profile::pivots)
    }

    /// Entry k, for k < n - 1, is the rank of the block that the cut after index k leaves in `part`.
    pub fn cut_ranks(&self, part: Part) -> Result<Vec<usize>> {
        cut_ranks(self.dim(), self.pivots(part)?)
    }

    /// For a matrix over Q, a positive integer d and a number of bits: each minor of any size, times d, is an
    /// integer below 2^bits in magnitude. That says how many [`reduce`](Self::reduce)d images prove a result.
    /// Fails with `Field` over a finite field.
    pub fn minor_bound<T: Scalar>(&self) -> Result<(T, usize)> {
        let mut bits = 0;
        let denominator = ViewMut::scalar(|out| self.minor_bound_into(out).map(|found| bits = found))?;
        Ok((denominator, bits))
    }

    /// Writes the d of [`minor_bound`](Self::minor_bound) to the 1 x 1 `denominator`, and returns the bits.
    pub fn minor_bound_into(&self, denominator: ViewMut<'_>) -> Result<usize> {
        let Any::Exact(a) = &self.0 else {
            return Err(error!(
                Field,
                "only a matrix over Q has a bound, and this one is over {}",
                self.field()
            ));
        };
        let out = denominator.shaped(a.field(), "denominator", (1, 1))?;
        let (denominator, bits) = a.minor_bound()?;
        out.write_scalar(a.field(), &IBig::from(denominator).into())?;
        Ok(bits)
    }

    /// The same matrix in another format, in O(n s^2), and O(n s^2 log^2 n) to or from RRR.
    pub fn convert(&self, format: Format) -> Result<Self> {
        Ok(Self(map!(&self.0, a => a.converted(format)?)))
    }

    /// The image of a rational matrix in a finite `field`, or of a matrix over GF(p) in GF(p) or GF(p^k). Fails with
    /// `Value` if the characteristic divides the denominator of an entry. In an extension the entries are not codes:
    /// they land in its prime field.
    pub fn reduce(&self, field: &Field) -> Result<Self> {
        let Any::Exact(a) = &self.0 else { return self.embedded(field) };
        Ok(Self(map!(&field.0, field => a.reduced(field)?, Exact(_) => Err(not_finite())?)))
    }

    /// [`Self::reduce`] for a matrix over a finite field. An embedding keeps the generator canonical.
    fn embedded(&self, field: &Field) -> Result<Self> {
        let own = self.field();
        let characteristic = |field: &Field| each!(&field.0, field => field.characteristic());
        ensure!(
            own.degree() == 1 && characteristic(&own) == characteristic(field),
            Field,
            "only a matrix over Q, or over the prime field of {field}, can be reduced to it, and this one is over {own}"
        );
        if own == *field {
            return Ok(Self(map!(&self.0, a => a.copied(Op::NoTrans)?)));
        }
        let residues = each!(&self.0,
            a => a.generator()?.map(|value| u64::try_from(a.field().lift(value).numerator()).ok())?,
            Exact(_) => unreachable!("the field is finite")
        );
        let residues = residues.expect("an extension has at most 2^64 elements");
        Ok(Self(map!(&field.0,
            field => {
                let image = residues.map(|&residue| Some(field.integer(&residue.into())))?;
                Structured::from_canonical(field, self.format(), image.expect("every residue has an image"))?
            },
            Exact(_) => Err(not_finite())?
        )))
    }
}

fn not_finite() -> Error {
    error!(Field, "the field to reduce to must be a prime field or an extension of one, not Q")
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("dim", &self.dim())
            .field("field", &self.field())
            .field("format", &self.format())
            .finish()
    }
}
