//! Bounds on input, far above real use. Past them the refusal comes before any work.

use super::error::{Result, ensure};

/// Rows or columns of a matrix. Indices then fit in 32 bits, and a product of two in 64.
pub(crate) const MAX_DIMENSION: usize = 1 << 27;

/// Bits of a prime modulus, which bounds the time of the primality test.
pub(crate) const MAX_MODULUS_BITS: usize = 1 << 14;

/// Digits of a number in text; of a fraction, on each side of the bar.
pub(crate) const MAX_DIGITS: usize = 1_000_000;

/// Magnitude of a decimal exponent, which keeps a short text from spelling a huge number.
pub(crate) const MAX_EXPONENT: usize = 10_000;

/// Bytes in one line of a text file.
pub(crate) const MAX_LINE_BYTES: usize = 256 << 20;

/// Bytes that a compressed file may expand to.
pub(crate) const MAX_DECOMPRESSED_BYTES: u64 = 64 << 30;

/// Bits of an integer that is given as limbs, loaded, or bounds a determinant or a solution.
pub(crate) const MAX_INTEGER_BITS: usize = 1 << 28;

/// Threads of one call.
pub(crate) const MAX_THREADS: usize = 1024;

pub(crate) fn check_dimension(n: usize) -> Result<()> {
    ensure!(n <= MAX_DIMENSION, Dimension, "the dimension {n} is above the limit of {MAX_DIMENSION}");
    Ok(())
}
