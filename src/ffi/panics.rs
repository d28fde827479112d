//! What a panic means to a C caller: a lack of memory in the big-number library, or a fault of ours.

use std::any::Any;
use std::panic::{self, PanicHookInfo};
use std::sync::OnceLock;

use crate::Error;
use crate::runtime::error::error;
use crate::runtime::os::{self, Panic};

/// The file and the message of each panic by which dashu-int says that memory ran out. They are no part of
/// its interface, so `Cargo.toml` pins its version, and the tests below provoke each.
const LACK_OF_MEMORY: [(&str, &str); 2] = [
    ("src/error.rs", "out of memory"),
    // A failed `realloc`.
    ("src/buffer.rs", "called `Option::unwrap()` on a `None` value"),
];

/// Makes the panics that we catch silent. Others, in a Rust host that links us statically, still reach the
/// hook that it had.
pub(super) fn install_hook() {
    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;
    static PREVIOUS: OnceLock<Hook> = OnceLock::new();

    PREVIOUS.get_or_init(|| {
        let previous = panic::take_hook();
        // The closure captures nothing, so its box is no allocation.
        panic::set_hook(Box::new(|info| {
            let is_contained = os::prepare_to_unwind(is_lack_of_memory(info));
            if !is_contained && let Some(previous) = PREVIOUS.get() {
                previous(info);
            }
        }));
        previous
    });
}

/// Only a hook is told where a panic comes from.
fn is_lack_of_memory(info: &PanicHookInfo<'_>) -> bool {
    let file = info.location().map_or("", |location| location.file());
    let message = message_of(info.payload());
    let is_known = |&(ending, words): &(&str, &str)| file.ends_with(ending) && message == Some(words);
    file.contains("dashu-int") && LACK_OF_MEMORY.iter().any(is_known)
}

fn message_of(payload: &(dyn Any + Send)) -> Option<&str> {
    let fixed = payload.downcast_ref::<&str>().copied();
    fixed.or(payload.downcast_ref::<String>().map(String::as_str))
}

pub(super) fn explain(panic: &Panic) -> Error {
    if panic.is_lack_of_memory {
        return Error::OUT_OF_MEMORY;
    }
    let message = message_of(&*panic.payload).unwrap_or("a panic");
    error!(Internal, "a fault in qsmat, please report it: {message}")
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use dashu_int::UBig;

    use crate::ffi::boundary::guard;
    use crate::ffi::types::constants::*;

    /// No address space holds a number of this many bits.
    const TOO_MANY_BITS: usize = 1 << 62;

    fn status_of(work: impl FnOnce()) -> qs_status {
        guard(|| {
            work();
            Ok(())
        })
    }

    #[test]
    fn each_way_that_dashu_runs_out_of_memory_is_recognised() {
        let allocate = || _ = black_box(UBig::ONE << TOO_MANY_BITS);
        assert_eq!(status_of(allocate), QS_ERR_MEMORY);

        let reallocate = || black_box(&mut UBig::ones(200)).set_bit(TOO_MANY_BITS);
        assert_eq!(status_of(reallocate), QS_ERR_MEMORY);
    }

    #[test]
    fn the_same_words_from_elsewhere_are_a_fault() {
        assert_eq!(status_of(|| black_box(None::<()>).unwrap()), QS_ERR_INTERNAL);
        assert_eq!(status_of(|| panic!("out of memory")), QS_ERR_INTERNAL);
    }

    #[test]
    fn another_panic_of_dashu_is_a_fault() {
        assert_eq!(status_of(|| _ = black_box(UBig::ONE / UBig::ZERO)), QS_ERR_INTERNAL);
    }

    /// A user's Cargo ignores our lock file, so only an exact requirement gives it the version that is tested here.
    #[test]
    fn cargo_accepts_only_one_version_of_dashu() {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]);
        let output = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
        let metadata = String::from_utf8(output.stdout).unwrap();
        let (_, dependency) = metadata.split_once(r#"{"name":"dashu-int","#).unwrap();
        let (_, requirement) = dependency.split_once(r#""req":""#).unwrap();
        assert!(requirement.starts_with('='), "{requirement:.10}");
    }
}
