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

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use std::io::Write;

    use super::*;

    /// The tests of the kernels loop over [`Isa::supported`], so this one says what they leave out.
    #[test]
    fn the_kernels_that_are_tested_are_those_that_the_processor_has() {
        let has_avx2 = is_x86_feature_detected!("avx2");
        let has_ifma = is_x86_feature_detected!("avx512ifma") && is_x86_feature_detected!("avx512vl");
        assert_eq!(Isa::supported().count(), 1 + usize::from(has_avx2) + usize::from(has_ifma));

        let parts = [
            ("the avx2 kernel", has_avx2),
            ("the avx512 kernel", has_ifma),
            ("the loops for FMA", is_x86_feature_detected!("fma")),
            ("the loops for AVX-512 VNNI", is_x86_feature_detected!("avx512vnni")),
            ("the loops for GFNI", is_x86_feature_detected!("gfni")),
            ("the loops for VPCLMULQDQ", is_x86_feature_detected!("vpclmulqdq")),
        ];
        for (name, _) in parts.iter().filter(|(_, is_present)| !is_present) {
            // Past the harness, which hides what a passing test prints.
            let line = format!("kernels: not run: {name}, which this processor lacks\n");
            std::io::stderr().write_all(line.as_bytes()).unwrap();
        }
    }
}
