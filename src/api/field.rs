//! The field of a matrix.

use std::fmt;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{Any, each, over_any_field};
use crate::arithmetic::field::{BigPrime, Extension, Field as _, Rational, Rationals, WordPrime, primality};
use crate::arithmetic::kernel::Isa;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::Part;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::rational::ExactMatrix;
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::limits::{MAX_MODULUS_BITS, check_dimension};
use crate::runtime::memory;
use crate::structured::bruhat::{Generator, Profile};
use crate::structured::matrix::Format;

type Itself<F> = F;

/// Z/pZ for a prime p, an extension GF(p^k) of it, or the rationals.
#[derive(Clone, PartialEq)]
pub struct Field(pub(super) over_any_field!(Itself));

impl Field {
    /// Z/pZ. Fails with `NotPrime` unless `p` is a prime.
    pub fn prime(p: u64) -> Result<Self> {
        let isa = Isa::selected();
        ensure!(primality::is_prime(p), NotPrime, "the modulus {p} is not a prime");
        Ok(Self(match p.bit_len() {
            ..=16 => Any::Prime16(WordPrime::new(p, isa)),
            17..=32 => Any::Prime32(WordPrime::new(p, isa)),
            _ => Any::Prime64(WordPrime::new(p, isa)),
        }))
    }

    /// Z/pZ for the 1 x 1 `p`, of up to 16,384 bits. Past 64 bits, the test of primality is Baillie-PSW.
    pub fn big_prime(p: View<'_>) -> Result<Self> {
        let p = p.read_scalar(&Rationals, "p")?;
        let natural = p.numerator().as_ubig().filter(|_| p.is_integer());
        let natural = natural.ok_or_else(|| error!(NotPrime, "the modulus {} is not a prime", p.brief()))?;
        Self::modulo(natural)
    }

    pub(super) fn modulo(p: &UBig) -> Result<Self> {
        if let Ok(word) = u64::try_from(p) {
            return Self::prime(word);
        }
        let bits = p.bit_len();
        ensure!(
            bits <= MAX_MODULUS_BITS,
            Range,
            "a modulus of {bits} bits is above the limit of {MAX_MODULUS_BITS}"
        );
        ensure!(
            primality::is_probable_prime(p)?,
            NotPrime,
            "the modulus, {}, is not a prime",
            Rational::from(IBig::from(p.clone())).brief()
        );
        Ok(Self(Any::Big(BigPrime::new(p.clone()))))
    }

    /// GF(p^k) = Z/pZ\[x\] / (`polynomial`), for p^k <= 2^64. The polynomial is a column of k + 1
    /// coefficients, the constant first, which are reduced modulo `p`. Fails with `NotPrime` unless `p` is a
    /// prime and the polynomial is monic and irreducible, and with `Range` if the field is too large.
    ///
    /// In views and text files, c0 + c1 x + ... is the integer c0 + c1 p + ..., its *code*. A negative integer
    /// stands for the negated element, and one of magnitude p^k or more is a `Value` error.
    ///
    /// ```
    /// use qsmat::{Field, Format, Matrix, View};
    ///
    /// // GF(4) has the elements 0, 1, x = 2 and x + 1 = 3, and there x^2 - 1 = x.
    /// let field = Field::extension(2, View::column(&[1, 1, 1]))?;
    /// let a = Matrix::from_dense(&field, Format::CompactBruhat, View::new(&[2, 1, 1, 2], 2, 2, 2)?)?;
    /// assert_eq!(a.det::<u32>()?, 2);
    /// # Ok::<(), qsmat::Error>(())
    /// ```
    pub fn extension(p: u64, polynomial: View<'_>) -> Result<Self> {
        let (len, _) = polynomial.shape();
        let polynomial = polynomial.shaped("polynomial", (len, 1))?;
        let prime_field = Extension::prime_field_for(p, len.saturating_sub(1))?;
        Self::quotient(p, &polynomial.read_column(&prime_field)?)
    }

    pub(super) fn quotient(p: u64, polynomial: &[u64]) -> Result<Self> {
        Extension::new(p, polynomial).map(|field| Self(Any::Extension(field)))
    }

    /// The rationals. An integer matrix is a rational one.
    pub fn rationals() -> Self {
        Self(Any::Exact(Rationals))
    }

    /// p, or zero for the rationals.
    pub fn characteristic<T: Scalar>(&self) -> Result<T> {
        ViewMut::scalar(|out| self.characteristic_into(out))
    }

    pub(crate) fn characteristic_into(&self, out: ViewMut<'_>) -> Result<()> {
        let p = IBig::from(each!(&self.0, field => field.characteristic()));
        let out = out.shaped(&Rationals, "out", (1, 1))?;
        out.write_scalar(&Rationals, &p.into())
    }

    /// The k of GF(p^k), and one for any other field.
    pub fn degree(&self) -> usize {
        each!(&self.0, field => field.degree())
    }

    /// Writes the polynomial that defines an extension to the (k + 1) x 1 `out`, as residues modulo p with the
    /// constant first. For any other field it is x.
    pub fn polynomial(&self, out: ViewMut<'_>) -> Result<()> {
        let shape = (self.degree() + 1, 1);
        let Any::Extension(field) = &self.0 else {
            let x = [Rational::default(), Rational::ONE];
            let out = out.shaped(&Rationals, "out", shape)?;
            return out.write(&Rationals, MatRef::column(&x));
        };
        let out = out.shaped(field.prime_field(), "out", shape)?;
        let coefficients = memory::collect(field.polynomial())?;
        out.write(field.prime_field(), MatRef::column(&coefficients))
    }

    /// The lower and the upper order of the square matrix `a`, in O(n^2 s) time and O(n s) memory.
    pub fn dense_orders(&self, a: View<'_>) -> Result<(usize, usize)> {
        let (a, n) = square(a)?;
        each!(&self.0,
            field => {
                let read = |corner, target: MatMut<'_, _>| a.read_block(field, corner, target);
                let generator = Generator::from_dense(field, n, &read)?;
                let lower = Profile::new(generator.dim(), generator.triangle(Part::Lower).pivots())?.order;
                let upper = Profile::new(generator.dim(), generator.triangle(Part::Upper).pivots())?.order;
                Ok((lower, upper))
            },
            Exact(_) => {
                let matrix = ExactMatrix::from_dense(Format::CompactBruhat, a)?;
                let lower = matrix.profile(Part::Lower)?.order;
                let upper = matrix.profile(Part::Upper)?.order;
                Ok((lower, upper))
            }
        )
    }
}

/// Names the dense matrix `a`, and gives its dimension.
pub(super) fn square(a: View<'_>) -> Result<(View<'_>, usize)> {
    let (n, cols) = a.shape();
    ensure!(n == cols, Dimension, "a is {n} x {cols}, and must be square");
    check_dimension(n)?;
    Ok((a.named("a"), n))
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        each!(&self.0, field => field.fmt(f))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
