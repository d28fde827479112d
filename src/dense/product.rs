//! Dense products, spread over threads where they are large, and entrywise arithmetic.

use super::Mat;
use crate::Result;
use crate::field::Field;
use crate::kernel::Update;
use crate::runtime::threads;
use crate::strided::{MatMut, MatRef};

#[inline]
fn update_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    update: Update,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) {
    let work = (a.rows() * a.cols()).saturating_mul(b.cols()).saturating_mul(F::COST);
    if threads::available(work) > 1 && c.rows().max(c.cols()) > 1 {
        product_in_halves(field, work, c, update, (a, b));
    } else {
        field.product(c, update, a, b);
    }
}

#[inline(never)]
fn product_in_halves<F: Field>(
    field: &F,
    work: usize,
    c: MatMut<'_, F::Elem>,
    update: Update,
    (a, b): (MatRef<'_, F::Elem>, MatRef<'_, F::Elem>),
) {
    let (c, a, b) = if c.rows() >= c.cols() { (c, a, b) } else { (c.t(), b.t(), a.t()) };
    let middle = c.rows() / 2;
    let ((c_top, c_bottom), (a_top, a_bottom)) = (c.split_rows(middle), a.split_rows(middle));
    threads::both(
        work,
        || update_product(field, c_top, update, a_top, b),
        || update_product(field, c_bottom, update, a_bottom, b),
    );
}

/// `c = a b`.
#[inline]
pub(crate) fn set_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) {
    update_product(field, c, Update::Set, a, b);
}

/// `c += a b`.
#[inline]
pub(crate) fn add_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) {
    update_product(field, c, Update::Add, a, b);
}

/// `c -= a b`.
#[inline]
pub(crate) fn sub_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) {
    update_product(field, c, Update::Sub, a, b);
}

pub(crate) fn product<F: Field>(
    field: &F,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<Mat<F::Elem>> {
    let mut c = Mat::zeros(a.rows(), b.cols())?;
    set_product(field, c.view_mut(), a, b);
    Ok(c)
}

/// `c += a`.
pub(crate) fn add_to<F: Field>(field: &F, c: MatMut<'_, F::Elem>, a: MatRef<'_, F::Elem>) {
    c.zip_with(a, |sum, term| *sum = field.add(sum, term));
}

pub(crate) fn negate<F: Field>(field: &F, a: MatMut<'_, F::Elem>) {
    a.for_each(|entry| *entry = field.neg(entry));
}

/// `a *= factor`, where the rows or the columns of `a` are contiguous.
pub(crate) fn scale<F: Field>(field: &F, a: MatMut<'_, F::Elem>, factor: &F::Elem) {
    let mut a = if a.prefers_rows() { a } else { a.t() };
    if !a.is_empty() && *factor != field.one() {
        (0..a.rows()).for_each(|i| field.scale(a.row_mut(i), factor));
    }
}
