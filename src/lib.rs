//! Exact linear algebra with quasiseparable matrices.

mod runtime;

pub use runtime::error::{Error, ErrorKind, Result};
