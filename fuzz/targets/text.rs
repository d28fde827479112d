//! The text reader. A valid text of a few bytes can ask for gigabytes, hence the cap.

#![no_main]

// Linked for the C code's sake.
use qsmat as _;

unsafe extern "C" {
    fn try_text(data: *const u8, size: usize) -> bool;
    safe fn end_case();
    safe fn cap_address_space(more_bytes: usize);
}

libfuzzer_sys::fuzz_target!(init: cap_address_space(256 << 20), |data: &[u8]| {
    // SAFETY: the target only reads the slice.
    unsafe { try_text(data.as_ptr(), data.len()) };
    end_case();
});
