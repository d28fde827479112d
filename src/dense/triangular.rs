//! Triangular solves, by halving, so that nearly all the work is in products.
//!
//! 1. Solve for the top half of the unknowns.
//! 2. Subtract their terms from the bottom half of the right-hand side.
//! 3. Solve for the bottom half.

use super::sub_product;
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// Up to this size, one longer sum a row saves more reductions than halving gains.
const ROW_BY_ROW: usize = 8;

/// Overwrites `b` with the solution of `l x = b`. Only the entries below the diagonal of `l` are read.
pub(crate) fn solve_unit_lower<F: Field>(
    field: &F,
    l: MatRef<'_, F::Elem>,
    b: MatMut<'_, F::Elem>,
) -> Result<()> {
    solve(field, l, None, b)
}

/// As [`solve_unit_lower`], for a diagonal whose entries have these `inverses`. The rows of `b` are contiguous.
pub(crate) fn solve_lower<F: Field>(
    field: &F,
    l: MatRef<'_, F::Elem>,
    inverses: &[F::Elem],
    b: MatMut<'_, F::Elem>,
) -> Result<()> {
    solve(field, l, Some(inverses), b)
}

/// Overwrites `b` with the solution of `u x = b`. Only the entries above the diagonal of `u` are read.
pub(crate) fn solve_unit_upper<F: Field>(
    field: &F,
    u: MatRef<'_, F::Elem>,
    b: MatMut<'_, F::Elem>,
) -> Result<()> {
    solve_unit_lower(field, u.flip_rows().flip_cols(), b.flip_rows())
}

/// Without `inverses`, the diagonal is one.
fn solve<F: Field>(
    field: &F,
    l: MatRef<'_, F::Elem>,
    inverses: Option<&[F::Elem]>,
    mut b: MatMut<'_, F::Elem>,
) -> Result<()> {
    let n = l.rows();
    if b.is_empty() {
        return Ok(());
    }
    if n <= ROW_BY_ROW {
        for i in 0..n {
            let (solved, mut row) = b.block_mut(..=i, ..).split_rows(i);
            if i > 0 {
                sub_product(field, row.view_mut(), l.block(i..=i, ..i), solved.view())?;
            }
            if let Some(inverses) = inverses {
                field.scale(row.row_mut(0), &inverses[i]);
            }
        }
        return Ok(());
    }
    let half = (n / 2).next_multiple_of(4);
    let (mut top, mut bottom) = b.split_rows(half);
    solve(field, l.block(..half, ..half), inverses.map(|all| &all[..half]), top.view_mut())?;
    sub_product(field, bottom.view_mut(), l.block(half.., ..half), top.view())?;
    solve(field, l.block(half.., half..), inverses.map(|all| &all[half..]), bottom)
}

/// Replaces each of `values`, none of which is zero, by its inverse, and returns their product. By Montgomery's trick
/// that takes one inversion, and three products a value.
pub(crate) fn invert_all<F: Field>(field: &F, values: &mut [F::Elem]) -> Result<F::Elem> {
    let mut products_before = memory::with_capacity(values.len())?;
    let mut product = field.one();
    for value in &*values {
        let next = field.mul(&product, value);
        products_before.try_push(std::mem::replace(&mut product, next))?;
    }
    progress::heartbeat()?;
    let mut inverse = field.inverse(&product);
    for (value, before) in values.iter_mut().zip(products_before).rev() {
        let next = field.mul(&inverse, value);
        *value = field.mul(&inverse, &before);
        inverse = next;
    }
    Ok(product)
}
