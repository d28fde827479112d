//! What the runtime cannot do in safe Rust: lend a stack value to a thread-local, and use threads and
//! the environment without an allocation that could abort.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use super::progress::Monitor;

/// Too large for the allocator to keep for requests of its own size only.
const RESERVE_BYTES: usize = 4096;

const WORKER_STACK_BYTES: usize = 2 << 20;

thread_local! {
    // No destructor, so nothing of ours runs at thread exit after `dlclose`.
    static MONITOR: Cell<*const c_void> = const { Cell::new(ptr::null()) };
    static RESERVE: Cell<Option<*mut c_void>> = const { Cell::new(None) };
}

/// The big-number library panics when memory runs out, and unwinding needs a little memory itself, or
/// the process aborts. So some is set aside, for [`prepare_to_unwind`] to release.
pub(crate) struct Reserve(*mut c_void);

impl Reserve {
    /// For work that makes no big number.
    pub(crate) const NONE: Self = Self(ptr::null_mut());

    pub(crate) fn set_aside() -> Option<Self> {
        // SAFETY: `malloc` has no precondition.
        let block = unsafe { libc::malloc(RESERVE_BYTES) };
        (!block.is_null()).then_some(Self(block))
    }
}

/// Runs `work`, catches its panic, and releases the reserve.
pub(crate) fn contain<R>(reserve: Reserve, work: impl FnOnce() -> R) -> std::thread::Result<R> {
    let outer = RESERVE.replace(Some(reserve.0));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    prepare_to_unwind();
    RESERVE.set(outer);
    outcome
}

/// Before a panic unwinds: releases the reserve, and tells whether [`contain`] will catch the panic.
pub(crate) fn prepare_to_unwind() -> bool {
    let Some(reserve) = RESERVE.get() else { return false };
    RESERVE.set(Some(ptr::null_mut()));
    // SAFETY: the pointer is NULL or from `malloc`, and has just left the only place that held it.
    unsafe { libc::free(reserve) };
    true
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

/// Runs `there` on a new thread and `here` on this one. If no thread can be had, or no reserve for
/// it, both run on this one. No thread outlives the call, which makes `fork` and `dlclose` harmless.
///
/// `ended` is called once the other thread, if there is one, has nothing more to do.
pub(super) fn run_beside(
    there: &mut (dyn FnMut() + Send),
    ended: &(dyn Fn() + Sync),
    here: &mut dyn FnMut(),
) {
    struct Task<'a> {
        work: &'a mut (dyn FnMut() + Send),
        ended: &'a (dyn Fn() + Sync),
        /// `None` until the work has run.
        outcome: Option<std::thread::Result<()>>,
    }

    extern "C" fn start(task: *mut c_void) -> *mut c_void {
        // SAFETY: `run_beside` passes its task, and leaves it alone until this thread is joined.
        let task = unsafe { &mut *task.cast::<Task<'_>>() };
        task.outcome = Reserve::set_aside().map(|reserve| contain(reserve, &mut *task.work));
        (task.ended)();
        ptr::null_mut()
    }

    let mut task = Task { work: there, ended, outcome: None };
    // SAFETY: `start` takes a `Task`, whose work is `Send`, and the thread is joined below.
    let Some(thread) = (unsafe { spawn(start, (&raw mut task).cast()) }) else {
        (task.work)();
        ended();
        return here();
    };
    let outcome = catch_unwind(AssertUnwindSafe(here));
    // SAFETY: the thread is ours, joinable, and joined once.
    unsafe { libc::pthread_join(thread, ptr::null_mut()) };
    match outcome.and(task.outcome.transpose()) {
        Ok(Some(())) => {}
        Ok(None) => (task.work)(),
        Err(panic) => {
            // This calls no hook, and needs memory all the same.
            prepare_to_unwind();
            resume_unwind(panic);
        }
    }
}

/// Starts a thread with every signal blocked, so that the host's handlers stay on its own threads.
///
/// # Safety
/// `start(argument)` must be sound on another thread until that thread is joined.
unsafe fn spawn(
    start: extern "C" fn(*mut c_void) -> *mut c_void,
    argument: *mut c_void,
) -> Option<libc::pthread_t> {
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let (mut all, mut previous) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each value is initialized by the call that first takes it, and read only after that.
    unsafe {
        if libc::pthread_attr_init(attributes.as_mut_ptr()) != 0 {
            return None;
        }
        libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), WORKER_STACK_BYTES);
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), previous.as_mut_ptr());
        let status = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), start, argument);
        libc::pthread_sigmask(libc::SIG_SETMASK, previous.as_ptr(), ptr::null_mut());
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then(|| thread.assume_init())
    }
}

/// Hints that the room in a large vector is about to be filled, which small pages make several times slower.
#[inline]
pub(super) fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;

    let room = items.spare_capacity_mut().as_mut_ptr_range();
    let (start, end) =
        (room.start.addr().next_multiple_of(HUGE_PAGE), room.end.addr() / HUGE_PAGE * HUGE_PAGE);
    if start < end {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is the vector's own, and the advice changes no contents. A refusal is harmless.
        unsafe {
            libc::madvise(room.start.with_addr(start).cast(), end - start, libc::MADV_HUGEPAGE);
        }
    }
}

/// The processors that this process may run on.
pub(super) fn processors() -> usize {
    #[cfg(target_os = "linux")]
    // SAFETY: an all-zero `cpu_set_t` is the empty set, and its size goes with it.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        if libc::sched_getaffinity(0, size_of_val(&set), &mut set) == 0 {
            return libc::CPU_COUNT(&set).max(1) as usize;
        }
    }
    // SAFETY: `sysconf` has no precondition.
    unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }.max(1) as usize
}

/// Reads an environment variable without allocating.
pub(crate) fn with_env<R>(name: &std::ffi::CStr, read: impl FnOnce(Option<&str>) -> R) -> R {
    // SAFETY: `getenv` gives NULL or a string that lasts until the environment changes, and a host
    // may not change it beside another thread's call.
    let value = unsafe { libc::getenv(name.as_ptr()).as_ref().map(|text| std::ffi::CStr::from_ptr(text)) };
    read(value.and_then(|value| value.to_str().ok()))
}
