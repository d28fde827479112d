//! The Smith form, and solutions in integers
//!
//! These calls take a matrix over Q whose entries are integers. They are deterministic, their results are proven,
//! and they factor no integer. They eliminate sparsely, so time and memory follow the fill and the size of the
//! minors. Errors: QS_ERR_FIELD for a matrix over another field; QS_ERR_VALUE for a fraction.

use super::prelude::*;

/// Writes the invariant factors to the min(m, n) x 1 diagonal. Each divides the next, and the zeros come last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_smith(x: *const qs_sparse, diagonal: qs_view_mut) -> qs_status {
    guard(|| borrow(x, "x")?.smith_into(Output::new(diagonal, "diagonal")?.view()))
}

/// The same for a square matrix. If it is not sparse, it takes a determinant and a few solves. If it is then
/// singular, or has many factors above one, it is expanded, in O(n^2) memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_smith(a: *const qs_matrix, diagonal: qs_view_mut) -> qs_status {
    guard(|| borrow(a, "a")?.smith_into(Output::new(diagonal, "diagonal")?.view()))
}

/// Writes integers x with A x = b modulo the 1 x 1 modulus, which is any positive integer, or over Z if it is 0.
/// b is m x t, and x is n x t. Residues lie in [0, modulus), or with QS_BALANCED around zero. Which of many
/// solutions it gives may change between releases, and one over Z need not be short.
/// Errors: QS_ERR_INCONSISTENT if some column has none; QS_ERR_VALUE for a negative modulus.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_solve_integer(
    a: *const qs_sparse,
    modulus: qs_view,
    b: qs_view,
    x: qs_view_mut,
) -> qs_status {
    guard(|| {
        let a = borrow(a, "a")?;
        let modulus = Input::new(modulus, "modulus")?;
        let b = Input::new(b, "b")?;
        let mut x = Output::new(x, "x")?;
        a.solve_integer(modulus.view(), b.view(), x.view())
    })
}
