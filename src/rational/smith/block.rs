//! The invariant factors of a matrix A of rank r in which no cheap pivot is left.
//!
//! Let B be an invertible r x r submatrix. Each factor of A divides that of B in the same place. Their product, the
//! *volume*, is |det B| over two indices: that of B's columns in the lattice of all the columns, and that of its rows.
//! An elimination modulo any multiple of the volume gives the factors. A long modulus is avoided like this:
//!
//! 1. The denominators of a random combination of the columns, written in those of B, divide the first index.
//!    Likewise for the rows. For most matrices that are not square, this leaves a short multiple of the volume.
//! 2. Otherwise a few solves give a subgroup of the cokernel of B. A prime is *in doubt* if it divides the index of
//!    that subgroup, or one of the two others. At every other prime, the subgroup has the factors of A.
//! 3. Eliminate modulo powers of the primes in doubt, and square the modulus until the last factor is below it.
//!
//! Many lines outside B are first replaced by a few combinations of them. That can only multiply the factors, so the
//! last one that it gives will do as the modulus for A.

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;

use super::cokernel::{FIRST_GENERATORS, Subgroup, as_rationals, common_denominator, random_integers};
use super::divisors::part_on;
use super::modular::factors_modulo;
use super::tableau::Tableau;
use crate::Result;
use crate::arithmetic::field::Rationals;
use crate::dense::{Elimination, Op, complement};
use crate::rational::scales::lcm;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::random::Random;

/// An elimination is quicker than the solves while the modulus is one word, or its words times the rank are this few.
const CHEAP_ELIMINATION: usize = 100;

/// The most rows, and columns, outside B.
const SPARE_LINES: usize = 6;

/// Whether the steps that shorten the modulus are taken. The result is the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effort {
    /// Only where they save time.
    Least,
    #[cfg(test)]
    EveryStep,
}

impl Effort {
    fn stops_at(self, rank: usize, modulus: &UBig) -> bool {
        let words = modulus.as_words().len();
        self == Self::Least && (words == 1 || rank * words <= CHEAP_ELIMINATION)
    }
}

/// The factors that are not zero.
pub(super) fn factors(a: Tableau, effort: Effort) -> Result<Vec<UBig>> {
    if a.rows.len() == 1 || a.cols == 1 {
        return memory::collect([a.content(&UBig::ZERO)?]);
    }
    let whole = a.eliminate_over_q()?;
    let rank = whole.rank();
    let free = [whole.free_unknowns(Op::Trans)?, whole.free_unknowns(Op::NoTrans)?];
    if free.iter().any(|lines| lines.len() > SPARE_LINES) {
        let mixed = with_rows_mixed(&with_rows_mixed(&a, free[0])?.transposed()?, free[1])?;
        let last = factors(mixed, effort)?.pop().expect("it has the same rank");
        return factors_modulo(a, last, rank);
    }
    let submatrix = if whole.shape() == (rank, rank) {
        None
    } else {
        let rows = complement(free[0], a.rows.len())?;
        let cols = complement(free[1], a.cols)?;
        Some(a.submatrix(&rows, &cols)?.eliminate_over_q()?)
    };
    let minor = submatrix.as_deref().unwrap_or(&*whole);
    let determinant = volume(minor)?;

    // Step 1.
    let mut multiple = determinant.clone();
    for op in [Op::NoTrans, Op::Trans] {
        if !effort.stops_at(rank, &multiple) {
            multiple /= divisor_of_index(&a, &*whole, op)?;
        }
    }
    if effort.stops_at(rank, &multiple) {
        return factors_modulo(a, multiple, rank);
    }

    // Steps 2 and 3.
    let subgroup = Subgroup::generated(minor, FIRST_GENERATORS)?;
    let mut doubt = determinant / subgroup.order();
    for op in [Op::NoTrans, Op::Trans] {
        let null_vectors = whole.null_vectors(op, whole.free_unknowns(op)?)?;
        doubt = lcm(&doubt, &common_denominator(null_vectors.view())?);
    }
    completed(&subgroup, rank, &multiple, &doubt, &|| a.try_clone())
}

/// The rows that are not `free`, and a few random combinations of those that are.
fn with_rows_mixed(a: &Tableau, free: &[usize]) -> Result<Tableau> {
    if free.len() <= SPARE_LINES {
        return a.try_clone();
    }
    let all_cols = memory::collect(0..a.cols)?;
    let weights = random_integers(free.len(), SPARE_LINES, &mut Random::new(0))?;
    let sums = a.submatrix(free, &all_cols)?.times(Op::Trans, weights.view())?;
    let mut mixed = a.submatrix(&complement(free, a.rows.len())?, &all_cols)?;
    let kept = mixed.rows.len();
    mixed.rows.try_pad(SPARE_LINES)?;
    for ((col, line), sum) in sums.view().entries() {
        mixed.push(kept + line, col, sum.clone())?;
    }
    Ok(mixed)
}

/// That of an invertible integer matrix.
pub(super) fn volume(b: &dyn Elimination<Rationals>) -> Result<UBig> {
    Ok(b.determinant()?.numerator().unsigned_abs())
}

/// A divisor of the index of the pivot columns of `op(A)` in the lattice of all its columns.
fn divisor_of_index(a: &Tableau, elimination: &dyn Elimination<Rationals>, op: Op) -> Result<UBig> {
    if elimination.free_unknowns(op)?.is_empty() {
        return Ok(UBig::ONE);
    }
    let (_, unknowns) = op.order(a.rows.len(), a.cols);
    let weights = random_integers(unknowns, 1, &mut Random::new(0))?;
    let combination = as_rationals(a.times(op, weights.view())?.view())?;
    common_denominator(elimination.solve(op, combination.view())?.expect("it is in the range").view())
}

/// The factors of a matrix of this `rank`, whose volume divides `multiple`. At the primes that do not divide `doubt`,
/// they are those of `subgroup`. `matrix` is called only if there are others.
pub(super) fn completed(
    subgroup: &Subgroup,
    rank: usize,
    multiple: &UBig,
    doubt: &UBig,
    matrix: &dyn Fn() -> Result<Tableau>,
) -> Result<Vec<UBig>> {
    let ceiling = part_on(multiple, doubt);
    let mut factors = if ceiling.is_one() {
        memory::filled(rank, UBig::ONE)?
    } else {
        factors_dividing(&ceiling, &subgroup.falling[0], rank, matrix)?
    };
    for (factor, order) in factors.iter_mut().rev().zip(&subgroup.falling) {
        *factor *= order / part_on(order, doubt);
    }
    Ok(factors)
}

/// Step 3: the greatest common divisors of `ceiling` and the factors. `guess` is about the last factor.
fn factors_dividing(
    ceiling: &UBig,
    guess: &UBig,
    rank: usize,
    matrix: &dyn Fn() -> Result<Tableau>,
) -> Result<Vec<UBig>> {
    // Invariant: the modulus divides the ceiling, and has all its primes.
    let mut modulus = ceiling.gcd(guess.sqr()) * (ceiling / part_on(ceiling, guess));
    loop {
        let factors = factors_modulo(matrix()?, modulus.clone(), rank)?;
        let cut_off = ceiling / &modulus;
        let room = &modulus / &factors[rank - 1];
        if part_on(&cut_off, &room) == cut_off {
            return Ok(factors);
        }
        modulus = ceiling.gcd(modulus.sqr());
    }
}
