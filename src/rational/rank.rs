//! The rank. That modulo a prime is never larger, and these are the proofs that it is no smaller, by their cost:
//!
//! 1. It is n, or the size of a maximum matching of the nonzero entries.
//! 2. The matrix is block diagonal, and each block has its own proof.
//! 3. Enough null vectors, on the left or on the right, are short: one prime gives them, or a few digits.
//! 4. So many primes agree that no larger minor can be a multiple of them all.

use std::ops::{ControlFlow, Range};

use super::entries::Entries;
use super::exact::{DIGITS_PER_PRIME, Exact};
use super::solution::{Outcome, System};
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::multimodular::{PrimeField, Primes, check_bits, primes_for};
use crate::dense::{Elimination, Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::structured::bruhat::cut_ranks;

/// The digits of a null vector that are lifted in the first round, and the factor by which each round adds to them.
const FIRST_DIGITS: usize = 2;
const DIGITS_GROWTH: usize = 4;

/// This many null vectors come from one prime in the time in which one is lifted.
const SHORT_PER_LIFTED: usize = 32;

impl ExactMatrix {
    pub(crate) fn rank(&self) -> Result<usize> {
        if self.inverse_of.is_some() {
            return Ok(self.dim());
        }
        let image = Primes::default().next_image(&|field| self.image(field))?;
        self.proven_rank(image.rank()?, None)
    }

    /// The rank, given that it is at least `seen`. `modular` is an elimination of the integer matrix with that rank.
    pub(super) fn proven_rank(
        &self,
        seen: usize,
        modular: Option<&dyn Elimination<PrimeField>>,
    ) -> Result<usize> {
        if seen == self.dim() {
            return Ok(seen);
        }
        if let Some(entries) = self.entries() {
            if seen == entries.generic_rank()? {
                return Ok(seen);
            }
            let blocks = self.diagonal_blocks(|lower, upper| lower + upper == 0)?;
            if blocks.len() > 1 {
                return blocks.into_iter().map(|span| self.rank_of_block(entries, span)).sum();
            }
        }
        (self as &dyn Exact).rank_from(seen, modular)
    }

    /// The rank of the block of our `entries` on `span`, whose rows have no others.
    fn rank_of_block(&self, entries: &Entries, span: Range<usize>) -> Result<usize> {
        if span.len() == 1 {
            return Ok(entries.places(span.start).len());
        }
        Self::new(self.format, KeptEntries::Entries(entries.principal(span)?), None).rank()
    }

    /// The runs of indices between the cuts at which the two triangles' ranks make `splits` true. It is
    /// told rightly which ranks are zero, and nothing more.
    pub(super) fn diagonal_blocks(&self, splits: fn(usize, usize) -> bool) -> Result<Vec<Range<usize>>> {
        let n = self.dim();
        let crossing = |part: Part| match &self.body {
            KeptEntries::Entries(entries) => cut_ranks(n, entries.outermost(part)),
            KeptEntries::Skeleton(skeleton) => cut_ranks(n, skeleton.shape.pivots(part)),
        };
        let lower = crossing(Part::Lower)?;
        let upper = crossing(Part::Upper)?;
        let mut blocks = Vec::new();
        let mut start = 0;
        for end in (1..=n).filter(|&end| end == n || splits(lower[end - 1], upper[end - 1])) {
            blocks.try_push(start..end)?;
            start = end;
        }
        Ok(blocks)
    }
}

impl dyn Exact + '_ {
    /// The rank by the last two proofs, given that it is at least `seen`. `modular` is an elimination of the integer
    /// matrix with that rank.
    pub(super) fn rank_from(
        &self,
        seen: usize,
        modular: Option<&dyn Elimination<PrimeField>>,
    ) -> Result<usize> {
        let (rows, cols) = self.shape();
        let missing = rows.min(cols) - seen;
        if missing == 0 {
            return Ok(seen);
        }
        let primes = primes_for(self.bounds()?.numerators(seen + 1)?.bits());
        if self.affords_digits(missing.div_ceil(SHORT_PER_LIFTED), FIRST_DIGITS, primes) {
            let own;
            let modular = match modular {
                Some(modular) => modular,
                None => {
                    own = self.next_elimination(&mut Primes::default())?;
                    &*own
                }
            };
            if modular.rank() == seen && self.has_null_vectors(modular, [cols - seen, rows - seen], primes)? {
                return Ok(seen);
            }
        }
        self.rank_by_primes(seen)
    }

    /// Whether lifting that many digits of that many vectors is cheaper than eliminating modulo `primes`.
    fn affords_digits(&self, vectors: usize, digits: usize, primes: usize) -> bool {
        let budget = (primes - 1).saturating_mul(self.costs().digits_per_prime);
        vectors.saturating_mul(digits + DIGITS_PER_PRIME) <= budget
    }

    /// Whether as many independent null vectors as are `wanted` turn up on the right, or else on the left, at less cost
    /// than that of `primes`. They may be short on one side and long on the other, so the sides take turns, with more
    /// digits each round.
    pub(super) fn has_null_vectors(
        &self,
        modular: &dyn Elimination<PrimeField>,
        wanted: [usize; 2],
        primes: usize,
    ) -> Result<bool> {
        // For each side, the places among its free unknowns of the vectors that are still to be found.
        let mut missing = [memory::collect(0..wanted[0])?, memory::collect(0..wanted[1])?];
        let smaller = if wanted[0] <= wanted[1] { Op::NoTrans } else { Op::Trans };
        self.drop_short_null_vectors(modular, smaller, &mut missing[smaller as usize], primes)?;

        let lifter = self.lifter(modular)?;
        let mut digits = FIRST_DIGITS;
        while missing.iter().all(|side| !side.is_empty()) {
            if !missing.iter().any(|side| self.affords_digits(side.len(), digits, primes)) {
                return Ok(false);
            }
            for op in [smaller, Op::Trans.after(smaller)] {
                let missing = &mut missing[op as usize];
                while let Some(&place) =
                    missing.last().filter(|_| self.affords_digits(missing.len(), digits, primes))
                {
                    // The solution is zero at the free unknowns, which makes the null vectors independent.
                    let column = self.integer_column(op, modular.free_unknowns(op)?[place])?;
                    match lifter.solve(System { op, b: &column, recurrence: None }, digits)? {
                        Outcome::Solved(_) => missing.pop(),
                        Outcome::Undecided => break,
                        Outcome::Inconsistent => return Ok(false),
                    };
                }
                if missing.is_empty() {
                    return Ok(true);
                }
            }
            digits *= DIGITS_GROWTH;
        }
        Ok(true)
    }

    /// `missing` counts the first free unknowns of `op`. Takes out those whose null vectors one prime gives, and
    /// gives up once the others are too many to lift.
    fn drop_short_null_vectors(
        &self,
        modular: &dyn Elimination<PrimeField>,
        op: Op,
        missing: &mut Vec<usize>,
        primes: usize,
    ) -> Result<()> {
        let mut is_short = memory::filled(missing.len(), false)?;
        let mut failures = 0;
        let chosen = &modular.free_unknowns(op)?[..missing.len()];
        self.for_each_short_null_vector(modular, op, chosen, &mut |place, vector| {
            is_short[place] = vector.is_some();
            failures += usize::from(vector.is_none());
            let is_hopeless = failures > 0 && !self.affords_digits(failures, FIRST_DIGITS, primes);
            Ok(if is_hopeless { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        missing.retain(|&place| !is_short[place]);
        Ok(())
    }

    fn rank_by_primes(&self, seen: usize) -> Result<usize> {
        let bounds = self.bounds()?;
        // The bound is on the minors of A, which vanish with those of the integer matrix only at these primes.
        let rank_modulo = |field: &PrimeField| match bounds.admit(field) {
            true => Ok(self.invariants_modulo(field)?.map(|invariants| invariants.rank)),
            false => Ok(None),
        };
        let (rows, cols) = self.shape();
        let mut primes = Primes::default();
        let mut rank = seen;
        while rank < rows.min(cols) {
            let needed = primes_for(check_bits(bounds.numerators(rank + 1)?.bits())?);
            let images = primes.images("rank", needed, self.costs().work_per_prime, &rank_modulo)?;
            match images.into_iter().map(|(_, rank)| rank).max() {
                Some(larger) if larger > rank => rank = larger,
                _ => break,
            }
        }
        Ok(rank)
    }
}
