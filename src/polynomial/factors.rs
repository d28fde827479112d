//! A determinant, while its factors are collected.

use super::{Digits, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::runtime::{memory, progress};

/// The product of a sign, a scalar, a power of x and a polynomial. Most factors are of the first three kinds.
pub(crate) struct Factored<E> {
    is_negated: bool,
    scalar: E,
    power_of_x: usize,
    /// A 1 x 1 matrix of positive degree.
    polynomial: Option<PolyMat<E>>,
}

impl<E: Element> Factored<E> {
    pub(crate) fn one<F: Field<Elem = E>>(field: &F) -> Self {
        Self::of_scalar(field.one())
    }

    pub(super) fn of_scalar(scalar: E) -> Self {
        Self { is_negated: false, scalar, power_of_x: 0, polynomial: None }
    }

    /// The entry of a trimmed 1 x 1 matrix.
    pub(super) fn of_entry<F: Field<Elem = E>>(field: &F, entry: PolyMat<E>) -> Self {
        match entry.row(0) {
            [] => Self::of_scalar(E::default()),
            [constant] => Self::of_scalar(constant.clone()),
            _ => Self { polynomial: Some(entry), ..Self::one(field) },
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.scalar.is_zero()
    }

    pub(crate) fn negate_if(&mut self, condition: bool) {
        self.is_negated ^= condition;
    }

    /// Multiplies by the sign of a permutation, which it sorts on the way.
    pub(super) fn take_sign_of(&mut self, permutation: &mut [usize]) {
        for place in 0..permutation.len() {
            while permutation[place] != place {
                permutation.swap(place, permutation[place]);
                self.is_negated ^= true;
            }
        }
    }

    pub(super) fn shift(&mut self, power_of_x: usize) {
        self.power_of_x += power_of_x;
    }

    pub(super) fn scale<F: Field<Elem = E>>(&mut self, field: &F, factor: &E) {
        self.scalar = field.mul(&self.scalar, factor);
    }

    pub(crate) fn multiply<F: Digits<Elem = E>>(&mut self, ring: &Ring<'_, F>, other: Self) -> Result<()> {
        self.negate_if(other.is_negated);
        self.scale(ring.field, &other.scalar);
        self.shift(other.power_of_x);
        self.polynomial = match (self.polynomial.take(), other.polynomial) {
            _ if self.is_zero() => None,
            (Some(a), Some(b)) => Some(ring.product(a.view(), b.view())?),
            (a, b) => a.or(b),
        };
        Ok(())
    }

    /// The constant first. `len` is above the degree.
    pub(crate) fn coefficients<F: Field<Elem = E>>(&self, field: &F, len: usize) -> Result<Vec<E>> {
        let mut coefficients = memory::filled(len, E::default())?;
        if self.is_zero() {
            return Ok(coefficients);
        }
        let one = [field.one()];
        let polynomial = self.polynomial.as_ref().map_or(&one[..], |entry| entry.row(0));
        let used = &mut coefficients[self.power_of_x..][..polynomial.len()];
        used.clone_from_slice(polynomial);
        let scalar = if self.is_negated { field.neg(&self.scalar) } else { self.scalar.clone() };
        field.scale(used, &scalar);
        Ok(coefficients)
    }
}

impl<F: Digits> Ring<'_, F> {
    /// The product of polynomials whose last coefficients are not zero. All have the constant first.
    pub(crate) fn product_of_all(&self, factors: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>> {
        let degree: usize = factors.iter().map(|factor| factor.len() - 1).sum();
        self.by_halves(factors)?.coefficients(self.field, degree + 1)
    }

    fn by_halves(&self, factors: &[Vec<F::Elem>]) -> Result<Factored<F::Elem>> {
        match factors {
            [] => Ok(Factored::one(self.field)),
            [factor] => {
                let mut entry = PolyMat::zeros(1, 1, factor.len())?;
                entry.row_mut(0).clone_from_slice(factor);
                Ok(Factored::of_entry(self.field, entry))
            }
            _ => {
                progress::heartbeat()?;
                let (left, right) = factors.split_at(factors.len() / 2);
                let mut product = self.by_halves(left)?;
                product.multiply(self, self.by_halves(right)?)?;
                Ok(product)
            }
        }
    }
}
