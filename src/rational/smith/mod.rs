//! The invariant factors of an integer matrix, and its solutions in Z and modulo any number. Nothing is factored.
//!
//! The invariant factors come in three stages:
//!
//! 1. [`march`] and [`units`] take pivots 1 and -1. That leaves almost nothing of a boundary matrix, and k x k of a
//!    k x k grid.
//! 2. What is left falls apart into connected blocks.
//! 3. [`block`] finds the factors of each, from a maximal minor, a few solves and a [`modular`] elimination.
//!
//! `docs/smith.md` has the proofs.

mod block;
mod cokernel;
mod divisors;
mod march;
mod modular;
mod rings;
mod solve;
mod tableau;
#[cfg(test)]
mod tests;
mod units;

use dashu_int::{IBig, UBig};

use crate::Result;
use crate::arithmetic::field::{Rational, Rationals};
use crate::rational::ExactMatrix;
use crate::runtime::error::ensure;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::{Rows, SparseMatrix};
use block::Effort;
use cokernel::{FIRST_GENERATORS, Subgroup};
use divisors::Chain;
use march::March;
use tableau::Tableau;

/// A matrix that keeps only its skeleton is given a solve for every this many rows, before it is expanded.
const ROWS_PER_SOLVE: usize = 128;

impl SparseMatrix<Rationals> {
    /// The min(m, n) invariant factors, each dividing the next. Fails with `Value` if an entry is a fraction.
    pub(crate) fn smith(&self) -> Result<Vec<Rational>> {
        let factors = nonzero_factors(tableau_of(&self.rows)?, Effort::Least)?;
        padded(factors, self.rows.height().min(self.rows.width))
    }
}

impl ExactMatrix {
    /// As [`SparseMatrix::smith`]. An invertible matrix with few factors above one is not expanded.
    pub(crate) fn smith(&self) -> Result<Vec<Rational>> {
        let n = self.dim();
        if self.entries().is_some() {
            return padded(nonzero_factors(self.expanded()?, Effort::Least)?, n);
        }
        if !self.bounds()?.is_integral() {
            // The bounds may count denominators that cancel, so only the entries can tell.
            self.for_each_nonzero(|position, value| integer("a", position, value).map(drop))?;
        }
        let elimination = self.eliminate(None)?;
        if elimination.rank() < n {
            return padded(nonzero_factors(self.expanded()?, Effort::Least)?, n);
        }
        let volume = block::volume(&*elimination)?;
        let mut subgroup = Subgroup::generated(&*elimination, FIRST_GENERATORS)?;
        let mut generators = 2 * FIRST_GENERATORS;
        while subgroup.order() != volume && generators * ROWS_PER_SOLVE <= n {
            subgroup = Subgroup::generated(&*elimination, generators)?;
            generators *= 2;
        }
        let doubt = &volume / subgroup.order();
        padded(block::completed(&subgroup, n, &volume, &doubt, &|| self.expanded())?, n)
    }

    fn expanded(&self) -> Result<Tableau> {
        let mut tableau = Tableau::zeros(self.dim(), self.dim())?;
        self.for_each_nonzero(|(row, col), value| tableau.push(row, col, integer("a", (row, col), value)?))?;
        Ok(tableau)
    }
}

fn tableau_of(a: &Rows<Vec<Rational>>) -> Result<Tableau> {
    let mut tableau = Tableau::zeros(a.height(), a.width)?;
    for row in 0..a.height() {
        progress::heartbeat()?;
        tableau.rows[row].try_reserve_exact(a.row(row).len())?;
        a.row(row).try_for_each(|(col, value)| tableau.push(row, col, integer("a", (row, col), value)?))?;
    }
    Ok(tableau)
}

/// `value` is an entry of the matrix that has this `name`.
fn integer(name: &str, (row, col): (usize, usize), value: &Rational) -> Result<IBig> {
    ensure!(value.is_integer(), Value, "{name}[{row}][{col}] is {}, and must be an integer", value.brief());
    Ok(value.numerator().clone())
}

fn padded(factors: Vec<UBig>, len: usize) -> Result<Vec<Rational>> {
    let mut diagonal = memory::collect(factors.into_iter().map(|factor| IBig::from(factor).into()))?;
    diagonal.try_pad(len - diagonal.len())?;
    Ok(diagonal)
}

/// The invariant factors that are not zero.
fn nonzero_factors(a: Tableau, effort: Effort) -> Result<Vec<UBig>> {
    let Reduction { mut factors, scale, rest } = Reduction::of(a)?;
    let mut chain = Chain::default();
    for block in rest.into_blocks()? {
        block::factors(block, effort)?.into_iter().try_for_each(|factor| chain.insert(factor))?;
    }
    chain.into_factors()?.into_iter().try_for_each(|factor| factors.try_push(factor * &scale))?;
    Ok(factors)
}

/// The first invariant factors of a matrix. The others are those of `rest`, times `scale`.
struct Reduction {
    factors: Vec<UBig>,
    scale: UBig,
    rest: Tableau,
}

impl Reduction {
    /// Marching keeps entries the shortest, so it goes first. Where they get long all the same, its tail is taken only
    /// if that is smaller than what the lightest rows leave.
    fn of(a: Tableau) -> Result<Self> {
        let tall = if a.rows.len() < a.cols { a.transposed()? } else { a };
        let march = March::plan(&tall)?;
        if let Some(tail) = march.short_tail(&tall)? {
            return Self::new(march.pivots(), tail);
        }
        let by_lightest_rows = Self::new(0, tall.try_clone()?)?;
        if by_lightest_rows.rest.count() <= march.tail_size() {
            return Ok(by_lightest_rows);
        }
        Self::new(march.pivots(), march.tail(&tall)?)
    }

    /// `rest` is what some pivots that were `units` have left. Dividing by a common factor can bring new units.
    fn new(units: usize, mut rest: Tableau) -> Result<Self> {
        let mut factors = memory::filled(units, UBig::ONE)?;
        let mut scale = UBig::ONE;
        loop {
            for _ in rest.eliminate_units(&UBig::ZERO)? {
                factors.try_push(scale.clone())?;
            }
            rest.rows.retain(|row| !row.is_empty());
            let content = rest.content(&UBig::ZERO)?;
            if content <= UBig::ONE {
                return Ok(Self { factors, scale, rest });
            }
            rest.divide(&content)?;
            scale *= content;
        }
    }
}
