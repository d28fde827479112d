//! Files
//!
//! A file that is written replaces the old one atomically, and keeps its owner and permissions. The paths
//! /dev/stdout and /dev/fd/N are written through the caller's own descriptor, so flush stdio first.
//! docs/saved-files.md has the rules. Every function here that takes a path can fail with QS_ERR_IO.

use super::prelude::*;

/// Reads MatrixMarket, SMS, Rutherford-Boeing, alist, dense text, a table or a printed matrix, gzipped or not,
/// or from a tar archive. Each value is read exactly, without rounding. Free *out with qs_free.
/// A list of entries costs as much as qs_build_sparse. A dense file costs as much as qs_build, plus O(n^2)
/// bytes to hold its values meanwhile: 1.4 bytes for each integer of magnitude below 32. Even if the file
/// has no entry, each row of the matrix takes memory: about 10 bytes in QS_CB, and 165 in the other formats.
/// Errors: QS_ERR_PARSE; QS_ERR_DIMENSION unless the matrix is square; QS_ERR_VALUE if p divides a
/// denominator. The message gives the line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_read(
    f: *const qs_field,
    format: qs_format,
    path: *const c_char,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || Matrix::read_text(borrow(f, "f")?, arguments::format(format)?, arguments::path(path)?))
}

/// As qs_sparse_read, and sets *form to a static string that names what the file was read as: "MatrixMarket
/// coordinate", "MatrixMarket array", "SMS", "dense text", "Rutherford-Boeing", "alist", "table" or "printed
/// matrix". Later releases may add names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_read_with_form(
    f: *const qs_field,
    path: *const c_char,
    form: *mut *const c_char,
    out: *mut *mut qs_sparse,
) -> qs_status {
    let mut found = None;
    let status = create(out, || {
        let form = Slot::new(form, "form")?;
        let (matrix, name) = crate::Sparse::read(borrow(f, "f")?, arguments::path(path)?)?;
        found = Some((form, name));
        Ok(matrix)
    });
    // The handle may yet fail to be allocated, and a failure changes no output.
    if let (QS_OK, Some((form, name))) = (status, found) {
        form.set(name.as_ptr());
    }
    status
}

/// Writes the nonzero entries as text, at the cost of qs_convert and O(s) an entry. That can grow to
/// O(n^2 s) for a sparse matrix with two dense rows or columns, whose generator is not sparse.
/// A path that ends in .gz gets the text compressed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_write(
    a: *const qs_matrix,
    format: qs_text_format,
    path: *const c_char,
) -> qs_status {
    guard(|| borrow(a, "a")?.write_text(arguments::text_format(format)?, arguments::path(path)?))
}

/// Saves the field, the format and O(n s) elements, at the cost of qs_convert. The bytes are the same on
/// every machine, and every later release loads them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_save(a: *const qs_matrix, path: *const c_char) -> qs_status {
    guard(|| borrow(a, "a")?.save(arguments::path(path)?))
}

/// Loads what qs_save wrote, in at most the time of qs_convert. Free *out with qs_free.
/// Errors: QS_ERR_PARSE if the file is damaged, cut short or from a newer release. The message says which.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_load(path: *const c_char, out: *mut *mut qs_matrix) -> qs_status {
    create(out, || Matrix::load(arguments::path(path)?))
}

/// As qs_save, into the caller's buffer. Sets *size to the number of bytes. Pass capacity 0 to get only the
/// size, which costs as much as saving.
/// Errors: QS_ERR_DIMENSION if the capacity is too small; *size is still set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_save_memory(
    a: *const qs_matrix,
    capacity: usize,
    buffer: *mut c_void,
    size: *mut usize,
) -> qs_status {
    guard(|| {
        let buffer = Array::new(buffer.cast::<u8>(), capacity, "buffer")?;
        let size = Slot::new(size, "size")?;
        let bytes = borrow(a, "a")?.to_bytes()?;
        size.set(bytes.len());
        if capacity > 0 {
            buffer.expect_room(bytes.len())?;
            buffer.fill(bytes);
        }
        Ok(())
    })
}

/// qs_load from size bytes of memory. Free *out with qs_free. Errors: QS_ERR_PARSE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_load_memory(
    data: *const c_void,
    size: usize,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || Matrix::from_bytes(arguments::slice(data.cast(), size, "data")?))
}
