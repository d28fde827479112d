//! Fields

use super::prelude::*;

/// Z/pZ, for any prime from 2 to 2^64 - 59. Free *out with qs_free. Errors: QS_ERR_NOT_PRIME.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_field_prime(p: u64, out: *mut *mut qs_field) -> qs_status {
    create(out, || Field::prime(p))
}

/// Z/pZ for the 1 x 1 p, of any type. Past 64 bits the test is Baillie-PSW, which costs a few modular powers,
/// and outputs must be strings or limbs. Free *out with qs_free.
/// Errors: QS_ERR_NOT_PRIME; QS_ERR_RANGE above 16,384 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_field_big_prime(p: qs_view, out: *mut *mut qs_field) -> qs_status {
    create(out, || Field::big_prime(Input::new(p, "p")?.view()))
}

/// The rationals. An integer matrix is a rational one. Free *out with qs_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_field_rationals(out: *mut *mut qs_field) -> qs_status {
    create(out, || Ok(Field::rationals()))
}

/// Writes p, or 0 for the rationals, to the 1 x 1 out. O(1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qs_field_characteristic(f: *const qs_field, out: qs_view_mut) -> qs_status {
    guard(|| borrow(f, "f")?.characteristic_into(Output::new(out, "out")?.view()))
}
