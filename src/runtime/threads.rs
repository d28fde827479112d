//! Fork-join parallelism under a budget of threads.

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use super::error::{Result, ensure};
use super::limits::MAX_THREADS;
use super::memory::{self, TryGrow};
use super::monitor::HEARTBEAT;
use super::{os, progress, quota};

/// Multiply-adds below which starting a thread costs more than it saves.
const MIN_PARALLEL_WORK: usize = 1 << 24;

/// Zero until it is set, or read from the environment.
static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// This thread's share of the budget inside a `join`, and zero outside.
    static SHARE: Cell<usize> = const { Cell::new(0) };
}

/// Sets how many threads one call may use. Zero means every processor that the process may use, within the
/// CPU quota of its container.
pub fn set_num_threads(threads: usize) -> Result<()> {
    ensure!(threads <= MAX_THREADS, Argument, "{threads} threads are above the limit of {MAX_THREADS}");
    THREADS.store(resolve(threads), Ordering::Relaxed);
    Ok(())
}

/// How many threads one call may use: one, unless [`set_num_threads`] or `QSMAT_NUM_THREADS` says otherwise.
pub fn num_threads() -> usize {
    if THREADS.load(Ordering::Relaxed) == 0 {
        let requested = os::with_env(c"QSMAT_NUM_THREADS", |value| value?.trim().parse().ok());
        // A `set_num_threads` that came in between wins.
        _ = THREADS.compare_exchange(0, requested.map_or(1, resolve), Ordering::Relaxed, Ordering::Relaxed);
    }
    THREADS.load(Ordering::Relaxed)
}

fn resolve(threads: usize) -> usize {
    if threads == 0 { usable_processors() } else { threads }.min(MAX_THREADS)
}

fn usable_processors() -> usize {
    // `num_threads` may come here outside any call, and reading a file is a cancellation point.
    let allowed = os::without_cancellation(quota::processors);
    os::processors().min(allowed.unwrap_or(usize::MAX))
}

/// The threads that a task of `work` multiply-adds should spread over.
pub(crate) fn available(work: usize) -> usize {
    match SHARE.get() {
        _ if work < MIN_PARALLEL_WORK => 1,
        0 => num_threads(),
        share => share,
    }
}

fn with_share<R>(share: usize, task: impl FnOnce() -> R) -> R {
    struct Restore(usize);

    impl Drop for Restore {
        fn drop(&mut self) {
            SHARE.set(self.0);
        }
    }

    let _restore = Restore(SHARE.replace(share));
    task()
}

/// Runs two tasks, side by side if their `work` is worth a thread. The first one's error wins, however
/// many threads there are.
pub(crate) fn join<A, B: Send>(
    work: usize,
    first: impl FnOnce() -> Result<A>,
    second: impl FnOnce() -> Result<B> + Send,
) -> Result<(A, B)> {
    let mut first = Once::new(first);
    let mut second = Once::new(second);
    run_both(work, &mut first, &mut second)?;
    let (Some(a), Some(b)) = (first.value, second.value) else { unreachable!("both tasks have run") };
    Ok((a, b))
}

/// Work behind a pointer, so that what runs it is compiled once. A `dyn FnMut` would compile the work twice.
pub(crate) trait Task {
    fn run(&mut self) -> Result<()>;
}

/// A closure until it has run, and then its value.
pub(crate) struct Once<Work, T> {
    work: Option<Work>,
    value: Option<T>,
}

impl<Work: FnOnce() -> Result<T>, T> Once<Work, T> {
    pub(crate) fn new(work: Work) -> Self {
        Self { work: Some(work), value: None }
    }
}

impl<Work: FnOnce() -> Result<T>, T> Task for Once<Work, T> {
    fn run(&mut self) -> Result<()> {
        let work = self.work.take().expect("a task runs once");
        self.value = Some(work()?);
        Ok(())
    }
}

#[inline(never)]
fn run_both(work: usize, first: &mut dyn Task, second: &mut (dyn Task + Send)) -> Result<()> {
    let threads = available(work);
    if threads == 1 {
        first.run()?;
        return second.run();
    }
    let mut first_outcome = Ok(());
    let mut second_outcome = Ok(());
    let waited = fork(threads, &mut || first_outcome = first.run(), &mut || second_outcome = second.run());
    first_outcome.and(second_outcome).and(waited)
}

/// Fails if the call was cancelled during the wait for `second`, which may have passed its last checkpoint.
fn fork(threads: usize, first: &mut dyn FnMut(), second: &mut (dyn FnMut() + Send)) -> Result<()> {
    let finished = Latch::default();
    let mut waited = Ok(());
    progress::with_cancel_flag(|cancelled| {
        os::run_beside(
            &mut || with_share(threads / 2, || progress::follow(cancelled, &mut *second)),
            &|| finished.open(),
            &mut || {
                with_share(threads - threads / 2, &mut *first);
                // Only this thread may call the observer, so it goes on doing that while it waits.
                while cancelled.is_some() && waited.is_ok() && !finished.opens_soon() {
                    waited = progress::heartbeat();
                }
            },
        );
    });
    waited
}

/// `task(i)` for each `i` in `range`, in order; each takes about `work` multiply-adds.
pub(crate) fn map<T: Send>(
    range: Range<usize>,
    work: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let total = work.saturating_mul(range.len());
    let threads = available(total).min(range.len());
    if threads <= 1 {
        return memory::try_collect(range.map(task));
    }
    let middle = range.end - range.len() * (threads / 2) / threads;
    let (mut head, tail) =
        join(total, || map(range.start..middle, work, task), || map(middle..range.end, work, task))?;
    for item in tail {
        head.try_push(item)?;
    }
    Ok(head)
}

#[derive(Default)]
struct Latch {
    open: Mutex<bool>,
    opened: Condvar,
}

impl Latch {
    fn open(&self) {
        *self.open.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.opened.notify_one();
    }

    fn opens_soon(&self) -> bool {
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.opened.wait_timeout_while(open, HEARTBEAT, |open| !*open);
        *waited.unwrap_or_else(PoisonError::into_inner).0
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::Barrier;

    use super::*;
    use crate::ErrorKind;

    #[test]
    fn a_cancellation_counts_after_the_last_checkpoint_of_both_tasks() {
        // The second task ends only once the observer has been called.
        let meeting = Barrier::new(2);
        let cancel = |_, _| {
            meeting.wait();
            ControlFlow::Break(())
        };
        let outcome = progress::with_progress(cancel, || {
            with_share(2, || join(usize::MAX, || Ok(()), || Ok(meeting.wait())))
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}
