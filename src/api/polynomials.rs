//! Characteristic and minimal polynomials, powers, and determinants of polynomial matrices.

use super::apply::operand;
use super::{Any, Matrix, each, typed_like, zip};
use crate::arithmetic::field::{Rational, Rationals};
use crate::arithmetic::strided::MatRef;
use crate::dense::Op;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::polynomial::Digits;
use crate::rational::ExactMatrix;
use crate::runtime::error::{Result, ensure};
use crate::runtime::memory::{self, TryGrow};
use crate::structured::matrix::Structured;
use crate::structured::polynomials;

/// A polynomial is a column of coefficients, the constant first. These hold for every matrix over every
/// field, and are deterministic. In a finite field they typically cost O(n s^2 log^3 n), and at worst s times
/// that. Over Q they cost that for each 48 bits of the coefficients, and results are proven.
impl Matrix {
    /// The n + 1 coefficients of det(x I - A). `String` holds any; a machine type that does not fails with
    /// `Range`.
    ///
    /// ```
    /// use qsmat::{Field, Format, Matrix, View};
    ///
    /// let path = [0i64, 1, 0, 1, 0, 1, 0, 1, 0];
    /// let a = Matrix::from_dense(&Field::rationals(), Format::CompactBruhat, View::new(&path, 3, 3, 3)?)?;
    /// assert_eq!(a.charpoly::<i64>()?, [0, -2, 0, 1]);
    /// # Ok::<(), qsmat::Error>(())
    /// ```
    pub fn charpoly<T: Scalar>(&self) -> Result<Vec<T>> {
        column(self.dim() + 1, |coefficients| self.charpoly_into(coefficients))
    }

    /// Writes det(x I - A) to the (n + 1) x 1 `coefficients`.
    pub fn charpoly_into(&self, coefficients: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => {
            let coefficients = coefficients.shaped(a.field(), "coefficients", (a.dim() + 1, 1))?;
            let polynomial = a.charpoly()?;
            coefficients.write(a.field(), MatRef::column(&polynomial))
        })
    }

    /// The monic minimal polynomial, up to its degree. If no eigenvalue repeats, it costs about as much as
    /// [`Self::charpoly`], and a few times that if few do. Otherwise it also multiplies k vectors by A up to n
    /// times, where no eigenvalue has more than about k eigenvectors.
    pub fn minpoly<T: Scalar>(&self) -> Result<Vec<T>> {
        let mut degree = 0;
        let mut coefficients =
            column(self.dim() + 1, |out| self.minpoly_into(out).map(|found| degree = found))?;
        coefficients.truncate(degree + 1);
        Ok(coefficients)
    }

    /// Writes [`Self::minpoly`] to the (n + 1) x 1 `coefficients`, with zeros past its degree, and returns that.
    pub fn minpoly_into(&self, coefficients: ViewMut<'_>) -> Result<usize> {
        each!(&self.0, a => {
            let coefficients = coefficients.shaped(a.field(), "coefficients", (a.dim() + 1, 1))?;
            let mut polynomial = a.minpoly()?;
            let degree = polynomial.len() - 1;
            polynomial.try_pad(a.dim() - degree)?;
            coefficients.write(a.field(), MatRef::column(&polynomial))?;
            Ok(degree)
        })
    }

    /// `y = op(A)^exponent x`, for a 1 x 1 `exponent` that is an integer of any size and sign. In a finite field it
    /// costs at most [`Self::charpoly`], n times [`Self::apply`], and O(n log n) for each bit of the exponent.
    ///
    /// A negative power of a singular matrix fails with `Singular`. Over Q, a result that cannot be held fails with
    /// `Memory` or `Range`, without the work.
    pub fn apply_power(&self, op: Op, exponent: View<'_>, x: View<'_>, y: ViewMut<'_>) -> Result<()> {
        let exponent = exponent.read_scalar(&Rationals, "exponent")?;
        ensure!(exponent.is_integer(), Value, "the exponent is {}, and must be an integer", exponent.brief());
        let x = operand(self.dim(), x, "x")?;
        each!(&self.0,
            a => {
                let y = y.shaped(a.field(), "y", x.shape())?;
                let power = a.applied_power(op, exponent.numerator(), x.read_tall(a.field())?.view())?;
                y.write(a.field(), power.view())
            },
            Exact(a) => {
                let y = y.shaped(a.field(), "y", x.shape())?;
                let x = x.read_tall(a.field())?;
                let power = a.applied_power(op, exponent.numerator(), x.view(), y.holds_machine_numbers())?;
                y.write(a.field(), power.view())
            }
        )
    }

    /// The (count - 1) n + 1 coefficients of `det(terms[0] + x terms[1] + ...)`, with zeros past its degree.
    ///
    /// In the cost, (count - 1) n stands for n, and s is at most the sum of the terms' orders. Fails with
    /// `Argument` if there is no term, and with `Field` or `Dimension` if the terms differ in those.
    pub fn det_polynomial<T: Scalar>(terms: &[&Self]) -> Result<Vec<T>> {
        column(coefficient_count(terms)?, |coefficients| Self::det_polynomial_into(terms, coefficients))
    }

    /// Writes [`Self::det_polynomial`] to the column `coefficients`.
    pub fn det_polynomial_into(terms: &[&Self], coefficients: ViewMut<'_>) -> Result<()> {
        let len = coefficient_count(terms)?;
        each!(&terms[0].0, first => {
            let coefficients = coefficients.shaped(first.field(), "coefficients", (len, 1))?;
            let terms = typed_like(first, terms)?;
            let polynomial = Polynomials::det_polynomial(&terms)?;
            coefficients.write(first.field(), MatRef::column(&polynomial))
        })
    }
}

/// The number of coefficients of the determinant. Checks that the terms have one field and one dimension.
fn coefficient_count(terms: &[&Matrix]) -> Result<usize> {
    ensure!(!terms.is_empty(), Argument, "there are no terms: a polynomial matrix needs at least one");
    let n = terms[0].dim();
    for (index, term) in terms.iter().enumerate() {
        zip!(&terms[0].0, &term.0)?;
        let dim = term.dim();
        ensure!(dim == n, Dimension, "terms[{index}] has dimension {dim}, and terms[0] has dimension {n}");
    }
    Ok((terms.len() - 1).saturating_mul(n).saturating_add(1))
}

/// What `write` puts in a column of `len` values.
pub(super) fn column<T: Scalar>(len: usize, write: impl FnOnce(ViewMut<'_>) -> Result<()>) -> Result<Vec<T>> {
    let mut values = memory::collect((0..len).map(|_| T::default()))?;
    write(ViewMut::column(&mut values))?;
    Ok(values)
}

/// The two computations, which differ between finite fields and Q.
trait Polynomials {
    type Coefficient;

    fn charpoly(&self) -> Result<Vec<Self::Coefficient>>;

    fn det_polynomial(terms: &[&Self]) -> Result<Vec<Self::Coefficient>>;
}

impl<F: Digits> Polynomials for Structured<F> {
    type Coefficient = F::Elem;

    fn charpoly(&self) -> Result<Vec<F::Elem>> {
        polynomials::charpoly(self.field(), &self.generator()?)
    }

    fn det_polynomial(terms: &[&Self]) -> Result<Vec<F::Elem>> {
        let generators = memory::try_collect(terms.iter().map(|term| term.generator()))?;
        polynomials::det_polynomial(terms[0].field(), &generators)
    }
}

impl Polynomials for ExactMatrix {
    type Coefficient = Rational;

    fn charpoly(&self) -> Result<Vec<Rational>> {
        self.remaindered_charpoly()
    }

    fn det_polynomial(terms: &[&Self]) -> Result<Vec<Rational>> {
        Self::remaindered_det_polynomial(terms)
    }
}
