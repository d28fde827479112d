//! The lowest layers of the library as a crate of their own, so that `make test-release` can run the
//! kernels' unit tests without optimising every other module a second time.

// The layers that use these modules are left out.
#![allow(dead_code, unused_imports, unused_macros)]

#[path = "../src/runtime/mod.rs"]
mod runtime;

#[path = "../src/arithmetic/mod.rs"]
mod arithmetic;

// The modules name these through the crate's root.
use runtime::error::{Error, ErrorKind, Result};
