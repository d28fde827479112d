//! The primes that stand in for Q. They are one fixed sequence, so that no result depends on chance.

use crate::Result;
use crate::arithmetic::field::{WordPrime, primality};
use crate::arithmetic::kernel::Isa;
use crate::runtime::error::ensure;
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};

/// The primes lie just under 2^48, the most that a product of two IFMA instructions can take.
pub(crate) const PRIME_BITS: usize = 48;

/// How far below 2^48 the first primes lie. Small problems need no others, and so no search.
const FIRST_GAPS: [u64; 16] = [59, 65, 89, 93, 147, 165, 189, 233, 243, 257, 317, 329, 369, 459, 513, 525];

/// The primes that each thread takes between two reports of progress.
const BATCH_PER_THREAD: usize = 8;

pub(crate) type PrimeField = WordPrime<u64>;

/// How many of the primes have a product above `2^bits`. The size limit keeps each above 2^47.99.
pub(crate) fn primes_for(bits: usize) -> usize {
    bits.saturating_mul(100) / (100 * PRIME_BITS - 1) + 1
}

/// Refuses a computation whose numbers may be too large to hold.
pub(crate) fn check_bits(bits: usize) -> Result<usize> {
    ensure!(
        bits <= MAX_INTEGER_BITS,
        Memory,
        "the minors may have {bits} bits, above the limit of {MAX_INTEGER_BITS}"
    );
    Ok(bits)
}

/// The sequence of primes, downwards from 2^48.
#[derive(Default)]
pub(crate) struct Primes {
    taken: usize,
    /// How far below 2^48 the last one lay.
    gap: u64,
    /// How many of them have given an image in [`Self::images`].
    delivered: usize,
}

impl Primes {
    pub(crate) fn next_prime(&mut self) -> u64 {
        let prime_at = |gap: u64| (1 << PRIME_BITS) - gap;
        match FIRST_GAPS.get(self.taken) {
            Some(&gap) => self.gap = gap,
            None => {
                self.gap += 2;
                while !primality::is_prime(prime_at(self.gap)) {
                    self.gap += 2;
                }
            }
        }
        self.taken += 1;
        prime_at(self.gap)
    }

    pub(crate) fn next_field(&mut self) -> PrimeField {
        Self::field(self.next_prime())
    }

    pub(crate) fn field(p: u64) -> PrimeField {
        WordPrime::new(p, Isa::selected())
    }

    /// The image at the next prime that has one.
    pub(crate) fn next_image<T>(&mut self, image: &dyn Fn(&PrimeField) -> Result<Option<T>>) -> Result<T> {
        loop {
            if let Some(image) = image(&self.next_field())? {
                return Ok(image);
            }
            progress::heartbeat()?;
        }
    }

    /// The loop over primes. It goes on, on all threads, until `needed` primes have given an image here, in this call
    /// and the earlier ones. Returns the new images with their primes. Each takes about `work` multiply-adds.
    pub(crate) fn images<T: Send>(
        &mut self,
        stage: &'static str,
        needed: usize,
        work: usize,
        image: &(dyn Fn(&PrimeField) -> Result<Option<T>> + Sync),
    ) -> Result<Vec<(u64, T)>> {
        let mut images = Vec::new();
        while self.delivered < needed {
            progress::checkpoint(stage, self.delivered, needed)?;
            let count = (needed - self.delivered).min(Self::batch());
            let primes = memory::collect((0..count).map(|_| self.next_prime()))?;
            let run = |index: usize| {
                progress::heartbeat()?;
                image(&Self::field(primes[index]))
            };
            let results = progress::nested(|| threads::map(0..count, work, &run))?;
            for (p, result) in primes.into_iter().zip(results) {
                let Some(image) = result else { continue };
                images.try_push((p, image))?;
                self.delivered += 1;
            }
        }
        Ok(images)
    }

    pub(crate) fn delivered(&self) -> usize {
        self.delivered
    }

    /// Enough primes to keep every thread busy for a while.
    pub(crate) fn batch() -> usize {
        BATCH_PER_THREAD * threads::num_threads()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sequence_skips_no_prime() {
        let mut primes = Primes::default();
        for expected in (0..1u64 << PRIME_BITS).rev().filter(|&p| primality::is_prime(p)).take(40) {
            assert_eq!(primes.next_prime(), expected);
        }
    }
}
