//! Handles, errors, threads and progress

use std::ffi::{c_char, c_int, c_void};

use crate::arithmetic::kernel::Isa;
use crate::ffi::boundary::{self, guard, guard_without_memory};
use crate::ffi::handle::{self, Kind};
use crate::ffi::types::constants::*;
use crate::{Factorization, Field, LowRank, Matrix, Sparse};

/// Z/pZ for a prime p, an extension GF(p^k) of it, or the rationals.
pub struct qs_field;

impl Kind for qs_field {
    type Value = Field;
}

/// A square matrix over a field, in one of the formats.
pub struct qs_matrix;

impl Kind for qs_matrix {
    type Value = Matrix;
}

/// An m x n matrix over a field, kept as its nonzero entries.
pub struct qs_sparse;

impl Kind for qs_sparse {
    type Value = Sparse;
}

/// An m x n matrix of rank r, as an m x r factor times an r x n one.
pub struct qs_lowrank;

impl Kind for qs_lowrank {
    type Value = LowRank;
}

/// The elimination of a matrix, kept for many solves.
pub struct qs_factorization;

impl Kind for qs_factorization {
    type Value = Factorization;
}

/// A progress callback. It gets the name of a stage and the fraction of it that is done, and returns 0 to go
/// on, or anything else to cancel. It must return normally: it may not call longjmp or throw an exception.
pub type qs_progress_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, stage: *const c_char, fraction: f64) -> c_int>;

/// Releases one reference to a handle of any kind. Handles may be released in any order. NULL is accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_free(handle: *mut c_void) {
    if !handle.is_null() {
        guard_without_memory(|| handle::release(handle));
    }
}

/// Gives another reference to a, in O(1). Release each with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_clone(a: *const qs_matrix, out: *mut *mut qs_matrix) -> qs_status {
    handle::retain(a, "a", out)
}

/// This thread's last failure as a sentence, or "" if it has had none. The library owns the text, which
/// lasts until this thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn qs_last_error() -> *const c_char {
    boundary::last_error()
}

/// Sets this thread's last error to a copy of message, cut to 1,023 bytes, and returns status. It lets
/// adapters and bindings report their own failures as the library does. It needs no memory, and cannot fail.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_set_error(status: qs_status, message: *const c_char) -> qs_status {
    boundary::set_last_error(message);
    status
}

/// The name of a status, such as "QS_ERR_SINGULAR", or "unknown status". A static string.
#[unsafe(no_mangle)]
pub extern "C" fn qs_status_name(status: qs_status) -> *const c_char {
    macro_rules! name_among {
        ($($status:ident)*) => {
            match status {
                $($status => concat!(stringify!($status), "\0"),)*
                _ => "unknown status\0",
            }
        };
    }
    let name = name_among!(
        QS_OK QS_ERR_ARGUMENT QS_ERR_DIMENSION QS_ERR_NOT_PRIME QS_ERR_FIELD QS_ERR_FORMAT QS_ERR_VALUE
        QS_ERR_RANGE QS_ERR_SINGULAR QS_ERR_INCONSISTENT QS_ERR_MEMORY QS_ERR_IO QS_ERR_PARSE
        QS_ERR_CANCELLED QS_ERR_INTERNAL QS_ERR_ORDER
    );
    name.as_ptr().cast()
}

/// The version of the library in use, as "major.minor.patch". A static string.
#[unsafe(no_mangle)]
pub extern "C" fn qs_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The set of arithmetic routines in use, or kernel: "portable", "avx2" or "avx512". It is the one that the
/// environment variable QSMAT_KERNEL names if the processor supports it, and otherwise the fastest. Results
/// never depend on it. A static string.
#[unsafe(no_mangle)]
pub extern "C" fn qs_kernel_name() -> *const c_char {
    Isa::selected().name().as_ptr()
}

/// Sets how many threads one call may use, for the whole process. The default is 1, unless the environment
/// variable QSMAT_NUM_THREADS gives another. 0 means every core that the process may use, within its
/// container's CPU quota. No thread outlives a call, so fork and dlclose are safe between calls. Results
/// never depend on the number of threads.
/// Errors: QS_ERR_ARGUMENT above 1024.
#[unsafe(no_mangle)]
pub extern "C" fn qs_set_num_threads(threads: usize) -> qs_status {
    guard(|| crate::set_num_threads(threads))
}

/// How many threads one call may use.
#[unsafe(no_mangle)]
pub extern "C" fn qs_num_threads() -> usize {
    crate::num_threads()
}

/// Makes this thread's later calls report their progress to callback. It is called on this thread, at
/// each new stage and about twenty times a second during one. If it cancels, the call fails with
/// QS_ERR_CANCELLED. A NULL callback turns reports off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_set_progress(callback: qs_progress_fn, user: *mut c_void) {
    boundary::PROGRESS.set((callback, user));
}
