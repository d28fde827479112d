//! Exact linear algebra with quasiseparable matrices.

mod kernel;
mod runtime;
mod strided;

pub use runtime::error::{Error, ErrorKind, Result};
