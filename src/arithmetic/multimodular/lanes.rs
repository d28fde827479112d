//! The determinant of a thin band modulo many primes at once, a prime to each vector lane.
//!
//! A thin band cannot fill a vector with one prime. Here all lanes take the same steps, so there is no
//! pivoting, and a prime that divides a leading minor is dropped. Residues are doubles no larger than
//! their prime, up to rounding, which keeps every operation exact in any rounding mode.

use std::array::from_fn;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::Remainders;
use crate::Result;
use crate::arithmetic::field::primality;
use crate::arithmetic::kernel::{self, ANCHOR};
use crate::runtime::{memory, progress, threads};

/// Enough vectors to hide the latency of a modular product.
const LANES: usize = 64;

/// With products of 46 bits, 32 of them and an entry sum to less than 2^52.
const PRIME_BITS: u32 = 23;
const MAX_ENTRY: u64 = 1 << 50;

/// kl ku. It keeps the smaller one to 22, and past it lifting a divisor is the faster way.
const MAX_BAND_AREA: usize = 512;

type PerPrime = [f64; LANES];

/// An integer matrix, as the entries of each row by increasing column.
#[derive(Clone, Copy)]
pub(crate) struct BandRows<'a> {
    /// Where each row starts in `cols` and `values`, and the last one ends.
    pub(crate) starts: &'a [usize],
    pub(crate) cols: &'a [u32],
    pub(crate) values: &'a [i64],
    /// The diagonals below the main one that have entries, and those above.
    pub(crate) below: usize,
    pub(crate) above: usize,
}

/// The determinant, given that it is below `2^bits`. `None` if the matrix does not suit this way, which
/// includes every matrix with a leading minor of zero.
pub(crate) fn band_determinant(matrix: BandRows<'_>, bits: usize) -> Result<Option<IBig>> {
    let area = matrix.below.max(1) * matrix.above.max(1);
    if area > MAX_BAND_AREA || matrix.values.iter().any(|entry| entry.unsigned_abs() > MAX_ENTRY) {
        return Ok(None);
    }
    let candidates = (1u64 << (PRIME_BITS - 1)..1 << PRIME_BITS).rev();
    let mut primes = candidates.filter(|&p| primality::is_prime(p));
    let work = matrix.starts.len() * LANES * (2 * area + 400);
    let mut known = Remainders::default();
    while known.modulus().bit_len() < bits + 2 {
        let known_bits = known.modulus().bit_len();
        progress::checkpoint("determinant", known_bits, bits)?;
        let missing = (bits + 2 - known_bits).div_ceil(LANES * (PRIME_BITS as usize - 1));
        let count = missing.min(threads::num_threads());
        let batch = memory::collect(primes.by_ref().take(count * LANES))?;
        if batch.len() < count * LANES {
            return Ok(None);
        }
        let images = threads::map(0..count, work, &|k| {
            kernel::vectorized(
                #[inline(always)]
                || LanePrimes::new(&batch[k * LANES..]).determinants(matrix),
            )
        })?;
        for (&p, &image) in batch.iter().zip(images.as_flattened()) {
            let residue = (image as i64).rem_euclid(p as i64) as u64;
            if residue != 0 {
                known.learn(p, residue);
            }
        }
        if known.modulus().bit_len() == known_bits {
            return Ok(None);
        }
    }
    Ok(Some(known.into_centred()))
}

struct LanePrimes {
    p: PerPrime,
    reciprocals: PerPrime,
    /// p - 2, the exponent of an inverse.
    exponents: [u64; LANES],
}

impl LanePrimes {
    #[inline(always)]
    fn new(primes: &[u64]) -> Self {
        Self {
            p: from_fn(|i| primes[i] as f64),
            reciprocals: from_fn(|i| 1.0 / primes[i] as f64),
            exponents: from_fn(|i| primes[i] - 2),
        }
    }

    #[inline(always)]
    fn reduce_lane(&self, lane: usize, x: f64) -> f64 {
        x - (x * self.reciprocals[lane] + ANCHOR - ANCHOR) * self.p[lane]
    }

    #[inline(always)]
    fn reduce(&self, x: &mut PerPrime) {
        x.iter_mut().enumerate().for_each(|(lane, x)| *x = self.reduce_lane(lane, *x));
    }

    #[inline(always)]
    fn multiply(&self, x: &mut PerPrime, factor: &PerPrime) {
        for (lane, (x, factor)) in x.iter_mut().zip(factor).enumerate() {
            *x = self.reduce_lane(lane, *x * factor);
        }
    }

    #[inline(always)]
    fn inverse(&self, x: &PerPrime) -> PerPrime {
        let mut power = [1.0; LANES];
        for bit in (0..PRIME_BITS).rev() {
            for (lane, power) in power.iter_mut().enumerate() {
                let factor = if self.exponents[lane] >> bit & 1 == 1 { x[lane] } else { 1.0 };
                *power = self.reduce_lane(lane, self.reduce_lane(lane, *power * *power) * factor);
            }
        }
        power
    }

    /// A multiple of the prime in each lane that met a zero pivot.
    #[inline(always)]
    fn determinants(&self, matrix: BandRows<'_>) -> Result<PerPrime> {
        let kl = matrix.below;
        let ku = matrix.above;
        // The last kl rows of U right of their unit diagonal, in a ring.
        let mut above = memory::filled(kl.max(1) * ku, [0.0; LANES])?;
        // The row at hand, from column i - kl on.
        let mut row = memory::filled(kl + 1 + ku, [0.0; LANES])?;
        let mut determinant = [1.0; LANES];
        for (i, ends) in matrix.starts.windows(2).enumerate() {
            if i % 1024 == 0 {
                progress::heartbeat()?;
            }
            let mut entries = (ends[0]..ends[1]).peekable();
            for (place, lanes) in row.iter_mut().enumerate() {
                let entry = entries.next_if(|&k| matrix.cols[k] as usize + kl == i + place);
                *lanes = [entry.map_or(0.0, |k| matrix.values[k] as f64); LANES];
            }
            for place in 0..kl {
                let mut multiplier = row[place];
                self.reduce(&mut multiplier);
                let pivot_row = &above[(i + place) % kl * ku..][..ku];
                for (sums, terms) in row[place + 1..].iter_mut().zip(pivot_row) {
                    for ((sum, term), multiplier) in sums.iter_mut().zip(terms).zip(&multiplier) {
                        *sum -= term * multiplier;
                    }
                }
            }
            self.reduce(&mut row[kl]);
            self.multiply(&mut determinant, &row[kl]);
            let inverse = self.inverse(&row[kl]);
            for (kept, lanes) in above[i % kl.max(1) * ku..][..ku].iter_mut().zip(&row[kl + 1..]) {
                *kept = *lanes;
                self.reduce(kept);
                self.multiply(kept, &inverse);
            }
        }
        Ok(determinant)
    }
}
