//! Solutions of A x = b in integers.
//!
//! Start from a rational solution, whose denominator is d. Bezout's identity combines two solutions to one whose
//! denominator divides both of theirs.
//!
//! 1. If d is long, try to clear it by a few random null vectors. That is a narrow system modulo d.
//! 2. Solve A v = b modulo a power m of d. If that fails, there is no solution in integers.
//! 3. Correct v by a rational solution of A y = b - A v. Its denominator is prime to d once m is high enough,
//!    because b - A v is a multiple of m. Otherwise square m, and go back to step 2.

use dashu_base::ExtendedGcd;
use dashu_int::{IBig, UBig};

use super::cokernel::{as_rationals, cleared, random_integers};
use super::divisors::part_on;
use super::modular::solve_modulo;
use super::tableau::Tableau;
use super::{integer, tableau_of};
use crate::Result;
use crate::arithmetic::field::{Rational, Rationals};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Elimination, Mat, Op};
use crate::runtime::error::error;
use crate::runtime::progress;
use crate::runtime::random::Random;
use crate::sparse::SparseMatrix;

/// The null vectors of step 1.
const NULL_VECTORS: usize = 8;

impl SparseMatrix<Rationals> {
    /// Integers x with A x = b, in Z if `modulus` is zero, and else its residues, around zero if `balanced`. Fails with
    /// `Inconsistent` if some column of `b` has none, and with `Value` for a fraction.
    pub(crate) fn solve_integer(
        &self,
        modulus: &UBig,
        b: MatRef<'_, Rational>,
        balanced: bool,
    ) -> Result<Mat<Rational>> {
        let a = tableau_of(&self.rows)?;
        let mut sides = Mat::zeros(b.rows(), b.cols())?;
        for (position, value) in b.entries() {
            sides[position] = integer("b", position, value)?;
        }
        let mut x = if b.cols() == 0 {
            Mat::zeros(a.cols, 0)?
        } else if modulus.is_zero() {
            solve_in_z(&a, sides.view())?
                .ok_or_else(|| error!(Inconsistent, "the system has no solution in integers"))?
        } else {
            solve_modulo(a.with_sides(sides.view())?, modulus)?.ok_or_else(|| {
                let modulus = Rational::from(modulus.as_ibig().clone());
                error!(Inconsistent, "the system has no solution modulo {}", modulus.brief())
            })?
        };
        if balanced {
            let half = IBig::from(modulus >> 1);
            x.view_mut().for_each(|residue| {
                if *residue > half {
                    *residue -= modulus;
                }
            });
        }
        as_rationals(x.view())
    }
}

fn solve_in_z(a: &Tableau, b: MatRef<'_, IBig>) -> Result<Option<Mat<IBig>>> {
    let elimination = a.eliminate_over_q()?;
    let system = System { a, elimination: &*elimination };
    let Some(mut x) = system.solve(b)? else { return Ok(None) };
    if elimination.rank() == a.cols {
        return Ok(x.denominator.is_one().then_some(x.numerators));
    }
    if x.denominator.as_words().len() > 1
        && let Some(integers) = system.cleared_by_null_vectors(&x)?
    {
        return Ok(Some(integers));
    }
    let mut modulus = x.denominator.clone();
    while !x.denominator.is_one() {
        let Some(near) = solve_modulo(a.with_sides(b)?, &modulus)? else { return Ok(None) };
        let corrected = system.corrected(near.view(), b)?;
        x = x.combined(&corrected)?;
        modulus = part_on(&modulus, &x.denominator).sqr();
    }
    Ok(Some(x.numerators))
}

struct System<'a> {
    a: &'a Tableau,
    elimination: &'a dyn Elimination<Rationals>,
}

impl System<'_> {
    fn solve(&self, b: MatRef<'_, IBig>) -> Result<Option<Fractions>> {
        let Some(x) = self.elimination.solve(Op::NoTrans, as_rationals(b)?.view())? else { return Ok(None) };
        let (numerators, denominator) = cleared(x.view())?;
        Ok(Some(Fractions { numerators, denominator }))
    }

    /// The solution that agrees with `near` at the free unknowns. `b` is in the range.
    fn corrected(&self, near: MatRef<'_, IBig>, b: MatRef<'_, IBig>) -> Result<Fractions> {
        let mut residual = self.a.times(Op::NoTrans, near)?;
        residual.view_mut().zip_with(b, |product, side| *product = side - &*product);
        let Fractions { mut numerators, denominator } =
            self.solve(residual.view())?.expect("it is in the range");
        numerators.view_mut().zip_with(near, |numerator, value| *numerator += value * &denominator);
        Ok(Fractions { numerators, denominator })
    }

    /// Step 1. `None` says nothing of the system.
    fn cleared_by_null_vectors(&self, x: &Fractions) -> Result<Option<Mat<IBig>>> {
        let starts = random_integers(self.a.cols, NULL_VECTORS, &mut Random::new(0))?;
        let null = self.corrected(starts.view(), Mat::zeros(self.a.rows.len(), NULL_VECTORS)?.view())?;
        if !(&null.denominator % &x.denominator).is_zero() {
            return Ok(None);
        }

        // Over the denominator of the null vectors N, find z with N z = x modulo one. Then x - N z is integral.
        let mut vectors = Tableau::zeros(self.a.cols, NULL_VECTORS)?;
        for row in 0..self.a.cols {
            (0..NULL_VECTORS)
                .try_for_each(|col| vectors.push(row, col, null.numerators[(row, col)].clone()))?;
        }
        let scale = &null.denominator / &x.denominator;
        let mut numerators = x.numerators.try_clone()?;
        numerators.view_mut().for_each(|numerator| *numerator *= &scale);
        let system = vectors.with_sides(numerators.view())?;
        let Some(weights) = solve_modulo(system, &null.denominator)? else { return Ok(None) };
        let shift = vectors.times(Op::NoTrans, weights.view())?;
        for (position, term) in shift.view().entries() {
            progress::heartbeat()?;
            numerators[position] = (&numerators[position] - term) / &null.denominator;
        }
        Ok(Some(numerators))
    }
}

/// Numerators over one denominator.
struct Fractions {
    numerators: Mat<IBig>,
    denominator: UBig,
}

impl Fractions {
    /// A combination of two solutions that is one too, and whose denominator divides both of theirs.
    fn combined(mut self, other: &Self) -> Result<Self> {
        if other.denominator.is_one() {
            return Ok(Self { numerators: other.numerators.try_clone()?, denominator: UBig::ONE });
        }
        let (denominator, own_weight, other_weight) = (&self.denominator).gcd_ext(&other.denominator);
        for (position, term) in other.numerators.view().entries() {
            progress::heartbeat()?;
            self.numerators[position] = &self.numerators[position] * &own_weight + term * &other_weight;
        }
        Ok(Self { numerators: self.numerators, denominator })
    }
}
