//! Integers and fractions by way of word-size primes: which primes, how many, and the way back.

mod lanes;
mod magnitude;
mod primes;
mod reconstruct;
mod remainders;

pub(crate) use lanes::{BandRows, band_determinant};
pub(crate) use magnitude::Magnitude;
pub(crate) use primes::{PRIME_BITS, PrimeField, Primes, check_bits, primes_for};
pub(crate) use reconstruct::{DigitProduct, Radix, denominator, fraction, lowest_terms};
pub(crate) use remainders::{Remainders, ResidueSystem, product};
