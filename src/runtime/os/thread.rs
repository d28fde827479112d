//! Starting and joining a thread, with no allocation that could abort.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use super::placement::Placement;
use super::{Reserve, contain, prepare_to_unwind};

const WORKER_STACK_BYTES: usize = 2 << 20;

/// Runs `there` on a new thread and `here` on this one. If no thread can be had, or no reserve for
/// it, both run on this one. No thread outlives the call, which makes `fork` and `dlclose` harmless.
///
/// `ended` is called once the other thread, if there is one, has nothing more to do.
pub(in crate::runtime) fn run_beside(
    there: &mut (dyn FnMut() + Send),
    ended: &(dyn Fn() + Sync),
    here: &mut dyn FnMut(),
) {
    struct Task<'a> {
        work: &'a mut (dyn FnMut() + Send),
        ended: &'a (dyn Fn() + Sync),
        placement: Placement,
        /// `None` until the work has run.
        outcome: Option<std::thread::Result<()>>,
    }

    extern "C" fn start(task: *mut c_void) -> *mut c_void {
        // SAFETY: `run_beside` passes its task, and leaves it alone until this thread is joined.
        let task = unsafe { &mut *task.cast::<Task<'_>>() };
        task.placement.release();
        task.outcome = Reserve::set_aside().map(|reserve| contain(reserve, &mut *task.work));
        (task.ended)();
        ptr::null_mut()
    }

    let placement = Placement::of_this_thread();
    let mut task = Task { work: there, ended, placement, outcome: None };
    // SAFETY: `start` takes a `Task`, whose work is `Send`, and the thread is joined below.
    let Some(thread) = (unsafe { spawn(start, (&raw mut task).cast(), &placement) }) else {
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
    placement: &Placement,
) -> Option<libc::pthread_t> {
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let (mut all, mut previous) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each value is initialized by the call that first takes it, and read only after that.
    unsafe {
        if libc::pthread_attr_init(attributes.as_mut_ptr()) != 0 {
            return None;
        }
        libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), WORKER_STACK_BYTES);
        placement.start_elsewhere(attributes.assume_init_mut());
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), previous.as_mut_ptr());
        let status = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), start, argument);
        libc::pthread_sigmask(libc::SIG_SETMASK, previous.as_ptr(), ptr::null_mut());
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then(|| thread.assume_init())
    }
}
