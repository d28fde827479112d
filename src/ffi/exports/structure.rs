//! Structure
//!
//! Orders and ranks are exact, never upper bounds. Most matrices know their orders and pivots from the start.
//! Two kinds do not: a result of arithmetic, and a QS_CB matrix that was built from a band or from entries
//! near the diagonal. They compute them at the first request, at the cost of qs_convert, and keep them. The
//! costs below leave that out.

use super::prelude::*;

/// The dimension n, in O(1). If a is not a matrix, it returns 0 and leaves a message in qs_last_error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_dim(a: *const qs_matrix) -> usize {
    let mut n = 0;
    guard_without_memory(|| borrow(a, "a").map(|a| n = a.dim()));
    n
}

/// The format of a, in O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_get_format(a: *const qs_matrix, format: *mut qs_format) -> qs_status {
    guard(|| {
        let own = borrow(a, "a")?.format();
        let format = Slot::new(format, "format")?;
        format.set(arguments::format_code(own));
        Ok(())
    })
}

/// The field of a, in O(1). Free *out with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_get_field(a: *const qs_matrix, out: *mut *mut qs_field) -> qs_status {
    create(out, || Ok(borrow(a, "a")?.field()))
}

/// The orders of the square matrix a, in O(n^2 s) time and O(n s) memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_dense_orders(
    f: *const qs_field,
    a: qs_view,
    lower: *mut usize,
    upper: *mut usize,
) -> qs_status {
    two_sizes((lower, "lower"), (upper, "upper"), || borrow(f, "f")?.dense_orders(Input::new(a, "a")?.view()))
}

/// The lower and the upper order: the largest rank of a block strictly below the diagonal, and of one
/// strictly above it. O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_orders(a: *const qs_matrix, lower: *mut usize, upper: *mut usize) -> qs_status {
    two_sizes((lower, "lower"), (upper, "upper"), || borrow(a, "a")?.orders())
}

/// Writes the pivots of a triangle, by increasing row, as positions (rows[k], cols[k]) in A. They are the
/// nonzero entries of its rank profile matrix: for i > j, the block of rows i to n - 1 and columns 0 to j has
/// as its rank the number of lower pivots inside it. The same holds for the upper triangle, with rows and
/// columns exchanged.
/// Sets *count to the number of pivots, which is below n. Pass capacity 0 to get only the count. O(n).
/// Errors: QS_ERR_DIMENSION if the capacity is too small; *count is still set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_pivots(
    a: *const qs_matrix,
    part: qs_part,
    capacity: usize,
    rows: *mut usize,
    cols: *mut usize,
    count: *mut usize,
) -> qs_status {
    guard(|| {
        let rows = Array::new(rows, capacity, "rows")?;
        let cols = Array::new(cols, capacity, "cols")?;
        let count = Slot::new(count, "count")?;
        let pivots = borrow(a, "a")?.pivots(arguments::part(part)?)?;
        count.set(pivots.len());
        if capacity > 0 {
            rows.expect_room(pivots.len())?;
            rows.fill(pivots.clone().map(|pivot| pivot.row));
            cols.fill(pivots.map(|pivot| pivot.col));
        }
        Ok(())
    })
}

/// Writes the rank at every cut. For k < n - 1, ranks[k] is the rank of the block of rows k + 1 to n - 1 and
/// columns 0 to k for QS_LOWER, and of rows 0 to k and columns k + 1 to n - 1 for QS_UPPER. O(n).
/// Errors: QS_ERR_DIMENSION if the capacity is below n - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_cut_ranks(
    a: *const qs_matrix,
    part: qs_part,
    capacity: usize,
    ranks: *mut usize,
) -> qs_status {
    guard(|| {
        let a = borrow(a, "a")?;
        let ranks = Array::new(ranks, capacity, "ranks")?;
        ranks.expect_room(a.dim().saturating_sub(1))?;
        let part = arguments::part(part)?;
        ranks.fill(a.cut_ranks(part)?);
        Ok(())
    })
}

/// Sets *elements to the number of field elements in the representation, and *bytes to all the heap memory
/// that the handle keeps, caches included. Over Q, *elements counts the matrix entries that the handle keeps,
/// whatever the format. Takes time linear in the storage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_storage(
    a: *const qs_matrix,
    elements: *mut usize,
    bytes: *mut usize,
) -> qs_status {
    two_sizes((elements, "elements"), (bytes, "bytes"), || {
        let storage = borrow(a, "a")?.storage();
        Ok((storage.elements, storage.bytes + crate::ffi::handle::size::<qs_matrix>()))
    })
}

/// For a matrix over Q, writes a positive integer d to the 1 x 1 denominator and sets *bits, so that each minor
/// of A of any size, times d, is an integer below 2^bits in magnitude. With qs_reduce, that lets a caller share
/// the primes of a proven determinant among machines. Takes time near-linear in the storage.
/// Errors: QS_ERR_FIELD unless a is over Q.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_minor_bound(
    a: *const qs_matrix,
    denominator: qs_view_mut,
    bits: *mut usize,
) -> qs_status {
    guard(|| {
        let bits = Slot::new(bits, "bits")?;
        bits.set(borrow(a, "a")?.minor_bound_into(Output::new(denominator, "denominator")?.view())?);
        Ok(())
    })
}

unsafe fn two_sizes(
    first: (*mut usize, &str),
    second: (*mut usize, &str),
    compute: impl FnOnce() -> crate::Result<(usize, usize)>,
) -> qs_status {
    guard(|| {
        let first = Slot::new(first.0, first.1)?;
        let second = Slot::new(second.0, second.1)?;
        let sizes = compute()?;
        first.set(sizes.0);
        second.set(sizes.1);
        Ok(())
    })
}
