//! Subgroups of the cokernel of an invertible integer matrix B, which is the group of the columns of B^-1 modulo one.

use dashu_int::{IBig, UBig};

use super::modular::factors_modulo;
use super::tableau::Tableau;
use crate::Result;
use crate::arithmetic::field::{Rational, Rationals};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Elimination, Layout, Mat, Op};
use crate::rational::scales::lcm;
use crate::runtime::random::Random;
use crate::runtime::{memory, progress};

/// Enough for all the long factors of most matrices, and of those whose eigenvalues come in pairs.
pub(super) const FIRST_GENERATORS: usize = 3;

/// The projection has this many more rows than columns, so that it seldom loses anything.
const SPARE_ROWS: usize = 8;

/// Pseudo-random integers lie below this. They affect the time, never a result.
const RANDOM_BOUND: u64 = 1 << 10;

/// A group that is isomorphic to a subgroup of the cokernel.
pub(super) struct Subgroup {
    /// Its invariant factors. Each is a multiple of the next.
    pub(super) falling: Vec<UBig>,
}

impl Subgroup {
    /// 1. Solve for `count` random columns. The solutions N / d generate a subgroup.
    /// 2. Keep a few combinations of the rows of N. That gives a quotient of it, and so again a subgroup.
    /// 3. Each invariant factor e of what is kept gives a cyclic factor of order d / gcd(d, e).
    pub(super) fn generated(b: &dyn Elimination<Rationals>, count: usize) -> Result<Self> {
        let n = b.rank();
        let mut random = Random::new(count as u64);
        let sides = random_integers(n, count, &mut random)?;
        let solutions = b.solve(Op::NoTrans, as_rationals(sides.view())?.view())?;
        let (numerators, denominator) = cleared(solutions.expect("it is invertible").view())?;

        let mut projection = Tableau::zeros(count + SPARE_ROWS, count)?;
        for row in 0..count + SPARE_ROWS {
            let weights = random_integers(n, 1, &mut random)?;
            for col in 0..count {
                progress::heartbeat()?;
                let sum: IBig = (0..n).map(|i| &weights[(i, 0)] * &numerators[(i, col)]).sum();
                projection.push(row, col, sum)?;
            }
        }
        let factors = factors_modulo(projection, denominator.clone(), count)?;
        Ok(Self { falling: memory::collect(factors.iter().map(|factor| &denominator / factor))? })
    }

    pub(super) fn order(&self) -> UBig {
        self.falling.iter().product()
    }
}

pub(super) fn random_integers(rows: usize, cols: usize, random: &mut Random) -> Result<Mat<IBig>> {
    let mut matrix = Mat::zeros_in(Layout::Columns, rows, cols)?;
    matrix.view_mut().for_each(|entry| *entry = random.below(RANDOM_BOUND).into());
    Ok(matrix)
}

pub(super) fn as_rationals(integers: MatRef<'_, IBig>) -> Result<Mat<Rational>> {
    let mut matrix = Mat::zeros_in(Layout::Columns, integers.rows(), integers.cols())?;
    matrix.view_mut().zip_with(integers, |entry, integer| *entry = integer.clone().into());
    Ok(matrix)
}

pub(super) fn common_denominator(fractions: MatRef<'_, Rational>) -> Result<UBig> {
    let mut denominator = UBig::ONE;
    for (_, value) in fractions.entries() {
        progress::heartbeat()?;
        if !(&denominator % value.denominator()).is_zero() {
            denominator = lcm(&denominator, value.denominator());
        }
    }
    Ok(denominator)
}

/// The numerators over the least common denominator, and that denominator.
pub(super) fn cleared(fractions: MatRef<'_, Rational>) -> Result<(Mat<IBig>, UBig)> {
    let denominator = common_denominator(fractions)?;
    let mut numerators = Mat::zeros_in(Layout::Columns, fractions.rows(), fractions.cols())?;
    for (position, value) in fractions.entries() {
        progress::heartbeat()?;
        numerators[position] = value.cleared_by(&denominator);
    }
    Ok((numerators, denominator))
}
