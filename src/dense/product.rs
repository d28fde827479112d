//! Dense products, spread over threads where they are large, and entrywise arithmetic.

use super::strassen::strassen_product;
use super::{Layout, Mat};
use crate::Result;
use crate::arithmetic::field::{BIG_NUMBERS, Field};
use crate::arithmetic::kernel::Update;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::{progress, threads};

/// Over GF(2), a large product is packed, and this many times faster than one of residues.
const PACKING_GAIN: usize = 32;

/// Updates `c` by `a b`. A large product is cut in two, so that it can use threads and be cancelled.
#[inline(never)]
pub(super) fn update_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    update: Update,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<()> {
    if field.suits_strassen(a.rows().min(a.cols()).min(b.cols())) {
        return strassen_product(field, update_product, c, update, a, b);
    }
    let size = (a.rows() * a.cols()).saturating_mul(b.cols());
    let work = if field.bit_kernel().is_some() { size / PACKING_GAIN } else { size.saturating_mul(F::COST) };
    if (size > field.uninterrupted_products() || threads::available(work) > 1) && c.rows().max(c.cols()) > 1 {
        return product_in_halves(field, work, c, update, (a, b));
    }
    field.product(c, update, a, b);
    if F::COST < BIG_NUMBERS { Ok(()) } else { progress::heartbeat() }
}

/// Cuts the longer side of `c` in two.
#[inline(never)]
fn product_in_halves<F: Field>(
    field: &F,
    work: usize,
    c: MatMut<'_, F::Elem>,
    update: Update,
    (a, b): (MatRef<'_, F::Elem>, MatRef<'_, F::Elem>),
) -> Result<()> {
    progress::heartbeat()?;
    let half = |c: MatMut<'_, F::Elem>, a, b| update_product(field, c, update, a, b);
    if c.rows() >= c.cols() {
        let (top_of_a, bottom_of_a) = a.split_rows(middle(c.rows()));
        let (top, bottom) = c.split_rows(top_of_a.rows());
        threads::join(work, || half(top, top_of_a, b), || half(bottom, bottom_of_a, b))?;
    } else {
        let (left_of_b, right_of_b) = b.split_cols(middle(c.cols()));
        let (left, right) = c.split_cols(left_of_b.cols());
        threads::join(work, || half(left, a, left_of_b), || half(right, a, right_of_b))?;
    }
    Ok(())
}

/// About half, and if that is large, a whole number of tiles.
fn middle(len: usize) -> usize {
    if len < 64 { len / 2 } else { (len / 2).next_multiple_of(16) }
}

/// `c = a b`. A product fails if it is cancelled, and a very large one also for lack of memory.
#[inline]
pub(crate) fn set_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<()> {
    update_product(field, c, Update::Set, a, b)
}

/// `c += a b`.
#[inline]
pub(crate) fn add_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<()> {
    update_product(field, c, Update::Add, a, b)
}

/// `c -= a b`.
#[inline]
pub(crate) fn sub_product<F: Field>(
    field: &F,
    c: MatMut<'_, F::Elem>,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<()> {
    update_product(field, c, Update::Sub, a, b)
}

pub(crate) fn product<F: Field>(
    field: &F,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<Mat<F::Elem>> {
    product_in(field, Layout::Rows, a, b)
}

#[inline(never)]
pub(crate) fn product_in<F: Field>(
    field: &F,
    layout: Layout,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<Mat<F::Elem>> {
    let mut c = Mat::zeros_in(layout, a.rows(), b.cols())?;
    set_product(field, c.view_mut(), a, b)?;
    Ok(c)
}

/// `c += a`.
#[inline(never)]
pub(crate) fn add_to<F: Field>(field: &F, c: MatMut<'_, F::Elem>, a: MatRef<'_, F::Elem>) {
    c.zip_with(a, |sum, term| *sum = field.add(sum, term));
}

#[inline(never)]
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
