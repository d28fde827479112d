//! Characteristic polynomials and determinants of polynomial matrices.

use super::{Any, Matrix, each, zip};
use crate::arithmetic::field::Rational;
use crate::arithmetic::strided::MatRef;
use crate::dense::view::{Scalar, ViewMut};
use crate::polynomial::Digits;
use crate::rational::ExactMatrix;
use crate::runtime::error::{Result, ensure};
use crate::runtime::memory;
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

/// Unwraps each term to the type of `_first`. All of them must be over its field.
fn typed_like<'a, M: 'static>(_first: &M, terms: &[&'a Matrix]) -> Result<Vec<&'a M>> {
    memory::collect(terms.iter().map(|term| {
        let member: &dyn std::any::Any = each!(&term.0, member => member);
        member.downcast_ref().expect("the fields were compared")
    }))
}

/// What `write` puts in a column of `len` values.
fn column<T: Scalar>(len: usize, write: impl FnOnce(ViewMut<'_>) -> Result<()>) -> Result<Vec<T>> {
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
