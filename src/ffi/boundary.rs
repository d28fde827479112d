//! The one panic boundary, and this thread's last error and progress callback.

use std::cell::Cell;
use std::ffi::{OsStr, c_char, c_int, c_void};
use std::fmt::{self, Write};
use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;

use super::types::constants::*;
use super::{arguments, panics};
use crate::runtime::os::{self, Reserve};
use crate::runtime::threads::{Once, Task};
use crate::{Error, ErrorKind, Result, with_progress};

/// The function behind the header's `qs_progress_fn`.
type ProgressCallback = unsafe extern "C" fn(user: *mut c_void, stage: *const c_char, fraction: f64) -> c_int;

thread_local! {
    // None has a destructor, so nothing of ours runs at thread exit after `dlclose`.
    static LAST_ERROR: Cell<[u8; 1024]> = const { Cell::new([0; _]) };
    /// The callback, and the pointer that the caller wants it to get.
    pub(super) static PROGRESS: Cell<(Option<ProgressCallback>, *mut c_void)> =
        const { Cell::new((None, std::ptr::null_mut())) };
    /// Set while the callback runs, which must not hear of the calls that it makes itself.
    static REPORTING: Cell<bool> = const { Cell::new(false) };
}

/// Runs the body of an exported function.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> qs_status {
    run_with_reserve(&mut Once::new(body))
}

#[inline(never)]
fn run_with_reserve(body: &mut dyn Task) -> qs_status {
    match Reserve::set_aside() {
        Some(reserve) => run(reserve, &mut || body.run()),
        None => record(&Error::OUT_OF_MEMORY),
    }
}

/// [`guard`] for a function that has no status, and so must work with no memory left.
pub(super) fn guard_without_memory(mut body: impl FnMut() -> Result<()>) {
    run(Reserve::NONE, &mut body);
}

fn run(reserve: Reserve, body: &mut dyn FnMut() -> Result<()>) -> qs_status {
    os::as_guest(|| {
        panics::install_hook();
        let observed = PROGRESS.get().0.is_some() && !REPORTING.get();
        match os::contain(reserve, || if observed { with_progress(report, body) } else { body() }) {
            Ok(Ok(())) => QS_OK,
            Ok(Err(error)) => record(&error),
            Err(panic) => record(&panics::explain(&panic)),
        }
    })
}

fn record(error: &Error) -> qs_status {
    LAST_ERROR.set(c_string(format_args!("{error}")));
    status(error.kind())
}

/// # Safety
/// `message` is NULL or a C string. It may lie in the last error itself, so it comes as a pointer: no
/// reference to it may be alive when that is written.
pub(super) unsafe fn set_last_error(message: *const c_char) {
    let copy = {
        // SAFETY: the pointer is the caller's string.
        let text = unsafe { arguments::text(message, "message") }.unwrap_or_default();
        c_string(format_args!("{}", OsStr::from_bytes(text).display()))
    };
    LAST_ERROR.set(copy);
}

pub(super) fn last_error() -> *const c_char {
    LAST_ERROR.with(Cell::as_ptr).cast()
}

fn report(stage: &str, fraction: f64) -> ControlFlow<()> {
    let (Some(callback), user) = PROGRESS.get() else { return ControlFlow::Continue(()) };
    REPORTING.set(true);
    let stage: [u8; 32] = c_string(format_args!("{stage}"));
    // SAFETY: the caller of `qs_set_progress` vouches for the callback and its argument.
    let cancel = os::as_host(|| unsafe { callback(user, stage.as_ptr().cast(), fraction) });
    REPORTING.set(false);
    if cancel == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// As much of the text as fits before a NUL, without allocating.
fn c_string<const N: usize>(text: fmt::Arguments<'_>) -> [u8; N] {
    struct Truncating<'a>(&'a mut [u8]);

    impl Write for Truncating<'_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            for character in piece.chars() {
                let room = self.0.split_off_mut(..character.len_utf8()).ok_or(fmt::Error)?;
                character.encode_utf8(room);
            }
            Ok(())
        }
    }

    let mut buffer = [0; N];
    _ = Truncating(&mut buffer[..N - 1]).write_fmt(text);
    buffer
}

fn status(kind: ErrorKind) -> qs_status {
    match kind {
        ErrorKind::Argument => QS_ERR_ARGUMENT,
        ErrorKind::Dimension => QS_ERR_DIMENSION,
        ErrorKind::NotPrime => QS_ERR_NOT_PRIME,
        ErrorKind::Field => QS_ERR_FIELD,
        ErrorKind::Format => QS_ERR_FORMAT,
        ErrorKind::Value => QS_ERR_VALUE,
        ErrorKind::Range => QS_ERR_RANGE,
        ErrorKind::Singular => QS_ERR_SINGULAR,
        ErrorKind::Inconsistent => QS_ERR_INCONSISTENT,
        ErrorKind::Memory => QS_ERR_MEMORY,
        ErrorKind::Io => QS_ERR_IO,
        ErrorKind::Parse => QS_ERR_PARSE,
        ErrorKind::Cancelled => QS_ERR_CANCELLED,
        ErrorKind::Internal => QS_ERR_INTERNAL,
        ErrorKind::Order => QS_ERR_ORDER,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::error::error;

    fn message() -> String {
        std::ffi::CStr::from_bytes_until_nul(&LAST_ERROR.get()).unwrap().to_str().unwrap().to_owned()
    }

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("index {} is wrong", std::hint::black_box(7))), QS_ERR_INTERNAL);
        assert_eq!(message(), "a fault in qsmat, please report it: index 7 is wrong");
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        assert_eq!(guard(|| Err(error!(Io, "{}", "é".repeat(600)))), QS_ERR_IO);
        assert_eq!(message(), "é".repeat(511));
    }
}
