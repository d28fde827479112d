//! Polynomials
//!
//! A polynomial is a column of coefficients, the constant first. These calls take every matrix over every
//! field. They are deterministic, their results are proven, and they form no dense matrix. In a finite field
//! they typically cost O(n s^2 log^3 n), and at worst s times that. Over Q, if the coefficients have B bits,
//! that cost is paid for each of B / 48 primes.

use super::prelude::*;
use crate::runtime::memory;

/// Writes det(x I - A) to the (n + 1) x 1 coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_charpoly(a: *const qs_matrix, coefficients: qs_view_mut) -> qs_status {
    guard(|| borrow(a, "a")?.charpoly_into(Output::new(coefficients, "coefficients")?.view()))
}

/// Writes det(terms[0] + x terms[1] + ...), for count terms, to the ((count - 1) n + 1) x 1 coefficients.
/// Those past its degree are zero. Any of the terms may be singular, and the determinant may be zero. In the
/// cost above, replace n by (count - 1) n. There s is at most the sum of the terms' orders, and if the terms
/// are bands it is the largest of their orders.
/// Errors: QS_ERR_ARGUMENT if count is 0; QS_ERR_FIELD if the terms are over different fields;
/// QS_ERR_DIMENSION if they have different dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_det_polynomial(
    count: usize,
    terms: *const *const qs_matrix,
    coefficients: qs_view_mut,
) -> qs_status {
    guard(|| {
        let handles = arguments::slice(terms, count, "terms")?;
        let mut terms = memory::with_capacity(count)?;
        for (index, &handle) in handles.iter().enumerate() {
            terms.push(borrow(handle, &memory::format(format_args!("terms[{index}]"))?)?);
        }
        Matrix::det_polynomial_into(&terms, Output::new(coefficients, "coefficients")?.view())
    })
}

/// Writes the monic minimal polynomial to the (n + 1) x 1 coefficients, with zeros past its *degree. If no
/// eigenvalue repeats, it costs about as much as qs_charpoly, and a few times that if few do. Otherwise it also
/// multiplies k vectors by A up to n times, where no eigenvalue has more than about k eigenvectors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_minpoly(
    a: *const qs_matrix,
    coefficients: qs_view_mut,
    degree: *mut usize,
) -> qs_status {
    guard(|| {
        let degree = Slot::new(degree, "degree")?;
        degree.set(borrow(a, "a")?.minpoly_into(Output::new(coefficients, "coefficients")?.view())?);
        Ok(())
    })
}

/// y = op(A)^exponent x, for n x t matrices x and y, and a 1 x 1 exponent that is an integer of any size and
/// sign. In a finite field it costs at most qs_charpoly, n times qs_apply, and O(n log n) for each bit of the
/// exponent. Over Q the time follows the size of the result.
/// Errors: QS_ERR_SINGULAR for a negative power of a singular matrix; QS_ERR_VALUE if the exponent is a fraction;
/// over Q, QS_ERR_MEMORY or QS_ERR_RANGE, without the work, for a result that cannot be held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_apply_power(
    a: *const qs_matrix,
    op: qs_op,
    exponent: qs_view,
    x: qs_view,
    y: qs_view_mut,
) -> qs_status {
    guard(|| {
        let a = borrow(a, "a")?;
        let op = arguments::op(op)?;
        let exponent = Input::new(exponent, "exponent")?;
        let x = Input::new(x, "x")?;
        let mut y = Output::new(y, "y")?;
        a.apply_power(op, exponent.view(), x.view(), y.view())
    })
}
