//! Conversions between the caller's machine numbers and residues.

mod export;
mod import;
mod machine;

pub(crate) use machine::{Machine, Spelled};

/// Up to this many columns that lie side by side in the caller's memory are converted as one run, since their rows
/// are too short to fill a vector.
const MAX_INTERLEAVED: usize = 32;

/// The entries of such a run that are converted at once.
const INTERLEAVED_PIECE: usize = 1024;
