//! Making views, and freeing the numbers in them

use super::prelude::{Output, c_char, guard_without_memory};
use crate::ffi::types::constants::*;
use crate::ffi::types::views::{qs_limbs, qs_view, qs_view_mut};

fn row_major<T>(data: *const T, rows: usize, cols: usize, ld: usize, r#type: qs_type) -> qs_view_mut {
    // A stride that does not fit is refused where the view is used, rather than turning negative here.
    let row_stride = ld.try_into().unwrap_or(isize::MAX);
    qs_view_mut { data: data.cast_mut().cast(), rows, cols, row_stride, col_stride: 1, r#type }
}

/// Row-major views, whose rows start ld elements apart. These only fill in the struct, and cannot fail.
#[unsafe(no_mangle)]
pub extern "C" fn qs_view_u64(data: *const u64, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_U64).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_u64(data: *mut u64, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_U64)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_i64(data: *const i64, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_I64).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_i64(data: *mut i64, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_I64)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_u32(data: *const u32, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_U32).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_u32(data: *mut u32, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_U32)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_i32(data: *const i32, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_I32).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_i32(data: *mut i32, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_I32)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_u8(data: *const u8, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_U8).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_u8(data: *mut u8, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_U8)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_f64(data: *const f64, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_F64).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_f64(data: *mut f64, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_F64)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_f32(data: *const f32, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_F32).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_f32(data: *mut f32, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_F32)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_string(data: *const *const c_char, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_STRING).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_string(
    data: *mut *mut c_char,
    rows: usize,
    cols: usize,
    ld: usize,
) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_STRING)
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_limbs(data: *const qs_limbs, rows: usize, cols: usize, ld: usize) -> qs_view {
    row_major(data, rows, cols, ld, QS_LIMBS).as_const()
}

#[unsafe(no_mangle)]
pub extern "C" fn qs_view_mut_limbs(data: *mut qs_limbs, rows: usize, cols: usize, ld: usize) -> qs_view_mut {
    row_major(data, rows, cols, ld, QS_LIMBS)
}

/// Releases the strings or limbs that a call wrote into values, and zeroes the entries. Entries whose bytes
/// are all zero, and views of other types, are left alone. No other call frees what an output held before, so
/// use this before you write to the same output again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_free_values(values: qs_view_mut) {
    guard_without_memory(|| Output::new(values, "values").map(|values| values.free_values()));
}
