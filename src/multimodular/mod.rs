//! Rank, determinant and solutions over Q, by way of word-size primes. Every result is proven.

mod determinant;
mod entries;
mod integral;
mod lanes;
mod lifting;
mod narrow;
mod reconstruct;
mod recurrence;
mod reduce;
mod solve;

use std::sync::OnceLock;

pub(crate) use reduce::reduce;

use crate::Result;
use crate::bruhat::Generator;
use crate::dense::Op;
use crate::field::{Rational, WordPrime, primality};
use crate::kernel::Isa;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};
use crate::sss::{Invariants, Solver};
use integral::Integral;

/// The primes lie just under 2^48, the most that a product of two IFMA instructions can take.
const PRIME_BITS: usize = 48;

/// Up to this nullity, lifting the null vectors is a cheaper proof of the rank than trying primes.
const MAX_LIFTED_NULLITY: usize = 3;

/// The same sequence at every call, so that results never depend on chance.
fn primes() -> impl Iterator<Item = u64> {
    (3..1u64 << PRIME_BITS).rev().step_by(2).filter(|&candidate| primality::is_prime(candidate))
}

/// How many of those primes have a product above `2^bits`. The size limit keeps each above 2^47.99.
fn primes_for(bits: usize) -> usize {
    bits * 100 / (100 * PRIME_BITS - 1) + 1
}

fn prime_field(p: u64) -> WordPrime<u64> {
    WordPrime::new(p, Isa::selected())
}

/// A rational matrix, with its elimination modulo a prime that keeps its rank.
pub(crate) struct Factorization {
    matrix: Integral,
    field: WordPrime<u64>,
    solver: Solver<u64>,
    /// That of the transpose, made when a singular matrix needs it.
    transposed: OnceLock<Solver<u64>>,
}

impl Factorization {
    pub(crate) fn new(generator: &Generator<Rational>) -> Result<Self> {
        let first = Self::modulo(Integral::new(generator)?, primes().next().expect("there are primes"))?;
        if first.free_columns().len() <= MAX_LIFTED_NULLITY && first.free_columns_depend()? {
            return Ok(first);
        }
        // A minor that is not zero cannot be a multiple of all these primes.
        let (n, mut best) = (first.matrix.dim(), (first.rank(), None));
        first.for_each_image(primes().skip(1), primes_for(first.matrix.minor_bits), "rank", |p, image| {
            if image.rank > best.0 {
                best = (image.rank, Some(p));
            }
            best.0 < n
        })?;
        match best.1 {
            Some(p) => Self::modulo(first.matrix, p),
            None => Ok(first),
        }
    }

    fn modulo(matrix: Integral, p: u64) -> Result<Self> {
        let field = prime_field(p);
        let solver = Solver::new(&field, &matrix.modulo(&field)?)?;
        Ok(Self { matrix, field, solver, transposed: OnceLock::new() })
    }

    /// A solver for `op(A)`, and how to apply it. Lifting needs every digit on the same independent
    /// columns. A solver's solutions are, but for a singular matrix those of its transpose need not be.
    fn solver_for(&self, op: Op) -> Result<(&Solver<u64>, Op)> {
        if op == Op::NoTrans || self.free_columns().is_empty() {
            return Ok((&self.solver, op));
        }
        let make = || Solver::new(&self.field, &self.matrix.modulo(&self.field)?.copied(Op::Trans)?);
        Ok((memory::cached(&self.transposed, make)?, Op::NoTrans))
    }

    pub(crate) fn rank(&self) -> usize {
        self.solver.invariants.rank
    }

    pub(crate) fn free_columns(&self) -> &[usize] {
        &self.solver.free_columns
    }

    /// Whether the columns that are free modulo the prime depend on the others over Q too.
    fn free_columns_depend(&self) -> Result<bool> {
        for &col in self.free_columns() {
            let mut unit = memory::filled(self.matrix.dim(), dashu_int::IBig::ZERO)?;
            unit[col] = dashu_int::IBig::ONE;
            if self.solve_integral(Op::NoTrans, &self.matrix.times(Op::NoTrans, &unit)?, None)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Eliminates modulo `count` primes, on all threads, and visits the results in order while `visit` is true.
    fn for_each_image(
        &self,
        mut primes: impl Iterator<Item = u64>,
        count: usize,
        stage: &'static str,
        mut visit: impl FnMut(u64, Invariants<u64>) -> bool,
    ) -> Result<()> {
        const BATCH_PER_THREAD: usize = 8;
        let (work, mut done) = (self.matrix.elimination_work(), 0);
        while done < count {
            progress::checkpoint(stage, done, count)?;
            let mut batch = Vec::new();
            primes
                .by_ref()
                .take((count - done).min(BATCH_PER_THREAD * threads::num_threads()))
                .try_for_each(|p| batch.try_push(p))?;
            let image = |index: usize| {
                let field = prime_field(batch[index]);
                self.matrix.modulo(&field)?.invariants(&field)
            };
            let images = progress::nested(|| threads::map(0..batch.len(), work, &image))?;
            if !batch.iter().zip(images).all(|(&p, image)| visit(p, image)) {
                break;
            }
            done += batch.len();
        }
        Ok(())
    }
}
