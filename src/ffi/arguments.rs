//! Checking plain arguments: pointers, arrays, paths and constants.

use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::types::constants::*;
use crate::runtime::error::{ensure, error};
use crate::{Format, Op, Part, Result, TextFormat};

pub(super) fn check_pointer<T>(pointer: *const T, name: &str) -> Result<()> {
    ensure!(!pointer.is_null(), Argument, "{name} is NULL");
    ensure!(pointer.is_aligned(), Argument, "{name} is not aligned for its type");
    Ok(())
}

/// NULL is fine for no items.
fn check_array<T>(start: *const T, len: usize, name: &str) -> Result<()> {
    ensure!(len <= isize::MAX as usize / size_of::<T>(), Dimension, "{name} cannot have {len} items");
    if len == 0 { Ok(()) } else { check_pointer(start, name) }
}

pub(super) unsafe fn slice<'a, T>(start: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    check_array(start, len, name)?;
    // SAFETY: the caller has that many items there.
    Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, len) } })
}

pub(super) unsafe fn text<'a>(start: *const c_char, name: &str) -> Result<&'a [u8]> {
    check_pointer(start, name)?;
    // SAFETY: the caller has a string there.
    Ok(unsafe { CStr::from_ptr(start) }.to_bytes())
}

pub(super) unsafe fn path<'a>(path: *const c_char) -> Result<&'a Path> {
    // SAFETY: the pointer is the caller's string.
    unsafe { text(path, "path") }.map(|bytes| Path::new(OsStr::from_bytes(bytes)))
}

/// A checked place for one output, which may be uninitialized.
pub(super) struct Slot<T>(*mut T);

impl<T> Slot<T> {
    pub(super) unsafe fn new(pointer: *mut T, name: &str) -> Result<Self> {
        check_pointer(pointer, name).map(|()| Self(pointer))
    }

    pub(super) fn set(&self, value: T) {
        // SAFETY: the maker vouched for the pointer.
        unsafe { self.0.write(value) }
    }
}

/// A checked place for up to `capacity` outputs.
pub(super) struct Array<T> {
    start: *mut T,
    capacity: usize,
    name: &'static str,
}

impl<T> Array<T> {
    pub(super) unsafe fn new(start: *mut T, capacity: usize, name: &'static str) -> Result<Self> {
        check_array(start, capacity.min(1), name).map(|()| Self { start, capacity, name })
    }

    pub(super) fn expect_room(&self, needed: usize) -> Result<()> {
        ensure!(
            needed <= self.capacity,
            Dimension,
            "{} has a capacity of {}, and needs {needed}",
            self.name,
            self.capacity
        );
        Ok(())
    }

    pub(super) fn fill(&self, items: impl IntoIterator<Item = T>) {
        // SAFETY: the maker vouched for `capacity` places.
        (0..self.capacity).zip(items).for_each(|(index, item)| unsafe { self.start.add(index).write(item) });
    }
}

const FORMATS: [(qs_format, Format); 4] =
    [(QS_RRR, Format::Rrr), (QS_CB, Format::CompactBruhat), (QS_SSS, Format::Sss), (QS_HSS, Format::Hss)];

fn constant<T: Copy>(known: &[(i32, T)], value: i32, type_name: &str) -> Result<T> {
    let found = known.iter().find(|&&(code, _)| code == value);
    found.map(|&(_, meaning)| meaning).ok_or_else(|| error!(Argument, "{value} is not a {type_name}"))
}

pub(super) fn format(value: qs_format) -> Result<Format> {
    constant(&FORMATS, value, "qs_format")
}

pub(super) fn format_code(format: Format) -> qs_format {
    FORMATS.iter().find(|&&(_, known)| known == format).expect("every format has a code").0
}

pub(super) fn op(value: qs_op) -> Result<Op> {
    constant(&[(QS_NO_TRANS, Op::NoTrans), (QS_TRANS, Op::Trans)], value, "qs_op")
}

pub(super) fn part(value: qs_part) -> Result<Part> {
    constant(&[(QS_LOWER, Part::Lower), (QS_UPPER, Part::Upper)], value, "qs_part")
}

pub(super) fn text_format(value: qs_text_format) -> Result<TextFormat> {
    constant(
        &[(QS_MATRIX_MARKET, TextFormat::MatrixMarket), (QS_SMS, TextFormat::Sms)],
        value,
        "qs_text_format",
    )
}
