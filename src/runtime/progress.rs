//! Progress reports and cancellation. Long loops call [`checkpoint`]; the observer hears of it
//! only on the thread that made the call, and workers learn of a cancellation through a flag.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::os::{lend_monitor, with_monitor};

/// The observer is called at least this often, where checkpoints allow.
pub(super) const HEARTBEAT: Duration = Duration::from_millis(50);

/// It is also called whenever a stage has advanced by this much.
const STEP: f64 = 1.0 / 32.0;

/// What heartbeats report until a checkpoint has named a stage.
const UNNAMED_STAGE: &str = "compute";

type Observer<'a> = dyn Fn(&'static str, f64) -> ControlFlow<()> + 'a;

pub(super) struct Monitor<'a> {
    cancelled: &'a AtomicBool,
    /// Absent on worker threads.
    observer: Option<&'a Observer<'a>>,
    /// Set while checkpoints belong to a small step of the stage being reported.
    nested: Cell<bool>,
    reported: Cell<(&'static str, f64, Instant)>,
}

impl<'a> Monitor<'a> {
    fn new(cancelled: &'a AtomicBool, observer: Option<&'a Observer<'a>>) -> Self {
        Self { cancelled, observer, nested: Cell::new(false), reported: Cell::new(("", 0.0, Instant::now())) }
    }

    fn visit(&self, position: Option<(&'static str, f64)>) -> Result<()> {
        if let Some(observer) = self.observer.filter(|_| !self.cancelled.load(Ordering::Relaxed)) {
            let (last_stage, last_fraction, last_time) = self.reported.get();
            let unmoved = (if last_stage.is_empty() { UNNAMED_STAGE } else { last_stage }, last_fraction);
            let (stage, fraction) = position.filter(|_| !self.nested.get()).unwrap_or(unmoved);
            let moved = stage != last_stage || (fraction - last_fraction).abs() >= STEP;
            if moved || last_time.elapsed() >= HEARTBEAT {
                // The observer may call the library itself, and must not hear of those calls.
                if lend_monitor(None, || observer(stage, fraction)).is_break() {
                    self.cancelled.store(true, Ordering::Relaxed);
                }
                self.reported.set((stage, fraction, Instant::now()));
            }
        }
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::CANCELLED) } else { Ok(()) }
    }
}

/// Runs `work`, and tells `observer` how the long operations in it advance.
///
/// The observer gets the name of a stage and the fraction of it that is done, always on this
/// thread. Once it breaks, operations in `work` fail with [`ErrorKind::Cancelled`](crate::ErrorKind).
pub fn with_progress<R>(
    observer: impl Fn(&'static str, f64) -> ControlFlow<()>,
    work: impl FnOnce() -> R,
) -> R {
    let cancelled = AtomicBool::new(false);
    lend_monitor(Some(&Monitor::new(&cancelled, Some(&observer))), work)
}

/// Reports that `done` of the `total` steps of `stage` are behind, and fails if the call is cancelled.
#[inline]
pub(crate) fn checkpoint(stage: &'static str, done: usize, total: usize) -> Result<()> {
    with_monitor(|monitor| match monitor {
        Some(monitor) => monitor.visit(Some((stage, (done as f64 / total.max(1) as f64).min(1.0)))),
        None => Ok(()),
    })
}

/// A checkpoint for a loop that cannot tell how far it is.
#[inline]
pub(crate) fn heartbeat() -> Result<()> {
    with_monitor(|monitor| monitor.map_or(Ok(()), |monitor| monitor.visit(None)))
}

/// Runs one step of a larger stage: its own checkpoints only count as heartbeats.
pub(crate) fn nested<R>(step: impl FnOnce() -> R) -> R {
    with_monitor(|monitor| {
        let outer = monitor.map(|monitor| (monitor, monitor.nested.replace(true)));
        let result = step();
        if let Some((monitor, was_nested)) = outer {
            monitor.nested.set(was_nested);
        }
        result
    })
}

/// Hands `fork` the flag that a worker thread must watch.
pub(super) fn with_cancel_flag<R>(fork: impl FnOnce(Option<&AtomicBool>) -> R) -> R {
    with_monitor(|monitor| fork(monitor.map(|monitor| monitor.cancelled)))
}

/// Runs a worker thread's share under that flag.
pub(super) fn follow<R>(cancelled: Option<&AtomicBool>, work: impl FnOnce() -> R) -> R {
    lend_monitor(cancelled.map(|flag| Monitor::new(flag, None)).as_ref(), work)
}
