//! Which instruction set to use, decided at run time.

use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::runtime::os;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Isa {
    /// Slowest first.
    pub(super) const ALL: &[Self] = &[
        Self::Portable,
        #[cfg(target_arch = "x86_64")]
        Self::Avx2,
        #[cfg(target_arch = "x86_64")]
        Self::Avx512,
    ];

    pub(crate) fn supported() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|isa| isa.is_supported())
    }

    pub(super) fn is_supported(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => super::avx2::is_supported(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => super::avx512::is_supported(),
        }
    }

    pub(crate) fn name(self) -> &'static CStr {
        match self {
            Self::Portable => c"portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => c"avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => c"avx512",
        }
    }

    /// The one that `QSMAT_KERNEL` names if the processor has it, and otherwise the fastest.
    pub(crate) fn selected() -> Self {
        // No lock, which a `fork` could leave held: threads that race here choose the same.
        static SELECTED: AtomicUsize = AtomicUsize::new(usize::MAX);
        Self::ALL.get(SELECTED.load(Ordering::Relaxed)).copied().unwrap_or_else(|| {
            let forced = os::with_env(c"QSMAT_KERNEL", |name| {
                let name = name?.trim().as_bytes();
                Self::supported().find(|isa| isa.name().to_bytes().eq_ignore_ascii_case(name))
            });
            let isa = forced.or(Self::supported().last()).unwrap_or(Self::Portable);
            SELECTED.store(isa as usize, Ordering::Relaxed);
            isa
        })
    }
}

/// The kernel in use: `"portable"`, `"avx2"` or `"avx512"`.
pub fn kernel_name() -> &'static str {
    Isa::selected().name().to_str().expect("the names are ASCII")
}
