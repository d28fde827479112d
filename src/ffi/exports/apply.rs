//! Products by dense matrices, and entries

use super::prelude::*;

/// y = op(A) x, for n x t matrices x and y. To compute x A, pass QS_TRANS and transposed views of x and y.
/// O(n s t), and O(n s t log n) in QS_RRR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_apply(a: *const qs_matrix, op: qs_op, x: qs_view, y: qs_view_mut) -> qs_status {
    guard(|| apply(borrow(a, "a")?, op, x, y))
}

/// As qs_apply, for one format only. Errors: QS_ERR_FORMAT unless a is in QS_RRR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_rrr_apply(
    a: *const qs_matrix,
    op: qs_op,
    x: qs_view,
    y: qs_view_mut,
) -> qs_status {
    guard(|| apply(in_format(borrow(a, "a")?, QS_RRR)?, op, x, y))
}

/// As qs_apply, for one format only. Errors: QS_ERR_FORMAT unless a is in QS_CB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_cb_apply(
    a: *const qs_matrix,
    op: qs_op,
    x: qs_view,
    y: qs_view_mut,
) -> qs_status {
    guard(|| apply(in_format(borrow(a, "a")?, QS_CB)?, op, x, y))
}

unsafe fn apply(a: &Matrix, op: qs_op, x: qs_view, y: qs_view_mut) -> crate::Result<()> {
    let op = arguments::op(op)?;
    let x = Input::new(x, "x")?;
    let mut y = Output::new(y, "y")?;
    a.apply(op, x.view(), y.view())
}

fn in_format(a: &Matrix, needed: qs_format) -> crate::Result<&Matrix> {
    let needed = arguments::format(needed)?;
    ensure!(
        a.format() == needed,
        Format,
        "the matrix is in {}, and this function takes only {needed}",
        a.format()
    );
    Ok(a)
}

/// y = alpha op(A) x + beta y, for 1 x 1 alpha and beta, at the cost of qs_apply.
/// Where beta is zero, y is not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_gemm(
    a: *const qs_matrix,
    op: qs_op,
    alpha: qs_view,
    x: qs_view,
    beta: qs_view,
    y: qs_view_mut,
) -> qs_status {
    guard(|| {
        let alpha = Input::new(alpha, "alpha")?;
        let x = Input::new(x, "x")?;
        let beta = Input::new(beta, "beta")?;
        let a = borrow(a, "a")?;
        let op = arguments::op(op)?;
        let mut y = Output::new(y, "y")?;
        a.gemm(op, alpha.view(), x.view(), beta.view(), y.view())
    })
}

/// Writes every entry to the n x n out, in O(n^2 s). To save memory it writes several rows at a time. So if
/// out holds machine numbers, some rows may already have been written when the call fails with QS_ERR_MEMORY
/// or QS_ERR_CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_expand(a: *const qs_matrix, out: qs_view_mut) -> qs_status {
    guard(|| borrow(a, "a")?.expand(Output::new(out, "out")?.view()))
}

/// As qs_expand, for one block of A. The block has the shape of out, and its first entry is A[row][col].
/// It costs O(s) for each entry, plus O(s log n) for the block. In QS_HSS that extra cost is
/// O(s^2 log n). In QS_SSS it is instead
/// O(log n), plus O(s^2) times the shorter side of the block, wherever the block lies. If a is a result of
/// arithmetic in QS_CB, the first call for a block off the diagonal may also cost as much as qs_convert.
/// Errors: QS_ERR_DIMENSION if the block reaches outside the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_expand_block(
    a: *const qs_matrix,
    row: usize,
    col: usize,
    out: qs_view_mut,
) -> qs_status {
    guard(|| borrow(a, "a")?.expand_block(row, col, Output::new(out, "out")?.view()))
}

/// qs_expand_block for a 1 x 1 out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_entry(
    a: *const qs_matrix,
    row: usize,
    col: usize,
    out: qs_view_mut,
) -> qs_status {
    guard(|| borrow(a, "a")?.write_block((row, col), (1, 1), Output::new(out, "out")?.view()))
}

/// Writes the diagonal to the n x 1 out, in O(n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_diagonal(a: *const qs_matrix, out: qs_view_mut) -> qs_status {
    guard(|| borrow(a, "a")?.diagonal(Output::new(out, "out")?.view()))
}

/// Writes the trace to the 1 x 1 out, in O(n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_trace(a: *const qs_matrix, out: qs_view_mut) -> qs_status {
    guard(|| borrow(a, "a")?.trace_into(Output::new(out, "out")?.view()))
}
