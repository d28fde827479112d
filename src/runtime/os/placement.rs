//! The processors that a thread may run on.
//!
//! Linux often queues a new thread behind the one that made it, for a millisecond or more, while another
//! processor idles. So a worker is made to start on any other processor, and is then let go.

pub(super) use system::Placement;

/// How many processors this thread may run on.
pub(in crate::runtime) fn processors() -> usize {
    // SAFETY: `sysconf` has no precondition.
    let online = || unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }.max(1) as usize;
    Placement::of_this_thread().count().unwrap_or_else(online)
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod system {
    /// `None` if the system does not tell.
    #[derive(Clone, Copy)]
    pub(crate) struct Placement(Option<libc::cpu_set_t>);

    impl Placement {
        pub(crate) fn of_this_thread() -> Self {
            // SAFETY: an all-zero `cpu_set_t` is the empty set, and its size goes with it.
            unsafe {
                let mut allowed: libc::cpu_set_t = std::mem::zeroed();
                Self(
                    (libc::sched_getaffinity(0, size_of_val(&allowed), &mut allowed) == 0).then_some(allowed),
                )
            }
        }

        pub(crate) fn count(&self) -> Option<usize> {
            // SAFETY: it only reads the set.
            self.0.as_ref().map(|allowed| unsafe { libc::CPU_COUNT(allowed) }.max(1) as usize)
        }

        pub(crate) fn start_elsewhere(&self, attributes: &mut libc::pthread_attr_t) {
            let Some(mut others) = self.0.filter(|_| self.count() > Some(1)) else { return };
            // SAFETY: the index is checked, and the set's size goes with it. A refusal is harmless.
            unsafe {
                if let own @ 0..libc::CPU_SETSIZE = libc::sched_getcpu() {
                    libc::CPU_CLR(own as usize, &mut others);
                    libc::pthread_attr_setaffinity_np(attributes, size_of_val(&others), &others);
                }
            }
        }

        /// Lets the calling thread run on all these processors.
        pub(crate) fn release(&self) {
            if let Some(allowed) = &self.0 {
                // SAFETY: the set's size goes with it. A refusal is harmless.
                unsafe { libc::sched_setaffinity(0, size_of_val(allowed), allowed) };
            }
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod system {
    #[derive(Clone, Copy)]
    pub(crate) struct Placement;

    impl Placement {
        pub(crate) fn of_this_thread() -> Self {
            Self
        }

        pub(crate) fn count(&self) -> Option<usize> {
            None
        }

        pub(crate) fn start_elsewhere(&self, _: &mut libc::pthread_attr_t) {}

        pub(crate) fn release(&self) {}
    }
}
