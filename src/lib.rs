//! Exact linear algebra with quasiseparable matrices.

mod runtime;
mod strided;
mod kernel;
mod field;
mod dense;
mod view;
mod lowrank;
mod sss;
mod bruhat;
mod rrr;
mod multimodular;
mod matrix;
mod io;

pub use runtime::error::{Error, ErrorKind, Result};
