//! Sparse matrices of any shape and numbering
//!
//! The order of a sparse matrix depends on its numbering. Call the indices i and j neighbours if there is an
//! entry at (i, j) or (j, i). A cut splits the indices into those up to some k and those after it. On each
//! side, count the indices that have a neighbour on the other side. The smaller count is the front at that
//! cut, and it bounds the ranks there.

use super::prelude::*;
use crate::Sparse;

/// The m x n matrix with values[k] at (rows[k], cols[k]), where values is nnz x 1. Entries come in any order,
/// and repeated ones add up. O(m + nnz log nnz) time, and O(m + nnz) memory. Free *out with qs_free.
/// Errors: QS_ERR_DIMENSION for an index outside the matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_build(
    f: *const qs_field,
    m: usize,
    n: usize,
    rows: *const usize,
    cols: *const usize,
    values: qs_view,
    out: *mut *mut qs_sparse,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let rows = arguments::slice(rows, values.rows, "rows")?;
        let cols = arguments::slice(cols, values.rows, "cols")?;
        Sparse::from_entries(field, m, n, rows, cols, Input::new(values, "values")?.view())
    })
}

/// Reads any file that qs_read does, of any shape, at the cost of qs_sparse_build. Free *out with qs_free.
/// Errors: QS_ERR_IO; QS_ERR_PARSE; QS_ERR_VALUE if p divides a denominator. For the last two, the message
/// gives the line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_read(
    f: *const qs_field,
    path: *const c_char,
    out: *mut *mut qs_sparse,
) -> qs_status {
    create(out, || Sparse::read_text(borrow(f, "f")?, arguments::path(path)?))
}

/// The numbers of rows, of columns, and of entries that are not zero in the field. O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_shape(
    x: *const qs_sparse,
    rows: *mut usize,
    cols: *mut usize,
    nonzeros: *mut usize,
) -> qs_status {
    guard(|| {
        let x = borrow(x, "x")?;
        let rows = Slot::new(rows, "rows")?;
        let cols = Slot::new(cols, "cols")?;
        let nonzeros = Slot::new(nonzeros, "nonzeros")?;
        rows.set(x.shape().0);
        cols.set(x.shape().1);
        nonzeros.set(x.nonzeros());
        Ok(())
    })
}

/// Finds a numbering of the square matrix x that gives it small orders. order[k] is the old index that
/// becomes k, in rows and columns alike. The result depends only on where the entries are, and its widest
/// front is never wider than that of the given numbering. O((n + nnz) log n).
/// Errors: QS_ERR_DIMENSION unless x is square and the capacity is at least n.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_ordering(
    x: *const qs_sparse,
    capacity: usize,
    order: *mut usize,
) -> qs_status {
    guard(|| {
        let x = borrow(x, "x")?;
        let order = Array::new(order, capacity, "order")?;
        order.expect_room(x.dim()?)?;
        order.fill(x.ordering()?);
        Ok(())
    })
}

/// The matrix whose entry (i, j) is x[order[i]][order[j]], at the cost of qs_build_sparse. order has n indices,
/// or is NULL to keep the numbering. Free *out with qs_free.
/// Errors: QS_ERR_DIMENSION unless x is square and each index is below n; QS_ERR_ARGUMENT if one is repeated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_compress(
    x: *const qs_sparse,
    format: qs_format,
    order: *const usize,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let x = borrow(x, "x")?;
        let order = if order.is_null() { None } else { Some(arguments::slice(order, x.dim()?, "order")?) };
        x.compress(arguments::format(format)?, order)
    })
}

/// The nonzero entries, by rows and in each by increasing column. values is nonzeros x 1, and rows and cols are
/// as long. O(m + nnz).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_get_entries(
    x: *const qs_sparse,
    rows: *mut usize,
    cols: *mut usize,
    values: qs_view_mut,
) -> qs_status {
    guard(|| {
        let x = borrow(x, "x")?;
        let rows = Array::new(rows, x.nonzeros(), "rows")?;
        let cols = Array::new(cols, x.nonzeros(), "cols")?;
        x.values_into(Output::new(values, "values")?.view())?;
        rows.fill(x.positions().map(|(row, _)| row));
        cols.fill(x.positions().map(|(_, col)| col));
        Ok(())
    })
}

/// y = op(A) x, in O(m + nnz) a column. The first product with QS_TRANS makes a copy of the entries, and keeps it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_apply(
    a: *const qs_sparse,
    op: qs_op,
    x: qs_view,
    y: qs_view_mut,
) -> qs_status {
    guard(|| {
        let a = borrow(a, "a")?;
        let op = arguments::op(op)?;
        let x = Input::new(x, "x")?;
        let mut y = Output::new(y, "y")?;
        a.apply(op, x.view(), y.view())
    })
}

/// Writes the nonzero entries as text, as qs_write does. O(m + nnz).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_write(
    x: *const qs_sparse,
    format: qs_text_format,
    path: *const c_char,
) -> qs_status {
    guard(|| borrow(x, "x")?.write_text(arguments::text_format(format)?, arguments::path(path)?))
}

/// The rank, by the elimination of qs_sparse_factorize. No factors are kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_rank(x: *const qs_sparse, rank: *mut usize) -> qs_status {
    guard(|| {
        let rank = Slot::new(rank, "rank")?;
        rank.set(borrow(x, "x")?.rank()?);
        Ok(())
    })
}

/// Writes the determinant to the 1 x 1 out, likewise. Errors: QS_ERR_DIMENSION unless x is square.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_det(x: *const qs_sparse, out: qs_view_mut) -> qs_status {
    guard(|| borrow(x, "x")?.det_into(Output::new(out, "out")?.view()))
}

/// Writes det(t I - x) to the (n + 1) x 1 coefficients, the constant first. Each strongly connected component of
/// x is renumbered, and costs what qs_charpoly does. Errors: QS_ERR_DIMENSION unless x is square.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_charpoly(x: *const qs_sparse, coefficients: qs_view_mut) -> qs_status {
    guard(|| borrow(x, "x")?.charpoly_into(Output::new(coefficients, "coefficients")?.view()))
}

/// The reduced row echelon form in the caller's order of columns, without its zero rows. It takes an elimination,
/// and then reduces r rows or n - r null vectors, whichever are fewer. If k such vectors fill in, that takes
/// O(k^2 n) time and O(k n) memory. Free *out with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_echelon(x: *const qs_sparse, out: *mut *mut qs_sparse) -> qs_status {
    create(out, || borrow(x, "x")?.echelon())
}

/// Eliminates a matrix of any shape. It splits x into its block triangular form, and takes for each diagonal
/// block the quickest of two methods: marching, in nnz g + g^3 operations for g columns that it must set aside;
/// or a tree of dense fronts, in the sum of their cubes. The qs_factorization functions take and give vectors in
/// the numbering of x. Which of many solutions, and which null basis, they give may change between releases.
/// Free *out with qs_free.
/// Errors: QS_ERR_MEMORY, before the work and with the estimate, if it needs more than the process may use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_sparse_factorize(
    x: *const qs_sparse,
    out: *mut *mut qs_factorization,
) -> qs_status {
    create(out, || borrow(x, "x")?.factorize())
}
