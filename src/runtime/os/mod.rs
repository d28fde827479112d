//! What the runtime cannot do in safe Rust: lend a stack value to a thread-local, and use threads,
//! signals, descriptors and the environment without an allocation that could abort.

#![allow(unsafe_code)]

pub(crate) mod files;
mod guest;
mod placement;
pub(crate) mod signals;
mod thread;
mod unwind;

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr;

use super::monitor::Monitor;

pub(super) use guest::without_cancellation;
pub(crate) use guest::{as_guest, as_host};
pub(super) use placement::processors;
pub(super) use thread::run_beside;
pub(crate) use unwind::{Panic, Reserve, contain, prepare_to_unwind};

thread_local! {
    // No destructor, so nothing of ours runs at thread exit after `dlclose`.
    static MONITOR: Cell<*const c_void> = const { Cell::new(ptr::null()) };
}

/// Makes `monitor` this thread's for the length of `work`.
pub(super) fn lend_monitor<R>(monitor: Option<&Monitor<'_>>, work: impl FnOnce() -> R) -> R {
    struct Restore(*const c_void);

    impl Drop for Restore {
        fn drop(&mut self) {
            MONITOR.set(self.0);
        }
    }

    let _restore = Restore(MONITOR.replace(monitor.map_or(ptr::null(), |m| ptr::from_ref(m).cast())));
    work()
}

#[inline]
pub(super) fn with_monitor<R>(visit: impl FnOnce(Option<&Monitor<'_>>) -> R) -> R {
    // SAFETY: a pointer that is set was lent by a `lend_monitor` further up this thread's stack, and
    // `visit` works for every lifetime, so it cannot keep the reference.
    visit(unsafe { MONITOR.get().cast::<Monitor<'_>>().as_ref() })
}

/// Only an array can be put on the heap without the risk of an abort. This makes it a box of its one item.
pub(crate) fn only_item<T>(array: Box<[T; 1]>) -> Box<T> {
    // SAFETY: an array of one item has the layout of that item.
    unsafe { Box::from_raw(Box::into_raw(array).cast()) }
}

const HUGE_PAGE: usize = 2 << 20;

/// Hints that the room in a large vector is about to be filled, which small pages make several times slower.
#[inline]
pub(super) fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    let room = items.spare_capacity_mut();
    if size_of_val(room) >= HUGE_PAGE {
        // SAFETY: the range is the vector's own.
        unsafe { advise_huge_pages(room.as_mut_ptr().cast(), size_of_val(room)) };
    }
}

/// # Safety
/// The caller owns these bytes.
#[cold]
unsafe fn advise_huge_pages(first: *mut c_void, len: usize) {
    let start = first.addr().next_multiple_of(HUGE_PAGE);
    let end = (first.addr() + len) / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is the caller's, and the advice changes no contents. A refusal is harmless.
        unsafe {
            libc::madvise(first.with_addr(start), end - start, libc::MADV_HUGEPAGE);
        }
    }
}

/// The bytes of the machine's memory, or of the address space that the process may use if those are fewer.
pub(super) fn memory_limit() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: these only read the system's state. A failure leaves `limit` as it is, or gives -1.
    let (pages, page_size) = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE))
    };
    let physical = if pages > 0 && page_size > 0 {
        (pages as usize).saturating_mul(page_size as usize)
    } else {
        usize::MAX
    };
    physical.min(limit.rlim_cur as usize)
}

/// Reads an environment variable without allocating.
pub(crate) fn with_env<R>(name: &std::ffi::CStr, read: impl FnOnce(Option<&str>) -> R) -> R {
    // SAFETY: `getenv` gives NULL or a string that lasts until the environment changes, and a host
    // may not change it beside another thread's call.
    let value = unsafe { libc::getenv(name.as_ptr()).as_ref().map(|text| std::ffi::CStr::from_ptr(text)) };
    read(value.and_then(|value| value.to_str().ok()))
}
