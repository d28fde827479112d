//! The rank. That modulo a prime is never larger, and these are the proofs that it is no smaller, by their cost:
//!
//! 1. It is n, or the size of a maximum matching of the nonzero entries.
//! 2. The matrix is block diagonal, and each block has its own proof.
//! 3. Enough null vectors, on the left or on the right, are short enough to be lifted.
//! 4. So many primes agree that no larger minor can be a multiple of them all.

use std::ops::Range;

use dashu_int::IBig;

use super::lifting::{Elimination, Lifter};
use super::solution::{Outcome, System};
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::multimodular::{Primes, check_bits, primes_for};
use crate::dense::{Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::cut_ranks;

/// The digits of a null vector that are lifted in the first round, and the factor by which each round adds to them.
const FIRST_DIGITS: usize = 2;
const DIGITS_GROWTH: usize = 4;

/// An image and its elimination take as long as this many digits, and one more for each unit of the order.
const DIGITS_PER_PRIME: usize = 8;

impl ExactMatrix {
    pub(crate) fn rank(&self) -> Result<usize> {
        if self.inverse_of.is_some() {
            return Ok(self.dim());
        }
        let mut primes = Primes::default();
        loop {
            if let Some(image) = self.image(&primes.next_field())? {
                return self.proven_rank(image.rank()?, None);
            }
            progress::heartbeat()?;
        }
    }

    /// The rank, given that it is at least `seen`. `elimination` is that of the integer matrix, with that rank.
    pub(super) fn proven_rank(&self, seen: usize, elimination: Option<&Elimination>) -> Result<usize> {
        let n = self.dim();
        if seen == n {
            return Ok(n);
        }
        if let Some(entries) = self.entries() {
            if seen == entries.generic_rank()? {
                return Ok(seen);
            }
            if let blocks @ [_, _, ..] = &self.diagonal_blocks(|lower, upper| lower + upper == 0)?[..] {
                let rank_of = |span: &Range<usize>| match span.len() {
                    1 => Ok(entries.places(span.start).len()),
                    _ => Self::new(self.format, KeptEntries::Entries(entries.principal(span.clone())?), None)
                        .rank(),
                };
                return blocks.iter().map(rank_of).sum();
            }
        }
        let primes = primes_for(self.bounds()?.numerators(seen + 1)?.bits());
        if self.affords_digits(n - seen, FIRST_DIGITS, primes) {
            let own =
                elimination.is_none().then(|| Elimination::new(self.integral()?, &mut Primes::default()));
            let own = own.transpose()?;
            let elimination = elimination.or(own.as_ref()).expect("one of the two is there");
            let nullity = elimination.free_columns().len();
            if nullity == n - seen && self.has_null_vectors(elimination, nullity, primes)? {
                return Ok(seen);
            }
        }
        self.rank_by_primes(seen)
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

    /// Whether lifting that many digits of that many vectors is cheaper than eliminating modulo `primes`.
    fn affords_digits(&self, vectors: usize, digits: usize, primes: usize) -> bool {
        let budget = (primes - 1).saturating_mul(DIGITS_PER_PRIME + self.mean_width());
        vectors.saturating_mul(digits + DIGITS_PER_PRIME) <= budget
    }

    /// Whether `count` independent null vectors turn up on one side, at less cost than that of `primes`. They may
    /// be short on one side and long on the other, so the sides take turns, with more digits each round.
    pub(super) fn has_null_vectors(
        &self,
        elimination: &Elimination,
        count: usize,
        primes: usize,
    ) -> Result<bool> {
        let lifter = self.lifter(elimination)?;
        let mut found = [0; 2];
        let mut digits = FIRST_DIGITS;
        while self.affords_digits(count - found[0].max(found[1]), digits, primes) {
            for (op, found) in [Op::NoTrans, Op::Trans].into_iter().zip(&mut found) {
                while *found < count {
                    let free = lifter.free_columns(op)?;
                    match lifter.column_from_others(op, free[*found], digits)? {
                        // Being zero at the free columns is what makes the null vectors independent.
                        Outcome::Solved(x) if free.iter().all(|&col| x.numerators[col].is_zero()) => {
                            *found += 1
                        }
                        Outcome::Undecided => break,
                        _ => return Ok(false),
                    }
                }
                if *found == count {
                    return Ok(true);
                }
            }
            digits *= DIGITS_GROWTH;
        }
        Ok(false)
    }

    /// `elimination` is that of the integer matrix.
    pub(super) fn lifter<'a>(&'a self, elimination: &'a Elimination) -> Result<Lifter<'a>> {
        let matrix = self.integral()?;
        let rank = self.dim() - elimination.free_columns().len();
        let minors = self.bounds()?.numerators(rank)?.min(matrix.bounds()?.hadamard(rank)?);
        Ok(Lifter { matrix, elimination, minor_bits: check_bits(minors.bits())? })
    }

    fn rank_by_primes(&self, seen: usize) -> Result<usize> {
        let bounds = self.bounds()?;
        let mut primes = Primes::default();
        let mut rank = seen;
        let mut done = 0;
        while rank < self.dim() {
            let needed = primes_for(check_bits(bounds.numerators(rank + 1)?.bits())?);
            if done >= needed {
                break;
            }
            progress::checkpoint("rank", done, needed)?;
            let rank_modulo = |field: &_| self.image(field)?.map(|image| image.rank()).transpose();
            for (_, image_rank) in primes.next_batch(needed - done, self.work_per_prime(), &rank_modulo)? {
                rank = rank.max(image_rank);
                done += 1;
            }
        }
        Ok(rank)
    }
}

impl Lifter<'_> {
    /// Tries to write a free column of `op(A)` as a combination of those that are not free.
    fn column_from_others(&self, op: Op, col: usize, most_digits: usize) -> Result<Outcome> {
        let mut unit = memory::filled(self.matrix.dim(), IBig::ZERO)?;
        unit[col] = IBig::ONE;
        let column = self.matrix.times_integers(op, &unit)?;
        self.solve(System { op, b: &column, recurrence: None }, most_digits)
    }
}
