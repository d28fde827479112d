//! Rank, determinant and linear systems
//!
//! These work for every matrix, singular or not, and are deterministic. Costs are given in eliminations. In a
//! prime field, one elimination costs O(n s^2), and O(n s^2 log^2 n) in QS_RRR. Over Q, results are proven.
//! There, if the minors of A have B bits, a call takes up to B / 48 eliminations modulo primes, and up to
//! B / 24 modular solves for each column.

use super::prelude::*;

/// Writes the determinant to the 1 x 1 out. One elimination.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_det(a: *const qs_matrix, out: qs_view_mut) -> qs_status {
    guard(|| borrow(a, "a")?.det_into(Output::new(out, "out")?.view()))
}

/// The rank. One elimination.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_rank(a: *const qs_matrix, rank: *mut usize) -> qs_status {
    guard(|| {
        let rank = Slot::new(rank, "rank")?;
        rank.set(borrow(a, "a")?.rank()?);
        Ok(())
    })
}

/// One solution of op(A) x = b, for n x t matrices b and x. One elimination, and O(n s t).
/// Errors: QS_ERR_INCONSISTENT if some column has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_solve(a: *const qs_matrix, op: qs_op, b: qs_view, x: qs_view_mut) -> qs_status {
    guard(|| {
        let a = borrow(a, "a")?;
        let op = arguments::op(op)?;
        let b = Input::new(b, "b")?;
        let mut x = Output::new(x, "x")?;
        a.solve(op, b.view(), x.view())
    })
}

/// Sets *nullity to n - rank, and writes that many independent solutions of op(A) x = 0 to the first columns
/// of basis, which has n rows. If basis has fewer columns, it gets as many solutions as fit; if it has more,
/// the others stay as they are. Pass a basis with no columns to get only the nullity. One elimination, and
/// O(n s) for each vector.
/// The basis is the reduced one. Call a column of op(A) free if it is a combination of those before it. Then
/// solution k is 1 at the k-th free column, and 0 at the other free columns and after its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_nullspace(
    a: *const qs_matrix,
    op: qs_op,
    basis: qs_view_mut,
    nullity: *mut usize,
) -> qs_status {
    guard(|| {
        let nullity = Slot::new(nullity, "nullity")?;
        let a = borrow(a, "a")?;
        let op = arguments::op(op)?;
        let mut basis = Output::new(basis, "basis")?;
        nullity.set(a.nullspace(op, basis.view())?);
        Ok(())
    })
}

/// Eliminates A once, and keeps the result, of O(n s) elements, for the calls below. Free *out with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorize(a: *const qs_matrix, out: *mut *mut qs_factorization) -> qs_status {
    create(out, || borrow(a, "a")?.factorize())
}

/// Eliminates the dense m x n matrix a in the cheapest way that it finds: as qs_sparse_factorize does if nearly
/// all its entries are zero, as qs_build and qs_factorize do if its orders are small, and otherwise densely. That
/// takes O(m n r) for rank r, and O((m + n) r) for each solution or null vector. Over GF(2) it keeps two bits
/// an entry. Free *out with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_dense_factorize(
    f: *const qs_field,
    a: qs_view,
    out: *mut *mut qs_factorization,
) -> qs_status {
    create(out, || crate::Factorization::from_dense(borrow(f, "f")?, Input::new(a, "a")?.view()))
}

/// As qs_solve, from a kept elimination, in O(n s t) in a prime field. b has as many rows as op(A), and x has
/// as many rows as op(A) has columns. Errors: QS_ERR_INCONSISTENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorization_solve(
    lu: *const qs_factorization,
    op: qs_op,
    b: qs_view,
    x: qs_view_mut,
) -> qs_status {
    guard(|| {
        let lu = borrow(lu, "lu")?;
        let op = arguments::op(op)?;
        let b = Input::new(b, "b")?;
        let mut x = Output::new(x, "x")?;
        lu.solve(op, b.view(), x.view())
    })
}

/// As qs_nullspace, from a kept elimination, in O(n s) for each vector in a prime field. basis has as many
/// rows as op(A) has columns, and *nullity is that number minus the rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorization_nullspace(
    lu: *const qs_factorization,
    op: qs_op,
    basis: qs_view_mut,
    nullity: *mut usize,
) -> qs_status {
    guard(|| {
        let nullity = Slot::new(nullity, "nullity")?;
        let lu = borrow(lu, "lu")?;
        let op = arguments::op(op)?;
        let mut basis = Output::new(basis, "basis")?;
        nullity.set(lu.nullspace(op, basis.view())?);
        Ok(())
    })
}

/// The columns of *out are the basis that qs_factorization_nullspace gives. No dense basis is formed. A vector
/// takes at most one solve, and after marching only time for the entries that it touches. Free *out with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorization_sparse_nullspace(
    lu: *const qs_factorization,
    op: qs_op,
    out: *mut *mut qs_sparse,
) -> qs_status {
    create(out, || borrow(lu, "lu")?.sparse_nullspace(arguments::op(op)?))
}

/// The rows and the columns of an invertible submatrix as large as the rank, by increasing row. O(m + n).
/// After qs_factorize they are the pivots of the rank profile matrix, and so they are after qs_dense_factorize
/// unless it took the matrix as sparse. Over Q their proof can take as long as a determinant.
/// Errors: QS_ERR_DIMENSION if the capacity of each array is below the rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorization_pivots(
    lu: *const qs_factorization,
    capacity: usize,
    rows: *mut usize,
    cols: *mut usize,
) -> qs_status {
    guard(|| {
        let lu = borrow(lu, "lu")?;
        let rows = Array::new(rows, capacity, "rows")?;
        let cols = Array::new(cols, capacity, "cols")?;
        rows.expect_room(lu.rank())?;
        let pivots = lu.pivots()?;
        rows.fill(pivots.iter().map(|&(row, _)| row));
        cols.fill(pivots.iter().map(|&(_, col)| col));
        Ok(())
    })
}

/// qs_det, in O(1) in a prime field; after qs_sparse_factorize, the first call takes O(n).
/// Errors: QS_ERR_DIMENSION unless the matrix is square.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorization_det(lu: *const qs_factorization, out: qs_view_mut) -> qs_status {
    guard(|| borrow(lu, "lu")?.det_into(Output::new(out, "out")?.view()))
}

/// qs_rank, in O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_factorization_rank(lu: *const qs_factorization, rank: *mut usize) -> qs_status {
    guard(|| {
        let rank = Slot::new(rank, "rank")?;
        rank.set(borrow(lu, "lu")?.rank());
        Ok(())
    })
}
