//! All that the work over Z and Q asks of a matrix: to be eliminated modulo a prime, and to multiply exactly.
//!
//! Rank proofs, determinants and lifting are written once, as methods of `dyn Exact`, in the files that bear
//! their names.

use dashu_int::IBig;

use super::bounds::Bounds;
use super::entries::Entries;
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{PRIME_BITS, PrimeField};
use crate::dense::{Invariants, Kept, Op};
use crate::runtime::memory::Held;
use crate::structured::matrix::Structured;

/// An image and its elimination take as long as this many digits, and one more for each unit of the order.
pub(super) const DIGITS_PER_PRIME: usize = 8;

/// An m x n matrix A over Q. With R and C the scales of its [`Bounds`], N = R A C is its *integer matrix*.
pub(crate) trait Exact: Send + Sync {
    fn shape(&self) -> (usize, usize);

    /// The bounds of A.
    fn bounds(&self) -> Result<&Bounds>;

    /// The bounds of N.
    fn integer_bounds(&self) -> Result<&Bounds>;

    /// The entries of N, if it keeps them all.
    fn integer_entries(&self) -> Result<Option<&Entries>>;

    /// `op(N) x`.
    fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>>;

    /// The elimination of N modulo a prime. `None` for the few primes that it cannot use.
    fn eliminate_modulo(&self, field: &PrimeField) -> Result<Option<Kept<PrimeField>>>;

    /// The same, for a caller that will not solve.
    fn invariants_modulo(&self, field: &PrimeField) -> Result<Option<Invariants<u64>>>;

    fn costs(&self) -> Costs;

    /// The determinant of a square A, after whatever splits the matrix allows.
    fn determinant(&self) -> Result<Rational>;

    /// A kept image of N modulo another prime than `p`. Without entries, short products are quickest through it.
    fn image_beside(&self, _p: u64) -> Result<Option<Held<'_, Structured<PrimeField>>>> {
        Ok(None)
    }
}

/// What an image and its elimination cost, roughly. This steers choices, and never a result.
#[derive(Clone, Copy)]
pub(crate) struct Costs {
    /// In multiply-adds.
    pub(crate) work_per_prime: usize,
    /// In digits of a lifted solution.
    pub(crate) digits_per_prime: usize,
}

impl Exact for ExactMatrix {
    fn shape(&self) -> (usize, usize) {
        (self.dim(), self.dim())
    }

    fn bounds(&self) -> Result<&Bounds> {
        self.bounds()
    }

    fn integer_bounds(&self) -> Result<&Bounds> {
        self.integral()?.bounds()
    }

    fn integer_entries(&self) -> Result<Option<&Entries>> {
        Ok(self.integral()?.entries())
    }

    fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        self.integral()?.times_integers(op, x)
    }

    fn eliminate_modulo(&self, field: &PrimeField) -> Result<Option<Kept<PrimeField>>> {
        self.integral()?.image(field)?.map(|image| image.eliminate(None)).transpose()
    }

    fn invariants_modulo(&self, field: &PrimeField) -> Result<Option<Invariants<u64>>> {
        self.integral()?.image(field)?.map(|image| image.invariants()).transpose()
    }

    fn costs(&self) -> Costs {
        Costs {
            work_per_prime: self.work_per_prime(),
            digits_per_prime: DIGITS_PER_PRIME + self.mean_width(),
        }
    }

    fn determinant(&self) -> Result<Rational> {
        self.determinant()
    }

    fn image_beside(&self, p: u64) -> Result<Option<Held<'_, Structured<PrimeField>>>> {
        if matches!(self.body, KeptEntries::Entries(_)) {
            return Ok(None);
        }
        let images = self.integral()?.images(PRIME_BITS)?;
        Ok(images.matrices.into_iter().find(|image| image.field().modulus().p() != p))
    }
}
