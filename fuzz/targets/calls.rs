//! Sequences of calls, against the dense oracle.

#![no_main]

// Linked for the C code's sake.
use qsmat as _;

unsafe extern "C" {
    fn try_calls(data: *const u8, size: usize);
    safe fn end_case();
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // SAFETY: the target only reads the slice.
    unsafe { try_calls(data.as_ptr(), data.len()) };
    end_case();
});
