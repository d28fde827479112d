//! Construction
//!
//! The caller never has to know the order. Each function makes *out in the given format, no larger than that
//! format's bound for the true order. Free *out with qs_free. QS_RRR adds O(n s^2 log n) to each cost.

use super::prelude::*;
use crate::ffi::views::{Buffer, element_size};
use crate::runtime::os;
use crate::structured::blackbox::Request;
use crate::{Error, Op};

/// Supplies entries to qs_build_callback. block is row-major and starts as zeros, and its first entry stands
/// for entry (row, col) of the matrix. In a block of strings, every entry must be set. The callback still
/// owns the strings and limbs that it stores, and must keep them valid until it is called again or the build
/// ends.
/// It returns 0, or anything else to cancel. It must return normally: it may not call longjmp or throw an
/// exception.
pub type qs_block_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, row: usize, col: usize, block: qs_view_mut) -> c_int>;

/// Compresses the square matrix a, in O(n^2 s) time and O(n s) memory, without a copy of it. Over Q, that time
/// is taken for each of a few primes, and up to max(2^22, 64 n) nonzero entries are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build(
    f: *const qs_field,
    format: qs_format,
    a: qs_view,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let format = arguments::format(format)?;
        let a = Input::new(a, "a")?;
        Matrix::from_dense(field, format, a.view())
    })
}

/// As qs_build, but it gives up as soon as it sees that an order is above max_order. With b for that bound, it
/// takes O(n^2 b) at most, and O(b^3) to refuse most matrices without structure. Errors: QS_ERR_ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_bounded(
    f: *const qs_field,
    format: qs_format,
    a: qs_view,
    max_order: usize,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let format = arguments::format(format)?;
        let a = Input::new(a, "a")?;
        Matrix::from_dense_bounded(field, format, a.view(), max_order)
    })
}

/// As qs_build, but most entries are checked only through k random projections. The result is NOT PROVEN. If
/// a does not depend on the seed, the result is wrong with a probability below 2^-64. That bound, which
/// docs/sketched.md derives, treats the numbers drawn from the seed as random; they are not cryptographic.
/// For a field of q elements, k is about 75 / log2(q). The time is O(n^2 k + n s^2) if the pivots lie in O(s)
/// consecutive rows, as those of a generic matrix do, and O(n^2 s) at worst.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_sketched(
    f: *const qs_field,
    format: qs_format,
    a: qs_view,
    seed: u64,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let format = arguments::format(format)?;
        let a = Input::new(a, "a")?;
        Matrix::from_dense_sketched(field, format, a.view(), seed)
    })
}

/// qs_build with QS_RRR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_rrr_build(f: *const qs_field, a: qs_view, out: *mut *mut qs_matrix) -> qs_status {
    qs_build(f, QS_RRR, a, out)
}

/// qs_build with QS_CB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_cb_build(f: *const qs_field, a: qs_view, out: *mut *mut qs_matrix) -> qs_status {
    qs_build(f, QS_CB, a, out)
}

/// A matrix with kl diagonals below the main one and ku above, in O(n (kl + ku)^2). bands is
/// (kl + ku + 1) x n, as in LAPACK: A[i][j] is bands[ku + i - j][j]. Its unused corners are not read.
/// In QS_CB over a finite field, a band that is not mostly zeros is only copied, in O(n (kl + ku)).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_band(
    f: *const qs_field,
    format: qs_format,
    kl: usize,
    ku: usize,
    bands: qs_view,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let format = arguments::format(format)?;
        let bands = Input::new(bands, "bands")?;
        Matrix::from_band(field, format, kl, ku, bands.view())
    })
}

/// The n x n matrix with values[k] at (rows[k], cols[k]). values is nnz x 1, where nnz is the number of
/// entries. They come in any order, and repeated ones add up. The cost is O((nnz + n log n) s^2 log n) at
/// worst, whatever the bandwidth. In QS_CB over a finite field, entries that fill a good part of a band
/// around the diagonal are only copied into that band, in O(nnz + n s).
/// Errors: QS_ERR_DIMENSION for an index of n or more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_sparse(
    f: *const qs_field,
    format: qs_format,
    n: usize,
    rows: *const usize,
    cols: *const usize,
    values: qs_view,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let rows = arguments::slice(rows, values.rows, "rows")?;
        let cols = arguments::slice(cols, values.rows, "cols")?;
        let field = borrow(f, "f")?;
        let format = arguments::format(format)?;
        let values = Input::new(values, "values")?;
        Matrix::from_sparse(field, format, n, rows, cols, values.view())
    })
}

/// Compresses an n x n matrix that is never stored, in O(n^2 s) time and O(n s) memory. fill is called on
/// this thread for several rows at a time, with elements of the given type, and is asked for most entries
/// only once. Over Q, up to max(2^22, 64 n) nonzero entries are copied. If the matrix has more, fill is asked
/// for the entries again for each of a few primes.
/// Errors: QS_ERR_CANCELLED if fill does not return 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_callback(
    f: *const qs_field,
    format: qs_format,
    n: usize,
    r#type: qs_type,
    fill: qs_block_fn,
    user: *mut c_void,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let format = arguments::format(format)?;
        element_size(r#type)?;
        let fill = fill.ok_or_else(|| error!(Argument, "fill is NULL"))?;
        Matrix::from_source(field, format, n, &mut |rows, cols, take| {
            let block = Buffer::new(r#type, rows.len(), cols.len())?;
            match os::as_host(|| fill(user, rows.start, cols.start, block.view)) {
                0 => take(Input::new(block.view.as_const(), "a")?.view()),
                _ => Err(Error::CANCELLED),
            }
        })
    })
}

/// Sets y = op(A) x for qs_build_blackbox. Both are row-major, with n rows and at most 64 columns, and y starts
/// as zeros. Its values need not be reduced. In a y of strings, every entry must be set. The callback still owns
/// the strings and limbs that it stores, and must keep them valid until it is called again or the build ends.
/// It returns 0, or anything else to cancel. It must return normally: it may not call longjmp or throw an
/// exception.
pub type qs_product_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, op: qs_op, x: qs_view, y: qs_view_mut) -> c_int>;

/// Compresses an n x n matrix that is known only by its products, in O(n s^2) time and O(n s) memory. product is
/// called on this thread, with elements of the given type, for O(s) columns in all. Over Q, the entries of x are
/// integers from 0 to 15. The orders are found, up to max_order, which may be SIZE_MAX.
/// The result is NOT PROVEN. If the matrix does not depend on the seed, the result is wrong with a probability
/// below 2^-64. That bound, which docs/black-boxes.md derives, treats the numbers drawn from the seed as random;
/// they are not cryptographic.
/// Errors: QS_ERR_CANCELLED if product does not return 0; QS_ERR_VALUE if the products fit no one matrix, as
/// when product is not linear or its transpose is wrong; QS_ERR_ORDER if an order is above max_order;
/// QS_ERR_RANGE if the type cannot hold the elements of a finite field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_blackbox(
    f: *const qs_field,
    format: qs_format,
    n: usize,
    r#type: qs_type,
    product: qs_product_fn,
    user: *mut c_void,
    max_order: usize,
    seed: u64,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || {
        let field = borrow(f, "f")?;
        let request = Request { format: arguments::format(format)?, n, max_order, seed };
        element_size(r#type)?;
        let product = product.ok_or_else(|| error!(Argument, "product is NULL"))?;
        Matrix::from_exchanges(field, request, &mut |exchange| {
            let x = Buffer::new(r#type, n, exchange.columns)?;
            let y = Buffer::new(r#type, n, exchange.columns)?;
            (exchange.write_x)(Output::new(x.view, "x")?.view())?;
            let op = if exchange.op == Op::Trans { QS_TRANS } else { QS_NO_TRANS };
            let status = os::as_host(|| product(user, op, x.view.as_const(), y.view));
            // y may point to the strings or limbs of x, so those are freed last.
            let outcome = match status {
                0 => Input::new(y.view.as_const(), "y").and_then(|y| (exchange.read_y)(y.view())),
                _ => Err(Error::CANCELLED),
            };
            Output::new(x.view, "x")?.free_values();
            outcome
        })
    })
}

/// A random n x n matrix with exactly these orders, in O(n s^2). The same field, n, orders and seed give the
/// same matrix in every format and on every machine. Errors: QS_ERR_DIMENSION for an order above n / 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_build_random(
    f: *const qs_field,
    format: qs_format,
    n: usize,
    lower: usize,
    upper: usize,
    seed: u64,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || Matrix::random(borrow(f, "f")?, arguments::format(format)?, n, (lower, upper), seed))
}

/// The same matrix in another format, in O(n s^2), and from QS_RRR in O(n s^2 log^2 n).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_convert(
    a: *const qs_matrix,
    format: qs_format,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.convert(arguments::format(format)?))
}

/// Reduces the rational matrix a modulo p, the characteristic of f. a may also be over GF(p) already. The
/// result is a matrix over f, with entries in its prime subfield, in the format of a. It costs as much as
/// qs_convert.
/// Errors: QS_ERR_VALUE if p divides the denominator of an entry; QS_ERR_FIELD unless f is finite, and a is
/// over Q or GF(p).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_reduce(
    a: *const qs_matrix,
    f: *const qs_field,
    out: *mut *mut qs_matrix,
) -> qs_status {
    create(out, || borrow(a, "a")?.reduce(borrow(f, "f")?))
}
