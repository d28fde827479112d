//! Arithmetic
//!
//! The operands may have different formats. *out has the format of a, and is no larger than that format's
//! bound for the order of the result; free it with qs_free. Its pivots are computed when they are first asked
//! for. Where an operand is in QS_RRR, a cost of O(n s^2) becomes O(n s^2 log^2 n). With two operands, the
//! errors are QS_ERR_FIELD for different fields and QS_ERR_DIMENSION for different sizes.

use super::prelude::*;
use crate::ffi::handle::borrow_all;

/// A + B, in O(n s^2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_add(
    a: *const qs_matrix,
    b: *const qs_matrix,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.add(borrow(b, "b")?))
}

/// A - B, in O(n s^2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sub(
    a: *const qs_matrix,
    b: *const qs_matrix,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.sub(borrow(b, "b")?))
}

/// A B, in O(n s^2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_mul(
    a: *const qs_matrix,
    b: *const qs_matrix,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.mul(borrow(b, "b")?))
}

/// The inverse, in O(n s^2). Leading minors may be zero. Errors: QS_ERR_SINGULAR, only if det A = 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_inverse(a: *const qs_matrix, out: *mut *mut qs_matrix) -> qs_status {
    create(out, || borrow(a, "a")?.inverse())
}

/// The transpose, in time linear in the storage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_transpose(a: *const qs_matrix, out: *mut *mut qs_matrix) -> qs_status {
    create(out, || borrow(a, "a")?.transpose())
}

/// alpha A, for a 1 x 1 alpha, in time linear in the storage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_scale(
    a: *const qs_matrix,
    alpha: qs_view,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.scale(Input::new(alpha, "alpha")?.view()))
}

/// A + alpha I, for a 1 x 1 alpha, in time linear in the storage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_add_identity(
    a: *const qs_matrix,
    alpha: qs_view,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.add_identity(Input::new(alpha, "alpha")?.view()))
}

/// A + diag(d), for an n x 1 d, in time linear in the storage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_add_diagonal(
    a: *const qs_matrix,
    d: qs_view,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.add_diagonal(Input::new(d, "d")?.view()))
}

/// A + X, for an n x n X of rank r, in O(n (s + r)^2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_add_lowrank(
    a: *const qs_matrix,
    x: *const qs_lowrank,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.add_low_rank(borrow(x, "x")?))
}

/// Sets *equal to 1 if all entries agree, and to 0 if not, in O(n s^2).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_equal(a: *const qs_matrix, b: *const qs_matrix, equal: *mut c_int) -> qs_status {
    guard(|| {
        let equal = Slot::new(equal, "equal")?;
        let a = borrow(a, "a")?;
        let b = borrow(b, "b")?;
        equal.set(a.equals(b)?.into());
        Ok(())
    })
}

/// The count rows and columns that indices lists, in O(n s^2). No order rises.
/// Errors: QS_ERR_ARGUMENT unless the indices increase; QS_ERR_DIMENSION for an index of n or more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_submatrix(
    a: *const qs_matrix,
    count: usize,
    indices: *const usize,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.submatrix(arguments::slice(indices, count, "indices")?))
}

/// Eliminates the indices E that are not listed, and gives what is left on the listed ones K, in O(n s^2):
/// A(K, K) - A(K, E) A(E, E)^-1 A(E, K). A itself may be singular. No order rises.
/// Errors: those of qs_submatrix; QS_ERR_SINGULAR, only if det A(E, E) = 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_schur_complement(
    a: *const qs_matrix,
    count: usize,
    indices: *const usize,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.schur_complement(arguments::slice(indices, count, "indices")?))
}

/// The matrix with count blocks along its diagonal, in the format of the first. It costs O(n s^2), where
/// n is the sum of their dimensions, which need not be equal.
/// Errors: QS_ERR_ARGUMENT if count is 0; QS_ERR_FIELD if the blocks are over different fields.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_block_diagonal(
    count: usize,
    blocks: *const *const qs_matrix,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || Matrix::block_diagonal(&borrow_all(blocks, count, "blocks")?))
}
