//! Exact linear algebra with quasiseparable matrices, over finite fields and the rationals.
//!
//! A matrix has *orders* (rl, ru) if every block strictly below its diagonal has rank at most rl, and
//! every block above it at most ru. With s the larger, O(n s) numbers hold it, and products, inverses
//! and solves take time linear in n. The formats follow C. Pernet and A. Storjohann, *Time and space
//! efficient generators for quasiseparable matrices* (arXiv:1701.00396).
//!
//! ```
//! use qsmat::{Field, Format, Matrix, Op, View, ViewMut};
//!
//! // The second-difference matrix, from its three diagonals.
//! let n = 1000;
//! let bands = [vec![-1i64; n], vec![2; n], vec![-1; n]].concat();
//! let field = Field::prime(131071)?;
//! let a = Matrix::from_band(&field, Format::CompactBruhat, 1, 1, View::new(&bands, 3, n, n)?)?;
//!
//! // Its inverse has no zero entry, and still has order one.
//! let inverse = a.inverse()?;
//! assert_eq!(inverse.orders()?, (1, 1));
//!
//! let (ones, mut x) = (vec![1u64; n], vec![0u64; n]);
//! inverse.apply(Op::NoTrans, View::column(&ones), ViewMut::column(&mut x))?;
//! assert_eq!((x[0], a.det::<u64>()?), (500, 1001));
//! # Ok::<(), qsmat::Error>(())
//! ```
//!
//! Running out of memory is [`ErrorKind::Memory`], except inside arithmetic on numbers past 128 bits,
//! where it is a panic. The C interface catches that too.

// A panic here is a fault, and its message should name the invariant that failed.
#![cfg_attr(not(test), deny(clippy::unwrap_used))]
// The unit tests leave out most of the C interface, and so the only callers of some functions.
#![cfg_attr(test, allow(dead_code, unused_imports, unused_macros))]

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("qsmat needs a 64-bit Unix");

// Each module uses only those before it.
mod runtime;

mod arithmetic;

mod dense;

mod polynomial;

mod structured;

mod sparse;

mod rational;

mod io;

mod api;

mod ffi;

pub use api::{Factorization, Field, LowRank, Matrix, Sparse, SssGenerator};
pub use arithmetic::kernel::kernel_name;
pub use dense::view::{Scalar, View, ViewMut};
pub use dense::{Op, Part};
pub use io::TextFormat;
pub use runtime::error::{Error, ErrorKind, Result};
pub use runtime::memory::Storage;
pub use runtime::progress::with_progress;
pub use runtime::threads::{num_threads, set_num_threads};
pub use structured::bruhat::Pivot;
pub use structured::matrix::Format;
