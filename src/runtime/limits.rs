//! Bounds on input, far above real use. Past them the refusal comes before any work.

use super::error::{Result, ensure};

/// Rows or columns of a matrix. Indices then fit in 32 bits, and a product of two in 64.
pub(crate) const MAX_DIMENSION: usize = 1 << 27;

/// Bits of a prime modulus, which bounds the time of the primality test.
pub(crate) const MAX_MODULUS_BITS: usize = 1 << 14;

/// Threads of one call.
pub(crate) const MAX_THREADS: usize = 1024;

pub(crate) fn check_dimension(n: usize) -> Result<()> {
    ensure!(n <= MAX_DIMENSION, Dimension, "the dimension {n} is above the limit of {MAX_DIMENSION}");
    Ok(())
}
