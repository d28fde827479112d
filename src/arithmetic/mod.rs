//! Numbers: the fields, the vector kernels that make them fast, and the primes that stand in for Q.
//!
//! Each module uses only those before it.

pub(crate) mod strided;

pub(crate) mod kernel;

pub(crate) mod field;

pub(crate) mod multimodular;
