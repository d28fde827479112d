//! The Smith form, and solutions in integers.

use super::polynomials::column;
use super::{Any, Field, Matrix, Sparse};
use crate::arithmetic::field::Rationals;
use crate::arithmetic::strided::MatRef;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::limits::check_dimension;

impl Matrix {
    /// As [`Sparse::smith`]. A matrix that is not sparse is expanded, in O(n^2) memory, if it is singular or has
    /// many factors above one.
    pub fn smith<T: Scalar>(&self) -> Result<Vec<T>> {
        column(self.dim(), |diagonal| self.smith_into(diagonal))
    }

    /// Writes [`Self::smith`] to the n x 1 `diagonal`.
    pub fn smith_into(&self, diagonal: ViewMut<'_>) -> Result<()> {
        let Any::Exact(a) = &self.0 else { return Err(not_over_q(&self.field())) };
        let diagonal = diagonal.shaped(&Rationals, "diagonal", (a.dim(), 1))?;
        diagonal.write(&Rationals, MatRef::column(&a.smith()?))
    }
}

/// These take a matrix over Q whose entries are integers. They fail with `Field` over another field, and with
/// `Value` for a fraction. They are deterministic, their results are proven, and they factor no integer.
impl Sparse {
    /// The min(m, n) invariant factors, each dividing the next, with the zeros last. `String` holds any; a
    /// machine type that does not fails with `Range`.
    ///
    /// ```
    /// use qsmat::{Field, Sparse, View};
    ///
    /// let a = Sparse::from_entries(&Field::rationals(), 3, 4, &[0, 1], &[0, 3], View::column(&[4i64, 6]))?;
    /// assert_eq!(a.smith::<u64>()?, [2, 12, 0]);
    /// # Ok::<(), qsmat::Error>(())
    /// ```
    pub fn smith<T: Scalar>(&self) -> Result<Vec<T>> {
        let (rows, cols) = self.shape();
        column(rows.min(cols), |diagonal| self.smith_into(diagonal))
    }

    /// Writes [`Self::smith`] to the column `diagonal`.
    pub fn smith_into(&self, diagonal: ViewMut<'_>) -> Result<()> {
        let Any::Exact(a) = &self.0 else { return Err(not_over_q(&self.field())) };
        let (rows, cols) = self.shape();
        let diagonal = diagonal.shaped(&Rationals, "diagonal", (rows.min(cols), 1))?;
        diagonal.write(&Rationals, MatRef::column(&a.smith()?))
    }

    /// Writes integers x with A x = b modulo the 1 x 1 `modulus`, or over Z if that is zero. Residues lie in
    /// [0, modulus), or around zero if `x` is balanced. Fails with `Inconsistent` if some column has none.
    pub fn solve_integer(&self, modulus: View<'_>, b: View<'_>, x: ViewMut<'_>) -> Result<()> {
        let Any::Exact(a) = &self.0 else { return Err(not_over_q(&self.field())) };
        let modulus = modulus.read_scalar(&Rationals, "modulus")?;
        let Some(modulus) = modulus.numerator().as_ubig().filter(|_| modulus.is_integer()) else {
            return Err(error!(
                Value,
                "the modulus is {}, and must be zero or a positive integer",
                modulus.brief()
            ));
        };
        let (equations, unknowns) = self.shape();
        let (rows, count) = b.shape();
        ensure!(rows == equations, Dimension, "b has {rows} rows, and the system has {equations} equations");
        check_dimension(count)?;
        let x = x.shaped(&Rationals, "x", (unknowns, count))?;
        let b = b.named("b").read_tall(&Rationals)?;
        let solution = a.solve_integer(modulus, b.view(), x.is_balanced())?;
        x.write(&Rationals, solution.view())
    }
}

fn not_over_q(field: &Field) -> Error {
    error!(Field, "this takes a matrix of integers over Q, and the matrix is over {field}")
}
